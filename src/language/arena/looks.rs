//! How each kind and field is drawn, from a comment such as
//! `look: locust, colour: hunger [0, 1], size: 0.4`.

use crate::diagnostic::Diagnostic;
use crate::figure::{Colour, Glyph};
use crate::language::compiler::comments::Annotation;
use crate::language::compiler::space::kind::Kind;
use crate::language::compiler::system::Name;
use crate::text::{parse_number, unknown_name};

const GLYPHS: [(&str, Glyph); 15] = [
    ("ant", Glyph::Ant),
    ("termite", Glyph::Worker),
    ("soldier", Glyph::Soldier),
    ("predator", Glyph::Predator),
    ("spider", Glyph::Predator),
    ("cricket", Glyph::Cricket),
    ("locust", Glyph::Locust),
    ("cockroach", Glyph::Cockroach),
    ("roach", Glyph::Cockroach),
    ("bee", Glyph::Winged),
    ("moth", Glyph::Winged),
    ("fly", Glyph::Winged),
    ("wasp", Glyph::Winged),
    ("dot", Glyph::Dot),
    ("ring", Glyph::Ring),
];

const COLOURS: [(&str, Colour); 8] = [
    ("blue", Colour::BLUE),
    ("orange", Colour::ORANGE),
    ("ink", Colour::INK),
    ("sky", Colour::SKY),
    ("yellow", Colour::YELLOW),
    ("red", Colour::RED),
    ("purple", Colour::PURPLE),
    ("green", Colour::GREEN),
];

pub struct KindLook {
    pub glyph: Glyph,
    /// One for each state, or one for the kind.
    pub colours: Vec<Colour>,
    /// The trait that shades it instead, and the range of that if the comment gives one.
    pub shading: Option<(usize, Option<[f64; 2]>)>,
    /// What the two ends of that range are called, from `legend: calm / restless`.
    pub ends: Option<[String; 2]>,
    pub radius: Option<f64>,
}

pub struct FieldLook {
    pub colour: Colour,
    pub range: Option<[f64; 2]>,
}

/// Reads the comments in the order of the text. The individuals take colours from one end of the
/// list, and fields from the other.
pub struct Reader<'a> {
    text: &'a str,
    colours_taken: [usize; 2],
    pub warnings: Vec<Diagnostic>,
}

fn find<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(name, _)| *name == word).map(|(_, found)| *found)
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, colours_taken: [0; 2], warnings: Vec::new() }
    }

    fn comment(&self, name: &Name) -> String {
        let line = self.text.get(name.span.start..).and_then(|rest| rest.lines().next());
        line.and_then(|line| line.split_once('#'))
            .map_or(String::new(), |(_, comment)| comment.to_lowercase().replace("color", "colour"))
    }

    fn word(&self, name: &Name, key: &str) -> Option<String> {
        let comment = self.comment(name);
        let after = comment.split_once(&format!("{key}:"))?.1.trim_start();
        Some(after.split([',', ';', ' ', '[']).next()?.trim_end_matches('.').to_owned())
    }

    fn ends(&self, name: &Name) -> Option<[String; 2]> {
        let comment = self.comment(name);
        let (low, high) =
            comment.split_once("legend:")?.1.split([',', ';']).next()?.split_once('/')?;
        Some([low, high].map(|end| end.trim().to_owned()))
    }

    fn warning(&mut self, name: &Name, what: &str, word: &str, known: &[&str]) {
        self.warnings.push(
            name.span
                .warning(format!("in this line's comment, {}", unknown_name(what, word, known))),
        );
    }

    pub fn kind(&mut self, kind: &Kind) -> KindLook {
        let name = &kind.name;
        let mut glyph = find(&GLYPHS, &name.text)
            .or_else(|| find(&GLYPHS, name.text.strip_suffix('s')?))
            .unwrap_or(Glyph::Ant);
        if let Some(word) = self.word(name, "look") {
            match find(&GLYPHS, &word) {
                Some(found) => glyph = found,
                None => self.warning(name, "look", &word, &GLYPHS.map(|(name, _)| name)),
            }
        }
        let first = self.colours_taken[0];
        let mut colours = Vec::from_iter(
            (first..first + kind.states.len().max(1)).map(|index| COLOURS[index % COLOURS.len()].1),
        );
        self.colours_taken[0] += colours.len();
        let traits = Vec::from_iter(kind.traits.iter().map(|(name, _)| name.text.as_str()));
        let mut shading = None;
        if let Some(word) = self.word(name, "colour").filter(|word| word != "state") {
            match (traits.iter().position(|own| *own == word), find(&COLOURS, &word)) {
                (Some(found), _) => {
                    shading = Some((found, Annotation::read(&self.comment(name)).slider));
                    self.colours_taken[0] = self.colours_taken[0].max(2);
                }
                (_, Some(colour)) => colours[0] = colour,
                _ => self.warning(
                    name,
                    "variable or colour",
                    &word,
                    &[&traits[..], &COLOURS.map(|(name, _)| name)].concat(),
                ),
            }
        }
        let radius =
            self.word(name, "size").map(|word| parse_number(&word).ok().filter(|size| *size > 0.0));
        if radius == Some(None) {
            self.warnings
                .push(name.span.warning("in this line's comment, `size` must be a number above 0"));
        }
        KindLook {
            glyph,
            colours,
            shading,
            ends: self.ends(name),
            radius: radius.flatten().map(|length| 0.5 * length),
        }
    }

    pub fn field(&mut self, name: &Name) -> FieldLook {
        let mut colour = COLOURS[COLOURS.len() - 1 - self.colours_taken[1] % COLOURS.len()].1;
        self.colours_taken[1] += 1;
        if let Some(word) = self.word(name, "colour") {
            match find(&COLOURS, &word) {
                Some(found) => colour = found,
                None => self.warning(name, "colour", &word, &COLOURS.map(|(name, _)| name)),
            }
        }
        FieldLook { colour, range: Annotation::read(&self.comment(name)).slider }
    }
}
