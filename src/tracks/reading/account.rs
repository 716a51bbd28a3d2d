//! Tells the user how tracks were read, and what is doubtful in them.

use super::layout::{FILE, Layout};
use super::rows::Rows;
use crate::text::{counted, exact, excerpt, some_of};
use crate::tracks::recording::{Counts, Recording};
use crate::tracks::trial::{Trial, is_gap};

pub fn counts(rows: &Rows, trials: &[Trial]) -> Counts {
    let mut counts = Counts {
        rows: rows.read,
        left_out: rows.left_out.iter().map(|incident| incident.count).sum(),
        ..Counts::default()
    };
    for pair in
        trials.iter().flat_map(|trial| &trial.tracks).flat_map(|track| track.places.windows(2))
    {
        counts.missing += u64::from(is_gap(pair[1]));
        counts.gaps += u64::from(is_gap(pair[1]) && !is_gap(pair[0]));
    }
    for trial in trials.iter().filter(|trial| !trial.has_turnover) {
        let samples = trial.samples();
        for lacking in
            trial.tracks.iter().flat_map(|track| [track.first, samples - track.samples().end])
        {
            counts.missing += lacking as u64;
            counts.gaps += u64::from(lacking > 0);
        }
    }
    counts
}

pub fn of_layout(layout: &Layout) -> String {
    let named = |column: usize| format!("`{}`", excerpt(layout.heading(column)));
    let [x, y] = layout.sources[0].place.map(named);
    let places = match layout.sources.len() {
        1 => format!("Places are from {x} and {y}"),
        count => format!("Places are from {x}, {y} and the like, for {count} animals"),
    };
    let clock = match (layout.frame, layout.time) {
        (Some(frame), _) => format!("frames from {}", named(frame)),
        (None, Some(time)) => format!("times from {}", named(time)),
        (None, None) => "each row is taken for a frame".to_owned(),
    };
    let mut sentence = match layout.id {
        Some(id) => format!("{places}, animals from {}, and {clock}.", named(id)),
        None => format!("{places}, and {clock}."),
    };
    if !layout.parts.is_empty() {
        let parts = some_of(layout.parts.iter().cloned(), 8);
        sentence += &format!(" The point of the body is {}, of {parts}.", layout.sources[0].part());
    }
    sentence
}

pub fn of_trials(recording: &Recording, layout: &Layout, files: usize) -> String {
    let Recording { trials, .. } = recording;
    let animals = counted(recording.animals() as u64, "animal");
    let has_company = trials.iter().any(|trial| trial.tracks.len() > 1);
    let named = layout.trial.iter().filter(|&&column| files > 1 || layout.heading(column) != FILE);
    let columns = some_of(named.map(|&column| format!("`{}`", excerpt(layout.heading(column)))), 4);
    let columns = if columns.is_empty() { "their headings".to_owned() } else { columns };
    let mut sentence = match trials.len() {
        1 if !has_company => return "There is 1 animal.".to_owned(),
        1 => format!("There are {animals} in one trial, so they are taken for neighbours."),
        count if has_company => format!(
            "There are {animals} in {count} trials, told apart by {columns}. Those of one trial are taken for neighbours."
        ),
        _ => format!("There are {animals}, each in a trial of its own."),
    };
    if let Some(id) =
        layout.id.filter(|_| has_company && !layout.is_trial_mapped && !layout.is_of_a_model)
    {
        sentence +=
            &format!(" If each was alone, take the trials from `{}`.", excerpt(layout.heading(id)));
    }
    if !layout.is_of_a_model && trials.iter().any(|trial| trial.has_turnover) {
        sentence +=
            " No sample has them all, so each counts as present from its first sample to its last.";
    }
    sentence
}

pub fn of_gaps(recording: &Recording, rows: &Rows, least_likelihood: f64) -> Vec<String> {
    let Counts { missing, gaps, .. } = recording.counts;
    let tracks = recording.trials.iter().flat_map(|trial| &trial.tracks);
    let mut sentences = Vec::new();
    if rows.filtered > 0 {
        sentences.push(format!("The condition leaves out {}.", counted(rows.filtered, "place")));
    }
    if rows.unlikely > 0 {
        sentences.push(format!(
            "A likelihood below {} makes a gap of {}.",
            exact(least_likelihood),
            counted(rows.unlikely, "place")
        ));
    }
    if gaps > 0 {
        let places = tracks.clone().flat_map(|track| &track.places);
        let all = missing + places.filter(|place| !is_gap(**place)).count() as u64;
        sentences.push(format!(
            "The tracks have {}, which lack {missing} of {all} samples. Nothing is filled in.",
            counted(gaps, "gap")
        ));
    }
    let lone = tracks.filter(|track| track.places.len() == 1).count();
    if lone > 0 {
        sentences.push(format!("One sample is all there is of {}.", counted(lone as u64, "track")));
    }
    if recording.frames_in_a_sample > 1.0 {
        sentences.push(format!("There is a sample every {} frames.", recording.frames_in_a_sample));
    }
    sentences
}
