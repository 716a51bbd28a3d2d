//! Draws a bifurcation diagram, and the periods of its cycles.

use super::continuation::diagram::{Branch, BranchStability, Cycle, Diagram, Sample};
use super::continuation::{Kind, Question, Span};
use crate::figure::totals::Totals;
use crate::figure::{Axis, Colour, Layer, Link, Mark, Plot, Point};
use crate::numerics::eigenvalues::Complex;
use crate::numerics::matrix::dot;
use crate::numerics::statistics::{extent, quantile, sorted};
use crate::sim::dynamics::Field;
use crate::text::{brief, capitalised, round_to_digits, some_of, with_unit};

pub fn axis(span: &Span) -> Axis {
    let label = with_unit(&span.parameter.label, &span.parameter.unit);
    Axis { logarithmic: span.is_logarithmic, ..Axis::new(label) }.around(span.ends)
}

pub fn colour(kind: Kind) -> Colour {
    match kind {
        Kind::Fold | Kind::CycleFold => Colour::ORANGE,
        Kind::Branch | Kind::CycleBranch => Colour::PURPLE,
        Kind::Hopf | Kind::Torus => Colour::BLUE,
        Kind::Doubling => Colour::YELLOW,
        Kind::InfinitePeriod => Colour::MUTED,
    }
}

/// With the parameter's label in place of its key.
pub fn worded(notes: &[String], span: &Span) -> String {
    notes.join(" ").replace(&format!("`{}`", span.parameter.key), &span.parameter.label)
}

fn spectrum_in_words(spectrum: &[Complex]) -> String {
    const MOST: usize = 6;
    let in_words = |value: &Complex| {
        if value.im == 0.0 {
            brief(value.re)
        } else {
            format!("{} ± {}i", brief(value.re), brief(value.im))
        }
    };
    let words = Vec::from_iter(spectrum.iter().filter(|value| value.im >= 0.0).map(in_words));
    words[..words.len().min(MOST)].join(", ") + if words.len() > MOST { ", …" } else { "" }
}

pub struct Drawer<'a> {
    pub question: &'a Question<'a>,
    pub field: &'a Field,
    /// What the heights are of.
    pub label: &'a str,
    pub totals: Option<Totals>,
}

impl Drawer<'_> {
    fn height(&self, state: &[f64]) -> f64 {
        dot(state, self.question.height)
    }

    /// A flow's cycle is drawn at its least and its greatest, and a map's at each of its points.
    fn heights(&self, sample: &Sample) -> [f64; 2] {
        let of_cycle = sample
            .cycle
            .as_ref()
            .filter(|_| !self.field.is_map)
            .and_then(|cycle| cycle.extremes.last());
        of_cycle.copied().unwrap_or([self.height(&sample.state); 2])
    }

    fn remark(&self, sample: &Sample) -> String {
        let name =
            if self.field.is_map || sample.cycle.is_some() { "multipliers" } else { "eigenvalues" };
        let spectrum = (!sample.spectrum.is_empty())
            .then(|| format!("{name}: {}", spectrum_in_words(&sample.spectrum)));
        let period = sample.cycle.as_ref().map(|cycle| format!("period: {}", brief(cycle.period)));
        Vec::from_iter(period.into_iter().chain(spectrum)).join("\n")
    }

    fn link(&self, sample: &Sample) -> Option<Link> {
        let mut state = Vec::from_iter(sample.state.iter().map(|&value| round_to_digits(value, 6)));
        if let Some(totals) = &self.totals {
            state = totals.rounded(&sample.state, &state);
        }
        let starts = self.field.variables.iter().zip(state);
        let starts =
            starts.filter_map(|(variable, value)| Some((variable.start_key.clone()?, value)));
        let parameter =
            (self.question.span.parameter.key.to_string(), round_to_digits(sample.value, 6));
        Some(Link::Settings(starts.chain([parameter]).collect()))
    }

    fn telling(&self, layer: Layer, samples: &[&Sample]) -> Layer {
        Layer {
            remarks: samples.iter().map(|sample| self.remark(sample)).collect(),
            links: samples.iter().map(|sample| self.link(sample)).collect(),
            ..layer
        }
    }

    /// Fixed points are drawn at the values that were asked for, and more closely only where the
    /// branch turns or ends.
    fn drawn<'b>(&self, branch: &'b Branch) -> Vec<&'b Sample> {
        let span = self.question.span;
        let samples = &branch.samples;
        let ends =
            [&samples[0], &samples[samples.len() - 1]].into_iter().filter(|end| !end.is_level);
        let turns = Vec::from_iter(
            samples
                .iter()
                .filter(|sample| sample.kind.is_some())
                .chain(ends)
                .map(|turn| span.share(turn.value)),
        );
        let is_at_a_turn = |sample: &Sample| {
            turns.iter().any(|turn| {
                (span.share(sample.value) - turn).abs() * (span.levels.len() as f64) < 3.0
            })
        };
        samples
            .iter()
            .filter(|sample| branch.is_of_cycles() || sample.is_level || is_at_a_turn(sample))
            .collect()
    }

    fn line(&self, branch: &Branch, height: impl Fn(&Sample) -> f64) -> Layer {
        let samples = self.drawn(branch);
        let name = format!(
            "{}{}",
            branch.stability.name(),
            if branch.is_of_cycles() { " cycle" } else { "" }
        );
        let line = |colour: Colour| {
            Layer::line(name, colour, samples.iter().map(|sample| [sample.value, height(sample)]))
        };
        let layer = match (branch.stability, branch.is_of_cycles()) {
            (BranchStability::Stable, false) => line(Colour::INK).width(2.0),
            (BranchStability::Unstable, false) => line(Colour::RED).dashed(),
            (BranchStability::Stable, true) => line(Colour::BLUE).width(2.0),
            (BranchStability::Unstable, true) => line(Colour::SKY).dashed(),
            (BranchStability::Neutral, _) => line(Colour::PURPLE),
        };
        self.telling(layer, &samples)
    }

    fn marks(&self, diagram: &Diagram, heights: impl Fn(&Sample) -> Vec<f64>) -> Vec<Layer> {
        let mark = |kind: Kind| {
            let own = diagram.points.iter().filter(|point| point.kind == Some(kind));
            let (samples, places): (Vec<&Sample>, Vec<Point>) = own
                .flat_map(|point| {
                    heights(point).into_iter().map(move |height| (point, [point.value, height]))
                })
                .unzip();
            let mark = if kind <= Kind::Hopf { Mark::Dots } else { Mark::Rings };
            (!samples.is_empty()).then(|| {
                self.telling(
                    Layer::new(kind.name(), colour(kind), mark(places)).width(2.0),
                    &samples,
                )
            })
        };
        diagram.kinds().into_iter().filter_map(mark).collect()
    }

    /// Holds every point and cycle, but not the whole of a branch that runs off to infinity.
    fn frame(&self, diagram: &Diagram, ends: &[Point]) -> [f64; 2] {
        let span = self.question.span;
        let mut heights =
            Vec::from_iter(diagram.neutral.iter().map(|(_, state)| self.height(state)));
        let mut spread = heights.clone();
        for samples in diagram.branches.iter().map(|branch| &branch.samples) {
            heights.extend(samples.iter().flat_map(|sample| self.heights(sample)));
            // Evenly along the axis, since the steps crowd where a branch is steep.
            let cell = |sample: &Sample| (span.share(sample.value) * 60.0) as i64;
            spread.extend(
                samples
                    .chunk_by(|a, b| cell(a) == cell(b))
                    .flat_map(|own| self.heights(&own[own.len() / 2])),
            );
        }
        let spread = sorted(spread);
        let usual = [0.04, 0.96]
            .into_iter()
            .filter(|_| !spread.is_empty())
            .map(|share| quantile(&spread, share));
        let needed = diagram
            .points
            .iter()
            .flat_map(|point| self.heights(point))
            .chain(ends.iter().map(|end| end[1]));
        let [low, high] =
            extent(needed.chain(usual).chain(self.field.lead.map(|_| 0.0))).unwrap_or([0.0, 1.0]);
        let [least, greatest] = extent(heights).unwrap_or([low, high]);
        let width = high - low;
        let [low, high] =
            [least.clamp(low - 0.5 * width, low), greatest.clamp(high, high + 0.5 * width)];
        let least_margin = if high - low > 1e-6 * high.abs().max(1e-6) {
            0.0
        } else {
            0.05 * high.abs().max(1e-6).max(f64::from(high.abs() < 1e-9))
        };
        let margin = (0.06 * (high - low)).max(least_margin);
        [low - margin, high + margin]
    }

    fn summary(&self, diagram: &Diagram) -> String {
        const MOST_NAMED: usize = 4;
        let sentence = |kind: Kind| {
            let values = diagram
                .points
                .iter()
                .filter(|point| point.kind == Some(kind))
                .map(|point| brief(point.value));
            format!("{} at {}.", capitalised(kind.name()), some_of(values, MOST_NAMED))
        };
        worded(
            &Vec::from_iter(diagram.kinds().into_iter().map(sentence).chain(diagram.notes.clone())),
            self.question.span,
        )
    }

    fn plot(&self, id: &str, title: &str, y: Axis) -> Plot {
        let span = self.question.span;
        let key = self.question.span.parameter.key.to_string();
        let present = Layer::new(
            "present value",
            Colour::GREEN,
            Mark::Moments(vec![self.question.values.get(&key)]),
        );
        Plot { click_sets: [Some(key), None], ..Plot::new(id, title, axis(span), y) }
            .with(present.width(1.0))
    }

    /// `ends` are where some runs ended.
    pub fn bifurcation(&self, diagram: &Diagram, ends: &[Point]) -> Plot {
        let has_cycles = diagram.branches.iter().any(Branch::is_of_cycles);
        let label = if has_cycles {
            self.label.to_owned()
        } else {
            format!("{} at the fixed point", self.label)
        };
        let [low, high] = self.frame(diagram, ends);
        let mut plot =
            self.plot("bifurcation", "Bifurcation diagram", Axis::new(label).within(low, high));
        let mut weighed = self
            .question
            .height
            .iter()
            .zip(&self.field.variables)
            .filter(|(weight, _)| **weight != 0.0);
        if let (Some((_, variable)), None) = (weighed.next(), weighed.next()) {
            plot.click_sets[1].clone_from(&variable.start_key);
            plot.totals.clone_from(&self.totals);
        }
        if !ends.is_empty() {
            plot.layers.push(
                Layer::new(
                    "where a run ends",
                    Colour::GREEN.faded(0.45),
                    Mark::Dots(ends.to_vec()),
                )
                .width(1.0),
            );
        }
        for branch in &diagram.branches {
            let sides = if branch.is_of_cycles() && !self.field.is_map { 2 } else { 1 };
            plot.layers.extend(
                (0..sides).map(|side| self.line(branch, |sample| self.heights(sample)[side])),
            );
        }
        let neutral = Vec::from_iter(
            diagram.neutral.iter().map(|(value, state)| [*value, self.height(state)]),
        );
        let heights = |point: &Sample| {
            let mut heights = self.heights(point).to_vec();
            heights.dedup();
            heights
        };
        plot.with_all(
            (!neutral.is_empty())
                .then(|| Layer::new("neutral", Colour::PURPLE, Mark::Dots(neutral)).width(0.9)),
        )
        .with_all(self.marks(diagram, heights))
        .noting(self.summary(diagram))
    }

    pub fn periods(&self, diagram: &Diagram) -> Option<Plot> {
        let period = |sample: &Sample| sample.cycle.as_ref().map(|cycle: &Cycle| cycle.period);
        let branches =
            || diagram.branches.iter().filter(|branch| branch.is_of_cycles() && !self.field.is_map);
        let [shortest, longest] =
            extent(branches().flat_map(|branch| &branch.samples).filter_map(period))?;
        let y = Axis { logarithmic: longest > 10.0 * shortest, ..Axis::new("period") };
        let y = if longest < 1.01 * shortest { y.within(0.9 * shortest, 1.1 * longest) } else { y };
        let lines =
            branches().map(|branch| self.line(branch, |sample| period(sample).unwrap_or(f64::NAN)));
        let marks = self.marks(diagram, |point| Vec::from_iter(period(point)));
        Some(self.plot("period", "Period of the cycles", y).with_all(lines).with_all(marks))
    }
}
