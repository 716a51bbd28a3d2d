//! The jar, colony or trial that each measurement is of.

use super::groups;
use super::rows::Rows;
use crate::error::Result;
use crate::tables::Data;
use crate::text::same_name;
use std::collections::HashMap;

/// Stands for replicates that have a column each.
pub const OWN_COLUMNS: &str = "columns";

pub enum Subjects {
    /// Every measurement is independent of the others.
    None,
    OwnColumns,
    /// With the columns that name them, and the number of each row's subject.
    Named(Vec<usize>, Vec<usize>),
}

impl Subjects {
    /// Leaves out the rows that name none.
    pub fn read(data: &Data, rows: &mut Rows) -> Result<Self> {
        let table = rows.table;
        if data.subject.is_empty() {
            return Ok(Self::None);
        }
        if same_name(&data.subject, OWN_COLUMNS) && table.named(OWN_COLUMNS).is_none() {
            return Ok(Self::OwnColumns);
        }
        let columns =
            groups::columns(&data.subject, table).map_err(|error| error.at("for the subject"))?;
        for &index in &columns {
            let column = rows.take_column(index)?;
            rows.skip(format!("no subject in `{}`", column.heading), |row| {
                column.codes[row].is_nan()
            });
        }
        let mut numbers: HashMap<Vec<u64>, usize> = HashMap::new();
        let mut of_rows = vec![0; table.rows()];
        for &row in &rows.used {
            let name =
                columns.iter().map(|&column| table.columns[column].codes[row].to_bits()).collect();
            let next = numbers.len();
            of_rows[row] = *numbers.entry(name).or_insert(next);
        }
        Ok(Self::Named(columns, of_rows))
    }

    pub fn are_named(&self) -> bool {
        !matches!(self, Self::None)
    }

    pub fn columns(&self) -> &[usize] {
        if let Self::Named(columns, _) = self { columns } else { &[] }
    }

    /// Of a value in a row, and in one of the columns of its key.
    pub fn of(&self, row: usize, replicate: usize) -> usize {
        match self {
            Self::None => 0,
            Self::OwnColumns => replicate,
            Self::Named(_, of_rows) => of_rows[row],
        }
    }
}
