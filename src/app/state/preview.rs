//! A picture of the figure that is about to be exported. The run is drawn once, and set again for
//! each change of its page.

use crate::document::Preset;
use crate::document::experiments::Known;
use crate::document::framing::{ARENA, Framing};
use crate::error::Result;
use crate::experiment::Foreground;
use crate::export::drawing::Drawing;
use crate::export::formats::{outline, rasterise};
use crate::export::sheet::{SetPage, Sheet};
use crate::figure::Plot;
use crate::figure::lens::Span;
use crate::figure::plot::worth_showing;
use crate::runner::{Link, Request, Task};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// In pixels.
const LONGEST_SIDE: f32 = 1000.0;

/// Takes presets as messages, and uses only their framing.
#[derive(Serialize, Deserialize)]
pub struct Preview(pub Preset, pub Box<Known>);

/// A panel with its own words. The arena has no axes.
#[derive(Clone, Serialize, Deserialize)]
pub struct Panel {
    pub id: String,
    pub title: String,
    pub axes: Option<[PanelAxis; 2]>,
    /// Whether its x axis is the one that the plots over time share.
    pub shares_time: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PanelAxis {
    pub label: String,
    /// The ends that fit its data.
    pub usual: Span,
}

fn axes_of(plot: &Plot) -> [PanelAxis; 2] {
    let [x, y] = plot.limits();
    [(&plot.x, x), (&plot.y, y)].map(|(axis, places)| PanelAxis {
        label: axis.label.clone(),
        usual: places.map(|place| axis.value_at(place)),
    })
}

#[derive(Serialize, Deserialize)]
pub struct Proof {
    pub size: [usize; 2],
    pub rgba: Vec<u8>,
    pub millimetres: [f64; 2],
    pub warnings: Vec<String>,
    /// All that there are to choose from.
    pub panels: Vec<Panel>,
}

fn panels(sheet: &Sheet) -> Vec<Panel> {
    let arena = sheet.scene.iter().map(|_| Panel {
        id: ARENA.to_owned(),
        title: String::new(),
        axes: None,
        shares_time: false,
    });
    let usual = Vec::from_iter(worth_showing(&sheet.plots).filter(|plot| !plot.is_extra));
    let is_offered = |plot: &&Plot| {
        usual.iter().any(|own| own.id == plot.id) || sheet.preset.framing.plots.contains(&plot.id)
    };
    let plots = sheet.plots.iter().filter(is_offered).map(|plot| Panel {
        id: plot.id.clone(),
        title: plot.title.clone(),
        axes: Some(axes_of(plot)),
        shares_time: plot.shares_time,
    });
    arena.chain(plots).collect()
}

fn proof(whole: &Sheet, framing: Framing) -> Result<Proof> {
    let mut sheet = Sheet { run: None, ..whole.clone() };
    sheet.preset.framing = Framing { settings: whole.preset.framing.settings.clone(), ..framing };
    sheet.choose_panels()?;
    let SetPage { svg, millimetres, mut warnings } = sheet.typeset();
    let (tree, unset_text) = outline(svg)?;
    warnings.extend(unset_text);
    let pixels = rasterise(&tree, LONGEST_SIDE / tree.size().width().max(tree.size().height()))?;
    let size = [pixels.width(), pixels.height()].map(|side| side as usize);
    Ok(Proof { size, rgba: pixels.take(), millimetres, warnings, panels: panels(whole) })
}

impl Request<Preset> for Preview {
    type Reply = Proof;
    const TASK: Task = Task::Preview;

    async fn run(self, link: &Link<Proof, Preset>) -> Result<Proof> {
        let mut framing = self.0.framing.clone();
        let whole =
            Drawing::of_every_panel(self.0, *self.1, &Foreground::quiet(&link.cancel))?.sheet;
        loop {
            while let Some(newer) = link.receive(Duration::ZERO).await? {
                framing = newer.framing;
            }
            link.reply(proof(&whole, framing.clone())?);
            if let Some(newer) = link.receive(Duration::MAX).await? {
                framing = newer.framing;
            }
        }
    }
}
