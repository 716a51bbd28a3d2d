//! Evenly spaced samples of something that is kept only for drawing.

/// Holds at most `capacity` samples by dropping every other one when full.
#[derive(Clone)]
pub struct Thinned<T> {
    samples: Vec<T>,
    capacity: usize,
    every: u64,
    offered: u64,
}

impl<T> Thinned<T> {
    /// Starts by keeping one offer in `every`. `capacity` must be even.
    pub fn new(capacity: usize, every: u64) -> Self {
        Self { samples: Vec::new(), capacity, every, offered: 0 }
    }

    /// Calls `sample` only if this offer is kept.
    pub fn offer(&mut self, sample: impl FnOnce() -> T) {
        if self.offered.is_multiple_of(self.every) {
            if self.samples.len() == self.capacity {
                self.samples = std::mem::take(&mut self.samples).into_iter().step_by(2).collect();
                self.every *= 2;
            }
            self.samples.push(sample());
        }
        self.offered += 1;
    }

    pub fn samples(&self) -> &[T] {
        &self.samples
    }
}
