//! Recorded series in bounded memory.

use crate::figure::Point;
use crate::numerics::statistics::extent;
use std::ops::Range;

const MOST_BYTES: usize = 8 << 20;
const MOST_ROWS: usize = 24_000;
/// Thinning leaves at least about this many stretches of time, each with some rows.
const FEWEST_STRETCHES: usize = 256;

/// Rows of time and series. When full it keeps, of each stretch of time, the rows in which a series
/// is lowest or highest, so that spikes survive. A row is only ever kept whole or dropped.
#[derive(Clone, Debug, PartialEq)]
pub struct History {
    /// Time first.
    columns: Vec<Vec<f64>>,
    capacity: usize,
    is_thinned: bool,
}

impl History {
    pub fn new(series: usize) -> Self {
        let capacity = (MOST_BYTES / size_of::<f64>() / (series + 1)).clamp(64, MOST_ROWS);
        Self { columns: vec![Vec::new(); series + 1], capacity, is_thinned: false }
    }

    pub fn series(&self) -> usize {
        self.columns.len() - 1
    }

    pub fn times(&self) -> &[f64] {
        &self.columns[0]
    }

    pub fn column(&self, series: usize) -> &[f64] {
        &self.columns[series + 1]
    }

    /// If so, neighbouring rows may be far apart in the run.
    pub fn is_thinned(&self) -> bool {
        self.is_thinned
    }

    /// A series against time in units of `time_scale`.
    pub fn points(&self, series: usize, time_scale: f64) -> Vec<Point> {
        self.times()
            .iter()
            .zip(self.column(series))
            .map(|(time, &value)| [time / time_scale, value])
            .collect()
    }

    pub fn push(&mut self, row: &[f64]) {
        if self.times().len() >= self.capacity {
            self.thin();
        }
        for (column, &value) in self.columns.iter_mut().zip(row) {
            column.push(value);
        }
    }

    /// The rows of a stretch that hold its extremes, the most striking first. `widths` are the
    /// series' whole ranges.
    fn extremes(&self, rows: Range<usize>, widths: &[f64]) -> Vec<usize> {
        let mut found = vec![0f64; rows.len()];
        found[0] = f64::MIN_POSITIVE;
        for (column, width) in self.columns[1..].iter().zip(widths) {
            let values = &column[rows.clone()];
            let Some(ends) = extent(values.iter().copied()).filter(|[low, high]| low < high) else {
                continue;
            };
            let mean =
                values.iter().filter(|value| !value.is_nan()).sum::<f64>() / values.len() as f64;
            for end in ends {
                let row = values.iter().position(|value| *value == end).unwrap_or(0);
                found[row] = found[row].max((end - mean).abs() / width);
            }
        }
        let mut kept: Vec<usize> = (0..found.len()).filter(|&row| found[row] > 0.0).collect();
        kept.sort_by(|&a, &b| found[b].total_cmp(&found[a]));
        kept.into_iter().map(|row| rows.start + row).collect()
    }

    fn thin(&mut self) {
        let times = self.times();
        let room = self.capacity / 2;
        let first = times[0];
        let last = times[times.len() - 1];
        let widths: Vec<f64> = self.columns[1..]
            .iter()
            .map(|column| extent(column.iter().copied()).map_or(1.0, |[low, high]| high - low))
            .collect();
        let mut stretches = room / 3;
        let mut kept = loop {
            // With a power of two for their length, later stretches are made of whole earlier ones.
            let length = libm::exp2(libm::log2((last - first) / stretches as f64).ceil());
            let mut start = 0;
            let mut kept = Vec::new();
            for own in times
                .chunk_by(|a, b| ((a - first) / length) as u64 == ((b - first) / length) as u64)
            {
                kept.push(self.extremes(start..start + own.len(), &widths));
                start += own.len();
            }
            if kept.iter().map(Vec::len).sum::<usize>() <= room || stretches < 2 * FEWEST_STRETCHES
            {
                break kept;
            }
            stretches /= 2;
        };
        if kept.iter().map(Vec::len).sum::<usize>() > room {
            let each = room / kept.len();
            for rows in &mut kept {
                rows.truncate(each);
            }
        }
        let mut rows = [kept.concat(), vec![0, times.len() - 1]].concat();
        rows.sort_unstable();
        rows.dedup();
        for column in &mut self.columns {
            *column = rows.iter().map(|&row| column[row]).collect();
        }
        self.is_thinned = true;
    }

    /// Forgets what came after `time`.
    pub fn truncate(&mut self, time: f64) {
        let kept = self.times().partition_point(|&recorded| recorded <= time);
        for column in &mut self.columns {
            column.truncate(kept);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_million_rows_fit_the_cap_and_keep_both_spikes_at_their_times() {
        let mut history = History::new(1);
        let spikes = [[123_457.0, 9.0], [900_001.0, -4.0]];
        for time in (0..1_000_000).map(f64::from) {
            history.push(&[
                time,
                spikes.iter().find(|spike| spike[0] == time).map_or(0.0, |spike| spike[1]),
            ]);
        }
        assert!(history.times().len() <= MOST_ROWS && history.times().is_sorted());
        assert_eq!(history.times().last(), Some(&999_999.0));
        assert_eq!(
            Vec::from_iter(history.points(0, 1.0).into_iter().filter(|point| point[1] != 0.0)),
            spikes
        );
    }

    #[test]
    fn every_row_that_is_kept_was_recorded() {
        let row = |time: f64| {
            Vec::from_iter(
                [time].into_iter().chain((1..=60).map(|series| (time * f64::from(series)).sin())),
            )
        };
        let mut history = History::new(60);
        for step in 0..60_000 {
            history.push(&row(0.05 * f64::from(step)));
        }
        assert!(history.is_thinned() && history.times().len() <= history.capacity);
        for (index, &time) in history.times().iter().enumerate() {
            assert!(history.columns.iter().map(|column| column[index]).eq(row(time)));
        }
    }
}
