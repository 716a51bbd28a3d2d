//! The statements, kinds and declared names of any text, however wrong. The compiler stops at a
//! mistake, and a text that is being typed nearly always has one.

use crate::language::compiler::tokens::{Token, tokens};
use std::ops::Range;

/// What every individual has.
pub const OF_EVERYONE: [&str; 5] = ["x", "y", "heading", "speed", "id"];
/// A line that opens with one of these cannot be within a kind, or is seldom meant to be.
const AFTER_A_KIND: [&str; 9] =
    ["each", "arena", "field", "zone", "wall", "stop", "aux", "choose", "@"];

/// A name, a number or a mark, in lower case.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub range: Range<usize>,
    pub token: Token,
}

/// A line, with any that its braces or a backslash join to it.
#[derive(Debug, Default)]
pub struct Statement {
    /// Without the last line break.
    pub range: Range<usize>,
    /// A line break between braces is a `;`.
    pub words: Vec<Word>,
    /// In its usual spelling. It is empty for a definition.
    pub keyword: String,
    /// The one within which it stands. That includes an `end`, but not an `each`.
    pub kind: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Parameter,
    Constant,
    Variable,
    Quantity,
    Function,
    Series,
    Noise,
    List,
    Kind,
    State,
    Link,
    Neighbours,
    Field,
    Landscape,
    Zone,
}

#[derive(Debug)]
pub struct Declaration {
    pub name: String,
    pub range: Range<usize>,
    pub role: Role,
    /// The kind whose individuals each have one.
    pub owner: Option<usize>,
    /// The name of the kind to which a link or a set of neighbours leads.
    pub target: String,
}

#[derive(Debug)]
pub struct KindBlock {
    pub name: String,
    /// Where its `end` line starts, or should.
    pub end: usize,
    pub is_closed: bool,
}

#[derive(Debug, Default)]
pub struct Outline {
    pub source: String,
    /// There is at least one, and blank lines have theirs.
    pub statements: Vec<Statement>,
    pub comments: Vec<Range<usize>>,
    pub kinds: Vec<KindBlock>,
    pub declarations: Vec<Declaration>,
    pub has_arena: bool,
}

impl Word {
    pub fn is_name(&self) -> bool {
        self.token != Token::Number
            && self.text.starts_with(crate::language::compiler::continues_name)
    }
}

impl Statement {
    /// Empty beyond the last word.
    pub fn word(&self, place: usize) -> &str {
        self.words.get(place).map_or("", |word| &word.text)
    }

    pub fn has(&self, text: &str) -> bool {
        self.words.iter().any(|word| word.text == text)
    }

    pub fn leaves_a_brace_open(&self) -> bool {
        self.words
            .iter()
            .rfind(|word| ["{", "}"].contains(&word.text.as_str()))
            .is_some_and(|word| word.text == "{")
    }

    /// The variable of `dx/dt=`, without its `d`.
    pub fn differential(&self) -> Option<Word> {
        let first = self.words.first().filter(|_| [self.word(1), self.word(2)] == ["/", "dt"])?;
        let text = first.text.strip_prefix('d')?.to_owned();
        Some(Word { text, range: first.range.start + 1..first.range.end, token: Token::Name })
    }

    fn find_keyword(&self) -> &str {
        let Some(first) = self.words.first() else { return "" };
        let text = first.text.as_str();
        let takes_a_formula = ["when", "wall", "choose", "arena", "stop"].contains(&text);
        let defines = ["=", "'", "/", "["].contains(&self.word(1))
            || (self.word(1) == "(" && !takes_a_formula);
        // XPPAUT's keywords may be cut short or written out.
        let spellings = [
            ("p", "par"),
            ("nu", "number"),
            ("i", "init"),
            ("au", "aux"),
            ("ta", "table"),
            ("wi", "wiener"),
            ("g", "global"),
        ];
        match spellings.iter().find(|(letters, _)| text.starts_with(letters)) {
            _ if text == "@" => text,
            _ if defines || !first.is_name() => "",
            Some((_, usual)) if first.token == Token::Keyword => usual,
            _ => text,
        }
    }
}

fn lines(source: &str, comments: &mut Vec<Range<usize>>) -> Vec<Statement> {
    let mut lines = Vec::new();
    let mut line = Statement::default();
    for (range, token) in tokens(source) {
        let text = &source[range.clone()];
        if text == "\n" {
            let next = Statement { range: range.end..range.end, ..Statement::default() };
            lines.push(std::mem::replace(&mut line, next));
            continue;
        }
        line.range.end = range.end;
        if token == Token::Comment {
            comments.push(range);
        } else if !text.trim().is_empty() {
            line.words.push(Word { text: text.to_ascii_lowercase(), range, token });
        }
    }
    lines.push(line);
    lines
}

/// A brace that is never closed joins nothing.
fn joined(mut lines: Vec<Statement>) -> Vec<Statement> {
    let mut statements = Vec::new();
    lines.reverse();
    while let Some(mut statement) = lines.pop() {
        while statement.words.last().is_some_and(|word| word.text == "\\")
            && let Some(next) = lines.pop()
        {
            statement.words.pop();
            statement.words.extend(next.words);
            statement.range.end = next.range.end;
        }
        let ends_block = |line: &Statement| line.has("}") || line.has("{") || line.word(0) == "end";
        let last =
            statement.leaves_a_brace_open().then(|| lines.iter().rposition(ends_block)).flatten();
        if let Some(last) = last.filter(|&last| lines[last].has("}") && !lines[last].has("{")) {
            for next in lines.drain(last..).rev() {
                let range = statement.range.end..next.range.start;
                statement.words.push(Word { text: ";".to_owned(), range, token: Token::Other });
                statement.words.extend(next.words);
                statement.range.end = next.range.end;
            }
        }
        statement.keyword = statement.find_keyword().to_owned();
        statements.push(statement);
    }
    statements
}

fn mark_kinds(statements: &mut [Statement], length: usize) -> Vec<KindBlock> {
    let mut kinds = Vec::new();
    for first in 0..statements.len() {
        if statements[first].keyword != "each" {
            continue;
        }
        let name = statements[first].word(1).to_owned();
        let rest = &mut statements[first + 1..];
        let next = rest.iter().position(|own| ["each", "end"].contains(&own.keyword.as_str()));
        let closing = next.filter(|&next| rest[next].keyword == "end");
        let last = closing
            .or_else(|| rest.iter().position(|own| AFTER_A_KIND.contains(&own.keyword.as_str())));
        let end = last.map_or(length, |last| rest[last].range.start);
        let count = last.map_or(rest.len(), |last| last + usize::from(closing.is_some()));
        for statement in &mut rest[..count] {
            statement.kind = Some(kinds.len());
        }
        kinds.push(KindBlock { name, end, is_closed: closing.is_some() });
    }
    kinds
}

/// The names that a statement declares outright, each with its role.
fn declared(statement: &Statement) -> Vec<(Word, Role)> {
    let words = &statement.words;
    let one = |place: usize, role: Role| {
        Vec::from_iter(words.get(place).map(|word| (word.clone(), role)))
    };
    let all = |role: Role| {
        let pairs = words.windows(2).filter(|pair| pair[0].text != "=");
        pairs.map(|pair| (pair[1].clone(), role)).collect()
    };
    match (statement.keyword.as_str(), [1, 2, 3].map(|place| statement.word(place))) {
        ("par", _) => all(Role::Parameter),
        ("number", _) => all(Role::Constant),
        ("wiener", _) => all(Role::Noise),
        ("states", _) => all(Role::State),
        ("aux", _) => one(1, Role::Series),
        ("table", _) => one(1, Role::Function),
        ("list", _) => one(1, Role::List),
        ("each", _) => one(1, Role::Kind),
        ("link", _) => one(1, Role::Link),
        ("neighbours", _) => one(1, Role::Neighbours),
        ("zone", _) => one(1, Role::Zone),
        ("field", [_, "=", _]) => one(1, Role::Landscape),
        ("field", _) => one(1, Role::Field),
        ("", _) if statement.word(0) == "!" => one(1, Role::Quantity),
        ("", ["'", ..] | ["(", "t", "+"]) => one(0, Role::Variable),
        ("", ["/", ..]) => {
            Vec::from_iter(statement.differential().map(|word| (word, Role::Variable)))
        }
        ("", ["(", first, _]) if first != "0" && statement.has("=") => one(0, Role::Function),
        ("", ["=", ..]) => one(0, Role::Quantity),
        _ => Vec::new(),
    }
}

/// The names that become variables by being mentioned, unless they are something else.
fn mentioned(statement: &Statement) -> Vec<(Word, Role)> {
    let variable = |word: &Word| (word.clone(), Role::Variable);
    match (statement.keyword.as_str(), statement.kind) {
        ("init", Some(_)) => {
            let is_set = |three: &&[Word]| {
                ["init", ","].contains(&three[0].text.as_str()) && three[2].text == "="
            };
            statement.words.windows(3).filter(is_set).map(|three| variable(&three[1])).collect()
        }
        ("rule", None) => {
            statement.words[1..].iter().take_while(|word| word.text != ":").map(variable).collect()
        }
        _ => Vec::new(),
    }
}

fn declarations(statements: &[Statement]) -> Vec<Declaration> {
    let of = |names: fn(&Statement) -> Vec<(Word, Role)>| {
        statements.iter().flat_map(move |statement| {
            names(statement).into_iter().filter(|(word, _)| word.is_name()).map(|(word, role)| {
                let is_shared = matches!(
                    role,
                    Role::Parameter | Role::Constant | Role::Function | Role::List | Role::Series
                );
                let owner = statement.kind.filter(|_| !is_shared);
                Declaration {
                    name: word.text,
                    range: word.range,
                    role,
                    owner,
                    target: statement.word(3).to_owned(),
                }
            })
        })
    };
    let is_built_in =
        |own: &Declaration| own.owner.is_some() && OF_EVERYONE.contains(&own.name.as_str());
    let mut all = Vec::from_iter(of(declared).filter(|own| !is_built_in(own)));
    let fields = Vec::from_iter(
        all.iter().filter(|own| own.role == Role::Field).map(|own| own.name.clone()),
    );
    all.retain(|own| {
        own.role != Role::Variable || own.owner.is_some() || !fields.contains(&own.name)
    });

    let mut known: std::collections::HashSet<_> =
        all.iter().map(|own| (own.name.clone(), own.owner)).collect();
    all.extend(
        of(mentioned)
            .filter(|own| !is_built_in(own) && known.insert((own.name.clone(), own.owner))),
    );
    all
}

impl Outline {
    pub fn of(source: &str) -> Self {
        let mut comments = Vec::new();
        let mut statements = joined(lines(source, &mut comments));
        let kinds = mark_kinds(&mut statements, source.len());
        Self {
            source: source.to_owned(),
            has_arena: !kinds.is_empty() || statements.iter().any(|own| own.keyword == "arena"),
            declarations: declarations(&statements),
            statements,
            comments,
            kinds,
        }
    }

    pub fn statement_at(&self, offset: usize) -> &Statement {
        let after = self.statements.partition_point(|own| own.range.start <= offset);
        &self.statements[after.saturating_sub(1)]
    }

    /// The name or the number that holds an offset or ends at it.
    pub fn word_at(&self, offset: usize) -> Option<&Word> {
        let words = self.statement_at(offset).words.iter();
        let mut near = words.filter(|word| word.range.start <= offset && offset <= word.range.end);
        near.rfind(|word| word.token != Token::Other)
    }

    pub fn is_in_comment(&self, offset: usize) -> bool {
        self.comments.iter().any(|comment| comment.start < offset && offset <= comment.end)
    }

    pub fn kind_named(&self, name: &str) -> Option<usize> {
        self.kinds.iter().position(|kind| kind.name == name)
    }

    /// What a name means to an individual of a kind, or else to the run.
    pub fn find(&self, name: &str, kind: Option<usize>) -> Option<&Declaration> {
        let alike = self.declarations.iter().filter(|own| own.name == name);
        let seen = alike.filter(|own| own.owner.is_none() || own.owner == kind);
        seen.min_by_key(|own| (own.owner.is_none(), own.role == Role::Series))
    }

    /// Those that a kind can see.
    pub fn names_of(&self, role: Role, kind: Option<usize>) -> impl Iterator<Item = &str> {
        let is_seen = move |own: &&Declaration| {
            own.role == role && (own.owner.is_none() || own.owner == kind)
        };
        self.declarations.iter().filter(is_seen).map(|own| own.name.as_str())
    }

    /// `stem`, with a number after it if the text has that word already.
    pub fn fresh_name(&self, stem: &str) -> String {
        let mut names = (1..)
            .map(|number| if number == 1 { stem.to_owned() } else { format!("{stem}{number}") });
        names.find(|name| !self.statements.iter().any(|own| own.has(name))).unwrap_or_default()
    }
}
