//! What a file's comments say: a title and a guide at its head, and `Label (unit) [low, high]` for a name.

use super::line::{Name, continues_name};
use crate::text::{excerpt, parse_number};
use std::collections::HashMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotation {
    pub label: String,
    pub unit: String,
    /// What follows the label's full stop, or a comment that is too long for a label.
    pub help: String,
    pub slider: Option<[f64; 2]>,
    pub logarithmic: bool,
}

pub struct Comments<'a> {
    source: &'a str,
    pub title: String,
    /// Markdown.
    pub guide: String,
    /// From lines of the form `# name: ...`.
    named: HashMap<String, &'a str>,
}

/// Takes the last piece in these brackets out of `text`, if `read` makes something of it.
fn take_bracketed<T>(text: &mut String, [open, close]: [char; 2], read: impl Fn(&str) -> Option<T>) -> Option<T> {
    let start = text.rfind(open)?;
    let end = start + text[start..].find(close)?;
    let found = read(&text[start + 1..end])?;
    text.replace_range(start..=end, "");
    Some(found)
}

fn slider(inside: &str) -> Option<([f64; 2], bool)> {
    let inside = inside.replace("..", ",");
    let parts: Vec<&str> = inside.split([',', ':', ';']).map(str::trim).collect();
    let [low, high] = [parts.first()?, parts.get(1)?].map(|end| parse_number(end).ok());
    let range = [low?, high?];
    (range[0] < range[1] && range[1] - range[0] < 1e300)
        .then_some((range, parts.get(2) == Some(&"log") && range[0] > 0.0))
}

impl Annotation {
    fn read(comment: &str) -> Self {
        const LONGEST_LABEL: usize = 40;
        const LONGEST_UNIT: usize = 16;
        let mut text: String = comment.chars().take(400).filter(|character| !character.is_control()).collect();
        let range = take_bracketed(&mut text, ['[', ']'], slider);
        let (head, help) = text.split_once(". ").unwrap_or((&text, ""));
        let mut head = head.to_owned();
        let short = |inside: &str| (inside.chars().count() <= LONGEST_UNIT).then(|| inside.trim().to_owned());
        let unit = take_bracketed(&mut head, ['(', ')'], short).unwrap_or_default();
        let label = head.trim().trim_end_matches(['.', ',', ' ']);
        let (label, help) =
            if label.chars().count() > LONGEST_LABEL { ("", text.trim()) } else { (label, help.trim()) };
        Self {
            label: label.to_owned(),
            unit,
            help: help.to_owned(),
            slider: range.map(|(range, _)| range),
            logarithmic: range.is_some_and(|(_, logarithmic)| logarithmic),
        }
    }
}

impl<'a> Comments<'a> {
    pub fn read(source: &'a str, is_declared: impl Fn(&str) -> bool) -> Self {
        let mut comments = Self { source, title: String::new(), guide: String::new(), named: HashMap::new() };
        let mut is_at_head = true;
        for line in source.lines().map(str::trim) {
            let Some(comment) = line.strip_prefix('#').map(|text| text.trim_matches(['#', ' ', '\t'])) else {
                is_at_head &= line.is_empty() && comments.title.is_empty();
                continue;
            };
            let about = comment.split_once(':').map(|(name, text)| (name.trim().to_ascii_lowercase(), text));
            if let Some((name, text)) = about.filter(|(name, _)| is_declared(name)) {
                comments.named.insert(name, text);
            } else if is_at_head && comments.title.is_empty() {
                if comment.contains(continues_name) {
                    comments.title = excerpt(comment);
                }
            } else if is_at_head {
                comments.guide += comment;
                comments.guide.push('\n');
            }
        }
        comments
    }

    /// The comment at the end of a name's line is about it, if the line defines nothing else.
    pub fn about(&self, name: &Name) -> Annotation {
        const FURTHEST: usize = 2000;
        let beside = || {
            let (before, after) = self.source.split_at_checked(name.span.start)?;
            let after = after[..after.floor_char_boundary(FURTHEST)].lines().next()?;
            let before =
                before[before.ceil_char_boundary(before.len().saturating_sub(FURTHEST))..].rsplit('\n').next()?;
            let (code, comment) = after.split_once('#')?;
            let is_list = before.trim_start().starts_with(['p', 'P']) && code.matches('=').count() > 1;
            (!before.contains('=') && !is_list && !code.contains("->") && !before.contains("->")).then_some(comment)
        };
        self.named.get(&name.text).copied().or_else(beside).map(Annotation::read).unwrap_or_default()
    }
}
