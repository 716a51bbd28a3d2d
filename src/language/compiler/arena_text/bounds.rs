//! The `arena` line.

use crate::diagnostic::{Diagnostic, Fix, Read, Span};
use crate::language::compiler::declarations::Declarations;
use crate::language::compiler::formula::{Formula, Term};
use crate::language::compiler::line::Line;

/// What happens at the two ends of an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    Wrap,
    Walls,
    /// Individuals walk on beyond it, and what a field carries across it is lost.
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Floor {
    Rectangle,
    /// A disc that touches the four edges.
    Dish,
    /// The text has no `arena` line. Everyone starts at the origin, and nobody walks.
    Absent,
}

pub struct Bounds {
    pub size: [Formula; 2],
    /// Along x, then along y.
    pub edges: [Edge; 2],
    pub floor: Floor,
}

fn edge(word: &Line) -> Option<Edge> {
    match word.text.as_str() {
        "wrap" => Some(Edge::Wrap),
        "walls" => Some(Edge::Walls),
        "open" => Some(Edge::Open),
        _ => None,
    }
}

impl Bounds {
    /// For a text with no `arena` line. The size is that of the picture.
    pub fn absent(span: Span) -> Self {
        let size = [1.6, 1.0].map(|side| Formula { terms: vec![Term::Number(side)], span });
        Self { size, edges: [Edge::Open; 2], floor: Floor::Absent }
    }

    /// `rest` follows the keyword.
    pub fn read(rest: &Line, all: &mut Declarations) -> Read<Self> {
        let pieces = rest.outer_pieces();
        let (size, edges, floor) = match &pieces[..] {
            [diameter, word] if word.text == "dish" => {
                ([diameter; 2], [Some(Edge::Walls); 2], Floor::Dish)
            }
            [width, height, both] => ([width, height], [edge(both); 2], Floor::Rectangle),
            [width, height, x, y] => ([width, height], [edge(x), edge(y)], Floor::Rectangle),
            _ => ([rest; 2], [None; 2], Floor::Rectangle),
        };
        let [Some(x), Some(y)] = edges else {
            const FORM: &str = "this should be `arena width, height, wrap`, or with `walls` or `open` for `wrap`, \
                 or `arena diameter, dish`";
            let wrong =
                pieces.iter().skip(2).find(|word| edge(word).is_none() && word.text != "dish");
            let Some(name) = wrong.and_then(|word| word.name().ok()) else {
                return rest.span().refuse(FORM);
            };
            let Diagnostic { mut fixes, .. } = name.unknown("edge", &["wrap", "walls", "open"]);
            if fixes.is_empty() {
                fixes.push(Fix::Replace(name.span, "walls".to_owned()));
            }
            return Err(Diagnostic {
                fixes,
                ..name.span.error(format!("unknown edge `{}`; {FORM}", name.text))
            });
        };
        all.needs_format_5 |= pieces.len() != 3 || x == Edge::Open;
        Ok(Self { size: [all.formula(size[0])?, all.formula(size[1])?], edges: [x, y], floor })
    }
}
