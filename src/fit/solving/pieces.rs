//! The pieces of a fit that need nothing of one another. On a desktop they go to threads. A browser's
//! workers are sent them with all that is needed to set the problem up again.

use super::space::{Scored, Space};
use crate::error::{Error, Result};
use crate::experiment::Context;
use crate::experiment::sharing::{PartsOf, Plain, Shared, evenly};
use crate::fit::binding::guess::Guess;
use crate::fit::observed::comparison::Sampling;
use crate::fit::problem::Problem;
use crate::host::threads::{self, Cancel, Divisible};
use crate::sim::{Pace, Setup};
use crate::tables::Data;
use serde::{Deserialize, Serialize};
use std::ops::Range;

pub trait Piece: Plain + Sync {
    type Done: Plain;

    const KIND: PartsOf;

    /// Roughly how many full comparisons it takes.
    fn comparisons(&self) -> f64;

    fn perform(&self, space: &Space) -> Result<Self::Done>;
}

#[derive(Serialize, Deserialize)]
pub struct Score(pub Vec<f64>, pub Sampling);

impl Piece for Score {
    type Done = Scored;

    const KIND: PartsOf = PartsOf::FitComparisons;

    fn comparisons(&self) -> f64 {
        self.1.share
    }

    fn perform(&self, space: &Space) -> Result<Scored> {
        space.score(self.0.clone(), self.1)
    }
}

/// Some pieces, and the space that they lie in.
#[derive(Serialize, Deserialize)]
pub struct Parcel<P> {
    setup: Setup,
    data: Data,
    /// The setup with the space's own values, and its values of the other names.
    guess: (Setup, Vec<(String, f64)>),
    runs: Option<u64>,
    is_rough: bool,
    pieces: Vec<P>,
}

#[derive(Serialize, Deserialize)]
pub struct Performed<Done> {
    done: Vec<Done>,
    evaluations: usize,
    failure: Option<Error>,
}

fn perform_here<P: Piece>(space: &Space, pieces: &[P]) -> Result<Vec<P::Done>> {
    threads::map(pieces, |piece| piece.perform(space)).into_iter().collect()
}

impl<P: Piece> Divisible for Parcel<P> {
    type Done = Performed<P::Done>;

    fn work(&self, part: Range<u64>, cancel: &Cancel) -> Result<Self::Done> {
        let problem = Problem::new(&self.setup, Some(&self.data))?;
        let (setup, constants) = self.guess.clone();
        let space = Space::new(
            &problem,
            Guess { values: setup.values, constants, runs: self.runs, stand_in: None },
            cancel,
        )?;
        let rough = if self.is_rough { space.roughened()? } else { None };
        let space = rough.unwrap_or(space);
        let done = perform_here(&space, &self.pieces[part.start as usize..part.end as usize])?;
        Ok(Performed {
            done,
            evaluations: space.evaluations(),
            failure: space.failure.into_inner(),
        })
    }
}

impl<P: Piece> Shared for Parcel<P> {
    const KIND: PartsOf = P::KIND;
}

/// A worker must first read the model and the table again, which a quick piece does not repay.
fn is_worth_sending<P: Piece>(space: &Space, pieces: &[P]) -> bool {
    /// What that costs, in steps of a model.
    const FOR_THE_MODEL: f64 = 2e5;
    const FOR_A_ROW: f64 = 200.0;
    let design = &space.problem.design;
    let steps = space.cost() * pieces.iter().map(P::comparisons).sum::<f64>();
    let is_dear = design.setup.model.info().pace == Pace::Long
        || steps > FOR_THE_MODEL + FOR_A_ROW * design.data.table.rows() as f64;
    pieces.len() > 1 && is_dear && space.emulator.is_none()
}

/// The outcomes are in the order of the pieces, and the same wherever they are done.
pub async fn perform<P: Piece>(
    space: &Space<'_>,
    pieces: Vec<P>,
    context: &impl Context,
) -> Result<Vec<P::Done>> {
    const PARTS_FOR_A_WORKER: usize = 2;
    if context.workers() < 2 || !is_worth_sending(space, &pieces) {
        return perform_here(space, &pieces);
    }
    let design = &space.problem.design;
    let Guess { values, constants, runs, stand_in } = space.guess.clone();
    let parts = evenly(pieces.len(), PARTS_FOR_A_WORKER * context.workers());
    let parcel = Parcel {
        setup: design.setup.clone(),
        data: Data { record: None, rivals: Vec::new(), ..design.data.clone() },
        guess: (Setup { values, ..design.setup.clone() }, constants),
        runs,
        is_rough: stand_in.is_some(),
        pieces,
    };
    let mut all = Vec::new();
    let consume = |Performed { done, evaluations, failure }| {
        all.extend(done);
        space.add_evaluations(evaluations);
        if let Some(failure) = failure {
            space.failure.get_or_init(|| failure);
        }
    };
    context.share(&parcel, parts, consume).await?;
    Ok(all)
}

pub async fn score_all(
    space: &Space<'_>,
    points: Vec<Vec<f64>>,
    sampling: Sampling,
    context: &impl Context,
) -> Result<Vec<Scored>> {
    perform(space, points.into_iter().map(|point| Score(point, sampling)).collect(), context).await
}
