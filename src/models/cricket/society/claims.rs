//! What Yano et al. report. Their text gives no numbers to compare, so these are their messages.
//! The paper shows one run at each density.

use super::brain::{AUTO, Chemistry, chemistry};
use super::parameters::DAY;
use crate::error::Result;
use crate::numerics::spaced;
use crate::numerics::statistics::Estimate;
use crate::sim::claim::{
    Claim, Control, Kind, Laboratory, Measurement, average, mean_of, measured, ordinary, rises,
    without,
};

const RUNS: u64 = 12;
const SOLITARY: &str = "cricket-society/solitary";
const COMMON: &str = "cricket-society/longer-release";
const NO_RELEASE: Option<Control> = without("release after a fight", "release_time=0");
const NO_DEFEAT: Option<Control> = without("the loser's rise in cGMP", "loser_cgmp=0");
/// Crickets whose autoreceptors are nearer than this are on one level.
const LEVEL_GAP: f64 = 0.05;
const JUST_BELOW_THE_SPLIT: f64 = 2.25e-4;

fn each(lab: &dyn Laboratory, recipe: &str, key: &str) -> Result<Vec<f64>> {
    Ok(lab.results(recipe, RUNS)?.each(key))
}

fn mean(lab: &dyn Laboratory, recipe: &str, key: &str) -> Result<Estimate> {
    each(lab, recipe, key).map(mean_of)
}

fn in_each_run(does: impl Fn(usize) -> bool) -> Measurement {
    ordinary(&Vec::from_iter((0..RUNS as usize).map(does)))
}

fn lower_than_solitary(lab: &dyn Laboratory, preset: &str, key: &str) -> Result<Measurement> {
    let alone = each(lab, SOLITARY, key)?;
    let together = each(lab, preset, key)?;
    ordinary(&rises(&together, &alone)).adding(format_args!(
        "{} against {} alone",
        mean_of(together),
        mean_of(alone)
    ))
}

fn at(preset: &str, density: f64) -> String {
    format!("{preset} density={density}")
}

/// Whether the mean autoreceptor falls at the preset's density, and at `density` changes by under
/// `share` of that fall.
fn barely_changes(
    lab: &dyn Laboratory,
    preset: &str,
    density: f64,
    share: f64,
) -> Result<Measurement> {
    let alone = mean(lab, SOLITARY, "mean_autoreceptor")?.value;
    let falls = |recipe: &str| {
        Ok(Vec::from_iter(
            each(lab, recipe, "mean_autoreceptor")?.into_iter().map(|level| alone - level),
        ))
    };
    let sparse = falls(&at(preset, density))?;
    let crowded = falls(preset)?;
    in_each_run(|run| sparse[run].abs() < share * crowded[run]).adding(format_args!(
        "a fall of {} against {} at 5e-4",
        mean_of(sparse),
        mean_of(crowded)
    ))
}

/// How many levels the crickets keep at all of some moments: one more than the splits into a lower
/// and a higher group that last.
fn lasting_levels(crickets: &[&[f64]]) -> usize {
    let mut ranked = crickets.to_vec();
    ranked.sort_by(|a, b| average(a).total_cmp(&average(b)));
    let is_below = |low: &&[f64], high: &&[f64]| {
        low.iter().zip(*high).all(|(low, high)| high - low > LEVEL_GAP)
    };
    let lasts = |split: &usize| {
        ranked[..*split].iter().all(|low| ranked[*split..].iter().all(|high| is_below(low, high)))
    };
    1 + (1..ranked.len()).filter(lasts).count()
}

/// Whether three levels last from day 30 to day 60, and how often another cricket takes the lowest,
/// which is the dominant one.
fn keeps_three_levels(lab: &dyn Laboratory, recipe: &str) -> Result<Measurement> {
    let runs =
        lab.recorded(&format!("{recipe} duration={} sample_interval={DAY}", 60.0 * DAY), RUNS)?;
    let of_run = |run: usize, days: [f64; 2]| {
        [1, 2, 3, 4].map(|cricket| {
            runs.stretch(run, &format!("autoreceptor_{cricket}"), days.map(|day| day * DAY))
        })
    };
    let takeovers = |run: usize| {
        let crickets = of_run(run, [14.0, 60.0]);
        let lowest =
            |day: usize| (0..4).min_by(|&a, &b| crickets[a][day].total_cmp(&crickets[b][day]));
        (1..crickets[0].len()).filter(|&day| lowest(day) != lowest(day - 1)).count() as f64
    };
    in_each_run(|run| lasting_levels(&of_run(run, [30.0, 60.0])) >= 3).adding(format_args!(
        "the lowest changes hands {} times from day 14",
        mean_of((0..RUNS as usize).map(takeovers))
    ))
}

fn splits_in_stages(lab: &dyn Laboratory, preset: &str) -> Result<Measurement> {
    let mut found = Vec::new();
    for density in [1e-4, JUST_BELOW_THE_SPLIT, 2.6e-4, 5e-4, 5e-3] {
        let recipe = at(preset, density);
        let ranks = ["lowest", "second_lowest", "second_highest", "highest"];
        let ranks = ranks
            .iter()
            .map(|rank| each(lab, &recipe, &format!("{rank}_autoreceptor")))
            .collect::<Result<Vec<_>>>()?;
        let on_day_14 = in_each_run(|run| {
            lasting_levels(&Vec::from_iter(ranks.iter().map(|rank| &rank[run..=run]))) >= 3
        });
        found.extend(
            on_day_14.holds.then(|| format!("at {density:e}, three levels {}", on_day_14.text)),
        );
    }
    let text =
        if found.is_empty() { "three levels at no density".to_owned() } else { found.join("; ") };
    measured(!found.is_empty(), text)
}

/// Whether `curve` rises over the whole range of the autoreceptor, taking it times `sign`.
fn monotone(
    lab: &dyn Laboratory,
    preset: &str,
    sign: f64,
    curve: fn(&Chemistry, f64) -> f64,
) -> Result<Measurement> {
    let chemistry = chemistry(&lab.setup(preset)?.values);
    let values: Vec<f64> = spaced(0.0, 1.0, 201).map(|level| curve(&chemistry, level)).collect();
    measured(
        values.is_sorted_by(|a, b| sign * a < sign * b),
        format!("from {:.4} to {:.4}", values[0], values[200]),
    )
}

pub fn all() -> Vec<Claim> {
    const PAPER: Claim = Claim { preset: COMMON, ..Claim::PLAIN };
    vec![
        Claim {
            id: "autoreceptor-falls",
            statement: "The autoreceptor falls as density rises (section 5, Fig. 8).",
            criterion: "In an ordinary run its mean on day 14 falls from solitary to 1e-5 to 5e-4 to 5e-3.",
            fitted: true,
            remark: "It depends on our release after a fight, or on another reading of eq. 5.",
            control: NO_RELEASE,
            measure: |lab, preset| {
                let at_density =
                    |density: f64| each(lab, &at(preset, density), "mean_autoreceptor");
                let levels = [0.0, 1e-5, 5e-4, 5e-3]
                    .into_iter()
                    .map(at_density)
                    .collect::<Result<Vec<_>>>()?;
                let means = Vec::from_iter(
                    levels.iter().map(|runs| mean_of(runs.iter().copied()).to_string()),
                );
                in_each_run(|run| levels.is_sorted_by(|a, b| a[run] > b[run]))
                    .adding(means.join(", "))
            },
            ..PAPER
        },
        Claim {
            id: "release-in-fights",
            statement: "With serotonin released in fights alone, as section 2 has it, crowding lowers the autoreceptor.",
            preset: "cricket-society/swapped-rates",
            criterion: "With no release after a fight, its mean is lower than in solitary crickets under either reading of eq. 5.",
            fitted: true,
            remark: "This is counted as `autoreceptor-falls`. It holds if eq. 5's two rates are read the other way round, a reading that we chose for this. The fall is then deepest near 3e-5, and shrinks at higher densities.",
            kind: Kind::Observation,
            search: "sweep cricket-society/swapped-rates --vary density=3e-6,3e-5,3e-4,3e-3",
            measure: |lab, preset| {
                let swapped = lower_than_solitary(lab, preset, "mean_autoreceptor")?;
                let printed = lower_than_solitary(
                    lab,
                    "cricket-society/release-in-fights",
                    "mean_autoreceptor",
                )?;
                let text = format!("rates swapped: {}; as printed: {}", swapped.text, printed.text);
                measured(swapped.holds || printed.holds, text)
            },
            ..PAPER
        },
        Claim {
            id: "rare-contact",
            statement: "Crickets that interact about once a week do not change (section 6).",
            criterion: "In an ordinary run the mean autoreceptor falls at 5e-4, and at 1.25e-8, where each has a fight a week, it changes by under 1% of that fall.",
            fitted: true,
            remark: "A weak test: so few fights could hardly change it. The fall that it is compared with is fitted.",
            control: NO_RELEASE,
            measure: |lab, preset| {
                let fights = mean(lab, &at(preset, 1.25e-8), "fights")?;
                barely_changes(lab, preset, 1.25e-8, 0.01)?.adding(format_args!("{fights} fights"))
            },
            ..PAPER
        },
        Claim {
            id: "hierarchy",
            statement: "Above a critical density the crickets' autoreceptors diverge, which reflects a hierarchy (section 5, Figs. 7 and 8).",
            criterion: "In an ordinary run their spread is below 0.02 at 1e-5 and above 0.2 at 5e-4. We take a cricket with over half the wins as the sign of a hierarchy.",
            fitted: true,
            remark: "The loser's cGMP, which the paper does not give, decides where the split lies.",
            control: NO_DEFEAT,
            measure: |lab, preset| {
                let below = each(lab, &at(preset, 1e-5), "autoreceptor_spread")?;
                let above = each(lab, preset, "autoreceptor_spread")?;
                let share = each(lab, preset, "top_win_share")?;
                let splits =
                    in_each_run(|run| below[run] < 0.02 && above[run] > 0.2 && share[run] > 0.5);
                let [below, above, share] = [below, above, share].map(mean_of);
                splits.adding(format_args!("spread {below}, then {above}; top share {share}"))
            },
            ..PAPER
        },
        Claim {
            id: "critical-onset",
            statement: "The autoreceptor starts to change only above the critical density (section 6).",
            criterion: "In an ordinary run it falls at 5e-4, and at 1e-4, before any split, it changes by under a tenth of that fall.",
            remark: "We take the critical density to be that of the split, as Fig. 8's caption does. It fails at each of eight release times from 55 to 600 s. At 65 s there is no split at 1e-4, yet over two fifths of the fall has happened. The release after fights is ours, so this may be a fault of that.",
            control: NO_RELEASE,
            preset: "cricket-society/brief-release",
            common_preset: Some(COMMON),
            fitted: true,
            search: "verify cricket-society --claim critical-onset --claim hierarchy --vary release_time=55,60,65,70,80,120,300,600",
            measure: |lab, preset| barely_changes(lab, preset, 1e-4, 0.1),
            ..PAPER
        },
        Claim {
            id: "multi-stage-bifurcation",
            statement: "The crickets separate in several stages as density rises (Fig. 8).",
            criterion: "At some density from 1e-4 to 5e-3, an ordinary run has three levels more than 0.05 apart on day 14, which is the day that the paper shows.",
            fitted: true,
            remark: "It holds in a narrow band of densities, with our release after fights. See `stages-last` for what happens later.",
            control: NO_DEFEAT,
            measure: splits_in_stages,
            ..PAPER
        },
        Claim {
            id: "stages-last",
            kind: Kind::Observation,
            statement: "The three levels of day 14 are lasting ranks.",
            criterion: "At 2.25e-4, in an ordinary run, the same crickets keep three levels from day 30 to day 60.",
            fitted: true,
            remark: "The paper does not claim this. One cricket dominates at a time, and the middle ones are deposed crickets that are recovering.",
            format: 5,
            measure: |lab, preset| keeps_three_levels(lab, &at(preset, JUST_BELOW_THE_SPLIT)),
            ..PAPER
        },
        Claim {
            id: "intensity-closed-form",
            statement: "Crowded crickets fight less intensely (section 5; eq. 25, closed form).",
            criterion: "In an ordinary run the mean intensity is lower at 5e-4 than in solitary crickets.",
            fitted: true,
            remark: "It follows from the fitted fall of the autoreceptor.",
            control: NO_RELEASE,
            measure: |lab, preset| lower_than_solitary(lab, preset, "intensity"),
            ..PAPER
        },
        Claim {
            id: "intensity-first-form",
            statement: "The same holds with the simulated postsynaptic receptor, in the first form of eq. 25.",
            criterion: "In an ordinary run the mean intensity is lower at 5e-4 than in solitary crickets.",
            fitted: true,
            remark: "The paper uses only the closed form. We chose the release time of 600 s for this; at the default 300 s, this form rises instead.",
            kind: Kind::Observation,
            search: "verify cricket-society --claim intensity-first-form --vary release_time=300,600",
            measure: |lab, preset| lower_than_solitary(lab, preset, "simulated_intensity"),
            ..PAPER
        },
        Claim {
            id: "intensity-curve",
            statement: "Intensity rises with the autoreceptor (Fig. 6B).",
            criterion: "The closed form rises over all of 0 to 1.",
            control: without("serotonin reaching the autoreceptor", "autoreceptor_share=0"),
            measure: |lab, preset| {
                monotone(lab, preset, 1.0, |chemistry, level| {
                    chemistry.intensity(chemistry.cascade.usage(chemistry.rest().cgmp), [level; 2])
                        [AUTO]
                })
            },
            ..PAPER
        },
        Claim {
            id: "release-curve",
            kind: Kind::Observation,
            statement: "Release falls as the autoreceptor rises.",
            criterion: "It falls over all of 0 to 1.",
            remark: "Fig. 6A draws eq. 23, so this restates an input.",
            measure: |lab, preset| {
                monotone(lab, preset, -1.0, |chemistry, level| {
                    chemistry.params.fighting_release * chemistry.brake(level)
                })
            },
            ..PAPER
        },
        Claim {
            id: "fight-rates",
            kind: Kind::Observation,
            statement: "Model crickets fight on as many of their meetings as real ones: 30% to 90%.",
            preset: SOLITARY,
            criterion: "Two rested crickets fight on at least 30% of their meetings.",
            remark: "The paper cites those rates to motivate eq. 22, and does not claim them for its model. Our resting drive is 0.36.",
            measure: |lab, preset| {
                let chemistry = chemistry(&lab.setup(preset)?.values);
                let share = chemistry.aggression(&chemistry.rest()).powi(2);
                measured(share >= 0.3, format!("{:.1}%", 100.0 * share))
            },
            ..PAPER
        },
        Claim {
            id: "serotonin-timescale",
            kind: Kind::Observation,
            statement: "Serotonin changes over about an hour, the time scale that section 3 gives for transmitters.",
            preset: SOLITARY,
            criterion: "Its time constant at rest is 30 to 120 minutes.",
            remark: "The paper gives that as background. The printed decay rate gives minutes.",
            measure: |lab, preset| {
                let chemistry = chemistry(&lab.setup(preset)?.values);
                let rest = chemistry.rest();
                let minutes = 1.0
                    / chemistry.serotonin_goal(0.0, rest.release, rest.receptors[AUTO])[1]
                    / 60.0;
                measured((30.0..120.0).contains(&minutes), format!("{minutes:.1} min"))
            },
            ..PAPER
        },
    ]
}
