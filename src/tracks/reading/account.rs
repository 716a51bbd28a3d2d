//! Tells the user how tracks were read, and what is doubtful in them.

use super::layout::{FILE, Layout};
use super::rows::Rows;
use crate::text::{counted, exact, excerpt, some_of};
use crate::tracks::recording::{Counts, Recording};
use crate::tracks::trial::{Trial, is_gap, way};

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
        _ => format!("There are {animals}, each in a trial of its own, as told by {columns}."),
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

/// Says so if neighbours are measured in few of the samples.
fn of_few_with_everyone(trials: &[Trial]) -> Option<String> {
    let crowds = || trials.iter().filter(|trial| trial.tracks.len() > 1 && !trial.has_turnover);
    let all: usize = crowds().map(Trial::samples).sum();
    let with_everyone = |trial: &Trial| {
        let mut seen = vec![0; trial.samples()];
        for track in &trial.tracks {
            for (count, &place) in seen[track.first..].iter_mut().zip(&track.places) {
                *count += usize::from(!is_gap(place));
            }
        }
        seen.iter().filter(|&&count| count == trial.tracks.len()).count()
    };
    let whole: usize = crowds().map(with_everyone).sum();
    let shortest =
        crowds().flat_map(|trial| &trial.tracks).min_by_key(|track| track.places.len())?;
    (4 * whole < all).then(|| {
        format!(
            "Only {whole} of {all} samples have every animal of their trial, and nearest neighbours and groups are measured in those alone. The shortest track is `{name}`, with {}; the condition `id!={name}` leaves it out.",
            counted(shortest.places.len() as u64, "sample"),
            name = excerpt(&shortest.name)
        )
    })
}

fn of_tracks_without_steps(trials: &[Trial]) -> Option<String> {
    let tracks = trials.iter().flat_map(|trial| &trial.tracks);
    let mut stepless = tracks.filter(|track| {
        let mut seen = track.places.iter().filter(|place| !is_gap(**place));
        track.step_lengths().all(f64::is_nan) && seen.nth(2).is_some()
    });
    let first = stepless.next()?;
    Some(format!(
        "No step is measured in {} (the first is `{}`), for want of two successive samples. If only some frames were scored, take a sample `every` so many.",
        counted(1 + stepless.count() as u64, "track"),
        excerpt(&first.name)
    ))
}

/// A step across a wrapped edge is taken to be the shorter way round, which long steps put in doubt.
fn of_long_steps(trials: &[Trial]) -> Option<String> {
    let is_in_doubt = |trial: &Trial| {
        let mut pairs = trial.tracks.iter().flat_map(|track| track.places.windows(2));
        pairs.any(|pair| {
            let mut along = way(pair[0], pair[1]).into_iter().zip(trial.periods);
            along.any(|(step, period)| step.abs() > period / 3.0)
        })
    };
    let mut wrapping =
        trials.iter().filter(|trial| trial.periods.iter().any(|own| own.is_finite()));
    wrapping.any(is_in_doubt).then(|| {
        "The rows are too far apart to tell which way round the wrapped arena each animal went, so speeds and turns may be wrong. Measure the model itself, or write its rows more often.".to_owned()
    })
}

pub fn doubts(trials: &[Trial]) -> impl Iterator<Item = String> {
    [of_few_with_everyone(trials), of_tracks_without_steps(trials), of_long_steps(trials)]
        .into_iter()
        .flatten()
}
