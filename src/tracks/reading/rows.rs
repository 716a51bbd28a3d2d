//! Sorts the rows of some files by animal, in whatever order they come.

use super::head::Head;
use super::layout::{Layout, Source};
use crate::error::{Result, refuse};
use crate::figure::Point;
use crate::host::threads::Cancel;
use crate::tables::{Cell, Cut, Spelling, TimeUnit, bare, each_row, key_of, read_cell};
use crate::text::{counted, excerpt};
use crate::tracks::filter::{Filter, is_same_word};
use crate::tracks::trial::{GAP, MOST_PLACES, NO_WRAP};
use std::collections::HashMap;

const FURTHEST: f64 = 1e15;

#[derive(Clone, Copy)]
pub struct Row {
    /// Its frame, or else its time.
    pub clock: f64,
    pub at: Point,
    pub number: u32,
}

pub struct Animal {
    pub file: usize,
    pub trial: String,
    pub name: String,
    pub group: String,
    pub rows: Vec<Row>,
    /// The frame and the time of its earliest and its latest row, where the file has both.
    pub clock_ends: Option<[[f64; 2]; 2]>,
    pub periods: [f64; 2],
}

/// Something that befell some rows, with the file and the number of the first.
pub struct Incident {
    pub what: String,
    pub count: u64,
    pub first: (usize, u32),
}

#[derive(Default)]
pub struct Rows {
    pub animals: Vec<Animal>,
    index: HashMap<String, usize>,
    places: usize,
    pub read: u64,
    pub filtered: u64,
    pub unlikely: u64,
    pub left_out: Vec<Incident>,
    /// The name of the first animal whose rows name more than one group.
    pub changes_group: Option<String>,
    /// The words of the condition, each with whether any row has it.
    pub words: Vec<(String, bool)>,
}

/// One file, as it is to be read.
pub struct Reading<'a> {
    pub file: usize,
    pub text: &'a str,
    pub head: &'a Head,
    pub layout: &'a Layout,
    pub filter: &'a str,
    pub least_likelihood: f64,
}

/// A plain number, which nearly every cell is, needs none of the other spellings tried.
fn cell(text: &str) -> Cell<'_> {
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() => Cell::Number(number, Spelling::Point),
        Ok(_) => Cell::Gap,
        Err(_) => read_cell(text),
    }
}

fn number(text: &str) -> Option<f64> {
    match cell(text) {
        Cell::Number(number, _) if number.abs() < FURTHEST => Some(number),
        _ => None,
    }
}

/// A number, or a time such as `0:02:30.5`, in a unit of so many seconds. Under a heading of
/// minutes or hours, `1:30` is one and a half of them.
fn moment(text: &str, unit: f64) -> Option<f64> {
    number(text).or_else(|| {
        let total = text.split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + number(part)?))?;
        let starts_with_unit = unit >= 60.0 && text.matches(':').count() == 1;
        Some(total / if starts_with_unit { 60.0 } else { unit })
            .filter(|time| time.abs() < FURTHEST)
    })
}

/// `None` if a cell is neither a number nor a gap.
fn place(cells: &[&str], source: &Source) -> Option<Point> {
    match source.place.map(|column| cell(cells[column])) {
        [Cell::Number(x, _), Cell::Number(y, _)] => {
            (x.abs().max(y.abs()) < FURTHEST).then_some([x, y])
        }
        [Cell::Word(_), _] | [_, Cell::Word(_)] => None,
        _ => Some(GAP),
    }
}

/// A file's name as those of its trial and its animal. TRex ends each animal's file in `_id3`.
pub fn trial_and_animal(file: &str) -> (&str, &str) {
    let stem = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
    let without_number = stem.trim_end_matches(|last: char| last.is_ascii_digit());
    let trial = ["_id", "_fish"].iter().find_map(|tail| without_number.strip_suffix(tail));
    match trial.filter(|_| without_number != stem) {
        Some(trial) => (trial, &stem[trial.len() + 1..]),
        None => (stem, stem),
    }
}

impl Reading<'_> {
    fn write_label(&self, columns: &[usize], cells: &[&str], label: &mut String) {
        for (place, &column) in columns.iter().enumerate() {
            label.push_str(if place > 0 { ", " } else { "" });
            label.push_str(cells[column]);
        }
    }

    /// The columns that tell one trial from another. The file is one of them, unless it holds a single
    /// animal and something else names that one's trial, or the user says that nothing does.
    fn trial_columns(&self) -> Vec<usize> {
        let layout = self.layout;
        let of_file = layout.headings.len() - 1;
        let mut columns = layout.trial.clone();
        columns.retain(|&column| column != of_file);
        let holds_one =
            layout.sources.len() == 1 && layout.id.is_none_or(|id| id >= layout.width());
        let is_named =
            layout.is_trial_mapped || columns.iter().any(|&column| column >= layout.width());
        let is_shared = holds_one && is_named && !columns.is_empty();
        if !is_shared && !layout.trial.is_empty() {
            columns.insert(0, of_file);
        }
        columns
    }

    fn filter(&self) -> Result<Option<Filter>> {
        let mut keys =
            Vec::from_iter(self.layout.headings.iter().map(|heading| key_of(&heading.text)));
        keys.push("id".to_owned());
        Filter::new(self.filter, &keys)
    }
}

impl Rows {
    pub fn leave_out(&mut self, what: &str, first: (usize, u32)) {
        match self.left_out.iter_mut().find(|known| known.what == what) {
            Some(known) => known.count += 1,
            None => self.left_out.push(Incident { what: what.to_owned(), count: 1, first }),
        }
    }

    fn note_words(&mut self, filter: &Filter, cells: &[&str]) {
        for (index, (column, word)) in filter.words().enumerate() {
            if self.words.len() == index {
                self.words.push((word.to_owned(), false));
            }
            self.words[index].1 = self.words[index].1 || is_same_word(cells[column], word);
        }
    }

    /// `key` is the trial's name, a line break and the animal's name.
    fn animal(&mut self, key: &str, reading: &Reading, cells: &[&str]) -> usize {
        if let Some(&known) = self.index.get(key) {
            return known;
        }
        let (trial, name) = key.rsplit_once('\n').unwrap_or_default();
        let mut group = String::new();
        reading.write_label(&reading.layout.group, cells, &mut group);
        let period = |axis: usize| {
            reading.layout.periods[axis]
                .and_then(|column| number(cells[column]))
                .filter(|&period| period > 0.0)
        };
        self.animals.push(Animal {
            file: reading.file,
            trial: trial.to_owned(),
            name: name.to_owned(),
            group,
            rows: Vec::new(),
            clock_ends: None,
            periods: [0, 1].map(|axis| period(axis).unwrap_or(NO_WRAP[axis])),
        });
        self.index.insert(key.to_owned(), self.animals.len() - 1);
        self.animals.len() - 1
    }

    fn add(&mut self, animal: usize, row: Row, time: Option<f64>) -> Result<()> {
        self.places += 1;
        if self.places > MOST_PLACES {
            refuse!(
                "the tracks have more than the limit of {MOST_PLACES} places; keep some of them with a condition, such as `frame<100000`"
            );
        }
        let animal = &mut self.animals[animal];
        animal.rows.push(row);
        if let Some(both) = time.map(|time| [row.clock, time]) {
            let [earliest, latest] = animal.clock_ends.get_or_insert([both; 2]);
            *earliest = if both[0] < earliest[0] { both } else { *earliest };
            *latest = if both[0] > latest[0] { both } else { *latest };
        }
        Ok(())
    }

    pub fn read(&mut self, reading: &Reading, cancel: &Cancel) -> Result<()> {
        let Reading { file, head, layout, .. } = *reading;
        let filter = reading.filter()?;
        let mut judge = filter.as_ref().map(Filter::judge);
        let trial_columns = reading.trial_columns();
        let of_file = layout.headings.len() - 1;
        let (file_trial, file_animal) = trial_and_animal(&layout.facts[of_file - layout.width()]);
        let places = layout.sources.iter().flat_map(|source| source.place);
        let last_needed = places.chain(layout.frame).chain(layout.time).max().unwrap_or(0);
        let unit = layout.time.and_then(|time| TimeUnit::named(&layout.headings[time].name.unit));
        let unit = unit.map_or(1.0, |unit| unit.seconds);
        let read_before = self.read;
        let mut rows_of_each: HashMap<String, f64> = HashMap::new();
        let mut key = String::new();
        let mut group = String::new();

        each_row(reading.text, head.parting, |Cut { row: line, cells: cut, .. }| {
            cancel.check()?;
            let is_blank = cut.iter().all(|cell| bare(cell).is_empty());
            // With no clock, a row of empty cells is a frame in which nobody was seen.
            let is_a_frame =
                cut.len() > last_needed && layout.frame.or(layout.time).or(layout.id).is_none();
            if line <= head.last_row || (is_blank && !is_a_frame) {
                return Ok(true);
            }
            self.read += 1;
            let here = (file, line);
            if cut.len() <= last_needed.min(layout.width() - 1) && layout.sources.len() == 1 {
                self.leave_out("too few cells", here);
                return Ok(true);
            }
            if cut.iter().skip(layout.width()).any(|cell| !bare(cell).is_empty()) {
                self.leave_out("more cells than there are headings", here);
                return Ok(true);
            }

            let mut cells = Vec::with_capacity(layout.headings.len() + 1);
            cells.extend(cut.iter().take(layout.width()).map(|cell| bare(cell)));
            cells.resize(layout.width(), "");
            cells.extend(layout.facts.iter().map(String::as_str));
            cells[of_file] = file_trial;
            cells.push("");

            let frame = layout.frame.map(|column| number(cells[column]));
            let time = layout.time.map(|column| moment(cells[column], unit));
            let clock = match frame.or(time) {
                Some(None) => {
                    self.leave_out(if frame.is_some() { "no frame" } else { "no time" }, here);
                    return Ok(true);
                }
                Some(Some(clock)) if frame.is_some() && clock.fract() != 0.0 => refuse!(
                    "row {line}: the frame `{}` is not a whole number; if that column is a time, map it as `t`",
                    excerpt(cells[layout.frame.unwrap_or(0)])
                ),
                clock => clock.flatten(),
            };

            for source in &layout.sources {
                let id = layout.id.map(|column| cells[column]);
                let name = id.unwrap_or(if source.animal.is_empty() {
                    file_animal
                } else {
                    &source.animal
                });
                cells[of_file + 1] = name;
                key.clear();
                reading.write_label(&trial_columns, &cells, &mut key);
                if !layout.is_trial_mapped {
                    key.push_str(&source.arena);
                }
                key.push('\n');
                key.push_str(name);
                if id.is_some() && !source.animal.is_empty() {
                    key.extend([" ", &source.animal]);
                }

                // With no clock, a long table counts each animal's rows, and any other its own.
                // Rows that are left out count too, and so become gaps.
                let clock = clock.unwrap_or_else(|| match id {
                    Some(_) => *rows_of_each
                        .entry(key.clone())
                        .and_modify(|count| *count += 1.0)
                        .or_default(),
                    None => (self.read - read_before) as f64,
                });

                if let Some((filter, judge)) = filter.as_ref().zip(judge.as_mut()) {
                    self.note_words(filter, &cells);
                    if !judge(&cells) {
                        self.filtered += 1;
                        continue;
                    }
                }
                let Some(mut at) = place(&cells, source) else {
                    self.leave_out("a place that is not a number", here);
                    continue;
                };
                let likelihood = source.likelihood.and_then(|column| number(cells[column]));
                if likelihood.is_some_and(|likelihood| likelihood < reading.least_likelihood) {
                    self.unlikely += 1;
                    at = GAP;
                }

                let animal = self.animal(&key, reading, &cells);
                group.clear();
                reading.write_label(&layout.group, &cells, &mut group);
                if group != self.animals[animal].group {
                    self.changes_group.get_or_insert_with(|| name.to_owned());
                }

                let row = Row { clock, at, number: line };
                self.add(animal, row, frame.and(time.flatten()))?;
            }
            Ok(true)
        })
    }

    /// Drops the rows that name no animal, unless none does.
    pub fn drop_the_nameless(&mut self) {
        let is_nameless = |animal: &Animal| read_cell(&animal.name) == Cell::Gap;
        if self.animals.iter().all(is_nameless) {
            return;
        }
        for animal in Vec::from_iter(self.animals.extract_if(.., |animal| is_nameless(animal))) {
            for row in &animal.rows {
                self.leave_out("no id", (animal.file, row.number));
            }
        }
    }
}

impl Incident {
    pub fn in_words(&self, files: &[&str]) -> String {
        format!(
            "Left out: {} with {} (the first is {}).",
            counted(self.count, "row"),
            self.what,
            row_in_words(self.first, files)
        )
    }
}

pub fn row_in_words((file, number): (usize, u32), files: &[&str]) -> String {
    if files.len() > 1 {
        format!("row {number} of {}", files[file])
    } else {
        format!("row {number}")
    }
}
