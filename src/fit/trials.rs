//! Trials, which are compared by the likelihood of their choices and the quantiles of their times.
//!
//! Each condition's trials are counted in bins: for each choice, between the quantiles of its times, and one more for
//! all that are undecided or very late. The model's probabilities for those bins are mixed with a share of lapses that
//! could fall anywhere, so no single trial can be impossible. The misfit is the deviance of the counts.

use super::comparison::{Comparison, Sampling};
use super::design::Design;
use super::guess::Guess;
use super::matching::{Match, Role};
use super::row_formula::RowFormula;
use super::rows::Rows;
use crate::ensemble::replicates::{chunks, decisions};
use crate::error::{Result, refuse};
use crate::host::threads::{self, Cancel};
use crate::numerics::falling_root;
use crate::numerics::statistics::{quantile, sorted};
use crate::sim::Setup;
use crate::sim::choices::Decision;
use crate::tables::Column;
use crate::text::{brief, exact};

const QUANTILES: [f64; 5] = [0.1, 0.3, 0.5, 0.7, 0.9];
/// With fewer trials of a choice than this, a condition takes the quantiles of all conditions together.
const FEWEST_FOR_QUANTILES: usize = 20;
/// The share of lapses is the likeliest between these.
const LAPSES: [f64; 2] = [0.001, 0.1];
/// Of the lapses, the share that is undecided or very late.
const LATE_LAPSES: f64 = 0.1;

pub struct Condition {
    pub trials: Vec<Decision>,
    /// For each option, the times between its bins.
    pub edges: Vec<Vec<f64>>,
    /// Option by option, and last the undecided.
    pub counts: Vec<f64>,
    /// Where a lapse would fall.
    lapse_shares: Vec<f64>,
}

pub struct Trials {
    pub conditions: Vec<Condition>,
    pub options: usize,
    /// The earliest time, and that past which a trial counts as undecided. `None` if the table has no times.
    pub window: Option<[f64; 2]>,
}

/// The option that each word of a column stands for.
fn options_of_words(column: &Column, options: usize, warnings: &mut Vec<String>) -> Vec<f64> {
    const UNDECIDED: [&str; 5] = ["undecided", "timeout", "miss", "no choice", "no response"];
    let is_undecided = |word: &str| UNDECIDED.contains(&word);
    let numbered = |word: &String| match word.as_str() {
        "first" | "one" => Some(1.0),
        "second" | "two" => Some(2.0),
        _ if is_undecided(word) => Some(0.0),
        _ => word
            .trim_start_matches(|c: char| !c.is_ascii_digit())
            .parse()
            .ok()
            .filter(|&number| number <= options as f64),
    };
    column.words.iter().map(numbered).collect::<Option<_>>().unwrap_or_else(|| {
        let chosen: Vec<&String> = column.words.iter().filter(|word| !is_undecided(word)).collect();
        let reading: Vec<String> = chosen
            .iter()
            .take(options)
            .zip(1..)
            .map(|(word, option)| format!("`{word}` is option {option}"))
            .collect();
        let (key, first) = (&column.key, chosen.first().map_or(String::new(), |word| crate::tables::key_of(word)));
        warnings.push(format!(
            "by the alphabet, {}; to swap them, map `choice=1+({key}=={first})`",
            reading.join(" and ")
        ));
        column
            .words
            .iter()
            .map(|word| chosen.iter().position(|own| *own == word).map_or(0.0, |rank| rank as f64 + 1.0))
            .collect()
    })
}

fn choices(formula: &RowFormula, options: usize, rows: &mut Rows, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
    let mut choices = formula.values(rows.table);
    match formula.bare(rows.table) {
        Some(column) if column.is_true_or_false => choices.iter_mut().for_each(|choice| *choice = 2.0 - *choice),
        Some(column) if !column.words.is_empty() => {
            let meanings = options_of_words(column, options, warnings);
            for choice in choices.iter_mut().filter(|choice| !choice.is_nan()) {
                *choice = meanings.get((*choice - 1.0) as usize).copied().unwrap_or(f64::NAN);
            }
        }
        _ => {}
    }
    rows.skip(rows.lack("choice", formula), |row| choices[row].is_nan());
    if let Some(&row) = rows
        .used
        .iter()
        .find(|&&row| choices[row].fract() != 0.0 || !(0.0..=options as f64).contains(&choices[row]))
    {
        let found = formula
            .bare(rows.table)
            .map_or_else(|| exact(choices[row]), |column| column.describe(column.values[row]));
        refuse!(
            "{}: a choice is from 1 to {options}, or 0 for undecided, so `{found}` needs a map",
            rows.place(row, "choice", formula)
        );
    }
    Ok(choices)
}

fn times(
    setup: &Setup,
    (each, formula): (&Match, &RowFormula),
    choices: &[f64],
    rows: &mut Rows,
) -> Result<Vec<f64>> {
    let (times, [start, end]) = (formula.values(rows.table), setup.span());
    rows.skip(rows.lack("decision_time", formula), |row| choices[row] != 0.0 && !times[row].is_finite());
    rows.skip("a time before the run starts", |row| choices[row] != 0.0 && times[row] < start);
    let decided = || rows.used.iter().copied().filter(|&row| choices[row] != 0.0);
    let late = decided().filter(|&row| times[row] > end).count();
    if let Some(row) = decided().find(|&row| times[row] > end).filter(|_| 2 * late > decided().count()) {
        refuse!(
            "{}: the time {}, like most, is beyond the run's end at {}. If these are milliseconds and the model is in seconds, \
             map `decision_time={}/1000`; otherwise raise `duration`",
            rows.place(row, "decision_time", formula),
            brief(times[row]),
            brief(end),
            each.expression
        );
    }
    Ok(times)
}

/// A table of 0 and 1 most likely means wrong and right, unless the zeros have no times, as the undecided do not.
fn check_zeros(
    (each, formula): (&Match, &RowFormula),
    choices: &[f64],
    times: Option<&[f64]>,
    rows: &Rows,
) -> Result<()> {
    let has_second = rows.used.iter().any(|&row| choices[row] > 1.0);
    let mut zeros =
        rows.used.iter().filter(|&&row| choices[row] == 0.0 && times.is_none_or(|times| times[row].is_finite()));
    let is_of_words = formula.bare(rows.table).is_some_and(|column| !column.words.is_empty());
    if let Some(&row) = zeros.next().filter(|_| !has_second && !is_of_words) {
        let (place, given) = (rows.place(row, "choice", formula), &each.expression);
        refuse!(
            "{place}: the choices are 0 and 1, but 0 means undecided; map `choice=2-({given})` or `choice=1+({given})`"
        );
    }
    Ok(())
}

fn times_of(trials: &[Decision], option: usize) -> Vec<f64> {
    sorted(trials.iter().filter(|trial| trial.choice == option + 1).map(|trial| trial.time))
}

impl Condition {
    fn new(trials: Vec<Decision>, pooled: &[Vec<f64>], window: Option<[f64; 2]>) -> Self {
        let [start, end] = window.unwrap_or([0.0, 1.0]);
        let edges_of = |(option, pooled): (usize, &Vec<f64>)| {
            let own = times_of(&trials, option);
            let times = if own.len() >= FEWEST_FOR_QUANTILES { &own } else { pooled };
            let mut edges: Vec<f64> = QUANTILES
                .iter()
                .filter(|_| window.is_some() && !times.is_empty())
                .map(|&share| quantile(times, share))
                .collect();
            edges.retain(|&edge| start < edge && edge < end);
            edges.dedup();
            edges
        };
        let edges: Vec<Vec<f64>> = pooled.iter().enumerate().map(edges_of).collect();
        let mut lapse_shares = Vec::new();
        for own in &edges {
            let ends = [&[start], &own[..], &[end]].concat();
            lapse_shares.extend(
                ends.windows(2)
                    .map(|bin| (1.0 - LATE_LAPSES) * (bin[1] - bin[0]) / (end - start) / edges.len() as f64),
            );
        }
        lapse_shares.push(LATE_LAPSES);
        let mut condition = Self { trials: Vec::new(), edges, counts: Vec::new(), lapse_shares };
        condition.counts = condition.count(&trials, window);
        Self { trials, ..condition }
    }

    fn count(&self, trials: &[Decision], window: Option<[f64; 2]>) -> Vec<f64> {
        let mut counts = vec![0.0; self.lapse_shares.len()];
        for trial in trials {
            let is_late = trial.choice == 0 || window.is_some_and(|[_, end]| trial.time > end);
            let bin = || {
                let before: usize = self.edges[..trial.choice - 1].iter().map(|edges| edges.len() + 1).sum();
                before + self.edges[trial.choice - 1].iter().filter(|&&edge| edge <= trial.time).count()
            };
            counts[if is_late { self.lapse_shares.len() - 1 } else { bin() }] += 1.0;
        }
        counts
    }
}

impl Trials {
    /// Also returns a row for each condition.
    pub fn read(
        setup: &Setup,
        matches: &[(&Match, &RowFormula)],
        rows: &mut Rows,
        condition_columns: &[usize],
        warnings: &mut Vec<String>,
    ) -> Result<(Vec<usize>, Self)> {
        let find = |role: Role| matches.iter().copied().find(|(each, _)| each.role == role);
        let (Some(choice), Some(model)) = (find(Role::Choice), setup.model.capabilities().choices) else {
            refuse!("trials need a `choice`, and a model that makes one");
        };
        let options = model.options();
        let choices = choices(choice.1, options, rows, warnings)?;
        let times = find(Role::DecisionTime).map(|found| times(setup, found, &choices, rows)).transpose()?;
        check_zeros(choice, &choices, times.as_deref(), rows)?;
        rows.check_some_remain()?;
        if times.is_none() {
            warnings.push("nothing is mapped to `decision_time`, so only the choices are compared".to_owned());
        }
        let (examples, owners) = rows.conditions(condition_columns)?;
        let mut groups = vec![Vec::new(); examples.len()];
        for (&row, condition) in rows.used.iter().zip(owners) {
            groups[condition].push(Decision {
                choice: choices[row] as usize,
                time: times.as_ref().map_or(0.0, |times| times[row]),
            });
        }
        let all = groups.concat();
        let pooled: Vec<Vec<f64>> = (0..options).map(|option| times_of(&all, option)).collect();
        // Runs are followed only somewhat past the slow trials, which is most of what makes a fit quick.
        let ([start, end], decided) = (setup.span(), sorted(pooled.concat()));
        let slow = |times: &[f64]| start + 1.5 * (quantile(times, 0.95) - start);
        let window = times.map(|_| {
            [start, if decided.is_empty() || slow(&decided) <= start { end } else { slow(&decided).min(end) }]
        });
        let conditions = groups.into_iter().map(|trials| Condition::new(trials, &pooled, window)).collect();
        Ok((examples, Self { conditions, options, window }))
    }

    /// Several times the data's, so that the model's own noise adds little to theirs.
    pub fn runs(&self, condition: usize, share: f64) -> u64 {
        let all: usize = self.conditions.iter().map(|each| each.trials.len()).sum();
        let total = (10 * all).clamp(16_000, 200_000) as f64;
        let runs = (share * total * self.conditions[condition].trials.len() as f64 / all as f64)
            .max(share * 500.0)
            .max(64.0);
        (runs as u64).next_multiple_of(64)
    }

    pub fn all_runs(&self) -> f64 {
        (0..self.conditions.len()).map(|condition| self.runs(condition, 1.0) as f64).sum()
    }

    pub fn steps(&self, dt: f64) -> f64 {
        self.all_runs() * self.window.map_or(100.0, |[start, end]| (end - start) / dt)
    }

    pub fn simulate(
        &self,
        design: &Design,
        guess: &Guess,
        sampling: Sampling,
        cancel: &Cancel,
    ) -> Result<Vec<Vec<Decision>>> {
        design.each_condition(guess, sampling.seeds, |condition, mut setup| {
            let waits =
                setup.model.capabilities().choices.is_some_and(|model| model.waits_for_the_end(&setup.values));
            if let Some([start, end]) = self.window.filter(|_| !waits) {
                setup.values.set("duration", end - start)?;
            }
            let runs = if setup.replicates() > 1 { self.runs(condition, sampling.share) } else { 1 };
            let done = threads::map(chunks(0..runs, 1024), |chunk| decisions(&setup, chunk, cancel));
            Ok(done.into_iter().collect::<Result<Vec<_>>>()?.concat())
        })
    }

    pub fn compare(&self, simulated: &[Vec<Decision>]) -> Comparison {
        // For each bin: the count, and what the model and the lapses would each expect alone.
        let mut bins: Vec<[f64; 3]> = Vec::new();
        for (condition, runs) in self.conditions.iter().zip(simulated) {
            let (trials, model) = (condition.trials.len() as f64, condition.count(runs, self.window));
            let shares = model.iter().zip(&condition.lapse_shares);
            bins.extend(
                condition
                    .counts
                    .iter()
                    .zip(shares)
                    .map(|(&count, (model, lapse))| [count, trials * model / runs.len() as f64, trials * lapse]),
            );
        }
        let expected = |[_, model, lapse]: &[f64; 3], lapses: f64| model + lapses * (lapse - model);
        let slope = |lapses: f64| bins.iter().map(|bin| bin[0] * (bin[2] - bin[1]) / expected(bin, lapses)).sum();
        let lapses = falling_root(LAPSES[0], LAPSES[1], slope);
        let predicted: Vec<f64> = bins.iter().map(|bin| expected(bin, lapses)).collect();
        let residual = |(&[count, ..], &expected): (&[f64; 3], &f64)| {
            let surprise = if count > 0.0 { count * libm::log(count / expected) } else { 0.0 };
            (2.0 * (surprise - count + expected)).max(0.0).sqrt().copysign(count - expected)
        };
        let residuals: Vec<f64> = bins.iter().zip(&predicted).map(residual).collect();
        Comparison {
            signal: predicted.iter().map(|expected| 2.0 * expected.sqrt()).collect(),
            loss: residuals.iter().map(|residual| residual * residual).sum(),
            scatter: 0.0,
            lapses,
            predicted,
            residuals,
        }
    }
}
