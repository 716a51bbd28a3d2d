//! What Chiba et al. report, and random search as a control.

use crate::error::Result;
use crate::models::moth::evolution::Evolution;
use crate::models::moth::fitness::{Report, Test};
use crate::models::moth::weights::{BUFFER, INPUT, OUTPUT, Weights, series_key};
use crate::numerics::random::replicate_seed;
use crate::sim::claim::{Claim, Kind, Laboratory, Measurement, average, mean_change, mean_of, measured};

const SINGLE: &str = "moth-network/default";
const REPEATED: &str = "moth-network/repeated";
const FITTED: &str = "The paper gives no values for seven constants; they were fitted to Table I itself.";

fn report(lab: &dyn Laboratory, preset: &str) -> Result<(Test, Report)> {
    let values = lab.setup(preset)?.values;
    let test = Test::read(&values);
    Ok((test, test.report(&test.constants.weights(&values))))
}

fn list(turns: [Option<f64>; 3]) -> String {
    turns.map(|turn| turn.map_or("none".to_owned(), |turn| format!("{turn:.2}"))).join(", ") + " s"
}

fn matches_table(lab: &dyn Laboratory, preset: &str, condition: usize) -> Result<Measurement> {
    let (test, report) = report(lab, preset)?;
    let mut pairs = report.turns[condition].into_iter().zip(test.targets.table()[condition]);
    measured(
        pairs.all(|(turn, [mean, sd])| turn.is_some_and(|turn| (turn - mean).abs() <= sd)),
        list(report.turns[condition]),
    )
}

/// What repeated stimuli take off the three turns together, with the delays and without. NaN if a turn is missing.
fn shortening(lab: &dyn Laboratory, preset: &str) -> Result<[f64; 2]> {
    let total = |turns: [Option<f64>; 3]| turns.into_iter().map(|turn| turn.unwrap_or(f64::NAN)).sum::<f64>();
    let under = |recipe: &str| {
        let [single, repeated] = report(lab, recipe)?.1.turns;
        Ok(total(single) - total(repeated))
    };
    Ok([under(preset)?, under(&format!("{preset} same_side_delay=0.01 opposite_delay=0.01"))?])
}

fn evolutions(lab: &dyn Laboratory, preset: &str, runs: u64) -> Result<Vec<Evolution>> {
    let setup = lab.setup(preset)?;
    let evolve = |run: u64| Evolution::new(&setup.values, replicate_seed(setup.seed, run))?.finish(lab.cancel());
    (0..runs).map(evolve).collect()
}

pub fn all() -> Vec<Claim> {
    const PAPER: Claim = Claim { preset: SINGLE, ..Claim::PLAIN };
    const CALIBRATED: Claim = Claim { fitted: true, remark: FITTED, ..PAPER };
    const WITHIN_SD: &str = "Each of the three is within one SD of the moths' mean.";
    vec![
        Claim {
            id: "flip-flop",
            statement: "Table III's network flip-flops after a single and after repeated stimuli (Fig. 10).",
            criterion: "It completes three turns in both conditions.",
            measure: |lab, preset| {
                let turns = report(lab, preset)?.1.turns.as_flattened().iter().flatten().count();
                measured(turns == 6, format!("{turns} of 6 turns"))
            },
            ..CALIBRATED
        },
        Claim {
            id: "single-turns",
            statement: "After one stimulus its turns are near the moths' 1.2, 1.9 and 2.1 s (Fig. 11).",
            criterion: WITHIN_SD,
            marks: &[("turns", [0.0, 1.2]), ("turns", [1.0, 1.9]), ("turns", [2.0, 2.1])],
            measure: |lab, preset| matches_table(lab, preset, 0),
            ..CALIBRATED
        },
        Claim {
            id: "repeated-turns",
            statement: "After repeated stimuli they are near the moths' 1.1, 1.6 and 1.7 s (Fig. 11).",
            preset: REPEATED,
            criterion: WITHIN_SD,
            marks: &[("turns", [3.0, 1.1]), ("turns", [4.0, 1.6]), ("turns", [5.0, 1.7])],
            measure: |lab, preset| matches_table(lab, preset, 1),
            ..CALIBRATED
        },
        Claim {
            id: "repeated-is-shorter",
            statement: "Repeated stimuli shorten the turns (section IV-B, Fig. 11).",
            preset: REPEATED,
            criterion: "All three are shorter after four stimuli than after one.",
            remark: "It depends on where in a turn the last stimulus lands: two or five stimuli give longer turns.",
            measure: |lab, preset| {
                let [single, repeated] = report(lab, preset)?.1.turns;
                let shorter = repeated
                    .into_iter()
                    .zip(single)
                    .all(|(repeated, single)| repeated.is_some() && repeated < single);
                measured(shorter, format!("{} against {}", list(repeated), list(single)))
            },
            ..CALIBRATED
        },
        Claim {
            id: "delays-shorten-turns",
            statement: "The transmission delays are why repeated stimuli shorten the turns (sections IV-C and V).",
            preset: "moth-network/delay-dependent",
            criterion: "With both delays cut to one step, the three turns together shorten by less than half as much.",
            remark: "We chose these constants for this. Of 2187 sets within 5% of our seven, 48 meet Table I with shorter turns, and 17 of those pass; the defaults do not.",
            measure: |lab, preset| {
                let ([with, without], at_defaults) = (shortening(lab, preset)?, shortening(lab, REPEATED)?);
                let text = format!(
                    "shorter by {with:.2} s with delays and {without:.2} s without; at the defaults, {:.2} s and {:.2} s",
                    at_defaults[0], at_defaults[1]
                );
                measured(with > 0.0 && without < 0.5 * with, text)
            },
            ..CALIBRATED
        },
        Claim {
            id: "silent-regions",
            statement: "The iLAL and the iVPC take no part in the flip-flop (section IV-B, Table III).",
            preset: REPEATED,
            criterion: "Neither fires on either side.",
            measure: |lab, preset| {
                let run = lab.recorded(preset, 1)?;
                let share = average(
                    &[1, 2, 6, 7].map(|unit| run.over(&series_key("firing", unit), [0.0, 22.0], average)[0]),
                );
                measured(share == 0.0, format!("firing {:.0}% of the time", 100.0 * share))
            },
            ..CALIBRATED
        },
        Claim {
            id: "input-to-output",
            kind: Kind::Observation,
            statement: "The input region excites the opposite side's output region.",
            criterion: "That weight in Table III is positive.",
            remark: "Section IV-C reads this off the table, so it restates an input.",
            measure: |lab, preset| {
                let weight = Weights::read(&lab.setup(preset)?.values).between(INPUT, OUTPUT + 5);
                measured(weight > 0.0, format!("{weight:+}"))
            },
            ..PAPER
        },
        Claim {
            id: "buffer-same-side",
            kind: Kind::Observation,
            statement: "In Table III the buffer and output that excite each other are on one side, as a sentence of section IV-C has it.",
            criterion: "Both weights in Table III are positive.",
            remark: "The exciting links cross to the other side, as that section's next paragraph says. No result depends on the sentence.",
            measure: |lab, preset| {
                let weights = Weights::read(&lab.setup(preset)?.values);
                let [there, back] = [weights.between(BUFFER, OUTPUT), weights.between(OUTPUT, BUFFER)];
                measured(there.min(back) > 0.0, format!("{there:+} and {back:+}"))
            },
            ..PAPER
        },
        Claim {
            id: "two-regions",
            kind: Kind::Extension,
            statement: "Two regions that inhibit each other and tire are enough to flip-flop.",
            preset: "moth-network/two-region",
            criterion: "They complete three turns after one stimulus.",
            remark: "The paper's Fig. 7 is from earlier work, whose constants we lack. We use the ten-region ones and a weight of our choosing.",
            measure: |lab, preset| {
                let turns = report(lab, preset)?.1.turns[0];
                measured(turns[2].is_some(), list(turns))
            },
            ..CALIBRATED
        },
        Claim {
            id: "surge-and-loop",
            kind: Kind::Observation,
            statement: "The network also gives the moth's surge before the zigzag, and its loop after.",
            criterion: "After one stimulus the output waits 0.4 s or more, then settles on one side within ten flips.",
            remark: "The paper describes those as background, and aims only at the flip-flop. Our plume adds them as rules.",
            measure: |lab, preset| {
                let run = lab.recorded(&format!("{preset} duration=60"), 1)?;
                let wait = 0.01
                    * run.over("direction", [0.01, 60.0], |directions| {
                        directions.iter().take_while(|&&d| d == 0.0).count() as f64
                    })[0];
                measured(
                    wait >= 0.4 && run.only("flips") <= 10.0,
                    format!("first turn at {wait:.2} s; {} flips", run.only("flips")),
                )
            },
            ..PAPER
        },
        Claim {
            id: "evolution",
            statement: "The genetic algorithm finds networks with the measured turns (section IV-B, Fig. 12).",
            criterion: "Over four seeds, the best fitness after 100 generations is on average above 2 of 3.",
            remark: "With our constants, mutation read per gene, and elitism. It does not find Table III again.",
            measure: |lab, preset| {
                let best = mean_of(evolutions(lab, preset, 4)?.iter().map(Evolution::best_fitness));
                measured(best.value > 2.0, format!("best fitness {best}"))
            },
            ..CALIBRATED
        },
        Claim {
            id: "control-random-search",
            kind: Kind::Control,
            statement: "Evolution beats as many random networks.",
            criterion: "Over twelve seeds at 150 networks by 60 generations, its best fitness is higher.",
            measure: |lab, preset| {
                let runs = evolutions(lab, &format!("{preset} population=150 generations=60"), 12)?;
                let random = runs.iter().map(|run| run.random_search(lab.cancel())).collect::<Result<Vec<_>>>()?;
                let gain = mean_change(&random, &runs.iter().map(Evolution::best_fitness).collect::<Vec<_>>());
                measured(gain.low > 0.0, format!("higher by {gain}"))
            },
            ..PAPER
        },
    ]
}
