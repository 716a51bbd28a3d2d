//! `rivals`.

use super::arguments::RivalsArguments;
use super::changes::open_and_warn;
use super::output::{Output, warn};
use crate::document::experiments::Picture;
use crate::document::framing::Framing;
use crate::document::{Preset, library};
use crate::error::Result;
use crate::host::threads::Cancel;
use crate::tables::Rival;
use crate::tables::rival::{HEADINGS, Standing, Verdict, standings};
use serde_json::{Value, json};
use std::path::Path;

/// The rivals that a preset keeps, and its own fit, which is named for its file.
fn rivals_in(preset: &Preset, path: &Path, cancel: &Cancel) -> Result<Vec<Rival>> {
    let mut rivals = preset.data.as_ref().map(|data| data.rivals.clone()).unwrap_or_default();
    match preset.saved_fit_as_rival(cancel) {
        Ok(own) => {
            let stem = path.file_stem().filter(|_| library::is_file(path));
            rivals.push(Rival {
                name: stem.map_or(own.name, |stem| stem.to_string_lossy().into_owned()),
                ..own
            });
        }
        Err(error) if rivals.is_empty() => return Err(error.at(path.display())),
        Err(_) => cancel.check()?,
    }
    Ok(rivals)
}

fn as_json(standing: &Standing) -> Value {
    let Standing { rival, difference, verdict, .. } = standing;
    json!({
        "name": rival.name,
        "free": rival.values.len(),
        "aic": rival.aic,
        "aic_error": rival.aic_error,
        "difference": difference.map(|[difference, _]| difference),
        "noise": difference.map(|[_, noise]| noise),
        "within_noise": difference.map(|_| *verdict != Verdict::Worse),
        "verdict": verdict.in_words(),
    })
}

fn print(out: &mut Output, standings: &[Standing]) -> Result<()> {
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    rows.extend(standings.iter().map(Standing::cells));
    let widths = [0, 1, 2, 3, 4]
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    for row in &rows {
        let cells = row.iter().zip(widths).map(|(cell, width)| format!("{cell:<width$}"));
        out.line(Vec::from_iter(cells).join("  ").trim_end())?;
    }
    Ok(())
}

pub fn rivals(arguments: &RivalsArguments, cancel: &Cancel) -> Result<()> {
    let mut first: Option<Preset> = None;
    for path in &arguments.fits {
        let preset = open_and_warn(path)?.preset;
        let rivals = rivals_in(&preset, path, cancel)?;
        let data = first.get_or_insert(preset).data.get_or_insert_default();
        for rival in rivals {
            data.add_rival(rival);
        }
    }
    let Some(first) = first else { return Ok(()) };
    let standings = standings(first.data.as_ref().map_or(&[], |data| &data.rivals));
    for standing in standings.iter().filter(|own| own.verdict == Verdict::Incomparable) {
        warn(format_args!(
            "`{}` was fitted to other rows, bins or errors, so its AIC cannot be compared",
            standing.rival.name
        ));
    }
    if let Some(path) = &arguments.save {
        let framing = Framing { view: Some(Picture::Rivals), ..Framing::default() };
        Preset { framing, sweep: None, ..first.clone() }.save(path)?;
    }
    let mut out = Output::open(arguments.listing.destination.out.as_deref())?;
    if arguments.listing.json {
        out.json(&json!({"rivals": Vec::from_iter(standings.iter().map(as_json))}))?;
    } else {
        print(&mut out, &standings)?;
    }
    out.finish()
}
