//! A preset's `figure` field. The framing's own fields are here, and each experiment reads and
//! writes its settings among them.

use super::experiments::{AllSettings, Picture};
use super::framing::{ARENA, Framing, Panes};
use super::page::Page;
use super::stored_zoom;
use crate::error::{Result, refuse};
use crate::figure::lens::{Camera, Ranges};
use crate::sim::Setup;
use crate::sim::staging::Applies;
use crate::stored::fields::{Field, Fields};
use crate::stored::format::{FIFTH_FORMAT, FIRST_FORMAT, FOURTH_FORMAT, WITH_FIGURES};
use crate::stored::ron_node::{Node, items};
use crate::stored::ron_text::{list, quoted};
use crate::stored::setup::{Defaults, read_moment};
use crate::text::{exact, find_name, parse_number, same_name};
use clap::ValueEnum;

/// How a file writes an unlimited speed.
const FASTEST: &str = "fastest";

/// Files have their fields in this order, so that one that is saved again has the same bytes. Any
/// other field follows these.
const ORDER: &str = "view time until between plots dark runs ensemble_seed selected look \
    bifurcation regimes laid_over axes done claim speed starred editor kept panes plays changes zoom \
    page pinned";

fn parse_picture(typed: &str) -> Result<Picture> {
    let all = Picture::value_variants();
    Ok(all[find_name("view", typed, all.iter().map(|picture| picture.info().name))?])
}

fn parse_panes(typed: &str) -> Result<Panes> {
    Ok(Panes::ALL[find_name("choice of panes", typed, Panes::ALL.map(Panes::name))?])
}

fn parse_applies(typed: &str) -> Result<Applies> {
    Ok(Applies::ALL[find_name("kind of change", typed, Applies::ALL.map(Applies::name))?])
}

fn parse_speed(typed: &str) -> Result<f64> {
    if same_name(typed, FASTEST) {
        return Ok(f64::INFINITY);
    }
    match parse_number(typed)? {
        speed if speed > 0.0 => Ok(speed),
        _ => refuse!("`speed` must be above 0, or \"{FASTEST}\""),
    }
}

fn read_ids(node: Node) -> Result<Vec<String>> {
    node.items()?.iter().map(|id| id.scalar(|id| Ok(id.to_owned()))).collect()
}

fn read_axes(node: Node) -> Result<[String; 2]> {
    let names: Vec<String> = node.items()?.iter().map(Node::prose).collect::<Result<_>>()?;
    names.try_into().or_else(|_| node.refuse("`axes` must name two variables"))
}

fn read_settings(fields: &mut Fields, setup: &Setup) -> Result<AllSettings> {
    let mut all = AllSettings::default();
    for settings in all.each_mut() {
        settings.read(fields, setup)?;
    }
    Ok(all)
}

impl Framing {
    pub(super) fn read(node: Node, setup: &Setup) -> Result<Self> {
        let known = Self::default().fields(setup, Defaults::Omitted);
        let mut fields = Fields::of(node, &Vec::from_iter(known.iter().map(|field| field.name)))?;

        let (camera, ranges) =
            fields.take("zoom").map(stored_zoom::read).transpose()?.unwrap_or_default();
        let key =
            |node: Node| node.scalar(|typed| Ok(setup.values.parameter(typed)?.key.to_string()));
        Ok(Self {
            view: fields.scalar("view", parse_picture)?,
            time: read_moment(setup, fields.take("time"))?,
            done: fields.whole_number("done")?,
            axes: fields.take("axes").map(read_axes).transpose()?,
            settings: read_settings(&mut fields, setup)?,
            plots: fields.take("plots").map_or(Ok(Vec::new()), read_ids)?,
            dark: fields.flag("dark")?,
            camera,
            ranges,
            page: fields.take("page").map(Page::read).transpose()?.unwrap_or_default(),
            speed: fields.scalar("speed", parse_speed)?,
            starred: items(fields.take("starred"))?.into_iter().map(key).collect::<Result<_>>()?,
            shows_editor: fields.flag("editor")?,
            kept: fields.take("kept").map(read_ids).transpose()?,
            panes: fields.scalar("panes", parse_panes)?.unwrap_or_default(),
            plays: fields.flag("plays")?,
            applies: fields.scalar("changes", parse_applies)?,
        })
    }

    fn own_fields(&self, setup: &Setup) -> Vec<Field> {
        // Typing in the equations may have taken a starred parameter away.
        let starred =
            Vec::from_iter(self.starred.iter().filter(|key| setup.values.find(key).is_some()));
        let speed = |speed: f64| if speed.is_finite() { exact(speed) } else { quoted(FASTEST) };
        let if_any = |lines: Vec<String>| Some(lines).filter(|lines| !lines.is_empty());
        vec![
            Field::line("view", self.view.map(|view| quoted(view.info().name))),
            Field::line("time", self.time.map(exact)),
            Field::line("done", self.done.map(|done| done.to_string())),
            Field::line("axes", self.axes.as_ref().map(list)),
            Field::line("plots", (!self.plots.is_empty()).then(|| list(&self.plots))),
            Field::flag("dark", self.dark),
            Field::nested("zoom", if_any(stored_zoom::lines(self.camera, &self.ranges))),
            Field::nested("page", if_any(self.page.lines())),
            Field::line("speed", self.speed.map(speed)),
            Field::line("starred", (!starred.is_empty()).then(|| list(&starred))),
            Field::flag("editor", self.shows_editor),
            Field::line("kept", self.kept.as_ref().map(list)),
            Field::line("panes", (self.panes != Panes::Usual).then(|| quoted(self.panes.name()))),
            Field::flag("plays", self.plays),
            Field::line("changes", self.applies.map(|applies| quoted(applies.name()))),
        ]
    }

    /// Every field that a figure can have.
    fn fields(&self, setup: &Setup, defaults: Defaults) -> Vec<Field> {
        let mut fields = self.own_fields(setup);
        for settings in self.settings.each() {
            fields.extend(settings.write(setup, defaults));
        }
        fields.sort_by_cached_key(|field| {
            ORDER.split(' ').position(|name| name == field.name).unwrap_or(usize::MAX)
        });
        fields
    }

    pub(super) fn lines(&self, setup: &Setup, defaults: Defaults) -> Vec<String> {
        self.fields(setup, defaults).into_iter().flat_map(|field| field.lines).collect()
    }

    pub(super) fn oldest_format(&self, setup: &Setup) -> u64 {
        let needs_fifth = self.kept.is_some()
            || self.panes != Panes::Usual
            || self.plays
            || self.applies.is_some()
            || self.page.hides_fit_notes;
        let needs_fourth =
            self.plots.iter().any(|id| id == ARENA || setup.model.info().is_newer_id(id))
                || self.camera != Camera::default()
                || self.ranges != Ranges::default()
                || self.page != Page::default()
                || self.speed.is_some()
                || !self.starred.is_empty()
                || self.shows_editor;
        let own = if needs_fifth {
            FIFTH_FORMAT
        } else if needs_fourth {
            FOURTH_FORMAT
        } else if self.is_plain() {
            FIRST_FORMAT
        } else {
            WITH_FIGURES
        };

        let of_view = self.view.map(|view| view.info().oldest_format);
        let of_settings = self.settings.each().into_iter().map(|each| each.oldest_format(setup));
        of_settings.chain(of_view).fold(own, u64::max)
    }
}

/// As the window's stored state has it.
#[cfg(feature = "gui")]
impl Framing {
    /// As a preset's `figure` has it, on one line.
    pub fn to_ron(&self, setup: &Setup) -> String {
        let lines = self.lines(setup, Defaults::Listed);
        format!("({})", Vec::from_iter(lines.iter().map(|line| line.trim_start())).join(" "))
    }

    /// Reads what [`Self::to_ron`] wrote for this setup.
    pub fn from_ron(text: &str, setup: &Setup) -> Result<Self> {
        Self::read(crate::stored::ron_node::Text::new(text).root(), setup)
    }
}
