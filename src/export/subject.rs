//! What a figure is of, which decides whether words that were typed for one figure still hold for
//! the next.

use crate::document::Preset;
use crate::document::experiments::Picture;
use crate::document::framing::ARENA;
use crate::document::page::Page;
use crate::experiment::variation::Variation;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subject {
    /// All that decides which quantity lies along each axis: the view, the model, and what is
    /// varied or matched.
    axes: Vec<String>,
    /// The id of the only panel, if there is just one.
    panel: Option<String>,
}

fn key(variation: &Variation) -> String {
    variation.parameter.key.to_string()
}

impl Subject {
    pub fn of(preset: &Preset) -> Self {
        let framing = &preset.framing;
        let info = preset.setup.model.info();
        let picture = preset.picture();
        let view = if picture == Picture::Arena { Picture::Run } else { picture };

        let mut axes = vec![view.info().name.to_owned(), info.id.to_owned()];
        match (picture, &preset.sweep, &preset.data) {
            (Picture::Sweep, Some(plan), _) => {
                axes.extend(plan.vary.iter().map(key));
                axes.extend(plan.against.iter().map(|measure| measure.key()));
            }
            (Picture::Phase, ..) => {
                let bifurcation = preset.phase_analysis().variation();
                axes.extend(bifurcation.iter().chain(&framing.settings.phase.regimes).map(key));
                axes.extend(framing.settings.phase.axes.iter().flatten().cloned());
            }
            (Picture::Data | Picture::Profiles, _, Some(data)) => {
                axes.push(data.table.name.clone());
                axes.extend(
                    data.maps.iter().map(|(key, expression)| format!("{key}={expression}")),
                );
                axes.extend(framing.settings.fit.misfit_over.iter().flatten().cloned());
            }
            _ => {}
        }

        let panel = match &framing.plots[..] {
            [only] => Some(only.clone()),
            [] if picture == Picture::Arena => Some(ARENA.to_owned()),
            _ => None,
        };
        Self { axes, panel }
    }

    pub fn has_axes_of(&self, other: &Self) -> bool {
        self.axes == other.axes
    }

    /// `page`, without those of its words that were typed for another subject than this.
    pub fn inherit(&self, page: &Page, typed_for: &Self) -> Page {
        if self == typed_for {
            page.clone()
        } else if self.has_axes_of(typed_for) {
            Page { labels: page.labels.clone(), ..page.without_words() }
        } else {
            page.without_words()
        }
    }
}
