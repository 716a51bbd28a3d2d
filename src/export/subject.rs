//! What a figure is of, which decides whether words that were typed for one figure still hold for
//! the next.

use crate::document::Preset;
use crate::document::experiments::{Known, Picture};
use crate::document::framing::ARENA;
use crate::document::page::Page;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subject {
    /// All that decides which quantity lies along each axis: the view, the model, and what is
    /// varied or matched.
    axes: Vec<String>,
    /// The id of the only panel, if there is just one.
    panel: Option<String>,
}

impl Subject {
    pub fn of(preset: &Preset) -> Self {
        let framing = &preset.framing;
        let picture = preset.picture();
        let view = if picture.info().shows_run { Picture::Run } else { picture };
        let mut axes = vec![view.info().name.to_owned(), preset.setup.model.info().id.to_owned()];
        axes.extend(preset.figure(Known::default()).axes());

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
