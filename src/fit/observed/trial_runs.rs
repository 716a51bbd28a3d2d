//! The runs of a model that stand beside trials, or lifetimes.

use super::comparison::Sampling;
use crate::diagnostic::Sink;
use crate::ensemble::replicates::{chunk_size, chunks, decisions};
use crate::error::Result;
use crate::fit::binding::design::Design;
use crate::fit::binding::guess::Guess;
use crate::host::threads::{self, Cancel};
use crate::sim::Pace;
use crate::sim::choices::Decision;

pub struct TrialRuns {
    /// How many rows each condition has.
    pub rows: Vec<usize>,
    /// The earliest time, and that to which runs are followed. `None` if the table has no times.
    pub window: Option<[f64; 2]>,
}

impl TrialRuns {
    /// Unless their number is set, several times the data's, so that the model's own noise adds little
    /// to theirs.
    fn of_condition(&self, condition: usize, guess: &Guess, share: f64) -> u64 {
        if let Some(runs) = guess.runs {
            return ((share * runs as f64) as u64).max(runs.min(64));
        }
        let all: usize = self.rows.iter().sum();
        let total = (10 * all).clamp(16_000, 200_000) as f64;
        let runs =
            (share * total * self.rows[condition] as f64 / all as f64).max(share * 500.0).max(64.0);
        (runs as u64).next_multiple_of(64)
    }

    pub fn in_all(&self, guess: &Guess) -> f64 {
        (0..self.rows.len()).map(|condition| self.of_condition(condition, guess, 1.0) as f64).sum()
    }

    /// The variance that the runs add, as a fraction of the data's own.
    pub fn noise_ratio(&self, guess: &Guess) -> f64 {
        self.rows.iter().sum::<usize>() as f64 / self.in_all(guess)
    }

    pub fn steps(&self, guess: &Guess) -> f64 {
        self.in_all(guess)
            * self.window.map_or(100.0, |[start, end]| (end - start) / guess.values.get("dt"))
    }

    pub fn simulate(
        &self,
        design: &Design,
        guess: &Guess,
        sampling: Sampling,
        cancel: &Cancel,
        sink: &Sink,
    ) -> Result<Vec<Vec<Decision>>> {
        design.each_condition(guess, sampling.seeds, |condition, mut setup| {
            let waits = setup
                .model
                .capabilities()
                .choices
                .is_some_and(|model| model.waits_for_the_end(&setup.values));
            if let Some([start, end]) = self.window.filter(|_| !waits) {
                setup.values.set("duration", end - start)?;
            }
            let runs = if setup.replicates() > 1 {
                self.of_condition(condition, guess, sampling.share)
            } else {
                1
            };
            let size =
                if setup.model.info().pace == Pace::Long { chunk_size(&setup, runs) } else { 1024 };
            let done =
                threads::map(chunks(0..runs, size), |chunk| decisions(&setup, chunk, cancel, sink));
            Ok(done.into_iter().collect::<Result<Vec<_>>>()?.concat())
        })
    }
}
