//! Holds the vocabulary to the compiler, and the manual's page to the vocabulary.

use crate::Scenario;
use crate::language::compiler::tokens::known_words;
use crate::language::editing::draft::Draft;
use crate::language::editing::examples;
use crate::language::editing::outline::Outline;
use crate::language::editing::vocabulary::{Entry, entries, search};

const OPENING: &str = "# The language

This page lists every kind of line and every function. The window has the same list under **Reference**, in the Equations view, where
a button puts each example into your text. [Your own equations](equations.md) and [your own insects](arena.md) show how to begin.

Names ignore their letter case, and `#` starts a comment. Capitals stand for what you fill in. A formula has `+`, `-`, `*`, `/` and `^`.
In a text without an arena, and outside `choose`, a comparison binds more tightly than `*`, as in XPPAUT, so write `(a*b)>c` there.

<!-- This page is made from src/language/editing/vocabulary.ron. CONTRIBUTING.md says how. -->
";

fn page() -> String {
    let cell = |text: &str| text.replace('|', "\\|");
    let row = |entry: &Entry| {
        let example =
            Vec::from_iter(entry.example.lines().map(|line| format!("`{}`", line.trim())))
                .join("<br>");
        format!(
            "| `{}` | {} | {} |\n",
            entry.form_in_one_line(),
            cell(entry.meaning),
            cell(&example)
        )
    };
    let table = |section: &[Entry]| {
        format!(
            "\n## {}\n\n| form | meaning | example |\n|---|---|---|\n{}",
            section[0].section,
            String::from_iter(section.iter().map(row))
        )
    };
    OPENING.to_owned()
        + &String::from_iter(entries().chunk_by(|a, b| a.section == b.section).map(table))
}

#[test]
fn the_manuals_page_is_made_from_the_vocabulary() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/language.md");
    if std::env::var_os("INSECTARIUM_UPDATE_SNAPSHOTS").is_some() {
        std::fs::write(path, page()).unwrap();
    }
    assert!(
        std::fs::read_to_string(path).unwrap().replace('\r', "") == page(),
        "{path} is out of date"
    );
}

#[test]
fn every_word_of_the_compiler_has_an_entry() {
    let lacks_one =
        |word: &&str| *word != "end" && entries().iter().all(|entry| entry.word() != *word);
    assert_eq!(Vec::from_iter(known_words().filter(lacks_one)), [""; 0]);
}

#[test]
fn every_example_runs_in_each_text_that_it_suits_even_if_it_is_inserted_twice() {
    let texts = [
        "par r=1\nm'=-r*m\ninit m=1",
        "par w=2, u=1\narena 60, 40, walls\n@ total=9",
        "arena 60, 40, wrap\nfield trail, 2\neach roach, 5\n  states idle, busy\nend\n@ total=9, dt=0.1",
    ];
    let mut faults = Vec::new();
    for (entry, text) in entries().iter().flat_map(|entry| texts.map(|text| (entry, text))) {
        let mut draft = Draft { text: text.to_owned(), ..Draft::default() };
        // The elements of an array have names that the editor does not know.
        for _ in 0..if entry.form.contains('[') { 1 } else { 2 } {
            if examples::suits(entry, &Outline::of(text)) {
                examples::insert(&mut draft, entry);
            }
            let outcome =
                Scenario::from_equations(&draft.text).and_then(|scenario| scenario.results());
            faults.extend(outcome.err().map(|error| format!("{error} in\n{}", draft.text)));
        }
    }
    assert!(entries().len() > 100 && faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_search_puts_the_word_itself_first_and_finds_meanings_too() {
    assert_eq!(search("Meet")[0].word(), "meet");
    assert!(search("random walk").iter().any(|entry| entry.word() == "wiener"));
    assert!(search("zebra").is_empty());
}
