//! A set of up to 32 lanes, as the bits of a number.

use super::simd::{choose, mask};
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LaneSet(u32);

impl LaneSet {
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self(((1u64 << count) - 1) as u32)
    }

    #[inline(always)]
    pub fn only(lane: usize) -> Self {
        Self(1 << lane)
    }

    /// With no branch.
    #[inline(always)]
    pub fn only_if(lane: usize, holds: bool) -> Self {
        Self(u32::from(holds) << lane)
    }

    #[inline(always)]
    pub fn of(holds: impl Fn(usize) -> bool) -> Self {
        let mut bits = 0;
        for lane in 0..32 {
            bits |= u32::from(holds(lane)) << lane;
        }
        Self(bits)
    }

    /// Copies these lanes, with no branch.
    #[inline(always)]
    pub fn copy(self, from: &[f64; 32], to: &mut [f64; 32]) {
        let bits = u64::from(self.0);
        for (lane, (to, &from)) in to.iter_mut().zip(from).enumerate() {
            *to = choose(mask(bits & (1 << lane) != 0), from, *to);
        }
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        self.0 >> lane & 1 == 1
    }
}

impl BitAnd for LaneSet {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for LaneSet {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for LaneSet {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Sub for LaneSet {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// The lanes of a set, from the lowest.
pub struct Members(u32);

impl Iterator for Members {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then(|| self.0.trailing_zeros() as usize);
        self.0 &= self.0.wrapping_sub(1);
        lane
    }
}

impl IntoIterator for LaneSet {
    type Item = usize;
    type IntoIter = Members;

    fn into_iter(self) -> Members {
        Members(self.0)
    }
}
