//! Reads the choices and the times of trials from their rows.

use crate::error::{Result, refuse};
use crate::fit::binding::matching::Role;
use crate::fit::binding::rows::Rows;
use crate::fit::binding::sources::Source;
use crate::fit::binding::times;
use crate::sim::Setup;
use crate::tables::{Column, Kind};
use crate::text::{brief, counted, exact};

/// By row of the table.
pub struct TrialColumns {
    pub options: usize,
    pub choices: Vec<f64>,
    pub times: Option<Vec<f64>>,
}

impl TrialColumns {
    pub fn read(setup: &Setup, sources: &[Source], rows: &mut Rows) -> Result<Self> {
        let find = |role: Role| sources.iter().find(|source| source.role == role);
        let (Some(choice), Some(model)) = (find(Role::Choice), setup.model.capabilities().choices)
        else {
            refuse!("trials need a `choice`, and a model that makes one");
        };
        let options = model.options();
        let choices = choices(choice, options, rows)?;
        let times = find(Role::DecisionTime)
            .map(|found| times(setup, found, &choices, rows))
            .transpose()?;
        if options > 1 {
            check_zeros(choice, &choices, times.as_deref(), rows)?;
        }
        rows.check_some_remain()?;
        Ok(Self { options, choices, times })
    }

    /// Whether only one thing can happen, and some were last seen before it had.
    pub fn are_lifetimes(&self, rows: &Rows) -> bool {
        let is_censored = |times: &Vec<f64>| {
            rows.used.iter().any(|&row| self.choices[row] == 0.0 && times[row].is_finite())
        };
        self.options == 1 && self.times.as_ref().is_some_and(is_censored)
    }
}

/// The option that each word of a column stands for.
fn options_of_words(column: &Column, options: usize, rows: &mut Rows) -> Vec<f64> {
    const UNDECIDED: [&str; 7] =
        ["undecided", "timeout", "miss", "no choice", "no response", "none", "0"];
    const CENSORED: [&str; 7] =
        ["alive", "censored", "survived", "lost", "escaped", "removed", "no"];
    let is_undecided = |word: &str| {
        let word = word.to_lowercase();
        UNDECIDED.contains(&word.as_str()) || (options == 1 && CENSORED.contains(&word.as_str()))
    };
    let numbered = |word: &String| match word.to_lowercase().as_str() {
        "first" | "one" => Some(1.0),
        "second" | "two" => Some(2.0),
        _ if is_undecided(word) => Some(0.0),
        _ => word
            .trim_start_matches(|c: char| !c.is_ascii_digit())
            .parse()
            .ok()
            .filter(|&number| number <= options as f64),
    };
    if let Some(numbers) = column.words.iter().map(numbered).collect() {
        return numbers;
    }
    let chosen: Vec<&String> = column.words.iter().filter(|word| !is_undecided(word)).collect();
    let reading: Vec<String> = chosen
        .iter()
        .take(options)
        .zip(1..)
        .map(|(word, option)| format!("`{word}` is option {option}"))
        .collect();
    let key = &column.key;
    let first = chosen.first().map_or("", |word| word);
    if options == 1 {
        rows.remark(format!(
            "In `{key}`, `{first}` is taken for what the model's `choose` line waits for."
        ));
    } else {
        rows.warn(format!(
            "by the alphabet, {}; to swap them, map `choice=1+({key}==\"{first}\")`",
            reading.join(" and ")
        ));
    }
    column
        .words
        .iter()
        .map(|word| {
            chosen.iter().position(|own| *own == word).map_or(0.0, |rank| rank as f64 + 1.0)
        })
        .collect()
}

fn choices(source: &Source, options: usize, rows: &mut Rows) -> Result<Vec<f64>> {
    let formula = &source.formula;
    let bare = source.formula.bare(rows.table);
    let mut choices = formula.values(rows.table);
    match bare {
        Some(column) if column.kind == Kind::Truth && options > 1 => {
            choices.iter_mut().for_each(|choice| *choice = 2.0 - *choice)
        }
        Some(column) if column.kind == Kind::Word => {
            let meanings = options_of_words(column, options, rows);
            for choice in choices.iter_mut().filter(|choice| !choice.is_nan()) {
                *choice = meanings.get((*choice - 1.0) as usize).copied().unwrap_or(f64::NAN);
            }
        }
        _ => {}
    }
    rows.skip_lacking("choice", &formula.columns, |row| choices[row].is_nan());
    if let Some(&row) = rows.used.iter().find(|&&row| {
        choices[row].fract() != 0.0 || !(0.0..=options as f64).contains(&choices[row])
    }) {
        refuse!(
            "{}: a choice is from 1 to {options}, or 0 for undecided, so `{}` needs a map",
            rows.place(row, "choice", &formula.columns),
            bare.map_or_else(|| exact(choices[row]), |column| column.text(row))
        );
    }
    Ok(choices)
}

/// NaN for a trial that has none.
fn times(setup: &Setup, source: &Source, choices: &[f64], rows: &mut Rows) -> Result<Vec<f64>> {
    let (mut times, _) = times::read(setup, source, rows)?;
    let [start, end] = setup.span();
    for time in times.iter_mut().filter(|time| time.is_infinite()) {
        *time = f64::NAN;
    }
    rows.skip("a time before the run starts", |row| choices[row] != 0.0 && times[row] < start);
    let decided = rows.used.iter().copied().filter(|&row| choices[row] != 0.0);
    let (untimed, timed): (Vec<usize>, Vec<usize>) = decided.partition(|&row| times[row].is_nan());
    if let Some(&first) = untimed.first() {
        let trials = counted(untimed.len() as u64, "trial");
        let line = rows.table.lines[first];
        rows.remark(format!(
            "Of {trials} with a choice and no time, the choice alone counts (the first is row {line})."
        ));
    }
    let late: Vec<usize> = timed.iter().copied().filter(|&row| times[row] > end).collect();
    if 2 * late.len() > timed.len() {
        refuse!(
            "{}: the time {}, like most, is beyond the run's end at {}. If these are milliseconds and the model is in seconds, \
             map `decision_time={}/1000`; otherwise raise `duration`",
            rows.place(late[0], "decision_time", &source.formula.columns),
            brief(times[late[0]]),
            brief(end),
            source.text
        );
    }
    Ok(times)
}

/// A table of 0 and 1 most likely means wrong and right, unless the zeros have no times, as the
/// undecided do not.
fn check_zeros(source: &Source, choices: &[f64], times: Option<&[f64]>, rows: &Rows) -> Result<()> {
    let has_second = rows.used.iter().any(|&row| choices[row] > 1.0);
    let mut zeros = rows
        .used
        .iter()
        .filter(|&&row| choices[row] == 0.0 && times.is_none_or(|times| times[row].is_finite()));
    let is_of_words = source
        .formula
        .bare(rows.table)
        .is_some_and(|column| matches!(column.kind, Kind::Word | Kind::Truth));
    if let Some(&row) = zeros.next().filter(|_| !has_second && !is_of_words) {
        let place = rows.place(row, "choice", &source.formula.columns);
        let given = &source.text;
        refuse!(
            "{place}: the choices are 0 and 1, but 0 means undecided; map `choice=2-({given})` or `choice=1+({given})`"
        );
    }
    Ok(())
}
