//! Writes out arrays: `x[1..3]'=x[j-1]` is three lines, and so is each line between `%[1..3]` and
//! `%`.

use super::formula::{Formula, Ranking};
use super::keyword::Keyword;
use super::limits::{MOST_EXPANDED_BYTES, MOST_OF_A_KIND};
use super::line::Line;
use super::lowering;
use crate::diagnostic::{Read, Span, Warnings};
use std::cell::Cell;
use std::ops::{Range, RangeInclusive};

/// Where the next pair of square brackets stands, the brackets included.
fn brackets(line: &Line, from: usize) -> Read<Option<Range<usize>>> {
    let Some(open) = line.text[from..].find('[').map(|at| from + at) else { return Ok(None) };
    match line.text[open..].find(']') {
        Some(length) => Ok(Some(open..open + length + 1)),
        None => line.span_of(open..open + 1).refuse("this `[` is never closed"),
    }
}

fn range(line: &Line) -> Read<Option<RangeInclusive<i64>>> {
    let Some(place) = brackets(line, 0)? else { return Ok(None) };
    let inside = line.part(place.start + 1..place.end - 1);
    let Some((first, last)) = inside.split_once("..") else { return Ok(None) };
    let ends = [first.text.trim_start_matches(['j', '=', ' ']), last.text.trim_start_matches('.')]
        .map(str::parse::<i32>);
    match ends {
        [Ok(first), Ok(last)] if (0..MOST_OF_A_KIND as i64).contains(&(i64::from(last) - i64::from(first))) => {
            Ok(Some(first.into()..=last.into()))
        }
        _ => inside.span().refuse(format!(
            "an array runs from one whole number up to another, as in [1..10], over at most {MOST_OF_A_KIND} elements"
        )),
    }
}

/// A line cut at its square brackets.
enum Piece {
    Text(Line),
    /// The range itself stands for `j`, and has no formula.
    Index(Option<Formula>, Span),
}

fn pieces(line: &Line) -> Read<Vec<Piece>> {
    let mut pieces = Vec::new();
    let mut done = 0;
    let text = |range: Range<usize>| {
        let mut text = Line::default();
        let space = |text: &mut Line, is_there: bool| {
            text.push(if is_there { " " } else { "" }, line.span_of(range.clone()))
        };
        space(&mut text, line.text[range.clone()].starts_with(' '));
        text.append(&line.part(range.clone()));
        space(&mut text, line.text[range.clone()].ends_with(' '));
        Piece::Text(text)
    };
    while let Some(place) = brackets(line, done)? {
        let inside = line.part(place.start + 1..place.end - 1);
        let formula = if inside.text.contains("..") {
            None
        } else {
            Some(Formula::read(&inside, Ranking::Xppaut, &mut Warnings::default())?)
        };
        pieces.push(text(done..place.start));
        pieces.push(Piece::Index(formula, line.span_of(place.clone())));
        done = place.end;
    }
    pieces.push(text(done..line.text.len()));
    Ok(pieces)
}

fn element(pieces: &[Piece], j: i64) -> Read<Line> {
    let mut line = Line::default();
    for piece in pieces {
        match piece {
            Piece::Text(text) => line.append(text),
            Piece::Index(formula, span) => {
                let index =
                    formula.as_ref().map_or(Ok(j), |formula| lowering::index(formula, j))?;
                line.push(&if index < 0 { format!("({index})") } else { index.to_string() }, *span);
            }
        }
    }
    Ok(line)
}

/// Hands each line to `take`, with whether it is an element of an array, until that finds the
/// keyword `done`.
pub fn expand(
    lines: &[Line],
    mut take: impl FnMut(&Line, bool) -> Read<Option<Keyword>>,
) -> Read<()> {
    let is_done = Cell::new(false);
    let take = |line: &Line, is_element: bool| {
        is_done.set(take(line, is_element)? == Some(Keyword::Done));
        Ok(())
    };
    let mut expander = Expander { take, bytes: 0, block: None };
    for line in lines.iter().take_while(|_| !is_done.get()) {
        expander.add(line)?;
    }
    expander.block.map_or(Ok(()), |(opening, ..)| {
        opening.refuse("this block is never closed by a line of `%`")
    })
}

struct Expander<Take> {
    take: Take,
    bytes: usize,
    /// An open block's opening line, range and lines so far.
    block: Option<(Span, RangeInclusive<i64>, Vec<Line>)>,
}

impl<Take: FnMut(&Line, bool) -> Read<()>> Expander<Take> {
    fn write_out(&mut self, lines: &[Line], range: RangeInclusive<i64>) -> Read<()> {
        for line in lines {
            self.bytes += line.text.len() * range.clone().count();
            if self.bytes > MOST_EXPANDED_BYTES {
                let megabytes = MOST_EXPANDED_BYTES >> 20;
                return line
                    .span()
                    .refuse(format!("written out, the arrays pass the limit of {megabytes} MB"));
            }
        }
        let cut = lines.iter().map(pieces).collect::<Read<Vec<_>>>()?;
        for j in range {
            for pieces in &cut {
                (self.take)(&element(pieces, j)?, true)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, line: &Line) -> Read<()> {
        let is_marked = line.text.starts_with('%');
        match self.block.take() {
            Some((_, range, lines)) if is_marked => self.write_out(&lines, range),
            Some((opening, range, mut lines)) => {
                lines.push(line.clone());
                self.block = Some((opening, range, lines));
                Ok(())
            }
            None if line.without_spaces().text.starts_with("%[") => {
                self.block = range(line)?.map(|range| (line.span(), range, Vec::new()));
                Ok(())
            }
            None if is_marked
                || line.text.starts_with('@')
                || line.text.contains("int[")
                || !line.text.contains('[') =>
            {
                (self.take)(line, false)
            }
            // Outside an array, a subscript is a plain number, as in `x[100]`.
            None => self.write_out(std::slice::from_ref(line), range(line)?.unwrap_or(0..=0)),
        }
    }
}
