//! What to say of a name that is not declared.

use super::scope::Subject;
use super::{Lowering, Meaning};
use crate::diagnostic::{Fix, Read};
use crate::language::compiler::graph::Id;
use crate::language::compiler::line::Name;
use crate::language::compiler::operation::{COMPOUND_FUNCTIONS, FUNCTIONS};
use crate::text::unknown_name;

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

impl Lowering<'_> {
    pub(super) fn unknown<T>(&self, name: &Name, is_call: bool, locals: &[(&str, Id)]) -> Read<T> {
        let is_function = |meaning: &Meaning| {
            matches!(meaning, Meaning::Function(_) | Meaning::Grid(..) | Meaning::Table(_))
        };
        let own = self.meanings.iter().filter(|(_, meaning)| is_function(meaning) == is_call);
        let (mut names, word): (Vec<&str>, _) =
            (own.map(|(known, _)| known.as_str()).collect(), &name.text);
        if is_call {
            names.extend(FUNCTIONS.iter().map(|(known, ..)| *known).chain(COMPOUND_FUNCTIONS));
            return name.span.refuse(unknown_name("function", word, &names).to_string());
        }
        if let Some(text) = self.misplaced(word) {
            return name.span.refuse(text);
        }
        if let Subject::Kind(kind) = self.arena.scope.subject {
            names.extend(self.arena.kinds[kind].traits.keys().map(String::as_str));
        }
        names.extend(self.arena.fields.keys().map(String::as_str));
        names.extend(locals.iter().map(|(known, _)| *known));
        if let Some(factors) = factors(word, &names).filter(|_| word.len() <= 60) {
            let product = factors.join("*");
            let diagnostic = name
                .span
                .error(format!("unknown name `{word}`; to multiply, write `*`, as in `{product}`"));
            return Err(diagnostic.with_fix(Fix::Replace(name.span, product)));
        }
        let diagnostic = name.span.error(unknown_name("name", word, &names).to_string());
        Err(diagnostic.with_fix(Fix::Add(format!("par {word}=1"))))
    }
}
