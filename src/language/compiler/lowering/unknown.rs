//! What to say of a name that is not declared.

use super::scope::{KindNames, Subject};
use super::{Lowering, Meaning};
use crate::diagnostic::{Diagnostic, Fix, Read};
use crate::language::compiler::formula::Term;
use crate::language::compiler::graph::Id;
use crate::language::compiler::line::Name;
use crate::language::compiler::operation::{COMPOUND_FUNCTIONS, FUNCTIONS};
use crate::language::compiler::reduction::Reduction;

/// The known names, perhaps after a number, that run together into `word`.
fn factors<'a>(word: &'a str, names: &[&str]) -> Option<Vec<&'a str>> {
    // The best way to spell each beginning of the word.
    let mut spellings: Vec<Option<Vec<&str>>> = vec![None; word.len() + 1];
    spellings[0] = Some(Vec::new());
    for end in (1..=word.len()).filter(|&end| word.is_char_boundary(end)) {
        spellings[end] = (0..end).find_map(|start| {
            let before = spellings[start].as_ref()?;
            let last = &word[start..end];
            let is_number = start == 0 && last.bytes().all(|byte| byte.is_ascii_digit());
            (is_number || last == "t" || names.contains(&last))
                .then(|| [&before[..], &[last]].concat())
        });
    }
    spellings.pop()?
}

/// The functions that only a text with an arena has.
const OF_AN_ARENA: [&str; 7] = ["wall", "laplace", "advect", "cell", "group", "average", "sample"];

impl Lowering<'_> {
    fn declared(&self, are_functions: bool) -> Vec<&str> {
        let is_function = |meaning: &Meaning| {
            matches!(
                meaning,
                Meaning::Function(_) | Meaning::Grid(..) | Meaning::Table(_) | Meaning::List(_)
            )
        };
        let own = self.meanings.iter().filter(|(_, meaning)| is_function(meaning) == are_functions);
        own.map(|(known, _)| known).chain(self.arena.fields.keys()).map(String::as_str).collect()
    }

    fn functions(&self) -> Vec<&str> {
        let mut names = self.declared(true);
        names.extend(FUNCTIONS.iter().map(|(known, ..)| *known).chain(COMPOUND_FUNCTIONS));
        if self.arena.is_present {
            names.extend(OF_AN_ARENA.into_iter().chain(Reduction::NAMES));
        }
        names
    }

    /// Arguments are lowered before their function. So if a kind stands where a value should, the
    /// fault may lie with a function among the terms that `follow` it.
    pub(super) fn of_function_around(&self, name: &Name, follow: &[Term]) -> Option<Diagnostic> {
        let is_group = |kind: &KindNames| {
            kind.name == name.text || kind.sets.iter().any(|set| set.name.text == name.text)
        };
        if !self.arena.kinds.iter().any(is_group) {
            return None;
        }
        let functions = self.functions();
        follow.iter().find_map(|term| match term {
            Term::Call(function, _) if !functions.contains(&function.text.as_str()) => {
                Some(function.unknown("function", &functions))
            }
            Term::Call(function, _) if lacks_of(function) => Some(without_of(function, &name.text)),
            _ => None,
        })
    }

    pub(super) fn unknown<T>(&self, name: &Name, is_call: bool, locals: &[(&str, Id)]) -> Read<T> {
        let word = &name.text;
        if is_call && self.arena.is_present && lacks_of(name) {
            return Err(without_of(name, "KIND"));
        }
        if is_call {
            let mut functions = self.functions();
            functions.retain(|known| known != word);
            return Err(name.unknown("function", &functions));
        }
        if let Some(text) = self.misplaced(word) {
            return name.span.refuse(text);
        }
        if let Some((_, formula)) = self.auxiliaries.iter().find(|(known, _)| known == word) {
            let text = format!(
                "`{word}` is an `aux`, which is recorded but cannot be read; a line `{word}=…` of its own gives it to formulas"
            );
            return Err(name.span.error(text).with_fix(Fix::Add(format!("{word}={formula}"))));
        }

        let mut names = self.declared(false);
        if let Subject::Kind(kind) = self.arena.scope.subject {
            names.extend(self.arena.kinds[kind].traits.keys().map(String::as_str));
        }
        names.extend(locals.iter().map(|(known, _)| *known));
        let mut mistake = name.unknown("name", &names);
        // A doubled letter is a slip, and so is a long word that is nearly a name.
        let is_product = |factors: &Vec<&str>| {
            factors.iter().any(|factor| *factor != factors[0])
                && (mistake.fixes.is_empty()
                    || factors.iter().all(|factor| factor.len() > 1)
                    || word.len() < 5)
        };
        if let Some(factors) = factors(word, &names).filter(|_| word.len() <= 60).filter(is_product)
        {
            let product = factors.join("*");
            mistake.text =
                format!("unknown name `{word}`; to multiply, write `*`, as in `{product}`");
            mistake.fixes = vec![Fix::Replace(name.span, product)];
        }
        Err(mistake.with_fix(Fix::Add(format!("par {word}=1"))))
    }
}

fn lacks_of(function: &Name) -> bool {
    let is_ordinary = FUNCTIONS.iter().any(|(known, ..)| *known == function.text);
    !is_ordinary && Reduction::named(&function.text).is_some_and(Reduction::needs_of)
}

fn without_of(function: &Name, kind: &str) -> Diagnostic {
    function.span.error(format!(
        "`{0}` goes over a kind and needs to know of what, as in `{0}({kind})of(speed)`",
        function.text
    ))
}
