use crate::host::threads::Cancel;
use crate::models::testing::{assert_near, recorded, results, setup};
use crate::numerics::statistics::Moments;
use crate::sim::{Run, Setup};

/// The expected values come from a Radau solver at a tolerance of 1e-11.
#[test]
fn noise_free_runs_match_a_stiff_solver() {
    for (recipe, time, expected) in [
        ("usher-mcclelland/default input_1=0.45", 2.0, [0.5259, 0.3889]),
        ("usher-mcclelland/default input_1=0.45", 10.0, [2.1971, -0.9839]),
        ("pratt/better-nest", 0.5, [19.866, 15.546]),
        ("pratt/better-nest", 2.0, [44.733, 33.087]),
        ("pratt/better-nest", 10.0, [53.311, 36.685]),
        ("britton-indirect/better-nest", 0.5, [51.698, 41.359]),
        ("britton-indirect/better-nest", 10.0, [54.538, 43.630]),
        ("britton-indirect/large-colony", 0.5, [554.45, 443.56]),
        ("britton-direct/winner-takes-all", 0.5, [51.316, 40.892]),
        ("britton-direct/winner-takes-all", 2.0, [82.536, 15.615]),
        ("britton-direct/winner-takes-all", 10.0, [97.396, 0.755]),
    ] {
        let run = recorded(&format!("{recipe} noise=0"), 1);
        for (key, expected) in ["y1", "y2"].into_iter().zip(expected) {
            assert_near(run.at(key, time)[0], expected, 1e-3 * f64::abs(expected));
        }
    }
}

#[test]
fn colonies_keep_their_ants_under_heavy_noise_and_at_a_million() {
    for model in ["pratt", "britton-indirect", "britton-direct"] {
        for (settings, population) in [("noise=2", 100.0), ("population=1e6 duration=0.2", 1e6)] {
            for history in &recorded(&format!("{model}/default {settings}"), 3).histories {
                let mut counts = history.column(0).iter().zip(history.column(1));
                assert!(
                    counts.all(|(a, b)| a.min(*b) >= 0.0 && a + b <= population * (1.0 + 1e-12)),
                    "{model} {settings}"
                );
            }
        }
    }
}

#[test]
fn per_step_noise_shrinks_with_the_step_and_wiener_noise_does_not() {
    for (settings, sd) in [
        ("dt=0.2", 1.638),
        ("dt=0.05", 0.819),
        ("noise_kind=wiener dt=0.05", 3.663),
        ("noise_kind=wiener dt=0.01", 3.663),
    ] {
        let leads: Moments = results(&format!("usher-mcclelland/default {settings}"), 40_000)
            .each("lead")
            .into_iter()
            .collect();
        assert_near(leads.sd(), sd, 0.015 * sd);
    }
}

#[test]
fn gaze_probabilities_match_an_independent_simulation() {
    for (preset, signed, absolute) in [
        ("figure-3", 0.500, 0.500),
        ("figure-4", 0.885, 0.881),
        ("figure-5", 0.578, 0.571),
        ("figure-6", 0.744, 0.737),
        ("more-attention", 0.691, 0.682),
        ("figure-7", 0.579, 0.579),
        ("figure-8", 0.637, 0.326),
    ] {
        for (distance, expected) in [("signed", signed), ("absolute", absolute)] {
            let runs = results(&format!("gaze/{preset} gaze_distance={distance}"), 60_000);
            assert_near(runs.probability("choice", 1.0).value, expected, 0.01);
        }
    }
}

#[test]
fn the_figure_presets_show_the_write_ups_choices() {
    let choices = [3, 4, 5, 6, 7, 8]
        .map(|figure| results(&format!("gaze/figure-{figure}"), 1).only("choice"));
    assert_eq!(choices, [2.0, 1.0, 2.0, 1.0, 2.0, 1.0]);
}

#[test]
fn first_passage_approaches_the_drift_diffusion_formulas() {
    let recipe = "usher-mcclelland/drift-diffusion duration=200 dt=0.001";
    let runs = results(recipe, 30_000);
    let setup = setup(recipe);
    let theory = |measure: &str| {
        setup.model.capabilities().choices.unwrap().theory(&setup.values, measure).unwrap().1
    };
    assert_near(theory("choice=2"), 0.2477, 1e-4);
    assert_near(theory("decision_time"), 5.047, 1e-3);
    assert_near(runs.probability("choice", 2.0).value, 0.2477, 0.01);
    assert_near(runs.mean("decision_time").value, 5.047, 0.03 * 5.047);
}

#[test]
fn a_longer_run_and_a_moved_slider_keep_the_noise() {
    let early = |settings: &str| recorded(&format!("gaze/figure-4 {settings}"), 1).at("y1", 5.0);
    assert_eq!(early(""), early("duration=90"));
    assert_eq!(early(""), early("gaze_strength=0.9 gaze_end=20 gaze_spread=4"));
}

#[test]
fn a_replicate_in_a_batch_is_the_single_run_with_its_seed() {
    let (seeds, cancel): (Vec<u64>, _) = ((0..300).collect(), Cancel::default());
    for recipe in [
        "usher-mcclelland/default",
        "usher-mcclelland/default threshold=0.7 threshold_on=difference",
        "gaze/figure-8 threshold=0.8 noise_terms=write-up",
        "pratt/quorum",
        "britton-indirect/default duration=1.03",
        "britton-direct/default threshold=70",
    ] {
        let setup = setup(recipe);
        for (&seed, batched) in seeds.iter().zip(
            setup
                .model
                .capabilities()
                .batches
                .unwrap()
                .run(
                    &crate::sim::model::Launch::of_seeds(&setup.values, &seeds),
                    crate::sim::model::Until::End,
                    &cancel,
                )
                .unwrap()
                .results,
        ) {
            assert_eq!(
                batched,
                Run::start(&Setup { seed, ..setup.clone() }).unwrap().finish(&cancel).ok(),
                "{recipe}, seed {seed}"
            );
        }
    }
}
