//! The fonts of exported figures: the bundled DejaVu, and the system's for what that lacks.

use resvg::usvg::fontdb::{Database, FaceInfo, Style, Weight};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, LazyLock};

static BUNDLED: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::new();
    for font in [dejavu::sans::regular(), dejavu::sans::bold()] {
        fonts.load_font_data(font.to_vec());
    }
    Arc::new(fonts)
});

/// Loaded only when needed, since finding the system's fonts is slow.
static WITH_SYSTEM: LazyLock<Arc<Database>> = LazyLock::new(|| {
    let mut fonts = Database::clone(&BUNDLED);
    fonts.load_system_fonts();
    Arc::new(fonts)
});

/// A drawing whose text is set in fonts that can show it.
pub struct Typeset {
    pub svg: String,
    pub fonts: Arc<Database>,
    /// What no font has.
    pub missing: Vec<char>,
}

fn has(fonts: &Database, face: &FaceInfo, character: char) -> bool {
    let look =
        |data: &[u8], index: u32| ttf_parser::Face::parse(data, index).ok()?.glyph_index(character);
    fonts.with_face_data(face.id, look).flatten().is_some()
}

/// The family for each character. One that served an earlier character is tried first, so a word
/// keeps one look.
fn choose_families(characters: &BTreeSet<char>) -> BTreeMap<char, &'static str> {
    let is_nameable = |face: &&FaceInfo| {
        face.families.first().is_some_and(|(name, _)| !name.contains(['\'', '"', '<', '&']))
    };
    let mut faces: Vec<&FaceInfo> = WITH_SYSTEM.faces().filter(is_nameable).collect();
    faces.sort_by_key(|face| {
        let is_sans = face.post_script_name.contains("Sans");
        (
            face.style != Style::Normal,
            face.weight != Weight::NORMAL,
            face.monospaced,
            !is_sans,
            &face.post_script_name,
        )
    });
    let mut families = BTreeMap::new();
    for &character in characters {
        if let Some(index) = faces.iter().position(|face| has(&WITH_SYSTEM, face, character)) {
            faces[..=index].rotate_right(1);
            families.insert(character, faces[0].families[0].0.as_str());
        }
    }
    families
}

/// The renderer's own fallback gives up on a line with a ligature or one unknown character, so each
/// stretch of foreign text is given its font by name.
pub fn typeset(svg: String) -> Typeset {
    let (head, drawing) = svg.split_at(svg.find("</metadata>").unwrap_or(0));
    let mut foreign: BTreeSet<char> =
        drawing.chars().filter(|character| !character.is_ascii()).collect();
    foreign.retain(|&character| !BUNDLED.faces().all(|face| has(&BUNDLED, face, character)));
    if foreign.is_empty() {
        return Typeset { svg, fonts: Arc::clone(&BUNDLED), missing: Vec::new() };
    }
    let families = choose_families(&foreign);
    let characters: Vec<char> = drawing.chars().collect();
    let mut set = head.to_owned();
    for stretch in characters.chunk_by(|a, b| families.get(a) == families.get(b)) {
        let text = String::from_iter(stretch);
        match families.get(&stretch[0]) {
            Some(family) => set += &format!("<tspan font-family=\"'{family}'\">{text}</tspan>"),
            None => set += &text,
        }
    }
    let missing =
        foreign.into_iter().filter(|character| !families.contains_key(character)).collect();
    Typeset { svg: set, fonts: Arc::clone(&WITH_SYSTEM), missing }
}
