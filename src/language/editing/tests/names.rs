//! Completion, explanations and renaming, which all rest on whose names are meant at a place.

use super::draft;
use crate::Scenario;
use crate::document::library;
use crate::language::editing::completion::Completion;
use crate::language::editing::draft::Draft;
use crate::language::editing::explanation::{Explanation, explain};
use crate::language::editing::outline::Outline;
use crate::language::editing::renaming::rename;

const WORLD: &str = "par sway=1 / arena 9, 9, wrap / field scent, 1 / each spider, 2 / init silk=0 / end / \
    each ant, 9 / states safe, scared / init sugar=0 / link foe : spider / INNER / end / aux seen=1 / OUTER";

/// The labels that are offered, for a line within `each ant` or else after it.
fn offered(line: &str, is_inner: bool) -> String {
    let [inner, outer] = if is_inner { [line, ""] } else { ["", line] };
    let draft = draft(&WORLD.replace("INNER", inner).replace("OUTER", outer));
    let completion = Completion::at(&Outline::of(&draft.text), draft.selection.end);
    let words =
        completion.suggestions.iter().filter_map(|own| own.label.split([' ', '(', '=']).next());
    Vec::from_iter(words).join(" ")
}

#[test]
fn completion_offers_only_what_is_valid_at_the_place() {
    for (line, is_inner, expected) in [
        ("s|", true, "speed states solid"),
        ("s|", false, "set stop"),
        ("when safe {become |}", true, "safe scared"),
        ("when safe {b|}", true, "become bear"),
        ("meet spider, 1 {b|}", true, "become bear bounce"),
        ("meet spider, 1 {sugar=other.s|}", true, "silk speed"),
        ("a=foe.si|", true, "silk"),
        ("a=su|", true, "sugar sum sum"),
        ("a=bea|", true, ""),
        ("a=mean(ant,2)of(bea|)", true, "bearing"),
        ("a=count(|)", true, "spider ant"),
        ("aux a=mean(|)", false, "spider ant arena"),
        ("a=sce|", true, "scent scent"),
        ("add |", true, "scent"),
        ("rule safe -> sc|", true, "scared"),
        ("aux a=sc|", false, ""),
        ("aux a=see|", false, ""),
        ("aux a=sum(spider)of(sil|)", false, "silk"),
        ("aux a=del|", false, ""),
        ("scent'=lap|", false, "laplace"),
        ("@ dt=1, t|", false, "total trans"),
        ("par s|", false, ""),
        ("a=1 # s|", false, ""),
        ("a=1.|", false, ""),
    ] {
        assert_eq!(offered(line, is_inner), expected, "{line}");
    }
}

#[test]
fn a_word_with_several_meanings_is_explained_by_the_one_at_hand() {
    for (line, expected) in [
        ("a=m|ax(1,2)", "max(A, B)"),
        ("a=m|ax(ant,2)of(other.x)", "max(KIND, R)of(FORMULA)"),
        ("a=m|ax(ant)of(x)", "max(KIND)of(FORMULA)"),
        ("a=c|ount(ant)", "count(KIND)"),
        ("r|ule : 1 {die}", "rule : RATE {ACTION}"),
        ("r|ule safe -> scared : 1", "rule STATE -> NEXT : RATE"),
        ("a=w|all(0,1)", "wall(ANGLE, DISTANCE)"),
        ("a=sp|eed", "speed"),
    ] {
        let draft = draft(&WORLD.replace("INNER", line));
        let outline = Outline::of(&draft.text);
        let found = explain(&outline, outline.word_at(draft.selection.end).unwrap());
        assert!(
            matches!(found, Some(Explanation::OfTheLanguage(entry)) if entry.form == expected),
            "{line}"
        );
    }
}

#[test]
fn renaming_leaves_other_things_of_the_same_name() {
    let renamed = |start: &str, new: &str| {
        let mut draft = draft(start);
        let cursor = draft.selection.end;
        rename(&mut draft, cursor, new).map(|()| draft.text.replace('\n', " / "))
    };
    assert_eq!(
        renamed("each a, 2 # colour: u / init |u=1 / meet b, 1 {u=other.u} / end / each b, 2 / init u=2 / end / aux m=sum(a)of(u)+sum(b)of(u)", "v").unwrap(),
        "each a, 2 # colour: v / init v=1 / meet b, 1 {v=other.u} / end / each b, 2 / init u=2 / end / aux m=sum(a)of(v)+sum(b)of(u)"
    );
    assert_eq!(
        renamed("# n: Ants, n of them / f(n)=n / dn/dt=f(|N)", "ants").unwrap(),
        "# ants: Ants, n of them / f(n)=n / dants/dt=f(ants)"
    );
    assert_eq!(
        renamed("each a, 2 / speed=2 / end / aux |speed=mean(a)of(speed)", "pace").unwrap(),
        "each a, 2 / speed=2 / end / aux pace=mean(a)of(speed)"
    );
    assert_eq!(
        renamed("table |air air.csv / n'=air(t)", "heat").unwrap(),
        "table heat air.csv / n'=heat(t)"
    );
    for taken in ["k", "sin", "t", "2x", ""] {
        assert!(renamed("par k=1 / |n'=k", taken).is_err(), "{taken}");
    }
}

#[test]
fn renaming_every_name_of_an_example_changes_none_of_its_results() {
    for name in library::names(crate::language::ID) {
        let text = library::built_in(name).unwrap().setup.model.info().text().unwrap().to_owned();
        let mut draft = Draft { text: text.clone(), ..Draft::default() };
        for index in 0..Outline::of(&text).declarations.len() {
            let outline = Outline::of(&draft.text);
            let own = &outline.declarations[index];
            // A common ending keeps the alphabetical order, on which the places of random numbers may depend.
            let _ = rename(&mut draft, own.range.end, &format!("{}0", own.name));
        }
        assert_ne!(draft.text, text, "{name}");
        let [before, after] = [&text, &draft.text].map(|text| {
            let mut scenario =
                Scenario::from_equations(text).unwrap_or_else(|error| panic!("{name}: {error}"));
            let results = scenario.set("duration", 2).unwrap().results().unwrap();
            format!("{results:?}").replace('0', "")
        });
        assert_eq!(before, after, "{name}");
    }
}
