//! Each term of a colony's equations as an event that moves one ant.

use crate::error::{Result, refuse};
use crate::models::decision::parameters::{Params, Variant};
use crate::numerics::events::Transition;
use crate::text::brief;

/// Places are numbered with the two new nests first, as 0 and 1.
pub const OLD_NEST: usize = 2;

/// After the three places come a constant 1, and 1 while the old nest has any ant. So every rate is
/// a product of two.
const ONE: usize = 3;
const ANY_LEFT: usize = 4;

/// Padded to a power of two, so that an index can be masked instead of checked.
#[derive(Clone, Copy)]
pub struct Counts([f64; 8]);

impl Counts {
    pub fn at_start(params: &Params) -> Self {
        let [first, second] = [params.start_1.round(), params.start_2.round()];
        let left = params.population.round() - first - second;
        Self([first, second, left, 1.0, left.min(1.0), 0.0, 0.0, 0.0])
    }

    pub fn by_place(&self) -> [f64; 3] {
        [self.0[0], self.0[1], self.0[OLD_NEST]]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Move {
    pub from: usize,
    pub to: usize,
    constant: f64,
    factors: [usize; 2],
}

impl Move {
    /// Whether an ant of the nest that she joins must fetch her.
    pub fn is_led(&self) -> bool {
        self.factors[1] != ONE
    }
}

impl Transition for Move {
    type Counts = Counts;

    #[inline]
    fn rate(&self, Counts(counts): &Counts) -> f64 {
        self.constant * counts[self.factors[0] % 8] * counts[self.factors[1] % 8]
    }

    #[inline]
    fn fire(&self, Counts(counts): &mut Counts) {
        counts[self.from % 8] -= 1.0;
        counts[self.to % 8] += 1.0;
        counts[ANY_LEFT] = if counts[OLD_NEST] < 1.0 { counts[OLD_NEST] } else { 1.0 };
    }
}

pub fn moves(variant: Variant, params: &Params) -> Vec<Move> {
    let rates = params.mean_rates(variant, 0.0);
    let alone =
        |from: usize, to: usize, constant: f64| Move { from, to, constant, factors: [from, ONE] };
    let led =
        |from: usize, to: usize, constant: f64| Move { from, to, constant, factors: [from, to] };
    // In turn: discovery, leak, recruitment and transfer.
    let mut moves = Vec::new();
    for (nest, other) in [(0, 1), (1, 0)] {
        let recruitment = led(OLD_NEST, nest, rates.recruitment[nest]);
        moves.push(alone(OLD_NEST, nest, rates.input[nest]));
        moves.push(alone(nest, OLD_NEST, rates.leak[nest]));
        if variant == Variant::Pratt {
            // Pratt's recruiters need one ant to be left, and gain nothing from more.
            moves.push(Move { factors: [ANY_LEFT, nest], ..recruitment });
            moves.push(alone(other, nest, rates.transfer[other]));
        } else {
            moves.push(recruitment);
        }
        if variant == Variant::BrittonDirect {
            moves.push(led(other, nest, rates.transfer[nest]));
        }
    }
    moves
}

/// An upper bound on the mean number of events in a run.
fn most_events(variant: Variant, params: &Params) -> f64 {
    let Params { population, duration, transfer_1, transfer_2, .. } = *params;
    let leaks = population * params.leak_1.max(params.leak_2) * duration;
    // Each ant leaves the old nest once, and once more for each time that she leaks back.
    let arrivals = population + leaks;
    let transfers = match variant {
        Variant::Pratt => population * transfer_1.max(transfer_2) * duration,
        Variant::BrittonDirect => {
            let while_even = population * population / 4.0 * duration;
            // The stronger nest cannot gain more ants than have arrived.
            let until_won = arrivals / (transfer_1 - transfer_2).abs();
            (transfer_1 + transfer_2) * while_even.min(until_won)
        }
        _ => 0.0,
    };
    arrivals + leaks + transfers
}

pub fn check(variant: Variant, params: &Params) -> Result<()> {
    const MOST_EVENTS: f64 = 2e8;
    if Counts::at_start(params).by_place()[OLD_NEST] < 0.0 {
        refuse!("`start_1` and `start_2`, rounded to whole ants, together exceed `population`");
    }
    let events = most_events(variant, params);
    if events > MOST_EVENTS {
        refuse!(
            "whole ants could need {} events, and the limit is {MOST_EVENTS:e}; lower `population`, `duration` or the \
             leak and transfer rates, or set `ants` to continuous",
            brief(events)
        );
    }
    Ok(())
}
