//! What a paper's methods should say of the measuring.

use super::figure::is_comparison;
use super::study::Study;
use crate::sim::Setup;
use crate::text::{exact, some_of};

pub fn sentences(study: &Study, setup: &Setup) -> Vec<String> {
    let gauge = &study.gauge;
    let calibration = &gauge.calibration;
    let mut sentences = Vec::new();
    let mut say = |value: Option<f64>, [before, after]: [&str; 2]| {
        sentences.extend(value.map(|value| format!("{before} {}{after}.", exact(value))));
    };
    say(calibration.fps, ["The tracks have", " frames a second"]);
    say(calibration.scale, ["Their lengths were multiplied by", ""]);
    say(gauge.sampling.every, ["Places were sampled at intervals of", ""]);
    say(gauge.sampling.from, ["Samples were left out before t =", ""]);
    say(gauge.sampling.to, ["Samples were left out after t =", ""]);
    say(
        gauge.still,
        ["A step shorter than", " counted as paused, and no turn was measured beside one"],
    );
    say(
        gauge.within,
        [
            "Animals within",
            " of each other were in contact, and a chain of such animals was a group",
        ],
    );
    say(gauge.reach, ["A first passage was to", " from an animal's first place"]);
    say(
        Some(gauge.settle).filter(|&time| time > 0.0),
        ["The model ran for", " before each simulated trial"],
    );

    if !study.tracks.filter.is_empty() {
        sentences.push(format!("Only the rows that meet “{}” were used.", study.tracks.filter));
    }
    if calibration.cuts_jumps {
        sentences.push("A step over five times as long as 95% of all steps, and as those around it, was made a gap.".to_owned());
    }
    sentences.push("Individuals were pooled, and nothing was smoothed or filled in.".to_owned());
    if is_comparison(study, setup) {
        sentences.push("Each simulated experiment had the trials, animals, samples and gaps of the data, and was measured in the same way.".to_owned());
    }
    if let Some(fit) = study.current_fit(setup) {
        let measures = some_of(fit.model.checks.iter().map(|check| check.key.clone()), usize::MAX);
        sentences.push(format!(
            "The free parameters were fitted to {measures} by synthetic likelihood (Wood 2010), with a local quadratic emulator and inflated variances for any that the model missed, from {} simulated experiments.",
            fit.model.experiments
        ));
        sentences.push("The 95% intervals are profile intervals, calibrated on fresh experiments at the best values.".to_owned());
        sentences.extend(fit.model.notes.iter().cloned());
        sentences.push(fit.model.verdict("The model"));
        sentences.extend(fit.contest());
    }
    sentences
}
