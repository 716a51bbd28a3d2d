//! Time courses and summaries beside the model, and their residuals.

use super::overlaid::{ConditionAxis, MOST_NAMED, Overlaid, named};
use crate::diagnostic::Sink;
use crate::error::Result;
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::fit::binding::design::Design;
use crate::fit::binding::guess::Guess;
use crate::fit::binding::matching::{Role, Shape, Target};
use crate::fit::observed::comparison::{Comparison, Sampling};
use crate::fit::observed::means::{Cell, Means, residual};
use crate::fit::observed::prediction::{as_curve, each_value, predict};
use crate::fit::observed::{Given, Measurement};
use crate::host::threads::Cancel;
use crate::numerics::spaced;
use crate::numerics::statistics::{Moments, quantile, sorted};
use crate::sim::Setup;
use crate::sim::clock::Clock;
use crate::tables::ErrorModel;
use crate::text::capitalised;
use std::collections::{BTreeSet, HashMap};

const MOST_TARGETS: usize = 12;
const MOST_CURVES: usize = 24;
/// Of a longer table, evenly spaced rows are drawn.
const MOST_DOTS: usize = 4000;
const CURVE_POINTS: usize = 400;
/// A curve and its band need no more runs than this.
const MOST_RUNS: u64 = 400;

/// The place, the model's mean, and the ends of the band that holds 90% of its runs, or NaN.
type Spread = [f64; 4];

fn spreads(
    setup: Setup,
    wanted: &[(f64, &Target)],
    runs: u64,
    cancel: &Cancel,
) -> Result<Vec<Spread>> {
    // The comparison has run as far, and has the warnings.
    let sink = Sink::default();
    if runs <= 1 {
        let bare = |((place, _), own): (&(f64, _), Moments)| {
            [*place, if own.count > 0 { own.mean } else { f64::NAN }, f64::NAN, f64::NAN]
        };
        return Ok(wanted
            .iter()
            .zip(predict(setup, wanted, runs, cancel, &sink)?)
            .map(bare)
            .collect());
    }
    let mut values = vec![Vec::new(); wanted.len()];
    each_value(setup, wanted, runs.min(MOST_RUNS), cancel, &sink, |place, value| {
        values[place].push(value)
    })?;
    let spread = |(&(place, _), values): (&(f64, _), Vec<f64>)| {
        if values.is_empty() {
            return [place, f64::NAN, f64::NAN, f64::NAN];
        }
        let mean = values.iter().copied().collect::<Moments>().mean;
        let values = sorted(values);
        [place, mean, quantile(&values, 0.05), quantile(&values, 0.95)]
    };
    Ok(wanted.iter().zip(values).map(spread).collect())
}

/// The times of a curve. Those of a random model are on its steps, if it has enough, since stepping
/// every run aside would cost more than the runs do.
fn times_of_curve(setup: &Setup, [start, last]: [f64; 2], is_random: bool) -> Result<Vec<f64>> {
    const FEWEST_STEPS: u64 = 40;
    const MOST_TIMES: usize = 150;
    let mut setup = setup.clone();
    if !is_random || last <= start {
        return Ok(spaced(start, last, CURVE_POINTS).collect());
    }
    setup.values.set("duration", last - start)?;
    let clock = Clock::new(&setup.values)?;
    let on_a_step =
        |time: f64| if clock.steps < FEWEST_STEPS { time } else { clock.time(clock.step_at(time)) };
    let mut times = Vec::from_iter(spaced(start, last, MOST_TIMES).map(on_a_step));
    times.dedup();
    Ok(times)
}

/// The conditions that share a colour: one in a time course, and those along the axis in summaries.
struct Group {
    name: String,
    /// Each condition's place on the axis of summaries.
    places: HashMap<usize, f64>,
}

struct Painter<'a> {
    design: &'a Design,
    means: &'a Means,
    comparison: Comparison,
    targets: Vec<usize>,
    axis: Axis,
    groups: Vec<Group>,
}

fn colour_of(target: &Target) -> Colour {
    match target {
        Target::Series(_, series) => series.colour,
        Target::Result(measure) => measure.colour(),
    }
}

fn thinned<T>(all: Vec<T>) -> impl Iterator<Item = T> {
    let step = all.len().div_ceil(MOST_DOTS).max(1);
    all.into_iter().step_by(step)
}

impl<'a> Painter<'a> {
    fn new(design: &'a Design, means: &'a Means, comparison: Comparison) -> Self {
        let (axis, groups) = if design.matching.shape == Shape::Course {
            let group = |condition: usize| Group {
                name: design.describe_condition(condition, &design.condition_columns),
                places: HashMap::from([(condition, f64::NAN)]),
            };
            (Axis::new(&means.time_axis.label), (0..design.conditions.len()).map(group).collect())
        } else {
            let ConditionAxis { axis, curves } = ConditionAxis::new(design);
            (
                axis,
                Vec::from_iter(
                    curves.into_iter().map(|(name, members)| Group {
                        name,
                        places: members.into_iter().collect(),
                    }),
                ),
            )
        };
        let targets: BTreeSet<usize> = means.cells.iter().map(|cell| cell.first.target).collect();
        Self {
            design,
            means,
            comparison,
            targets: targets.into_iter().take(MOST_TARGETS).collect(),
            axis,
            groups,
        }
    }

    fn colour(&self, target: usize, group: usize) -> Colour {
        if self.groups.len() == 1 {
            colour_of(&self.design.matching.targets[target])
        } else {
            Colour::nth(group)
        }
    }

    /// Where a measurement stands, if it is of this target and group.
    fn place(&self, each: &Measurement, target: usize, group: usize) -> Option<f64> {
        let place =
            *self.groups[group].places.get(&each.condition).filter(|_| each.target == target)?;
        Some(if place.is_nan() { each.time / self.means.time_axis.scale } else { place })
    }

    /// Dots, or bars of one error each way where the table gives errors.
    fn data(&self, colour: Colour, place: impl Fn(&Measurement) -> Option<f64>) -> Layer {
        let points: Vec<_> =
            self.means.measurements.iter().filter_map(|each| Some((place(each)?, each))).collect();
        let width = if points.len() > 200 { 0.8 } else { 1.4 };
        let shown = thinned(points);
        let mark = match self.means.given {
            Given::Nothing => Mark::Dots(shown.map(|(x, each)| [x, each.value]).collect()),
            _ => Mark::Intervals(
                shown
                    .map(|(x, each)| {
                        [x, each.value, each.value - each.error, each.value + each.error]
                    })
                    .collect(),
            ),
        };
        Layer::new("", colour.faded(0.85), mark).width(width)
    }

    /// The table's own heading, where the values are one column's as they stand.
    fn heading(&self, index: usize) -> Option<String> {
        let table = &self.design.data.table;
        let target = &self.design.matching.targets[index];
        let own = self.design.sources.iter().filter(|source| source.role == Role::Mean(index));
        let columns: Vec<_> = own
            .map(|source| source.formula.bare(table).filter(|_| source.only.is_none()))
            .collect::<Option<_>>()?;
        let is_one = columns.iter().all(|column| column.key == columns[0].key);
        let is_rescaled = columns[0].is_percentage()
            && (target.is_probability() || self.means.errors.is_of_shares());
        Some(columns[0].label())
            .filter(|label| is_one && !is_rescaled && !label.eq_ignore_ascii_case(&target.key()))
    }

    /// `model` gives a group's curve.
    fn panel(&self, index: usize, runs: u64, model: impl Fn(usize) -> Vec<Spread>) -> Plot {
        let target = &self.design.matching.targets[index];
        let id = format!("data-{}", target.key().replace('_', "-"));
        let label = self.heading(index).unwrap_or_else(|| target.label());
        let mut plot =
            Plot::new(id, capitalised(&target.label()), self.axis.clone(), Axis::new(label));
        let is_course = self.design.matching.shape == Shape::Course;
        for (number, Group { name, .. }) in self.groups.iter().enumerate().take(MOST_CURVES) {
            let colour = self.colour(index, number);
            let spreads = model(number);
            let points: Vec<Point> = spreads.iter().map(|own| [own[0], own[1]]).collect();
            let (data_name, model_name) = match self.groups.len() {
                1 => ("data", "model".to_owned()),
                _ if number >= MOST_NAMED => ("", String::new()),
                _ if is_course => ("", name.clone()),
                _ => (if number == 0 { "data" } else { "" }, named("model", name)),
            };
            let is_line = points.len() > 1 && self.axis.names.is_empty();
            if is_line && !target.is_probability() && spreads.iter().any(|own| own[2] < own[3]) {
                let band =
                    Mark::Band(spreads.iter().map(|&[x, _, low, high]| [x, low, high]).collect());
                let name_of_band = if number == 0 {
                    format!("90% of {} runs", runs.min(MOST_RUNS))
                } else {
                    String::new()
                };
                plot.layers.insert(
                    0,
                    Layer::new(name_of_band, colour.faded(0.14), band).tagged("runs", name),
                );
            }
            let curve = Layer::new(
                model_name,
                colour,
                if is_line { Mark::Line(points) } else { Mark::Rings(points) },
            );
            let data = self.data(colour, |each| self.place(each, index, number)).named(data_name);
            plot = plot.with_all([data.tagged("data", name), curve.tagged("model", name)]);
        }
        match self.groups.len() {
            1 => plot,
            2..=MOST_CURVES if !is_course => plot,
            2..=MOST_CURVES => plot.noting("Dots are the data, and lines the model."),
            _ => plot.noting(format!(
                "Dots are the data, and lines the model, in the first {MOST_CURVES} conditions."
            )),
        }
    }

    fn courses(&self, guess: &Guess, sampling: Sampling, cancel: &Cancel) -> Result<Vec<Plot>> {
        let design = self.design;
        let means = self.means;
        let curves = design.each_condition(guess, sampling.seeds, |condition, setup| {
            let cells = means.cells_of(condition);
            let [first, last] =
                [cells.first(), cells.last()].map(|cell| cell.map_or(0.0, |cell| cell.first.time));
            let start = if as_curve(&setup).is_some() { first } else { setup.span()[0] };
            if condition >= MOST_CURVES {
                return Ok(Vec::new());
            }
            let runs = Means::runs(design, &setup, guess, sampling.share);
            let times = times_of_curve(&setup, [start, last], runs > 1)?;
            let of_time = |time: f64| {
                self.targets.iter().map(move |&target| (time, &design.matching.targets[target]))
            };
            let mut spreads =
                spreads(setup, &Vec::from_iter(times.into_iter().flat_map(of_time)), runs, cancel)?;
            for spread in &mut spreads {
                spread[0] /= means.time_axis.scale;
            }
            Ok(spreads)
        })?;
        let runs = Means::runs(design, &design.setup, guess, sampling.share);
        let panel = |(place, &index): (usize, &usize)| {
            self.panel(index, runs, |condition| {
                curves[condition].iter().skip(place).step_by(self.targets.len()).copied().collect()
            })
        };
        Ok(self.targets.iter().enumerate().map(panel).collect())
    }

    fn summaries(&self, guess: &Guess, sampling: Sampling, cancel: &Cancel) -> Result<Vec<Plot>> {
        let design = self.design;
        let runs = Means::runs(design, &design.setup, guess, sampling.share);
        let has_bands = runs > 1
            && design.conditions.len() > 1
            && self.axis.names.is_empty()
            && self.targets.iter().any(|&target| !design.matching.targets[target].is_probability());
        let of_condition = |condition: usize, setup: Setup| {
            let cells = self.means.cells_of(condition).iter();
            let wanted = Vec::from_iter(
                cells.map(|cell| (0.0, &design.matching.targets[cell.first.target])),
            );
            spreads(setup, &wanted, runs, cancel)
        };
        let bands = if has_bands {
            design.each_condition(guess, sampling.seeds, of_condition)?.concat()
        } else {
            Vec::new()
        };

        let model = |target: usize, group: usize| {
            let spread = |(index, (cell, &mean)): (usize, (&Cell, &f64))| {
                let [.., low, high] = bands.get(index).copied().unwrap_or([f64::NAN; 4]);
                Some([self.place(&cell.first, target, group)?, mean, low, high])
            };
            self.means
                .cells
                .iter()
                .zip(&self.comparison.predicted)
                .enumerate()
                .filter_map(spread)
                .collect()
        };
        Ok(self
            .targets
            .iter()
            .map(|&target| self.panel(target, runs, |group| model(target, group)))
            .collect())
    }

    /// On the run's own axis of time.
    fn marks(&self) -> Vec<Layer> {
        let shown = self.design.shown_condition().unwrap_or(0);
        let scale = self.design.setup.model.info().time_axis.1;
        let of_target = |&index: &usize| {
            let Target::Series(series, quantity) = &self.design.matching.targets[index] else {
                return None;
            };
            let place = |each: &Measurement| {
                (each.target == index && each.condition == shown).then_some(each.time / scale)
            };
            let group = &self.groups[shown].name;
            Some(Layer {
                series: Some(*series),
                ..self
                    .data(quantity.colour, place)
                    .named(named("data", group))
                    .tagged("data", group)
            })
        };
        self.targets.iter().filter_map(of_target).collect()
    }

    fn residuals(&self) -> Plot {
        let means = self.means;
        let remainders = self.means.remainders(&self.comparison.residuals);
        let label = match (means.errors, means.given) {
            (ErrorModel::Single, Given::Nothing) => "data − model",
            (ErrorModel::Single, _) => "data − model, in errors",
            (ErrorModel::Each, _) => "data − model, in noise levels",
            (ErrorModel::Relative, _) => "ln(data / model)",
            (ErrorModel::Counts | ErrorModel::Binomial | ErrorModel::Cumulative, _) => {
                "deviance residual"
            }
        };
        let mut plot = Plot::new("residuals", "Residuals", self.axis.clone(), Axis::new(label))
            .with(Layer::level("", 0.0));
        for (place, &target) in self.targets.iter().enumerate() {
            let level = if means.errors == ErrorModel::Each {
                remainders[&target].variance().sqrt()
            } else {
                1.0
            };
            let key = self.design.matching.targets[target].key();
            let label = self.design.matching.targets[target].label();
            for (number, group) in self.groups.iter().enumerate().take(MOST_CURVES) {
                let point = |(each, model): (&Measurement, f64)| {
                    Some([
                        self.place(each, target, number)?,
                        residual(means.errors, each.value, model) / each.error / level,
                    ])
                };
                let points =
                    thinned(means.beside(&self.comparison.predicted).filter_map(point).collect())
                        .collect();
                // Where the colours are the groups', the series take turns as dots and as rings.
                let mark = if self.groups.len() > 1 && place % 2 == 1 {
                    Mark::Rings(points)
                } else {
                    Mark::Dots(points)
                };
                let name = match (self.groups.len(), self.targets.len()) {
                    (1, 1) => String::new(),
                    (1, _) => label.clone(),
                    (_, 1) if number < MOST_NAMED => group.name.clone(),
                    _ if number == 0 => label.clone(),
                    _ => String::new(),
                };
                plot = plot.with(
                    Layer::new(name, self.colour(target, number), mark)
                        .width(1.2)
                        .tagged(&key, &group.name),
                );
            }
        }
        plot
    }
}

pub fn all(
    design: &Design,
    means: &Means,
    guess: &Guess,
    sampling: Sampling,
    cancel: &Cancel,
) -> Result<Overlaid> {
    let painter =
        Painter::new(design, means, means.compare(design, guess, sampling, cancel)?.finite()?);
    let mut plots = if design.matching.shape == Shape::Course {
        painter.courses(guess, sampling, cancel)?
    } else {
        painter.summaries(guess, sampling, cancel)?
    };
    plots.push(painter.residuals());
    Ok(Overlaid {
        plots,
        loss: painter.comparison.loss,
        marks: painter.marks(),
        diagnostics: painter.comparison.diagnostics,
    })
}
