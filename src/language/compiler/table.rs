//! `table` lines: a function from a file's values, or from a formula's at evenly spaced points.

use super::formula::{Formula, Ranking};
use super::items::leading_number;
use super::line::{Line, Name};
use crate::diagnostic::{Diagnostic, Sink, Topic};
use crate::diagnostic::{Read, Span, Warnings};
use crate::numerics::samples::Samples;
use crate::sim::table_file::TableFile;
use crate::text::{brief, excerpt};
use std::sync::Arc;

/// Gives a file's contents, or says why not. The language itself reads no file.
pub type Supply<'a> = &'a mut dyn FnMut(&TableFile) -> Result<Arc<Samples>, String>;

/// A supply of what was read before.
pub fn carried(
    tables: &[(TableFile, Arc<Samples>)],
    file: &TableFile,
) -> Result<Arc<Samples>, String> {
    let found = tables.iter().find(|(own, _)| own == file).map(|(_, samples)| Arc::clone(samples));
    found.ok_or_else(|| {
        format!(
            "`{}` can be read only for equations that are saved in its folder",
            excerpt(&file.path)
        )
    })
}

pub struct Grid {
    pub points: f64,
    pub span: [f64; 2],
    /// Of `t`.
    pub formula: Formula,
}

pub enum Contents {
    Formula(Grid),
    File(TableFile, Span),
}

pub struct TableLine {
    pub name: Name,
    pub contents: Contents,
}

/// A file's table within a model.
pub struct Lookup {
    name: Name,
    /// Among the tables of the text.
    index: usize,
    pub samples: Arc<Samples>,
}

impl Lookup {
    pub fn new(name: &Name, index: usize, samples: Arc<Samples>) -> Self {
        Self { name: name.clone(), index, samples }
    }

    /// Of the readings beyond its ends, `sink` keeps the nearest. For a table of the time, that is
    /// the first.
    pub fn at(&self, x: f64, sink: Option<&Sink>) -> f64 {
        let [first, last] = self.samples.span();
        let excess = (first - x).max(x - last);
        if excess > 1e-6 * (last - first)
            && let Some(sink) = sink
        {
            // The bits of positive numbers are in their order. The last one tells the two ends
            // apart.
            let rank = excess.to_bits() << 1 | u64::from(x > last);
            sink.report(Topic::BeyondTable(self.index), rank, || self.warning(x));
        }
        self.samples.at(x)
    }

    fn warning(&self, x: f64) -> Diagnostic {
        let [first, last] = self.samples.span().map(brief);
        let meaning = if self.samples.extends {
            "its last line is carried on"
        } else {
            "its nearest value is held"
        };
        let name = &self.name.text;
        self.name.span.warning(format!(
            "The table `{name}` runs from {first} to {last}, but was read at {}, where {meaning}.",
            brief(x)
        ))
    }
}

/// The first word, which may be in quotes, and what follows it.
fn first_word(line: &Line) -> (Line, Line) {
    match line.text.strip_prefix('"').and_then(|rest| rest.find('"')) {
        Some(length) => (line.part(1..1 + length), line.from(2 + length)),
        None => line.split_once(" ").unwrap_or_else(|| (line.clone(), line.from(line.text.len()))),
    }
}

impl TableLine {
    /// `line` is what follows the keyword.
    pub fn read(line: &Line, source: &str, warnings: &mut Warnings) -> Read<Self> {
        const FORMS: &str = "a table has the form `table name FILE`, `table name FILE COLUMN COLUMN` or `table name % POINTS FROM TO formula`";
        let (name, mut rest) = first_word(line);
        let name = name.name()?;
        let is_formula = rest.text.starts_with('%');
        let mut words = Vec::new();
        rest = rest.from(usize::from(is_formula));
        while !rest.text.is_empty() && words.len() < 3 {
            let (word, after) = first_word(&rest);
            words.push(word);
            rest = after;
        }
        let contents = match &words[..] {
            [points, from, to] if is_formula && !rest.text.is_empty() => {
                let count = leading_number(points, warnings)?.floor();
                let span = [leading_number(from, warnings)?, leading_number(to, warnings)?];
                if count < 2.0 || span[0] >= span[1] {
                    return line
                        .span()
                        .refuse("a table needs at least two points, from a lower end to a higher");
                }
                Contents::Formula(Grid {
                    points: count,
                    span,
                    formula: Formula::read(&rest, Ranking::Xppaut, warnings)?,
                })
            }
            [path, columns @ ..] if !is_formula && rest.text.is_empty() && path.text != "@" => {
                let as_written = |word: &Line| {
                    Name { text: word.text.clone(), span: word.span() }
                        .as_written(source)
                        .to_owned()
                };
                Contents::File(
                    TableFile {
                        path: as_written(path),
                        columns: columns.iter().map(as_written).collect(),
                    },
                    path.span(),
                )
            }
            _ => return line.span().refuse(FORMS),
        };
        Ok(Self { name, contents })
    }
}
