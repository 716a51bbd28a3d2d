//! The bee's circuit, its dance and its plots.

use super::NEURONS;
use super::circuit::{Circuit, INTERNEURON, MOTOR, QUALITY, QUANTITY};
use crate::figure::scene::LinkStyle;
use crate::figure::{Axis, Colour, Glyph, Layer, Mark, Plot, Scene};
use crate::sim::{Depict, View};
use std::f64::consts::FRAC_PI_2;

/// How long, in ms, a spike stays lit.
const GLOW: f64 = 18.0;

impl Depict for Circuit {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
}

fn scene(circuit: &Circuit, view: &View) -> Scene {
    let p = &circuit.params;
    let mut scene = Scene::new(
        [-1.15, 1.15],
        [-1.15, 1.15],
        "The waggle follows the motor spikes. It is an illustration: the model has no body.",
    );
    let places = [[-0.75, 0.75], [-0.75, 0.0], [0.0, 0.38], [0.78, 0.38]];
    let radius = 0.2;
    let style = |from: usize, weight: f64, reversal: f64| {
        let strength = (weight / 2.0).sqrt();
        if reversal > p.reset_potential {
            LinkStyle::exciting(Colour::nth(from), strength)
        } else {
            LinkStyle::inhibiting(Colour::nth(from), strength)
        }
    };
    for (from, to, weight, reversal) in [
        (QUANTITY, INTERNEURON, p.quantity_weight, p.sensory_reversal),
        (QUALITY, INTERNEURON, p.quality_weight, p.sensory_reversal),
        (INTERNEURON, MOTOR, p.motor_weight, p.motor_reversal),
    ] {
        scene.link([places[from], places[to]], radius, 0.0, style(from, weight, reversal));
    }
    if p.self_weight > 0.0 {
        scene.arc([0.0, 0.68], 0.15, [-0.6, 3.3], Colour::nth(INTERNEURON), 1.6);
        scene.link(
            [[-0.15, 0.7], [-0.13, 0.52]],
            0.02,
            0.0,
            style(INTERNEURON, p.self_weight, p.self_reversal),
        );
    }
    let since_spike = |neuron: usize| (view.time - circuit.neurons[neuron].last_spike).min(1e6);
    for (i, at) in places.into_iter().enumerate() {
        scene.lamp(at, radius, Colour::nth(i), (-since_spike(i) / GLOW).exp());
        scene.label(at, circuit.neurons[i].spikes.to_string());
        scene.small_label([at[0], at[1] - radius - 0.08], NEURONS[i], Colour::INK);
        if i <= QUALITY {
            let colour =
                if circuit.is_stimulated(view.time) { Colour::YELLOW } else { Colour::FAINT };
            scene.arrow([-1.14, at[1]], [at[0] - radius - 0.02, at[1]], colour, 2.5);
        }
    }
    let waggle = 0.6 * (-since_spike(MOTOR) / 60.0).exp() * (since_spike(MOTOR) / 8.0).sin();
    scene.dashes([0.78, 0.0], [0.45, -0.42], Colour::MUTED);
    scene.glyph(Glyph::Winged, [0.15, -0.72], FRAC_PI_2 + waggle, 0.34, Colour::ORANGE);
    scene.explain([
        (Glyph::Ring, Colour::MUTED, "neuron, with its spikes so far"),
        (Glyph::Stroke, Colour::YELLOW, "nectar"),
    ]);
    scene
}

fn plots(circuit: &Circuit, view: &View) -> Vec<Plot> {
    let p = &circuit.params;
    let stimulus = Layer::new(
        "stimulus",
        Colour::YELLOW,
        Mark::Spans(vec![[p.stimulus_start, p.stimulus_start + p.stimulus_length]]),
    );
    let key = |neuron: usize| format!("{}_v", NEURONS[neuron]);
    let rows = (0..4).map(|neuron| {
        let spikes = view.stretches(&key(neuron), |v| v >= p.spike_peak);
        Layer::raster_row(neuron, Colour::nth(neuron), &spikes)
    });
    let trace = |neuron: usize| {
        let title = ["Quantity neuron", "Quality neuron", "Interneuron", "Motor neuron"][neuron];
        view.time_plot(NEURONS[neuron], title, Axis::new("potential (mV)")).with_all([
            stimulus.clone(),
            Layer::level("peak", p.spike_peak),
            view.line(&key(neuron)).width(1.1),
        ])
    };
    let counts = view.latest::<Circuit>().neurons.into_iter().enumerate().map(|(i, neuron)| {
        let name = format!("{} {}", NEURONS[i], neuron.spikes);
        Layer::new(
            name,
            Colour::nth(i),
            Mark::Bars(vec![[i as f64 - 0.35, i as f64 + 0.35, neuron.spikes.into()]]),
        )
    });
    let mut plots = vec![
        view.time_plot("raster", "Spikes", Axis::named("", NEURONS))
            .with(stimulus.clone())
            .with_all(rows),
    ];
    plots.extend([MOTOR, INTERNEURON, QUANTITY, QUALITY].map(trace));
    plots.push(
        Plot::new("counts", "Spike counts", Axis::named("neuron", NEURONS), Axis::new("spikes"))
            .with_all(counts),
    );
    plots
}
