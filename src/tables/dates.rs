//! Dates as people type them, with or without a time of day.

use super::durations::{self, TimeUnit};
use chrono::NaiveDate;

/// Stands for the year where none is given.
const ANY_YEAR: u32 = 2001;

/// In English, German, French and Spanish, and as the Roman numerals of specimen labels.
const MONTHS: [&[&str]; 12] = [
    &["i", "january", "januar", "janvier", "enero"],
    &["ii", "february", "februar", "février", "febrero"],
    &["iii", "march", "märz", "mrz", "mars", "marzo"],
    &["iv", "april", "avril", "abril"],
    &["v", "may", "mai", "mayo"],
    &["vi", "june", "juni", "juin", "junio"],
    &["vii", "july", "juli", "juillet", "julio"],
    &["viii", "august", "août", "agosto"],
    &["ix", "september", "septembre", "septiembre"],
    &["x", "october", "oktober", "octobre", "octubre"],
    &["xi", "november", "novembre", "noviembre"],
    &["xii", "december", "dezember", "décembre", "diciembre"],
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const FILLERS: [&str; 9] = ["st", "nd", "rd", "th", "of", "de", "年", "月", "日"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Day,
    Month,
    Year,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Parts {
    Known {
        year: Option<u32>,
        month: u32,
        day: u32,
    },
    /// Numbers whose order the spelling does not show.
    Unordered {
        first: u32,
        second: u32,
        last: Option<u32>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spelt {
    parts: Parts,
    seconds: f64,
    /// Those who write `1.5.2024` put the day first.
    pub has_dots: bool,
}

fn month_named(word: &str) -> Option<u32> {
    let is_it =
        |name: &&str| *name == word || (word.chars().count() >= 3 && name.starts_with(word));
    MONTHS.iter().position(|names| names.iter().any(is_it)).map(|index| index as u32 + 1)
}

/// The seconds past midnight, in universal time if a zone is given.
fn time_of_day(text: &str) -> Option<f64> {
    let text = text.trim_end_matches("UTC").trim_end_matches('Z').trim_end();
    let (time, zone) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let offset = match zone.replace(':', "").parse::<i32>() {
        _ if zone.is_empty() => 0,
        Ok(hours) if zone.len() <= 3 => 3600 * hours,
        Ok(packed) if zone.len() <= 6 => 3600 * (packed / 100) + 60 * (packed % 100),
        _ => return None,
    };
    Some(durations::Spelt::read(time.trim_end())?.seconds(TimeUnit::HOUR) - f64::from(offset))
}

/// A number, and its count of digits.
type Numeral = (u32, usize);

/// The numbers, and the month if it is named.
fn pieces(text: &str) -> Option<(Vec<Numeral>, Option<u32>)> {
    let mut numbers = Vec::new();
    let mut month = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let is_alike = |next: char| {
            (next.is_ascii_digit(), next.is_alphabetic())
                == (first.is_ascii_digit(), first.is_alphabetic())
        };
        let (piece, after) = rest.split_at(rest.find(|next| !is_alike(next)).unwrap_or(rest.len()));
        let word = piece.to_lowercase();
        let is_weekday = word.len() >= 3 && WEEKDAYS.iter().any(|day| day.starts_with(&word));
        if first.is_ascii_digit() {
            numbers.push((piece.parse().ok()?, piece.len()));
        } else if !first.is_alphabetic() {
            piece.chars().all(|mark| "-/.,".contains(mark) || mark.is_whitespace()).then_some(())?;
        } else if !is_weekday && !FILLERS.contains(&word.as_str()) {
            // A numeral is a month only between two numbers, since `V1` is a label.
            let is_numeral = word.chars().all(|letter| "ivx".contains(letter));
            let is_between =
                numbers.len() == 1 && after.contains(|next: char| next.is_ascii_digit());
            month = Some(
                month_named(&word).filter(|_| month.is_none() && (is_between || !is_numeral))?,
            );
        }
        rest = after;
    }
    Some((numbers, month))
}

fn day_number(year: u32, month: u32, day: u32) -> Option<f64> {
    let year = match year {
        0..70 => year + 2000,
        70..100 => year + 1900,
        1500..2500 => year,
        _ => return None,
    };
    let date = NaiveDate::from_ymd_opt(year as i32, month, day)?;
    Some(date.signed_duration_since(NaiveDate::default()).num_days() as f64)
}

impl Spelt {
    pub fn read(text: &str) -> Option<Self> {
        Self::parse(text, false)
    }

    /// `is_expected` also takes `5/1`, `2024-05` and `20240501`, which elsewhere may be something
    /// else.
    pub fn parse(text: &str, is_expected: bool) -> Option<Self> {
        if text.len() > 60 || !text.contains(|character: char| character.is_ascii_digit()) {
            return None;
        }
        let (date, seconds) = match text.find(':') {
            Some(colon) => {
                let date =
                    text[..colon].trim_end_matches(|character: char| character.is_ascii_digit());
                (date.strip_suffix(['T', ' ', '_'])?, time_of_day(&text[date.len()..])?)
            }
            None => (text, 0.0),
        };
        let known = |year: u32, month: u32, day: u32| Parts::Known { year: Some(year), month, day };
        let (numbers, month) = pieces(date)?;
        let parts = match (&numbers[..], month) {
            (&[(year, 4), (day, 1..=2)], Some(month))
            | (&[(day, 1..=2), (year, 2 | 4)], Some(month)) => known(year, month, day),
            (&[(year, 4)], Some(month)) => known(year, month, 1),
            (&[(day, 1..=2)], Some(month)) => Parts::Known { year: None, month, day },
            (&[(year, 4), (month, 1..=2), (day, 1..=2)], None) => known(year, month, day),
            (&[(first, 1..=2), (second, 1..=2), (last, 2 | 4)], None) => {
                Parts::Unordered { first, second, last: Some(last) }
            }
            (&[(year, 4), (month, 2)], None) if is_expected && date.contains(['-', '/']) => {
                known(year, month, 1)
            }
            (&[(packed, 8)], None) if is_expected => {
                known(packed / 10_000, packed / 100 % 100, packed % 100)
            }
            (&[(first, 1..=2), (second, 1..=2)], None)
                if is_expected && (date.contains('/') || date.ends_with('.')) =>
            {
                Parts::Unordered { first, second, last: None }
            }
            _ => return None,
        };
        let spelt = Self { parts, seconds, has_dots: date.contains('.') };
        [Order::Day, Order::Month, Order::Year]
            .iter()
            .any(|&order| spelt.days(order).is_some())
            .then_some(spelt)
    }

    /// A spreadsheet's number for a day from 1954 to 2064, as a date that has lost its format is.
    pub fn of_serial(serial: f64) -> Option<Self> {
        const OF_1970: f64 = 25_569.0;
        let parts = Parts::Known { year: Some(1970), month: 1, day: 1 };
        let seconds = (serial - OF_1970) * TimeUnit::DAY.seconds;
        (20_000.0..60_000.0).contains(&serial).then_some(Self { parts, seconds, has_dots: false })
    }

    pub fn has_year(&self) -> bool {
        !matches!(self.parts, Parts::Known { year: None, .. } | Parts::Unordered { last: None, .. })
    }

    pub fn is_unordered(&self) -> bool {
        matches!(self.parts, Parts::Unordered { .. })
    }

    /// Since 1970, if it is a date when `first` comes first.
    pub fn days(&self, first: Order) -> Option<f64> {
        let (year, month, day) = match (self.parts, first) {
            (Parts::Known { year, month, day }, _) => (year, month, day),
            (Parts::Unordered { first, second, last }, Order::Day) => (last, second, first),
            (Parts::Unordered { first, second, last }, Order::Month) => (last, first, second),
            (Parts::Unordered { first, second, last }, Order::Year) => (Some(first), second, last?),
        };
        Some(
            day_number(year.unwrap_or(ANY_YEAR), month, day)?
                + self.seconds / TimeUnit::DAY.seconds,
        )
    }
}

/// Whether dates without a year lie on both sides of a leap day, or of a new year.
pub fn need_a_year([first, last]: [f64; 2]) -> bool {
    day_number(ANY_YEAR, 3, 1).is_some_and(|march| first < march && march <= last)
}
