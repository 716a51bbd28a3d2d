//! Gives each field of a preset its meaning, and a line number if it is wrong.

use super::framing::{FASTEST, Framing, Panes, Picture, Pin, Replicates};
use super::page::Page;
use super::preset::{MEGABYTES_WITHOUT_DATA, Preset};
use crate::error::{Result, refuse};
use crate::experiment::variation::Variation;
use crate::fit::stored_data;
use crate::sim::setup::MOST_EDITS;
use crate::sim::{Model, Setup};
use crate::stored::format::{NEWEST_FORMAT, WITH_DATA};
use crate::stored::ron_node::{Node, Text, items};
use crate::stored::setup::{read_equations, read_moment, read_setup};
use crate::sweep::plan::Plan;
use crate::text::{find_name, parse_number, same_name};
use crate::{language, models};
use std::sync::Arc;

/// Counted by their commas, before the slower work of parsing. A pinned run has edits of its own.
const MOST_ENTRIES: usize = 10 * MOST_EDITS;

impl Preset {
    pub fn from_ron(text: &str) -> Result<Self> {
        read_file(text, read_preset)
    }
}

impl Framing {
    /// Reads what [`Self::to_ron`] wrote for this setup.
    #[cfg(feature = "gui")]
    pub fn from_ron(text: &str, setup: &Setup) -> Result<Self> {
        read_framing(setup, Text::new(text).root())
    }
}

/// Checks a file's size and version, and hands its root to `read`.
pub(super) fn read_file<T>(file: &str, read: impl FnOnce(Node) -> Result<T>) -> Result<T> {
    if file.trim().is_empty() {
        refuse!("the file is empty");
    }
    if file.matches(',').count() > MOST_ENTRIES {
        refuse!("the file has more than {MOST_ENTRIES} entries, which is too many for a preset");
    }
    let text = Text::new(file);
    let root = text.root();
    if read_version(root)?.is_some_and(|version| version < WITH_DATA)
        && file.len() as u64 > MEGABYTES_WITHOUT_DATA << 20
    {
        refuse!("the file is larger than the limit of {MEGABYTES_WITHOUT_DATA} MB");
    }
    read(root)
}

/// The version comes first, since a newer format may have fields that this one would call unknown.
pub(super) fn read_version(root: Node) -> Result<Option<u64>> {
    let is_version = |(name, node): &(String, Node)| same_name(name, "version") && !node.is_none();
    let Some((_, node)) = root.entries()?.into_iter().find(is_version) else { return Ok(None) };
    let version = node.whole("version")?;
    if !(1..=NEWEST_FORMAT).contains(&version) {
        let advice =
            if version > 0 { "; a newer Insectarium wrote it, so update to open it" } else { "" };
        return node.refuse(format!(
            "this program reads format `version` 1 to {NEWEST_FORMAT}, not {version}{advice}"
        ));
    }
    Ok(Some(version))
}

pub(super) fn read_preset(root: Node) -> Result<Preset> {
    let [
        _,
        model,
        equations,
        tables,
        title,
        description,
        seed,
        parameters,
        edits,
        sweep,
        figure,
        data,
    ] = root.fields([
        "version",
        "model",
        "equations",
        "tables",
        "title",
        "description",
        "seed",
        "parameters",
        "edits",
        "sweep",
        "figure",
        "data",
    ])?;
    let model = match (model, equations) {
        (Some(model), Some(_)) if !model.scalar(|id| Ok(same_name(id, language::ID)))? => {
            return model.refuse(format!(
                "a preset with `equations` must have the model `{}`",
                language::ID
            ));
        }
        (_, Some(equations)) => read_equations(equations, tables)?,
        (Some(model), None) if model.scalar(|id| Ok(same_name(id, language::ID)))? => {
            return model.refuse("the preset has no `equations`");
        }
        (Some(model), None) => Arc::clone(model.scalar(models::find)?),
        (None, None) => refuse!("the preset has no `model`"),
    };
    let setup = read_setup(&model, [seed, parameters, edits])?;
    Ok(Preset {
        title: title.map_or(Ok(String::new()), |node| node.prose())?,
        description: description.map_or(Ok(String::new()), |node| node.prose())?,
        sweep: sweep.map(|node| Plan::read(node, &setup)).transpose()?,
        data: data.map(stored_data::read).transpose()?,
        framing: figure.map_or(Ok(Framing::default()), |node| read_framing(&setup, node))?,
        setup,
    })
}

fn read_positive(node: Option<Node>, name: &str) -> Result<Option<u64>> {
    let Some(node) = node else { return Ok(None) };
    match node.whole(name)? {
        0 => node.refuse(format!("`{name}` must be at least 1")),
        whole => Ok(Some(whole)),
    }
}

fn read_pin(model: &Arc<dyn Model>, node: Node) -> Result<Pin> {
    let [equations, tables, seed, parameters, edits, until] =
        node.fields(["equations", "tables", "seed", "parameters", "edits", "until"])?;
    let own = equations
        .filter(|_| model.info().script.is_some())
        .map(|own| read_equations(own, tables))
        .transpose()?;
    let setup = read_setup(own.as_ref().unwrap_or(model), [seed, parameters, edits])?;
    Ok(Pin { until: read_moment(&setup, until)?, setup })
}

fn read_axes(node: Node) -> Result<[String; 2]> {
    let names: Vec<String> = node.items()?.iter().map(Node::prose).collect::<Result<_>>()?;
    names.try_into().or_else(|_| node.refuse("`axes` must name two variables"))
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

fn parse_between(typed: &str) -> Result<f64> {
    match parse_number(typed)? {
        fraction if (0.0..1.0).contains(&fraction) => Ok(fraction),
        _ => refuse!("`between` is a fraction of a step, so it must be 0 or more and less than 1"),
    }
}

fn read_ids(node: Node) -> Result<Vec<String>> {
    node.items()?.iter().map(|id| id.scalar(|id| Ok(id.to_owned()))).collect()
}

fn read_framing(setup: &Setup, node: Node) -> Result<Framing> {
    let [
        view,
        time,
        until,
        plots,
        dark,
        runs,
        seed,
        selected,
        look,
        bifurcation,
        regimes,
        laid_over,
        axes,
        done,
        claim,
        pinned,
        speed,
        starred,
        editor,
        zoom,
        page,
        between,
        kept,
        panes,
        plays,
    ] = node.fields([
        "view",
        "time",
        "until",
        "plots",
        "dark",
        "runs",
        "ensemble_seed",
        "selected",
        "look",
        "bifurcation",
        "regimes",
        "laid_over",
        "axes",
        "done",
        "claim",
        "pinned",
        "speed",
        "starred",
        "editor",
        "zoom",
        "page",
        "between",
        "kept",
        "panes",
        "plays",
    ])?;
    if seed.is_some() && runs.is_none() {
        return node.refuse("`ensemble_seed` needs `runs`");
    }
    let seed = seed.map(|seed| seed.whole("ensemble_seed")).transpose()?;
    let picture =
        |name: &str| Ok(Picture::ALL[find_name("view", name, Picture::ALL.map(Picture::name))?]);
    let find_panes = |name: &str| {
        Ok(Panes::ALL[find_name("choice of panes", name, Panes::ALL.map(Panes::name))?])
    };
    let claim_id = |typed: &str| {
        let claims = models::claims(setup.model.info().id);
        Ok(claims[find_name("claim", typed, claims.iter().map(|claim| claim.id))?].id.to_owned())
    };
    let find_look = |name: &str| {
        find_name("look", name, setup.model.info().staging.looks.iter().map(|look| look.key))
    };
    let variation = |text: &str| Variation::parse_stored(&setup.values, text);
    let key = |typed: &str| Ok(setup.values.parameter(typed)?.key.to_string());
    let (camera, ranges) = zoom.map(super::stored_zoom::read).transpose()?.unwrap_or_default();
    Ok(Framing {
        camera,
        ranges,
        page: page.map(Page::read).transpose()?.unwrap_or_default(),
        speed: speed.map(|speed| speed.scalar(parse_speed)).transpose()?,
        starred: items(starred)?.iter().map(|item| item.scalar(key)).collect::<Result<_>>()?,
        shows_editor: editor.map_or(Ok(false), |editor| editor.parse())?,
        view: view.map(|view| view.scalar(picture)).transpose()?,
        time: read_moment(setup, time)?,
        until: read_moment(setup, until)?,
        between: between.map_or(Ok(0.0), |between| between.scalar(parse_between))?,
        plots: plots.map_or(Ok(Vec::new()), read_ids)?,
        kept: kept.map(read_ids).transpose()?,
        panes: panes.map_or(Ok(Panes::Usual), |panes| panes.scalar(find_panes))?,
        plays: plays.map_or(Ok(false), |plays| plays.parse())?,
        dark: dark.map_or(Ok(false), |dark| dark.parse())?,
        ensemble: read_positive(runs, "runs")?.map(|runs| Replicates { runs, seed }),
        selected: read_positive(selected, "selected")?
            .map(|number| usize::try_from(number).unwrap_or(usize::MAX) - 1),
        look: look.map_or(Ok(0), |name| name.scalar(find_look))?,
        pinned: pinned.map(|pin| read_pin(&setup.model, pin)).transpose()?,
        bifurcation: bifurcation.map(|range| range.scalar(variation)).transpose()?,
        regimes: regimes.map(|range| range.scalar(variation)).transpose()?,
        laid_over: read_positive(laid_over, "laid_over")?,
        axes: axes.map(read_axes).transpose()?,
        done: done.map(|done| done.whole("done")).transpose()?,
        claim: claim.map(|claim| claim.scalar(claim_id)).transpose()?,
    })
}
