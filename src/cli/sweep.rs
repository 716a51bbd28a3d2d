//! `sweep`, which can go on from the rows that an earlier one left.

use super::arguments::{Batching, SweepArguments};
use super::output::{Output, progress_bar, tell, warn, warn_of_move};
use super::points;
use crate::diagnostic::{Diagnostic, merge};
use crate::document::Preset;
use crate::error::{Error, Result, refuse};
use crate::export::sweep_rows;
use crate::host::disk;
use crate::host::disk::journal::{Journal, Leftover};
use crate::host::disk::place::Place;
use crate::host::threads::Cancel;
use crate::numerics::random::stream_key;
use crate::run::step_watch;
use crate::sim::Setup;
use crate::sweep::plan::Layout;
use crate::sweep::{Rows, Shard, Sweep};
use crate::text::excerpt;
use std::ops::Range;
use std::path::{Path, PathBuf};

enum Sink {
    Stream(Output),
    File(Journal),
}

impl Sink {
    fn append(&mut self, lines: &str) -> Result<()> {
        match self {
            Self::Stream(out) => out.text(lines).and_then(|()| out.flush()),
            Self::File(journal) => journal.append(lines),
        }
    }
}

/// How much of a table is written.
#[derive(Clone, Copy, Default)]
struct Tally {
    rows: u64,
    failed: u64,
    /// Of a leftover table, with its header.
    bytes: u64,
}

struct Task<'a> {
    sweep: Sweep,
    rows: Range<u64>,
    /// Everything that decides the rows, as one line.
    settings: String,
    threads: usize,
    cancel: &'a Cancel,
}

pub fn sweep(arguments: &SweepArguments, cancel: &Cancel) -> Result<()> {
    let mut opened = arguments.source.open()?;
    let flags = &arguments.variations;
    opened.preset.sweep = Some(match &arguments.points {
        Some(path) => flags.complete(points::plan(path, &opened.preset.setup)?, &opened)?,
        None => flags.plan(&opened)?,
    });
    write_rows(
        &mut opened.preset,
        &arguments.batching,
        arguments.destination.out.as_deref(),
        cancel,
    )
}

/// Runs a preset's sweep into `out`, or else to standard output.
pub fn write_rows(
    preset: &mut Preset,
    arguments: &Batching,
    out: Option<&Path>,
    cancel: &Cancel,
) -> Result<()> {
    let plan = preset.sweep.clone().unwrap_or_default();
    let shard = arguments.shard.unwrap_or(Shard::WHOLE);
    let target = ordinary_file(out)?;
    let leftover = match (&target, arguments.resume) {
        (Some(target), true) => Leftover::find(target)?,
        (None, true) => {
            refuse!("--resume needs --out FILE, the file that the earlier sweep was writing")
        }
        (_, false) => None,
    };

    if let Some(recorded) = leftover.as_ref().and_then(|leftover| leftover.settings.as_ref()) {
        keep_earlier_order(preset, shard, recorded)?;
    }
    let sweep = Sweep::new(&preset.setup, &plan)?;
    sweep.check()?;
    let task = Task {
        rows: sweep.rows(shard),
        sweep,
        settings: settings(preset, shard)?,
        threads: arguments.threads.count(),
        cancel,
    };
    let mut tally = match &leftover {
        Some(leftover) => {
            task.check_leftover(leftover).map_err(|error| error.at(leftover.path.display()))?
        }
        None => Tally::default(),
    };
    for warning in task.sweep.warnings() {
        warn(warning);
    }
    if let Some(path) = &arguments.save {
        preset.save(path)?;
    }

    let mut sink = match (&target, leftover) {
        (Some(target), Some(leftover)) => {
            tell(format_args!(
                "going on after the {} rows in {}",
                tally.rows,
                leftover.path.display()
            ));
            Sink::File(Journal::resume(target, leftover, tally.bytes, &task.settings)?)
        }
        (Some(target), None) => {
            let (journal, aside) = Journal::start(target, &task.settings)?;
            if let Some(aside) = aside {
                let aside = aside.display();
                warn(format_args!(
                    "starting afresh without --resume; an unfinished sweep's rows are now in {aside}"
                ));
            }
            Sink::File(journal)
        }
        (None, _) => Sink::Stream(Output::open(out)?),
    };
    if tally.bytes == 0 {
        sink.append(&sweep_rows::header(&task.sweep))?;
    }
    let mut diagnostics = Vec::new();
    let outcome = task.write_rest(&mut sink, &mut tally, &mut diagnostics);
    if tally.failed > 0 {
        warn(format_args!(
            "{} of {} runs failed; the `error` column says why",
            tally.failed, tally.rows
        ));
    }
    let first = task
        .sweep
        .setup_at(0)
        .ok()
        .filter(|first| outcome.is_ok() && first.model.capabilities().solver.is_some());
    let of_step = first
        .and_then(|first| step_watch::warning(&first, cancel))
        .map(|warning| format!("at the first point: {warning}"));
    for warning in diagnostics.iter().map(ToString::to_string).chain(of_step) {
        warn(warning);
    }
    conclude(sink, outcome, tally.rows)
}

/// What a sweep's record holds. As in a preset, a corrected default is named and the old one is not.
fn settings(preset: &Preset, shard: Shard) -> Result<String> {
    let mut plain = preset.clone();
    let mut corrected = String::new();
    if let Some(plan) = &mut plain.sweep {
        plan.show.clear();
        if let Layout::Table { seeds } = &plan.layout {
            let values = plan
                .vary
                .iter()
                .flat_map(|own| (0..own.count()).map(|row| own.value(row).to_bits()));
            let hash = values
                .chain(seeds.iter().flat_map(|seeds| seeds.iter().copied()))
                .fold(0, stream_key);
            corrected += &format!(" --points {hash:016x}");
            plan.vary.clear();
        }
    }
    for (parameter, value) in preset.setup.values.iter() {
        let Some(omitted) = parameter.when_omitted else { continue };
        plain.setup.values.set(&parameter.key, parameter.default)?;
        if value != omitted {
            corrected += &format!(" --set {}={}", parameter.key, parameter.format(value));
        }
    }
    Ok(format!("{}{corrected} --shard {shard}", plain.command(&fingerprint(&preset.setup), true)))
}

fn keep_earlier_order(preset: &mut Preset, shard: Shard, recorded: &str) -> Result<()> {
    let mut earlier = preset.clone();
    earlier.setup.omit_corrected_defaults()?;
    if earlier != *preset && settings(&earlier, shard)? == recorded {
        warn("the rows so far are of individuals that act by id, so the rest are too");
        *preset = earlier;
    }
    Ok(())
}

/// The model's id, with a hash of its text and its tables if it has any.
fn fingerprint(setup: &Setup) -> String {
    let info = setup.model.info();
    let hash =
        info.text().map(|text| text.bytes().fold(0, |hash, byte| stream_key(hash, byte.into())));
    let numbers = info.tables().iter().flat_map(|(_, samples)| samples.x.iter().chain(&samples.y));
    let hash =
        hash.map(|hash| numbers.fold(hash, |hash, number| stream_key(hash, number.to_bits())));
    hash.map_or(info.id.to_owned(), |hash| format!("{}:{hash:016x}", info.id))
}

/// The file that `out` leads to, unless that is a stream.
fn ordinary_file(out: Option<&Path>) -> Result<Option<PathBuf>> {
    Ok(match out.map(disk::destination).transpose()? {
        Some(Place::File(target)) => Some(target),
        _ => None,
    })
}

fn conclude(sink: Sink, outcome: Result<()>, rows: u64) -> Result<()> {
    let interrupted = format!("interrupted; the {rows} finished rows are kept");
    match (sink, outcome) {
        (Sink::Stream(out), Ok(())) => out.finish(),
        (Sink::File(journal), Ok(())) => journal.finish(),
        (Sink::Stream(_), Err(Error::Cancelled)) => Err(Error::failed(interrupted)),
        (Sink::File(journal), Err(Error::Cancelled)) => {
            if let Some(aside) = journal.suspend()? {
                warn_of_move(&aside);
            }
            Err(Error::failed(
                interrupted + ", and the same command with --resume goes on from them",
            ))
        }
        (_, Err(error)) => Err(error),
    }
}

fn foreign(line: u64) -> Error {
    Error::input(format!(
        "line {line} is not what this sweep writes, so the rows came from other settings; \
         repeat those, or name another --out"
    ))
}

impl Task<'_> {
    fn write_rest(
        &self,
        sink: &mut Sink,
        tally: &mut Tally,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Result<()> {
        let rest = self.rows.start + tally.rows..self.rows.end;
        let bar = progress_bar(rest.end - rest.start, "runs");
        let prepare = |bundle: Vec<Rows>| {
            let outcomes = || bundle.iter().flat_map(|rows| &rows.outcomes);
            let failed = outcomes().filter(|outcome| outcome.is_err()).count() as u64;
            (
                sweep_rows::lines(&self.sweep, &bundle),
                outcomes().count() as u64,
                failed,
                bundle.iter().flat_map(|rows| rows.diagnostics.clone()).collect::<Vec<_>>(),
            )
        };
        self.sweep.stream(
            rest,
            self.threads,
            self.cancel,
            prepare,
            |(lines, rows, failed, own_diagnostics)| {
                merge(diagnostics, &own_diagnostics);
                sink.append(&lines)?;
                tally.rows += rows;
                tally.failed += failed;
                bar.inc(rows);
                Ok(())
            },
        )
    }

    /// Refuses a table that this sweep would not have written. Nothing is changed.
    fn check_leftover(&self, leftover: &Leftover) -> Result<Tally> {
        if let Some(other) = leftover.settings.as_ref().filter(|other| **other != self.settings) {
            let words: Vec<String> = other.split(' ').take(60).map(excerpt).collect();
            refuse!(
                "its rows came from other settings; repeat those, or name another --out. They were: {}",
                words.join(" ")
            );
        }
        let header = sweep_rows::header(&self.sweep);
        let mut lines = leftover.lines();
        match lines.next().transpose()? {
            Some(line) if line == header.as_bytes() => {}
            // The sweep was killed before its header was whole.
            None if leftover.settings.is_some() || leftover.bytes() == 0 => {
                return Ok(Tally::default());
            }
            _ => return Err(foreign(1)),
        }
        let mut tally = Tally { bytes: header.len() as u64, ..Tally::default() };
        let results = self.sweep.results().len();
        for line in lines {
            self.cancel.check()?;
            let line = line?;
            let row = self.rows.start + tally.rows;
            if row >= self.rows.end
                || sweep_rows::read_row(&self.sweep, row, &line, results).is_none()
            {
                return Err(foreign(tally.rows + 2));
            }
            tally.rows += 1;
            tally.failed += u64::from(!line.ends_with(b",\n"));
            tally.bytes += line.len() as u64;
        }
        // With a record of the settings, the last row is enough to show that this program gives the
        // same numbers.
        let trusted = if leftover.settings.is_some() { tally.rows.saturating_sub(1) } else { 0 };
        self.run_again(leftover, trusted..tally.rows)?;
        Ok(tally)
    }

    /// Compares some of a table's rows, counted from 0, with fresh runs of them.
    fn run_again(&self, leftover: &Leftover, rows: Range<u64>) -> Result<()> {
        let bar = progress_bar(rows.end - rows.start, "rows checked");
        let mut found = leftover.lines().zip(1..).skip(1 + rows.start as usize);
        self.sweep.stream(
            self.rows.start + rows.start..self.rows.start + rows.end,
            self.threads,
            self.cancel,
            |bundle| sweep_rows::lines(&self.sweep, &bundle),
            |lines| {
                for (expected, (line, number)) in lines.split_inclusive('\n').zip(&mut found) {
                    if line? != expected.as_bytes() {
                        return Err(foreign(number));
                    }
                    bar.inc(1);
                }
                Ok(())
            },
        )
    }
}
