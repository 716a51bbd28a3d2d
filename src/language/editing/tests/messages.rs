//! The texts in `tests/language` say what is wrong with them.
//!
//! A comment `#! COLUMN WORDS` expects a mistake at that column of its line, with those words in its
//! message. ` => FIX, FIX` may follow, with the labels of all its fixes. No other mistake may be found.

use crate::language;
use std::path::Path;

fn mismatches(text: &str) -> Vec<String> {
    let found = language::read(text, &mut |_| Err("no file".to_owned())).err();
    let found = found.map_or(Vec::new(), |first| {
        language::all_mistakes(text, first, &mut |_| Err("no file".to_owned()))
    });
    let mut expected = Vec::from_iter(text.lines().zip(1..).flat_map(|(line, number)| {
        line.split("#! ").skip(1).map(move |wish| (number, wish.trim()))
    }));

    let mut faults = Vec::new();
    for mistake in found {
        let [line, column] = mistake.span.place(text);
        let labels = Vec::from_iter(mistake.fixes.iter().map(|fix| fix.label())).join(", ");
        let is_met = |&(number, wish): &(usize, &str)| {
            let (wish, fixes) = wish.split_once(" => ").unwrap_or((wish, ""));
            let words = wish.strip_prefix(&format!("{column} "));
            number == line
                && fixes == labels
                && words.is_some_and(|words| mistake.text.contains(words))
        };
        match expected.iter().position(is_met) {
            Some(place) => drop(expected.remove(place)),
            None => faults.push(format!("unexpected: {} => {labels}", mistake.describe(text))),
        }
    }
    faults.extend(expected.iter().map(|(line, wish)| format!("missing on line {line}: {wish}")));
    faults
}

#[test]
fn each_text_has_just_the_mistakes_that_it_names() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/language");
    let files = Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|file| file.unwrap().path()));
    assert!(files.len() > 5);
    let mut faults = Vec::new();
    for file in files {
        let own = mismatches(&std::fs::read_to_string(&file).unwrap());
        faults.extend(own.iter().map(|fault| format!("{}: {fault}", file.display())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
