//! The description of the language, which is kept in `vocabulary.ron`.

use crate::language::compiler::continues_name;
use serde::Deserialize;
use std::sync::LazyLock;

/// Where an entry may be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
pub enum Stands {
    /// Outside any kind.
    Line,
    EquationsLine,
    ArenaLine,
    Edge,
    KindLine,
    Action,
    PairAction,
    Formula,
    EquationsFormula,
    ArenaFormula,
    /// In an arena, but of no individual or place.
    RunFormula,
    FieldFormula,
    OwnFormula,
    PairFormula,
    Option,
    EquationsOption,
    ArenaOption,
}

#[derive(Debug)]
pub struct Entry {
    pub section: &'static str,
    pub stands: Stands,
    pub form: &'static str,
    pub example: &'static str,
    /// Code stands between backticks.
    pub meaning: &'static str,
}

#[derive(Deserialize)]
struct Section {
    title: String,
    stands: Stands,
    entries: Vec<(String, String, String)>,
}

static SECTIONS: LazyLock<Vec<Section>> =
    LazyLock::new(|| ron::from_str(include_str!("vocabulary.ron")).unwrap_or_default());

static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let of_section = |section: &'static Section| {
        section.entries.iter().map(|(form, example, meaning)| Entry {
            section: &section.title,
            stands: section.stands,
            form,
            example,
            meaning,
        })
    };
    SECTIONS.iter().flat_map(of_section).collect()
});

pub fn entries() -> &'static [Entry] {
    &ENTRIES
}

/// Those in which a word starts with each word of a search, with the ones that it names first.
pub fn search(typed: &str) -> Vec<&'static Entry> {
    let typed = typed.trim().to_lowercase();
    let holds_all = |entry: &&Entry| {
        let whole =
            [entry.form, entry.meaning, entry.example, entry.section].join(" ").to_lowercase();
        let starts_a_word = |word: &str| {
            whole.match_indices(word).any(|(at, _)| !whole[..at].ends_with(char::is_alphabetic))
        };
        typed.split_whitespace().all(starts_a_word)
    };
    let mut found = Vec::from_iter(entries().iter().filter(holds_all));
    found.sort_by_key(|entry| !entry.word().starts_with(&typed));
    found
}

impl Stands {
    pub fn is_within_a_kind(self) -> bool {
        matches!(
            self,
            Self::KindLine | Self::Action | Self::PairAction | Self::OwnFormula | Self::PairFormula
        )
    }

    pub fn forbids_an_arena(self) -> bool {
        matches!(self, Self::EquationsLine | Self::EquationsFormula | Self::EquationsOption)
    }

    pub fn needs_an_arena(self) -> bool {
        !self.forbids_an_arena() && !matches!(self, Self::Line | Self::Formula | Self::Option)
    }
}

impl Entry {
    /// What it is looked up by. It is empty if the form opens with a blank.
    pub fn word(&self) -> &'static str {
        let is_of_word = |character: char| {
            (continues_name(character) || character == '@') && !character.is_uppercase()
        };
        self.form.split(|character| !is_of_word(character)).next().unwrap_or_default()
    }

    pub fn form_in_one_line(&self) -> String {
        self.form.replace("\n  LINES\n", " … ")
    }
}
