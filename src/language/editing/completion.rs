//! What can complete the word at the cursor.

use super::draft::Snippet;
use super::outline::{Declaration, OF_EVERYONE, Outline, Role};
use super::place::{Expected, Place};
use super::vocabulary::{Entry, entries};
use crate::language::compiler::continues_name;
use std::ops::Range;

const TOWARDS_ANOTHER: [&str; 4] = ["distance", "bearing", "dx", "dy"];

/// What a blank holds until it is typed over, where a value lets the text run. Any other holds its name.
const USUAL_VALUES: [(&str, &str); 14] = [
    ("R", "2"),
    ("COUNT", "50"),
    ("WIDTH", "60"),
    ("HEIGHT", "40"),
    ("DIAMETER", "60"),
    ("EDGE", "walls"),
    ("CELL", "1"),
    ("RATE", "0.1"),
    ("AMOUNT", "1"),
    ("ANGLE", "0.5"),
    ("DISTANCE", "1"),
    ("VALUE", "1"),
    ("PACE", "1"),
    ("LINES", ""),
];

pub struct Suggestion {
    word: String,
    pub label: String,
    pub meaning: String,
    /// With capitals for its blanks, unless it is a bare name.
    form: Option<String>,
}

pub struct Completion {
    /// The part of the word that has been typed.
    pub typed: Range<usize>,
    letters: String,
    pub suggestions: Vec<Suggestion>,
    place: Place,
}

/// Such as "A state of each `ant`".
pub fn role_in_words(name: &Declaration, outline: &Outline) -> String {
    let role = match name.role {
        Role::Parameter => "A parameter",
        Role::Constant => "A constant",
        Role::Variable => "A variable",
        Role::Quantity => "A quantity",
        Role::Function => "A function",
        Role::Series => "A series",
        Role::Noise => "White noise",
        Role::List => "A list",
        Role::Kind => "A kind of individual",
        Role::State => "A state",
        Role::Link => "A link",
        Role::Neighbours => "A set of neighbours",
        Role::Field => "A field",
        Role::Landscape => "A landscape",
        Role::Zone => "A zone",
    };
    name.owner.map_or(format!("{role}."), |kind| {
        format!("{role} of each `{}`.", outline.kinds[kind].name)
    })
}

impl Suggestion {
    fn of_name(name: &str, meaning: String) -> Self {
        Self { word: name.to_ascii_lowercase(), label: name.to_owned(), meaning, form: None }
    }

    fn of_entry(entry: &Entry) -> Self {
        let form = (entry.form != entry.word()).then(|| entry.form.to_owned());
        Self {
            form,
            label: entry.form_in_one_line(),
            ..Self::of_name(entry.word(), entry.meaning.to_owned())
        }
    }

    fn antenna(field: &str) -> Option<Self> {
        let entry = entries().iter().find(|entry| entry.form.starts_with("FIELD("))?;
        let form = entry.form.replace("FIELD", field);
        Some(Self {
            label: form.clone(),
            form: Some(form),
            ..Self::of_name(field, entry.meaning.to_owned())
        })
    }
}

/// The words that everyone has, where they are no entry of their own.
fn built_in_words(outline: &Outline, place: &Place, start: usize) -> Vec<&'static str> {
    let settable = &OF_EVERYONE[..4];
    match (place.expected, place.subject) {
        (Expected::Action | Expected::Start, Some(_)) => settable.to_vec(),
        (Expected::Member { is_action: true }, Some(_)) => [settable, &["become", "die"]].concat(),
        (Expected::Member { .. }, Some(_)) => [&OF_EVERYONE[..], &TOWARDS_ANOTHER].concat(),
        (Expected::Member { .. }, None) => TOWARDS_ANOTHER.to_vec(),
        (Expected::Group, _)
            if ["sum(", "mean("]
                .iter()
                .any(|call| outline.source[..start].trim_end().ends_with(call)) =>
        {
            vec!["arena"]
        }
        (Expected::Formula, _) if outline.statement_at(start).keyword == "arena" => vec!["dish"],
        (Expected::Formula, Some(_))
            if outline.names_of(Role::Link, place.subject).next().is_some() =>
        {
            vec!["nobody", "self"]
        }
        _ => Vec::new(),
    }
}

fn candidates(outline: &Outline, place: &Place, start: usize) -> Vec<Suggestion> {
    let mut all = Vec::new();
    for name in
        outline.declarations.iter().filter(|name| place.admits(name) && name.range.start != start)
    {
        all.push(Suggestion::of_name(
            &outline.source[name.range.clone()],
            role_in_words(name, outline),
        ));
        if matches!(name.role, Role::Field | Role::Landscape)
            && place.expected == Expected::Formula
            && place.subject.is_some()
        {
            all.extend(Suggestion::antenna(&name.name));
        }
    }
    for word in built_in_words(outline, place, start) {
        let entry = entries()
            .iter()
            .filter(|entry| entry.word() == word)
            .min_by_key(|entry| entry.form != word);
        all.push(Suggestion::of_name(
            word,
            entry.map(|entry| entry.meaning).unwrap_or_default().to_owned(),
        ));
    }
    let has_floor =
        outline.statements.iter().any(|own| own.keyword == "arena" && !own.range.contains(&start));
    let lacks = |entry: &Entry| {
        let needs = [
            ("STATE", Role::State),
            ("FIELD", Role::Field),
            ("LIST", Role::List),
            ("KIND", Role::Kind),
        ];
        needs.iter().any(|&(blank, role)| {
            entry.form.contains(blank) && outline.names_of(role, place.subject).next().is_none()
        })
    };
    let is_offered = |entry: &&Entry| {
        let is_ruled_out =
            entry.word().is_empty() || lacks(entry) || (has_floor && entry.word() == "arena");
        place.allows(entry) && !is_ruled_out
    };
    all.extend(entries().iter().filter(is_offered).map(Suggestion::of_entry));
    all
}

impl Completion {
    pub fn at(outline: &Outline, cursor: usize) -> Self {
        let start = outline.source[..cursor].trim_end_matches(continues_name).len();
        let typed = outline.source[start..cursor].to_ascii_lowercase();
        let mut place = Place::at(outline, start);
        let is_in_number = typed.starts_with(char::is_numeric)
            || outline.source[..start].strip_suffix('.').is_some_and(|before| {
                outline.word_at(before.len()).is_some_and(|word| !word.is_name())
            });
        if is_in_number || outline.is_in_comment(cursor) {
            place.expected = Expected::Nothing;
        }

        let mut suggestions = candidates(outline, &place, start);
        suggestions.retain(|own| {
            own.word.starts_with(&typed) || (typed.len() > 2 && own.word.contains(&typed))
        });
        suggestions.sort_by_key(|own| (own.word != typed, !own.word.starts_with(&typed)));
        Self { typed: start..cursor, letters: typed, suggestions, place }
    }

    /// Whether accepting this one would change nothing.
    pub fn is_typed_in_full(&self, index: usize) -> bool {
        self.suggestions
            .get(index)
            .is_some_and(|own| own.form.is_none() && own.word == self.letters)
    }

    pub fn is_needless(&self) -> bool {
        (0..self.suggestions.len()).all(|index| self.is_typed_in_full(index))
    }

    /// Whether it is worth showing before any of the word has been typed.
    pub fn is_of_few_words(&self) -> bool {
        matches!(
            self.place.expected,
            Expected::Name(_)
                | Expected::Group
                | Expected::Member { .. }
                | Expected::Edge
                | Expected::Option
        )
    }

    fn filling(&self, blank: &str, outline: &Outline) -> String {
        let own = |role: Role, number: usize| {
            outline.names_of(role, self.place.subject).nth(number).map(str::to_owned)
        };
        let of_the_text = match blank {
            "KIND" => self
                .place
                .subject
                .map(|kind| outline.kinds[kind].name.clone())
                .or(own(Role::Kind, 0)),
            "FIELD" => own(Role::Field, 0),
            "LIST" => own(Role::List, 0),
            "STATE" => own(Role::State, 0),
            "NEXT" => own(Role::State, 1),
            "INSECT" => Some(outline.fresh_name("ant")),
            _ => None,
        };
        let usual = || {
            USUAL_VALUES
                .iter()
                .find(|(name, _)| *name == blank)
                .map(|(_, value)| (*value).to_owned())
        };
        of_the_text.or_else(usual).unwrap_or_else(|| blank.to_ascii_lowercase())
    }

    /// What takes the place of the typed part. A word that already has its arguments gets no more.
    pub fn snippet(&self, index: usize, outline: &Outline) -> Snippet {
        let suggestion = &self.suggestions[index];
        let rest = outline.source[self.typed.end..].lines().next().unwrap_or_default().trim();
        let goes_on = rest.starts_with('(')
            || (self.place.expected == Expected::Line
                && !rest.is_empty()
                && !rest.starts_with('#'));
        let Some(form) = suggestion.form.as_ref() else { return Snippet::plain(&suggestion.label) };
        if goes_on {
            return Snippet::plain(&suggestion.word);
        }

        let mut snippet = Snippet::default();
        let characters = Vec::from_iter(form.chars());
        for piece in characters.chunk_by(|a, b| a.is_ascii_uppercase() == b.is_ascii_uppercase()) {
            let piece = String::from_iter(piece);
            if piece.starts_with(|first: char| first.is_ascii_uppercase()) {
                snippet.push_blank(&self.filling(&piece, outline));
            } else {
                // XPPAUT refuses a space among a function's arguments.
                snippet.text += &if self.place.expected == Expected::Formula {
                    piece.replace(' ', "")
                } else {
                    piece
                };
            }
        }
        snippet
    }
}
