//! Draws the figure that a preset describes. The window's exports and `plot` both come here, so
//! that a figure holds all that decides it.

use super::sheet::Sheet;
use crate::diagnostic::{Diagnostic, Severity};
use crate::document::Preset;
use crate::document::experiments::Known;
use crate::error::Result;
use crate::experiment::{Foreground, Outcome};

pub struct Drawing {
    pub sheet: Sheet,
    /// The sheet prints the warnings among them, but a table of its data cannot.
    pub diagnostics: Vec<Diagnostic>,
}

impl Drawing {
    pub fn of(preset: Preset, known: Known, context: &Foreground) -> Result<Self> {
        let mut drawing = Self::of_every_panel(preset, known, context)?;
        drawing.sheet.choose_panels()?;
        Ok(drawing)
    }

    /// With the panels that the preset does not name, too.
    pub fn of_every_panel(preset: Preset, known: Known, context: &Foreground) -> Result<Self> {
        let preset = preset.for_its_picture();
        let Outcome { scene, plots, run, subtitle, data, mut diagnostics } =
            preset.figure(known).outcome(context)?;

        // A figure carries only the rows that it shows.
        let preset = Preset { data, ..preset }.for_its_picture();
        let printed = diagnostics.iter().filter(|each| each.severity == Severity::Warning);
        let warning = Vec::from_iter(printed.map(|each| each.text.as_str())).join(" ");
        let mut sheet = Sheet { run, subtitle, warning, ..Sheet::new(&preset, scene, plots) };

        let framing = &preset.framing;
        for id in framing.page.labels.keys().chain(framing.ranges.own.keys()) {
            if !sheet.ids().contains(&id.as_str()) {
                let text = format!("this view has no plot `{id}` to label or zoom");
                diagnostics.push(Diagnostic::note(text));
            }
        }
        if framing.plots.is_empty()
            && let Some(first) = sheet.plots.iter().find(|plot| plot.is_extra)
        {
            diagnostics.push(Diagnostic::note(format!(
                "there are more plots than a figure holds; name any with --plot, such as `{}`",
                first.id
            )));
            sheet.plots.retain(|plot| !plot.is_extra);
        }
        Ok(Self { sheet, diagnostics })
    }
}
