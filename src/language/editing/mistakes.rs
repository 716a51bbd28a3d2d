//! Finds all the mistakes in a text. The compiler stops at its first, so that one is patched in a copy,
//! and the copy is compiled again.

use super::outline::{Outline, Role, Statement, Word};
use crate::diagnostic::{Diagnostic, Fix, Span};
use crate::language::compiler::ACTIONS;
use std::ops::Range;

const MOST_TRIES: usize = 40;
/// A long text gets fewer tries, so that no more than this is compiled in all.
const MOST_BYTES: usize = 2 << 20;

/// A text with some of its mistakes patched.
struct Patched {
    outline: Outline,
    /// For each byte and for the end, its place in the user's text.
    origins: Vec<usize>,
    /// What the lines that were taken out had declared. A line that uses one is not to blame.
    lost_names: Vec<String>,
    /// The start of each statement or action that has been given a stand-in, in the user's text.
    stood_in_for: Vec<usize>,
}

/// A brace at the end of a line takes in the lines after it that read as actions.
fn end_of_actions(opening: &Statement, outline: &Outline) -> usize {
    let is_action = |own: &&Statement| {
        own.word(1) == "=" || own.word(0) == "other" || ACTIONS.contains(&own.word(0))
    };
    let is_block = opening.words.last().is_some_and(|last| last.text == "{");
    let later = outline.statements.iter().skip_while(|own| own.range.start <= opening.range.start);
    let last = later.take_while(|own| is_block && is_action(own)).last().unwrap_or(opening);
    last.words.last().map_or(last.range.end, |word| word.range.end)
}

/// Adds the fixes that only the whole text can tell, such as where an `end` belongs.
fn with_fixes(mut mistake: Diagnostic, outline: &Outline) -> Diagnostic {
    let Span { start, .. } = mistake.span;
    let statement = outline.statement_at(start);
    let written = outline.source.get(mistake.span.range()).unwrap_or_default();
    let insertion = |at: usize, text: &str| Fix::Replace((at..at).into(), text.to_owned());
    let unclosed = outline.kinds.iter().find(|kind| !kind.is_closed);

    if let Some(kind) = unclosed.filter(|kind| {
        mistake.text.contains("`end`") && (start >= kind.end || statement.keyword == "each")
    }) {
        let starts_a_line = outline.source[..kind.end].ends_with('\n');
        mistake.fixes.push(insertion(kind.end, if starts_a_line { "end\n" } else { "\nend" }));
    } else if statement.keyword == "end" && statement.kind.is_none() {
        mistake.text = "this `end` closes no `each`".to_owned();
        mistake.fixes.push(Fix::Replace(mistake.span, String::new()));
    } else if written == "{" && statement.leaves_a_brace_open() {
        mistake.fixes.push(insertion(end_of_actions(statement, outline), "}"));
    } else if written == "w" && mistake.text.starts_with("unknown name") {
        mistake.text = "unknown name `w`; a line `wiener w` makes it white noise".to_owned();
        let indent = if statement.kind.is_some() { "  " } else { "" };
        mistake.fixes.insert(0, insertion(statement.range.start, &format!("{indent}wiener w\n")));
    } else if mistake.text.starts_with("this needs a floor") {
        mistake.fixes.push(Fix::Add("arena 60, 40, walls".to_owned()));
    }
    mistake
}

/// Says where else a name is declared, if that is the mistake.
fn with_its_twin(mut mistake: Diagnostic, outline: &Outline) -> Diagnostic {
    if let Some((name, _)) = mistake.text.split_once(" is declared twice") {
        let written = outline.source.get(mistake.span.range()).unwrap_or_default();
        mistake.text = format!(
            "{name} is declared twice{}",
            of_the_twin(written, mistake.span.start, outline)
        );
    }
    mistake
}

/// What follows "is declared twice".
fn of_the_twin(written: &str, start: usize, outline: &Outline) -> String {
    let statement = outline.statement_at(start);
    let name = written.to_ascii_lowercase();
    let declared =
        outline.declarations.iter().filter(|own| own.name == name && own.role != Role::Series);
    let declared = declared
        .filter(|own| own.owner.is_none() || own.owner == statement.kind)
        .map(|own| &own.range);
    // What every individual has is not among the declarations.
    let defining =
        outline.statements.iter().filter(|own| own.kind == statement.kind && own.word(0) == name);
    let Some(twin) =
        declared.chain(defining.map(|own| &own.words[0].range)).find(|range| range.start != start)
    else {
        return String::new();
    };

    let is_map = |own: &Statement| [own.word(1), own.word(2), own.word(3)] == ["(", "t", "+"];
    let other = outline.statement_at(twin.start);
    let remark = if outline.source[twin.clone()] != *written {
        "; names ignore their letter case"
    } else if is_map(statement) != is_map(other) && statement.keyword == other.keyword {
        "; a variable follows either an equation or a map, and not both"
    } else {
        ""
    };
    let [line, _] = Span::from(twin.clone()).place(&outline.source);
    format!(", here and on line {line}{remark}")
}

fn lacks_an_end(mistake: &Diagnostic) -> bool {
    mistake.fixes.iter().any(|fix| matches!(fix, Fix::Replace(_, text) if text.trim() == "end"))
}

impl Patched {
    fn new(source: &str) -> Self {
        Self {
            outline: Outline::of(source),
            origins: (0..=source.len()).collect(),
            lost_names: Vec::new(),
            stood_in_for: Vec::new(),
        }
    }

    fn replace(&mut self, range: Range<usize>, text: &str) {
        let origin = self.origins[range.start];
        self.origins.splice(range.clone(), std::iter::repeat_n(origin, text.len()));
        let mut source = std::mem::take(&mut self.outline.source);
        source.replace_range(range, text);
        self.outline = Outline::of(&source);
    }

    fn in_the_original(&self, mut mistake: Diagnostic) -> Diagnostic {
        let origin = |offset: usize| self.origins[offset.min(self.origins.len() - 1)];
        let moved = |span: Span| Span { start: origin(span.start), end: origin(span.end) };
        mistake.span = moved(mistake.span);
        for fix in &mut mistake.fixes {
            if let Fix::Replace(span, _) = fix {
                *span = moved(*span);
            }
        }
        mistake
    }

    /// The action that holds an offset, or else its whole statement.
    fn clause_at(&self, offset: usize) -> Range<usize> {
        let statement = self.outline.statement_at(offset);
        let marks = Vec::from_iter(
            statement.words.iter().filter(|word| ["{", ";", "}"].contains(&word.text.as_str())),
        );
        let holds = |pair: &&[&Word]| pair[0].range.end <= offset && offset < pair[1].range.start;
        marks
            .windows(2)
            .find(holds)
            .map_or(statement.range.clone(), |pair| pair[0].range.end..pair[1].range.start)
    }

    /// Whether a mistake may be the doing of a patch.
    fn is_a_consequence(&self, mistake: &Diagnostic) -> bool {
        let start = mistake.span.start.min(self.outline.source.len());
        let clause = self.clause_at(start);
        let mut words = self
            .outline
            .statement_at(start)
            .words
            .iter()
            .filter(|word| clause.contains(&word.range.start));
        let is_lost = |word: &Word| {
            let is_of_another =
                mistake.text.starts_with("unknown name") && word.range.start != start;
            self.lost_names.contains(&word.text) && !is_of_another
        };
        let is_of_a_stand_in =
            self.stood_in_for.contains(&self.origins[clause.start]) && !lacks_an_end(mistake);
        is_of_a_stand_in || words.any(is_lost)
    }

    /// Keeps of a statement what the other lines rely on, or takes it out if that has been tried.
    fn stand_in(&mut self, offset: usize) {
        let clause = self.clause_at(offset);
        let statement = self.outline.statement_at(offset);
        let origin = self.origins[clause.start];
        let is_first_try = !self.stood_in_for.contains(&origin);
        self.stood_in_for.push(origin);
        if clause != statement.range {
            return self.replace(clause, " ");
        }

        let equals =
            statement.words.iter().find(|word| word.text == "=").map(|word| word.range.end);
        let name = statement.words.get(1).filter(|word| word.is_name());
        let (range, text) = match (statement.keyword.as_str(), equals) {
            ("each", _) => (
                clause,
                format!(
                    "each {}, 1",
                    name.map_or_else(|| self.outline.fresh_name("kind"), |own| own.text.clone())
                ),
            ),
            ("arena", _) => (clause, "arena 9, 9, wrap".to_owned()),
            ("", Some(equals)) if is_first_try && equals <= offset + 1 => {
                (equals..clause.end, "0".to_owned())
            }
            _ => {
                let declared = self
                    .outline
                    .declarations
                    .iter()
                    .filter(|own| clause.contains(&own.range.start));
                self.lost_names.extend(declared.map(|own| own.name.clone()));
                (clause, String::new())
            }
        };
        self.replace(range, &text);
    }

    fn patch(&mut self, mistake: &Diagnostic, is_told: bool) {
        let range = mistake.span.range();
        let is_a_name = self.outline.word_at(range.start).is_some_and(|word| word.range == range);
        let lacks_a_value = |fix: &Fix| matches!(fix, Fix::Add(line) if line.contains('='));
        match mistake.fixes.first().filter(|_| is_told) {
            // A number brings no further mistake with it, as a guessed name might.
            _ if is_a_name && mistake.fixes.iter().any(lacks_a_value) => self.replace(range, "1"),
            Some(fix) => {
                let (span, text) = fix.edit(&self.outline.source);
                self.replace(span.range(), &text);
            }
            None => self.stand_in(range.start),
        }
    }
}

/// In the order of the text. `first` is what `check` found in `source` itself.
pub fn all(
    source: &str,
    first: Diagnostic,
    mut check: impl FnMut(&str) -> Option<Diagnostic>,
) -> Vec<Diagnostic> {
    // One of the whole text has no place to patch, and the way to a limit may be slow.
    let is_final = |mistake: &Diagnostic| {
        mistake.span == Span::default()
            || ["the limit", "at most", "old format"]
                .iter()
                .any(|words| mistake.text.contains(words))
    };
    if is_final(&first) {
        return vec![first];
    }

    let whole = Outline::of(source);
    let mut patched = Patched::new(source);
    let mut found: Vec<Diagnostic> = Vec::new();
    let mut next = Some(first);
    for _ in 0..(MOST_BYTES / source.len().max(1)).clamp(1, MOST_TRIES) {
        let Some(mistake) = next.take() else { break };
        let mistake = with_fixes(mistake, &patched.outline);
        let original = patched.in_the_original(mistake.clone());
        let is_told = !patched.is_a_consequence(&mistake)
            && found.iter().all(|known| {
                known.span.start != original.span.start
                    || lacks_an_end(known) != lacks_an_end(&original)
            });
        if is_told {
            found.push(with_its_twin(original, &whole));
        }
        let before = patched.outline.source.clone();
        patched.patch(&mistake, is_told);
        if patched.outline.source == before {
            break;
        }
        next = check(&patched.outline.source).filter(|mistake| !is_final(mistake));
    }
    found.sort_by_key(|mistake| mistake.span.start);
    if let Some(last) = found.last_mut().filter(|_| next.is_some()) {
        last.text += " (the search ends here, so there may be more mistakes)";
    }
    found
}
