//! A sheet as SVG, PNG or PDF, each with its preset inside.

use super::sheet::{SetPage, Sheet};
use super::{VERSION, fonts};
use crate::document::embedded::{Format, PRESET_TAG};
use crate::error::{Error, Result};
use crate::host::disk;
use crate::text::exact;
use resvg::{tiny_skia, usvg};
use std::path::Path;

const MOST_PIXELS: u64 = 500_000_000;
/// The dots of an SVG.
const DOTS_PER_INCH: f32 = 96.0;

/// Pixels of a PNG for each of those: 600 to the inch at a journal's width, and otherwise about
/// 300.
fn png_scale(sheet: &Sheet) -> f32 {
    if sheet.preset.framing.page.width.is_some_and(|width| width <= 200.0) {
        600.0 / DOTS_PER_INCH
    } else {
        3.0
    }
}

/// The drawing with its text as shapes, and a warning if some of that could not be set.
pub fn outline(svg: String) -> Result<(usvg::Tree, Option<String>)> {
    let fonts::Typeset { svg, fonts, missing } = fonts::typeset(svg);
    let options = usvg::Options { fontdb: fonts, ..usvg::Options::default() };
    let named: Vec<String> =
        missing.iter().take(5).map(|&glyph| format!("{glyph} (U+{:04X})", glyph as u32)).collect();
    let warning = (!missing.is_empty()).then(|| {
        let more = if missing.len() > named.len() { " and more" } else { "" };
        format!(
            "no installed font has a glyph for {}{more}, so the figure shows boxes there",
            named.join(", ")
        )
    });
    Ok((usvg::Tree::from_str(&svg, &options).map_err(Error::failed)?, warning))
}

/// As many pixels as a drawing needs, all transparent.
pub fn blank(tree: &usvg::Tree, scale: f32) -> Result<tiny_skia::Pixmap> {
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * scale) as u32);
    let pixels = (u64::from(width) * u64::from(height) <= MOST_PIXELS)
        .then(|| tiny_skia::Pixmap::new(width, height));
    pixels
        .flatten()
        .ok_or_else(|| Error::failed("the figure is too large for a PNG; write an SVG or a PDF"))
}

pub fn rasterise(tree: &usvg::Tree, scale: f32) -> Result<tiny_skia::Pixmap> {
    let mut pixels = blank(tree, scale)?;
    resvg::render(tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
    Ok(pixels)
}

fn to_png(
    sheet: &Sheet,
    pixels: &tiny_skia::Pixmap,
) -> std::result::Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixels.width(), pixels.height());
    let per_metre = (png_scale(sheet) * DOTS_PER_INCH / 0.0254) as u32;
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Default);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.add_text_chunk("Software".to_owned(), format!("Insectarium {VERSION}"))?;
    encoder.add_itxt_chunk(PRESET_TAG.to_owned(), sheet.preset.to_ron())?;
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels.data())?;
    writer.finish()?;
    Ok(bytes)
}

fn to_pdf(sheet: &Sheet, tree: &usvg::Tree) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: DOTS_PER_INCH };
    let mut bytes = svg2pdf::to_pdf(tree, svg2pdf::ConversionOptions::default(), page)
        .map_err(Error::failed)?;
    // Comments just before the last keyword shift none of the offsets that a PDF keeps.
    let end = bytes.windows(9).rposition(|word| word == b"startxref").unwrap_or(bytes.len());
    let comments: String =
        sheet.preset.to_ron().lines().map(|line| format!("%{PRESET_TAG} {line}\n")).collect();
    bytes.splice(end..end, comments.into_bytes());
    Ok(bytes)
}

fn save_table(sheet: &Sheet, path: &Path) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    let table = match &sheet.run {
        Some(run) if sheet.plots.is_empty() => {
            if sheet.preset.framing.settings.run.between > 0.0 {
                let time = exact(run.time());
                warnings.push(format!(
                    "the moment lies between two steps, so the table is of the step before, at t = {time}"
                ));
            }
            super::csv_rows::individuals(run)?
        }
        _ => super::csv_rows::plot_data(&sheet.plots)?,
    };
    disk::write(path, &table).map(|()| warnings)
}

/// Writes a figure, or the data behind its plots or its arena, as the path's extension says.
/// Returns any warnings.
pub fn save(sheet: &Sheet, path: &Path) -> Result<Vec<String>> {
    if disk::extension(path) == "csv" {
        return save_table(sheet, path);
    }
    let format = Format::of(path)?;
    let SetPage { svg, mut warnings, .. } = sheet.typeset();
    let bytes = if format == Format::Svg {
        svg.into_bytes()
    } else {
        let (tree, unset_text) = outline(svg)?;
        warnings.extend(unset_text);
        if format == Format::Png {
            to_png(sheet, &rasterise(&tree, png_scale(sheet))?).map_err(Error::failed)?
        } else {
            to_pdf(sheet, &tree)?
        }
    };
    disk::write(path, &bytes).map(|()| warnings)
}
