//! Parses a formula into postfix order, which needs no recursion to evaluate however long it is.

use super::limits::MOST_NESTING;
use super::line::{Line, Name, continues_name, starts_name};
use super::operation::Operation;
use super::reduction::Reduction;
use crate::diagnostic::{Diagnostic, Read, Span, Warnings};
use crate::text::excerpt;
use winnow::Parser;
use winnow::ascii::{digit0, digit1};
use winnow::combinator::{Infix, Prefix, alt, expression, opt, separated};
use winnow::error::ParserError;
use winnow::stream::{Stateful, Stream};
use winnow::token::{one_of, take_while};

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Number(f64),
    Name(Name),
    /// With the number of its operands.
    Apply(Operation, usize),
    Call(Name, usize),
    /// Over the whole numbers between two operands, which the body knows as `i'`.
    Sum(Box<Formula>),
    Query(Box<QueryTerm>),
}

/// Such as `mean(ant,2)of(other.u)`.
#[derive(Clone, Debug, PartialEq)]
pub struct QueryTerm {
    pub reduction: Reduction,
    /// Of the word that names the reduction.
    pub span: Span,
    pub group: Name,
    /// What follows the group: a radius and perhaps a condition, or for a named set a condition.
    pub arguments: Vec<Formula>,
    pub body: Option<Formula>,
}

pub struct Defined {
    pub name: Name,
    pub formula: Formula,
}

type Terms = Vec<Term>;

#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    pub terms: Terms,
    pub span: Span,
}

/// How tightly the operators bind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Ranking {
    /// Comparisons rank with `^`, `&` with `*`, and `|` with `+`.
    #[default]
    Xppaut,
    /// For the conditions that XPPAUT never reads: arithmetic, then comparisons, then `&`, then
    /// `|`.
    Condition,
    /// As a condition, and with powers grouped from the right. It is what a reader would expect.
    Usual,
    /// As usual, with queries and names such as `other.u`. Nothing stands in for a zero divisor.
    Arena,
}

#[derive(Clone, Debug)]
struct Context<'a> {
    line: &'a Line,
    ranking: Ranking,
    depth: usize,
}

type Input<'a> = Stateful<&'a str, Context<'a>>;

/// With a remark, it is final. Without one, another reading may be tried.
#[derive(Debug)]
struct Fault(Option<Diagnostic>);

type Parsed<T> = Result<T, Fault>;

impl<I: Stream> ParserError<I> for Fault {
    type Inner = Self;

    fn from_input(_: &I) -> Self {
        Self(None)
    }

    fn is_backtrack(&self) -> bool {
        self.0.is_none()
    }

    fn or(self, other: Self) -> Self {
        other
    }

    fn into_inner(self) -> Result<Self, Self> {
        Ok(self)
    }
}

fn position(input: &Input) -> usize {
    input.state.line.text.len() - input.input.len()
}

fn span_since(start: usize, input: &Input) -> Span {
    input.state.line.span_of(start..position(input))
}

fn unexpected(input: &Input, wanted: &str) -> Diagnostic {
    let span = span_since(position(input), input);
    match input.input.chars().next() {
        Some(found) => span.error(format!("expected {wanted}, not `{found}`")),
        None => span.error(format!("expected {wanted}, but the formula ends")),
    }
}

fn expect(input: &mut Input, mark: &'static str) -> Parsed<()> {
    match opt(mark).parse_next(input) {
        Parsed::Ok(Some(_)) => Ok(()),
        _ => Err(Fault(Some(unexpected(input, &format!("`{mark}`"))))),
    }
}

fn descend(input: &mut Input) -> Parsed<()> {
    input.state.depth += 1;
    if input.state.depth > MOST_NESTING {
        let text = format!("the formula is nested more than {MOST_NESTING} deep");
        return Err(Fault(Some(span_since(position(input), input).error(text))));
    }
    Ok(())
}

/// The digits of a number without its sign.
pub fn numeral<'a, I, E>(input: &mut I) -> Result<&'a str, E>
where
    I: Stream<Token = char, Slice = &'a str>
        + winnow::stream::StreamIsPartial
        + winnow::stream::Compare<char>,
    E: ParserError<I>,
{
    let mantissa = alt(((digit1, opt(('.', digit0))).void(), ('.', digit1).void()));
    (mantissa, opt((one_of(['e', 'E']), opt(one_of(['+', '-'])), digit1))).take().parse_next(input)
}

fn number(input: &mut Input) -> Parsed<Terms> {
    let start = position(input);
    let digits = numeral::<_, Fault>(input)?;
    if input.input.starts_with(starts_name) && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        let tail: Parsed<&str> = take_while(1.., continues_name).parse_next(input);
        return Ok(vec![Term::Name(Name {
            text: format!("{digits}{}", tail?),
            span: span_since(start, input),
        })]);
    }
    match digits.parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(vec![Term::Number(number)]),
        _ => Err(Fault(Some(span_since(start, input).error("this number is too large")))),
    }
}

fn bracketed(input: &mut Input) -> Parsed<Terms> {
    expect(input, "(")?;
    let terms = whole(input)?;
    expect(input, ")")?;
    Ok(terms)
}

fn branches(condition: Terms, input: &mut Input) -> Parsed<Terms> {
    expect(input, "then")?;
    let chosen = bracketed(input)?;
    expect(input, "else")?;
    Ok([condition, chosen, bracketed(input)?, vec![Term::Apply(Operation::If, 3)]].concat())
}

fn query(
    word: &Name,
    reduction: Reduction,
    arguments: &[Terms],
    input: &mut Input,
) -> Parsed<Terms> {
    let span = word.span;
    let ([Term::Name(group)], 1..=3) = (&arguments[0][..], arguments.len()) else {
        let text = format!(
            "`{}` takes a kind of individual, and perhaps a radius and a condition",
            word.text
        );
        return Err(Fault(Some(span.error(text))));
    };
    let formula = |terms: Terms| Formula { terms, span };
    let mut body = None;
    if reduction != Reduction::Count {
        expect(input, "of")?;
        body = Some(formula(bracketed(input)?));
    } else if input.input.starts_with("of(") {
        return Err(Fault(Some(
            span.error("to count those that meet a condition, write `sum` for `count`"),
        )));
    }
    let arguments = arguments[1..].iter().cloned().map(formula).collect();
    Ok(vec![Term::Query(Box::new(QueryTerm {
        reduction,
        span,
        group: group.clone(),
        arguments,
        body,
    }))])
}

/// A name, perhaps with arguments.
fn named(input: &mut Input) -> Parsed<Terms> {
    let start = position(input);
    let is_arena = input.state.ranking == Ranking::Arena;
    let goes_on = |character: char| continues_name(character) || (is_arena && character == '.');
    let word: Parsed<&str> =
        alt(("i'", (one_of(starts_name), take_while(0.., goes_on)).take())).parse_next(input);
    let name = Name { text: word?.to_owned(), span: span_since(start, input) };
    if name.text == "int" && input.input.starts_with(['{', '[']) {
        return Err(Fault(Some(name.span.error("Volterra integrals (`int`) are not supported"))));
    }
    if !input.input.starts_with('(') {
        return Ok(vec![Term::Name(name)]);
    }
    expect(input, "(")?;
    let arguments: Vec<Terms> = separated(1.., whole, ',').parse_next(input)?;
    expect(input, ")")?;
    if let Some(reduction) = Reduction::named(&name.text)
        && is_arena
        && !matches!(arguments[0][..], [Term::Number(_)])
    {
        let is_function = reduction.needs_of() && !input.input.starts_with("of(");
        if !is_function {
            return query(&name, reduction, &arguments, input);
        }
    }
    if input.input.starts_with("of(") && Reduction::named(&name.text).is_none() {
        return Err(Fault(Some(
            name.unknown("function", if is_arena { &Reduction::NAMES } else { &["sum"] }),
        )));
    }
    let count = arguments.len();
    let mut terms = arguments.concat();
    match (name.text.as_str(), count) {
        ("if", 1) => return branches(terms, input),
        ("sum", 2) => {
            expect(input, "of")?;
            terms.push(Term::Sum(Box::new(Formula { terms: bracketed(input)?, span: name.span })));
        }
        _ => terms.push(Term::Call(name, count)),
    }
    Ok(terms)
}

fn operand(input: &mut Input) -> Parsed<Terms> {
    if input.input.starts_with('(') {
        return bracketed(input);
    }
    alt((number, named)).parse_next(input)
}

const SIGN_RANK: i64 = 14;

fn sign<'a>(input: &mut Input<'a>) -> Parsed<Prefix<Input<'a>, Terms, Fault>> {
    // It is tried only where there is no operand.
    let Ok(sign) =
        one_of::<_, _, Fault>(['-', '+']).parse_peek(input.clone()).map(|(_, sign)| sign)
    else {
        return Err(Fault(Some(unexpected(input, "a number, a name or `(`"))));
    };
    input.next_token();
    descend(input)?;
    Ok(if sign == '-' {
        Prefix(SIGN_RANK, |input, terms| Ok(signed(input, terms, Operation::Negate)))
    } else {
        Prefix(SIGN_RANK, |input, terms| Ok(signed(input, terms, Operation::Copy)))
    })
}

fn signed(input: &mut Input, mut terms: Terms, operation: Operation) -> Terms {
    input.state.depth -= 1;
    terms.push(Term::Apply(operation, 1));
    terms
}

fn operator<'a>(input: &mut Input<'a>) -> Parsed<Infix<Input<'a>, Terms, Fault>> {
    macro_rules! infix {
        ($rank:expr, $operation:ident) => {
            Infix::Left($rank, |_, mut left: Terms, right| {
                left.extend(right);
                left.push(Term::Apply(Operation::$operation, 2));
                Ok(left)
            })
        };
    }
    let ranking = input.state.ranking;
    let [sum, product, power] = [8, 12, 16];
    let [or, and, comparison] =
        if ranking == Ranking::Xppaut { [sum, product, power] } else { [2, 4, 6] };
    let pairs = alt(("**", "<=", ">=", "==", "!=", "&&", "||"));
    let single = one_of(['+', '-', '*', '/', '^', '<', '>', '&', '|', '=']).take();
    let found: Parsed<&str> = alt((pairs, single)).parse_next(input);
    Ok(match found? {
        "+" => infix!(sum, Add),
        "-" => infix!(sum, Subtract),
        "*" => infix!(product, Multiply),
        "/" if ranking == Ranking::Arena => infix!(product, TrueDivide),
        "/" => infix!(product, Divide),
        "^" | "**" if matches!(ranking, Ranking::Usual | Ranking::Arena) => {
            descend(input)?;
            Infix::Right(power, |input, left, right| {
                input.state.depth -= 1;
                Ok([left, right, vec![Term::Apply(Operation::Power, 2)]].concat())
            })
        }
        "^" | "**" => infix!(power, Power),
        "<" => infix!(comparison, Less),
        "<=" => infix!(comparison, AtMost),
        ">" => infix!(comparison, Greater),
        ">=" => infix!(comparison, AtLeast),
        "!=" => infix!(comparison, Unequal),
        "&" | "&&" => infix!(and, And),
        "|" | "||" => infix!(or, Or),
        "=" if ranking == Ranking::Xppaut => return Err(Fault(None)),
        _ => infix!(comparison, Equal),
    })
}

fn whole(input: &mut Input) -> Parsed<Terms> {
    let depth = input.state.depth;
    descend(input)?;
    let parsed = expression(operand).prefix(sign).infix(operator).parse_next(input);
    input.state.depth = depth;
    parsed
}

fn parse(line: &Line, ranking: Ranking) -> Read<Terms> {
    let mut input = Input { input: &line.text, state: Context { line, ranking, depth: 0 } };
    match whole(&mut input) {
        Ok(terms) if input.input.is_empty() => Ok(terms),
        Err(Fault(Some(diagnostic))) => Err(diagnostic),
        _ => Err(unexpected(&input, "an operator")),
    }
}

/// Where a space stands between two pieces that then run together, as in `1 2`.
fn joined_words(line: &Line) -> Option<Span> {
    let is_word = |character: char| continues_name(character) || character == '.';
    let mut spaces = line.text.match_indices(' ').map(|(at, _)| at);
    let at = spaces.find(|&at| {
        line.text[..at].ends_with(is_word) && line.text[at..].trim_start().starts_with(is_word)
    })?;
    Some(line.span_of(at - 1..at + 2))
}

fn chains_comparisons(terms: &[Term]) -> bool {
    use Operation::{AtLeast, AtMost, Greater, Less};
    // Whether each pending operand is a comparison.
    let mut stack: Vec<bool> = Vec::new();
    terms.iter().any(|term| {
        let count = match term {
            Term::Apply(_, count) | Term::Call(_, count) => *count,
            Term::Sum(_) => 2,
            _ => 0,
        };
        let operands = stack.split_off(stack.len() - count);
        let compares = matches!(term, Term::Apply(Less | AtMost | Greater | AtLeast, _));
        stack.push(compares);
        compares && operands == [true, false]
    })
}

impl Formula {
    pub fn read(line: &Line, ranking: Ranking, warnings: &mut Warnings) -> Read<Self> {
        let packed = line.without_spaces();
        let span = line.span();
        if ranking == Ranking::Arena {
            if let Some(span) = joined_words(line) {
                return span.refuse(
                    "an operator is missing here, such as `*`, `&` for and, or `|` for or",
                );
            }
            let terms = parse(&packed, ranking)?;
            if chains_comparisons(&terms) {
                warnings
                    .add(span, "`a<b<c` compares 1 or 0 with `c`; for a range, write `a<b & b<c`");
            }
            return Ok(Self { terms, span });
        }
        let terms = parse(&packed, ranking)?;
        if let Some(span) = joined_words(line) {
            warnings
                .add(span, "spaces in a formula vanish, so what stands on either side of this one runs together");
        }
        let usual = parse(&packed, Ranking::Usual).ok();
        if usual.as_ref() != Some(&terms) {
            let surprise = if parse(&packed, Ranking::Condition).ok() == usual {
                "comparisons bind as tightly as `^`, `&` as `*` and `|` as `+`"
            } else {
                "powers group from the left"
            };
            let formula = excerpt(&line.text);
            warnings.add(
                span,
                format!(
                    "`{formula}` is read as XPPAUT reads it: {surprise}; add brackets to be sure"
                ),
            );
        }
        Ok(Self { terms, span })
    }
}
