//! Lays out an arena and plots on a page.

use super::arrangement::Arrangement;
use super::svg::{Svg, escape};
use super::typesetting::{SMALL, legend, paragraph};
use super::{VERSION, fit_table};
use crate::document::Preset;
use crate::document::embedded::PRESET_TAG;
use crate::document::framing::ARENA;
use crate::document::page::{Labels, POINTS_PER_MILLIMETRE};
use crate::error::Result;
use crate::figure::axes_paint::{Gutters, Margins, paint_axes};
use crate::figure::canvas::{Area, Canvas, Viewport, text_width};
use crate::figure::glyph_paint::paint_glyph;
use crate::figure::lens::{Camera, Ranges};
use crate::figure::naming::Names;
use crate::figure::palette::Theme;
use crate::figure::plot::worth_showing;
use crate::figure::plot_paint::{key_text, key_width, paint_key, paint_layer};
use crate::figure::scale_bar::ScaleBar;
use crate::figure::scene_paint::paint_scene;
use crate::figure::{Colour, Plot, Scene};
use crate::sim::Run;
use crate::text::{find_name, same_name};

/// In millimetres. Few journals print a taller figure.
const TALLEST: f64 = 240.0;
const SCALE_BAR_HEIGHT: f32 = 16.0;

#[derive(Clone)]
pub struct Sheet {
    pub preset: Preset,
    pub scene: Option<Scene>,
    /// The width over the height of the scene's panel. The frames of an animation share one.
    pub aspect: f32,
    /// The run at the scene's moment, whose individuals are the arena's data.
    pub run: Option<Run>,
    pub plots: Vec<Plot>,
    pub subtitle: String,
    /// What a reader must know, such as that the result depends on the step.
    pub warning: String,
}

/// A sheet as it is set on its page.
pub struct SetPage {
    pub svg: String,
    pub millimetres: [f64; 2],
    /// What does not fit, or cannot be shown as it was asked for.
    pub warnings: Vec<String>,
}

/// a to z, then aa, ab and so on.
fn letter(index: usize) -> String {
    let last = char::from(b'a' + (index % 26) as u8);
    if index < 26 { last.to_string() } else { format!("{}{last}", letter(index / 26 - 1)) }
}

fn draw_heading(svg: &mut Svg, area: &mut Area, letter: Option<String>, title: &str) {
    const LETTER: f32 = 13.0;
    let Some(letter) = letter else { return paragraph(svg, area, title, 12.0, Colour::INK, true) };
    let mut beneath = *area;
    let indent = 1.14 * text_width(&letter, LETTER) + 9.0;
    let mut beside = Area {
        left: area.left + indent,
        width: area.width - indent,
        top: area.top + 1.0,
        height: area.height - 1.0,
    };
    paragraph(svg, &mut beneath, &letter, LETTER, Colour::INK, true);
    paragraph(svg, &mut beside, title, 12.0, Colour::INK, false);
    *area = Area {
        top: beside.top.max(beneath.top),
        height: beside.height.min(beneath.height),
        ..*area
    };
}

#[derive(Default)]
struct Shortfall {
    /// What had no room.
    cramped: Vec<String>,
    /// How much taller a plot should be, for its curves and its upright label.
    height: f32,
}

fn draw_plot(
    svg: &mut Svg,
    plot: &Plot,
    ranges: &Ranges,
    over_time: Gutters,
    mut area: Area,
) -> Shortfall {
    const LEAST_HEIGHT: f32 = 75.0;
    const GOOD_HEIGHT: f32 = 110.0;
    paragraph(svg, &mut area, &plot.note, SMALL, Colour::MUTED, false);
    let Names { at_ends, in_legend: layers } = plot.names([area.width, area.height]);
    let entries: Vec<_> = layers.iter().map(|layer| (key_width(layer), key_text(layer))).collect();
    legend(svg, &mut area, &entries, |svg, index, key| paint_key(svg, layers[index], key));

    let [x, y] = ranges.spans(plot);
    let margins = Margins { y_label: &plot.y.label, curves: &at_ends };
    let own = Gutters::of(plot, &margins, y, area.height);
    let gutters = if plot.time_scale.is_some() { own.shared_with(over_time) } else { own };
    let frame = gutters.frame_in(area);
    let [x, y] = plot.fitted([x, y], [frame.width, frame.height]);
    let viewport = Viewport { area: frame, x, y };
    paint_axes(svg, plot, &margins, area, &viewport);
    svg.clipped(viewport.area, |svg| {
        for layer in &plot.layers {
            paint_layer(svg, plot, layer, &viewport);
        }
    });

    let rooms =
        [viewport.area.width + 2.0 * gutters.right.min(gutters.left), viewport.area.height + 40.0];
    let labels = [&plot.x.label, &plot.y.label].into_iter().zip(rooms);
    let keys = entries.iter().map(|(key, text)| (text, area.width - key));
    let too_long = labels.chain(keys).filter(|(text, room)| text_width(text, SMALL) > *room);
    let mut cramped = Vec::from_iter(too_long.map(|(text, _)| format!("“{text}”")));
    if area.height < LEAST_HEIGHT {
        cramped.push(format!("the plot `{}` beneath its words", plot.id));
    }
    let overhang = text_width(&plot.y.label, SMALL) - viewport.area.height;
    Shortfall { cramped, height: overhang.max(GOOD_HEIGHT - area.height) }
}

/// Paints an arena, onto the page or elsewhere.
pub type ScenePainter<'a> = &'a mut dyn FnMut(&mut Svg, &Scene, &Viewport);

fn draw_scene(svg: &mut Svg, scene: &Scene, camera: Camera, mut area: Area, paint: ScenePainter) {
    paragraph(svg, &mut area, &scene.caption, SMALL, Colour::MUTED, false);
    paragraph(svg, &mut area, &scene.warning, SMALL, Colour::RED, false);
    let entries: Vec<_> =
        scene.legend.iter().map(|(_, _, name)| (18.0, name.to_string())).collect();
    legend(svg, &mut area, &entries, |svg, index, key| {
        let (glyph, colour, _) = scene.legend[index];
        let colour = colour.rgba(svg.theme());
        paint_glyph(svg, glyph, key.centre(), [1.0, 0.0], 5.0, colour);
    });
    let for_bar = if scene.length_unit.is_some() { SCALE_BAR_HEIGHT } else { 0.0 };
    area.height = (area.height - for_bar).max(10.0);
    let viewport = camera.following(scene).viewport(scene, area);
    paint(svg, scene, &viewport);
    if let Some(bar) = ScaleBar::new(scene, &viewport, 0.25 * area.width) {
        let [right, bottom] = viewport.pixel([scene.x[1], scene.y[0]]);
        let corner = if camera == Camera::default() {
            [right, bottom]
        } else {
            [area.right(), area.bottom()]
        };
        bar.paint(svg, [corner[0], corner[1] + 0.5 * for_bar]);
    }
}

fn relabelled(plot: &Plot, labels: Option<&Labels>) -> Plot {
    let mut plot = plot.clone();
    let Labels { title, x, y } = labels.cloned().unwrap_or_default();
    let has_own_title = title.is_some();
    for (own, new) in [(&mut plot.title, title), (&mut plot.x.label, x), (&mut plot.y.label, y)] {
        if let Some(new) = new {
            *own = new;
        }
    }
    // In print the name belongs on the axis, where the window has it in the title.
    if !has_own_title && plot.unit_of_title().is_some() {
        plot.title.clear();
    }
    plot
}

/// What lines up the frames of the plots over time.
fn gutters_over_time(plots: &[Plot], panels: &[Area], ranges: &Ranges) -> Gutters {
    let of_plot = |(plot, panel): (&Plot, &Area)| {
        let height = panel.height - 40.0;
        let curves = plot.names([panel.width, height]).at_ends;
        let margins = Margins { y_label: &plot.y.label, curves: &curves };
        Gutters::of(plot, &margins, ranges.spans(plot)[1], height)
    };
    let timed = plots.iter().zip(panels).filter(|(plot, _)| plot.time_scale.is_some());
    timed.map(of_plot).fold(Gutters::default(), Gutters::shared_with)
}

impl Sheet {
    pub fn new(preset: &Preset, scene: Option<Scene>, plots: Vec<Plot>) -> Self {
        Self {
            preset: preset.clone(),
            aspect: scene.as_ref().map_or(1.0, Scene::aspect),
            scene,
            run: None,
            plots,
            subtitle: String::new(),
            warning: String::new(),
        }
    }

    pub fn theme(&self) -> Theme {
        if self.preset.framing.dark { Theme::Dark } else { Theme::Light }
    }

    /// The ids of its panels, in order.
    pub fn ids(&self) -> Vec<&str> {
        self.scene
            .iter()
            .map(|_| ARENA)
            .chain(self.plots.iter().map(|plot| plot.id.as_str()))
            .collect()
    }

    /// Keeps only the panels that its framing names, if that names any, and only the framing that
    /// those use.
    pub fn choose_panels(&mut self) -> Result<()> {
        let wanted = self.preset.framing.plots.clone();
        if !wanted.is_empty() {
            let mut plots = Vec::new();
            let mut has_arena = false;
            for id in &wanted {
                // A plot of that name wins over the arena.
                match self.plots.iter().find(|plot| same_name(&plot.id, id)) {
                    Some(plot) => plots.push(plot.clone()),
                    None => has_arena = find_name("plot", id, self.ids()).map(|_| true)?,
                }
            }
            self.plots = plots;
            self.scene = self.scene.take().filter(|_| has_arena);
        }
        let ids = Vec::from_iter(self.ids().into_iter().map(str::to_owned));
        let framing = &mut self.preset.framing;
        framing.page.labels.retain(|id, labels| ids.contains(id) && *labels != Labels::default());
        framing.ranges.keep_those_of(&self.plots);
        if self.scene.is_none() {
            framing.camera = Camera::default();
        }
        Ok(())
    }

    fn credit(&self) -> String {
        let setup = &self.preset.setup;
        let mut credit =
            format!("Insectarium {VERSION}, model {}, seed {}", setup.model.info().id, setup.seed);
        if let Some(seed) =
            self.preset.framing.settings.run.ensemble.and_then(|ensemble| ensemble.seed)
        {
            credit += &format!(", in the ensemble of seed {seed}");
        }
        credit
    }

    /// A table of the figure has the redundant plots too.
    pub fn drawn_plots(&self) -> Vec<&Plot> {
        if self.preset.framing.plots.is_empty() {
            worth_showing(&self.plots).collect()
        } else {
            self.plots.iter().collect()
        }
    }

    fn draw_panels(
        &self,
        svg: &mut Svg,
        arrangement: &Arrangement,
        top: f32,
        paint: ScenePainter,
    ) -> Shortfall {
        let framing = &self.preset.framing;
        let labels = &framing.page.labels;
        let mut panels = arrangement.panels.iter().enumerate().map(|(index, panel)| {
            (
                framing.page.has_letters.then(|| letter(index)),
                Area { top: top + panel.top, ..*panel },
            )
        });
        if let Some(scene) = &self.scene
            && let Some((letter, mut area)) = panels.next()
        {
            let title = labels.get(ARENA).and_then(|labels| labels.title.as_deref());
            draw_heading(svg, &mut area, letter, title.unwrap_or_default());
            draw_scene(svg, scene, framing.camera, area, paint);
        }
        let plots = Vec::from_iter(
            self.drawn_plots().into_iter().map(|plot| relabelled(plot, labels.get(&plot.id))),
        );
        let of_plots = &arrangement.panels[usize::from(self.scene.is_some())..];
        let over_time = gutters_over_time(&plots, of_plots, &framing.ranges);
        let mut all = Shortfall::default();
        for (plot, (letter, mut area)) in plots.iter().zip(panels) {
            draw_heading(svg, &mut area, letter, &plot.title);
            let Shortfall { cramped, height } =
                draw_plot(svg, plot, &framing.ranges, over_time, area);
            all.cramped.extend(cramped);
            all.height = all.height.max(height);
        }
        all
    }

    fn unshown_ranges(&self) -> impl Iterator<Item = String> {
        let starts_too_low = |plot: &&Plot| {
            let axes = [&plot.x, &plot.y].into_iter().zip(self.preset.framing.ranges.of(plot));
            axes.into_iter()
                .any(|(axis, span)| axis.logarithmic && span.is_some_and(|[low, _]| low <= 0.0))
        };
        let warning = |plot: &Plot| {
            format!("a logarithmic axis must start above 0, so `{}` keeps its own range", plot.id)
        };
        self.plots.iter().filter(starts_too_low).map(warning)
    }

    pub fn typeset(&self) -> SetPage {
        let paint: ScenePainter = &mut |svg, scene, viewport| {
            svg.clipped(viewport.area, |svg| paint_scene(svg, scene, viewport));
        };
        self.typeset_on(Some(Colour::PAPER), paint)
    }

    /// With no `paper`, the page can be laid over an arena that was painted elsewhere.
    pub fn typeset_on(&self, paper: Option<Colour>, paint: ScenePainter) -> SetPage {
        const MOST_GROWTH: f32 = 120.0;
        let own = &self.preset.framing.page;
        let millimetres_per_unit = own.points() / f64::from(SMALL) / POINTS_PER_MILLIMETRE;
        let width = own.width.map(|width| (width / millimetres_per_unit) as f32);
        let plots = self.drawn_plots();
        let with_rows_of = |least| {
            Arrangement::new(self.scene.is_some().then_some(self.aspect), &plots, width, least)
        };
        let mut arrangement = with_rows_of(0.0);
        let Arrangement { width, margin, .. } = arrangement;
        let mut svg = Svg::new(self.theme(), own.is_sized().then_some(SMALL));
        let mut page = Area { left: margin, top: margin, width: width - 2.0 * margin, height: 0.0 };
        let title = own.title.as_deref().unwrap_or(self.preset.heading());
        paragraph(
            &mut svg,
            &mut page,
            title,
            if own.width.is_some() { 13.0 } else { 15.0 },
            Colour::INK,
            true,
        );
        for (text, colour) in [
            (&own.note, Colour::MUTED),
            (&self.subtitle, Colour::MUTED),
            (&self.warning, Colour::RED),
        ] {
            paragraph(&mut svg, &mut page, text, 11.0, colour, false);
        }
        let top = if page.top > margin { page.top + 6.0 } else { margin };
        let headed = svg.clone();
        let Shortfall { mut cramped, height } =
            self.draw_panels(&mut svg, &arrangement, top, paint);
        // At a given width, rows grow to hold their plots' words, which only drawing them can
        // measure.
        if own.width.is_some() && height > 0.0 {
            arrangement = with_rows_of(arrangement.row_height + height.min(MOST_GROWTH));
            svg = headed;
            cramped = self.draw_panels(&mut svg, &arrangement, top, paint).cramped;
        }
        page.top = top + arrangement.height() + 6.0;
        let mut warnings = Vec::from_iter(self.unshown_ranges());
        if self.scene.is_none() {
            warnings.extend(fit_table::draw(&mut svg, &self.preset, &mut page));
        }
        if !own.hides_footer {
            paragraph(&mut svg, &mut page, &self.credit(), 8.5, Colour::MUTED, false);
            page.top += margin.min(8.0);
        }
        let size = [width, page.top.ceil()];
        let millimetres = size.map(|side| f64::from(side) * millimetres_per_unit);

        if own.is_sized() && !cramped.is_empty() {
            warnings.push(format!(
                "at this size there is no room for {}; use fewer words, smaller text or a wider figure",
                crate::text::some_of(cramped, 3)
            ));
        }
        if own.width.is_some_and(|width| width < TALLEST) && millimetres[1] > TALLEST {
            warnings.push(format!(
                "the figure is {:.0} mm tall, which is more than a page; choose fewer panels or a wider figure",
                millimetres[1]
            ));
        }
        SetPage { svg: self.document(&svg, paper, size, millimetres), millimetres, warnings }
    }

    fn document(
        &self,
        svg: &Svg,
        paper: Option<Colour>,
        [width, height]: [f32; 2],
        millimetres: [f64; 2],
    ) -> String {
        let [outer_width, outer_height] = if self.preset.framing.page.is_sized() {
            millimetres.map(|side| format!("{side:.2}mm"))
        } else {
            [width, height].map(|side| side.to_string())
        };
        let paper = paper.map_or(String::new(), |colour| {
            let [r, g, b, _] = colour.rgba(self.theme());
            format!("<rect width=\"100%\" height=\"100%\" fill=\"#{r:02x}{g:02x}{b:02x}\"/>\n")
        });
        format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{outer_width}\" height=\"{outer_height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"DejaVu Sans, Verdana, sans-serif\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<desc>{}</desc>\n<metadata id=\"{}\">{}</metadata>\n\
             {paper}{}</svg>\n",
            escape(self.preset.heading()),
            escape(&self.preset.description),
            PRESET_TAG,
            escape(&self.preset.to_ron()),
            svg.body
        )
    }
}
