//! A table's times, in the model's unit.

use super::matching::Role;
use super::rows::Rows;
use super::sources::Source;
use crate::error::{Result, refuse};
use crate::numerics::statistics::extent;
use crate::sim::Setup;
use crate::tables::{Column, Kind, TimeUnit};
use crate::text::with_unit;

/// How times are shown beside the data.
#[derive(Clone, Default)]
pub struct TimeAxis {
    pub label: String,
    /// The model's units of time in one of the axis.
    pub scale: f64,
}

/// Times of day that stand beside dates say nothing without them.
fn check_against_dates(column: &Column, rows: &Rows) -> Result<()> {
    let range = |column: &Column| extent(rows.used.iter().map(|&row| column.codes[row]));
    let is_of_day = !column.readings().is_empty()
        && column.reading.is_none_or(|reading| reading == crate::tables::Reading::TimeOfDay)
        && column.time_unit().is_none_or(|unit| unit == TimeUnit::HOUR)
        && range(column)
            .is_some_and(|[first, last]| (first > 0.0 || column.reading.is_some()) && last < 24.0);
    let varies = |dates: &&Column| {
        dates.ambiguity.is_some() || range(dates).is_some_and(|[first, last]| first < last)
    };
    match rows.table.columns.iter().filter(|other| other.kind == Kind::Date).find(varies) {
        Some(dates) if column.kind == Kind::Duration && is_of_day => refuse!(
            "`{time}` may hold the times of day that go with `{date}`. Say `--read {time}=h:mm`; then, if they do, map \
             `t=24*{date}+{time}` for hours from the first midnight",
            time = column.key,
            date = dates.key
        ),
        _ => Ok(()),
    }
}

/// A column that states its unit is converted if the model has one. In a formula, it stays in its
/// own.
pub fn read(setup: &Setup, source: &Source, rows: &mut Rows) -> Result<(Vec<f64>, TimeAxis)> {
    let mut times = source.formula.values(rows.table);
    let (axis_unit, axis_scale) = setup.model.info().time_axis;
    let Some(column) = source.formula.bare(rows.table) else {
        return Ok((times, TimeAxis { label: with_unit("time", axis_unit), scale: axis_scale }));
    };
    let is_decision = source.role == Role::DecisionTime;
    if column.kind == Kind::Truth || (is_decision && column.kind == Kind::Date) {
        refuse!(
            "the column `{}` holds {}s, where times are needed",
            column.heading,
            column.kind.name()
        );
    }
    if !is_decision {
        check_against_dates(column, rows)?;
    }
    let mut model_seconds = TimeUnit::named(axis_unit).map(|unit| unit.seconds / axis_scale);
    let mut unit = column.time_unit();
    if column.kind == Kind::Duration && is_decision {
        model_seconds = model_seconds.or(Some(TimeUnit::SECOND.seconds));
        unit = unit.or(Some(TimeUnit::MINUTE));
    } else if column.kind == Kind::Duration && unit.is_none() && model_seconds.is_some() {
        refuse!(
            "`{0}` may be in hours or in minutes; say `--read {0}=h:mm` or `--read {0}=m:ss`",
            column.key
        );
    }
    let scale = unit.zip(model_seconds).map_or(1.0, |(unit, model)| unit.seconds / model);
    if let Some(unit) = unit.filter(|_| scale != 1.0) {
        for time in &mut times {
            *time *= scale;
        }
        let own =
            model_seconds.and_then(TimeUnit::lasting).map_or("the model's unit", |own| own.plural);
        rows.remark(format!(
            "`{}` is taken as {}, and converted to {own} for the model.",
            column.heading, unit.plural
        ));
    }
    let axis = match source.formula.origin {
        Some([row, _]) => TimeAxis {
            label: format!("{} (days from {})", column.heading, column.text(row)),
            scale,
        },
        None if unit.is_none()
            && model_seconds.is_some()
            && !column.heading.ends_with([')', ']']) =>
        {
            TimeAxis { label: with_unit(&column.heading, axis_unit), scale: axis_scale }
        }
        None => TimeAxis { label: column.label(), scale },
    };
    Ok((times, axis))
}
