//! Each measure of a subject, over the band of the simulated experiments if there are any.

use super::bands::Bands;
use super::observation::Observation;
use crate::figure::{Axis, Colour, Layer, Mark, Plot};
use crate::text::{excerpt, with_unit};
use crate::tracks::bins::Curve;
use crate::tracks::footage::colour_of_group;
use crate::tracks::number::Units;

/// The most telling first.
const ORDER: [Curve; 10] = [
    Curve::Speed,
    Curve::Turn,
    Curve::Displacement,
    Curve::Pause,
    Curve::Walk,
    Curve::Nearest,
    Curve::GroupSize,
    Curve::Polarisation,
    Curve::FirstContact,
    Curve::FirstPassage,
];

fn frame(curve: Curve, units: &Units) -> Plot {
    let axis = |label: &str, unit: &str| Axis::new(with_unit(label, unit));
    let log = |axis: Axis| Axis { logarithmic: true, ..axis };
    let share = |label: &str| Axis { starts_at_zero: true, ..Axis::new(label) };
    let time = &units.time;
    let (title, x, y) = match curve {
        Curve::Speed => ("Speed", axis("speed", &units.speed()), share("share of steps")),
        Curve::Turn => ("Turns", axis("turn to the left", "°"), share("share of turns")),
        Curve::Nearest => {
            ("Nearest neighbour", axis("distance", &units.length), share("share of animals"))
        }
        Curve::Polarisation => {
            ("Polarisation", axis("polarisation", ""), share("share of samples"))
        }
        Curve::GroupSize => {
            ("Size of one's own group", axis("animals in the group", ""), share("share of animals"))
        }
        Curve::Pause => ("Pauses", log(axis("length", time)), share("share as long")),
        Curve::Walk => ("Walks between pauses", log(axis("length", time)), share("share as long")),
        Curve::Displacement => {
            ("Mean squared displacement", log(axis("lag", time)), log(axis("MSD", &units.area())))
        }
        Curve::FirstContact => ("First contact", axis("time", time), share("share so far")),
        Curve::FirstPassage => ("First passage", axis("time", time), share("share so far")),
    };
    Plot::new(curve.key(), title, x, y)
}

fn plot(curve: Curve, observation: &Observation, bands: Option<&Bands>) -> Option<Plot> {
    let Observation { protocol, summaries, .. } = observation;
    let mut places = protocol.bins.places(curve, &protocol.rules);
    let has_groups = summaries.len() > 1;
    if matches!(curve, Curve::Pause | Curve::Walk) {
        // The axis ends just after the longest.
        let is_used = |index: usize| {
            let of_group = |group: usize| {
                summaries[group].curve(curve).get(index).is_some_and(|&share| share > 0.0)
                    || bands
                        .and_then(|own| own.point(group, curve, index))
                        .is_some_and(|spread| spread[2] > 0.0)
            };
            (0..summaries.len()).any(of_group)
        };
        places
            .truncate((0..places.len()).rfind(|&index| is_used(index)).map_or(0, |last| last + 2));
    }

    let [mut behind, mut in_front] = [Vec::new(), Vec::new()];
    for (group, summary) in summaries.iter().enumerate() {
        let name = excerpt(&protocol.groups[group]);
        let values = summary.curve(curve);
        if values.iter().all(|value| value.is_nan()) {
            continue;
        }
        let colour = colour_of_group(group);
        let points = Vec::from_iter(places.iter().zip(values).map(|(&x, &y)| [x, y]));
        let label = if has_groups {
            name.as_str()
        } else if bands.is_some() {
            "tracked"
        } else {
            ""
        };
        let mut add = |layer: Layer| in_front.push(layer.tagged("measured", &name));
        match protocol.bins.histograms.get(curve as usize) {
            Some(range) if !has_groups && bands.is_none() => {
                let width =
                    if curve == Curve::Turn { range.width.to_degrees() } else { range.width };
                let bars = points.iter().map(|&[x, y]| [x - 0.5 * width, x + 0.5 * width, y]);
                add(Layer::new(label, colour, Mark::Bars(bars.collect())));
            }
            _ => add(Layer::line(label, colour, points).width(2.0)),
        }

        let spread = |(index, &x): (usize, &f64)| Some((x, bands?.point(group, curve, index)?));
        let spreads = Vec::from_iter(places.iter().enumerate().filter_map(spread));
        if !spreads.is_empty() {
            let colour = if has_groups { colour } else { Colour::ORANGE };
            let label = if group == 0 { "simulated, 90%" } else { "" };
            let band =
                Mark::Band(spreads.iter().map(|&(x, [low, _, high])| [x, low, high]).collect());
            behind
                .push(Layer::new(label, colour.faded(0.25), band).tagged("simulated, 90%", &name));
            let medians = spreads.iter().map(|&(x, [_, median, _])| [x, median]);
            behind.push(
                Layer::line("", colour, medians)
                    .dashed()
                    .width(1.2)
                    .tagged("simulated median", &name),
            );
        }
    }
    (!in_front.is_empty())
        .then(|| frame(curve, &protocol.units).with_all(behind).with_all(in_front))
}

pub fn all(observation: &Observation, bands: Option<&Bands>) -> Vec<Plot> {
    let mut maps = Vec::new();
    for (index, own) in observation.maps.iter().enumerate() {
        let Some(simulated) = bands.and_then(|bands| bands.maps.get(index)) else {
            maps.push(own.clone());
            continue;
        };
        maps.push(Plot { title: format!("{}, tracked", own.title), ..own.clone() });
        let id = format!("simulated_{}", own.id);
        maps.push(Plot { id, title: format!("{}, simulated", own.title), ..simulated.clone() });
    }

    // After an even number of plots, each map has its simulated one beside it in two columns.
    let mut plots =
        Vec::from_iter(ORDER.into_iter().filter_map(|curve| plot(curve, observation, bands)));
    let place = plots.len().min(4) / 2 * 2;
    plots.splice(place..place, maps);
    plots
}
