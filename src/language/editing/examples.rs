//! Puts an example from the reference into a text, with whatever else it needs to run there.

use super::draft::Draft;
use super::outline::{Outline, Role, Statement};
use super::renaming;
use super::vocabulary::Entry;

/// The names that an example may use without declaring them, each with the lines that do that, and whether
/// those stand within a kind.
const STOCK: [(&str, &str, bool); 8] = [
    ("n", "n'=0.5*n*(1-n/100)\nn(0)=5", false),
    ("k", "par k=0.5", false),
    ("scent", "field scent, 1", false),
    ("sizes", "list sizes=3, 5, 8", false),
    ("calm", "states calm, alarmed", true),
    ("alarmed", "states calm, alarmed", true),
    ("u", "init u=0", true),
    ("w", "wiener w", true),
];
/// A text, or a kind, has no more than one line that opens with each of these.
const SINGLE: [&str; 5] = ["arena", "states", "solid", "speed", "heading"];

pub fn suits(entry: &Entry, outline: &Outline) -> bool {
    !(outline.has_arena && entry.stands.forbids_an_arena())
}

/// Within a kind they go last, and otherwise above the options. They are left selected.
fn add_lines(draft: &mut Draft, lines: &str, kind: Option<usize>) {
    let outline = Outline::of(&draft.text);
    let is_last = |own: &&Statement| {
        own.kind.is_none()
            && (own.keyword == "done" || (own.keyword == "@" && !lines.starts_with('@')))
    };
    let start = match kind {
        Some(kind) => outline.kinds[kind].end,
        None => {
            outline.statements.iter().find(is_last).map_or(draft.text.len(), |own| own.range.start)
        }
    };
    let opening = if start == 0 || draft.text[..start].ends_with('\n') { "" } else { "\n" };
    let indent = if kind.is_some() { "  " } else { "" };
    draft.splice(start..start, &format!("{opening}{indent}{lines}\n"));
    let start = start + opening.len() + indent.len();
    draft.selection = start..start + lines.len();
}

/// The kind at the cursor or else the first, in an arena. What is missing of those is added.
fn kind_for(draft: &mut Draft, entry: &Entry, example: &Outline) -> Option<usize> {
    let outline = Outline::of(&draft.text);
    let at_cursor = outline.statement_at(draft.selection.end).kind;
    let has_floor = |outline: &Outline| outline.statements.iter().any(|own| own.keyword == "arena");
    if entry.stands.needs_an_arena() && !has_floor(&outline) && !has_floor(example) {
        add_lines(draft, "arena 60, 40, walls", None);
    }
    let needs_a_kind =
        entry.stands.is_within_a_kind() || example.statements.iter().any(|own| own.has("ant"));
    if needs_a_kind && outline.kinds.is_empty() {
        add_lines(draft, "each ant, 50\n  init speed=2\nend", None);
    }
    needs_a_kind.then_some(at_cursor.unwrap_or(0))
}

/// With the text's own kind, field and states in place of the stock ones.
fn adapted(example: &Outline, outline: &Outline, kind: Option<usize>) -> String {
    let mut draft = Draft { text: example.source.clone(), ..Draft::default() };
    let states = Vec::from_iter(outline.names_of(Role::State, kind));
    for word in example.statements.iter().flat_map(|own| &own.words).rev() {
        let own = match word.text.as_str() {
            "ant" => kind.map(|kind| outline.kinds[kind].name.as_str()),
            "scent" => outline.names_of(Role::Field, None).next(),
            "calm" => states.first().copied(),
            "alarmed" => states.get(1).or(states.first()).copied(),
            _ => None,
        };
        if let Some(own) = own {
            draft.splice(word.range.clone(), own);
        }
    }
    draft.text
}

/// With other names for what it declares, where the text has those already.
fn without_clashes(example: String, outline: &Outline) -> String {
    let mut draft = Draft { text: example, ..Draft::default() };
    for index in 0..Outline::of(&draft.text).declarations.len() {
        let own = Outline::of(&draft.text);
        let name = &own.declarations[index];
        // A rule mentions variables that may well be there.
        let is_new = own.statement_at(name.range.start).keyword != "rule"
            && !SINGLE.contains(&name.name.as_str());
        if is_new {
            draft.replace_all(&renaming::uses(&own, name), &outline.fresh_name(&name.name));
        }
    }
    draft.text
}

/// Leaves the example selected. If the text may have only one such line and has it, that is selected instead.
pub fn insert(draft: &mut Draft, entry: &Entry) {
    let example = Outline::of(entry.example);
    let kind = kind_for(draft, entry, &example);
    let home = kind.filter(|_| entry.stands.is_within_a_kind());
    let outline = Outline::of(&draft.text);

    let opening = example.statements[0].word(0);
    let is_twin = |own: &&Statement| {
        let sets_it = own.word(0) == opening
            || (opening == "speed" && own.keyword == "init" && own.has(opening));
        sets_it && own.kind == home && SINGLE.contains(&opening)
    };
    if let Some(twin) = outline.statements.iter().find(is_twin) {
        draft.selection = twin.words[0].range.start..twin.range.end;
        return;
    }

    let lines = without_clashes(adapted(&example, &outline, kind), &outline);
    let example = Outline::of(&lines);
    for (name, declaration, is_own) in STOCK {
        let is_used = example.statements.iter().any(|own| own.has(name));
        let is_declared_there = opening != "rule" && example.find(name, None).is_some();
        if is_used && !is_declared_there && Outline::of(&draft.text).find(name, kind).is_none() {
            add_lines(draft, declaration, kind.filter(|_| is_own));
        }
    }
    add_lines(draft, &lines, home);
}
