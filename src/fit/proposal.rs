//! Recognises a table whose design would make the present intervals wrong.

use super::binding::design::Design;
use super::binding::matching::{Role, Shape};
use super::binding::sources::Source;
use super::observed::means::Means;
use super::observed::{Given, Measurement};
use crate::tables::{Column, Data, ErrorModel, Kind};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Parts of the headings under which biologists keep running totals.
const RUNNING_TOTALS: [&str; 10] =
    ["cumul", "emerg", "eclos", "hatch", "pupat", "germin", "surviv", "alive", "dead", "mortal"];
const SUBJECTS: [&str; 10] =
    ["subject", "colony", "nest", "jar", "cage", "vial", "dish", "animal", "individual", "id"];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Proposal {
    /// With the column or the number that the shares seem to be out of.
    Binomial(String),
    /// With that number, if the values are shares that show one.
    Cumulative(Option<String>),
    Subject(String),
}

impl Proposal {
    /// What the table looks like, as a clause.
    pub fn resemblance(&self) -> String {
        match self {
            Self::Binomial(number) if number.parse::<f64>().is_ok() => {
                format!("the values look like shares of {number} insects")
            }
            Self::Binomial(column) => {
                format!("the values look like shares of the numbers in `{column}`")
            }
            Self::Cumulative(_) => {
                "the values look like the running total of one cohort".to_owned()
            }
            Self::Subject(column) => {
                format!("each `{column}` seems to have been measured repeatedly")
            }
        }
    }

    pub fn warning(&self) -> String {
        let advice = match self {
            Self::Binomial(number) => format!("are wrong; use `--errors binomial --out-of {number}`"),
            Self::Cumulative(Some(_)) => "are far too narrow; use `--errors cumulative --out-of N`, with the cohort's size for N".to_owned(),
            Self::Cumulative(None) => "are far too narrow; map the values to shares, and use `--errors cumulative --out-of N`".to_owned(),
            Self::Subject(column) => format!("may be far too narrow; use `--subject {column}`"),
        };
        format!("{}. If so, the intervals {advice}", self.resemblance())
    }

    pub fn apply_to(&self, data: &mut Data) {
        match self {
            Self::Binomial(number) => {
                data.errors = ErrorModel::Binomial;
                data.out_of.clone_from(number);
            }
            Self::Cumulative(number) => {
                data.errors = ErrorModel::Cumulative;
                data.out_of = number.clone().unwrap_or_default();
            }
            Self::Subject(column) => data.subject.clone_from(column),
        }
    }
}

fn is_whole(number: f64) -> bool {
    (number - number.round()).abs() < 1e-6
}

/// The least number of which every value is a whole share.
fn denominator(values: &[f64], most: u32) -> Option<u32> {
    (2..=most).find(|&number| values.iter().all(|value| is_whole(value * f64::from(number))))
}

/// The measurements of one target.
struct Series<'a> {
    design: &'a Design,
    source: &'a Source,
    measurements: Vec<&'a Measurement>,
    /// With percentages as shares.
    values: Vec<f64>,
}

impl Series<'_> {
    fn columns(&self) -> impl Iterator<Item = &Column> {
        self.source.formula.columns.iter().map(|&column| &self.design.data.table.columns[column])
    }

    fn are_shares(&self) -> bool {
        self.values.iter().all(|value| (0.0..=1.0).contains(value))
            && self.values.iter().any(|&value| !is_whole(value))
    }

    /// A column of whole numbers of which the values are whole shares, to two decimals.
    fn column_of_sizes(&self) -> Option<String> {
        let design = self.design;
        let is_taken =
            |index: usize| {
                design.sources.iter().any(|source| {
                    source.role == Role::Time && source.formula.columns.contains(&index)
                }) || design.condition_columns.contains(&index)
            };
        let suits = |column: &Column| {
            self.measurements.iter().zip(&self.values).all(|(each, value)| {
                let size = column.codes[each.row];
                let leeway = if size <= 30.0 { 0.0051 * size } else { 1e-6 };
                size >= 2.0
                    && is_whole(size)
                    && (value * size - (value * size).round()).abs() <= leeway
            })
        };
        let columns = design.data.table.columns.iter().enumerate();
        let mut numbers =
            columns.filter(|&(index, column)| column.kind == Kind::Number && !is_taken(index));
        numbers.find(|(_, column)| suits(column)).map(|(_, column)| column.key.clone())
    }

    /// The number that the map divides a count by, as in `dead/20`. A hundred is taken for per cent.
    fn divisor(&self) -> Option<String> {
        let divisor: u32 = self.source.text.rsplit_once('/')?.1.trim().parse().ok()?;
        let are_counts = self.values.iter().all(|value| is_whole(value * f64::from(divisor)));
        (are_counts && divisor != 100).then(|| divisor.to_string())
    }

    fn as_binomial(&self) -> Option<Proposal> {
        const FEWEST_VALUES: usize = 5;
        const LARGEST_BATCH: u32 = 60;
        if !self.are_shares() || self.values.len() < FEWEST_VALUES {
            return None;
        }
        // Any measurement with one decimal is a whole number of tenths.
        let is_telling = |number: &u32| {
            let different =
                BTreeSet::from_iter(self.values.iter().map(|value| value.to_bits())).len();
            self.source.text.contains('/')
                || (10 % number != 0
                    && different >= FEWEST_VALUES
                    && (*number != 50 || different > 8))
        };
        let of_all = || {
            denominator(&self.values, LARGEST_BATCH)
                .filter(is_telling)
                .map(|number| number.to_string())
        };
        self.column_of_sizes().or_else(|| self.divisor()).or_else(of_all).map(Proposal::Binomial)
    }

    fn as_cumulative(&self, subject: Option<&Column>) -> Option<Proposal> {
        const FEWEST_TIMES: usize = 5;
        const LARGEST_COHORT: u32 = 500;
        let mut courses: BTreeMap<_, Vec<(f64, f64)>> = BTreeMap::new();
        for (each, &value) in self.measurements.iter().zip(&self.values) {
            let subject = subject.map(|column| column.codes[each.row].to_bits());
            courses
                .entry((each.condition, each.replicate, subject))
                .or_default()
                .push((each.time, value));
        }
        let is_running_total = |course: &Vec<(f64, f64)>| {
            course.len() >= FEWEST_TIMES
                && course.is_sorted_by(|a, b| a.0 < b.0)
                && (course.is_sorted_by(|a, b| a.1 <= b.1)
                    || course.is_sorted_by(|a, b| a.1 >= b.1))
        };
        if self.design.matching.shape != Shape::Course || !courses.values().all(is_running_total) {
            return None;
        }

        let is_named_so = self
            .columns()
            .any(|column| RUNNING_TOTALS.iter().any(|word| column.key.contains(word)));
        if !self.are_shares() {
            return (is_named_so && self.values.iter().all(|&value| is_whole(value)))
                .then_some(Proposal::Cumulative(None));
        }
        // A smooth curve that was rounded rises too, but it seldom pauses.
        let pauses =
            courses.values().any(|course| course.windows(2).any(|pair| pair[0].1 == pair[1].1));
        let size = denominator(&self.values, LARGEST_COHORT);
        let is_counted = size.is_some_and(|size| pauses || 100 % size != 0);
        let number =
            self.column_of_sizes().or_else(|| self.divisor()).or(size.map(|size| size.to_string()));
        (is_named_so || is_counted).then_some(Proposal::Cumulative(number))
    }
}

/// A column that is not used, each of whose values has a time course of its own.
fn subject_of_courses<'a>(
    design: &'a Design,
    means: &Means,
    is_idle: &dyn Fn(usize) -> bool,
) -> Option<&'a Column> {
    const FEWEST_TIMES: usize = 2;
    let has_replicate_rows = means.cells.iter().any(|cell| {
        means.measurements[cell.measurements.clone()].iter().any(|each| each.row != cell.first.row)
    });
    let names_courses = |column: &Column| {
        let mut times: HashMap<u64, BTreeSet<u64>> = HashMap::new();
        let mut seen = BTreeSet::new();
        for each in &means.measurements {
            let [name, time] = [column.codes[each.row], each.time].map(f64::to_bits);
            if column.codes[each.row].is_nan()
                || !seen.insert((name, time, each.condition, each.target, each.replicate))
            {
                return false;
            }
            times.entry(name).or_default().insert(time);
        }
        times.len() > 1 && times.values().all(|own| own.len() >= FEWEST_TIMES)
    };
    let columns = design.data.table.columns.iter().enumerate();
    let mut idle = columns.filter(|&(index, _)| is_idle(index)).map(|(_, column)| column);
    idle.find(|column| (has_replicate_rows || is_named_as_subject(column)) && names_courses(column))
}

fn is_named_as_subject(column: &Column) -> bool {
    column.key.split('_').any(|word| SUBJECTS.contains(&word))
}

/// A column that is not used, and names a few subjects that each have several rows.
fn subject_of_rows<'a>(
    design: &'a Design,
    rows: &[usize],
    is_idle: &dyn Fn(usize) -> bool,
) -> Option<&'a Column> {
    let repeats = |column: &Column| {
        let names = BTreeSet::from_iter(rows.iter().map(|&row| column.codes[row].to_bits())).len();
        names > 1 && 2 * names <= rows.len()
    };
    let columns = design.data.table.columns.iter().enumerate();
    columns
        .filter(|&(index, _)| is_idle(index))
        .map(|(_, column)| column)
        .find(|column| is_named_as_subject(column) && repeats(column))
}

/// `is_idle` says whether a column has no part in the fit.
pub fn all(
    design: &Design,
    means: Option<&Means>,
    rows: &[usize],
    is_idle: &dyn Fn(usize) -> bool,
) -> Vec<Proposal> {
    // Subjects answer for whatever goes together within them.
    if design.subjects.are_named() {
        return Vec::new();
    }
    let subject = match means {
        Some(means) if design.matching.shape == Shape::Course => {
            subject_of_courses(design, means, is_idle)
        }
        _ => subject_of_rows(design, rows, is_idle),
    };
    let mut proposals = Vec::new();
    if let Some(means) = means
        .filter(|means| means.given == Given::Nothing && means.errors != ErrorModel::Cumulative)
    {
        let of_source = |source: &Source| {
            let Role::Mean(target) = source.role else { return None };
            let measurements =
                Vec::from_iter(means.measurements.iter().filter(|each| each.target == target));
            let is_percentage =
                source.formula.bare(&design.data.table).is_some_and(Column::is_percentage)
                    && measurements.iter().any(|each| each.value > 1.0);
            let values = measurements
                .iter()
                .map(|each| each.value / if is_percentage { 100.0 } else { 1.0 });
            let series = Series { design, source, values: values.collect(), measurements };
            series
                .as_cumulative(subject)
                .or_else(|| series.as_binomial().filter(|_| means.errors != ErrorModel::Binomial))
        };
        proposals.extend(design.sources.iter().find_map(of_source));
    }
    proposals.extend(subject.map(|column| Proposal::Subject(column.key.clone())));
    proposals
}
