//! What some variables have been, for equations with delays.
//!
//! Each step is kept as five evenly spaced values, and read through their quartic. A jump comes
//! back a delay later as a kink, and then ever more smoothly, so those moments are kept too: a step
//! that spanned one would lose its order.

use std::sync::Arc;

pub const POINTS: usize = 5;
const STEPS_IN_A_BLOCK: usize = 64;
pub const MEGABYTES: usize = 64;
/// A jump in this derivative no longer troubles a method of order five.
const SMOOTH: u8 = 5;
const MOST_BREAKS: usize = 64;

/// Its clones share all but the latest steps.
#[derive(Clone, Default)]
pub struct Past {
    start: f64,
    end: f64,
    /// Moments that differ by less than this are one, but for rounding.
    slack: f64,
    /// Each variable's value at the end, after any jump there.
    latest: Vec<f64>,
    /// Step after step: its start, its length, and each variable's points.
    blocks: Arc<Vec<Arc<[f64]>>>,
    open_block: Vec<f64>,
    has_forgotten: bool,
    /// Each moment, and which derivative jumps there.
    breaks: Vec<(f64, u8)>,
}

/// By Newton's forward differences, at `share` of the way from the first point to the last.
fn quartic(points: &[f64], share: f64) -> f64 {
    let mut differences: [f64; POINTS] = std::array::from_fn(|index| points[index]);
    for order in 1..POINTS {
        for index in (order..POINTS).rev() {
            differences[index] -= differences[index - 1];
        }
    }
    let place = share * (POINTS - 1) as f64;
    (0..POINTS).rev().fold(0.0, |sum, order| {
        differences[order] + sum * (place - order as f64) / (order + 1) as f64
    })
}

impl Past {
    pub fn new(start: f64, dt: f64, values: Vec<f64>) -> Self {
        Self {
            start,
            end: start,
            slack: 1e-9 * dt,
            latest: values,
            breaks: vec![(start, 0)],
            ..Self::default()
        }
    }

    pub fn slack(&self) -> f64 {
        self.slack + 64.0 * f64::EPSILON * self.end.abs()
    }

    fn stride(&self) -> usize {
        2 + POINTS * self.latest.len()
    }

    /// At a jump, a step's first stage reads the value after it, and its later stages the value
    /// before.
    fn leaning(&self, time: f64, now: f64) -> f64 {
        if now > self.end + self.slack() { time - self.slack() } else { time + self.slack() }
    }

    /// Whether `time`, as seen from `now`, is of the run and not of the history before it.
    pub fn has(&self, time: f64, now: f64) -> bool {
        !self.latest.is_empty() && self.leaning(time, now) >= self.start
    }

    /// Whether a time is too long ago to have been kept.
    pub fn has_lost(&self, time: f64) -> bool {
        self.has_forgotten && time >= self.start && time < self.blocks[0][0]
    }

    fn step_at(&self, time: f64) -> Option<&[f64]> {
        let block: &[f64] = match self.open_block.first() {
            Some(&first) if first <= time => &self.open_block,
            _ => {
                &self.blocks
                    [self.blocks.partition_point(|block| block[0] <= time).checked_sub(1)?]
            }
        };
        let stride = self.stride();
        let mut low = 0;
        let mut high = block.len() / self.stride();
        while high - low > 1 {
            let middle = (low + high) / 2;
            if block[middle * stride] <= time { low = middle } else { high = middle }
        }
        Some(&block[low * stride..][..stride])
    }

    /// Just beyond the end, where a very short delay reaches, the last step is carried on.
    pub fn value(&self, variable: usize, time: f64, now: f64) -> f64 {
        let (Some(&latest), leaning) = (self.latest.get(variable), self.leaning(time, now)) else {
            return f64::NAN;
        };
        let Some(step) = self.step_at(leaning) else {
            return if self.has_forgotten { f64::NAN } else { latest };
        };
        let points = &step[2 + POINTS * variable..][..POINTS];
        let share = (time - step[0]) / step[1];
        match share {
            _ if leaning <= self.end => quartic(points, share.clamp(0.0, 1.0)),
            ..=3.0 => latest + (quartic(points, share) - points[POINTS - 1]),
            _ => latest,
        }
    }

    pub fn add_step(&mut self, end: f64, points: impl Fn(usize) -> [f64; POINTS]) {
        let is_long_enough = end > self.end;
        if is_long_enough {
            self.open_block.extend([self.end, end - self.end]);
            self.end = end;
        }
        for (variable, latest) in self.latest.iter_mut().enumerate() {
            let points = points(variable);
            *latest = points[POINTS - 1];
            if is_long_enough {
                self.open_block.extend(points);
            }
        }
        let block_length = STEPS_IN_A_BLOCK * self.stride();
        if self.open_block.len() == block_length {
            let blocks = Arc::make_mut(&mut self.blocks);
            blocks.push(self.open_block.drain(..).collect());
            if blocks.len() * block_length * size_of::<f64>() > MEGABYTES << 20 {
                blocks.drain(..blocks.len() / 8);
                self.has_forgotten = true;
            }
        }
    }

    /// Notes that the values, or if `order` is above 0 one of their derivatives, jump at the end.
    pub fn add_break(&mut self, order: u8) {
        let end = self.end;
        let slack = self.slack();
        match self.breaks.iter_mut().find(|(time, _)| end - time <= slack) {
            Some((_, own)) => *own = order.min(*own),
            None => self.breaks.push((end, order)),
        }
        if self.breaks.len() > MOST_BREAKS {
            let smoothest = (0..self.breaks.len()).max_by_key(|&index| self.breaks[index].1);
            self.breaks.remove(smoothest.unwrap_or(0));
        }
    }

    pub fn jump_to(&mut self, values: Vec<f64>) {
        self.add_break(u8::from(values == self.latest));
        self.latest = values;
    }

    /// Notes the breaks that come back at the end, and says when the next one will.
    pub fn next_break(&mut self, delays: &[f64]) -> f64 {
        let end = self.end;
        let slack = self.slack();
        let returns = |breaks: &[(f64, u8)]| {
            Vec::from_iter(breaks.iter().flat_map(|&(time, order)| {
                delays.iter().map(move |delay| (time + delay, order + 1))
            }))
        };
        let arrived =
            returns(&self.breaks).into_iter().filter(|(time, _)| (time - end).abs() <= slack);
        if let Some(order) = arrived.map(|(_, order)| order).min().filter(|&order| order < SMOOTH) {
            self.add_break(order);
        }
        self.breaks.retain(|(time, _)| delays.iter().any(|delay| time + delay > end + slack));
        returns(&self.breaks)
            .into_iter()
            .map(|(time, _)| time)
            .filter(|&time| time > end + slack)
            .fold(f64::INFINITY, f64::min)
    }
}
