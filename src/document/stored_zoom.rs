//! A figure's `zoom` field.

use crate::error::Result;
use crate::figure::lens::{Camera, Ranges, Span};
use crate::stored::ron_node::{Node, distinct_entries};
use crate::stored::ron_text::{block, entry, fields};
use crate::text::{exact, parse_number};

fn read_pair(node: Node) -> Result<[f64; 2]> {
    let numbers: Vec<f64> =
        node.items()?.iter().map(|item| item.scalar(parse_number)).collect::<Result<_>>()?;
    numbers.try_into().or_else(|_| node.refuse("expected two numbers"))
}

fn read_span(node: Option<Node>) -> Result<Option<Span>> {
    node.map(|node| read_pair(node).and_then(|span| node.locate(Ranges::check(span)))).transpose()
}

pub fn read(node: Node) -> Result<(Camera, Ranges)> {
    let [arena, pan, time, plots] = node.fields(["arena", "pan", "time", "plots"])?;
    let camera = Camera {
        zoom: arena.map_or(Ok(1.0), |zoom| {
            zoom.scalar(|text| parse_number(text).and_then(Camera::check_zoom))
        })?,
        pan: pan.map_or(Ok([0.0; 2]), read_pair)?,
    };
    let mut ranges = Ranges { time: read_span(time)?, ..Ranges::default() };
    for (id, own) in distinct_entries(plots)? {
        let [x, y] = own.fields(["x", "y"])?;
        ranges.own.insert(id, [read_span(x)?, read_span(y)?]);
    }
    Ok((camera, ranges))
}

fn pair([first, second]: [f64; 2]) -> String {
    format!("[{}, {}]", exact(first), exact(second))
}

pub fn lines(camera: Camera, ranges: &Ranges) -> Vec<String> {
    let mut lines = fields([
        ("arena", (camera.zoom != 1.0).then(|| exact(camera.zoom))),
        ("pan", (camera.pan != [0.0; 2]).then(|| pair(camera.pan))),
        ("time", ranges.time.map(pair)),
    ]);
    let line = |(id, [x, y]): (&String, &[Option<Span>; 2])| {
        entry(id, [("x", x.map(pair)), ("y", y.map(pair))])
    };
    if !ranges.own.is_empty() {
        lines.extend(block("plots: {", ranges.own.iter().map(line), "},"));
    }
    lines
}
