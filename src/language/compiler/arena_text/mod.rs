//! What the lines of a text with an arena declare. XPPAUT cannot read one, so operators rank as
//! usual, keywords are whole words, and no line is skipped.

pub mod bounds;
pub mod clause;
mod field;
pub mod list;
mod neighbours;
mod zone;

use super::arrays;
use super::declarations::{Declarations, StartKind, add};
use super::formula::{Formula, Ranking};
use super::keyword::{self, Keyword};
use super::limits::{MOST_KINDS, MOST_OF_AN_INDIVIDUAL};
use super::line::{Line, Name};
use super::neighbour_set::NeighboursText;
use crate::diagnostic::{Read, Span, Warnings};
use bounds::Bounds;
pub use clause::ACTIONS;
use clause::{Clause, Trigger, name_and_formula};
pub use field::FieldText;
use list::ListText;

/// The keywords that stand outside any kind, and those that stand within one.
pub const OUTER_WORDS: [&str; 7] = ["arena", "wall", "field", "zone", "list", "each", "stop"];
pub const INNER_WORDS: [&str; 10] =
    ["states", "link", "neighbours", "solid", "add", "when", "rule", "meet", "touch", "end"];

pub struct KindText {
    pub name: Name,
    pub count: Formula,
    /// Its equations, quantities, starts and noise.
    pub own: Declarations,
    pub states: Vec<Name>,
    /// Each link's name, and the kind that it leads to.
    pub links: Vec<[Name; 2]>,
    pub neighbours: Vec<NeighboursText>,
    /// The radius of its body, if it is solid.
    pub solid: Option<Formula>,
    /// Each field, and the rate.
    pub additions: Vec<(Name, Formula)>,
    pub clauses: Vec<Clause>,
}

#[derive(Default)]
pub struct ArenaText {
    pub bounds: Option<Bounds>,
    pub walls: Vec<Formula>,
    pub fields: Vec<FieldText>,
    pub lists: Vec<ListText>,
    /// The conditions that end the run.
    pub stops: Vec<Formula>,
    /// The equations and the starts of the fields.
    pub of_fields: Declarations,
    pub kinds: Vec<KindText>,
    is_within_kind: bool,
}

/// The line's first word and the rest, unless it defines that word.
fn opening(line: &Line) -> Option<(Line, Line)> {
    let (word, rest) = line.first_name();
    let packed = rest.text.replace(' ', "");
    // `stop` may be the name of a function or a variable, as in `stop(t+1)=`.
    let is_assigned = packed
        .split_once(')')
        .is_some_and(|(_, after)| after.starts_with('=') && !after.starts_with("=="));
    let takes_a_formula = ["when", "wall", "choose", "arena"].contains(&word.text.as_str())
        || (word.text == "stop" && !is_assigned);
    let defines =
        packed.starts_with(['=', '\'', '/']) || (packed.starts_with('(') && !takes_a_formula);
    (!defines && !word.text.is_empty()).then_some((word, rest))
}

/// Whether a text has an arena or individuals. Any other may have a line of prose that opens with
/// one of their words.
pub fn is_in(lines: &[Line]) -> bool {
    let lines = lines.iter().take_while(|line| !"done".starts_with(&line.text));
    let openings = Vec::from_iter(lines.filter_map(opening));
    let has_contents =
        openings.iter().any(|(word, _)| ["each", "field"].contains(&word.text.as_str()));
    let is_bounded = |rest: &Line| rest.text.ends_with("wrap") || rest.text.ends_with("walls");
    let is_kind = |(word, rest): &(Line, Line)| {
        word.text == "each" && rest.split_once(",").is_some_and(|(name, _)| name.name().is_ok())
    };
    let is_end = |(word, rest): &(Line, Line)| word.text == "end" && rest.text.is_empty();
    openings.iter().any(|(word, rest)| word.text == "arena" && (has_contents || is_bounded(rest)))
        || openings.iter().skip_while(|opening| !is_kind(opening)).any(is_end)
}

pub fn has_arena_line(lines: &[Line]) -> bool {
    lines.iter().filter_map(opening).any(|(word, _)| word.text == "arena")
}

/// Braces may hold several lines.
fn with_blocks_joined(lines: &[Line]) -> Read<Vec<Line>> {
    let mut joined = Vec::<Line>::new();
    let mut is_open = false;
    for line in lines {
        match joined.last_mut().filter(|_| is_open) {
            Some(_) if line.text == "end" || line.text.contains('{') => break,
            Some(last) => {
                last.push(";", line.span_of(0..0));
                last.append(line);
            }
            None => joined.push(line.clone()),
        }
        is_open = (is_open || line.text.contains('{')) && !line.text.contains('}');
    }
    match joined.last().filter(|_| is_open).and_then(|line| Some((line, line.text.find('{')?))) {
        Some((line, at)) => line.span_of(at..at + 1).refuse("this `{` is never closed"),
        None => Ok(joined),
    }
}

/// What to write in place of a line that would do in Python or NetLogo.
fn of_another_language(word: &str, rest: &Line) -> Option<String> {
    Some(match word {
        _ if ["+=", "-=", "*="].iter().any(|mark| rest.text.starts_with(mark)) => {
            format!(
                "there is no `{}`; write `{word}'=RATE` for a steady change, or `{word}={word}+1` between braces",
                &rest.text[..2]
            )
        }
        "if" | "ifelse" | "else" | "while" => {
            format!("there is no `{word}` line; an individual acts with `when CONDITION {{…}}`")
        }
        "for" | "ask" => format!(
            "there is no `{word}`; every individual follows the lines between `each ant, 10` and `end`"
        ),
        _ => return None,
    })
}

/// A name alone is given 1, which is how an individual starts in a state.
fn starts(rest: &Line, all: &mut Declarations) -> Read<()> {
    for piece in rest.outer_pieces() {
        let (name, value) = piece
            .split_once("=")
            .unwrap_or_else(|| (piece.clone(), Line::new("1", piece.span().start)));
        all.start(name.name()?, &value, StartKind::Init)?;
    }
    Ok(())
}

impl KindText {
    fn declare(&mut self, word: &Line, rest: &Line, all: &mut Declarations) -> Read<()> {
        let span = word.span();
        let most = MOST_OF_AN_INDIVIDUAL;
        match word.text.as_str() {
            "states" if !self.states.is_empty() => {
                span.refuse("a kind has one `states` line, and is in one state")
            }
            "states" => {
                let mut pieces = rest.pieces(&[',', ' ']).into_iter();
                pieces.try_for_each(|state| {
                    add(&mut self.states, state.name()?, most, "states of a kind", span)
                })
            }
            "link" => match rest.split_once(":") {
                Some((name, kind)) => add(
                    &mut self.links,
                    [name.name()?, kind.name()?],
                    most,
                    "links of a kind",
                    span,
                ),
                None => rest.span().refuse("this should have the form `link name : kind`"),
            },
            "neighbours" => {
                all.needs_format_5 = true;
                let set = neighbours::read(rest, all)?;
                add(&mut self.neighbours, set, most, "sets of neighbours of a kind", span)
            }
            "solid" if self.solid.is_some() => span.refuse("a kind has one `solid` line"),
            "solid" if rest.text.is_empty() => {
                span.refuse("this should have the form `solid radius`")
            }
            "solid" => {
                all.needs_format_5 = true;
                self.solid = Some(all.formula(rest)?);
                Ok(())
            }
            "add" => {
                let addition = name_and_formula(rest, ":", "add field : rate", all)?;
                add(&mut self.additions, addition, most, "`add` lines of a kind", span)
            }
            _ => add(
                &mut self.clauses,
                clause::read(word, rest, all)?,
                most,
                "lines on which a kind acts",
                span,
            ),
        }
    }
}

impl ArenaText {
    pub fn read(source: &str, lines: &[Line], warnings: Warnings) -> Read<(Declarations, Self)> {
        let mut all = Declarations::ranked(Ranking::Arena, warnings);
        let mut arena = Self::default();
        let lines = with_blocks_joined(lines)?;
        arrays::expand(&lines, |line, _| arena.declare(line, source, &mut all))?;
        if let Some(kind) = arena.open_kind() {
            return kind
                .name
                .span
                .refuse(format!("`each {}` is never closed by a line `end`", kind.name.text));
        }
        if arena.bounds.is_none() {
            arena.do_without_floor()?;
            all.needs_format_5 = true;
        }
        for kind in &mut arena.kinds {
            all.functions.append(&mut kind.own.functions);
            all.derived.append(&mut kind.own.derived);
            for warning in std::mem::take(&mut kind.own.warnings).in_order() {
                all.warnings.push(warning);
            }
        }
        let is_grid = |name: &Name| {
            arena.fields.iter().any(|field| field.is_grid && field.name.text == name.text)
        };
        arena
            .of_fields
            .equations
            .extend(all.equations.extract_if(.., |equation| is_grid(&equation.name)));
        arena.of_fields.starts.extend(all.starts.extract_if(.., |start| is_grid(&start.name)));
        arena.of_fields.maps.clone_from(&all.maps);
        Ok((all, arena))
    }

    fn do_without_floor(&mut self) -> Read<()> {
        let of_floor = self
            .walls
            .iter()
            .map(|wall| wall.span)
            .chain(self.fields.iter().map(|field| field.name.span));
        let of_kinds = self.kinds.iter().flat_map(|kind| {
            let own = &kind.own;
            let names = own.fixed.iter().chain(&own.equations).map(|defined| &defined.name);
            let names = names.chain(own.starts.iter().map(|start| &start.name));
            let speeds = names.filter(|name| name.text == "speed").map(|name| name.span);
            let moves = own
                .equations
                .iter()
                .any(|defined| ["x", "y"].contains(&defined.name.text.as_str()));
            let is_meeting = move |clause: &&Clause| {
                !moves && matches!(clause.trigger, Trigger::Pair { is_once: true, .. })
            };
            let meetings = kind.clauses.iter().filter(is_meeting).map(|clause| clause.span);
            speeds.chain(meetings).chain(kind.solid.as_ref().map(|radius| radius.span))
        });
        if let Some(span) = of_floor.chain(of_kinds).next() {
            return span.refuse("this needs a floor, so add a line such as `arena 60, 40, walls`");
        }
        self.bounds = self.kinds.first().map(|kind| Bounds::absent(kind.name.span));
        Ok(())
    }

    fn open_kind(&mut self) -> Option<&mut KindText> {
        self.kinds.last_mut().filter(|_| self.is_within_kind)
    }

    fn declare(
        &mut self,
        line: &Line,
        source: &str,
        all: &mut Declarations,
    ) -> Read<Option<Keyword>> {
        if line.text.starts_with('@') {
            return all.declare(line, false, source);
        }
        let Some((word, rest)) = opening(line) else {
            return self
                .open_kind()
                .map_or(all, |kind| &mut kind.own)
                .definition(line, false)
                .map(|()| None);
        };
        let span = word.span();
        let text = word.text.as_str();
        if text == "list" {
            let Some(list) = list::read(&rest, source, all)? else { return Ok(None) };
            return add(&mut self.lists, list, MOST_OF_AN_INDIVIDUAL, "lists", span).map(|()| None);
        }
        let keyword = keyword::whole(text);
        let is_known = OUTER_WORDS.contains(&text) || INNER_WORDS.contains(&text);
        match (is_known.then(|| OUTER_WORDS.contains(&text)), keyword, self.open_kind()) {
            (Some(_), _, Some(_)) if text == "end" => self.is_within_kind = false,
            (Some(true), _, None) => self.declare_outer(&word, &rest, all)?,
            (Some(true), _, Some(kind)) if text == "stop" => {
                let census = format!("mean({})of(…)", kind.name.text);
                return span.refuse(format!(
                    "`stop` ends the whole run, so it goes after `end`, and can use `{census}`"
                ));
            }
            (Some(true), _, Some(kind)) => {
                return span.refuse(format!(
                    "`{text}` cannot stand within `each {}`; is an `end` missing?",
                    kind.name.text
                ));
            }
            (Some(_), _, Some(kind)) => kind.declare(&word, &rest, all)?,
            (Some(_), _, None) => {
                return span.refuse(format!("`{text}` belongs between `each` and its `end`"));
            }
            (_, Some(Keyword::Init), kind) => {
                starts(&rest, kind.map_or(all, |kind| &mut kind.own))?
            }
            (_, Some(Keyword::Wiener), Some(kind)) => {
                kind.own.keyword_line(Keyword::Wiener, &rest, source)?
            }
            (_, Some(Keyword::Aux | Keyword::Choose), Some(kind)) => {
                let census = format!("mean({})of(…)", kind.name.text);
                return span.refuse(format!(
                    "`{text}` is of the whole run, so it goes after `end`, and can use `{census}`"
                ));
            }
            (_, Some(Keyword::Global), _) => {
                return span
                    .refuse("an arena has no `global` events; give an individual a `when` line, or write a map");
            }
            (_, Some(keyword), _) => all.keyword_line(keyword, &rest, source)?,
            (_, None, _) if let Some(advice) = of_another_language(text, &rest) => {
                return span.refuse(advice);
            }
            (_, None, _) => {
                let known = [
                    &OUTER_WORDS[..],
                    &INNER_WORDS,
                    &["par", "number", "init", "wiener", "aux", "choose", "table", "set"],
                ]
                .concat();
                return Err(Name { text: text.to_owned(), span }.unknown("keyword", &known));
            }
        }
        Ok(keyword)
    }

    fn declare_outer(&mut self, word: &Line, rest: &Line, all: &mut Declarations) -> Read<()> {
        let span: Span = word.span();
        match word.text.as_str() {
            "arena" if self.bounds.is_some() => span.refuse("a text has one `arena` line"),
            "arena" => Bounds::read(rest, all).map(|bounds| self.bounds = Some(bounds)),
            "wall" => {
                add(&mut self.walls, all.formula(rest)?, MOST_OF_AN_INDIVIDUAL, "walls", span)
            }
            "zone" => {
                add(&mut self.fields, zone::read(rest, all)?, MOST_KINDS, "fields and zones", span)
            }
            "stop" => {
                all.needs_format_5 = true;
                add(
                    &mut self.stops,
                    all.formula(rest)?,
                    MOST_OF_AN_INDIVIDUAL,
                    "`stop` lines",
                    span,
                )
            }
            "field" => {
                let is_grid = !rest.first_name().1.text.starts_with('=');
                let mark = if is_grid { "," } else { "=" };
                let (name, formula) =
                    name_and_formula(rest, mark, "field name, cell` or `field name=formula", all)?;
                add(
                    &mut self.fields,
                    FieldText { name, formula, is_grid, centre: None },
                    MOST_KINDS,
                    "fields",
                    span,
                )
            }
            _ => {
                let (name, count) = name_and_formula(rest, ",", "each kind, count", all)?;
                let own = Declarations::ranked(Ranking::Arena, Warnings::default());
                let kind = KindText {
                    name,
                    count,
                    own,
                    states: vec![],
                    links: vec![],
                    neighbours: vec![],
                    solid: None,
                    additions: vec![],
                    clauses: vec![],
                };
                self.is_within_kind = true;
                add(&mut self.kinds, kind, MOST_KINDS, "kinds", span)
            }
        }
    }
}
