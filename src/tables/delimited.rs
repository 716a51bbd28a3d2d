//! Tables as text, whatever separates their columns.

use super::fields;
use super::grid::{Grid, Parting, Row, SAMPLE, check_size};
use crate::error::{Result, refuse};

fn sample(text: &str, parting: Parting) -> Grid {
    let mut grid = Grid::new(parting);
    // A fault is reported when the whole is read. The rows before it serve here.
    let _ = fields::cut(text, SAMPLE, &mut grid);
    grid
}

/// Gives `judge` the later rows of a sample, which titles have not reached.
fn with_sample<T>(text: &str, parting: Parting, judge: impl Fn(&[Row]) -> T) -> T {
    let grid = sample(text, parting);
    let rows: Vec<Row> =
        grid.rows().filter(|row| !row.has_comment_mark() || row.data() > 0).collect();
    judge(&rows[rows.len() / 2..])
}

/// A tab, a semicolon or a bar is the separator if it splits the later rows. Commas and spaces also
/// occur within cells, so of those it is the one that leaves more numbers.
pub fn parting(text: &str) -> Parting {
    let splits = |parting: &Parting| {
        with_sample(text, *parting, |rows| {
            let is_padding = *parting == Parting::Mark(b'\t')
                && rows.iter().flat_map(|row| row.cells()).any(|text| text.ends_with([',', ';']));
            2 * rows.iter().filter(|row| row.filled().count() > 1).count() > rows.len()
                && !is_padding
        })
    };
    let share_of_data = |parting: Parting| {
        with_sample(text, parting, |rows| {
            let split = || rows.iter().filter(|row| row.width > 1);
            split().map(Row::data).sum::<usize>() as f64
                / split().map(|row| row.width).sum::<usize>().max(1) as f64
        })
    };
    let comma = Parting::Mark(b',');
    let has_names =
        |parting: Parting| sample(text, parting).rows().any(|row| row.width > 1 && row.data() == 0);
    let are_spaces_better = || {
        share_of_data(Parting::Spaces) > share_of_data(comma)
            && (has_names(Parting::Spaces) || !has_names(comma))
    };
    let plain = || if are_spaces_better() { Parting::Spaces } else { comma };
    [b'\t', b';', b'|'].map(Parting::Mark).into_iter().find(splits).unwrap_or_else(plain)
}

pub fn read(text: &str) -> Result<Grid> {
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    if text.contains('\0') {
        refuse!("this is not a table of text, nor a workbook");
    }
    check_size(text.lines().filter(|line| !line.is_empty()).count().saturating_sub(SAMPLE), 0)?;
    let mut grid = Grid::new(parting(text));
    fields::cut(text, usize::MAX, &mut grid)?;
    Ok(grid)
}
