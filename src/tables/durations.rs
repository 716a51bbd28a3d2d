//! Lengths of time as people type them: `2 h`, `1 h 30 min`, `2:30` and `0:02:30`.

use super::cell::sure_number;
use crate::text::trimmed;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeUnit {
    pub symbol: &'static str,
    pub plural: &'static str,
    pub seconds: f64,
    other_names: &'static [&'static str],
}

impl TimeUnit {
    const fn new(
        symbol: &'static str,
        plural: &'static str,
        seconds: f64,
        names: &'static [&'static str],
    ) -> Self {
        Self { symbol, plural, seconds, other_names: names }
    }

    pub const SECOND: Self = Self::new("s", "seconds", 1.0, &["sec", "secs", "second", "sek"]);
    pub const MINUTE: Self = Self::new("min", "minutes", 60.0, &["mins", "minute", "minuten"]);
    pub const HOUR: Self =
        Self::new("h", "hours", 3600.0, &["hr", "hrs", "hour", "stunden", "heures"]);
    pub const DAY: Self = Self::new("days", "days", 86_400.0, &["d", "day", "tage", "jours"]);
    const ALL: [Self; 6] = [
        Self::new("ms", "milliseconds", 1e-3, &["msec", "millisecond"]),
        Self::SECOND,
        Self::MINUTE,
        Self::HOUR,
        Self::DAY,
        Self::new("weeks", "weeks", 604_800.0, &["wk", "wks", "week", "wochen"]),
    ];

    pub fn lasting(seconds: f64) -> Option<Self> {
        Self::ALL.into_iter().find(|unit| unit.seconds == seconds)
    }

    pub fn named(name: &str) -> Option<Self> {
        let name = trimmed(name).trim_end_matches('.');
        let is_named = |unit: &Self| {
            [unit.symbol, unit.plural]
                .iter()
                .chain(unit.other_names)
                .any(|own| own.eq_ignore_ascii_case(name))
        };
        Self::ALL.into_iter().find(is_named)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spelt {
    /// With the largest unit that it names.
    WithUnit { seconds: f64, unit: TimeUnit },
    /// Two parts, which may be hours and minutes or minutes and seconds. It is in the first of
    /// them.
    Pair { value: f64, has_fraction: bool },
    /// `h:mm:ss`, or any time with `am` or `pm`.
    Clock { seconds: f64, is_of_day: bool },
}

fn clock(text: &str) -> Option<Spelt> {
    let lower = text.to_ascii_lowercase().replace("a.m.", "am").replace("p.m.", "pm");
    let half = ["am", "pm"].iter().position(|half| lower.ends_with(half));
    let digits = trimmed(&lower[..lower.len() - half.map_or(0, |_| 2)]);
    let (sign, digits) = digits.strip_prefix(['-', '−']).map_or((1.0, digits), |rest| (-1.0, rest));
    let parts: Vec<&str> = digits.split(':').collect();
    let mut value = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let (whole, fraction) = part.split_once(['.', ',']).unwrap_or((part, ""));
        let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let is_sound = is_digits(whole)
            && is_digits(fraction)
            && (fraction.is_empty() || index + 1 == parts.len());
        let number: f64 =
            format!("{whole}.{fraction}0").parse().ok().filter(|_| is_sound && whole.len() < 9)?;
        if whole.is_empty() || (index > 0 && (whole.len() != 2 || number >= 60.0)) {
            return None;
        }
        value = 60.0 * value + number;
    }
    match (parts.len(), half) {
        (count @ 1..=3, Some(half)) => {
            let seconds = value * [3600.0, 60.0, 1.0][count - 1];
            Some(Spelt::Clock {
                seconds: seconds % 43_200.0 + 43_200.0 * half as f64,
                is_of_day: true,
            })
        }
        (2, None) => Some(Spelt::Pair {
            value: sign * value / 60.0,
            has_fraction: digits.contains(['.', ',']),
        }),
        (3, None) => Some(Spelt::Clock { seconds: sign * value, is_of_day: false }),
        _ => None,
    }
}

fn with_units(text: &str) -> Option<Spelt> {
    let (sign, mut rest) = text.strip_prefix(['-', '−']).map_or((1.0, text), |rest| (-1.0, rest));
    let mut parts: Vec<(f64, TimeUnit)> = Vec::new();
    while !rest.is_empty() {
        // As in `1 day, 2:00:00`.
        if let (Some(Spelt::Clock { seconds, .. }), false) = (clock(rest), parts.is_empty()) {
            parts.push((seconds, TimeUnit::SECOND));
            break;
        }
        let (number, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (name, after) =
            after.split_at(after.find(|next: char| next.is_ascii_digit()).unwrap_or(after.len()));
        let unit = match (trimmed(name).trim_end_matches(','), parts.last().map(|(_, unit)| *unit))
        {
            // Alone, `m` may be metres.
            ("" | "m", Some(TimeUnit::HOUR)) => TimeUnit::MINUTE,
            ("m", None) if !after.is_empty() => TimeUnit::MINUTE,
            ("", Some(TimeUnit::MINUTE)) => TimeUnit::SECOND,
            (name, _) => TimeUnit::named(name)?,
        };
        match clock(trimmed(number)) {
            Some(Spelt::Pair { value, .. }) => parts.push((value, unit)),
            _ => parts.push((sure_number(number)?, unit)),
        }
        rest = after;
    }
    let seconds: f64 = parts.iter().map(|(number, unit)| number * unit.seconds).sum();
    let is_falling = parts.is_sorted_by(|a, b| a.1.seconds > b.1.seconds) && seconds.is_finite();
    Some(Spelt::WithUnit { seconds: sign * seconds, unit: parts.first().filter(|_| is_falling)?.1 })
}

impl Spelt {
    pub fn read(text: &str) -> Option<Self> {
        let begins_with_number = text
            .trim_start_matches(['-', '−', '.'])
            .starts_with(|first: char| first.is_ascii_digit());
        if !begins_with_number || text.len() > 40 {
            return None;
        }
        clock(text).or_else(|| with_units(text))
    }

    /// Where a pair is in `leading` units.
    pub fn seconds(self, leading: TimeUnit) -> f64 {
        match self {
            Self::WithUnit { seconds, .. } | Self::Clock { seconds, .. } => seconds,
            Self::Pair { value, .. } => value * leading.seconds,
        }
    }
}
