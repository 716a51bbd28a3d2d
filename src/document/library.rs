//! The built-in presets, and the opening of whatever a user names.

use super::framing::Framing;
use super::link::{self, Link, ShowOptions, Site};
use super::preset::MEGABYTES_WITH_DATA;
use super::{Preset, embedded};
use crate::encoding::{self, Decoded};
use crate::error::{Result, refuse};
use crate::experiment::variation::Variation;
use crate::host::disk;
use crate::stored::table_files;
use crate::text::{excerpt, find_name, trimmed};
use crate::tracks::no_model;
use crate::{language, models};
use include_dir::{Dir, File, include_dir};
use std::path::Path;
use std::sync::LazyLock;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/presets");

/// Name and file, by model and then by name, with each model's default first.
static BUILT_IN: LazyLock<Vec<(String, &File)>> = LazyLock::new(|| {
    let of_model = |id: &'static str| {
        let files = FILES
            .get_dir(id)
            .into_iter()
            .flat_map(Dir::files)
            .filter(|file| is_editable(file.path()));
        let mut presets: Vec<_> = files
            .filter_map(|file| Some((format!("{id}/{}", file.path().file_stem()?.to_str()?), file)))
            .collect();
        presets.sort_by_key(|(name, _)| (!name.ends_with("/default"), name.clone()));
        presets
    };
    models::all().map(|model| model.info().id).chain([language::ID]).flat_map(of_model).collect()
});

/// The built-in presets that hold data, with what each shows.
pub const FIT_EXAMPLES: [(&str, &str); 4] = [
    ("equations/fit-growth", "A colony's growth (a time course, simulated)"),
    ("usher-mcclelland/fit-trials", "Choices and reaction times (trials, simulated)"),
    ("pratt/fit-summaries", "The lead of the better nest (summaries, simulated)"),
    ("termite/fit-counts", "The termite paper's two counts of soldiers"),
];

/// The short texts from which a new model starts.
pub const STARTING_POINTS: [&str; 5] = [
    "equations/new-walk",
    "equations/new-trail",
    "equations/default",
    "equations/new-rules",
    "equations/new-curve",
];

/// Whether a text is one of the [`STARTING_POINTS`], unchanged.
pub fn is_starting_point(text: &str) -> bool {
    let text_of = |name| FILES.get_file(format!("{name}.ode"))?.contents_utf8();
    STARTING_POINTS.into_iter().filter_map(text_of).any(|own| own.lines().eq(text.lines()))
}

pub const TRACKS_EXAMPLE: &str = "equations/fit-tracks";

pub fn is_equations(path: &Path) -> bool {
    disk::extension(path) == "ode"
}

pub const TALK_ENDING: &str = "talk";

/// The name of each guided tour, with what it is about.
pub const TOURS: [(&str, &str); 6] = [
    ("tours/termites", "Termite soldiers and a cricket's defeat"),
    ("tours/gaze", "Following a gaze"),
    ("tours/crickets", "A cricket hierarchy"),
    ("tours/silkmoth", "The silkmoth's zigzag"),
    ("tours/honeybee", "When a bee dances"),
    ("tours/trails", "How ant trails form"),
];

/// The text of a tour, which is an ordinary talk.
pub(super) fn tour(name: &Path) -> Option<&'static str> {
    let (name, _) = TOURS.iter().find(|(own, _)| name.as_os_str() == *own)?;
    FILES.get_file(format!("{name}.{TALK_ENDING}"))?.contents_utf8()
}

/// Whether a source is a talk that has no file of its own.
pub fn is_tour_or_linked_talk(source: &Path) -> bool {
    tour(source).is_some() || link::is_of_a_talk(source)
}

pub fn is_talk(source: &Path) -> bool {
    (disk::extension(source) == TALK_ENDING && !link::is_link(source))
        || is_tour_or_linked_talk(source)
}

/// Whether Save can write to it, as it cannot to a figure.
pub fn is_editable(path: &Path) -> bool {
    is_equations(path) || disk::extension(path) == "ron"
}

pub fn read_equations(path: &Path) -> Result<Decoded> {
    Ok(encoding::decode(&disk::read(path, |_| Ok(crate::language::compiler::TEXT_MEGABYTES))?))
}

/// The names of a model's built-in presets, such as `gaze/figure-4`.
pub fn names(model: &str) -> impl Iterator<Item = &'static str> {
    BUILT_IN
        .iter()
        .map(|(name, _)| name.as_str())
        .filter(move |name| name.split('/').next() == Some(model))
}

pub fn built_in(name: &str) -> Result<Preset> {
    let (name, file) =
        &BUILT_IN[find_name("preset", name, BUILT_IN.iter().map(|(name, _)| name.as_str()))?];
    let text = file.contents_utf8().unwrap_or_default();
    if is_equations(file.path()) { Preset::from_equations(text) } else { Preset::from_ron(text) }
        .map_err(|error| error.at(name))
}

/// What a source held.
pub struct Opened {
    pub preset: Preset,
    /// How to draw it, if the source is a figure or says.
    pub framing: Option<Framing>,
    pub warnings: Vec<String>,
    pub options: ShowOptions,
}

impl Opened {
    fn of(preset: Preset) -> Self {
        let of_sweep = preset.sweep.iter().flat_map(|plan| &plan.vary).filter_map(Variation::doubt);
        let doubts = of_sweep.chain(preset.warnings()).collect();
        Self {
            framing: Some(preset.framing.clone()).filter(|framing| !framing.is_plain()),
            preset,
            warnings: doubts,
            options: ShowOptions::default(),
        }
    }
}

/// Refuses a file that is plainly of some other kind.
fn check_is_preset(opening: &[u8]) -> Result<()> {
    const OPENS: &str =
        "Insectarium opens its own .ron presets, .ode equations and .svg, .png and .pdf figures";
    let text = encoding::decode(opening).text;
    let first = trimmed(&text).trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    if opening.starts_with(b"GIF8") {
        refuse!("a GIF holds no preset; {OPENS}");
    }
    // RON opens with a comment, an attribute or a bracket, perhaps after a struct's name. A first
    // field is let through, so that the missing bracket is what gets reported.
    if !trimmed(&text).is_empty() && !trimmed(first).starts_with(['(', '{', '/', '#', ':']) {
        refuse!("this is not a preset; {OPENS}");
    }
    Ok(())
}

pub fn open_equations(path: &Path, Decoded { text, guess }: &Decoded) -> Result<Opened> {
    let mut preset = Preset::from_equations_with(text, &mut |file| table_files::load(path, file))?;
    if preset.setup.model.info().script.as_ref().is_some_and(|script| !script.has_title) {
        preset.title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    }
    let mut opened = Opened::of(preset);
    if let Some(guess) = guess {
        opened.warnings.push(format!(
            "it is not UTF-8 and was read as {guess}; if a label looks wrong, save it as UTF-8"
        ));
    }
    for warning in &mut opened.warnings {
        *warning = format!("{}: {warning}", path.display());
    }
    Ok(opened)
}

fn read_file(path: &Path) -> Result<Opened> {
    const FIGURE_MEGABYTES: u64 = 64;
    if is_talk(path) {
        refuse!(
            "this is a talk, which only the window opens; save or export one of its slides from there"
        );
    }
    if is_equations(path) {
        return open_equations(path, &read_equations(path)?);
    }
    let mut format = None;
    let bytes = disk::read(path, |opening| {
        format = embedded::Format::of_content(opening);
        if format.is_some() {
            Ok(FIGURE_MEGABYTES)
        } else {
            check_is_preset(opening).map(|()| MEGABYTES_WITH_DATA)
        }
    })?;
    if let Some(format) = format {
        let mut opened = Opened::of(Preset::from_ron(&embedded::preset_in(format, &bytes)?)?);
        // The framing belongs to the picture, and would only tie a saved preset to the newer
        // format.
        opened.framing = Some(std::mem::take(&mut opened.preset.framing));
        return Ok(opened);
    }
    let Decoded { text, guess } = encoding::decode(&bytes);
    let mut opened = Opened::of(Preset::from_ron(&text)?);
    if let Some(guess) =
        guess.filter(|_| !(opened.preset.title.is_ascii() && opened.preset.description.is_ascii()))
    {
        opened.warnings.push(format!(
            "{} is not UTF-8 and was read as {guess}; if its title or description looks wrong, save it as UTF-8",
            path.display()
        ));
    }
    Ok(opened)
}

/// Opens a preset file, or a figure that was exported with its preset inside.
pub fn open_file(path: &Path) -> Result<Opened> {
    let mut opened = read_file(path).map_err(|error| error.at(path.display()))?;
    for file in opened.preset.study.iter_mut().flat_map(|study| &mut study.tracks.files) {
        file.look_beside(path);
    }
    Ok(opened)
}

/// Whether a source is to be read from disk. A name that is built in wins over a file without an
/// extension.
pub fn is_file(source: &Path) -> bool {
    let name = source.to_string_lossy();
    (source.extension().is_some() && !link::is_link(source))
        || (name != language::ID
            && (name != no_model::ID || disk::is_file(source))
            && models::find(&name).is_err()
            && built_in(&name).is_err()
            && disk::exists(source))
}

pub fn is_built_in(source: &Path) -> bool {
    !is_file(source) && !link::is_link(source)
}

/// What a message calls a source, since a link is too long to repeat.
pub fn name_of(source: &Path) -> String {
    if link::is_link(source) { "the link".to_owned() } else { source.display().to_string() }
}

/// The description of the built-in preset that has this one's title and run.
fn built_in_description(preset: &Preset) -> Option<String> {
    let mut of_model = names(preset.setup.model.info().id).filter_map(|name| built_in(name).ok());
    of_model
        .find(|own| own.title == preset.title && own.setup == preset.setup)
        .map(|own| own.description)
}

/// A link without what [`open`] can supply again, since some programs cut a long one.
pub fn link_to(mut preset: Preset, options: ShowOptions, site: Option<&Site>) -> Result<Link> {
    if built_in_description(&preset).as_ref() == Some(&preset.description) {
        preset.description.clear();
    }
    let view = preset.framing.view.take();
    if preset.framing.is_plain() || view.is_some_and(|view| view != preset.picture()) {
        preset.framing.view = view;
    }
    if let Some(ensemble) = &mut preset.framing.settings.run.ensemble {
        ensemble.seed.take_if(|seed| *seed == preset.setup.seed);
    }
    Link::to(&preset, options, site)
}

fn open_link(text: &str) -> Result<Opened> {
    let (mut preset, options) = link::read(text)?;
    if preset.description.is_empty() {
        preset.description = built_in_description(&preset).unwrap_or_default();
    }
    let mut opened = Opened { options, ..Opened::of(preset) };
    // As in a figure, the framing is no part of the preset that is then saved.
    opened.preset.framing = Framing::default();
    Ok(opened)
}

/// Opens a model's id, a built-in preset's name, a file or a link.
pub fn open(source: &Path) -> Result<Opened> {
    match source.to_string_lossy() {
        _ if is_file(source) || tour(source).is_some() => open_file(source),
        text if link::is_link(source) => {
            open_link(&text).map_err(|error| error.at(name_of(source)))
        }
        id if id == language::ID => built_in(&format!("{id}/default")).map(Opened::of),
        id if id == no_model::ID => Ok(Opened::of(Preset::new(no_model::model()))),
        name if name.contains('/') => built_in(&name).map(Opened::of),
        id => {
            let model = models::find(&id).map_err(|error| {
                match models::all()
                    .flat_map(|model| names(model.info().id))
                    .find(|name| name.ends_with(&format!("/{id}")))
                {
                    Some(name) => crate::error::Error::input(format!(
                        "unknown model `{}`; a preset is named with its model, as in `{name}`",
                        excerpt(&id)
                    )),
                    None => error,
                }
            })?;
            Ok(Opened::of(Preset::new(model)))
        }
    }
}

/// The preset that a link in a guide points to.
pub fn linked(target: &str) -> Option<&str> {
    target.strip_prefix("../../presets/")?.strip_suffix(".ron")
}
