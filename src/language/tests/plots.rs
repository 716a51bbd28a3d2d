//! The plots that a text gets.

use super::setup;
use crate::figure::Plot;
use crate::figure::plot::worth_showing;
use crate::host::threads::Cancel;
use crate::sim::{Depiction, Focus, History, Run};

pub fn depiction(text: &str) -> Depiction {
    let mut run = Run::start(&setup(text)).unwrap();
    let mut history = run.new_history().unwrap();
    run.record_to(u64::MAX, &mut history, &Cancel::default()).unwrap();
    Depiction::new(&run, &run, &history, Focus::default(), &History::new(1))
}

fn shown_ids(plots: &[Plot]) -> Vec<&str> {
    worth_showing(plots).map(|plot| plot.id.as_str()).collect()
}

#[test]
fn a_count_and_a_share_get_a_plot_each_and_their_old_plot_keeps_its_id() {
    const ARENA: &str = "arena 9, 9, walls / each roach, 5 / speed=1 / end / @ total=1";
    for lines in [
        "aux shelter1=sum(roach)of(x>4) / aux shelter2=mean(roach)of(x>4)",
        "n=sum(roach)of(x>4) / aux shelter1=n # Sheltering / aux shelter2=0.2*n # Share sheltering",
    ] {
        let plots = depiction(&format!("{ARENA} / {lines}")).plots;
        assert_eq!(shown_ids(&plots), ["shelter1", "shelter2"]);
        assert!(plots.iter().any(|plot| plot.id == "shelter" && plot.layers.len() == 2));
    }
    let alike = depiction("m1'=1 # Left trail / m2'=2 # Right trail").plots;
    assert_eq!((shown_ids(&alike), alike[0].title.as_str()), (vec!["m"], "Trail"));
}

#[test]
fn a_constant_has_no_plot_but_a_series_that_happens_to_be_flat_has() {
    let plots = depiction("par k=2 / x'=-k*x / aux limit=2*k / aux twice=2*x").plots;
    assert_eq!(shown_ids(&plots), ["x", "twice"]);
    assert_eq!(shown_ids(&depiction("par k=2 / aux limit=2*k").plots), ["limit"]);
}

#[test]
fn a_long_label_is_kept() {
    let label = "Rate at which the resting foragers leave the nest in the morning";
    assert_eq!(setup(&format!("par k=1 # {label} / x'=k")).label_of("k"), label);
}

#[test]
fn a_legend_speaks_in_words_and_gives_the_true_ends_of_its_scales() {
    let text = "arena 10, 10, walls / field nest=x<3 / field food=105*(x>5) / field heat=104.21*(y>5) / \
                each ant, 2 # colour: u [-1, 1] / u=0 / end";
    let legend = depiction(text).scene.legend;
    assert_eq!(
        Vec::from_iter(legend.iter().map(|(.., name)| name.as_ref())),
        ["low u (-1)", "high u (1)", "nest", "food (up to 105)", "heat (up to 105)"]
    );
}

#[test]
fn a_panel_holds_the_series_that_it_names_and_a_misspelt_one_is_told() {
    let text = "prey'=-prey / wasp'=prey / aux other=t / # panel Numbers: prey, Wasp, wsap";
    let plots = depiction(text).plots;
    assert_eq!(shown_ids(&plots), ["panel-1", "other"]);
    assert_eq!((plots[0].title.as_str(), plots[0].layers.len()), ("Numbers", 2));

    let model = setup(text).model;
    assert!(model.info().script.as_ref().unwrap().warnings[0].text.contains("`wsap`"));
}
