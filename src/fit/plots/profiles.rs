//! The profile of the misfit along each free value.

use crate::figure::{Axis, Colour, Layer, Mark, Plot};
use crate::tables::{Estimate, Record};

fn plot(estimate: &Estimate, record: &Record) -> Option<Plot> {
    let Estimate { name, value, interval, profile, .. } = estimate;
    let threshold = estimate.threshold?;
    let first = profile.first()?[0];
    let last = profile.last()?[0];
    // The profile of a random model is the emulator's, whose least is not quite the runs' own misfit.
    let of_profile = || profile.iter().map(|point| point[1]).fold(threshold, f64::min);
    let least = if record.simulation.is_some() { of_profile() } else { record.loss };
    let rise = threshold - least;
    let words: Vec<&str> = name
        .split(|character: char| !character.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let across = Axis { logarithmic: first > 0.0 && last > 30.0 * first, ..Axis::new(name) };
    let up = Axis::new("least misfit").within(least - 0.08 * rise, least + 1.5 * rise);
    let plot = Plot::new(
        format!("profile-{}", words.join("-").to_lowercase()),
        format!("Profile of {name}"),
        across,
        up,
    )
    .with(Layer::new(
        format!("95% interval, {}", estimate.interval_in_words()?),
        Colour::BLUE.faded(0.14),
        Mark::Spans(vec![(*interval)?]),
    ))
    .with(Layer::level("", threshold))
    .with(Layer::line("", Colour::BLUE, profile.iter().copied()))
    .with(Layer::new("", Colour::BLUE, Mark::Dots(profile.clone())).width(1.0))
    .with(Layer::new("best", Colour::RED, Mark::Rings(vec![[*value, least]])).width(2.0));
    Some(plot)
}

/// None for a fit whose intervals are from the curvature.
pub fn all(record: &Record) -> Vec<Plot> {
    record.estimates.iter().filter_map(|estimate| plot(estimate, record)).collect()
}
