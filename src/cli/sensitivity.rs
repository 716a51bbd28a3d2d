//! `sensitivity`, which runs its design, or keeps that as a sweep's table, or reads such tables.

use super::arguments::SensitivityArguments;
use super::output::{Output, progress_bar, tell, warn};
use super::sweep::write_rows;
use crate::error::{Error, Result, refuse};
use crate::export::sweep_rows;
use crate::host::disk;
use crate::host::threads::{Cancel, Divisible};
use crate::numerics::statistics::Estimate;
use crate::run::step_watch;
use crate::sweep::sensitivity::OfResult;
use crate::sweep::tally::Tally;
use crate::sweep::{Rows, Shard, Sweep};
use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};

pub fn sensitivity(arguments: &SensitivityArguments, cancel: &Cancel) -> Result<()> {
    let mut opened = arguments.source.open()?;
    opened.measure_if_named(&arguments.show);
    let plan = arguments
        .variations
        .sensitivity(&opened)?
        .showing(&arguments.show, &opened.preset.setup)?;
    let preset = &mut opened.preset;
    preset.sweep = Some(plan.clone());
    Sweep::new(&preset.setup, &plan)?.check()?;

    let batching = &arguments.batching;
    let mut out = arguments.listing.destination.out.as_deref();
    let is_table = out.is_some_and(|out| disk::extension(out) == "csv");
    let mut tables = arguments.merge.clone();
    if is_table && !tables.is_empty() {
        refuse!("--merge prints the indices, which are no .csv; name another --out");
    }
    if is_table || batching.shard.is_some() || batching.resume {
        write_rows(preset, batching, out, cancel)?;
        let is_whole = batching.shard.is_none_or(|shard| shard == Shard::WHOLE);
        let Some(table) = out.take().filter(|out| is_whole && out.is_file()) else {
            tell(
                "These are the runs. When every shard is done, the same command with --merge and their files gives the indices.",
            );
            return Ok(());
        };
        tables.push(table.to_owned());
    } else if let Some(path) = &batching.save {
        preset.save(path)?;
    }

    let sweep = Sweep::new(&preset.setup, &plan)?;
    let mut tally = Tally::new(&sweep)?;
    let out = Output::open(out)?;
    if tables.is_empty() {
        run(&mut tally, batching.threads.count(), cancel)?;
    } else {
        merge(&mut tally, &tables, cancel)?;
    }
    report(&tally, arguments.listing.json, out, cancel)
}

fn run(tally: &mut Tally, threads: usize, cancel: &Cancel) -> Result<()> {
    let sweep = tally.sweep.clone();
    let bar = progress_bar(sweep.plan.rows(), "runs");
    sweep.stream(
        0..sweep.plan.rows(),
        threads,
        cancel,
        |bundle| bundle,
        |bundle| {
            for rows in &bundle {
                tally.add(rows);
            }
            bar.set_position(tally.rows_done);
            Ok(())
        },
    )
}

/// The lines of a table beneath its header.
fn lines_of(path: &Path, header: &str) -> Result<impl Iterator<Item = Result<Vec<u8>>>> {
    let mut lines = disk::journal::lines_in(path)?;
    if lines.next().transpose()?.as_deref() != Some(header.as_bytes()) {
        refuse!("its columns are not those of this analysis");
    }
    Ok(lines)
}

/// Adds a table's rows, if they are the next that are wanted, and says whether they were.
fn take_table(tally: &mut Tally, path: &Path, cancel: &Cancel) -> Result<bool> {
    const FIRST_ROWS_CHECKED: u64 = 32;
    let sweep = tally.sweep.clone();
    let results = sweep.results().len();
    let first = tally.rows_done;
    for (line, row) in lines_of(path, &sweep_rows::header(&sweep))?.zip(first..) {
        cancel.check()?;
        let line = line?;
        let is_wanted = row < sweep.plan.rows();
        let outcome =
            match is_wanted.then(|| sweep_rows::read_row(&sweep, row, &line, results)).flatten() {
                Some(outcome) => outcome,
                None if row == first => return Ok(false),
                None => refuse!("line {} is not a run of this analysis", row - first + 2),
            };
        // The values and the seed do not show what the model was, or how its other parameters were set.
        // So the first rows are run again, and ever fewer of the later ones.
        let distance = row - first;
        if (distance < FIRST_ROWS_CHECKED || distance.isqrt().pow(2) == distance)
            && sweep_rows::lines(&sweep, &[sweep.work(row..row + 1, cancel)?]).as_bytes() != line
        {
            refuse!("line {} has other results here, so it came from other settings", distance + 2);
        }
        tally.add(&Rows { first: row, outcomes: vec![outcome], diagnostics: Vec::new() });
    }
    Ok(true)
}

/// The tables may be named in any order.
fn merge(tally: &mut Tally, tables: &[PathBuf], cancel: &Cancel) -> Result<()> {
    let mut waiting = Vec::from_iter(tables);
    let mut next = 0;
    while let Some(path) = waiting.get(next) {
        if take_table(tally, path, cancel).map_err(|error| error.at(path.display()))? {
            waiting.remove(next);
            next = 0;
        } else {
            next += 1;
        }
    }
    let [done, all] = [tally.rows_done, tally.sweep.plan.rows()];
    if done < all {
        return Err(Error::input(format!(
            "no table has run {} of {all}; a shard is missing or unfinished, or came from other ranges, --runs or --seed",
            done + 1
        )));
    }
    if let Some(path) = waiting.first() {
        refuse!("{}: it repeats runs, or is of another analysis", path.display());
    }
    Ok(())
}

fn add_estimate(fields: &mut Map<String, Value>, name: &str, estimate: Option<Estimate>) {
    fields.insert(name.to_owned(), json!(estimate.map(|own| own.value)));
    fields.insert(format!("{name}_low"), json!(estimate.map(|own| own.low)));
    fields.insert(format!("{name}_high"), json!(estimate.map(|own| own.high)));
}

fn as_json(result: &OfResult, sweep: &Sweep) -> (String, Value) {
    let shares = result.shares();
    let mut parameters = Map::new();
    for (index, variation) in sweep.plan.vary.iter().enumerate() {
        let mut fields = Map::new();
        for (order, name) in ["first", "total"].into_iter().enumerate() {
            add_estimate(
                &mut fields,
                name,
                shares.as_ref().map(|own| own.parameters[index][order]),
            );
        }
        parameters.insert(variation.parameter.key.to_string(), fields.into());
    }
    let mut fields = Map::new();
    add_estimate(&mut fields, "chance", shares.map(|own| own.chance));
    fields.insert("parameters".to_owned(), parameters.into());
    (result.measure.key(), fields.into())
}

fn print(out: &mut Output, result: &OfResult, sweep: &Sweep) -> Result<()> {
    let Some(shares) = result.shares() else { return Ok(()) };
    let cell = |own: Estimate| format!("{:.3} ({:.3} to {:.3})", own.value, own.low, own.high);
    out.line(format_args!(
        "{:<25} {:<25} with others (total)",
        result.measure.key(),
        "alone (first order)"
    ))?;
    for parameter in shares.ranking() {
        let [first, total] = shares.parameters[parameter].map(cell);
        out.line(format_args!(
            "  {:<23} {first:<25} {total}",
            sweep.plan.vary[parameter].parameter.key
        ))?;
    }
    out.line(format_args!("  {:<23} {}", "chance", cell(shares.chance)))
}

fn report(tally: &Tally, is_json: bool, mut out: Output, cancel: &Cancel) -> Result<()> {
    let sweep = &tally.sweep;
    let show = &sweep.plan.show;
    let mut notes = [tally.gaps(show, None), sweep.warnings()].concat();
    notes.extend(tally.diagnostics.iter().map(ToString::to_string));
    let first = sweep.setup_at(0).ok().filter(|first| first.model.capabilities().solver.is_some());
    let of_step = first.and_then(|first| step_watch::warning(&first, cancel));
    notes.extend(of_step.map(|warning| format!("At the first point: {warning}")));

    if is_json {
        let results: Map<_, _> = tally.sensitivities(show).map(|own| as_json(own, sweep)).collect();
        out.json(&json!({"results": results, "runs": tally.rows_done, "seed": sweep.setup.seed, "notes": notes}))?;
    } else {
        for result in tally.sensitivities(show) {
            print(&mut out, result, sweep)?;
        }
        out.line(format_args!(
            "Shares of the variance, with 95% intervals, from {} runs.",
            tally.rows_done
        ))?;
        notes.iter().for_each(warn);
    }
    out.finish()
}
