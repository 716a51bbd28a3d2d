//! What may be written at a place in a text, and whose names are meant there.

use super::outline::{Declaration, OF_EVERYONE, Outline, Role, Statement, Word};
use super::vocabulary::{Entry, Stands};
use crate::language::compiler::reduction::Reduction;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expected {
    /// A comment, a value of an option, or a name that is being declared.
    Nothing,
    Line,
    Action,
    Formula,
    Option,
    Edge,
    Name(Role),
    /// What `init` starts.
    Start,
    /// Those over whom a query goes.
    Group,
    /// What follows a dot. A zone has no kind.
    Member {
        is_action: bool,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub expected: Expected,
    /// The kind whose names are meant.
    pub subject: Option<usize>,
    /// The kind that `other` is of.
    pub other: Option<usize>,
    /// Whether there is a place in the arena at which to read a field.
    pub has_position: bool,
    pub has_arena: bool,
}

/// A bracket that is open. That of an `of` takes after the query before it.
#[derive(Clone, Copy, Default)]
struct Call<'a> {
    function: &'a str,
    first: &'a str,
    commas: usize,
    is_body: bool,
}

fn open_calls<'a>(before: &[&'a str]) -> Vec<Call<'a>> {
    let mut open: Vec<Call> = Vec::new();
    let mut closed = Call::default();
    for (place, &word) in before.iter().enumerate() {
        let function = before[..place].last().copied().unwrap_or_default();
        match (word, open.last_mut()) {
            ("(", _) if function == "of" => open.push(Call { is_body: true, ..closed }),
            ("(", _) => open.push(Call {
                function,
                first: before.get(place + 1).copied().unwrap_or_default(),
                ..Call::default()
            }),
            (")", _) => closed = open.pop().unwrap_or_default(),
            (",", Some(call)) if !call.is_body => call.commas += 1,
            ("{" | ";", _) => open.clear(),
            _ => {}
        }
    }
    open
}

/// The words of the action that is being written, if a brace is open.
fn action<'a, 'b>(before: &'a [&'b str]) -> Option<&'a [&'b str]> {
    before.iter().rfind(|word| ["{", "}"].contains(word)).filter(|word| **word == "{")?;
    before.rsplit(|word| ["{", ";"].contains(word)).next()
}

fn expected_outside_brackets(statement: &Statement, before: &[&str]) -> Expected {
    let keyword = statement.keyword.as_str();
    match (keyword, action(before), before) {
        (_, _, []) => Expected::Line,
        ("set", ..) => Expected::Nothing,
        ("global", Some([]), _) => Expected::Name(Role::Variable),
        (_, Some([]), _) => Expected::Action,
        (_, Some([.., "become"]), _) => Expected::Name(Role::State),
        (_, Some(["bear"]), _) => Expected::Name(Role::Kind),
        (_, Some(["drop" | "take"]), _) | ("add", None, [_]) => Expected::Name(Role::Field),
        (_, Some(_), _) => Expected::Formula,
        ("@", _, [.., "@" | ","]) => Expected::Option,
        ("@" | "par" | "number" | "wiener" | "states" | "table" | "end", ..) => Expected::Nothing,
        ("init", _, [_] | [.., ","]) => Expected::Start,
        ("each" | "field" | "zone" | "aux" | "list" | "link" | "neighbours", _, [_]) => {
            Expected::Nothing
        }
        ("link" | "neighbours", _, [.., ":"]) | ("meet" | "touch", _, [_]) => {
            Expected::Name(Role::Kind)
        }
        ("rule", ..) if !before.contains(&":") => {
            Expected::Name(if statement.kind.is_some() { Role::State } else { Role::Variable })
        }
        ("arena", ..) if before.iter().filter(|word| **word == ",").count() > 1 => Expected::Edge,
        ("", ..) if !before.contains(&"=") => Expected::Nothing,
        _ => Expected::Formula,
    }
}

impl Place {
    /// `offset` is where the word in question starts.
    pub fn at(outline: &Outline, offset: usize) -> Self {
        let statement = outline.statement_at(offset);
        let before = statement.words.iter().take_while(|word| word.range.end <= offset);
        let before = Vec::from_iter(before.map(|word| word.text.as_str()));
        let keyword = statement.keyword.as_str();
        let changes_a_field =
            outline.find(statement.word(0), None).is_some_and(|own| own.role == Role::Field);
        let mut place = Self {
            expected: expected_outside_brackets(statement, &before),
            subject: statement.kind,
            other: match keyword {
                "meet" | "touch" if before.contains(&"{") => outline.kind_named(statement.word(1)),
                "neighbours" if before.iter().filter(|word| **word == ",").count() > 1 => {
                    outline.kind_named(statement.word(3))
                }
                _ => None,
            },
            has_position: statement.kind.is_some()
                || ["field", "wall"].contains(&keyword)
                || changes_a_field,
            has_arena: outline.has_arena,
        };

        let calls = open_calls(&before);
        for call in calls
            .iter()
            .filter(|call| outline.has_arena && Reduction::named(call.function).is_some())
        {
            place.enter(call, outline);
        }
        if let Some(call) = calls.last().filter(|_| place.expected != Expected::Nothing) {
            let is_first = before.last() == Some(&"(") && !call.is_body && outline.has_arena;
            place.expected = match call.function {
                "laplace" | "advect" | "cell" if is_first => Expected::Name(Role::Field),
                "sample" if is_first => Expected::Name(Role::List),
                "group" if is_first => Expected::Name(Role::Kind),
                "max" | "min" => Expected::Formula,
                function if is_first && Reduction::named(function).is_some() => Expected::Group,
                _ => Expected::Formula,
            };
        }
        match before[..] {
            _ if outline.is_in_comment(offset) => place.expected = Expected::Nothing,
            [.., "other", ".", "become"] => place.subject = place.other,
            [.., owner, "."] => {
                let target = || {
                    outline.kind_named(
                        &outline
                            .find(owner, place.subject)
                            .filter(|own| own.role == Role::Link)?
                            .target,
                    )
                };
                place.subject = if owner == "other" { place.other } else { target() };
                place.expected =
                    Expected::Member { is_action: action(&before) == Some(&["other", "."]) };
            }
            _ => {}
        }
        place
    }

    /// Within a query, names may be of a neighbour or of the one who is counted.
    fn enter(&mut self, call: &Call, outline: &Outline) {
        let set = outline.find(call.first, self.subject).filter(|own| own.role == Role::Neighbours);
        let kind = outline.kind_named(set.map_or(call.first, |set| &set.target));
        let is_of_a_pair = match call.is_body {
            true => call.commas > 0 || set.is_some() || call.function == "any",
            false => call.commas > usize::from(set.is_none()),
        };
        if kind.is_some() && is_of_a_pair {
            self.other = kind;
        } else if call.is_body && (kind.is_some() || call.first == "arena") {
            *self = Self { subject: kind, other: None, has_position: true, ..*self };
        }
    }

    pub fn allows(&self, entry: &Entry) -> bool {
        let is_own = self.subject.is_some();
        let opens_an_arena =
            entry.stands == Stands::ArenaLine && ["arena", "each"].contains(&entry.word());
        let suits_the_text = if self.has_arena {
            !entry.stands.forbids_an_arena()
        } else {
            !entry.stands.needs_an_arena() || opens_an_arena
        };
        let is_formula = self.expected == Expected::Formula;
        suits_the_text
            && match entry.stands {
                Stands::Line | Stands::EquationsLine | Stands::ArenaLine => {
                    self.expected == Expected::Line && !is_own
                }
                Stands::KindLine => self.expected == Expected::Line && is_own,
                Stands::Edge => self.expected == Expected::Edge,
                Stands::Action => self.expected == Expected::Action,
                Stands::PairAction => self.expected == Expected::Action && self.other.is_some(),
                Stands::Formula | Stands::EquationsFormula | Stands::ArenaFormula => is_formula,
                Stands::RunFormula => is_formula && !self.has_position,
                Stands::FieldFormula => is_formula && self.has_position && !is_own,
                Stands::OwnFormula => {
                    is_formula
                        && (is_own || (self.has_position && ["x", "y"].contains(&entry.form)))
                }
                Stands::PairFormula => is_formula && self.other.is_some(),
                Stands::Option | Stands::EquationsOption | Stands::ArenaOption => {
                    self.expected == Expected::Option
                }
            }
    }

    pub fn admits(&self, name: &Declaration) -> bool {
        let is_own = name.owner.is_some() && name.owner == self.subject;
        (is_own || name.owner.is_none())
            && match (self.expected, name.role) {
                (Expected::Name(role), own) => own == role,
                (Expected::Group, role) => matches!(role, Role::Kind | Role::Neighbours),
                (Expected::Action, role) => is_own && matches!(role, Role::Variable | Role::Link),
                (Expected::Start, role) => {
                    name.owner == self.subject && matches!(role, Role::Variable | Role::State)
                }
                (Expected::Member { is_action: true }, role) => {
                    is_own && matches!(role, Role::Variable | Role::Link)
                }
                (Expected::Member { .. }, role) => is_own && role != Role::Neighbours,
                (Expected::Formula, Role::Field | Role::Landscape | Role::Zone) => {
                    self.has_position
                }
                (Expected::Formula, role) => {
                    !matches!(role, Role::Series | Role::Kind | Role::Neighbours)
                }
                (Expected::Edge | Expected::Line | Expected::Option | Expected::Nothing, _) => {
                    false
                }
            }
    }
}

/// The declaration that a word of the text stands for.
pub fn resolve<'a>(outline: &'a Outline, word: &Word) -> Option<&'a Declaration> {
    let statement = outline.statement_at(word.range.start);
    let declares = |own: &&Declaration| own.range.end == word.range.end;
    if let Some(own) = outline.declarations.iter().find(declares) {
        return Some(own);
    }
    let is_function = statement.keyword.is_empty() && statement.word(1) == "(";
    let mut arguments = statement.words.iter().skip(1).take_while(|own| own.text != "=");
    let is_first = statement.words.first().is_some_and(|first| first.range == word.range);
    if (is_function && arguments.any(|own| own.text == word.text))
        || (is_first && !statement.keyword.is_empty())
    {
        return None;
    }

    let place = Place::at(outline, word.range.start);
    let names_a_file = (statement.keyword == "table" && !statement.has("%"))
        || (statement.keyword == "list" && !statement.has("="));
    if names_a_file || (place.subject.is_some() && OF_EVERYONE.contains(&word.text.as_str())) {
        return None;
    }

    let differential = statement.differential().filter(|_| is_first);
    let name = differential.as_ref().map_or(&word.text, |own| &own.text);
    let admitted = outline.declarations.iter().filter(|own| own.name == *name && place.admits(own));
    let found = match place.expected {
        Expected::Option => None,
        Expected::Member { .. } => {
            outline.find(name, place.subject).filter(|own| own.owner.is_some())
        }
        _ => admitted
            .min_by_key(|own| own.owner.is_none())
            .or_else(|| outline.find(name, place.subject)),
    };
    // No formula reads a series, and only some things can be called.
    let is_called = !is_first && outline.source[word.range.end..].starts_with('(');
    let can_be_called = |role: Role| {
        matches!(role, Role::Function | Role::List | Role::Kind | Role::Field | Role::Landscape)
    };
    found.filter(|own| own.role != Role::Series && (!is_called || can_be_called(own.role)))
}
