//! Tells what kind of line a line is.

use super::line::Line;
use crate::diagnostic::{Read, Warnings};
use crate::text::excerpt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Parameter,
    Number,
    Init,
    Wiener,
    Global,
    Aux,
    Set,
    Choose,
    Rule,
    Table,
    Done,
    /// What bears only on XPPAUT's output or its boundary-value solver.
    Ignored,
}

/// The letters by which XPPAUT knows each keyword, and the ways of spelling it out.
const KEYWORDS: [(&str, &[&str], Keyword); 13] = [
    ("ta", &["table", "tabular"], Keyword::Table),
    ("p", &["parameters", "params", "pars"], Keyword::Parameter),
    ("n", &["numbers"], Keyword::Number),
    ("i", &["initial", "inits"], Keyword::Init),
    ("w", &["wiener", "weiner"], Keyword::Wiener),
    ("g", &["global"], Keyword::Global),
    ("au", &["auxiliary"], Keyword::Aux),
    ("se", &["set"], Keyword::Set),
    ("choose", &["choose"], Keyword::Choose),
    ("rule", &["rule"], Keyword::Rule),
    ("d", &["done"], Keyword::Done),
    ("b", &["bdry", "bndry", "boundary"], Keyword::Ignored),
    ("on", &["only"], Keyword::Ignored),
];

const UNSUPPORTED: [(&str, &str); 6] = [
    ("markov", "Markov chains"),
    ("volterra", "Volterra equations"),
    ("special", "network operators"),
    ("solve", "algebraic equations"),
    ("export", "compiled libraries"),
    ("options", "option files"),
];

pub enum Kind {
    /// With what follows it.
    Keyword(Keyword, Line),
    Definition,
    Skipped,
}

/// Whether it has a derivative on its left, however that is spaced.
fn is_equation(line: &Line) -> bool {
    let left = line.text.split('=').next().unwrap_or_default().replace(' ', "");
    line.text.contains('=')
        && (left.ends_with('\'') || (left.starts_with('d') && left.ends_with("/dt")))
}

pub fn kind(line: &Line, warnings: &mut Warnings) -> Read<Kind> {
    let end = line.text.find(' ').unwrap_or(line.text.len());
    let word = &line.text[..end];
    let rest = line.from(end);
    let span = line.span_of(0..end);
    if word.starts_with('%') {
        if line.text.contains("'=") {
            warnings.add(line.span(), "this line is skipped, since `%` starts it");
        }
        return Ok(Kind::Skipped);
    }
    if word.contains(['=', '\'', '(', '/', '!']) || rest.text.starts_with('=') || is_equation(line)
    {
        return Ok(Kind::Definition);
    }
    if let Some((keyword, what)) = UNSUPPORTED.iter().find(|(keyword, _)| keyword.starts_with(word))
    {
        return span.refuse(format!("{what} (`{keyword}`) are not supported"));
    }
    let is_spelt = |spellings: &[&str]| spellings.iter().any(|spelling| spelling.starts_with(word));
    match KEYWORDS.iter().find(|(letters, ..)| word.starts_with(letters)) {
        Some((_, spellings, keyword)) if is_spelt(spellings) => Ok(Kind::Keyword(*keyword, rest)),
        Some((letters, spellings, keyword))
            if !rest.text.is_empty() && !matches!(keyword, Keyword::Ignored | Keyword::Table) =>
        {
            let text = format!(
                "XPPAUT goes by the opening `{letters}`, so `{}` means `{}`",
                excerpt(word),
                spellings[0]
            );
            warnings.add(span, text);
            Ok(Kind::Keyword(*keyword, rest))
        }
        _ if word == "each" => {
            warnings.add(
                line.span(),
                "this line is skipped; individuals stand between `each ant, 10` and `end`",
            );
            Ok(Kind::Skipped)
        }
        _ if word == "field" => {
            warnings.add(
                line.span(),
                "this line is skipped, since the text has no line such as `arena 60, 40, walls`",
            );
            Ok(Kind::Skipped)
        }
        _ => {
            warnings.add(
                line.span(),
                format!("this line is skipped, since `{}` is not a keyword", excerpt(word)),
            );
            Ok(Kind::Skipped)
        }
    }
}

/// The keyword that a word spells out, where no shorter or longer word will do.
pub fn whole(word: &str) -> Option<Keyword> {
    let is_spelt =
        |spellings: &[&str]| word.len() > 2 && spellings.iter().any(|full| full.starts_with(word));
    KEYWORDS.iter().find(|(_, spellings, _)| is_spelt(spellings)).map(|(.., keyword)| *keyword)
}

/// For highlighting.
pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.iter().any(|(letters, spellings, _)| {
        word.starts_with(letters) && spellings.iter().any(|full| full.starts_with(word))
    })
}
