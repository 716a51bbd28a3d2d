//! The two ways of writing a preset down: as RON and as a command.

use super::preset::{MEGABYTES_WITH_DATA, Preset};
use crate::error::{Result, refuse};
use crate::fit::stored_data;
use crate::measure::study::Study;
use crate::stored::format::{FIFTH_FORMAT, FOURTH_FORMAT};
use crate::stored::ron_text::{block, fields, minified, quoted};
use crate::stored::setup::{self, Defaults, setup_lines};
use crate::sweep::plan::Plan;
use crate::text::{exact, same_name};
use std::path::Path;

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
        let of_framing = self.framing.oldest_format(&self.setup);
        let of_sweep = self.sweep.iter().map(Plan::oldest_format);
        let of_data = self.data.iter().map(stored_data::oldest_format);
        let of_setup = setup::oldest_format(&self.setup);
        let of_the_rest = (self.study.is_some() || !self.lesson.is_empty()).then_some(FIFTH_FORMAT);
        of_sweep.chain(of_data).chain(of_the_rest).fold(of_framing.max(of_setup), u64::max)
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
        lines.extend(self.lesson.lines());
        lines.extend(setup_lines(&self.setup, defaults));
        lines.extend(self.sweep.as_ref().map(Plan::to_ron));
        if !self.framing.is_plain() {
            lines.extend(block("figure: (", self.framing.lines(&self.setup, defaults), "),"));
        }
        lines.extend(self.data.iter().flat_map(stored_data::lines));
        lines.extend(self.study.iter().flat_map(Study::lines));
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
        let setup = &self.setup;
        let plan = self.sweep.as_ref().filter(|_| sweep);
        let verb = plan.map_or("run", Plan::verb);
        let mut words = vec![format!("insectarium {verb} {source}")];
        words.extend(setup.is_measured().then(|| "--measure".to_owned()));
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
            if plan.is_sensitivity() {
                words.extend(
                    plan.vary.iter().map(|variation| format!("--vary {}", variation.as_range())),
                );
                words.extend(plan.show.iter().map(|measure| format!("--show {}", measure.key())));
            } else {
                words.extend(plan.vary.iter().map(|variation| format!("--vary {variation}")));
            }
            words.extend(plan.at.iter().map(|&time| format!("--at {}", exact(time))));
            words.push(format!("--runs {}", plan.runs));
        }
        words.push(format!("--seed {}", setup.seed));
        words.join(" ")
    }
}
