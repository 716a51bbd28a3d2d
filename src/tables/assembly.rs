//! Makes a table of a grid, and accounts for every row and column that it does not take.

use super::cell;
use super::column::{Column, Kind, key_of};
use super::grid::{Grid, Parting, Row, SAMPLE, check_size, is_datum, letters};
use super::table::{LeftOut, Table};
use super::typing::{Draft, Marks};
use super::{header, row_names, summary_rows};
use crate::error::{Result, refuse};
use crate::numerics::statistics::{extent, quantile, sorted};
use crate::text::{counted, excerpt};
use std::collections::BTreeSet;

/// The rows under the header, as they are sifted.
struct Body<'a> {
    rows: Vec<Row<'a>>,
    headings: Vec<String>,
    left_out: Vec<LeftOut>,
    notes: Vec<String>,
}

/// Such as "Row 1 is" or "Rows 1 to 3 are".
fn rows_are(rows: &[Row]) -> String {
    match rows {
        [first, .., last] => format!("Rows {} to {} are", first.line, last.line),
        _ => format!("Row {} is", rows[0].line),
    }
}

impl Body<'_> {
    fn leave_out(&mut self, reason: &str, is_left: impl Fn(usize, &Row) -> bool) {
        let Some(first) = (0..self.rows.len()).find(|&index| is_left(index, &self.rows[index]))
        else {
            return;
        };
        let kept = self.rows.iter().enumerate().filter(|(index, row)| !is_left(*index, row));
        let kept: Vec<Row> = kept.map(|(_, row)| *row).collect();
        self.left_out.push(LeftOut {
            reason: reason.to_owned(),
            rows: self.rows.len() - kept.len(),
            first: self.rows[first].line,
        });
        self.rows = kept;
    }

    fn leave_out_comments(&mut self) {
        let marked: Vec<&Row> =
            self.rows.iter().filter(|row| row.cell(0).starts_with('#') && row.data() > 0).collect();
        let are_labels = 2 * marked.len() > self.rows.len();
        if let Some(row) = marked.iter().find(|row| {
            !are_labels && !row.has_comment_mark() && cell::quantity(row.cell(0)).is_some()
        }) {
            self.notes.push(format!(
                "Row {} begins `{}`, and is read as data, not as a comment.",
                row.line,
                excerpt(row.cell(0))
            ));
        }
        self.leave_out("a comment", |_, row| {
            row.has_comment_mark() && !(are_labels && row.data() > 0)
        });
    }

    /// Where files were joined, the header comes again. If it has changed, so has the meaning of
    /// the columns.
    fn leave_out_headers(&mut self, header: &[Row]) -> Result<()> {
        let keys = |row: &Row| row.filled().map(key_of).collect::<Vec<_>>();
        let first = header[0].cell(0);
        let own = keys(&header[0]);
        let is_repeat = |row: &Row| {
            let is_same = |of: &Row| {
                row.reach() == of.reach()
                    && row.cells().zip(of.cells()).all(|(a, b)| a.eq_ignore_ascii_case(b))
            };
            header.iter().any(is_same) && cell::truth(row.cell(0)).is_none_or(|_| row.reach() > 1)
        };
        self.leave_out("the header again", |_, row| is_repeat(row));
        let is_header = |row: &&Row| {
            let begins_alike =
                header[0].cells().any(|heading| !heading.is_empty() && heading == row.cell(0))
                    || row.cell(0) == first;
            begins_alike
                && row.data() == 0
                && keys(row).len() > 1
                && keys(row).iter().any(|key| own.contains(key))
        };
        match self.rows.iter().find(is_header) {
            Some(row) => refuse!(
                "row {} heads another table, with other columns; give each table a file or a sheet of its own",
                row.line
            ),
            None => Ok(()),
        }
    }

    fn leave_out_summaries(&mut self) {
        let found = summary_rows::find(&self.rows, self.headings.len());
        if let Some((row, label)) = found.doubtful {
            let line = self.rows[row].line;
            let label = excerpt(label);
            self.notes.push(format!("`{label}` in row {line} is taken for a group, and its rows for data; if they are summaries, leave them out."));
        }
        if let Some((_, label)) = found.summaries.first() {
            let is_summary = |index: usize| {
                found.summaries.binary_search_by_key(&index, |(row, _)| *row).is_ok()
            };
            self.leave_out(&format!("a summary, such as `{}`", excerpt(label)), |index, _| {
                is_summary(index)
            });
        }
    }

    /// A comma or a space within a cell makes a row too long, and shifts what follows it.
    fn check_widths(&self, parting: Parting) -> Result<()> {
        let named = self.headings.len();
        let is_one_more_number = |row: &Row| {
            row.width == named + 1 && row.cells().all(|text| cell::sure_number(text).is_some())
        };
        let is_safe = match parting {
            Parting::Spaces => self.rows.iter().all(is_one_more_number),
            _ => parting != Parting::Mark(b','),
        };
        match self.rows.iter().find(|row| !is_safe && row.cells().skip(named).any(is_datum)) {
            Some(row) => refuse!(
                "row {} has more numbers than the header has names ({named}); name every column, and if a comma or a space is \
                 part of a cell, quote it",
                row.line
            ),
            None => Ok(()),
        }
    }
}

/// A column's cells with ditto marks filled in, and the row of the first such mark.
fn cells_of<'a>(rows: &[Row<'a>], column: usize) -> (Vec<&'a str>, Option<u32>) {
    let (mut cells, mut ditto): (Vec<&str>, _) = (Vec::with_capacity(rows.len()), None);
    for row in rows {
        let mut text = row.cell(column);
        if cell::is_ditto(text) {
            text = cells.last().copied().unwrap_or_default();
            ditto.get_or_insert(row.line);
        }
        cells.push(text);
    }
    (cells, ditto)
}

/// Whether a column with no heading holds numbers like those of the one before it.
fn is_replicate(column: &Column, of: &Column) -> bool {
    const MOST_RATIO: f64 = 4.0;
    let pairs = || column.codes.iter().zip(&of.codes).filter(|(a, b)| !a.is_nan() && !b.is_nan());
    let varies = |column: &Column| {
        extent(column.codes.iter().copied()).is_some_and(|[low, high]| low < high)
    };
    let [own, other] =
        [sorted(pairs().map(|pair| pair.0.abs())), sorted(pairs().map(|pair| pair.1.abs()))];
    let is_alike = || {
        let [own, other] = [&own, &other].map(|sizes| quantile(sizes, 0.9));
        own <= MOST_RATIO * other && other <= MOST_RATIO * own
    };
    (column.kind, of.kind) == (Kind::Number, Kind::Number)
        && 3 * own.len() >= of.codes.len()
        && varies(column) == varies(of)
        && is_alike()
}

fn mark_twins(columns: &mut [Column]) {
    for index in 1..columns.len() {
        let key = columns[index].key.clone();
        let first = columns.iter().position(|column| column.key == key).unwrap_or(index);
        let is_replicate = |column: &Column| {
            column.key == key
                && (column.heading.is_empty() || column.heading == columns[first].heading)
        };
        if !columns[first..=index].iter().all(is_replicate) {
            columns[first].ambiguity = Some(format!("two columns are called `{key}`; rename one"));
        }
    }
}

/// `shift` is the number of cells that come before the first heading's.
fn columns(grid: &Grid, body: &mut Body, lines: &[u32], shift: usize) -> Result<Vec<Column>> {
    let width = body.rows.iter().map(|row| row.reach().saturating_sub(shift)).fold(0, usize::max);
    let width = width.max(
        body.headings.iter().rposition(|heading| !heading.is_empty()).map_or(0, |last| last + 1),
    );
    let filled: BTreeSet<usize> = (0..width)
        .filter(|&index| body.rows.iter().any(|row| !row.cell(index + shift).is_empty()))
        .collect();
    let heading = |index: usize| body.headings.get(index).map_or("", String::as_str);
    let present: Vec<usize> =
        (0..width).filter(|index| filled.contains(index) || !heading(*index).is_empty()).collect();
    check_size(lines.len(), present.len())?;

    let mut marks = Marks::default();
    let mut drafts = Vec::new();
    let mut dittos = BTreeSet::new();
    for &index in &present {
        let (cells, ditto) = cells_of(&body.rows, index + shift);
        dittos.extend(ditto);
        let draft = Draft::new(heading(index), cells, lines, &mut marks);
        drafts.push(draft.showing_hours(grid.shows_hours.get(&index).copied()));
    }
    let (mut columns, mut unnamed, mut previous): (Vec<Column>, _, _) =
        (Vec::new(), Vec::new(), None);
    for (index, draft) in present.into_iter().zip(drafts) {
        let mut column = draft.finish(marks, None);
        if grid.percent_columns.contains(&index) && column.kind == Kind::Number {
            column.remark = Some(format!(
                "`{}` shows percentages, which are taken as shares, so 45% is 0.45.",
                column.heading
            ));
        }
        let has_place = index < body.headings.len() || grid.parting == Parting::Workbook;
        match columns
            .last()
            .filter(|_| has_place && previous.is_some_and(|previous| previous + 1 == index))
        {
            Some(before) if column.heading.is_empty() && is_replicate(&column, before) => {
                column.key.clone_from(&before.key)
            }
            _ if column.heading.is_empty() => {
                unnamed.push(letters(index + shift));
                continue;
            }
            // A heading such as `#` or `%`.
            _ if column.key.is_empty() => {
                column.key = format!("column_{}", letters(index + shift).to_lowercase())
            }
            _ => {}
        }
        previous = Some(index);
        columns.push(column);
    }
    if let Some(line) = dittos.first() {
        body.notes
            .push(format!("A ditto mark repeats the cell above it; the first is in row {line}."));
    }
    if !unnamed.is_empty() {
        let count = counted(unnamed.len() as u64, "column");
        let names = excerpt(&unnamed.join(", "));
        body.notes.push(format!("Passed over: {count} with no heading ({names})."));
    }
    mark_twins(&mut columns);
    Ok(columns)
}

/// `wanted` are the keys that would be of use, which help to tell the header from a title or from
/// units.
pub fn table(grid: &Grid, wanted: &[String]) -> Result<Table> {
    let mut rows: Vec<Row> = grid.rows().collect();
    let Some(header) = header::find(&rows[..rows.len().min(SAMPLE)], grid.parting, wanted) else {
        refuse!("no row names the columns; put their names in a row above the numbers");
    };
    let mut body = Body {
        rows: rows.split_off(header.rows.end),
        headings: header.headings,
        left_out: Vec::new(),
        notes: grid.notes.clone(),
    };
    let (above, heads) = rows.split_at(header.rows.start);
    if !above.is_empty() {
        body.notes.push(format!("{} above the header, and passed over.", rows_are(above)));
    }
    if heads.len() > 1 {
        body.notes.push(format!("{} read together as the header.", rows_are(heads)));
    }
    body.leave_out_comments();
    body.leave_out_headers(heads)?;
    body.leave_out_summaries();
    if body.rows.is_empty() {
        refuse!("the table has names but no rows");
    }
    let has_row_names = row_names::are_there(grid, &body.headings, &body.rows)?;
    if has_row_names {
        body.notes.push(
            "Each row has one cell more than the header, so the first is taken for a row name, as R writes it."
                .to_owned(),
        );
    } else {
        body.check_widths(grid.parting)?;
    }
    let lines: Vec<u32> = body.rows.iter().map(|row| row.line).collect();
    let columns = columns(grid, &mut body, &lines, usize::from(has_row_names))?;
    let hidden = lines.iter().copied().filter(|&line| grid.hides(line)).collect();
    Ok(Table {
        columns,
        lines,
        hidden,
        left_out: body.left_out,
        notes: body.notes,
        ..Table::default()
    })
}
