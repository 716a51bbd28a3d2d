//! The typefaces: Inter for text and Lucide for icons. DejaVu supplies the signs that Inter lacks.

use eframe::egui::epaint::text::VariationCoords;
use eframe::egui::{FontData, FontDefinitions, FontFamily, FontId, FontTweak};
use std::sync::LazyLock;

static BOLD: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("bold".into()));
/// A family of its own, since Inter has signs at the same private code points.
static ICONS: LazyLock<FontFamily> = LazyLock::new(|| FontFamily::Name("icons".into()));

pub fn bold(size: f32) -> FontId {
    FontId::new(size, BOLD.clone())
}

pub fn icons(size: f32) -> FontId {
    FontId::new(size, ICONS.clone())
}

#[cfg(not(target_family = "wasm"))]
fn own_fonts_of_egui() -> FontDefinitions {
    FontDefinitions::default()
}

/// Only those that ours do not stand in for, since a page must download each.
#[cfg(target_family = "wasm")]
fn own_fonts_of_egui() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (name, family, data) in [
        ("Hack", FontFamily::Monospace, epaint_default_fonts::HACK_REGULAR),
        ("egui-icons", FontFamily::Proportional, epaint_default_fonts::EGUI_ICONS),
    ] {
        fonts.font_data.insert(name.to_owned(), FontData::from_static(data).into());
        fonts.families.insert(family, vec![name.to_owned()]);
    }
    fonts
}

fn inter(weight: f32) -> FontData {
    let coords = VariationCoords::new([(b"wght", weight)]);
    FontData::from_static(ttf_inter::REGULAR).tweak(FontTweak { coords, ..FontTweak::default() })
}

pub fn definitions() -> FontDefinitions {
    let mut fonts = own_fonts_of_egui();
    let mut fallbacks = fonts.families[&FontFamily::Proportional].clone();
    fallbacks.insert(0, "DejaVu".to_owned());
    fonts
        .font_data
        .insert("DejaVu".to_owned(), FontData::from_static(dejavu::sans::regular()).into());
    fonts.families.entry(FontFamily::Monospace).or_default().push("DejaVu".to_owned());

    for (name, family, data) in [
        ("Inter", FontFamily::Proportional, inter(400.0)),
        ("Inter semibold", BOLD.clone(), inter(600.0)),
        ("Lucide", ICONS.clone(), FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES)),
    ] {
        fonts.font_data.insert(name.to_owned(), data.into());
        fonts.families.insert(family, [&[name.to_owned()], &fallbacks[..]].concat());
    }
    fonts
}
