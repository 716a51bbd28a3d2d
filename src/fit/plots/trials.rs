//! Trials beside the model: choices and times against the condition, and the distribution of times
//! for each choice.

use super::overlaid::{ConditionAxis, MOST_NAMED, Overlaid, named};
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point};
use crate::fit::binding::design::Design;
use crate::fit::observed::trials::Trials;
use crate::numerics::statistics::{Estimate, Moments, histogram};
use crate::sim::choices::Decision;

const BINS: usize = 30;
/// A mean of fewer simulated trials than this would only be noise.
const FEWEST: u64 = 10;

struct Painter<'a> {
    trials: &'a Trials,
    simulated: &'a [Vec<Decision>],
    layout: ConditionAxis,
}

impl Painter<'_> {
    fn times(&self, trials: &[Decision], option: usize) -> Vec<f64> {
        let end = self.trials.runs.window.map_or(f64::INFINITY, |[_, end]| end);
        trials
            .iter()
            .filter(|trial| trial.choice == option + 1 && trial.time <= end)
            .map(|trial| trial.time)
            .collect()
    }

    /// The data with their 95% intervals and the model's line, for each curve of the layout.
    fn against_conditions(
        &self,
        name: &str,
        colour: Colour,
        estimate: impl Fn(&[Decision], u64) -> Option<Estimate>,
    ) -> Vec<Layer> {
        let mut layers = Vec::new();
        for (number, (curve, members)) in self.layout.curves.iter().enumerate().take(24) {
            let is_alone = self.layout.curves.len() == 1;
            let colour = if is_alone { colour } else { Colour::nth(number) };
            let observed = |&(condition, x): &(usize, f64)| {
                estimate(&self.trials.conditions[condition].trials, 1)
                    .map(|own| [x, own.value, own.low, own.high])
            };
            let expected = |&(condition, x): &(usize, f64)| {
                estimate(&self.simulated[condition], FEWEST).map(|own| [x, own.value])
            };
            let model: Vec<Point> = members.iter().filter_map(expected).collect();
            layers.push(
                Layer::new(
                    "",
                    colour.faded(0.85),
                    Mark::Intervals(members.iter().filter_map(observed).collect()),
                )
                .width(1.3)
                .tagged("data", curve),
            );
            layers.push(
                Layer::new(
                    if number < MOST_NAMED { named(name, curve) } else { String::new() },
                    colour,
                    if model.len() > 1 { Mark::Line(model) } else { Mark::Rings(model) },
                )
                .tagged(name, curve),
            );
        }
        layers
    }

    fn accuracy(&self) -> Plot {
        let share = |trials: &[Decision], _: u64| {
            Some(
                trials
                    .iter()
                    .map(|trial| f64::from(trial.choice == 1))
                    .collect::<Moments>()
                    .proportion(),
            )
        };
        Plot::new(
            "data-choice",
            "Choices of option 1",
            self.layout.axis.clone(),
            Axis::new("probability"),
        )
        .with_all(self.against_conditions("model", Colour::nth(0), share))
        .noting("Dots are the data, with 95% intervals.")
    }

    fn mean_times(&self) -> Plot {
        let of_option = |option: usize| {
            self.against_conditions(
                &format!("option {}", option + 1),
                Colour::nth(option),
                move |trials, fewest| {
                    let moments: Moments = self.times(trials, option).into_iter().collect();
                    let estimate = if moments.count < 5 {
                        Estimate::bare(moments.mean)
                    } else {
                        moments.estimate()
                    };
                    (moments.count >= fewest).then_some(estimate)
                },
            )
        };
        Plot::new("data-time", "Mean time", self.layout.axis.clone(), Axis::new("decision time"))
            .with_all((0..self.trials.options).flat_map(of_option))
            .noting("Dots are the data, and lines the model.")
    }

    /// All conditions together, each weighted as in the data.
    fn distribution(&self, option: usize, window: [f64; 2]) -> Plot {
        let all: usize =
            self.trials.conditions.iter().map(|condition| condition.trials.len()).sum();
        let mut observed = vec![0.0; BINS];
        let mut expected = vec![0.0; BINS];
        for (condition, simulated) in self.trials.conditions.iter().zip(self.simulated) {
            let timed = 1.0 - condition.untimed[option];
            for (heights, trials, share) in
                [(&mut observed, &condition.trials, 1.0), (&mut expected, simulated, timed)]
            {
                let times = self.times(trials, option);
                let weight = share * times.len() as f64 / trials.len() as f64
                    * condition.trials.len() as f64
                    / all as f64;
                crate::numerics::matrix::add_scaled(
                    heights,
                    weight,
                    &histogram(&times, window, BINS),
                );
            }
        }
        let colour = Colour::nth(option);
        let number = option + 1;
        let middle =
            |bin: usize| window[0] + (window[1] - window[0]) * (bin as f64 + 0.5) / BINS as f64;
        let y = Axis { starts_at_zero: true, ..Axis::new("share of trials") };
        Plot::new(
            format!("data-times-{number}"),
            format!("Times of option {number}"),
            Axis::new("decision time"),
            y,
        )
        .with(Layer::histogram("data", colour.faded(0.4), window, &observed))
        .with(
            Layer::line(
                "model",
                colour,
                expected.iter().enumerate().map(|(bin, &height)| [middle(bin), height]),
            )
            .width(2.0),
        )
    }

    fn residuals(&self, residuals: &[f64]) -> Plot {
        let places: std::collections::HashMap<usize, f64> =
            self.layout.curves.iter().flat_map(|(_, members)| members).copied().collect();
        let mut points = vec![Vec::new(); self.trials.options + 1];
        let bins = self.trials.conditions.iter().enumerate().flat_map(|(index, condition)| {
            condition.bins().into_iter().map(move |(option, _)| (index, option))
        });
        for ((index, option), &residual) in bins.zip(residuals) {
            points[option.unwrap_or(self.trials.options)].push([places[&index], residual]);
        }
        let layer = |(option, points): (usize, Vec<Point>)| match option < self.trials.options {
            true => Layer::new(
                format!("option {}", option + 1),
                Colour::nth(option),
                Mark::Dots(points),
            )
            .width(1.2),
            false => Layer::new("undecided or late", Colour::MUTED, Mark::Dots(points)).width(1.2),
        };
        Plot::new(
            "residuals",
            "Residuals of the time bins",
            self.layout.axis.clone(),
            Axis::new("data − model, in SDs"),
        )
        .with(Layer::level("", 0.0))
        .with_all(points.into_iter().enumerate().map(layer))
    }
}

pub fn all(design: &Design, trials: &Trials, simulated: &[Vec<Decision>]) -> Overlaid {
    let painter = Painter { trials, simulated, layout: ConditionAxis::new(design) };
    let comparison = trials.compare(simulated);
    let mut plots = vec![painter.accuracy()];
    if let Some(window) = trials.runs.window {
        plots.push(painter.mean_times());
        plots.extend((0..trials.options).map(|option| painter.distribution(option, window)));
    }
    plots.push(painter.residuals(&comparison.residuals));
    Overlaid { plots, loss: comparison.loss, ..Overlaid::default() }
}
