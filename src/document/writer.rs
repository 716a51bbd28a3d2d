//! The two ways of writing a preset down: as RON and as a command.

use super::framing::{FASTEST, Framing, Panes, Pin};
use super::preset::{MEGABYTES_WITH_DATA, Preset};
use crate::error::{Result, refuse};
use crate::fit::stored_data;
use crate::stored::format::{FIFTH_FORMAT, FIRST_FORMAT, FOURTH_FORMAT, WITH_FIGURES};
use crate::stored::ron_text::{block, fields, list, minified, quoted};
use crate::stored::setup::{self, Defaults, setup_lines};
use crate::sweep::plan::Plan;

use crate::sim::Setup;
use crate::text::{exact, same_name};
use std::path::Path;

fn framing_lines(framing: &Framing, setup: &Setup, defaults: Defaults) -> Vec<String> {
    let looks = setup.model.info().staging.looks;
    // Typing in the equations may have taken a starred parameter away.
    let starred =
        Vec::from_iter(framing.starred.iter().filter(|key| setup.values.find(key).is_some()));
    let mut lines = fields([
        ("view", framing.view.map(|view| quoted(view.name()))),
        ("time", framing.time.map(exact)),
        ("until", framing.until.map(exact)),
        ("between", (framing.between != 0.0).then(|| exact(framing.between))),
        ("plots", (!framing.plots.is_empty()).then(|| list(&framing.plots))),
        ("dark", framing.dark.then(|| "true".to_owned())),
        ("runs", framing.ensemble.map(|ensemble| ensemble.runs.to_string())),
        (
            "ensemble_seed",
            framing.ensemble.and_then(|ensemble| ensemble.seed).map(|seed| seed.to_string()),
        ),
        ("selected", framing.selected.map(|individual| (individual + 1).to_string())),
        ("look", looks.get(framing.look).filter(|_| framing.look > 0).map(|look| quoted(look.key))),
        (
            "bifurcation",
            framing.bifurcation.as_ref().map(|variation| quoted(&variation.to_string())),
        ),
        ("regimes", framing.regimes.as_ref().map(|variation| quoted(&variation.to_string()))),
        ("laid_over", framing.laid_over.map(|runs| runs.to_string())),
        ("axes", framing.axes.as_ref().map(list)),
        ("done", framing.done.map(|done| done.to_string())),
        ("claim", framing.claim.as_deref().map(quoted)),
        (
            "speed",
            framing
                .speed
                .map(|speed| if speed.is_finite() { exact(speed) } else { quoted(FASTEST) }),
        ),
        ("starred", (!starred.is_empty()).then(|| list(&starred))),
        ("editor", framing.shows_editor.then(|| "true".to_owned())),
        ("kept", framing.kept.as_ref().map(list)),
        ("panes", (framing.panes != Panes::Usual).then(|| quoted(framing.panes.name()))),
        ("plays", framing.plays.then(|| "true".to_owned())),
    ]);
    for (opening, own) in [
        ("zoom: (", super::stored_zoom::lines(framing.camera, &framing.ranges)),
        ("page: (", framing.page.lines()),
    ] {
        if !own.is_empty() {
            lines.extend(block(opening, own, "),"));
        }
    }
    if let Some(Pin { setup, until }) = &framing.pinned {
        let until = until.map(|until| format!("until: {},", exact(until)));
        lines.extend(block(
            "pinned: (",
            setup_lines(setup, defaults).into_iter().chain(until),
            "),",
        ));
    }
    lines
}

impl Framing {
    /// As a preset's `figure` has it, on one line.
    #[cfg(feature = "gui")]
    pub fn to_ron(&self, setup: &Setup) -> String {
        let lines = framing_lines(self, setup, Defaults::Listed);
        format!("({})", Vec::from_iter(lines.iter().map(|line| line.trim_start())).join(" "))
    }
}

/// Refuses a text of presets that could not be opened again.
pub fn save_text(text: &str, path: &Path) -> Result<()> {
    if text.len() as u64 > MEGABYTES_WITH_DATA << 20 {
        refuse!(
            "with its data the preset would pass the limit of {MEGABYTES_WITH_DATA} MB; use fewer rows"
        );
    }
    crate::host::disk::write(path, text.as_bytes())
}

impl Preset {
    /// The oldest format that can hold it.
    pub(super) fn format(&self) -> u64 {
        let mut named = self.framing.plots.iter().chain(&self.framing.claim);
        let names_newer = named
            .any(|id| self.setup.model.info().newer_ids.iter().any(|newer| same_name(newer, id)));
        let framed = if self.framing.needs_fifth_format() {
            FIFTH_FORMAT
        } else if self.framing.needs_fourth_format() || names_newer {
            FOURTH_FORMAT
        } else if self.framing.is_plain() {
            FIRST_FORMAT
        } else {
            WITH_FIGURES
        };
        let of_pin = self.framing.pinned.iter().map(|pin| setup::oldest_format(&pin.setup));
        let of_sweep = self.sweep.iter().map(Plan::oldest_format);
        let of_data = self.data.iter().map(stored_data::oldest_format);
        let of_setup = setup::oldest_format(&self.setup);
        of_pin.chain(of_sweep).chain(of_data).fold(framed.max(of_setup), u64::max)
    }

    /// Lists every parameter, so that the file means the same even if a default is corrected.
    pub fn to_ron(&self) -> String {
        format!(
            "// An Insectarium preset.\n(\n    {}\n)\n",
            self.lines(Defaults::Listed).join("\n    ")
        )
    }

    /// The shortest text that is read as this preset.
    pub(super) fn to_short_ron(&self) -> String {
        let text = |defaults| minified(&format!("({})", self.lines(defaults).concat()));
        // A value may equal its default only because another was set, and would then be read
        // otherwise if left out.
        let shortest = text(Defaults::Omitted);
        let is_whole = Self::from_ron(&shortest).is_ok_and(|read| read.to_ron() == self.to_ron());
        if is_whole { shortest } else { text(Defaults::Listed) }
    }

    pub(super) fn lines(&self, defaults: Defaults) -> Vec<String> {
        let is_listed = defaults == Defaults::Listed;
        let words = |text: &str| (is_listed || !text.is_empty()).then(|| quoted(text));
        // Every release that opens links reads format 4.
        let version = Some(self.format()).filter(|&format| is_listed || format > FOURTH_FORMAT);
        let mut lines = fields([
            ("version", version.map(|version| version.to_string())),
            ("model", Some(quoted(self.setup.model.info().id))),
            ("title", words(&self.title)),
            ("description", words(&self.description)),
        ]);
        lines.extend(setup_lines(&self.setup, defaults));
        lines.extend(self.sweep.as_ref().map(Plan::to_ron));
        if !self.framing.is_plain() {
            lines.extend(block(
                "figure: (",
                framing_lines(&self.framing, &self.setup, defaults),
                "),",
            ));
        }
        lines.extend(self.data.iter().flat_map(stored_data::lines));
        lines
    }

    /// A preset's text with another title. Its comments and layout are kept, unless it had no title
    /// to replace.
    pub fn retitled(text: &str, title: &str) -> Result<String> {
        let preset = Self { title: title.to_owned(), ..Self::from_ron(text)? };
        let parsed = crate::stored::ron_node::Text::new(text);
        let Some((_, old)) =
            parsed.root().entries()?.into_iter().find(|(name, _)| same_name(name, "title"))
        else {
            return Ok(preset.to_ron());
        };
        let mut text = text.to_owned();
        text.replace_range(old.span(), &quoted(title));
        Ok(text)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        save_text(&self.to_ron(), path)
    }

    /// A command that repeats the run or its sweep. It holds keys and numbers only, so no shell
    /// needs it quoted. `source` is what names the model there.
    pub fn command(&self, source: &str, sweep: bool) -> String {
        let (setup, plan) = (&self.setup, self.sweep.as_ref().filter(|_| sweep));
        let mut words =
            vec![format!("insectarium {} {source}", if plan.is_some() { "sweep" } else { "run" })];
        let is_held =
            |key: &str| plan.is_some_and(|plan| plan.hold.iter().any(|held| held.key == key));
        let named = setup.values.iter().filter(|(parameter, value)| {
            *value != setup.values.default_of(parameter) || is_held(&parameter.key)
        });
        words.extend(named.map(|(parameter, value)| {
            format!("--set {}={}", parameter.key, parameter.format(value))
        }));
        words.extend(setup.edits.iter().map(|edit| format!("--edit {edit}")));
        if let Some(plan) = plan {
            words.extend(plan.vary.iter().map(|variation| format!("--vary {variation}")));
            words.extend(plan.at.iter().map(|&time| format!("--at {}", exact(time))));
            words.push(format!("--runs {}", plan.runs));
        }
        words.push(format!("--seed {}", setup.seed));
        words.join(" ")
    }
}
