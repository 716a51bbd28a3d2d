//! The `zone` line: a named disc or box, which is a landscape that is 1 within it.

use super::field::FieldText;
use crate::diagnostic::Read;
use crate::language::compiler::declarations::Declarations;
use crate::language::compiler::formula::{Formula, Term};
use crate::language::compiler::line::{Line, Name};
use crate::language::compiler::operation::Operation::{self, *};

type Terms = Vec<Term>;

fn join(operation: Operation, left: &[Term], right: &[Term]) -> Terms {
    [left, right, &[Term::Apply(operation, 2)]].concat()
}

fn squared(value: &[Term]) -> Terms {
    join(Power, value, &[Term::Number(2.0)])
}

fn half(value: &[Term]) -> Terms {
    join(Multiply, value, &[Term::Number(0.5)])
}

/// `rest` follows the keyword. It has the centre, and then a radius or a width and a height.
pub fn read(rest: &Line, all: &mut Declarations) -> Read<FieldText> {
    all.needs_format_5 = true;
    let span = rest.span();
    let pieces = rest.outer_pieces();
    if !(4..=5).contains(&pieces.len()) {
        return span.refuse(
            "this should be `zone name, x, y, radius` or `zone name, x, y, width, height`",
        );
    }
    let numbers = pieces[1..].iter().map(|piece| all.formula(piece)).collect::<Read<Vec<_>>>()?;
    let name = pieces[0].name()?;
    // These go the short way round an edge that wraps.
    let offsets = ["dx", "dy"]
        .map(|way| vec![Term::Name(Name { text: format!("{}.{way}", name.text), span })]);
    let terms = if let [radius] = &numbers[2..] {
        let distance = join(Add, &squared(&offsets[0]), &squared(&offsets[1]));
        join(AtMost, &distance, &squared(&radius.terms))
    } else {
        let [across, up] = [0, 1].map(|axis| {
            join(AtMost, &squared(&offsets[axis]), &squared(&half(&numbers[2 + axis].terms)))
        });
        join(And, &across, &up)
    };
    Ok(FieldText {
        name,
        formula: Formula { terms, span },
        is_grid: false,
        centre: Some([numbers[0].clone(), numbers[1].clone()]),
    })
}
