//! A plot's axis: its scale and its ticks.

use crate::text::{exact, round_to_digits};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Axis {
    pub label: String,
    pub logarithmic: bool,
    /// Fixed limits; otherwise they fit the data.
    pub range: Option<[f64; 2]>,
    /// Named positions that stand in for numbers.
    pub names: Vec<(f64, String)>,
    /// Set where what lies below zero is not a value, and so gets no ticks.
    pub starts_at_zero: bool,
}

impl Axis {
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// An axis of categories at 0, 1, 2 and so on.
    pub fn named(
        label: impl Into<String>,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        let names: Vec<_> =
            names.into_iter().enumerate().map(|(i, name)| (i as f64, name.into())).collect();
        Self { range: Some([-0.5, names.len() as f64 - 0.5]), names, ..Self::new(label) }
    }

    pub fn within(self, low: f64, high: f64) -> Self {
        Self { range: Some([low, high]), ..self }
    }

    /// Fixed limits with a little room, so that what lies at either end is not cut by the frame.
    pub fn around(self, ends: [f64; 2]) -> Self {
        let [low, high] = ends.map(|end| self.place(end));
        let range = [low - 0.03 * (high - low), high + 0.03 * (high - low)]
            .map(|place| self.value_at(place));
        Self { range: Some(range), ..self }
    }

    /// Where a value lies along the axis: the value itself, or its logarithm.
    #[inline]
    pub fn place(&self, value: f64) -> f64 {
        // Kept out of line, or the compiler works out the logarithm of every point in case it is
        // wanted.
        #[cold]
        #[inline(never)]
        fn logarithm(value: f64) -> f64 {
            value.log10()
        }
        if self.logarithmic { logarithm(value) } else { value }
    }

    pub fn value_at(&self, place: f64) -> f64 {
        if self.logarithmic { 10f64.powf(place) } else { place }
    }

    /// The name nearest to a value, on an axis of names.
    pub fn name_at(&self, value: f64) -> Option<&str> {
        let nearest =
            self.names.iter().min_by(|a, b| (a.0 - value).abs().total_cmp(&(b.0 - value).abs()));
        nearest.map(|(_, name)| name.as_str())
    }

    /// Places and labels between two places, as many as fit in `pixels`.
    pub fn ticks(
        &self,
        [low, high]: [f64; 2],
        pixels: f32,
        horizontal: bool,
    ) -> Vec<(f64, String)> {
        if !self.names.is_empty() {
            let shown: Vec<_> =
                self.names.iter().filter(|(at, _)| (low..=high).contains(at)).collect();
            let width = |name: &str| 5.8 * name.chars().count() as f32 + 4.0;
            let widest = shown
                .windows(2)
                .map(|pair| (width(&pair[0].1) + width(&pair[1].1)) / 2.0)
                .fold(0.0, f32::max);
            let room = pixels.max(1.0) / shown.len() as f32;
            // A few categories are each named, however briefly; of many, only some are.
            if horizontal && shown.len() <= 6 && widest > room {
                return shown
                    .into_iter()
                    .map(|(at, name)| (*at, shortened(name, (room / 6.0) as usize)))
                    .collect();
            }
            let every = (if horizontal { widest } else { 10.5 } / room).ceil().max(1.0) as usize;
            return shown.into_iter().step_by(every).cloned().collect();
        }
        let room = f64::from(pixels / if horizontal { 52.0 } else { 26.0 }).clamp(2.5, 10.0);
        if self.logarithmic && high - low >= 1.5 {
            let decades = multiples(round_step((high - low) / room).max(1.0), low, high);
            let plain = low > -4.5 && high < 5.5;
            let label = |power: f64| {
                if plain {
                    exact(round_to_digits(10f64.powf(power), 1))
                } else {
                    format!("1e{power}")
                }
            };
            return decades.map(|power| (power, label(power))).collect();
        }
        let [low, high] = [self.value_at(low), self.value_at(high)];
        let label =
            |value: f64| if value.abs() >= 1e6 { format!("{value:e}") } else { exact(value) };
        multiples(round_step((high - low) / room), low, high)
            .filter(|&value| value >= 0.0 || !self.starts_at_zero)
            .map(|value| (self.place(value), label(value)))
            .collect()
    }
}

/// Keeps a name's two ends, which is where like names differ.
fn shortened(name: &str, most: usize) -> String {
    let (letters, kept): (Vec<char>, usize) = (name.chars().collect(), most.max(4) - 1);
    if letters.len() <= kept + 1 {
        return name.to_owned();
    }
    letters[..kept / 2]
        .iter()
        .chain(&['…'])
        .chain(&letters[letters.len() - kept.div_ceil(2)..])
        .collect()
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= least)
        .unwrap_or(10.0 * power)
}

fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - 1e-9).ceil();
    (0..20)
        .map(move |i| round_to_digits((first + f64::from(i)) * step, 13) + 0.0)
        .take_while(move |&value| value <= high + 1e-9 * step)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, range: [f64; 2]) -> Vec<String> {
        axis.ticks(range, 300.0, true).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_numbers_on_both_scales() {
        assert_eq!(labels(&Axis::new("x"), [-0.13, 0.31]), ["-0.1", "0", "0.1", "0.2", "0.3"]);
        let logarithmic = Axis { logarithmic: true, ..Axis::new("x") };
        assert_eq!(labels(&logarithmic, [-6.2, -2.5]), ["1e-6", "1e-5", "1e-4", "1e-3"]);
    }
}
