//! The log of who touched whom, and when.

use super::gauge::Gauge;
use super::subject::Sample;
use crate::error::{Result, refuse};
use crate::host::threads::Cancel;
use crate::text::{exact, round_to_digits};
use crate::tracks::meter::{Contact, Meter};

pub const COLUMNS: [&str; 6] = ["trial", "id", "other", "start", "end", "samples"];

/// Hands `write` each contact in the order of their starts, trial by trial.
pub fn log(
    sample: &Sample,
    gauge: &Gauge,
    cancel: &Cancel,
    mut write: impl FnMut([String; 6]) -> Result<()>,
) -> Result<()> {
    if gauge.within.is_none() {
        refuse!("a log of contacts needs the distance `within` which two are in contact");
    }
    let from = gauge.sampling.from.unwrap_or(0.0);
    let time = |index: usize| exact(round_to_digits(from + index as f64 * sample.interval, 12));
    for trial in &sample.trials {
        let mut meter = Meter::new(gauge.rules(sample.interval), 1, None);
        meter.log = Some(Vec::new());
        meter.add_trial(trial, cancel)?;

        let mut log = meter.log.unwrap_or_default();
        log.sort_unstable_by_key(|contact| (contact.samples[0], contact.pair));
        for Contact { pair, samples: [first, last] } in log {
            let [id, other] = pair.map(|who| trial.tracks[who].name.clone());
            write([
                trial.name.clone(),
                id,
                other,
                time(first),
                time(last),
                (last - first + 1).to_string(),
            ])?;
        }
    }
    Ok(())
}
