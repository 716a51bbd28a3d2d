//! Paragraphs and legends, each of which takes the room that it needs from the top of an area.

use super::svg::Svg;
use crate::figure::Colour;
use crate::figure::canvas::{Anchor, Area, Canvas, text_width};

/// The size of legends and, to within a hundredth, of ticks. A page's text size is that of these.
pub const SMALL: f32 = 10.0;
const LINE: f32 = 15.0;

/// The lines of a paragraph, cut short if it would fill the page.
fn wrap(text: &str, size: f32, width: f32) -> Vec<String> {
    let most_lines = ((5000.0 / width) as usize).max(6);
    let mut lines: Vec<String> = Vec::new();
    let longest_word = ((width / size) as usize).max(1);
    for word in text.split_whitespace().flat_map(|word| {
        word.chars()
            .collect::<Vec<_>>()
            .chunks(longest_word)
            .map(String::from_iter)
            .collect::<Vec<_>>()
    }) {
        let is_full = lines.len() == most_lines;
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => {
                *line += &format!(" {word}")
            }
            Some(line) if is_full => {
                line.push('…');
                break;
            }
            _ => lines.push(word),
        }
    }
    lines
}

/// Writes a paragraph at the top of `area`, and takes the room that it used.
pub fn paragraph(
    svg: &mut Svg,
    area: &mut Area,
    text: &str,
    size: f32,
    colour: Colour,
    bold: bool,
) {
    let size = svg.legible(size);
    for line in wrap(text, size * if bold { 1.14 } else { 1.0 }, area.width) {
        svg.text(
            [area.left, area.top + 0.7 * size],
            Anchor::Start,
            &line,
            size,
            colour.rgba(svg.theme()),
            bold,
        );
        take_top(area, 1.45 * size);
    }
}

fn take_top(area: &mut Area, height: f32) {
    area.top += height;
    area.height -= height;
}

/// Flows keys of the given widths, with their texts, across the top of `area`.
pub fn legend(
    svg: &mut Svg,
    area: &mut Area,
    entries: &[(f32, String)],
    key: impl Fn(&mut Svg, usize, Area),
) {
    let mut left = area.left;
    for (index, (width, text)) in entries.iter().enumerate() {
        let needed = width + 4.0 + text_width(text, SMALL);
        if left + needed > area.right() && left > area.left {
            left = area.left;
            take_top(area, LINE);
        }
        key(svg, index, Area { left, top: area.top, width: *width, height: LINE });
        svg.text(
            [left + width + 4.0, area.top + LINE / 2.0],
            Anchor::Start,
            text,
            SMALL,
            Colour::INK.rgba(svg.theme()),
            false,
        );
        left += needed + 12.0;
    }
    take_top(area, LINE + 3.0);
}
