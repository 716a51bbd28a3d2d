//! Puts an example from the reference into a text, with whatever else it needs to run there.

use super::draft::Draft;
use super::outline::{Declaration, Outline, Role, Statement};
use super::renaming;
use super::vocabulary::Entry;

/// A name that an example may use without declaring it.
struct Stock {
    name: &'static str,
    role: Role,
    declaration: &'static str,
    is_within_a_kind: bool,
}

const fn stock(
    name: &'static str,
    role: Role,
    declaration: &'static str,
    is_within_a_kind: bool,
) -> Stock {
    Stock { name, role, declaration, is_within_a_kind }
}

const STOCK: [Stock; 8] = [
    stock("n", Role::Variable, "n'=0.5*n*(1-n/100)\nn(0)=5", false),
    stock("k", Role::Parameter, "par k=0.5", false),
    stock("scent", Role::Field, "field scent, 1", false),
    stock("sizes", Role::List, "list sizes=3, 5, 8", false),
    stock("calm", Role::State, "states calm, alarmed", true),
    stock("alarmed", Role::State, "states calm, alarmed", true),
    stock("u", Role::Variable, "init u=0", true),
    stock("w", Role::Noise, "wiener w", true),
];
/// A text, or a kind, has no more than one line that opens with each of these.
const SINGLE: [&str; 5] = ["arena", "states", "solid", "speed", "heading"];

/// An arena would change how a text of equations is read, and a map would make them all maps.
pub fn suits(entry: &Entry, outline: &Outline) -> bool {
    if outline.has_arena {
        return !entry.stands.forbids_an_arena();
    }
    let has = |test: fn(&Statement) -> bool| outline.statements.iter().any(test);
    let flows = has(|own| {
        own.keyword == "rule" || (own.keyword.is_empty() && ["'", "/"].contains(&own.word(1)))
    });
    let has_formulas = flows || has(|own| own.keyword.is_empty() && own.has("="));
    if entry.form.contains("(t+1)") {
        !flows
    } else {
        !(entry.stands.needs_an_arena() && has_formulas)
    }
}

fn with_word_changed(text: &str, old: &str, new: &str) -> String {
    let words = Outline::of(text).statements.into_iter().flat_map(|own| own.words);
    let mut draft = Draft { text: text.to_owned(), ..Draft::default() };
    draft.replace_all(
        &Vec::from_iter(words.filter(|word| word.text == old).map(|word| word.range)),
        new,
    );
    draft.text
}

/// Within a kind they go last, and otherwise above the options. They are left selected.
fn add_lines(draft: &mut Draft, lines: &str, kind: Option<usize>) {
    let outline = Outline::of(&draft.text);
    let is_last = |own: &&Statement| {
        own.kind.is_none()
            && (own.keyword == "done" || (own.keyword == "@" && !lines.starts_with('@')))
    };
    let start = match kind.and_then(|kind| outline.kinds.get(kind)) {
        Some(kind) => kind.end,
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
    // A mistake in the text may have swallowed the new kind.
    (needs_a_kind && !Outline::of(&draft.text).kinds.is_empty()).then_some(at_cursor.unwrap_or(0))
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

    let mut lines = without_clashes(adapted(&example, &outline, kind), &outline);
    let example = Outline::of(&lines);
    for Stock { name, role, declaration, is_within_a_kind } in STOCK {
        let is_used = example.statements.iter().any(|own| own.has(name));
        let is_declared_there = opening != "rule" && example.find(name, None).is_some();
        let outline = Outline::of(&draft.text);
        let known = outline.find(name, kind);
        let serves =
            |own: &Declaration| own.role == role && own.owner.is_some() == is_within_a_kind;
        if !is_used || is_declared_there || known.is_some_and(serves) {
            continue;
        }
        let fresh = if known.is_some() { outline.fresh_name(name) } else { name.to_owned() };
        lines = with_word_changed(&lines, name, &fresh);
        add_lines(
            draft,
            &with_word_changed(declaration, name, &fresh),
            kind.filter(|_| is_within_a_kind),
        );
    }
    add_lines(draft, &lines, home);
}
