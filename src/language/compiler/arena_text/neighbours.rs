//! The `neighbours` line, which names a set for several queries.

use crate::diagnostic::Read;
use crate::language::compiler::declarations::Declarations;
use crate::language::compiler::line::Line;
use crate::language::compiler::neighbour_set::NeighboursText;

/// `rest` follows the keyword.
pub fn read(rest: &Line, all: &mut Declarations) -> Read<NeighboursText> {
    let (name, pieces) = match rest.split_once(":") {
        Some((name, after)) => (name, after.outer_pieces()),
        None => (rest.clone(), Vec::new()),
    };
    let ([kind, reach] | [kind, reach, _]) = &pieces[..] else {
        return rest.span().refuse(
                "this should be `neighbours name : kind, radius` or `neighbours name : kind, nearest 6`, \
                 perhaps with a condition after another comma",
            );
    };
    let takes_nearest = reach.text.starts_with("nearest ");
    let reach = if takes_nearest { reach.first_name().1 } else { reach.clone() };
    Ok(NeighboursText {
        name: name.name()?,
        kind: kind.name()?,
        reach: all.formula(&reach)?,
        takes_nearest,
        condition: pieces.get(2).map(|condition| all.formula(condition)).transpose()?,
    })
}
