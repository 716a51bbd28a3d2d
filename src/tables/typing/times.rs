//! Columns of dates and of durations, and the questions that they can raise.

use super::Draft;
use crate::numerics::statistics::extent;
use crate::tables::cell;
use crate::tables::column::{Column, Kind, Reading, split_unit};
use crate::tables::dates::{self, Order};
use crate::tables::durations::{Spelt, TimeUnit};
use crate::text::{brief, excerpt};

const HOURS_A_DAY: f64 = 24.0;
/// Times that begin this late, and stay within a day, may have been read off a clock.
const MORNING: f64 = 6.0;

type Dates = [(usize, dates::Spelt)];

fn order_of(reading: Reading) -> Order {
    match reading {
        Reading::MonthFirst => Order::Month,
        Reading::YearFirst => Order::Year,
        _ => Order::Day,
    }
}

fn days(dates: &Dates, reading: Reading) -> Option<Vec<f64>> {
    dates.iter().map(|(_, date)| date.days(order_of(reading))).collect()
}

fn span(days: &[f64]) -> f64 {
    extent(days.iter().copied()).map_or(0.0, |[first, last]| last - first)
}

/// The readings that the dates, or else their heading, leave open.
fn possible_orders(dates: &Dates, heading: &str) -> Vec<(Reading, Vec<f64>)> {
    let reading = |reading: Reading| Some((reading, days(dates, reading)?));
    let mut possible: Vec<_> =
        [Reading::DayFirst, Reading::MonthFirst].into_iter().filter_map(reading).collect();
    // `13/05/24` could be a day of 2013, but that is likely only if it brings the dates closer
    // together.
    let year_first = reading(Reading::YearFirst);
    possible.extend(
        year_first.filter(|(_, own)| possible.iter().all(|(_, other)| span(own) < span(other))),
    );
    let pattern = split_unit(heading).1.to_lowercase();
    let stated =
        match pattern.chars().next().filter(|_| pattern.contains('d') && pattern.contains('m')) {
            Some('d') => Some(Reading::DayFirst),
            Some('m') => Some(Reading::MonthFirst),
            Some('y') => Some(Reading::YearFirst),
            _ => None,
        };
    if let Some(stated) = stated.and_then(reading) {
        return vec![stated];
    }
    if dates.iter().all(|(_, date)| date.has_dots) && days(dates, Reading::DayFirst).is_some() {
        possible.retain(|(reading, _)| *reading != Reading::MonthFirst);
    }
    possible.dedup_by(|a, b| a.1 == b.1);
    possible
}

/// Whether hours are like 9:00 to 17:00, or run through midnight.
fn may_be_of_day(hours: &[f64]) -> bool {
    let Some([earliest, latest]) = extent(hours.iter().copied()) else { return false };
    let falls = hours.windows(2).filter(|pair| pair[1] < pair[0]).count();
    let passes_midnight = falls == 1 && hours[0] >= MORNING && hours[hours.len() - 1] < hours[0];
    latest < HOURS_A_DAY && (earliest >= MORNING || passes_midnight)
}

impl Draft<'_> {
    pub(super) fn take_dates(&mut self, dates: &Dates) {
        self.column.kind = Kind::Date;
        self.column.codes.fill(f64::NAN);
        let key = self.column.key.clone();
        let mut possible = match self.column.reading {
            Some(reading) => Vec::from_iter(days(dates, reading).map(|days| (reading, days))),
            None => possible_orders(dates, &self.column.heading),
        };
        let unordered = dates.iter().find(|(_, date)| date.is_unordered()).map(|(row, _)| *row);
        if possible.len() > 1 {
            let answers: Vec<String> = possible
                .iter()
                .map(|(reading, _)| format!("`--read {key}={}`", reading.name()))
                .collect();
            let question = format!(
                "does not show which is the day and which the month; say {}",
                answers.join(" or ")
            );
            return self.doubt(unordered.unwrap_or(dates[0].0), &question);
        }
        let Some((reading, days)) = possible.pop() else {
            let reading = self.column.reading.unwrap_or(Reading::DayFirst);
            let odd = dates
                .iter()
                .find(|(_, date)| date.days(order_of(reading)).is_none())
                .unwrap_or(&dates[0]);
            let others = if self.column.reading.is_none() {
                ", and no other order fits all the rows"
            } else {
                ""
            };
            return self.doubt(odd.0, &format!("is no date when read {}{others}", reading.name()));
        };
        if let Some((row, _)) = dates.iter().find(|(_, date)| !date.has_year())
            && (dates.iter().any(|(_, date)| date.has_year())
                || extent(days.iter().copied()).is_some_and(dates::need_a_year))
        {
            self.doubt(
                *row,
                "has no year, and the days between these dates depend on it; add the year",
            );
        }
        for ((row, _), days) in dates.iter().zip(days) {
            self.column.codes[*row] = days;
        }
        if unordered.is_some() {
            self.column.reading = Some(reading);
            self.column.remark = Some(format!(
                "The dates in `{}` are read {}.",
                self.column.heading,
                reading.name()
            ));
        }
    }

    fn format_in_heading(&self) -> String {
        split_unit(&self.column.heading).1.to_lowercase().replace("hh", "h").replace("mm", "m")
    }

    fn is_in_minutes_and_seconds(&self) -> bool {
        match self.column.reading {
            Some(reading) => reading == Reading::MinutesSeconds,
            None => {
                ["m:ss", "m:s", "min:s", "min:sec"].contains(&self.format_in_heading().as_str())
            }
        }
    }

    /// A spreadsheet takes a typed `2:30` for hours and minutes, and stores 2:30:00. In a column
    /// that is said to be `m:ss`, this turns such cells back into what was typed. It gives `None`
    /// if the cells' seconds seem to be real.
    fn as_typed_in_minutes(&self, lengths: &[(usize, Spelt)]) -> Option<Vec<(usize, Spelt)>> {
        // Where the format is not known, times within one hour are likelier to be real minutes than
        // typed seconds.
        let reaches_an_hour = |(_, length): &(usize, Spelt)| matches!(*length, Spelt::Clock { seconds, .. } if seconds >= TimeUnit::HOUR.seconds);
        let shows_hours =
            self.column.shows_hours.unwrap_or_else(|| lengths.iter().any(reaches_an_hour));
        if !self.is_in_minutes_and_seconds() || !shows_hours {
            return None;
        }
        let has_pairs = lengths.iter().any(|(_, length)| matches!(length, Spelt::Pair { .. }));
        let mut typed = lengths.to_vec();
        for (_, length) in &mut typed {
            let Spelt::Clock { seconds, is_of_day: false } = *length else { continue };
            // With a fraction, as in `2:30.5`, a spreadsheet does take it for minutes.
            if seconds.fract() != 0.0 {
                continue;
            }
            // Beside `59:30`, `1:00:00` is an hour. But saved as text, a typed `25:30` is
            // `25:30:00` beside `2:30`.
            if seconds % TimeUnit::MINUTE.seconds != 0.0
                || (has_pairs && seconds < TimeUnit::DAY.seconds)
            {
                return None;
            }
            *length = Spelt::Pair { value: seconds / TimeUnit::HOUR.seconds, has_fraction: false };
        }
        (typed != lengths).then_some(typed)
    }

    /// What the first part of `2:30` is, if anything shows it.
    fn leading_unit(&self, lengths: &[(usize, Spelt)]) -> Option<TimeUnit> {
        let has = |is_it: fn(&Spelt) -> bool| lengths.iter().any(|(_, length)| is_it(length));
        match (
            self.column.reading,
            self.format_in_heading().as_str(),
            self.column.time_unit_of_heading(),
        ) {
            _ if self.is_in_minutes_and_seconds() => Some(TimeUnit::MINUTE),
            (Some(_), ..) | (_, "h:m" | "h:min", _) | (.., Some(TimeUnit::HOUR)) => {
                Some(TimeUnit::HOUR)
            }
            (.., Some(TimeUnit::SECOND)) => Some(TimeUnit::MINUTE),
            _ if has(|length| matches!(length, Spelt::Pair { has_fraction: true, .. })) => {
                Some(TimeUnit::MINUTE)
            }
            (.., Some(TimeUnit::MINUTE)) => Some(TimeUnit::MINUTE),
            _ => None,
        }
    }

    /// The heading's, or the one that most cells name, or the largest that the longest of them
    /// reaches.
    fn unit_of(&self, lengths: &[(usize, Spelt)], leading: TimeUnit) -> TimeUnit {
        let named = |(_, length): &(usize, Spelt)| match length {
            Spelt::WithUnit { unit, .. } => Some(*unit),
            Spelt::Pair { .. } => Some(leading),
            Spelt::Clock { .. } => None,
        };
        let units: Vec<TimeUnit> = lengths.iter().take(1000).filter_map(named).collect();
        let weight = |unit: &TimeUnit| {
            (units.iter().filter(|own| *own == unit).count(), unit.seconds as u64)
        };
        let longest =
            lengths.iter().map(|(_, length)| length.seconds(leading).abs()).fold(0.0, f64::max);
        let reached =
            [TimeUnit::HOUR, TimeUnit::MINUTE].into_iter().find(|unit| longest >= unit.seconds);
        let commonest = units.iter().copied().max_by_key(weight);
        self.column.time_unit_of_heading().or(commonest).or(reached).unwrap_or(TimeUnit::SECOND)
    }

    fn question_durations(&mut self, lengths: &[(usize, Spelt)], leading: Option<TimeUnit>) {
        let key = self.column.key.clone();
        let find = |is_it: fn(&Spelt) -> bool| {
            lengths.iter().find(|(_, length)| is_it(length)).map(|(row, _)| *row)
        };
        let bare = self.numbers().find(|(_, number)| *number != 0.0);
        if let Some((row, _)) = bare.filter(|_| self.column.time_unit_of_heading().is_none()) {
            self.doubt(
                row,
                "has no unit, where other times have one; give it one, or put one in the heading",
            );
        }
        let pair = find(|length| matches!(length, Spelt::Pair { .. }));
        let other = find(|length| !matches!(length, Spelt::Pair { .. }));
        if let (Some(row), Some(_), None) = (pair, other, leading) {
            self.doubt(
                row,
                &format!("may be hours or minutes; say `--read {key}=h:mm` or `--read {key}=m:ss`"),
            );
        }
        let hours = |(_, length): &(usize, Spelt)| {
            length.seconds(leading.unwrap_or(TimeUnit::HOUR)) / TimeUnit::HOUR.seconds
        };
        let is_clock = find(|length| matches!(length, Spelt::WithUnit { .. })).is_none();
        let is_of_day =
            find(|length| matches!(length, Spelt::Clock { is_of_day: true, .. })).is_some();
        if self.column.reading.is_none()
            && (is_of_day
                || (is_clock && may_be_of_day(&lengths.iter().map(hours).collect::<Vec<_>>())))
        {
            let question = format!(
                "may be a time of day; say `--read {key}=time-of-day` to count from the first row, `--read {key}=h:mm` to count from 0:00, or `--read {key}=m:ss` for minutes"
            );
            self.doubt(lengths[0].0, &question);
        }
    }

    pub(super) fn take_durations(&mut self, lengths: &[(usize, Spelt)]) {
        let as_typed = self.as_typed_in_minutes(lengths);
        let lengths = as_typed.as_deref().unwrap_or(lengths);
        let known = self.leading_unit(lengths);
        self.question_durations(lengths, known);
        let leading = known.unwrap_or(TimeUnit::HOUR);
        let unit = self.unit_of(lengths, leading);
        let first = lengths[0].1.seconds(leading);
        for &(row, length) in lengths {
            let mut seconds = length.seconds(leading);
            if self.column.reading == Some(Reading::TimeOfDay) {
                seconds = (seconds - first).rem_euclid(TimeUnit::DAY.seconds);
            }
            self.column.codes[row] = seconds / unit.seconds;
        }
        let is_sure = known.is_some()
            || lengths.iter().any(|(_, length)| !matches!(length, Spelt::Pair { .. }));
        let meaning = match self.column.reading {
            Some(Reading::TimeOfDay) => {
                format!("{} from `{}`, within one day", unit.plural, self.cells[lengths[0].0])
            }
            _ if as_typed.is_some() => {
                format!("{}, typed as m:ss and taken by the spreadsheet for hours", unit.plural)
            }
            _ if is_sure => unit.plural.to_owned(),
            _ => "hours, or in minutes if the cells are m:ss".to_owned(),
        };
        let row = lengths[lengths.len() - 1].0;
        let example = excerpt(self.cells[row]);
        let value = brief(self.column.codes[row]);
        self.column.remark =
            Some(format!("`{}` is in {meaning}, so `{example}` is {value}.", self.column.heading));
        self.column.unit = if is_sure { unit.symbol } else { "" }.to_owned();
        self.column.kind = Kind::Duration;
    }
}

/// The code that a text would have in a column that is not of words.
pub fn code_of(column: &Column, text: &str) -> Option<f64> {
    if let Some(row) = column.typed.iter().position(|typed| typed == text) {
        return Some(column.codes[row]).filter(|code| !code.is_nan());
    }
    match column.kind {
        Kind::Word => None,
        Kind::Truth => cell::truth(text).map(f64::from),
        Kind::Number => cell::sure_number(text)
            .or_else(|| cell::percentage(text).filter(|_| column.unit == "%")),
        Kind::Date => {
            let date = dates::Spelt::parse(text, true)
                .filter(|date| column.reading.is_some() || !date.is_unordered())?;
            let has_year =
                |text: &String| dates::Spelt::parse(text, true).map(|own| own.has_year());
            let is_alike = column.typed.iter().find_map(has_year) == Some(date.has_year());
            date.days(column.reading.map_or(Order::Day, order_of)).filter(|_| is_alike)
        }
        Kind::Duration => match (Spelt::read(text)?, column.time_unit()) {
            (Spelt::Pair { value, .. }, None) => Some(value),
            (_, None) => None,
            _ if column.reading == Some(Reading::TimeOfDay) => None,
            (length, Some(unit)) => {
                let leading =
                    if unit == TimeUnit::HOUR { TimeUnit::HOUR } else { TimeUnit::MINUTE };
                Some(length.seconds(leading) / unit.seconds)
            }
        },
    }
}
