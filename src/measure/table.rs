//! The single numbers as a table for reading.

use super::bands::Bands;
use super::observation::Observation;
use crate::text::{brief, excerpt, three_digits, with_unit};
use crate::tracks::number::Number;

/// The first row has the headings. Each group has a column, and then one for its band.
pub fn rows(
    observation: &Observation,
    bands: Option<&Bands>,
    name: impl Fn(Number) -> String,
) -> Vec<Vec<String>> {
    let Observation { protocol, summaries, .. } = observation;
    let row = |first: String, of_group: &dyn Fn(usize) -> [String; 2]| {
        let cells = (0..summaries.len())
            .flat_map(|group| of_group(group).into_iter().take(1 + usize::from(bands.is_some())));
        Vec::from_iter([first].into_iter().chain(cells))
    };
    let heading = |group: usize| match protocol.groups[group].as_str() {
        "" if bands.is_some() => "tracked".to_owned(),
        "" => "value".to_owned(),
        name => excerpt(name),
    };

    let mut rows = vec![
        row("measure".to_owned(), &|group| [heading(group), "simulated (90%)".to_owned()]),
        row("individuals".to_owned(), &|group| {
            [summaries[group].animals.to_string(), String::new()]
        }),
        row("steps".to_owned(), &|group| [summaries[group].steps.to_string(), String::new()]),
    ];
    for number in Number::ALL
        .into_iter()
        .filter(|&own| summaries.iter().any(|summary| summary.number(own).is_some()))
    {
        let cells = |group: usize| {
            let band = bands
                .and_then(|bands| bands.number(group, number))
                .map(|spread| spread.map(three_digits));
            let band = band.map(|[low, median, high]| format!("{median} ({low} to {high})"));
            [summaries[group].number(number).map(brief), band]
                .map(|cell| cell.unwrap_or_else(|| "none".to_owned()))
        };
        rows.push(row(with_unit(&name(number), &number.unit(&protocol.units)), &cells));
    }
    rows
}

/// Which thresholds would give more.
pub fn lacking(observation: &Observation) -> Option<String> {
    let Observation { protocol, summaries, .. } = observation;
    let has_company = summaries.iter().any(|summary| summary.number(Number::MeanNearest).is_some());
    let wanted = [
        (protocol.rules.still.is_none(), "pauses need `still`"),
        (protocol.rules.within.is_none() && has_company, "groups and contacts need `within`"),
    ];
    let lacking = Vec::from_iter(
        wanted.into_iter().filter(|(is_lacking, _)| *is_lacking).map(|(_, words)| words),
    );
    (!lacking.is_empty()).then(|| crate::text::capitalised(&lacking.join(", and ")) + ".")
}
