//! One moment of a run, ready to draw.

use super::{History, Pace, Run, View};
use crate::figure::{Colour, Layer, Mark, Plot, Scene};
use serde::{Deserialize, Serialize};

/// The viewer's choices, which change no number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Focus {
    pub selected: Option<usize>,
    pub look: usize,
    /// How much of the next step has gone by, in slow motion.
    pub share: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Depiction {
    pub scene: Scene,
    pub plots: Vec<Plot>,
    /// The scene's, which in slow motion lies between two steps.
    pub time: f64,
}

impl Depiction {
    /// Draws `shown`, with the plots reaching as far as `latest`. `trace` belongs to the selected
    /// individual.
    pub fn new(
        shown: &Run,
        latest: &Run,
        history: &History,
        focus: Focus,
        trace: &History,
    ) -> Self {
        let setup = shown.setup();
        let info = setup.model.info();
        let series = setup.model.series(&setup.values);
        let duration = shown.clock().end();
        let tick = shown.clock().tick(shown.steps_done());
        let is_between = focus.share > 0.0 && !shown.is_finished();
        let partway = if is_between { shown.simulation().partway(tick, focus.share) } else { None };
        let time = shown.time() + if partway.is_some() { focus.share * tick.length } else { 0.0 };
        let horizon = match info.pace {
            Pace::Long => (1.06 * latest.time()).clamp(duration / 40.0, duration),
            Pace::Short => duration,
        };
        let Focus { selected, look, .. } = focus;
        let view = View {
            info,
            series: &series,
            history,
            latest: latest.simulation(),
            time,
            duration,
            start: shown.clock().start,
            horizon,
            selected,
            look,
            trace,
        };
        let mut plots = shown.simulation().plots(&view);
        if !setup.edits.is_empty() {
            let times = setup.edits.iter().map(|edit| edit.time / info.time_axis.1).collect();
            let marks = Layer::new("edit", Colour::MUTED, Mark::Moments(times)).dashed().width(1.0);
            for plot in plots.iter_mut().filter(|plot| plot.time_scale.is_some()) {
                plot.layers.push(marks.clone());
            }
        }
        let scene = partway.as_deref().unwrap_or(shown.simulation()).scene(&view);
        Self { scene, plots, time }
    }
}
