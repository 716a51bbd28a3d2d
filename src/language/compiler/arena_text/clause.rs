//! The lines on which an individual acts: `when`, `rule`, `meet` and `touch`, with what stands in
//! their braces.

use crate::diagnostic::{Diagnostic, Read, Span};
use crate::language::compiler::declarations::{Declarations, braced};
use crate::language::compiler::formula::{Defined, Formula};
use crate::language::compiler::line::{Line, Name};

pub const ACTIONS: [&str; 7] = ["need", "become", "die", "bear", "drop", "take", "bounce"];

pub enum Action {
    Assign(Defined),
    Need(Formula),
    Become(Name),
    Die,
    /// With how many, if that is not one.
    Bear(Name, Option<Formula>),
    Drop(Name, Formula),
    Take(Name, Formula),
    Bounce,
    /// One that is done to the partner.
    ToOther(Box<Action>),
}

pub enum Trigger {
    When(Formula),
    Rule { from: Option<Name>, rate: Formula },
    Pair { kind: Name, radius: Formula, is_once: bool },
}

pub struct Clause {
    pub trigger: Trigger,
    pub actions: Vec<(Action, Span)>,
    pub span: Span,
}

impl Clause {
    /// Whether it changes the partner too, and so happens once for the pair.
    pub fn is_joint(&self) -> bool {
        self.actions.iter().any(|(action, _)| matches!(action, Action::ToOther(_)))
    }
}

/// Reads `NAME, FORMULA`, or with another mark between them.
pub fn name_and_formula(
    line: &Line,
    mark: &str,
    form: &str,
    all: &mut Declarations,
) -> Read<(Name, Formula)> {
    let Some((name, formula)) = line.split_once(mark) else {
        return line.span().refuse(format!("this should have the form `{form}`"));
    };
    Ok((name.name()?, all.formula(&formula)?))
}

fn action(line: &Line, all: &mut Declarations) -> Read<Action> {
    let (word, rest) = line.first_name();
    if rest.text.starts_with('=') {
        return all.defined(line).map(Action::Assign);
    }
    Ok(match word.text.as_str() {
        "need" => Action::Need(all.formula(&rest)?),
        "become" => Action::Become(rest.name()?),
        "bear" if rest.text.contains(',') => {
            all.needs_format_5 = true;
            let (kind, count) = name_and_formula(&rest, ",", "bear kind, number", all)?;
            Action::Bear(kind, Some(count))
        }
        "bear" => Action::Bear(rest.name()?, None),
        "drop" => name_and_formula(&rest, ",", "drop field, amount", all)
            .map(|(to, amount)| Action::Drop(to, amount))?,
        "take" => name_and_formula(&rest, ",", "take field, amount", all)
            .map(|(of, amount)| Action::Take(of, amount))?,
        "die" | "bounce" if !rest.text.is_empty() => {
            return rest.span().refuse("a `;` is missing before this");
        }
        "die" => Action::Die,
        "bounce" => Action::Bounce,
        "other" if rest.text.starts_with('.') => {
            all.needs_format_5 = true;
            let inner = rest.from(1);
            let is_nested = inner.first_name().1.text.starts_with('.');
            match if is_nested { None } else { Some(action(&inner, all)?) } {
    Some(own @ (Action::Assign(_) | Action::Become(_) | Action::Die)) => Action::ToOther(Box::new(own)),
    _ => return line.span().refuse("what can be done to the other is `other.name=…`, `other.become` or `other.die`"),
 }
        }
        _ if rest.text.starts_with('.') => {
            let text = "an individual can change only itself, or in `meet` and `touch` the `other`";
            return word.span().refuse(text);
        }
        other => {
            let mistake =
                Name { text: other.to_owned(), span: word.span() }.unknown("action", &ACTIONS);
            let text = format!("{mistake}, or write `name=formula`");
            return Err(Diagnostic { text, span: line.span(), ..mistake });
        }
    })
}

/// `rest` follows the keyword.
pub fn read(keyword: &Line, rest: &Line, all: &mut Declarations) -> Read<Clause> {
    let form = match keyword.text.as_str() {
        "when" => "when condition {…}".to_owned(),
        "rule" => "rule a -> b : rate` or `rule : rate {…}".to_owned(),
        word => format!("{word} kind, radius {{…}}"),
    };
    let is_bare = keyword.text == "rule" && !rest.text.contains('{');
    let (head, inside) =
        if is_bare { (rest.clone(), Line::default()) } else { braced(rest, &form)? };
    if !is_bare && !rest.text.ends_with('}') {
        return rest.span().refuse("nothing can follow the closing brace");
    }
    let mut actions = Vec::new();
    for piece in inside.pieces(&[';']) {
        if matches!(actions.last(), Some((Action::Die, _))) {
            all.warnings.add(
                piece.span(),
                "this is never reached, since `die` acts at once; put that last",
            );
        }
        actions.push((action(&piece, all)?, piece.span()));
    }
    let trigger = match keyword.text.as_str() {
        "when" => Trigger::When(all.formula(&head)?),
        "rule" => {
            let arrow = |states: &Line| states.split_once("->").or_else(|| states.split_once("→"));
            match head
                .split_once(":")
                .map(|(states, rate)| (arrow(&states), states.text.is_empty(), rate))
            {
                Some((Some((from, to)), _, rate)) => {
                    // It comes last, so that `need` and `take` can forbid it.
                    actions.push((Action::Become(to.name()?), to.span()));
                    Trigger::Rule { from: Some(from.name()?), rate: all.formula(&rate)? }
                }
                Some((None, true, rate)) if !is_bare => {
                    Trigger::Rule { from: None, rate: all.formula(&rate)? }
                }
                _ => return rest.span().refuse(format!("this should have the form `{form}`")),
            }
        }
        word => {
            let (kind, radius) = name_and_formula(&head, ",", &form, all)?;
            Trigger::Pair { kind, radius, is_once: word == "meet" }
        }
    };
    Ok(Clause { trigger, actions, span: keyword.span() })
}
