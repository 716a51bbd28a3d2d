//! Lays out an arena and plots on a page.

use super::VERSION;
use super::svg::{Svg, escape};
use crate::document::Preset;
use crate::document::embedded::PRESET_TAG;
use crate::figure::axes_paint::{Gutters, paint_axes};
use crate::figure::canvas::{Anchor, Area, Canvas, Viewport, text_width};
use crate::figure::glyph_paint::paint_glyph;
use crate::figure::palette::Theme;
use crate::figure::plot_paint::{key_text, key_width, paint_key, paint_layer};
use crate::figure::scene_paint::paint_scene;
use crate::figure::{Colour, Plot, Scene};
use crate::sim::Run;
use crate::tables::{Data, ErrorModel, Estimate};

const MARGIN: f32 = 14.0;
const SMALL: f32 = 10.0;
const LINE: f32 = 15.0;

#[derive(Clone)]
pub struct Sheet {
    pub preset: Preset,
    pub scene: Option<Scene>,
    /// The run at the scene's moment, whose individuals are the arena's data.
    pub run: Option<Run>,
    pub plots: Vec<Plot>,
    pub subtitle: String,
    /// What a reader must know, such as that the result depends on the step.
    pub warning: String,
}

/// The lines of a paragraph, cut short if it would fill the page.
fn wrap(text: &str, size: f32, width: f32) -> Vec<String> {
    const MOST_LINES: usize = 6;
    let mut lines: Vec<String> = Vec::new();
    let longest_word = (width / size) as usize;
    for word in text.split_whitespace().flat_map(|word| {
        word.chars().collect::<Vec<_>>().chunks(longest_word).map(String::from_iter).collect::<Vec<_>>()
    }) {
        let is_full = lines.len() == MOST_LINES;
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => *line += &format!(" {word}"),
            Some(line) if is_full => {
                line.push('…');
                break;
            }
            _ => lines.push(word),
        }
    }
    lines
}

/// Writes a paragraph at the top of `area`, and takes the room that it used.
fn paragraph(svg: &mut Svg, area: &mut Area, text: &str, size: f32, colour: Colour, bold: bool) {
    for line in wrap(text, size * if bold { 1.14 } else { 1.0 }, area.width) {
        svg.text([area.left, area.top + 0.7 * size], Anchor::Start, &line, size, colour.rgba(svg.theme()), bold);
        take_top(area, 1.45 * size);
    }
}

fn take_top(area: &mut Area, height: f32) {
    area.top += height;
    area.height -= height;
}

/// Flows keys of the given widths, with their texts, across the top of `area`.
fn legend(svg: &mut Svg, area: &mut Area, entries: &[(f32, String)], key: impl Fn(&mut Svg, usize, Area)) {
    let mut left = area.left;
    for (index, (width, text)) in entries.iter().enumerate() {
        let needed = width + 4.0 + text_width(text, SMALL);
        if left + needed > area.right() && left > area.left {
            left = area.left;
            take_top(area, LINE);
        }
        key(svg, index, Area { left, top: area.top, width: *width, height: LINE });
        svg.text(
            [left + width + 4.0, area.top + LINE / 2.0],
            Anchor::Start,
            text,
            SMALL,
            Colour::INK.rgba(svg.theme()),
            false,
        );
        left += needed + 12.0;
    }
    take_top(area, LINE + 3.0);
}

fn draw_plot(svg: &mut Svg, plot: &Plot, over_time: Gutters, mut area: Area) {
    paragraph(svg, &mut area, &plot.title, 12.0, Colour::INK, true);
    paragraph(svg, &mut area, &plot.note, SMALL, Colour::MUTED, false);
    let layers = plot.legend();
    let entries: Vec<_> = layers.iter().map(|layer| (key_width(layer), key_text(layer))).collect();
    legend(svg, &mut area, &entries, |svg, index, key| paint_key(svg, layers[index], key));

    let [x, y] = plot.limits();
    let own = Gutters::of(plot, y, area.height);
    let gutters = if plot.time_scale.is_some() { own.shared_with(over_time) } else { own };
    let viewport = Viewport { area: gutters.frame_in(area), x, y };
    paint_axes(svg, plot, area, &viewport);
    svg.clipped(viewport.area, |svg| {
        for layer in &plot.layers {
            paint_layer(svg, plot, layer, &viewport);
        }
    });
}

fn draw_scene(svg: &mut Svg, scene: &Scene, mut area: Area) {
    paragraph(svg, &mut area, &scene.caption, SMALL, Colour::MUTED, false);
    let entries: Vec<_> = scene.legend.iter().map(|(_, _, name)| (18.0, name.to_string())).collect();
    legend(svg, &mut area, &entries, |svg, index, key| {
        let (glyph, colour, _) = scene.legend[index];
        let colour = colour.rgba(svg.theme());
        paint_glyph(svg, glyph, key.centre(), [1.0, 0.0], 5.0, colour);
    });
    svg.clipped(area, |svg| paint_scene(svg, scene, &scene.fitted(area)));
}

/// The values with their intervals, in as many columns as there is room for, and then the notes.
fn draw_fit(svg: &mut Svg, data: &Data, page: &mut Area) {
    const GAP: f32 = 28.0;
    let Some(record) = &data.record else { return };
    let heading = format!("Fitted values, with 95% intervals; {}", record.score_in_words());
    paragraph(svg, page, &heading, 11.0, Colour::INK, true);
    let entry = |estimate: &Estimate| {
        let [value, low, high] = estimate.in_words();
        format!("{} = {value} ({low} to {high})", estimate.name)
    };
    let entries: Vec<String> = record.estimates.iter().map(entry).collect();
    let width = entries.iter().map(|entry| text_width(entry, SMALL) + GAP).fold(GAP, f32::max).min(page.width);
    for row in entries.chunks(((page.width + GAP) / width).max(1.0) as usize) {
        let mut bottom = page.top;
        for (column, entry) in row.iter().enumerate() {
            let mut cell = Area { left: page.left + column as f32 * width, width, ..*page };
            paragraph(svg, &mut cell, entry, SMALL, Colour::INK, false);
            bottom = bottom.max(cell.top);
        }
        page.top = bottom;
    }
    let errors = if data.errors == ErrorModel::Single {
        String::new()
    } else {
        format!(" Errors: {}.", data.errors.in_words())
    };
    for note in [&format!("{}: {}{errors}", data.table.name, record.rows)].into_iter().chain(&record.notes) {
        paragraph(svg, page, &note.trim_start_matches(": ").replace('`', ""), 9.0, Colour::MUTED, false);
    }
    page.top += 4.0;
}

impl Sheet {
    pub fn new(preset: &Preset, scene: Option<Scene>, plots: Vec<Plot>) -> Self {
        Self { preset: preset.clone(), scene, run: None, plots, subtitle: String::new(), warning: String::new() }
    }

    pub fn theme(&self) -> Theme {
        if self.preset.framing.dark { Theme::Dark } else { Theme::Light }
    }

    /// The whole document, with the preset inside it.
    pub fn to_svg(&self) -> String {
        // An arena beside plots takes two rows, which makes it roughly square.
        let arena_rows = usize::from(self.scene.is_some()) * if self.plots.len() > 1 { 2 } else { 1 };
        let cells = arena_rows + self.plots.len();
        let columns = if cells > 6 { 3 } else { cells.clamp(1, 2) };
        let [width, height] = match (cells, arena_rows) {
            (1, 1) => [480.0, 500.0],
            (1, _) => [540.0, 370.0],
            (2, _) => [440.0, 360.0],
            _ => [420.0, 250.0],
        };
        let page_width = columns as f32 * (width + MARGIN) + MARGIN;
        let mut svg = Svg::new(self.theme());
        let mut page = Area { left: MARGIN, top: MARGIN, width: page_width - 2.0 * MARGIN, height: 0.0 };
        paragraph(&mut svg, &mut page, self.preset.heading(), 15.0, Colour::INK, true);
        paragraph(&mut svg, &mut page, &self.subtitle, 11.0, Colour::MUTED, false);
        paragraph(&mut svg, &mut page, &self.warning, 11.0, Colour::RED, false);

        let top = page.top + 6.0;
        let cell = |index: usize| {
            let [column, row] = [index % columns, index / columns].map(|i| i as f32);
            Area { left: MARGIN + column * (width + MARGIN), top: top + row * (height + MARGIN), width, height }
        };
        if let Some(scene) = &self.scene {
            draw_scene(&mut svg, scene, Area { height: arena_rows as f32 * (height + MARGIN) - MARGIN, ..cell(0) });
        }
        let over_time = Gutters::over_time(&self.plots, height - 40.0);
        let free = (0..).filter(|index| index % columns != 0 || index / columns >= arena_rows);
        for (plot, index) in self.plots.iter().zip(free) {
            // A short last row shares out the whole width.
            let in_row = (cells - index / columns * columns).min(columns) as f32;
            let width = (page.width + MARGIN) / in_row - MARGIN;
            draw_plot(
                &mut svg,
                plot,
                over_time,
                Area { left: MARGIN + (index % columns) as f32 * (width + MARGIN), width, ..cell(index) },
            );
        }

        page.top = cell(cells.max(1) - 1).bottom() + 6.0;
        if let Some(data) = self.preset.data.as_ref().filter(|_| self.scene.is_none()) {
            draw_fit(&mut svg, data, &mut page);
        }
        let setup = &self.preset.setup;
        let mut credit = format!("Insectarium {VERSION}, model {}, seed {}", setup.model.info().id, setup.seed);
        if let Some(seed) = self.preset.framing.ensemble.and_then(|ensemble| ensemble.seed) {
            credit += &format!(", in the ensemble of seed {seed}");
        }
        paragraph(&mut svg, &mut page, &credit, 8.5, Colour::MUTED, false);
        let (page_height, [r, g, b, _]) = ((page.top + 8.0).ceil(), Colour::PAPER.rgba(self.theme()));
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{page_width}\" height=\"{page_height}\" \
             viewBox=\"0 0 {page_width} {page_height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<desc>{}</desc>\n<metadata id=\"{}\">{}</metadata>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#{r:02x}{g:02x}{b:02x}\"/>\n{}</svg>\n",
            escape(self.preset.heading()),
            escape(&self.preset.description),
            PRESET_TAG,
            escape(&self.preset.to_ron()),
            svg.body
        )
    }
}
