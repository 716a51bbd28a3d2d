//! What Chiba et al. report, and random search as a control.

use crate::error::Result;
use crate::models::moth::evolution::Evolution;
use crate::models::moth::fitness::{Report, Test};
use crate::models::moth::weights::{BUFFER, INPUT, OUTPUT, Weights, series_key, unit_name};
use crate::numerics::random::replicate_seed;
use crate::sim::claim::{
    Claim, Control, Kind, Laboratory, Measurement, Probe, average, mean_change, mean_of, measured,
    ordinary, rises, without,
};

const SINGLE: &str = "moth-network/default";
const REPEATED: &str = "moth-network/repeated";
const FITTED: &str =
    "The paper gives no values for seven constants; they were fitted to Table I itself.";

const NO_FATIGUE: Option<Control> = without("fatigue", "fatigue_gain=0");
const NO_DELAYS: Option<Control> =
    without("the delays", "same_side_delay=0.01 opposite_delay=0.01");
/// A bit that flips half the time has nothing of its parents, so every generation is random.
const NO_HEREDITY: Option<Control> =
    without("heredity", "mutation=0.5 mutation_per=bit elitism=off");
const EVOLUTIONS: u64 = 12;
/// Added to a region to give its unit on that side.
const RIGHT: usize = 0;
const LEFT: usize = 5;

const EVOLVED: Probe = Probe {
    keys: &["best", "turns within an SD", "early mean", "late mean"],
    measure: |setup, cancel| {
        let evolution = Evolution::new(&setup.values, setup.seed)?.finish(cancel)?;
        let test = &evolution.test;
        let means = evolution.history.iter().map(|generation| generation.mean);
        let report = test.report(&evolution.winning_weights());
        Ok(vec![
            evolution.best_fitness(),
            (turns_within_sd(test, &report, 0) + turns_within_sd(test, &report, 1)) as f64,
            means.clone().take(10).fold(f64::NEG_INFINITY, f64::max),
            means.rev().take(10).fold(f64::INFINITY, f64::min),
        ])
    },
};

fn turns_within_sd(test: &Test, report: &Report, condition: usize) -> usize {
    let pairs = report.turns[condition].into_iter().zip(test.targets.table()[condition]);
    pairs.filter(|(turn, [mean, sd])| turn.is_some_and(|turn| (turn - mean).abs() <= *sd)).count()
}

/// The chain of Fig. 14 and its mirror image: each region must begin to fire after the one before
/// it has.
fn fires_in_order(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let run = lab.recorded(preset, 1)?;
    let dt = lab.setup(preset)?.values.get("dt");
    let firing = |unit: usize| run.stretch(0, &series_key("firing", unit), [0.0, f64::INFINITY]);
    let onset = |unit: usize, after: usize| {
        (after + 1..firing(unit).len()).find(|&step| firing(unit)[step] > firing(unit)[step - 1])
    };
    // The far input fires briefly at the stimulus too, so its turn is looked for only once the
    // first buffer has begun.
    let chain =
        [RIGHT + INPUT, LEFT + OUTPUT, RIGHT + BUFFER, LEFT + INPUT, RIGHT + OUTPUT, LEFT + BUFFER];
    let mut steps: Vec<Option<usize>> = chain[..3].iter().map(|&unit| onset(unit, 0)).collect();
    let turn = steps[2].and_then(|start| {
        (start..firing(RIGHT + BUFFER).len()).find(|&step| firing(RIGHT + BUFFER)[step] == 0.0)
    });
    steps.extend(chain[3..].iter().map(|&unit| onset(unit, turn?)));
    let named = |(&unit, step): (&usize, &Option<usize>)| {
        format!(
            "{} {}",
            unit_name(unit),
            step.map_or("never".to_owned(), |step| format!("{:.2} s", step as f64 * dt))
        )
    };
    let text = Vec::from_iter(chain.iter().zip(&steps).map(named)).join(", ");
    measured(steps[0].is_some() && steps.is_sorted_by(|a, b| a < b), text)
}

/// Of the input and output regions, in the four seconds after the last stimulus.
struct Unrest {
    /// For how long an input fires together with the output of its side.
    together: f64,
    switches: usize,
}

/// How often a region changes between states that each last for `shortest` samples or more.
fn lasting_switches(firing: &[f64], shortest: usize) -> usize {
    let spells = firing.chunk_by(|a, b| a == b).filter(|spell| spell.len() >= shortest);
    Vec::from_iter(spells.map(|spell| spell[0]))
        .windows(2)
        .filter(|pair| pair[0] != pair[1])
        .count()
}

fn unrest(lab: &dyn Laboratory, recipe: &str) -> Result<Unrest> {
    let run = lab.recorded(recipe, 1)?;
    let values = lab.setup(recipe)?.values;
    let last = (values.get("stimuli") - 1.0) * values.get("stimulus_interval");
    // A state that lasts for less than a link's delay is the flicker of a fixed step.
    let shortest = (0.05 / values.get("dt")).round() as usize;
    let mut together = 0.0;
    let mut switches = 0;
    for side in [RIGHT, LEFT] {
        let [input, output] = [INPUT, OUTPUT]
            .map(|region| run.stretch(0, &series_key("firing", side + region), [last, last + 4.0]));
        together += values.get("dt")
            * input.iter().zip(output).map(|(input, output)| input * output).sum::<f64>();
        switches += lasting_switches(input, shortest) + lasting_switches(output, shortest);
    }
    Ok(Unrest { together, switches })
}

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
    measured(turns_within_sd(&test, &report, condition) == 3, list(report.turns[condition]))
}

/// What repeated stimuli take off the three turns together, with the delays and without. NaN if a
/// turn is missing.
fn shortening(lab: &dyn Laboratory, preset: &str) -> Result<[f64; 2]> {
    let total = |turns: [Option<f64>; 3]| {
        turns.into_iter().map(|turn| turn.unwrap_or(f64::NAN)).sum::<f64>()
    };
    let under = |recipe: &str| {
        let [single, repeated] = report(lab, recipe)?.1.turns;
        Ok(total(single) - total(repeated))
    };
    Ok([under(preset)?, under(&format!("{preset} same_side_delay=0.01 opposite_delay=0.01"))?])
}

fn evolutions(lab: &dyn Laboratory, preset: &str, runs: u64) -> Result<Vec<Evolution>> {
    let setup = lab.setup(preset)?;
    let evolve = |run: u64| {
        Evolution::new(&setup.values, replicate_seed(setup.seed, run))?.finish(lab.cancel())
    };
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
            control: NO_FATIGUE,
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
            control: NO_FATIGUE,
            measure: |lab, preset| matches_table(lab, preset, 0),
            ..CALIBRATED
        },
        Claim {
            id: "repeated-turns",
            statement: "After repeated stimuli they are near the moths' 1.1, 1.6 and 1.7 s (Fig. 11).",
            preset: REPEATED,
            criterion: WITHIN_SD,
            marks: &[("turns", [3.0, 1.1]), ("turns", [4.0, 1.6]), ("turns", [5.0, 1.7])],
            control: NO_FATIGUE,
            measure: |lab, preset| matches_table(lab, preset, 1),
            ..CALIBRATED
        },
        Claim {
            id: "repeated-is-shorter",
            statement: "Repeated stimuli shorten the turns (section IV-B, Fig. 11).",
            preset: REPEATED,
            criterion: "All three are shorter after four stimuli than after one.",
            remark: "It depends on where in a turn the last stimulus lands: of two to eight stimuli, it holds for four and seven.",
            control: NO_DELAYS,
            search: "verify moth-network --claim repeated-is-shorter --vary repeated_stimuli=2:8:7",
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
            remark: "We chose these constants for this; the defaults fail. Of 2187 sets within 5% of our seven, 33 meet Table I with all three turns shorter, and 10 of those pass.",
            control: NO_DELAYS,
            common_preset: Some(REPEATED),
            search: "verify moth-network --claim single-turns --claim repeated-turns --claim repeated-is-shorter --claim delays-shorten-turns --vary stimulus=1.805:1.995:3 --vary fatigue_gain=2.85:3.15:3 --vary membrane_time=0.1235:0.1365:3 --vary resting_threshold=0.01425:0.01575:3 --vary recovery_time=0.2375:0.2625:3 --vary fatigue_time=9.5:10.5:3 --vary fatigue_speedup=0.7125:0.7875:3",
            measure: |lab, preset| {
                let [with, without] = shortening(lab, preset)?;
                let at_defaults = shortening(lab, REPEATED)?;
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
            control: without(
                "the inhibition of the iLAL",
                "olal_to_ilal=0 aivpc_to_ilal=0 olal_to_opposite_ilal=0 ovpc_to_opposite_ilal=0 aivpc_to_opposite_ilal=0",
            ),
            measure: |lab, preset| {
                let run = lab.recorded(preset, 1)?;
                let share =
                    average(&[1, 2, 6, 7].map(|unit| {
                        run.over(&series_key("firing", unit), [0.0, 22.0], average)[0]
                    }));
                measured(share == 0.0, format!("firing {:.0}% of the time", 100.0 * share))
            },
            ..CALIBRATED
        },
        Claim {
            id: "firing-order",
            statement: "The right input fires first, then the opposite output, then the buffer opposite that; once those tire, the other side follows (section IV-C, Fig. 14).",
            criterion: "After one stimulus those three begin to fire in that order, and after the buffer has stopped, so do their mirror images.",
            control: without("the link from input to output", "olal_to_opposite_aivpc=0"),
            measure: fires_in_order,
            ..CALIBRATED
        },
        Claim {
            id: "chattering",
            statement: "Under repeated stimuli, input and output regions fire together and turn each other over, because of the delays (section IV-C, Fig. 14).",
            preset: "moth-network/delay-dependent",
            criterion: "In the 4 s after the last of four stimuli, an input and the output of its side fire together for longer than after one stimulus, by more than a link's 0.05 s. Counting states that last 0.05 s, they switch more often than after one stimulus, and than with the delays cut to one step.",
            control: NO_DELAYS,
            remark: "Repeated stimuli do give more switches, but those are flicker of a single step. We tried the defaults and the constants that we chose for `delays-shorten-turns`. The paper omits seven constants, and others might chatter.",
            common_preset: Some(REPEATED),
            measure: |lab, preset| {
                let repeated = unrest(lab, preset)?;
                let single = unrest(lab, &format!("{preset} stimuli=1"))?;
                let prompt =
                    unrest(lab, &format!("{preset} same_side_delay=0.01 opposite_delay=0.01"))?;
                measured(
                    repeated.together > single.together + 0.05
                        && repeated.switches > single.switches.max(prompt.switches),
                    format!(
                        "together for {:.2} s against {:.2} s; {} switches against {}, and {} with no delays",
                        repeated.together,
                        single.together,
                        repeated.switches,
                        single.switches,
                        prompt.switches
                    ),
                )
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
                let [there, back] =
                    [weights.between(BUFFER, OUTPUT), weights.between(OUTPUT, BUFFER)];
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
            statement: "The genetic algorithm finds networks with the measured turns (section IV-B, Fig. 11).",
            criterion: "In an ordinary run, the best network of 100 generations has all six turns within one SD of the moths' mean, as Table III's must.",
            remark: "With our constants, and mutation read per gene. It needs elitism, which is ours. It does not find Table III again, and the genome cannot hold that table's weights of -1.",
            control: NO_HEREDITY,
            measure: |lab, preset| {
                let runs = lab.probed(preset, EVOLUTIONS, EVOLVED)?;
                let matches = Vec::from_iter(
                    runs.each("turns within an SD").into_iter().map(|turns| turns == 6.0),
                );
                ordinary(&matches).adding(format_args!("best fitness {}", runs.mean("best")))
            },
            ..CALIBRATED
        },
        Claim {
            id: "fitness-rises",
            statement: "Fitness grows with the generations (section IV-B, Fig. 12).",
            criterion: "In an ordinary run, each of the last ten generations has a higher mean fitness than all of the first ten.",
            control: NO_HEREDITY,
            remark: "With our constants, mutation read per gene, and elitism.",
            measure: |lab, preset| {
                let runs = lab.probed(preset, EVOLUTIONS, EVOLVED)?;
                let [early, late] = ["early mean", "late mean"].map(|key| runs.each(key));
                ordinary(&rises(&early, &late)).adding(format_args!(
                    "the highest early mean is {}, and the lowest late one {}",
                    mean_of(early),
                    mean_of(late)
                ))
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
                let random = runs
                    .iter()
                    .map(|run| run.random_search(lab.cancel()))
                    .collect::<Result<Vec<_>>>()?;
                let gain = mean_change(
                    &random,
                    &runs.iter().map(Evolution::best_fitness).collect::<Vec<_>>(),
                );
                measured(gain.low > 0.0, format!("higher by {gain}"))
            },
            ..PAPER
        },
    ]
}
