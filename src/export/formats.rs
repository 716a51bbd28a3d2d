//! A sheet as SVG, PNG or PDF, each with its preset inside.

use super::sheet::Sheet;
use super::{VERSION, fonts};
use crate::document::embedded::{Format, PRESET_TAG};
use crate::error::{Error, Result};
use crate::host::disk;
use resvg::{tiny_skia, usvg};
use std::path::Path;

/// Pixels of a PNG for each unit of the page, which makes about 300 to the inch.
const PNG_SCALE: f32 = 3.0;

/// The drawing with its text as shapes, and a warning if some of that could not be set.
pub(super) fn outline(sheet: &Sheet) -> Result<(usvg::Tree, Option<String>)> {
    let fonts::Typeset { svg, fonts, missing } = fonts::typeset(sheet.to_svg());
    let options = usvg::Options { fontdb: fonts, ..usvg::Options::default() };
    let named: Vec<String> =
        missing.iter().take(5).map(|&glyph| format!("{glyph} (U+{:04X})", glyph as u32)).collect();
    let warning = (!missing.is_empty()).then(|| {
        let more = if missing.len() > named.len() { " and more" } else { "" };
        format!("no installed font has a glyph for {}{more}, so the figure shows boxes there", named.join(", "))
    });
    Ok((usvg::Tree::from_str(&svg, &options).map_err(Error::failed)?, warning))
}

pub(super) fn rasterise(tree: &usvg::Tree, scale: f32) -> Result<tiny_skia::Pixmap> {
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * scale) as u32);
    let mut pixels =
        tiny_skia::Pixmap::new(width, height).ok_or_else(|| Error::failed("the figure is too large"))?;
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    Ok(pixels)
}

fn to_png(sheet: &Sheet, pixels: &tiny_skia::Pixmap) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    let per_metre = (PNG_SCALE * 96.0 / 0.0254) as u32;
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Default);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.add_text_chunk("Software".to_owned(), format!("Insectarium {VERSION}"))?;
    encoder.add_itxt_chunk(PRESET_TAG.to_owned(), sheet.preset.to_ron())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.data())?;
    writer.finish()?;
    Ok(bytes)
}

fn to_pdf(sheet: &Sheet, tree: &usvg::Tree) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: 96.0 };
    let mut bytes = svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), page).map_err(Error::failed)?;
    // Comments just before the last keyword shift none of the offsets that a PDF keeps.
    let end = bytes.windows(9).rposition(|word| word == b"startxref").unwrap_or(bytes.len());
    let comments: String = sheet.preset.to_ron().lines().map(|line| format!("%{PRESET_TAG} {line}\n")).collect();
    bytes.splice(end..end, comments.into_bytes());
    Ok(bytes)
}

/// Writes a figure, or the data behind its plots or its arena, as the path's extension says. Returns any warning.
pub fn save(sheet: &Sheet, path: &Path) -> Result<Option<String>> {
    let (bytes, warning) = match disk::extension(path).as_str() {
        "csv" => match &sheet.run {
            Some(run) if sheet.plots.is_empty() => (super::csv_rows::individuals(run)?, None),
            _ => (super::csv_rows::plot_data(&sheet.plots)?, None),
        },
        _ => match Format::of(path)? {
            Format::Svg => (sheet.to_svg().into_bytes(), None),
            Format::Png => {
                let (tree, warning) = outline(sheet)?;
                (to_png(sheet, &rasterise(&tree, PNG_SCALE)?).map_err(Error::failed)?, warning)
            }
            Format::Pdf => {
                let (tree, warning) = outline(sheet)?;
                (to_pdf(sheet, &tree)?, warning)
            }
        },
    };
    disk::write(path, &bytes).map(|()| warning)
}
