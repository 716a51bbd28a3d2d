//! What a file's comments say: a title and a guide at its head, and `Label (unit) [low, high]` for
//! a name.

use super::line::{Name, continues_name};
use crate::diagnostic::Span;
use crate::text::{excerpt, parse_number};
use std::collections::HashMap;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotation {
    pub label: String,
    pub unit: String,
    /// What follows the label's full stop, or the whole of a comment that the label cuts short.
    pub help: String,
    pub slider: Option<[f64; 2]>,
    pub logarithmic: bool,
    /// Whether something in square brackets looks like a range, and is none.
    pub has_odd_range: bool,
}

/// A line such as `# panel Distances: near, far`.
pub struct PanelText<'a> {
    pub title: &'a str,
    pub names: Vec<String>,
    pub span: Span,
}

impl<'a> PanelText<'a> {
    /// `comment` is a part of `source`. Prose that happens to start with the word is no panel.
    fn read(comment: &'a str, source: &str, is_declared: impl Fn(&str) -> bool) -> Option<Self> {
        let (head, list) = comment.split_once(':')?;
        let (word, title) = head.split_once(' ').unwrap_or((head, ""));
        let names = Vec::from_iter(list.split(',').map(|name| name.trim().to_lowercase()));
        let start = comment.as_ptr().addr() - source.as_ptr().addr();
        let span = Span { start, end: start + comment.len() };
        (word.eq_ignore_ascii_case("panel") && names.iter().any(|name| is_declared(name)))
            .then(|| Self { title: title.trim(), names, span })
    }
}

pub struct Comments<'a> {
    source: &'a str,
    pub title: String,
    /// Markdown.
    pub guide: String,
    /// From the line `# changes: from now on`.
    pub changes_from_now: bool,
    pub panels: Vec<PanelText<'a>>,
    /// From lines of the form `# name: ...`.
    named: HashMap<String, &'a str>,
}

/// Takes the last piece in these brackets out of `text`, if `read` makes something of it.
fn take_bracketed<T>(
    text: &mut String,
    [open, close]: [char; 2],
    read: impl Fn(&str) -> Option<T>,
) -> Option<T> {
    let start = text.rfind(open)?;
    let end = start + text[start..].find(close)?;
    let found = read(&text[start + 1..end])?;
    text.replace_range(start..=end, "");
    Some(found)
}

fn slider(inside: &str) -> Option<([f64; 2], bool)> {
    let mut inside =
        inside.replace("..", ",").replace(" to ", ",").replace(['\u{2013}', '\u{2212}'], "-");
    if !inside.contains([',', ':', ';']) {
        // As in `0-0.1` and `0 1`, but not in `1e-3` or `-5 -1`.
        let follows_a_number =
            |at: &usize| inside[..*at].trim_end().ends_with(|last: char| last.is_ascii_digit());
        let is_a_sign =
            |at: &usize| inside[..*at].ends_with(' ') && !inside[at + 1..].starts_with(' ');
        let dash = inside
            .match_indices('-')
            .map(|(at, _)| at)
            .find(|at| follows_a_number(at) && !is_a_sign(at));
        let at =
            dash.or_else(|| inside.match_indices(' ').map(|(at, _)| at).find(follows_a_number))?;
        inside.replace_range(at..=at, ",");
    }
    let parts: Vec<&str> = inside.split([',', ':', ';']).map(str::trim).collect();
    let [low, high] = [parts.first()?, parts.get(1)?].map(|end| parse_number(end).ok());
    let range = [low?, high?];
    (range[0] < range[1] && range[1] - range[0] < 1e300)
        .then_some((range, parts.get(2) == Some(&"log") && range[0] > 0.0))
}

fn looks_like_a_range(inside: &str) -> Option<()> {
    let numbers = inside
        .split(|character: char| !character.is_ascii_digit() && character != '.')
        .filter(|part| !part.is_empty());
    (numbers.count() > 1
        && !inside.contains(|letter: char| letter.is_alphabetic() && !"etolg".contains(letter)))
    .then_some(())
}

impl Annotation {
    pub fn read(comment: &str) -> Self {
        const LONGEST_LABEL: usize = 100;
        const LONGEST_UNIT: usize = 16;
        let mut text: String =
            comment.chars().take(400).filter(|character| !character.is_control()).collect();
        let range = take_bracketed(&mut text, ['[', ']'], slider);
        let (head, help) = text.split_once(". ").unwrap_or((&text, ""));
        let mut head = head.to_owned();
        let short = |inside: &str| {
            (inside.chars().count() <= LONGEST_UNIT).then(|| inside.trim().to_owned())
        };
        let unit = take_bracketed(&mut head, ['(', ')'], short).unwrap_or_default();
        let label = head.trim().trim_end_matches(['.', ',', ' ']);
        let (label, help) = match label.char_indices().nth(LONGEST_LABEL) {
            Some((cut, _)) => (format!("{}…", &label[..cut]), text.trim()),
            None => (label.to_owned(), help.trim()),
        };
        Self {
            label,
            unit,
            help: help.to_owned(),
            slider: range.map(|(range, _)| range),
            has_odd_range: range.is_none()
                && take_bracketed(&mut text.clone(), ['[', ']'], looks_like_a_range).is_some(),
            logarithmic: range.is_some_and(|(_, logarithmic)| logarithmic),
        }
    }
}

impl<'a> Comments<'a> {
    pub fn read(source: &'a str, is_declared: impl Fn(&str) -> bool) -> Self {
        let mut comments = Self {
            source,
            title: String::new(),
            guide: String::new(),
            changes_from_now: false,
            panels: Vec::new(),
            named: HashMap::new(),
        };
        let mut is_at_head = true;
        for line in source.lines().map(str::trim) {
            let Some(comment) =
                line.strip_prefix('#').map(|text| text.trim_matches(['#', ' ', '\t']))
            else {
                is_at_head &= line.is_empty() && comments.title.is_empty();
                continue;
            };
            let about = comment
                .split_once(':')
                .map(|(name, text)| (name.trim().to_ascii_lowercase(), text));
            if let Some((name, text)) = about.filter(|(name, _)| is_declared(name)) {
                comments.named.insert(name, text);
            } else if let Some(panel) = PanelText::read(comment, source, &is_declared) {
                comments.panels.push(panel);
            } else if comment.eq_ignore_ascii_case("changes: from now on") {
                comments.changes_from_now = true;
            } else if is_at_head && comments.title.is_empty() {
                // A version control system's stamp, such as `$Id: …$`, is no title.
                if comment.contains(continues_name) && !comment.starts_with('$') {
                    comments.title = excerpt(comment);
                }
            } else if is_at_head {
                comments.guide += comment;
                comments.guide.push('\n');
            }
        }
        comments
    }

    /// The comment at the end of a name's line, or of one of its `other_lines`, is about it if the
    /// line defines nothing else.
    pub fn about(&self, name: &Name, other_lines: &[Span]) -> Annotation {
        const FURTHEST: usize = 2000;
        let beside = |span: &Span| {
            let (before, after) = self.source.split_at_checked(span.start)?;
            let after = after[..after.floor_char_boundary(FURTHEST)].lines().next()?;
            let before = before[before.ceil_char_boundary(before.len().saturating_sub(FURTHEST))..]
                .rsplit('\n')
                .next()?;
            let (code, comment) = after.split_once('#')?;
            let is_list = before.trim_start().starts_with(['p', 'P', 'i', 'I'])
                && code.matches('=').count() > 1;
            (!before.contains('=') && !is_list && !code.contains("->") && !before.contains("->"))
                .then_some(comment)
        };
        let texts = self
            .named
            .get(&name.text)
            .copied()
            .into_iter()
            .chain([&name.span].into_iter().chain(other_lines).filter_map(beside));
        let merged = |first: Annotation, later: Annotation| match first.label.is_empty()
            && first.help.is_empty()
        {
            true => Annotation {
                slider: first.slider.or(later.slider),
                logarithmic: first.logarithmic || later.logarithmic,
                ..later
            },
            false if first.slider.is_none() => {
                Annotation { slider: later.slider, logarithmic: later.logarithmic, ..first }
            }
            false => first,
        };
        texts.map(Annotation::read).reduce(merged).unwrap_or_default()
    }
}
