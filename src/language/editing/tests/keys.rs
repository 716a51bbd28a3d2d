//! What the keys do to a draft.

use super::{draft, marked};
use crate::language::editing::completion::Completion;
use crate::language::editing::draft::Draft;
use crate::language::editing::explanation::explain;
use crate::language::editing::outline::Outline;
use crate::language::editing::{examples, mistakes, numbers, renaming, vocabulary};
use proptest::prelude::*;

/// `⇥` goes to the next blank, and `✓` accepts the first suggestion.
fn press(draft: &mut Draft, keys: &str) {
    for key in keys.chars() {
        match key {
            '\n' => draft.break_line(),
            '⇥' => drop(draft.next_blank()),
            '✓' => {
                let outline = Outline::of(&draft.text);
                let completion = Completion::at(&outline, draft.selection.end);
                if !completion.suggestions.is_empty() {
                    draft.insert(completion.typed.clone(), &completion.snippet(0, &outline));
                }
            }
            _ => draft.type_text(&key.to_string()),
        }
    }
}

fn after(start: &str, keys: &str) -> String {
    let mut draft = draft(start);
    press(&mut draft, keys);
    marked(&draft)
}

#[test]
fn a_text_that_is_typed_in_full_gets_no_second_bracket_or_end() {
    let typed = "each ant, 5\nspeed=max(1,sin(x))\nwhen x>1 {\ndie\n}\nend\n@ total=1";
    assert_eq!(
        after("|", typed),
        "each ant, 5 /   speed=max(1,sin(x)) /   when x>1 { /     die /   } / end / @ total=1|"
    );
}

#[test]
fn what_is_opened_is_closed() {
    assert_eq!(after("|", "each ant, 5\n"), "each ant, 5 /   | / end");
    assert_eq!(after("each ant, 5| / end", "\n"), "each ant, 5 /   | / end");
    assert_eq!(after("a=|", "sin("), "a=sin(|)");
    assert_eq!(after("a=|b", "sin("), "a=sin(|b");
    assert_eq!(after("a=|b)", "("), "a=(|b)");
    assert_eq!(after("# |", "("), "# (|");
}

#[test]
fn a_construct_comes_with_blanks_that_tab_visits_in_turn() {
    assert_eq!(after("|", "ea✓"), "each |ant|, 50 /    / end");
    assert_eq!(after("|", "ea✓bee⇥9⇥mee✓⇥3⇥di✓⇥"), "each bee, 9 /   meet bee, 3 {die}| / end");
    assert_eq!(
        after("each bee, 9 / a=|+1 / end", "near✓⇥⇥dist✓⇥"),
        "each bee, 9 / a=nearest(bee,2)of(distance)|+1 / end"
    );
    assert_eq!(
        after("|", "ea✓aphid, 60\nmee✓aphid, 1 {die}"),
        "each aphid, 60 /   meet aphid, 1 {die}| / end"
    );
    assert_eq!(after("a=sq|(2)", "✓"), "a=sqrt|(2)");
}

#[test]
fn lines_are_commented_and_indented_and_come_back() {
    let start = "a=1 /   b|=2 /  / c=|3 / d=4";
    let mut draft = draft(start);
    draft.toggle_comment();
    assert_eq!(draft.text, "a=1\n  # b=2\n\n# c=3\nd=4");
    draft.toggle_comment();
    draft.indent();
    assert_eq!(draft.text, "a=1\n    b=2\n  \n  c=3\nd=4");
    draft.outdent();
    assert_eq!(marked(&draft), start);
}

#[test]
fn a_dragged_number_keeps_its_digits() {
    for (written, steps, expected) in [
        ("0.50", 3.0, "0.53"),
        ("2", -5.0, "0"),
        ("1.5e-3", 2.0, "1.7e-3"),
        ("1000", 2.0, "1020"),
        ("0", 1.0, "1"),
    ] {
        assert_eq!(numbers::nudged(written, steps, false), expected);
    }
    assert_eq!(numbers::nudged("2", 3.0, true), "2.3");
}

#[test]
fn a_number_becomes_a_slider_only_where_a_name_could_stand() {
    let slider = |start: &str| {
        let mut draft = draft(start);
        let outline = Outline::of(&draft.text);
        let word = outline
            .word_at(draft.selection.end)
            .filter(|word| numbers::can_be_a_slider(&outline, word))?;
        numbers::make_a_slider(&mut draft, word);
        Some(marked(&draft))
    };
    assert_eq!(
        slider("# Ants / each ant, |50 / end").unwrap(),
        "# Ants / par ant_count=50 / each ant, |ant_count| / end"
    );
    assert_eq!(
        slider("par a=1 / n'=-|0.5*n").unwrap(),
        "par a=1 / par n_value=0.5 / n'=-|n_value|*n"
    );
    for start in ["par a=|1", "@ total=|9", "n(t+|1)=n", "rule a -> |2 b : a", "global |1 n {n=0}"]
    {
        assert_eq!(slider(start), None, "{start}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(400) })]

    #[test]
    fn no_text_and_no_key_upsets_the_editor(
        pieces in prop::collection::vec(prop::sample::select(vec![
            "each a, 2", "end", "\n", "\n", "{", "}", "(", ")", "é", "\\", "# ", "other.", "meet a, 1 ", "u", "'=", "=", "par ", "du/dt=",
            "of(", "mean(a", ",", ";", " ", "⇥", "✓", "1.5", "arena 9, 9, wrap", "rule ", ":", "\r", "global 1 ", "states ", "[",
        ]), 0..24),
        jump in 0.0..1.0f64,
        entry in 0..vocabulary::entries().len(),
    ) {
        let mut draft = Draft::default();
        press(&mut draft, &pieces.concat());
        draft.go_to(draft.text.floor_char_boundary((jump * draft.text.len() as f64) as usize));
        press(&mut draft, &pieces[..pieces.len() / 3].concat());
        let outline = Outline::of(&draft.text);
        for word in outline.statements.iter().flat_map(|own| &own.words) {
            explain(&outline, word);
            numbers::can_be_a_slider(&outline, word);
        }
        let check = |text: &str| crate::language::read(text, &mut |_| Err(String::new())).err();
        if let Some(first) = check(&draft.text) {
            let found = mistakes::all(&draft.text, first, check);
            prop_assert!(!found.is_empty());
            for fix in found.iter().flat_map(|mistake| &mistake.fixes) {
                prop_assert!(draft.text.get(fix.edit(&draft.text).0.range()).is_some());
            }
        }
        let cursor = draft.selection.end;
        let _ = renaming::rename(&mut draft, cursor, "fresh");
        draft.toggle_comment();
        examples::insert(&mut draft, &vocabulary::entries()[entry]);
        prop_assert!(draft.text.get(draft.selection.clone()).is_some());
    }
}
