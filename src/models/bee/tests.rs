use super::NEURONS;
use crate::models::testing::results;

fn counts(criterion: usize, settings: &str) -> [f64; 4] {
    let run = results(&format!("bee/criterion-{criterion} {settings}"), 1);
    NEURONS.map(|neuron| run.only(&format!("{neuron}_spikes")))
}

/// The expected counts come from running the paper's listing in Octave.
#[test]
fn spike_counts_match_the_listing_run_in_octave() {
    let tables: [(&str, [[u32; 4]; 6]); 4] = [
        (
            "wiring=listing",
            [
                [0, 0, 0, 0],
                [0, 6, 2, 0],
                [6, 0, 2, 0],
                [6, 6, 1, 0],
                [10, 12, 1192, 49],
                [22, 25, 1192, 49],
            ],
        ),
        (
            "wiring=listing dt=0.1",
            [
                [0, 0, 0, 0],
                [0, 6, 2, 0],
                [6, 0, 2, 0],
                [6, 6, 1, 0],
                [11, 12, 1, 0],
                [23, 26, 1, 0],
            ],
        ),
        (
            "wiring=text",
            [
                [0, 0, 0, 0],
                [0, 6, 5, 0],
                [6, 0, 5, 0],
                [6, 6, 6, 0],
                [10, 12, 6, 0],
                [22, 25, 13, 0],
            ],
        ),
        (
            "wiring=stable",
            [
                [0, 0, 0, 0],
                [0, 6, 0, 0],
                [6, 0, 0, 0],
                [6, 6, 0, 0],
                [11, 12, 4, 4],
                [23, 26, 8, 8],
            ],
        ),
    ];
    for (settings, table) in tables {
        for (criterion, expected) in (1..).zip(table) {
            assert_eq!(
                counts(criterion, settings),
                expected.map(f64::from),
                "criterion {criterion}, {settings}"
            );
        }
    }
}

#[test]
fn the_stable_dance_is_the_same_at_any_step() {
    for dt in [0.5, 0.05, 0.005] {
        assert_eq!([5, 6].map(|criterion| counts(criterion, &format!("dt={dt}"))[3]), [4.0, 8.0]);
    }
}
