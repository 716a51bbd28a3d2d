//! In the texts of these tests, `|` marks the cursor and `/` with spaces round it ends a line.

mod keys;
mod messages;
mod names;
mod reference;

use super::draft::Draft;

/// A second `|` ends a selection.
fn draft(marked: &str) -> Draft {
    let marked = marked.replace(" / ", "\n");
    let start = marked.find('|').unwrap_or(0);
    let end = marked.rfind('|').filter(|&end| end > start).map_or(start, |end| end - 1);
    Draft { text: marked.replace('|', ""), selection: start..end, blanks: Vec::new() }
}

fn marked(draft: &Draft) -> String {
    let mut text = draft.text.clone();
    text.insert(draft.selection.end, '|');
    if !draft.selection.is_empty() {
        text.insert(draft.selection.start, '|');
    }
    text.replace('\n', " / ")
}
