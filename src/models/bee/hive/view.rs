//! The hive's plots, and a followed bee's neurons.

use super::arena;
use super::workforce::{Visit, Workforce};
use crate::figure::plot::SELECTED_PLOT;
use crate::figure::{Axis, Colour, Layer, Mark, Plot, Point, Scene};
use crate::models::bee::NEURONS;
use crate::sim::{Depict, View};
use crate::text::counted;

/// Each neuron's potential in a row of its own. Each millisecond keeps its highest, so that no
/// spike is lost.
fn potentials(colony: &Workforce, visit: &Visit) -> [Vec<Point>; 4] {
    const FLOOR: f64 = -90.0;
    let peak = colony.brain.params.spike_peak;
    let mut rows: [Vec<Point>; 4] = Default::default();
    colony.brain.visit(visit.currents, |time, circuit| {
        for (row, (points, neuron)) in rows.iter_mut().zip(&circuit.neurons).enumerate() {
            let height =
                row as f64 - 0.42 + 0.84 * (neuron.v.clamp(FLOOR, peak) - FLOOR) / (peak - FLOOR);
            match points.last_mut() {
                Some([start, highest]) if *start == time.floor() => *highest = highest.max(height),
                _ => points.push([time.floor(), height]),
            }
        }
    });
    rows
}

fn neurons_plot(colony: &Workforce, bee: usize) -> Option<Plot> {
    let forager = colony.foragers.get(bee)?;
    let circuit = &colony.brain.params;
    let title = format!("Bee {}'s neurons", bee + 1);
    let time = Axis::new("time in her last visit (ms)").within(0.0, circuit.duration);
    let plot = Plot::new(SELECTED_PLOT, title, time, Axis::named("", NEURONS));
    let Some(visit) = &forager.visit else {
        return Some(plot.noting("She has not visited a patch yet."));
    };
    let traces = potentials(colony, visit).into_iter().enumerate();
    let note =
        format!("At {:.1} min: {}.", visit.time, counted(visit.motor_spikes.into(), "motor spike"));
    Some(
        plot.with_all(
            traces.map(|(row, points)| Layer::line("", Colour::nth(row), points).width(1.0)),
        )
        .noting(note),
    )
}

impl Depict for Workforce {
    fn scene(&self, view: &View) -> Scene {
        arena::scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        let swap = Layer::new("swap", Colour::INK, Mark::Moments(vec![self.params.swap_time]))
            .dashed()
            .width(1.0);
        let swap = (self.params.swap_time < view.duration).then_some(swap);
        let patches = [
            view.line("foragers_1").named("patch 1"),
            view.line("foragers_2").named("patch 2"),
            view.line("idle"),
        ];
        let mut plots = vec![
            view.time_plot("foragers", "Foragers", Axis::new("bees"))
                .with_all(patches)
                .with_all(swap.clone()),
            view.time_plot("nectar", "Nectar stored", Axis::new("loads × quality"))
                .with(view.line("nectar"))
                .with_all(swap),
            view.time_plot("receivers", "Receivers", Axis::new("bees"))
                .with_all(["working_receivers", "waiting"].map(|key| view.line(key))),
            view.time_plot("dances", "Dances so far", Axis::new("count"))
                .with_all(["waggle_runs", "trembles"].map(|key| view.line(key))),
        ];
        if let Some(neurons) = view.selected.and_then(|bee| neurons_plot(self, bee)) {
            plots.insert(0, neurons);
        }
        plots
    }
}
