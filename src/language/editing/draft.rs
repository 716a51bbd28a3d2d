//! A text with its selection, and what the keys of a code editor do to it. Offsets are in bytes.

use super::outline::Outline;
use std::ops::Range;

const INDENT: &str = "  ";
const BRACKETS: [[char; 2]; 3] = [['(', ')'], ['{', '}'], ['[', ']']];

/// Text with blanks to be typed over.
#[derive(Debug, Default)]
pub struct Snippet {
    pub text: String,
    blanks: Vec<Range<usize>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    pub text: String,
    pub selection: Range<usize>,
    /// Those that Tab has yet to visit, in order.
    pub blanks: Vec<Range<usize>>,
}

impl Snippet {
    pub fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), blanks: Vec::new() }
    }

    pub fn push_blank(&mut self, filling: &str) {
        self.blanks.push(self.text.len()..self.text.len() + filling.len());
        self.text += filling;
    }
}

impl Draft {
    /// The cursor and the blanks keep their places in the text around.
    pub fn splice(&mut self, range: Range<usize>, new: &str) {
        let moved = |offset: usize| {
            if offset >= range.end {
                offset - range.len() + new.len()
            } else {
                offset.min(range.start)
            }
        };
        self.blanks.retain(|blank| blank.start >= range.end || blank.end <= range.start);
        for own in self.blanks.iter_mut().chain([&mut self.selection]) {
            *own = moved(own.start)..moved(own.end);
        }
        self.text.replace_range(range, new);
    }

    /// As if `new` were typed over `range`.
    pub fn replace(&mut self, range: Range<usize>, new: &str) {
        self.splice(range.clone(), new);
        self.go_to(range.start + new.len());
    }

    pub fn go_to(&mut self, offset: usize) {
        self.selection = offset..offset;
    }

    /// Takes up a change that was made elsewhere, and that ends at `cursor` in the new text.
    pub fn follow(&mut self, new: &str, cursor: usize) {
        let tail = new.len() - cursor;
        let head =
            self.text.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count().min(cursor);
        match self.text.len().checked_sub(tail).filter(|_| self.text.ends_with(&new[cursor..])) {
            Some(end) => {
                let start = new.floor_char_boundary(head.min(end));
                self.splice(start..end, &new[start..cursor]);
            }
            None => *self = Self { text: new.to_owned(), ..Self::default() },
        }
        self.go_to(cursor);
    }

    fn line_at(&self, offset: usize) -> Range<usize> {
        let start = self.text[..offset].rfind('\n').map_or(0, |at| at + 1);
        start..self.text[offset..].find('\n').map_or(self.text.len(), |at| offset + at)
    }

    fn indentation_at(&self, offset: usize) -> Range<usize> {
        let line = self.line_at(offset);
        line.start..line.end - self.text[line].trim_start_matches([' ', '\t']).len()
    }

    /// The last first, so that changing one does not move the others.
    fn selected_lines(&self) -> Vec<Range<usize>> {
        let Range { start, end } = self.selection;
        let end = end - usize::from(end > start && self.text[..end].ends_with('\n'));
        let before =
            |line: &Range<usize>| (line.start > start).then(|| self.line_at(line.start - 1));
        std::iter::successors(Some(self.line_at(end)), before).collect()
    }

    pub fn insert(&mut self, range: Range<usize>, snippet: &Snippet) {
        let line_break = format!("\n{}", &self.text[self.indentation_at(range.start)]);
        let indented = |end: usize| snippet.text[..end].replace('\n', &line_break);
        let whole = indented(snippet.text.len());
        self.replace(range.clone(), &whole);
        if snippet.blanks.is_empty() {
            return;
        }
        let place = |offset: usize| range.start + indented(offset).len();
        let blanks = snippet.blanks.iter().map(|blank| place(blank.start)..place(blank.end));
        self.blanks.splice(..0, blanks.chain([self.selection.clone()]));
        self.next_blank();
    }

    /// Says whether there was one.
    pub fn next_blank(&mut self) -> bool {
        while !self.blanks.is_empty() {
            let blank = self.blanks.remove(0);
            if blank != self.selection {
                self.selection = blank;
                return true;
            }
        }
        false
    }

    /// An opening bracket brings its partner. A closing one steps over itself, as does a mark between blanks.
    pub fn type_text(&mut self, typed: &str) {
        let Range { start, end } = self.selection;
        let after = &self.text[end..];
        let is = |bracket: char| typed.chars().eq([bracket]);
        let surplus = |[open, close]: [char; 2]| {
            let part = if open == '{' { &self.text[..] } else { &self.text[self.line_at(start)] };
            part.matches(close).count() as isize - part.matches(open).count() as isize
        };
        let is_free =
            after.chars().next().is_none_or(|next| next.is_whitespace() || ")]};,".contains(next));
        let is_in_comment = self.text[self.line_at(start).start..start].contains('#');

        if BRACKETS.iter().any(|&pair| {
            is(pair[1]) && start == end && after.starts_with(pair[1]) && surplus(pair) >= 0
        }) {
            self.blanks.retain(|blank| blank.start > end);
            self.go_to(end + 1);
        } else if self
            .blanks
            .first()
            .and_then(|next| self.text.get(end..next.start))
            .is_some_and(|between| between.trim() == typed)
        {
            self.next_blank();
        } else if typed == " "
            && start == end
            && after.starts_with(' ')
            && self.blanks.first().is_some_and(|next| next.start > end)
        {
            self.go_to(end + 1);
        } else if typed == " "
            && start < end
            && !self.blanks.is_empty()
            && self.text[..start].ends_with(' ')
        {
            // The completion has put that space before the blank.
        } else if let Some([_, close]) = BRACKETS
            .into_iter()
            .find(|&pair| is(pair[0]) && is_free && !is_in_comment && surplus(pair) <= 0)
        {
            self.replace(start..end, &format!("{typed}{close}"));
            self.go_to(start + 1);
        } else {
            self.replace(start..end, typed);
        }
    }

    pub fn is_in_empty_pair(&self) -> bool {
        let Range { start, end } = self.selection;
        start == end
            && BRACKETS.iter().any(|&[open, close]| {
                self.text[..start].ends_with(open) && self.text[end..].starts_with(close)
            })
    }

    /// If the user has typed a closing line that was there already, the later one goes.
    fn settle_closing_line(&mut self) {
        let line = self.line_at(self.selection.end);
        let word = self.text[line.clone()].trim().to_ascii_lowercase();
        if !["end", "}"].contains(&word.as_str()) || self.selection.end < line.end {
            return;
        }
        let next = self.line_at((line.end + 1).min(self.text.len()));
        let outline = Outline::of(&self.text);
        let twin = outline.statement_at(next.start);
        if next != line
            && self.text[next.clone()].trim() == word
            && twin.range == next
            && (word == "}" || twin.kind.is_none())
        {
            self.splice(line.end..next.end, "");
        }
        let depth = usize::from(word == "}" && outline.statement_at(line.start).kind.is_some());
        self.splice(self.indentation_at(line.start), &INDENT.repeat(depth));
    }

    /// Indents the new line, and closes an `each` that has no `end`.
    pub fn break_line(&mut self) {
        // A completed line is left whole, for its next blank or else for a new line.
        let end = self.line_at(self.selection.end).end;
        if self.blanks.last().is_some_and(|last| last.end >= end) {
            self.blanks.retain(|blank| blank.start > end);
            self.go_to(end);
            if self.blanks.len() > 1 && self.next_blank() {
                return;
            }
        }
        self.blanks.clear();
        self.replace(self.selection.clone(), "");
        self.settle_closing_line();
        let cursor = self.selection.end;
        let outline = Outline::of(&self.text);
        let statement = outline.statement_at(cursor);
        let before = statement
            .words
            .iter()
            .filter(|word| word.range.end <= cursor)
            .map(|word| word.text.as_str());
        let is_in_braces = before.clone().rfind(|word| ["{", "}"].contains(word)) == Some("{");
        let has_passed =
            |keyword: &str| statement.keyword == keyword && before.clone().next().is_some();
        let rest = self.text[cursor..self.line_at(cursor).end].trim();
        let is_in_kind =
            (statement.kind.is_some() && statement.keyword != "end") || has_passed("each");

        let outer = match (is_in_kind, outline.has_arena) {
            (true, _) => INDENT.to_owned(),
            (false, true) => String::new(),
            (false, false) => self.text[self.indentation_at(cursor)].to_owned(),
        };
        let is_unclosed =
            outline.kinds.iter().any(|kind| !kind.is_closed && kind.name == statement.word(1));
        let closing = match rest {
            "" if has_passed("each") && is_unclosed => "\nend".to_owned(),
            "}" if self.text[..cursor].trim_end().ends_with('{') => format!("\n{outer}"),
            _ => String::new(),
        };
        let opening = format!("\n{outer}{}", if is_in_braces { INDENT } else { "" });
        self.replace(cursor..cursor, &format!("{opening}{closing}"));
        self.go_to(cursor + opening.len());
    }

    pub fn indent(&mut self) {
        if self.selection.is_empty() {
            return self.replace(self.selection.clone(), INDENT);
        }
        for line in self.selected_lines() {
            self.splice(line.start..line.start, INDENT);
        }
    }

    pub fn outdent(&mut self) {
        for line in self.selected_lines() {
            let Range { start, end } = self.indentation_at(line.start);
            self.splice(start..end.min(start + INDENT.len()), "");
        }
    }

    /// Makes comments of the selected lines, or else lines of them if they all are comments.
    pub fn toggle_comment(&mut self) {
        let lines = self
            .selected_lines()
            .into_iter()
            .filter(|line| !self.text[line.clone()].trim().is_empty());
        let starts = Vec::from_iter(lines.map(|line| self.indentation_at(line.start).end));
        let are_comments = starts.iter().all(|&start| self.text[start..].starts_with('#'));
        for start in starts {
            if are_comments {
                self.splice(
                    start..start + 1 + usize::from(self.text[start..].starts_with("# ")),
                    "",
                );
            } else {
                self.splice(start..start, "# ");
            }
        }
    }

    /// Letter case is ignored, as it is in names.
    pub fn matches(&self, sought: &str) -> Vec<Range<usize>> {
        let [text, sought] = [&self.text[..], sought].map(str::to_ascii_lowercase);
        text.match_indices(&sought)
            .filter(|_| !sought.is_empty())
            .map(|(start, _)| start..start + sought.len())
            .collect()
    }

    /// `ranges` are in order, and apart.
    pub fn replace_all(&mut self, ranges: &[Range<usize>], new: &str) {
        for range in ranges.iter().rev() {
            self.splice(range.clone(), new);
        }
    }
}
