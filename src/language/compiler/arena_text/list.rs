//! The `list` line: values with an index, written out or from a column of a file.

use crate::diagnostic::Read;
use crate::language::compiler::declarations::{Declarations, add};
use crate::language::compiler::formula::Formula;
use crate::language::compiler::limits::MOST_TABLES;
use crate::language::compiler::line::{Line, Name};
use crate::language::compiler::table::{Contents, TableLine};
use crate::sim::table_file::TableFile;

/// Every element is worked out wherever the list is read, so a long one belongs in a file.
const MOST_ELEMENTS: usize = 200;

pub struct ListText {
    pub name: Name,
    pub elements: Vec<Formula>,
}

/// `rest` follows the keyword. A list from a file is declared as a table of its row numbers.
pub fn read(rest: &Line, source: &str, all: &mut Declarations) -> Read<Option<ListText>> {
    const FORMS: &str = "this should be `list name=1, 2, 3` or `list name FILE COLUMN`";
    all.needs_format_5 = true;
    let (name, after) = rest.first_name();
    if after.text.starts_with('=') {
        let pieces = after.from(1).outer_pieces();
        if !(1..=MOST_ELEMENTS).contains(&pieces.len()) {
            return rest.span().refuse(format!(
                "a list that is written out has from 1 to {MOST_ELEMENTS} values"
            ));
        }
        let elements = pieces.iter().map(|piece| all.formula(piece)).collect::<Read<_>>()?;
        return Ok(Some(ListText { name: name.name()?, elements }));
    }

    let table = TableLine::read(rest, source, &mut all.warnings);
    let Ok(TableLine { name, contents: Contents::File(TableFile { path, columns }, span) }) = table
    else {
        return rest.span().refuse(FORMS);
    };
    let [column] = &columns[..] else { return rest.span().refuse(FORMS) };
    let contents = Contents::File(TableFile::by_row(path, column.clone()), span);
    add(&mut all.tables, TableLine { name, contents }, MOST_TABLES, "tables", span)?;
    Ok(None)
}
