//! What a newcomer types, and what it gives for sliders and plots.

use super::*;
use crate::document::experiments::Known;
use crate::experiment::Foreground;
use crate::export::drawing::Drawing;

#[test]
fn a_start_follows_its_formula_until_it_is_set() {
    let mut colony = scenario("par n=100 / u'=0 / v'=0 / init u=n, v=2*max(u,1)");
    let starts =
        |colony: &Scenario| ["u", "v"].map(|key| colony.results().unwrap().get(key).unwrap());
    assert_eq!(starts(&colony), [100.0, 200.0]);
    assert_eq!(starts(colony.set("n", 30).unwrap()), [30.0, 60.0]);
    let mut reopened = Scenario::of(Preset::from_ron(&colony.0.to_ron()).unwrap());
    assert_eq!(starts(reopened.set("n", 40).unwrap()), [40.0, 80.0]);
    assert_eq!(starts(colony.set("init_u", 5).unwrap().set("n", 50).unwrap()), [5.0, 10.0]);
}

#[test]
fn a_stored_preset_keeps_its_stored_start() {
    let stored = r#"(version: 3, model: "equations", equations: ["par n=100", "u'=0", "init u=n"], parameters: {"n": 100, "init_u": 0})"#;
    assert_eq!(results(&Preset::from_ron(stored).unwrap().setup), [Some(0.0)]);
}

#[test]
fn ranges_and_labels_are_found_however_they_are_written() {
    let setup = setup(
        "# $Id: a.ode,v 1.2 $ / # Scouts / par a=1, b=2 / par c=0.05 # [0-0.1] / par d=-2 # [-5 to -1] / par e=1 # [2, 1] / \
         s'=-s / r'=s / w'=-s / init s=10 # Searchers / @ parmin=0.5,parmax=4,s1=b,slo1=1,shi1=3",
    );
    let slider = |key: &str| setup.values.parameter(key).unwrap().slider;
    assert_eq!(
        ["a", "b", "c", "d", "init_r", "init_w"].map(slider),
        [[0.5, 4.0], [1.0, 3.0], [0.0, 0.1], [-5.0, -1.0], [0.0, 20.0], [-1.0, 1.0]]
    );
    assert!(
        setup.model.info().title == "Scouts"
            && setup.model.series(&setup.values)[0].label == "Searchers"
    );
    assert!(Preset::of(setup).warnings()[0].contains("the range of `e` is not understood"));
}

#[test]
fn the_plane_takes_the_files_limits() {
    let plane =
        portrait(&setup("x'=y / y'=-x / init x=1 / @ xp=x,yp=y,xlo=-7,xhi=7,ylo=-3,yhi=3"), None)
            .remove(0);
    for (limits, asked) in plane.limits().into_iter().zip([7.0, 3.0]) {
        assert_close(limits[1], asked, 0.1);
    }
}

#[test]
fn any_of_very_many_plots_can_be_chosen() {
    let mut preset = scenario("x[1..180]a'=[j] / y[1..20]'=1 / @ total=1").0;
    let draw = |preset: &Preset| {
        Drawing::of(preset.clone(), Known::default(), &Foreground::quiet(&Cancel::default()))
            .unwrap()
    };
    let whole = draw(&preset);
    assert!(whole.sheet.plots.len() == 24 && whole.diagnostics[0].text.contains("--plot"));
    preset.framing.plots = vec!["x177a".to_owned(), "y17".to_owned()];
    assert_eq!(
        Vec::from_iter(draw(&preset).sheet.plots.into_iter().map(|plot| plot.id)),
        preset.framing.plots
    );
}
