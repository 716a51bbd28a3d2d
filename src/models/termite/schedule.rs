//! The collisions that are foreseen within a step, soonest first.
//!
//! At the start, every pair of discs whose swept boxes overlap is tested. That is most of the work,
//! and a large colony shares it among the cores: the events are the same whoever finds them, and
//! are taken in their own order. After a bounce, a disc is tested against those first boxes, and
//! against the boxes of all that have bounced. No bound on speed is needed, and no collision can be
//! missed.

use super::bands::{self, Band, Cells, Sweep};
use super::flight::{Event, Flight, collided};
use super::grid::Grid;
use crate::host::threads::{cores_for_one_run, side_by_side};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Fewer discs than this are not worth waking another core for.
const DISCS_FOR_A_CORE: usize = 8000;

/// Working memory, which a checkpoint need not copy.
#[derive(Default)]
pub struct Schedule {
    cells: Cells,
    sweeps: Vec<Sweep>,
    bands: Vec<Band>,
    /// Each core's share of the first events.
    shares: Vec<Vec<Event>>,
    bounced: Grid,
    /// Those foreseen at the start, latest first; and those foreseen since.
    first: Vec<Event>,
    later: BinaryHeap<Reverse<Event>>,
}

impl Clone for Schedule {
    fn clone(&self) -> Self {
        Self::default()
    }
}

pub fn cores_for(discs: usize) -> usize {
    if discs < 2 * DISCS_FOR_A_CORE { 1 } else { cores_for_one_run().min(discs / DISCS_FOR_A_CORE) }
}

/// Fills in the boxes of the discs from the slot `first` on, and returns the widest.
fn sweep_all(
    flight: Flight,
    cells: Cells,
    first: usize,
    sweeps: &mut [Sweep],
    events: &mut Vec<Event>,
) -> f32 {
    let mut widest = 0.0;
    let side = flight.side as f32;
    events.clear();
    for ((sweep, disc), slot) in sweeps.iter_mut().zip(&flight.discs[first..]).zip(first as u32..) {
        let [left, bottom, right, top] = cells.sweep(flight.sweep(disc));
        *sweep = [left, bottom, right, top];
        let width = if right - left > top - bottom { right - left } else { top - bottom };
        widest = if width > widest { width } else { widest };
        if (left <= 0.0) | (bottom <= 0.0) | (right >= side) | (top >= side) {
            flight.wall_hits(slot, |event| events.push(event));
        }
    }
    widest
}

/// Most collisions lead nowhere. Finding that out now, beside the band's boxes, spares a search out
/// of order later. A disc that bounces first leaves its first path, and is then found among those
/// that have bounced.
fn leads_clear(flight: Flight, band: &Band, cells: Cells, event: &Event) -> bool {
    let [Some(first), Some(second)] = event.slots.map(|slot| flight.discs.get(slot as usize))
    else {
        return false;
    };
    collided([first, second], f64::from_bits(event.time)).iter().all(|disc| {
        let mut is_clear = true;
        let is_searched = band.overlapping(cells, cells.sweep(flight.sweep(disc)), |other| {
            is_clear &= event.slots.contains(&other)
        });
        is_searched && is_clear
    })
}

impl Schedule {
    pub fn begin(&mut self, flight: Flight, most_across: usize, cores: usize) {
        let Self { sweeps, bands, shares, .. } = self;
        let cells = Cells::margin_in(flight.side);
        let each = flight.discs.len().div_ceil(cores).max(1);
        sweeps.resize(flight.discs.len(), [0.0; 4]);
        shares.resize_with(flight.discs.len().div_ceil(each).max(1), Vec::new);
        bands.resize_with(shares.len(), Band::default);
        let mut widths = vec![0.0; shares.len()];
        side_by_side(
            sweeps.chunks_mut(each).zip(&mut *shares).zip(&mut widths).enumerate(),
            |(index, ((sweeps, events), width))| {
                *width = sweep_all(flight, cells, index * each, sweeps, events);
            },
        );
        let widest = widths.into_iter().fold(0.0, f32::max);
        let cells = cells.for_boxes(flight.side, widest, most_across);
        let count = shares.len();
        let search = |(index, (band, events)): (usize, (&mut Band, &mut Vec<Event>))| {
            band.fill(
                cells,
                cells.across * index / count..cells.across * (index + 1) / count,
                sweeps,
            );
            band.pairs(cells, |a, b| events.extend(flight.meeting(a.max(b), a.min(b))));
            for event in events.iter_mut() {
                event.leads_clear = leads_clear(flight, band, cells, event);
            }
            events.sort_unstable_by(|a, b| b.cmp(a));
        };
        side_by_side(bands.iter_mut().zip(&mut *shares).enumerate(), search);
        self.first.clear();
        for share in &mut self.shares {
            self.first.append(share);
        }
        // This sort merges stretches that are already in order.
        self.first.sort_by(|a, b| b.cmp(a));
        // Read together now, the discs arrive from memory at once, and not one by one as their
        // events come up.
        let involved = self
            .first
            .iter()
            .flat_map(|event| event.slots)
            .filter_map(|slot| flight.discs.get(slot as usize));
        std::hint::black_box(
            involved.fold(0, |any, disc| any | disc.at[0].to_bits() | u64::from(disc.id)),
        );
        self.cells = cells;
        self.later.clear();
        self.bounced.clear(flight.side, cells.across.div_ceil(2));
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<Event> {
        match (self.first.last(), self.later.peek()) {
            (Some(first), Some(Reverse(later))) if later < first => {
                self.later.pop().map(|later| later.0)
            }
            (Some(_), _) => self.first.pop(),
            (None, _) => self.later.pop().map(|later| later.0),
        }
    }

    /// Foresees what a disc will hit after a bounce, apart from the `partner` that it has just
    /// bounced off.
    #[inline(always)]
    pub fn follow(&mut self, flight: Flight, slot: u32, partner: u32, leads_clear: bool) {
        let Self { cells, bands, bounced, later, .. } = self;
        flight.wall_hits(slot, |event| later.push(Reverse(event)));
        let mut meet = |other: u32| {
            if (other != partner) & (other != slot)
                && let Some(event) = flight.meeting(slot, other)
            {
                later.push(Reverse(event));
            }
        };
        let sweep = flight.sweep(&flight.discs[slot as usize]);
        if !leads_clear {
            bands::overlapping(bands, *cells, cells.sweep(sweep), &mut meet);
        }
        bounced.insert(slot, sweep, meet);
    }
}
