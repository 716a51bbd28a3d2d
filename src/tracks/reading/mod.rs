//! From trackers' files to a [`Recording`].
//!
//! A file's `head` gives its `layout`. Its `rows` are sorted by animal, and `assembly` puts those
//! on an even grid of samples.

mod account;
mod assembly;
mod head;
pub mod layout;
mod names;
mod placeholders;
mod rows;
mod timing;

use super::file::TrackFile;
use super::jumps;
use super::number::Units;
use super::recording::Recording;
use super::trial;
use crate::encoding::{self, Decoded};
use crate::error::{Error, Result, refuse};
use crate::host::disk;
use crate::host::threads::Cancel;
use crate::tables::{self, Cut, Source, TimeUnit, Wanted, bare, each_row, key_of};
use crate::text::{brief, counted, excerpt, round_to_digits};
use assembly::{Clash, Clock};
use head::Head;
use layout::Layout;
use rows::{Reading, Rows};
use serde::{Deserialize, Serialize};
use std::path::Path;

/// DeepLabCut's own default.
pub const USUAL_LIKELIHOOD: f64 = 0.6;

/// Files, and how their columns are to be read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Import {
    pub files: Vec<TrackFile>,
    /// From one of [`layout::ROLES`] to its columns, where the headings are not to decide.
    pub maps: Vec<(String, String)>,
    /// Empty for every row.
    pub filter: String,
    pub least_likelihood: Option<f64>,
}

/// A workbook's first sheet of places, as text.
fn text_of_workbook(bytes: &[u8]) -> Result<String> {
    let wanted = Wanted { sheet: None, keys: ["x", "y", "frame"].map(str::to_owned).into() };
    let table = Source::of(bytes).table(&wanted)?;
    let line = |cells: Vec<String>| {
        Vec::from_iter(cells.iter().map(|cell| cell.replace(['\t', '\n'], " "))).join("\t")
    };
    let mut lines = vec![line(table.columns.iter().map(|column| column.heading.clone()).collect())];
    for (row, &number) in table.lines.iter().enumerate() {
        // Blank lines keep each row at its number in the sheet.
        lines.resize(lines.len().max(number as usize - 1), String::new());
        lines.push(line(table.columns.iter().map(|column| column.text(row)).collect()));
    }
    Ok(lines.join("\n"))
}

fn text_of(bytes: Vec<u8>) -> Result<String> {
    if tables::is_workbook(&bytes) {
        return text_of_workbook(&bytes);
    }
    let Decoded { text, .. } = encoding::decode_owned(bytes);
    Ok(text)
}

/// The key of a file's first x, if the file opens as tracks do: with places, and with frames or
/// animals. A bare `t,x,y` is as likely to be two variables over time.
pub fn key_of_x(path: &Path) -> Option<String> {
    const OPENING_BYTES: u64 = 1 << 18;
    let text = encoding::decode(&disk::read_opening(path, OPENING_BYTES).ok()?).text;
    let layout = Layout::new(&Head::read(&text).ok()?, "", &[]).ok()?;
    let is_of_animals = layout.frame.or(layout.id).is_some() || layout.sources.len() > 1;
    is_of_animals.then(|| key_of(layout.heading(layout.sources[0].place[0])))
}

/// The rows of all the files, with the layout of the first.
struct Gathered {
    rows: Rows,
    layout: Layout,
}

fn clock_of(layout: &Layout) -> Clock {
    match layout.time {
        Some(_) if layout.is_of_a_model => Clock::Steps,
        Some(_) if layout.frame.is_none() => Clock::Times,
        _ => Clock::Frames,
    }
}

fn units_of(layout: &Layout) -> Units {
    let unit = |column: usize| layout.headings[column].name.unit.as_str();
    let length = unit(layout.sources[0].place[0]);
    let time = layout.time.and_then(|column| TimeUnit::named(unit(column)));
    Units {
        length: names::length_unit(length).map_or_else(|| excerpt(length), str::to_owned),
        time: time.map_or("", |unit| unit.symbol).to_owned(),
    }
}

impl Import {
    pub fn map(&mut self, role: &str, columns: Option<&str>) {
        self.maps.retain(|(own, _)| own != role);
        self.maps.extend(columns.map(|columns| (role.to_owned(), columns.to_owned())));
    }

    pub fn mapped(&self, role: &str) -> Option<&str> {
        self.maps.iter().find(|(own, _)| own == role).map(|(_, columns)| columns.as_str())
    }

    pub fn name(&self) -> String {
        match &self.files[..] {
            [only] => excerpt(&only.name),
            all => counted(all.len() as u64, "file"),
        }
    }

    /// Those of the first file that a role could be given.
    pub fn headings(&self) -> Result<Vec<String>> {
        let Some(file) = self.files.first() else { return Ok(Vec::new()) };
        let head = Head::read(&text_of(file.read()?)?)?;
        let facts = head.facts.into_iter().map(|(name, _)| name);
        let mut headings =
            Vec::from_iter(head.headings.into_iter().map(|heading| heading.text).chain(facts));
        headings.retain(|heading| !heading.is_empty());
        headings.push(layout::FILE.to_owned());
        Ok(headings)
    }

    fn with_file<T>(
        &self,
        file: usize,
        dividers: &[String],
        work: impl FnOnce(&str, &Head, Layout) -> Result<T>,
    ) -> Result<T> {
        let own = &self.files[file];
        let read = || {
            let text = text_of(own.read()?)?;
            let head = Head::read(&text)?;
            let mut layout = Layout::new(&head, &own.name, &self.maps)?;
            layout.trial.extend(
                dividers
                    .iter()
                    .filter_map(|name| layout::column_named(&layout.headings, name).ok()),
            );
            work(&text, &head, layout)
        };
        read().map_err(|error| error.at(&own.name))
    }

    /// `dividers` are further columns that tell trials apart.
    fn gather(&self, dividers: &[String], cancel: &Cancel) -> Result<Gathered> {
        let mut rows = Rows::default();
        let mut first: Option<Layout> = None;
        for file in 0..self.files.len() {
            self.with_file(file, dividers, |text, head, layout| {
                let least_likelihood = self.least_likelihood.unwrap_or(USUAL_LIKELIHOOD);
                let reading = Reading {
                    file,
                    text,
                    head,
                    layout: &layout,
                    filter: &self.filter,
                    least_likelihood,
                };
                let before = rows.read;
                rows.read(&reading, cancel)?;
                if rows.read == before {
                    refuse!("there are no rows beneath its headings");
                }
                let kind = |layout: &Layout| (clock_of(layout), units_of(layout));
                if first.as_ref().is_some_and(|first| kind(first) != kind(&layout)) {
                    refuse!(
                        "its units or its clock are not those of {}, so measure the two apart",
                        self.files[0].name
                    );
                }
                first.get_or_insert(layout);
                Ok(())
            })?;
        }
        rows.drop_the_nameless();
        let layout = first.ok_or_else(|| Error::input("no file of tracks is named"))?;
        Ok(Gathered { rows, layout })
    }

    /// The first column of words in which two clashing rows differ, such as a phase of the experiment.
    fn divider(&self, clash: &Clash, dividers: &[String]) -> Result<Option<String>> {
        self.with_file(clash.file, dividers, |text, head, layout| {
            let mut pair = Vec::new();
            each_row(text, head.parting, |Cut { row, cells, .. }| {
                if clash.rows.contains(&row) {
                    pair.push(Vec::from_iter(cells.iter().map(|cell| bare(cell).to_owned())));
                }
                Ok(pair.len() < 2)
            })?;
            let differs =
                |&column: &usize| pair.len() == 2 && pair[0].get(column) != pair[1].get(column);
            Ok(layout.labels().find(differs).map(|column| layout.heading(column).to_owned()))
        })
    }

    fn gather_in_order(&self, files: &[&str], cancel: &Cancel) -> Result<Gathered> {
        const MOST_DIVIDERS: usize = 3;
        let mut dividers = Vec::new();
        loop {
            let mut gathered = self.gather(&dividers, cancel)?;
            let Some(clash) = assembly::put_in_order(&mut gathered.rows) else {
                return Ok(gathered);
            };
            drop(gathered);
            let may_divide = clash.is_wholesale && dividers.len() < MOST_DIVIDERS;
            match if may_divide { self.divider(&clash, &dividers)? } else { None } {
                Some(divider) => dividers.push(divider),
                None if files.len() > 1 => return Err(clash.refusal(files)),
                None => return Err(clash.refusal(files).at(files[0])),
            }
        }
    }

    pub fn read(&self, cancel: &Cancel) -> Result<Recording> {
        let files = Vec::from_iter(self.files.iter().map(|file| file.name.as_str()));
        let Gathered { mut rows, layout } = self.gather_in_order(&files, cancel)?;
        let mut warnings =
            Vec::from_iter(rows.left_out.iter().map(|incident| incident.in_words(&files)));
        for (word, _) in rows.words.iter().filter(|(_, is_found)| !is_found) {
            warnings
                .push(format!("No row has the word `{}` that the condition names.", excerpt(word)));
        }

        let clock = clock_of(&layout);
        let of_a_frame = timing::time_of_a_frame(&rows.animals);
        let mut assembled = assembly::assemble(std::mem::take(&mut rows.animals), clock, &files)
            .map_err(|error| error.at(self.name()))?;
        let lost =
            if layout.is_of_a_model { 0 } else { placeholders::remove(&mut assembled.trials) };
        assembled.trials.retain(|trial| !trial.tracks.is_empty());
        if lost > 0 {
            warnings.push(format!(
                "In {}, an animal is at exactly 0,0 or -1,-1, far from its path. Trackers write that when they lose it, so those are taken for gaps.",
                counted(lost, "sample")
            ));
        }
        if assembled.trials.is_empty() {
            let cause = if rows.filtered > 0 {
                "no row with a place meets the condition"
            } else if rows.left_out.iter().any(|incident| incident.what == "no time") {
                "no row has a place and a time; to count the rows as frames, map `t` to `none`"
            } else {
                "no row has a place"
            };
            refuse!(
                "{}: {}",
                self.name(),
                format!("{cause}. {}", warnings.join(" ")).trim_end_matches(['.', ' '])
            );
        }

        let frames_in_a_sample =
            assembled.interval.filter(|_| clock == Clock::Frames).unwrap_or(1.0);
        let counts_frames = |column: usize| layout.headings[column].name.unit.starts_with("frame");
        let time_of_a_sample = match clock {
            _ if layout.time.is_some_and(counts_frames) => None,
            Clock::Frames => of_a_frame.map(|time| time * frames_in_a_sample),
            Clock::Times | Clock::Steps => assembled.interval,
        };
        if let Some(time) = layout
            .time
            .filter(|&time| clock == Clock::Frames && of_a_frame.is_none() && !counts_frames(time))
        {
            warnings.push(format!(
                "`{}` does not give every animal's frames the same length, so it is not used.",
                layout.heading(time)
            ));
        }
        if assembled.uneven > 0 {
            warnings.push(format!(
                "The times are uneven in {}. Each is put at the nearest whole number of the usual interval.",
                counted(assembled.uneven as u64, "place")
            ));
        }
        if let Some(unit) = assembled.rounding {
            warnings.push(format!(
                "The times seem to be evenly spaced and rounded to {}, and are read so.",
                brief(unit)
            ));
        }
        warnings.extend(account::doubts(&assembled.trials));
        if let Some(animal) = &rows.changes_group {
            warnings.push(format!(
                "The group of `{}` changes along its track, and its first is taken. To measure the stretches apart, take the trials from that column too.",
                excerpt(animal)
            ));
        }

        let mut recording = Recording {
            extent: trial::extent(&assembled.trials),
            counts: account::counts(&rows, &assembled.trials),
            jumps: if layout.is_of_a_model { Vec::new() } else { jumps::find(&assembled.trials) },
            trials: assembled.trials,
            groups: assembled.groups,
            start: if clock == Clock::Steps { assembled.start } else { 0.0 },
            frames_in_a_sample,
            time_of_a_sample: time_of_a_sample.map(|time| round_to_digits(time, 11)),
            units: units_of(&layout),
            is_of_a_model: layout.is_of_a_model,
            notes: Vec::new(),
            warnings,
            parts: layout.parts.clone(),
        };
        let least_likelihood = self.least_likelihood.unwrap_or(USUAL_LIKELIHOOD);
        recording.notes =
            [account::of_layout(&layout), account::of_trials(&recording, &layout, files.len())]
                .into_iter()
                .chain(account::of_gaps(&recording, &rows, least_likelihood))
                .collect();
        Ok(recording)
    }
}
