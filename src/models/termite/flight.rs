//! A disc in straight flight, and when it would hit a wall or another disc.

use crate::figure::Point;

/// Stand for the walls in an [`Event`].
pub const WALLS: [u32; 2] = [u32::MAX - 1, u32::MAX];

#[derive(Clone, Copy)]
pub struct Disc {
    /// The position at time `since` within the step.
    pub at: Point,
    pub velocity: Point,
    pub(super) since: f64,
    pub(super) bounces: u32,
    pub id: u32,
}

impl Disc {
    #[inline(always)]
    pub fn position(&self, time: f64) -> Point {
        let elapsed = time - self.since;
        [self.at[0] + self.velocity[0] * elapsed, self.at[1] + self.velocity[1] * elapsed]
    }

    #[inline(always)]
    pub fn at_bounce(&self, time: f64) -> Self {
        Self { at: self.position(time), since: time, bounces: self.bounces + 1, ..*self }
    }
}

/// Equal masses swap the parts of their velocities that lie along the line of centres.
#[inline(always)]
pub fn collided([first, second]: [&Disc; 2], time: f64) -> [Disc; 2] {
    let first = first.at_bounce(time);
    let second = second.at_bounce(time);
    let r = minus(second.at, first.at);
    let f = dot(r, minus(second.velocity, first.velocity)) / dot(r, r);
    [
        Disc { velocity: [first.velocity[0] + f * r[0], first.velocity[1] + f * r[1]], ..first },
        Disc { velocity: [second.velocity[0] - f * r[0], second.velocity[1] - f * r[1]], ..second },
    ]
}

#[inline(always)]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Event {
    /// The bits of a time that is not negative, which sort as the time does.
    pub time: u64,
    pub slots: [u32; 2],
    /// The event is stale if either disc has bounced since it was predicted.
    pub bounces: [u32; 2],
    /// Whether it is already known that neither disc then comes near the first path of another.
    pub leads_clear: bool,
}

/// The discs during one step, which lasts until `end`.
#[derive(Clone, Copy)]
pub struct Flight<'a> {
    pub discs: &'a [Disc],
    pub side: f64,
    pub diameter: f64,
    pub end: f64,
}

impl Flight<'_> {
    /// The low and the high corner of the box that a disc would sweep in the rest of the step.
    #[inline(always)]
    pub fn sweep(&self, disc: &Disc) -> [Point; 2] {
        let radius = self.diameter / 2.0;
        let at = disc.at;
        let goal = disc.position(self.end);
        let low = |i: usize| if at[i] < goal[i] { at[i] } else { goal[i] } - radius;
        let high = |i: usize| if at[i] > goal[i] { at[i] } else { goal[i] } + radius;
        [[low(0), low(1)], [high(0), high(1)]]
    }

    #[inline(always)]
    fn event(&self, slots: [u32; 2], delay: f64, others_bounces: u32) -> Option<Event> {
        let disc = &self.discs[slots[0] as usize];
        let time = disc.since + if delay > 0.0 { delay } else { 0.0 };
        (time <= self.end).then_some(Event {
            time: time.to_bits(),
            slots,
            bounces: [disc.bounces, others_bounces],
            leads_clear: false,
        })
    }

    #[inline(always)]
    pub fn wall_hits(&self, slot: u32, mut schedule: impl FnMut(Event)) {
        let disc = &self.discs[slot as usize];
        let radius = self.diameter / 2.0;
        let goal = disc.position(self.end);
        for (axis, wall) in WALLS.into_iter().enumerate() {
            let speed = disc.velocity[axis];
            let far = self.side - radius;
            if (goal[axis] < radius) | (goal[axis] > far)
                && speed != 0.0
                && let Some(event) = self.event(
                    [slot, wall],
                    (if speed < 0.0 { radius } else { far } - disc.at[axis]) / speed,
                    0,
                )
            {
                schedule(event);
            }
        }
    }

    /// The collision of a disc that has just set off with another, if it comes within the step.
    #[inline(always)]
    pub fn meeting(&self, slot: u32, other_slot: u32) -> Option<Event> {
        let disc = &self.discs[slot as usize];
        let other = &self.discs[other_slot as usize];
        let (r, w) =
            (minus(other.position(disc.since), disc.at), minus(other.velocity, disc.velocity));
        let (p, c) = (dot(r, w), dot(r, r) - self.diameter * self.diameter);
        let q = p * p - dot(w, w) * c;
        // The third test is implied by a hit in time, and rules out most pairs without a square
        // root.
        let may_hit = (p < 0.0) & (q > 0.0) & (c + 2.0 * p * (self.end - disc.since) <= 0.0);
        if may_hit {
            self.event([slot, other_slot], c / (q.sqrt() - p), other.bounces)
        } else {
            None
        }
    }
}
