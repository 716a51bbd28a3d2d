//! The individual that is followed: its track, its variables, and what it senses.

use super::cache::{Purpose, QueryCache};
use super::evaluator::Subjects;
use super::scene::body_radius;
use super::walls::ahead;
use super::world::{Who, World, in_words};
use crate::error::Result;
use crate::figure::plot::SELECTED_PLOT;
use crate::figure::{Axis, Colour, Layer, Plot, Point, Scene};
use crate::language::compiler::ids::KindId;
use crate::language::compiler::ids::LinkColumn;
use crate::language::compiler::kernels::column;
use crate::language::compiler::space::kind::Kind;
use crate::sim::View;
use crate::sim::commentary::{Commentary, Reach, Specimen};
use crate::text::{brief, capitalised};

const MARK: Colour = Colour::INK;
/// How much of its track is drawn, in seconds of playback.
const TRACK: f64 = 8.0;

/// The columns that are traced after x and y.
fn traced(kind: &Kind) -> impl Iterator<Item = usize> {
    const MOST: usize = 5;
    let is_traced = |&column: &usize| {
        kind.links.iter().all(|link| link.column != column)
            && kind
                .behaviour
                .encounters
                .iter()
                .all(|encounter| encounter.last_radius != Some(column))
    };
    let own = (column::FIRST_OWN..kind.columns.len()).filter(is_traced);
    own.take(MOST).chain((!kind.states.is_empty()).then_some(column::STATE))
}

pub fn trace(world: &World, id: usize) -> Option<Vec<f64>> {
    let Who { kind, row } = world.find(id)?;
    let columns = [column::X, column::Y].into_iter().chain(traced(&world.plan.space.kinds[kind]));
    Some(columns.map(|column| world.populations[kind].get(row, column)).collect())
}

fn add_track(scene: &mut Scene, world: &World, view: &View, at: Point) {
    let times = view.trace.times();
    let shown = times.partition_point(|&time| time < view.time - TRACK * view.info.playback)
        ..times.partition_point(|&time| time <= view.time);
    let places = Vec::from_iter(
        shown.map(|row| [view.trace.column(0)[row], view.trace.column(1)[row]]).chain([at]),
    );
    let stays_within =
        |a: &Point, b: &Point| world.terrain.way(*a, *b) == [b[0] - a[0], b[1] - a[1]];
    for stretch in places.chunk_by(stays_within) {
        scene.path(stretch.iter().copied(), MARK.faded(0.55), 1.2);
    }
}

/// Its antennae, and then its radii.
fn reaches(world: &World, cache: &mut QueryCache, Who { kind, row }: Who) -> Result<Vec<Reach>> {
    let own = &world.plan.space.kinds[kind];
    let subject = Subjects::Rows(&world.populations[kind], &[row as u32]);
    let (reach, _) = cache.of_one(world, own.reach, &subject)?;
    let (tips, radii) = reach.split_at(2 * own.antennae);
    let radii =
        radii.iter().filter(|_| world.plan.space.has_floor).map(|&radius| Reach::Radius(radius));
    Ok(tips.as_chunks().0.iter().map(|&tip| Reach::Antenna(tip)).chain(radii).collect())
}

/// Every name that it has with its value in words, in the order of its kind's traits.
fn portrait(
    world: &World,
    cache: &mut QueryCache,
    Who { kind, row }: Who,
) -> Result<Vec<(String, String)>> {
    let own = &world.plan.space.kinds[kind];
    let subject = Subjects::Rows(&world.populations[kind], &[row as u32]);
    let (values, _) = cache.of_one(world, own.portrait, &subject)?;
    let in_words = |name: &str, value: f64| match name {
        "heading" if world.plan.space.has_floor => brief(value.rem_euclid(std::f64::consts::TAU)),
        _ if own.links.iter().any(|link| own.columns[link.column] == name) => {
            world.find(value as usize).map_or("nobody".to_owned(), |other| world.name(other))
        }
        _ => brief(value),
    };
    let named = own.traits.iter().zip(values);
    Ok(named.map(|((name, _), value)| (name.text.clone(), in_words(&name.text, value))).collect())
}

fn fields_at(world: &World, at: Point) -> impl Iterator<Item = (String, String)> {
    let fields = world.plan.space.grids.iter().zip(&world.grids);
    fields.map(move |(field, grid)| {
        (field.name.text.clone(), brief(grid.sample(&grid.values, at, &world.terrain)))
    })
}

fn specimen(world: &World, cache: &mut QueryCache, who: Who) -> Result<Specimen> {
    let own = &world.plan.space.kinds[who.kind];
    let at = world.shown_place(who);
    let reaches = reaches(world, cache, who)?;
    let mut values = portrait(world, cache, who)?;
    values.extend(fields_at(world, at));
    Ok(Specimen {
        kind: own.name.text.clone(),
        name: world.name(who),
        at,
        values,
        reaches: own
            .sensors
            .iter()
            .filter_map(|&(span, place)| Some((span, *reaches.get(place)?)))
            .collect(),
    })
}

pub fn commentary(world: &World, followed: Option<usize>) -> Commentary {
    // One individual's queries need everyone sorted by place, which is too slow to do unasked in a crowd.
    const MOST_UNASKED: usize = 3000;
    let kinds = &world.plan.space.kinds;
    let lines = kinds.iter().flat_map(|kind| {
        let of_pairs = kind.behaviour.encounters.iter().map(|line| line.span);
        kind.behaviour.reactions.iter().map(|line| line.span).chain(of_pairs)
    });

    let followed = followed.and_then(|id| world.find(id));
    let is_crowded = world.populations.iter().map(|own| own.rows()).sum::<usize>() > MOST_UNASKED;
    let chosen = |kind: KindId| {
        let first =
            (!is_crowded && world.populations[kind].rows() > 0).then_some(Who { kind, row: 0 });
        followed.filter(|who| who.kind == kind).or(first)
    };
    let cache = &mut QueryCache::new(world, Purpose::Step);
    let specimens =
        kinds.iter_enumerated().filter_map(|(kind, _)| specimen(world, cache, chosen(kind)?).ok());
    Commentary {
        firings: lines.map(|line| (line, world.firings.of(line))).collect(),
        specimens: specimens.collect(),
    }
}

fn add_sensing_marks(scene: &mut Scene, world: &World, who @ Who { kind, row }: Who) -> Result<()> {
    let own = &world.plan.space.kinds[kind];
    let population = &world.populations[kind];
    let cache = &mut QueryCache::new(world, Purpose::Step);
    let at = world.shown_place(who);
    let has_floor = world.plan.space.has_floor;
    for reach in reaches(world, cache, who)? {
        match reach {
            Reach::Antenna(tip) => {
                scene.path([at, tip], MARK, 1.0);
                scene.disc(tip, 0.2 * body_radius(world, kind), MARK);
            }
            Reach::Radius(radius) => scene.ring(at, radius, MARK.faded(0.5), 1.0),
        }
    }
    for &LinkColumn { column, .. } in &own.links {
        if let Some(other) = world.find(population.get(row, column) as usize) {
            scene.dashes(at, ahead(at, world.terrain.way(at, world.shown_place(other)), 1.0), MARK);
        }
    }

    let state =
        own.states.get(population.get(row, column::STATE) as usize).map(|state| state.text.clone());
    let place = has_floor.then(|| format!("at {}", in_words(at)));
    scene.readout(world.name(who), Vec::from_iter(state.into_iter().chain(place)).join(", "));
    let named = portrait(world, cache, who)?;
    let is_no_state =
        |(name, _): &&(String, String)| own.states.iter().all(|state| state.text != *name);
    scene.readouts.extend(named[column::ID..].iter().filter(is_no_state).cloned());
    scene
        .readouts
        .extend(fields_at(world, at).map(|(name, value)| (format!("{name} here"), value)));
    if has_floor {
        scene.readouts.extend([column::SPEED, column::HEADING].map(|column| named[column].clone()));
    }
    Ok(())
}

pub fn add_to_scene(scene: &mut Scene, world: &World, view: &View, id: usize) {
    let Some(who) = world.find(id) else {
        return scene.readout(format!("individual {id}"), "not in the arena now");
    };
    let at = world.shown_place(who);
    if world.plan.space.has_floor {
        add_track(scene, world, view, at);
    }
    scene.ring(
        at,
        (1.6 * body_radius(world, who.kind)).max(0.008 * world.terrain.extent()),
        MARK,
        2.0,
    );
    scene.follow = Some(at);
    if let Err(error) = add_sensing_marks(scene, world, who) {
        scene.readout(world.name(who), error.to_string());
    }
}

/// Its variables over time, with its states shaded behind them. One that has no variables shows its
/// place.
pub fn plot(world: &World, view: &View, id: usize) -> Option<Plot> {
    let who = world.find(id)?;
    let own = &world.plan.space.kinds[who.kind];
    let times = view.trace.times();
    let columns = Vec::from_iter([column::X, column::Y].into_iter().chain(traced(own)).enumerate());
    let plot = view.time_plot(SELECTED_PLOT, &capitalised(&world.name(who)), Axis::new("value"));
    if view.trace.series() != columns.len() {
        return Some(plot);
    }
    let spells = |state: usize| {
        let mut spans = Vec::new();
        let mut start = 0;
        for spell in view.trace.column(columns.len() - 1).chunk_by(|a, b| a == b) {
            let span = [times[start], times[(start + spell.len()).min(times.len() - 1)]];
            spans.extend((spell[0] == state as f64).then_some(span));
            start += spell.len();
        }
        Layer::new(
            &own.states[state].text,
            world.plan.kind_looks[who.kind].colours[state],
            crate::figure::Mark::Spans(spans),
        )
    };
    let curves = Vec::from_iter(columns.iter().filter(|(_, column)| *column != column::STATE));
    let shows_place = curves.len() == 2 && world.plan.space.has_floor;
    let curves = curves[if shows_place { 0 } else { 2 }..].iter().zip([
        MARK,
        Colour::PURPLE,
        Colour::GREEN,
        Colour::RED,
        Colour::SKY,
    ]);
    let curves = curves.map(|(&&(series, column), colour)| {
        Layer::line(&own.columns[column], colour, view.trace.points(series, 1.0))
    });
    Some(plot.with_all((0..own.states.len()).map(spells)).with_all(curves))
}
