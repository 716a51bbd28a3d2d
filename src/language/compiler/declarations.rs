//! What the lines of a file declare, before any name is looked up.

use super::arrays;
use super::formula::{Defined, Formula, Ranking};
use super::items::{Item, items};
use super::keyword::{self, Keyword, Kind};
use super::limits::{MOST_CHOICES, MOST_OF_A_KIND, MOST_SETS, MOST_TABLES};
use super::line::{self, Line, Name};
use super::lowering::Function;
use super::options::Options;
use super::table::TableLine;
use crate::diagnostic::{Fix, Read, Span, Warnings};
use crate::text::exact;

pub struct Start {
    pub name: Name,
    pub value: Line,
    pub kind: StartKind,
    /// The value as a formula, unless it is a plain number or no formula at all.
    pub formula: Option<Formula>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum StartKind {
    Init,
    /// `x(0)=`, which also gives a delayed variable its history.
    AtZero,
    /// The same within an array, where XPPAUT works the formula out.
    OfElement,
}

pub struct Event {
    pub sign: i8,
    pub condition: Formula,
    pub assignments: Vec<Defined>,
}

pub struct RuleLine {
    /// What it takes, then what it gives: each kind with its number.
    pub sides: [Vec<(Name, u32)>; 2],
    pub rate: Formula,
}

#[derive(Default)]
pub struct Declarations {
    /// Set by a line that a release which knows only format 4 would refuse or misread.
    pub needs_format_5: bool,
    pub parameters: Vec<(Name, f64)>,
    pub numbers: Vec<(Name, f64)>,
    pub wieners: Vec<Name>,
    pub equations: Vec<Defined>,
    pub starts: Vec<Start>,
    pub tables: Vec<TableLine>,
    pub fixed: Vec<Defined>,
    pub derived: Vec<Defined>,
    pub auxiliaries: Vec<Defined>,
    pub functions: Vec<Function>,
    pub events: Vec<Event>,
    pub choices: Vec<Formula>,
    pub rules: Vec<RuleLine>,
    pub sets: Vec<(Name, Vec<Item>)>,
    /// The parameters that are written as `v(0)`.
    like_starts: Vec<Span>,
    pub options: Options,
    /// The names whose equations are written as `x(t+1)=`.
    pub maps: Vec<String>,
    pub ranking: Ranking,
    pub warnings: Warnings,
}

pub fn add<T>(list: &mut Vec<T>, item: T, most: usize, what: &str, span: Span) -> Read<()> {
    if list.len() >= most {
        return span.refuse(format!("a model may have at most {most} {what}"));
    }
    list.push(item);
    Ok(())
}

/// What stands before the last pair of braces, and what stands within them.
pub fn braced(line: &Line, form: &str) -> Read<(Line, Line)> {
    match (line.text.rfind('{'), line.text.rfind('}')) {
        (Some(open), Some(close)) if open < close => {
            Ok((line.part(0..open), line.part(open + 1..close)))
        }
        _ => line.span().refuse(format!("this should have the form `{form}`")),
    }
}

/// Such as `s + 2 y1`. A side with nobody on it is empty or `0`.
fn side(line: &Line) -> Read<Vec<(Name, u32)>> {
    const MOST_AT_ONCE: u32 = 1000;
    let kind = |piece: &Line| {
        let digits =
            piece.text.len() - piece.text.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        let name =
            piece.from(digits + usize::from(piece.text[digits..].starts_with('*'))).name()?;
        match if digits == 0 { Ok(1) } else { piece.text[..digits].parse() } {
            Ok(count @ 1..=MOST_AT_ONCE) => Ok((name, count)),
            _ => piece
                .span()
                .refuse(format!("a rule takes or gives from 1 to {MOST_AT_ONCE} of a kind")),
        }
    };
    if line.text == "0" { Ok(Vec::new()) } else { line.pieces(&['+']).iter().map(kind).collect() }
}

impl Declarations {
    pub fn read(source: &str, lines: &[Line], warnings: Warnings) -> Read<Self> {
        let mut all = Self { warnings, ..Self::default() };
        arrays::expand(lines, |line, is_element| all.declare(line, is_element, source))?;
        all.drop_idle_parameters();
        Ok(all)
    }

    pub fn has_formulas(&self) -> bool {
        [&self.equations, &self.fixed, &self.auxiliaries].iter().any(|list| !list.is_empty())
            || !self.functions.is_empty()
            || !self.rules.is_empty()
    }

    pub fn ranked(ranking: Ranking, warnings: Warnings) -> Self {
        Self { ranking, warnings, ..Self::default() }
    }

    /// To XPPAUT, `par v(0)=-70` beside `v'=` is a parameter that no formula can read.
    fn drop_idle_parameters(&mut self) {
        let Self { parameters, like_starts, equations, warnings, .. } = self;
        parameters.retain(|(name, value)| {
            let is_idle = like_starts.contains(&name.span)
                && equations.iter().any(|each| each.name.text == name.text);
            if is_idle {
                let text = format!(
                    "as in XPPAUT, a `par` line does not set the start of `{}`; that takes `init`",
                    name.text
                );
                warnings.push(name.span.error(text).with_fix(Fix::Add(format!(
                    "init {}={}",
                    name.text,
                    exact(*value)
                ))));
            }
            !is_idle
        });
    }

    pub fn start(&mut self, name: Name, value: &Line, kind: StartKind) -> Read<()> {
        let formula = match kind {
            _ if value.without_spaces().text.parse::<f64>().is_ok() => None,
            StartKind::OfElement => Some(self.formula(value)?),
            _ if self.ranking == Ranking::Arena => Some(self.formula(value)?),
            _ => Formula::read(value, Ranking::Xppaut, &mut Warnings::default()).ok(),
        };
        self.starts.push(Start { name, value: value.without_spaces(), kind, formula });
        Ok(())
    }

    pub fn formula(&mut self, line: &Line) -> Read<Formula> {
        Formula::read(line, self.ranking, &mut self.warnings)
    }

    pub fn defined(&mut self, line: &Line) -> Read<Defined> {
        let Some((name, formula)) = line.split_once("=") else {
            return line.span().refuse("this should have the form `name=formula`");
        };
        Ok(Defined { name: name.name()?, formula: self.formula(&formula)? })
    }

    /// No formula can read an `aux`, so XPPAUT lets it have any name, such as `P.E` or `log(n)`.
    fn auxiliary(&mut self, line: &Line) -> Read<Defined> {
        let odd = line
            .split_once("=")
            .filter(|(name, _)| name.name().is_err() && name.text.starts_with(line::starts_name));
        let Some((name, formula)) = odd else { return self.defined(line) };
        let words: Vec<&str> = name
            .text
            .split(|character| !line::continues_name(character))
            .filter(|word| !word.is_empty())
            .collect();
        let mut plain = Line::default();
        plain.push(&words.join("_"), name.span());
        Ok(Defined { name: plain.name()?, formula: self.formula(&formula)? })
    }

    /// Returns the line's keyword, if it has one.
    pub fn declare(
        &mut self,
        line: &Line,
        is_element: bool,
        source: &str,
    ) -> Read<Option<Keyword>> {
        if line.text.starts_with('@') {
            let is_loose = line.text.contains(" =")
                || line.text.contains("= ")
                || !line.text.starts_with("@ ");
            if is_loose && self.ranking == Ranking::Xppaut {
                let text = "XPPAUT ignores an option that touches `@` or has a space beside `=`; here it applies";
                self.warnings.add(line.span(), text);
            }
            for item in items(&line.from(1)) {
                self.options.set(&item, &mut self.warnings)?;
            }
            return Ok(None);
        }
        match keyword::kind(line, &mut self.warnings)? {
            Kind::Keyword(keyword, rest) => {
                self.keyword_line(keyword, &rest, source).map(|()| Some(keyword))
            }
            Kind::Definition => self.definition(line, is_element).map(|()| None),
            Kind::Skipped => Ok(None),
        }
    }

    pub fn keyword_line(&mut self, keyword: Keyword, rest: &Line, source: &str) -> Read<()> {
        let span = rest.span();
        match keyword {
            Keyword::Parameter | Keyword::Number | Keyword::Init | Keyword::Wiener => {
                self.list(keyword, rest)
            }
            Keyword::Aux => {
                let defined = self.auxiliary(rest)?;
                add(&mut self.auxiliaries, defined, MOST_OF_A_KIND, "`aux` quantities", span)
            }
            Keyword::Global => self.event(rest),
            Keyword::Set => {
                let (name, settings) = braced(rest, "set name {a=1, b=2}")?;
                let name = Name { text: crate::text::excerpt(&name.text), span: name.span() };
                add(&mut self.sets, (name, items(&settings)), MOST_SETS, "sets", span)
            }
            Keyword::Choose => {
                let ranking =
                    if self.ranking == Ranking::Xppaut { Ranking::Condition } else { self.ranking };
                let condition = Formula::read(rest, ranking, &mut self.warnings)?;
                add(&mut self.choices, condition, MOST_CHOICES, "`choose` lines", span)
            }
            Keyword::Rule => self.rule(rest),
            Keyword::Table => {
                let table = TableLine::read(rest, source, &mut self.warnings)?;
                add(&mut self.tables, table, MOST_TABLES, "tables", span)
            }
            Keyword::Done | Keyword::Ignored => Ok(()),
        }
    }

    fn list(&mut self, keyword: Keyword, rest: &Line) -> Read<()> {
        if let Some(at) = rest.text.find("= ").filter(|&at| !rest.text[..at].ends_with(' '))
            && self.ranking == Ranking::Xppaut
        {
            let text = "XPPAUT takes a space after `=` for the value 0; here the number after it is the value";
            self.warnings.add(rest.span_of(at..at + 2), text);
        }
        for item in items(rest) {
            let length = item.name.text.strip_suffix("(0)").unwrap_or(&item.name.text).len();
            let name = item.name.part(0..length).name_of_a_value()?;
            let span = item.name.span();
            if keyword == Keyword::Parameter && length < item.name.text.len() {
                self.like_starts.push(name.span);
            }
            if let (Keyword::Init, Some(value)) =
                (keyword, item.value.as_ref().filter(|value| !value.text.is_empty()))
            {
                self.start(name, value, StartKind::Init)?;
                continue;
            }
            if keyword == Keyword::Wiener {
                add(&mut self.wieners, name, MOST_OF_A_KIND, "Wiener processes", span)?;
                continue;
            }
            let value = item.number(&mut self.warnings)?;
            match keyword {
                Keyword::Parameter => {
                    add(&mut self.parameters, (name, value), MOST_OF_A_KIND, "parameters", span)?
                }
                Keyword::Number => {
                    add(&mut self.numbers, (name, value), MOST_OF_A_KIND, "numbers", span)?
                }
                _ => self.start(name, &Line::new("0", span.start), StartKind::Init)?,
            }
        }
        Ok(())
    }

    fn event(&mut self, rest: &Line) -> Read<()> {
        const FORM: &str = "global 1 condition {name=formula; ...}";
        let (head, assignments) = braced(rest, FORM)?;
        let end = head.text.find([' ', '{']).unwrap_or(head.text.len());
        let Ok(sign @ -1..=1) = head.text[..end].parse::<i8>() else {
            return head
                .span_of(0..end)
                .refuse(format!("an event's sign is 1, -1 or 0, as in `{FORM}`"));
        };
        let condition = head.from(end);
        let condition =
            if condition.text.starts_with('{') { braced(&condition, FORM)?.1 } else { condition };
        let event = Event {
            sign,
            condition: self.formula(&condition)?,
            assignments: assignments
                .pieces(&[';'])
                .iter()
                .map(|piece| self.defined(piece))
                .collect::<Read<_>>()?,
        };
        add(&mut self.events, event, MOST_OF_A_KIND, "events", rest.span())
    }

    fn rule(&mut self, rest: &Line) -> Read<()> {
        let parts = rest.split_once(":").and_then(|(sides, rate)| {
            sides.split_once("->").or_else(|| sides.split_once("→")).map(|sides| (sides, rate))
        });
        let Some(((from, to), rate)) = parts else {
            return rest.span().refuse("a rule should have the form `rule a + b -> 2 b : rate`");
        };
        let rule = RuleLine { sides: [side(&from)?, side(&to)?], rate: self.formula(&rate)? };
        add(&mut self.rules, rule, MOST_OF_A_KIND, "rules", rest.span())
    }

    pub fn definition(&mut self, line: &Line, is_element: bool) -> Read<()> {
        let Some((left, right)) = line.split_once("=") else {
            return line.span().refuse("this needs `=` and a formula, as in `x'=-x`");
        };
        let (left, span) = (left.without_spaces(), left.span());
        let text = left.text.as_str();
        let within = |before: &str, after: &str| {
            let length = text.strip_prefix(before)?.strip_suffix(after)?.len();
            Some(left.part(before.len()..before.len() + length))
        };
        if text == "0" {
            return span.refuse("algebraic equations (`0=`) are not supported");
        }
        if text.ends_with("(t)") && (right.text.contains("int{") || right.text.contains("int[")) {
            return span.refuse("Volterra equations are not supported");
        }
        if let Some(name) = within("", "(0)") {
            if line.text.contains("= ")
                && right.text.starts_with('-')
                && self.ranking == Ranking::Xppaut
            {
                self.warnings.add(
                    right.span(),
                    "after `= `, XPPAUT reads a negative start as 0; here it is as written",
                );
            }
            return self.start(
                name.name()?,
                &right,
                if is_element { StartKind::OfElement } else { StartKind::AtZero },
            );
        }
        let formula = self.formula(&right)?;
        self.maps.extend(within("", "(t+1)").map(|name| name.text));
        if let Some(name) =
            within("", "'").or_else(|| within("d", "/dt")).or_else(|| within("", "(t+1)"))
        {
            add(
                &mut self.equations,
                Defined { name: name.name()?, formula },
                MOST_OF_A_KIND,
                "variables",
                span,
            )
        } else if let Some(name) = within("!", "") {
            add(
                &mut self.derived,
                Defined { name: name.name()?, formula },
                MOST_OF_A_KIND,
                "derived values",
                span,
            )
        } else if let Some((name, arguments)) =
            within("", ")").and_then(|call| call.split_once("("))
        {
            if self.ranking == Ranking::Xppaut
                && line.text.split('=').next().is_some_and(|head| head.contains(", "))
            {
                self.warnings.add(
                    span,
                    "XPPAUT refuses a space among a function's arguments; here it is allowed",
                );
            }
            let arguments = arguments.pieces(&[',']).iter().map(Line::name).collect::<Read<_>>()?;
            let function = Function { name: name.name()?, arguments, body: formula };
            add(&mut self.functions, function, MOST_OF_A_KIND, "functions", span)
        } else {
            add(
                &mut self.fixed,
                Defined { name: left.name()?, formula },
                MOST_OF_A_KIND,
                "fixed quantities",
                span,
            )
        }
    }
}
