//! The rows above a tracker's data: the headings, their units, and what else they say of the file.

use super::names::Name;
use crate::error::{Result, refuse};
use crate::tables::{Cell, Cut, Parting, bare, each_row, read_cell};

/// The headings are looked for within so many rows.
const SEARCHED_ROWS: u32 = 120;
const MOST_COLUMNS: usize = 10_000;

#[derive(Clone, Default)]
pub struct Heading {
    pub text: String,
    pub name: Name,
    /// DeepLabCut names the animal in a row of its own.
    pub animal: Option<String>,
    /// Whether the first rows have words in it.
    pub has_words: bool,
}

pub struct Head {
    pub parting: Parting,
    pub headings: Vec<Heading>,
    /// The data come after this row.
    pub last_row: u32,
    /// Rows such as `Subject name, ant 3`, which EthoVision writes.
    pub facts: Vec<(String, String)>,
}

struct Row {
    number: u32,
    cells: Vec<String>,
}

impl Row {
    fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| matches!(read_cell(cell), Cell::Number(..))).count()
    }

    fn starts_with(&self, word: &str) -> bool {
        self.cells[0].eq_ignore_ascii_case(word)
    }

    fn names_a_place(&self) -> bool {
        let has =
            |axis: &str| self.cells.iter().any(|cell| Name::of(cell).coordinate(axis).is_some());
        has("x") && has("y") && self.numbers() < 2
    }

    /// Without the empty cells at its end.
    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

fn heading(text: &str) -> Heading {
    Heading { text: text.to_owned(), name: Name::of(text), ..Heading::default() }
}

fn first_rows(text: &str, parting: Parting) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    each_row(text, parting, |Cut { row, cells, .. }| {
        if cells.len() > MOST_COLUMNS {
            refuse!("row {row} has more than the limit of {MOST_COLUMNS} columns");
        }
        let own =
            Row { number: row, cells: cells.iter().map(|cell| bare(cell).to_owned()).collect() };
        rows.extend((own.width() > 0).then_some(own));
        Ok(rows.len() < SEARCHED_ROWS as usize)
    })?;
    Ok(rows)
}

/// `above` are the rows before `coords`.
fn of_deep_lab_cut(above: &[Row], coords: &Row) -> Vec<Heading> {
    let cell = |word: &str, column: usize| {
        above.iter().find(|row| row.starts_with(word))?.cells.get(column).cloned()
    };
    let of_column = |(column, coordinate): (usize, &String)| match cell("bodyparts", column) {
        Some(part) if column > 0 => {
            // The part is one word, whatever it holds, so that `leg_x` is taken for no axis.
            let name = Name {
                words: vec![part.to_lowercase(), coordinate.to_lowercase()],
                unit: String::new(),
            };
            let animal = Some(cell("individuals", column).unwrap_or_default());
            Heading { name, animal, ..heading(&format!("{part} {coordinate}")) }
        }
        _ => heading("frame"),
    };
    coords.cells.iter().enumerate().map(of_column).collect()
}

/// ToxTrac writes six columns of whole numbers and places, with no headings.
fn without_headings(rows: &[Row]) -> Vec<Heading> {
    let is_whole = |cell: &String| cell.parse::<u64>().is_ok();
    let is_toxtrac = |row: &Row| {
        row.width() == 6
            && [0, 1, 2].iter().all(|&column| is_whole(&row.cells[column]))
            && ["0", "1", "2", "3"].contains(&row.cells[5].as_str())
    };
    // Its last row may be cut short.
    if rows[..rows.len().max(2) - 1].iter().all(is_toxtrac) {
        return ["frame", "arena", "track", "x", "y", "label"].map(heading).into();
    }
    (1..=rows[0].cells.len()).map(|column| heading(&format!("column{column}"))).collect()
}

impl Head {
    pub fn read(text: &str) -> Result<Self> {
        if text.trim().is_empty() {
            refuse!("the file is empty");
        }
        if text[..text.floor_char_boundary(4096)].contains('\0') {
            refuse!("this is not a table of text; export the tracks as CSV");
        }
        let parting = crate::tables::parting(text);
        let rows = first_rows(text, parting)?;
        if rows.is_empty() {
            refuse!("the file has no rows");
        }

        let first_numbers = rows.iter().position(|row| row.numbers() >= 2);
        let named = rows.iter().position(Row::names_a_place);
        // A title may name x and y too, so of several such rows the widest is taken.
        let widest = named.map(|first| {
            let above_data = rows[first..].iter().take_while(|row| row.numbers() < 2);
            let candidates = above_data.zip(first..).filter(|(row, _)| row.names_a_place());
            candidates
                .min_by_key(|(row, _)| std::cmp::Reverse(row.width()))
                .map_or(first, |(_, place)| place)
        });
        let place = widest.or(first_numbers.unwrap_or(1).checked_sub(1));
        let mut head = Self { parting, headings: Vec::new(), last_row: 0, facts: Vec::new() };
        match place {
            Some(place) => head.take_headings(&rows, place),
            None => head.headings = without_headings(&rows),
        }

        for row in rows.iter().filter(|row| row.number > head.last_row) {
            for (heading, cell) in head.headings.iter_mut().zip(&row.cells) {
                heading.has_words |= matches!(read_cell(cell), Cell::Word(_));
            }
        }
        Ok(head)
    }

    fn take_headings(&mut self, rows: &[Row], place: usize) {
        let (above, own, below) = (&rows[..place], &rows[place], &rows[place + 1..]);
        self.last_row = own.number;
        if own.starts_with("coords") {
            self.headings = of_deep_lab_cut(above, own);
            return;
        }
        self.headings =
            own.cells.iter().map(|cell| heading(cell.trim_start_matches(['#', ' ']))).collect();
        let facts = above.iter().filter(|row| row.width() == 2);
        self.facts = facts
            .map(|row| (row.cells[0].trim_end_matches(':').to_owned(), row.cells[1].clone()))
            .collect();

        // Units stand in the last of the further headings, as TrackMate and EthoVision write them.
        let has_words =
            |row: &&Row| row.cells.iter().any(|cell| matches!(read_cell(cell), Cell::Word(_)));
        let further =
            below.iter().take(3).take_while(|row| row.numbers() == 0).take_while(has_words);
        if let Some(units) = further.last() {
            self.last_row = units.number;
            for (heading, unit) in self.headings.iter_mut().zip(&units.cells) {
                if heading.name.unit.is_empty() {
                    unit.trim_matches(['(', ')', '[', ']']).clone_into(&mut heading.name.unit);
                }
            }
        }

        // R writes no heading above its rows' names.
        let mut data = below.iter().filter(|row| row.number > self.last_row).take(20).peekable();
        let has_row_name =
            |row: &Row| row.cells.len() == own.cells.len() + 1 && row.width() == row.cells.len();
        if data.peek().is_some() && data.all(has_row_name) {
            self.headings.insert(0, Heading::default());
        }
    }
}
