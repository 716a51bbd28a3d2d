//! A sheet as SVG, PNG or PDF, each with its preset inside; and that preset back out again.

use super::sheet::Sheet;
use super::{VERSION, disk};
use crate::error::{Error, Result, refuse};
use resvg::{tiny_skia, usvg};
use std::path::Path;
use std::sync::{Arc, LazyLock};

pub const PRESET_TAG: &str = "insectarium-preset";
/// Pixels of a PNG for each unit of the page, which makes about 300 to the inch.
const PNG_SCALE: f32 = 3.0;

static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    [dejavu::sans::regular(), dejavu::sans::bold()]
        .into_iter()
        .for_each(|font| fonts.load_font_data(font.to_vec()));
    Arc::new(fonts)
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
    Pdf,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match disk::extension(path).as_str() {
            "svg" => Ok(Self::Svg),
            "png" => Ok(Self::Png),
            "pdf" => Ok(Self::Pdf),
            _ => refuse!(
                "{}: a figure's name must end in .svg, .png or .pdf (or .csv for its data, .gif for an animation)",
                path.display()
            ),
        }
    }
}

fn tree(sheet: &Sheet) -> Result<usvg::Tree> {
    let options = usvg::Options { fontdb: Arc::clone(&FONTS), ..usvg::Options::default() };
    usvg::Tree::from_str(&sheet.to_svg(), &options).map_err(Error::failed)
}

pub(super) fn rasterise(sheet: &Sheet, scale: f32) -> Result<tiny_skia::Pixmap> {
    let tree = tree(sheet)?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * scale) as u32);
    let mut pixels =
        tiny_skia::Pixmap::new(width, height).ok_or_else(|| Error::failed("the figure is too large"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut pixels.as_mut());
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

fn to_pdf(sheet: &Sheet) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: 96.0 };
    let mut bytes =
        svg2pdf::to_pdf(&tree(sheet)?, svg2pdf::ConversionOptions::default(), page).map_err(Error::failed)?;
    // Comments just before the last keyword shift none of the offsets that a PDF keeps.
    let end = bytes.windows(9).rposition(|word| word == b"startxref").unwrap_or(bytes.len());
    let comments: String = sheet.preset.to_ron().lines().map(|line| format!("%{PRESET_TAG} {line}\n")).collect();
    bytes.splice(end..end, comments.into_bytes());
    Ok(bytes)
}

/// Writes a figure, or the data behind its plots, as the path's extension says.
pub fn save(sheet: &Sheet, path: &Path) -> Result<()> {
    let bytes = match disk::extension(path).as_str() {
        "csv" if sheet.plots.is_empty() => refuse!("an arena has no table of data; choose .svg, .png or .pdf"),
        "csv" => super::table::plot_data(&sheet.plots)?,
        _ => match Format::of(path)? {
            Format::Svg => sheet.to_svg().into_bytes(),
            Format::Png => to_png(sheet, &rasterise(sheet, PNG_SCALE)?).map_err(Error::failed)?,
            Format::Pdf => to_pdf(sheet)?,
        },
    };
    disk::write(path, &bytes)
}

pub fn embedded_preset(format: Format, bytes: &[u8]) -> Result<String> {
    let damaged = |cause: &dyn std::fmt::Display| Error::Input(format!("the figure is damaged: {cause}"));
    let found = match format {
        // Only the one element is parsed, so the size and nesting of the drawing do not matter.
        Format::Svg => {
            let text = disk::decode(bytes);
            let content = text
                .split_once(&format!("id=\"{PRESET_TAG}\""))
                .and_then(|(_, rest)| rest.split_once('>')?.1.split_once('<'));
            let unescape = |(content, _): (&str, &str)| {
                roxmltree::Document::parse(&format!("<a>{content}</a>"))
                    .map(|element| element.root_element().text().unwrap_or_default().to_owned())
            };
            content.map(unescape).transpose().map_err(|cause| damaged(&cause))?
        }
        Format::Png => {
            let reader = png::Decoder::new(bytes).read_info().map_err(|cause| damaged(&cause))?;
            let chunk = reader.info().utf8_text.iter().find(|chunk| chunk.keyword == PRESET_TAG).cloned();
            chunk
                .map(|mut chunk| chunk.decompress_text().and_then(|()| chunk.get_text()))
                .transpose()
                .map_err(|cause| damaged(&cause))?
        }
        Format::Pdf => {
            let (text, opening) = (String::from_utf8_lossy(bytes), format!("%{PRESET_TAG} "));
            Some(text.lines().filter_map(|line| line.strip_prefix(&opening)).collect::<Vec<_>>().join("\n"))
                .filter(|preset| !preset.is_empty())
        }
    };
    found.ok_or_else(|| Error::Input("this figure holds no preset; only Insectarium's own exports do".to_owned()))
}
