//! The colony's arena and plots.

use super::PREDATOR;
use super::colony::Colony;
use super::contacts::Contact;
use super::flight::minus;
use super::potential::{BINS, SHOWN, SOLDIER, WORKER};
use crate::figure::plot::SELECTED_PLOT;
use crate::figure::{Axis, Colour, Glyph, HeatMap, Layer, Mark, Plot, Ramp, Scene};
use crate::sim::claim::average;
use crate::sim::{Depict, View};
use crate::text::brief;

impl Depict for Colony {
    fn scene(&self, view: &View) -> Scene {
        scene(self, view)
    }

    fn plots(&self, view: &View) -> Vec<Plot> {
        plots(self, view)
    }
}

/// How long a contact stays lit, and how long the followed termite's stay labelled.
const FLASH: f64 = 0.25;
const LABELLED: f64 = 1.2;
/// The steps of the colour scale from the workers' well to the soldiers'.
const SHADES: usize = 7;

type Member = [f32; 4];

fn shade(step: usize) -> Colour {
    WORKER.towards(SOLDIER, step as f64 / (SHADES - 1) as f64)
}

fn add_contacts(scene: &mut Scene, colony: &Colony, now: f64) {
    const AGES: usize = 12;
    let radius = colony.params.diameter / 2.0;
    let mut by_age: [Vec<Member>; AGES] = Default::default();
    for contact in colony.contacts.newest_first().take_while(|contact| now - contact.time < FLASH) {
        let age = ((now - contact.time) / FLASH * AGES as f64) as usize;
        by_age[age.min(AGES - 1)].push([contact.at[0], contact.at[1], 1.0, 0.0]);
    }
    for (age, members) in by_age.into_iter().enumerate().filter(|(_, members)| !members.is_empty())
    {
        let share = age as f64 / AGES as f64;
        scene.swarm(
            Glyph::Ring,
            radius * (0.5 + 1.7 * share),
            Colour::GREEN.faded(1.0 - share),
            members,
        );
    }
}

fn add_animals(scene: &mut Scene, colony: &Colony, by_hormone: bool) {
    let radius = colony.params.diameter / 2.0;
    let potential = &colony.potential;
    let per_hormone = (SHADES - 1) as f64 / (potential.soldier_level - potential.worker_level);
    // By shade, then workers and soldiers.
    let mut termites: [[Vec<Member>; 2]; SHADES] = Default::default();
    let mut predators = Vec::new();
    let mut pursuits = Vec::new();
    for disc in colony.gas.discs() {
        let member =
            |[dx, dy]: [f64; 2]| [disc.at[0], disc.at[1], dx, dy].map(|value| value as f32);
        let Some(&hormone) = colony.hormone.get(disc.id as usize) else {
            predators.push(member(disc.velocity));
            continue;
        };
        let caste = usize::from(hormone >= potential.soldier_threshold);
        let step = if by_hormone {
            ((hormone - potential.worker_level) * per_hormone + 0.5) as usize
        } else {
            caste * SHADES
        };
        termites[step.min(SHADES - 1)][caste].push(member(disc.velocity));
        if let Some(predator) = colony.target(disc.id as usize) {
            pursuits.push(member(minus(predator.at, disc.at)));
        }
    }
    scene.swarm(Glyph::Stroke, radius, SOLDIER.faded(0.55), pursuits);
    for (step, castes) in termites.into_iter().enumerate() {
        for (glyph, members) in [Glyph::Worker, Glyph::Soldier].into_iter().zip(castes) {
            if !members.is_empty() {
                scene.swarm(glyph, radius, shade(step), members);
            }
        }
    }
    scene.swarm(Glyph::Predator, radius, PREDATOR, predators);
}

fn kick_in_words(kick: f32) -> String {
    if kick.is_nan() { "silent".to_owned() } else { format!("{kick:+.3}").replace('-', "−") }
}

fn add_followed(scene: &mut Scene, colony: &Colony, termite: usize, now: f64) {
    let Some(&hormone) = colony.hormone.get(termite) else { return };
    let at = colony.gas.disc(termite).at;
    let radius = colony.params.diameter / 2.0;
    scene.ring(at, (1.5 * radius).max(0.008 * colony.params.arena_side), Colour::PURPLE, 2.0);
    scene.follow = Some(at);
    let own = |contact: &Contact| {
        Some((*contact, contact.termites.iter().position(|&id| id as usize == termite)?))
    };
    let contacts: Vec<(Contact, usize)> = colony.contacts.newest_first().filter_map(own).collect();
    for (contact, side) in contacts.iter().filter(|(contact, _)| now - contact.time < LABELLED) {
        let [x, y] = contact.at.map(f64::from);
        let freshness = 1.25 * (1.0 - (now - contact.time) / LABELLED);
        scene.disc([x, y], 0.22 * radius, Colour::PURPLE.faded(freshness));
        scene.small_label(
            [x, y + 2.4 * radius],
            kick_in_words(contact.kicks[*side]),
            Colour::PURPLE.faded(freshness),
        );
    }
    let caste = colony.potential.caste(hormone);
    let doing = if colony.target(termite).is_some() { ", in pursuit" } else { "" };
    scene.readout(format!("termite {}", termite + 1), format!("{caste}{doing}"));
    scene.readout("its hormone", brief(hormone));
    let last = contacts.first().map(|(contact, side)| {
        format!(
            "{} from termite {}",
            kick_in_words(contact.kicks[*side]),
            contact.termites[1 - side] + 1
        )
    });
    scene.readout("its last kick", last.unwrap_or_else(|| "none lately".to_owned()));
}

fn scene(colony: &Colony, view: &View) -> Scene {
    let side = colony.params.arena_side;
    let by_hormone = view.look == 1;
    let bounds = [-0.01 * side, 1.01 * side];
    let mut scene = Scene::new(
        bounds,
        bounds,
        "The model's animals are discs; their shapes are an illustration.",
    );
    scene.hint = "Click a termite to follow it, and scroll to zoom.".into();
    scene.length_unit = Some("".into());
    scene.individuals = colony.hormone.len();
    scene.floor([0.0, side], [0.0, side]);
    add_contacts(&mut scene, colony, view.time);
    add_animals(&mut scene, colony, by_hormone);
    if let Some(termite) = view.selected {
        add_followed(&mut scene, colony, termite, view.time);
    }
    scene.explain(if by_hormone {
        vec![
            (Glyph::Dot, WORKER, "low hormone"),
            (Glyph::Dot, shade(SHADES / 2), "middling"),
            (Glyph::Dot, SOLDIER, "high"),
        ]
    } else {
        vec![(Glyph::Worker, WORKER, "worker"), (Glyph::Soldier, SOLDIER, "soldier")]
    });
    scene.explain([
        (Glyph::Predator, PREDATOR, "predator"),
        (Glyph::Ring, Colour::GREEN, "contact"),
        (Glyph::Stroke, SOLDIER.faded(0.55), "pursuit"),
    ]);
    scene
}

fn plots(colony: &Colony, view: &View) -> Vec<Plot> {
    let threat = Layer::new(
        "",
        PREDATOR.faded(0.4),
        Mark::Spans(view.stretches("predators", |count| count > 0.0)),
    );
    let counts = ["workers", "soldiers", "predators"].map(|key| view.line(key));
    let mut plots = vec![
        view.time_plot("castes", "Castes", Axis::new("individuals")).with_all(counts),
        view.time_plot(
            "distribution",
            "Hormone over time",
            Axis::new("hormone u").within(SHOWN[0], SHOWN[1]),
        )
        .with(Layer::new("share", Colour::MUTED, Mark::Heat(distribution(view))))
        .with(view.line("mean_hormone").coloured(Colour::WHITE)),
        colony.potential.histogram_plot(&colony.hormone, 0.0),
        view.time_plot("feedback", "Global feedback", Axis::new("G"))
            .with_all([threat.clone().named("predators present"), view.line("feedback").width(1.1)])
            .with_all(earlier_feedback(view)),
        view.time_plot("variance", "Worker variance", Axis::new("variance of u")).with_all([
            threat.clone().named("predators present"),
            view.line("worker_variance").width(1.1),
        ]),
        view.time_plot("summed-variance", "Workers' summed variance", Axis::new("Σ (u − mean)²"))
            .with_all([threat.named("predators present"), summed_variance(view)]),
        colony.potential.plot(),
    ];
    if let Some(termite) = view.selected {
        let title = format!("Termite {}", termite + 1);
        let threshold = Layer::level("soldier threshold", colony.potential.soldier_threshold);
        let trace =
            Layer::line("its hormone", Colour::PURPLE, view.trace.points(0, 1.0)).width(1.1);
        plots.insert(
            0,
            view.time_plot(SELECTED_PLOT, &title, Axis::new("hormone u"))
                .with_all([trace, threshold]),
        );
    }
    plots
}

/// G's mean over the last quarter of the time before the first predators, which shows whether it
/// recovers or overshoots.
fn earlier_feedback(view: &View) -> Option<Layer> {
    let arrival = view.column("predators").iter().position(|&count| count > 0.0)?;
    let level = average(&view.column("feedback")[arrival - arrival / 4..arrival]);
    level.is_finite().then(|| Layer::level("mean just before", level).coloured(Colour::INK))
}

/// As the caption of the paper's Fig. 8b defines it.
fn summed_variance(view: &View) -> Layer {
    let rows =
        view.history.times().iter().zip(view.column("worker_variance")).zip(view.column("workers"));
    Layer::line(
        "sum over the workers",
        WORKER,
        rows.map(|((&time, variance), workers)| [time, variance * workers]),
    )
    .width(1.1)
}

fn distribution(view: &View) -> HeatMap {
    let samples = view.latest::<Colony>().distributions.samples();
    let spacing = samples.get(1).map_or(0.0, |sample| sample.0);
    let values =
        (0..BINS).flat_map(|bin| samples.iter().map(move |sample| sample.1[bin])).collect();
    let x = [0.0, spacing * samples.len() as f64];
    HeatMap {
        x,
        y: SHOWN,
        columns: samples.len().max(1),
        values,
        range: [0.0, 0.12],
        ramp: Ramp::Rising,
    }
}
