mod delays;
mod individuals;
mod newcomers;
mod noise;
pub mod plots;
mod solver;
mod tables;

use crate::document::{Preset, library};
use crate::experiment::variation::Variation;
use crate::figure::{Mark, Plot};
use crate::host::threads::Cancel;
use crate::models::testing;
use crate::numerics::statistics::Moments;
use crate::sim::{Results, Run, Setup};
use crate::{Scenario, phase};

/// Lines may be parted by ` / `.
pub fn scenario(text: &str) -> Scenario {
    Scenario::from_equations(&text.replace(" / ", "\n")).unwrap()
}

#[track_caller]
fn assert_close(found: f64, known: f64, share: f64) {
    assert!((found / known - 1.0).abs() < share, "{found} is not {known}");
}

fn setup(text: &str) -> Setup {
    scenario(text).0.setup
}

fn results(setup: &Setup) -> Results {
    Run::start(setup).unwrap().finish(&Cancel::default()).unwrap()
}

pub fn last(text: &str, key: &str) -> f64 {
    scenario(text).results().unwrap().get(key).unwrap()
}

pub fn failure(text: &str) -> String {
    scenario(text).results().unwrap_err().to_string()
}

pub fn moments(scenario: &Scenario, runs: u64, key: &str) -> Moments {
    scenario.replicates(runs).unwrap().iter().filter_map(|results| results.get(key)).collect()
}

#[test]
fn each_fixed_method_takes_its_textbook_step() {
    let step = |method: &str| last(&format!("x'=-x\ninit x=1\n@ total=1,dt=1,meth={method}"), "x");
    assert_eq!(["euler", "modeuler", "rk4", "discrete"].map(step), [0.0, 0.5, 0.375, -1.0]);
    assert!((step("cvode") - (-1f64).exp()).abs() < 1e-7);
    assert_eq!(last("x(t+1)=y\ny(t+1)=x\ninit x=1,y=2\n@ total=3", "x"), 2.0);
}

#[test]
fn a_stiff_equation_needs_and_gets_the_stiff_solver() {
    let text = "x'=-1e7*(x-cos(t))\n@ total=3";
    assert!(failure(text).contains("`x` is no longer finite"));
    assert!((last(&format!("{text},meth=stiff"), "x") - 3f64.cos()).abs() < 1e-6);
}

#[test]
fn a_blow_up_names_the_variable_and_the_time() {
    let message = failure("y'=0\nx'=x^2\ninit x=1\n@ meth=cvode,dt=0.3");
    assert!(message.starts_with("at t = 0.9: ") && message.contains("`x`"), "{message}");
    assert!(failure("x'=-1\nchoose sqrt(x)>1").contains("the condition on line 2 is not a number"));
}

#[test]
fn rows_follow_the_start_the_transient_and_the_stride() {
    let times = |options: &str| {
        Scenario::from_equations(&format!("x'=t\n@ {options}"))
            .unwrap()
            .series()
            .unwrap()
            .get("t")
            .unwrap()
            .to_vec()
    };
    assert_eq!(times("t0=5,total=2,trans=6,dt=.5"), [6.0, 6.5, 7.0]);
    assert_eq!(times("total=1,dt=.1,nout=3"), [0.0, 0.3, 0.6, 0.9, 1.0]);
    assert_eq!(last("x'=t\n@ t0=5,total=2,dt=.5", "x"), 12.0);
}

#[test]
fn events_are_interpolated_and_fire_once() {
    assert!(
        (last("x'=2*t\ny'=0\nglobal 1 x-2 {y=t}\n@ dt=1,total=2", "y") - 4.0 / 3.0).abs() < 1e-12
    );
    assert_eq!(last("x'=0\nglobal 1 t^2-2 {x=x+1}\n@ dt=.01,total=3", "x"), 1.0);
    assert_eq!(last("x'=0\nglobal 1 t-1 {x=x+7}\n@ dt=.5,total=3", "x"), 7.0);
    assert_eq!(last("x'=0\nglobal 1 sin(t-.33) {x=x+1}\n@ total=11", "x"), 2.0);
    assert_eq!(last("x'=0\nglobal 0 t {x=7}", "x"), 7.0);
    let both = "par a=1\n!b=2*a\nx'=0\ny'=0\naux twice=b\ninit y=2\nglobal 1 t-.52 {a=5;x=a;y=x}";
    assert_eq!(["x", "y", "twice"].map(|key| last(both, key)), [1.0, 1.0, 10.0]);
}

/// The fixed-step rows are those of XPPAUT 6.11b.
#[test]
fn an_event_sets_off_another_as_in_xppaut() {
    let jumps = [
        (1, [0, 1], true),
        (1, [-1, 0], true),
        (1, [0, -1], false),
        (1, [0, 0], false),
        (1, [1, 2], false),
        (-1, [0, -1], true),
        (-1, [1, 0], true),
        (-1, [0, 1], false),
        (0, [-1, 1], true),
        (0, [1, -1], true),
        (0, [1, 0], true),
        (0, [1, 2], false),
    ];
    for (sign, [from, to], fires) in jumps {
        for method in ["rk4", "euler", "cvode"] {
            let text = format!(
                "x'=0 / y'=0 / init x={from} / global 1 t-1.1 {{x={to}}} / global {sign} x {{y=y+7}} / \
                 @ total=2,dt=.25,meth={method}"
            );
            assert_eq!(last(&text, "y"), if fires { 7.0 } else { 0.0 }, "{text}");
        }
    }
    let chain = "x'=0 / y'=0 / z'=0 / global 1 y {z=z+1} / global 1 x {y=1} / global 1 t-1.1 {x=1}";
    assert_eq!(last(chain, "z"), 1.0);
}

#[test]
fn an_integrate_and_fire_neuron_has_its_closed_form_period() {
    let text = "v'=2-v\nn'=0\nlast'=0\nglobal 1 v-1 {v=0;n=n+1;last=t}\n@ dt=.002,total=10";
    assert!((last(text, "last") / last(text, "n") - 2f64.ln()).abs() < 1e-6);
}

#[test]
fn the_first_condition_to_come_true_is_the_choice() {
    let text = "x'=1\nchoose x-1>0.74\nchoose x>=1.72 & t>1\n@ dt=.5,total=3";
    assert_eq!((last(text, "choice"), last(text, "x")), (2.0, 3.0));
    assert!((last(text, "decision_time") - 1.72).abs() < 1e-12);
    assert_eq!(results(&setup("x'=0\nchoose x>1")), [Some(0.0), None, Some(0.0)]);
}

#[test]
fn random_terms_have_their_variances() {
    let text = "wiener w\n!once=ran(6)\nx'=3*w\ny'=once\naux z=normal(1,2)\n@ total=1,dt=.1";
    let scenario = Scenario::from_equations(text).unwrap();
    for (key, mean, sd) in [("x", 0.0, 3.0), ("y", 3.0, 3f64.sqrt()), ("z", 1.0, 2.0)] {
        let found = moments(&scenario, 20_000, key);
        assert!(
            (found.mean - mean).abs() < 4.0 * found.standard_error()
                && (found.sd() / sd - 1.0).abs() < 0.02,
            "{key}: {found:?}"
        );
    }
}

#[test]
fn a_batch_gives_the_bits_of_single_runs() {
    let spiking = "wiener w\npar a=1\nv'=a+exp(-v^2)*w+ran(1)\naux u=v+normal(0,1)\nglobal 1 v-1 {v=0;a=a+.1}\nchoose a>1.25\n@ total=2.03";
    let mut swarm = library::built_in("equations/swarm").unwrap().setup;
    swarm.values.set("individuals", 1.0).unwrap();
    swarm.values.set("duration", 3.0).unwrap();
    for setup in [setup(spiking), library::built_in("equations/ant-trail").unwrap().setup, swarm] {
        let seeds: Vec<u64> = (0..40).collect();
        let singly: Vec<_> =
            seeds.iter().map(|&seed| Some(results(&Setup { seed, ..setup.clone() }))).collect();
        assert_eq!(
            setup
                .model
                .capabilities()
                .batches
                .unwrap()
                .run(
                    &crate::sim::model::Launch::of_seeds(&setup.values, &seeds),
                    crate::sim::model::Until::End,
                    &Cancel::default()
                )
                .unwrap()
                .results,
            singly
        );
    }
}

#[test]
fn births_and_deaths_settle_to_a_poisson_count() {
    let mut scenario =
        Scenario::from_equations("rule 0 -> a : 20\nrule a -> : a\n@ total=10,dt=1").unwrap();
    let count = moments(scenario.set("individuals", "on").unwrap(), 4000, "a");
    assert!(
        (count.mean - 20.0).abs() < 4.0 * count.standard_error()
            && (count.sd().powi(2) / 20.0 - 1.0).abs() < 0.09,
        "{count:?}"
    );
}

#[test]
fn individuals_refuse_what_they_cannot_do() {
    for (text, cause) in [
        ("rule a -> b : -1\ninit a=1", "rule on line 1"),
        ("rule a -> b : a\nx'=1", "`x` has an equation"),
        ("rule a -> 2 a : a\ninit a=1000", "limit"),
    ] {
        let message = Scenario::from_equations(text)
            .unwrap()
            .set("individuals", "on")
            .unwrap()
            .results()
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
}

fn as_text(built_in: &Setup) -> Setup {
    Setup {
        seed: built_in.seed,
        ..setup(&built_in.model.capabilities().as_text.unwrap().equations(&built_in.values))
    }
}

#[test]
fn each_decision_models_text_follows_its_built_in_model() {
    // The gaze model draws its offset and its extra terms from other streams, so those are compared
    // without them.
    for (source, changes) in [
        ("usher-mcclelland/default", "input_1=0.45"),
        (
            "usher-mcclelland/default",
            "threshold=0.5 threshold_on=difference noise_kind=wiener dt=0.01",
        ),
        ("gaze/figure-4", "noise=0 gaze_spread=0"),
        (
            "gaze/figure-4",
            "noise=0 gaze_spread=0 gaze_start=0 gaze_angle=47 gaze_distance=absolute threshold=1",
        ),
        ("pratt/default", "discovery_1=0.5 noise=0.01 start_2=3 threshold=42"),
        ("britton-indirect/default", "discovery_1=0.5 noise=0.005 dt=0.005"),
        (
            "britton-direct/default",
            "transfer_1=0.21 noise=0.002 dt=0.005 duration=2 noise_terms=write-up",
        ),
        ("britton-direct/default", "transfer_1=0.21 noise=0"),
    ] {
        let built_in = testing::setup(&format!("{source} {changes}"));
        let written = as_text(&built_in);
        assert_eq!(Preset::of(written.clone()).warnings(), [""; 0], "{source}");
        let histories = [&built_in, &written]
            .map(|setup| Run::start(setup).unwrap().history(&Cancel::default()).unwrap());
        for series in 0..2 {
            for (own, text) in histories[0].column(series).iter().zip(histories[1].column(series)) {
                assert!(
                    (own - text).abs() <= 1e-3 * own.abs().max(1.0),
                    "{source} {changes}: {own} and {text}"
                );
            }
        }
        let [own, text] = [&built_in, &written].map(results);
        assert_eq!(own[0], text[0], "{source} {changes}");
        assert!(
            (own[1].unwrap() - text[1].unwrap()).abs() < 1e-3,
            "{source} {changes}: {own:?} and {text:?}"
        );
    }
}

#[test]
fn the_gaze_text_has_the_noise_of_its_built_in_model() {
    for terms in ["tool", "write-up"] {
        let mut built_in = Scenario::open("gaze/figure-4").unwrap();
        built_in.set("noise_terms", terms).unwrap().set("gaze_spread", 3).unwrap();
        let setup = testing::setup(&format!("gaze/figure-4 noise_terms={terms} gaze_spread=3"));
        let text = Scenario::from_equations(
            &setup.model.capabilities().as_text.unwrap().equations(&setup.values),
        )
        .unwrap();
        let [own, written] = [&built_in, &text].map(|scenario| moments(scenario, 10_000, "lead"));
        assert!(
            (own.mean - written.mean).abs()
                < 4.0 * own.standard_error().hypot(written.standard_error()),
            "{own:?} {written:?}"
        );
        assert!((own.sd() / written.sd() - 1.0).abs() < 0.04, "{own:?} {written:?}");
    }
}

#[test]
fn whole_ants_as_rules_meet_the_master_equation() {
    let setup = testing::setup("pratt/default discovery_1=0.5 transfer_1=0.2 population=20");
    let mut scenario = Scenario::from_equations(
        &setup.model.capabilities().as_text.unwrap().equations(&setup.values),
    )
    .unwrap();
    let lead = moments(scenario.set("individuals", "on").unwrap(), 5000, "lead");
    assert!(
        (lead.mean - 3.236).abs() < 4.0 * lead.standard_error() && (lead.sd() - 4.416).abs() < 0.18,
        "{lead:?}"
    );
}

fn portrait(setup: &Setup, range: Option<&str>) -> Vec<Plot> {
    let variation = range.map(|range| Variation::parse(&setup.values, range).unwrap());
    let settings = phase::settings::PhaseSettings { bifurcation: variation, ..Default::default() };
    phase::Analysis { setup, time: Some(0.0), axes: None, settings: &settings }
        .plots(&Cancel::default())
        .unwrap()
}

#[test]
fn the_swarms_deadlock_breaks_at_the_closed_form() {
    let mut setup = library::built_in("equations/swarm").unwrap().setup;
    for v in [2.0, 3.0] {
        setup.values.set("v", v).unwrap();
        let diagram = portrait(&setup, Some("sigma=1:5:401")).remove(1);
        let unstable = diagram.layers.iter().filter(|layer| layer.name == "unstable");
        let first = unstable
            .map(|layer| if let Mark::Line(points) = &layer.mark { points[0][0] } else { f64::NAN })
            .fold(f64::INFINITY, f64::min);
        let expected = 4.0 * v * v * v / (v * v - 1.0).powi(2);
        assert!((first - expected).abs() < 1e-6, "{first} is not {expected}");
    }
}

#[test]
fn a_plane_has_arrows_only_where_its_axes_decide_the_flow() {
    let has_arrows =
        |plots: &[Plot]| plots[0].layers.iter().any(|layer| matches!(layer.mark, Mark::Arrows(_)));
    assert!(has_arrows(&portrait(&library::built_in("equations/swarm").unwrap().setup, None)));
    let lorenz =
        portrait(&setup("x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8*z/3\ninit x=1\n@ dt=.01"), None);
    assert!(!has_arrows(&lorenz));
    let Mark::Rings(saddles) =
        &lorenz[0].layers.iter().find(|layer| layer.name == "saddle").unwrap().mark
    else {
        panic!()
    };
    let mut found: Vec<f64> = saddles.iter().map(|at| (at[0] * 1e4).round() / 1e4 + 0.0).collect();
    found.sort_by(f64::total_cmp);
    assert_eq!(found, [-8.4853, 0.0, 8.4853]);
}

#[test]
fn comments_give_a_title_and_a_sliders_words() {
    let setup = setup(
        "# Decay\n# Of what?\n\npar K=2 # Rate (/s) [0.1, 10, log]\npar a=-3, duration=1 # both\n# a: Offset\nx'=-k*x+a",
    );
    let info = setup.model.info();
    let parameter = |key: &str| setup.values.parameter(key).unwrap();
    assert!(info.title == "Decay" && info.guide.contains("Of what?"));
    let k = parameter("k");
    assert_eq!((&*k.label, &*k.unit, k.slider, k.logarithmic), ("Rate", "/s", [0.1, 10.0], true));
    assert_eq!((&*parameter("a").label, parameter("a").slider), ("Offset", [-7.0, 0.0]));
    assert_eq!(
        (&*parameter("par_duration").label, setup.values.get("duration")),
        ("duration", 20.0)
    );
}

#[test]
fn a_set_is_taken_by_name() {
    let mut scenario =
        Scenario::from_equations("par a=1\nx'=a\nset fast {a=3, x=1, total=2, xhi=5}").unwrap();
    assert!(
        (scenario.set("set", "fast").unwrap().results().unwrap().get("x").unwrap() - 7.0).abs()
            < 1e-12
    );
}

#[test]
fn a_preset_carries_its_equations() {
    let frozen = include_str!("../../../tests/frozen/preset-3.ron");
    let preset = Preset::from_ron(frozen).unwrap();
    assert_eq!(Preset::from_ron(&preset.to_ron()).unwrap(), preset);
    assert!((results(&preset.setup)[0].unwrap() - 2.0 * (-3f64).exp()).abs() < 1e-8);
    assert_ne!(
        preset.framing.settings.run.pinned.unwrap().setup.model.info().text(),
        preset.setup.model.info().text()
    );
}

#[test]
fn a_model_is_freed_with_its_last_setup() {
    let setup = setup("par a=1\nx'=a");
    let model = std::sync::Arc::downgrade(&setup.model);
    results(&setup);
    drop(setup);
    assert!(model.upgrade().is_none());
}

#[test]
fn the_manuals_models_run_without_a_warning() {
    let pages =
        [include_str!("../../../docs/equations.md"), include_str!("../../../docs/arena.md")];
    let examples = Vec::from_iter(pages.iter().flat_map(|page| page.split("```ode\n").skip(1)));
    assert_eq!(examples.len(), 6);
    for text in examples.into_iter().filter_map(|rest| rest.split("```").next()) {
        let scenario = Scenario::from_equations(text).unwrap();
        assert!(scenario.warnings().is_empty() && scenario.results().is_ok(), "{text}");
    }
}

/// Above `leap` = 1 the ants jump over the wall, and each seed does so first at another place.
const LEAPING: &str = "par leap=0 / arena 9, 9, walls / wall abs(x-4.5)<0.1 / each a, 5 / when leap>1 {x=9-x} / end / aux far=leap / @ total=1";

#[test]
fn a_warning_belongs_to_the_runs_that_gave_it() {
    let mut leaping = scenario(LEAPING);
    let calm = leaping.clone();
    leaping.set("leap", 2).unwrap().results().unwrap();
    calm.results().unwrap();
    assert!(leaping.warnings()[0].contains("beyond a wall") && calm.warnings().is_empty());
    leaping.set("leap", 0).unwrap().results().unwrap();
    assert_eq!(leaping.warnings(), [""; 0]);
}

#[test]
fn the_warning_of_many_replicates_is_that_of_the_first() {
    let [mut one, mut many] = [(); 2].map(|()| scenario(LEAPING));
    one.set("leap", 2).unwrap().results().unwrap();
    many.set("leap", 2).unwrap().replicates(40).unwrap();
    assert_eq!(many.warnings(), one.warnings());
}

#[test]
fn a_fit_keeps_no_warning_from_values_that_it_rejected() {
    for (best, is_warned) in [(0.5, false), (1.5, true)] {
        let mut data =
            crate::Data::from_bytes(format!("t,far\n0.5,{best}\n1,{best}\n").as_bytes()).unwrap();
        let fit = scenario(LEAPING).fit(data.free("leap", 0.0, 2.0).unwrap()).unwrap();
        assert_eq!(
            fit.notes().iter().any(|note| note.contains("beyond a wall")),
            is_warned,
            "{best}"
        );
    }
}

/// Every row of a sweep is what its point and seed give alone.
#[track_caller]
pub fn assert_sweep_equals_single_runs(setup: &Setup, varied: &str, runs: u64) {
    use crate::host::threads::Divisible;
    use crate::sweep::{Sweep, plan::Plan};
    let vary = vec![Variation::parse_stored(&setup.values, varied).unwrap()];
    let [start, end] = setup.span();
    // The middle time falls between two steps.
    for at in [Vec::new(), vec![start, start + 0.3713 * (end - start), end]] {
        let sweep =
            Sweep::new(setup, &Plan { vary: vary.clone(), runs, at, ..Plan::default() }).unwrap();
        let rows = sweep.work(0..sweep.plan.rows(), &Cancel::default()).unwrap();
        let sink = crate::diagnostic::Sink::default();
        for (outcome, row) in rows.outcomes.iter().zip(0..) {
            let alone = crate::ensemble::replicates::replicate(
                &sweep.setup_at(row / runs).unwrap(),
                row % runs,
            );
            let expected = Run::start(&alone).and_then(|mut run| {
                let results = sweep.at_times(&mut run, &Cancel::default());
                sink.absorb(row, run.diagnostics());
                results
            });
            assert_eq!(
                *outcome,
                expected,
                "row {row} of {varied} in {:?}",
                setup.model.info().text()
            );
        }
        assert_eq!(rows.diagnostics, sink.diagnostics());
    }
}

#[test]
fn runs_with_different_values_go_side_by_side_with_the_same_bits() {
    let text = "par a=1, b=2 / !c=a*b / wiener w / x'=a-c*x+w+x^3/50 / y'=0 / init x=b / global 1 x-1 {y=y+a} / choose x>3 / @ total=3";
    for varied in
        ["a=-2:9:70", "b=0:9:70", "init_x=0:2:20", "dt=0.01:0.1:9", "non_decision_time=0:1:9"]
    {
        assert_sweep_equals_single_runs(&setup(text), varied, 2);
    }
    let own_delay = setup("par non_decision_time=1 / x'=1 / choose x>1");
    assert_sweep_equals_single_runs(&own_delay, "non_decision_time=0:1:70", 1);
    for (preset, varied) in [
        ("usher-mcclelland/default threshold=0.5", "input_1=0:2:300"),
        ("usher-mcclelland/default threshold=0.5", "start_1=0:1:40"),
        ("gaze/figure-4", "threshold=0:1:40"),
        ("gaze/figure-4", "gaze_end=0:20:40"),
        ("pratt/quorum", "noise=0:0.5:40"),
        ("britton-direct/default duration=1.03", "population=10:500:40"),
    ] {
        assert_sweep_equals_single_runs(&testing::setup(preset), varied, 1);
    }
}
