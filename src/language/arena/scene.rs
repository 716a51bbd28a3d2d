//! The arena: the fields glowing on its floor, its walls, and the individuals.

use super::cache::{Purpose, QueryCache};
use super::lattice::Lattice;
use super::looks::FieldLook;
use super::tools::BRUSH;
use super::view;
use super::wall_picture::WallPicture;
use super::walls::CELLS_ACROSS;
use super::world::{Who, World};
use crate::error::Result;
use crate::figure::scene::FLOOR;
use crate::figure::{Colour, Glyph, Scene};
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::{KernelId, column};
use crate::language::compiler::space::kind::Kind;
use crate::numerics::angles;
use crate::numerics::statistics::extent;
use crate::sim::View;
use crate::text::{exact, round_to_digits};
use std::f64::consts::FRAC_PI_2;

const SHADES: usize = 9;
/// How long a meeting stays lit, in seconds of playback.
const FLASH: f64 = 0.1;
const WALL: Colour = Colour::MUTED;

type Member = [f32; 4];

fn shade(step: usize) -> Colour {
    Colour::BLUE.towards(Colour::ORANGE, step as f64 / (SHADES - 1) as f64)
}

/// The ends of a scale that holds `range`, moved out to three digits. The scale itself has these
/// ends, so that a legend can give them exactly.
fn rounded_outwards([low, high]: [f64; 2]) -> [f64; 2] {
    let raised = |end: f64| {
        let nearest = round_to_digits(end, 3);
        let unit = 10f64.powf(end.abs().log10().floor() - 2.0);
        if nearest >= end { nearest } else { round_to_digits(nearest + unit, 3) }
    };
    [0.0 - raised(-low), raised(high) + 0.0]
}

/// A field's entry in the legend.
fn field_entry(
    name: &str,
    look: &FieldLook,
    [low, high]: [f64; 2],
    values: &[f64],
) -> (Glyph, String) {
    let marks_a_region = high == 1.0 && values.iter().all(|&value| value == 0.0 || value == 1.0);
    let scale = if low != 0.0 {
        format!("from {} to {}", exact(low), exact(high))
    } else if look.range.is_some() {
        format!("full colour at {}", exact(high))
    } else if marks_a_region {
        return (Glyph::Block, name.to_owned());
    } else if high == 0.0 {
        "none".to_owned()
    } else {
        format!("up to {}", exact(high))
    };
    (Glyph::Glow, format!("{name} ({scale})"))
}

/// A field that diffuses has faint parts that matter, so it glows by its root.
fn add_glow(
    scene: &mut Scene,
    world: &World,
    (name, look): (&str, &FieldLook),
    lattice: &Lattice,
    values: &[f64],
    by_root: bool,
) {
    let ends = |[low, high]: [f64; 2], &value: &f64| {
        [if value < low { value } else { low }, if value > high { value } else { high }]
    };
    let [low, high] =
        look.range.unwrap_or_else(|| rounded_outwards(values.iter().fold([0.0; 2], ends)));
    let scale = if high > low { 1.0 / (high - low) } else { 0.0 };
    let level = |value: &f64| {
        let share = ((value - low) * scale) as f32;
        (255.0 * if by_root && low >= 0.0 { share.sqrt() } else { share } + 0.5) as u8
    };
    let colour = look.colour.faded(0.55);
    scene.glow(world.terrain.size, lattice.counts[0], values.iter().map(level).collect(), colour);
    let (glyph, text) = field_entry(name, look, [low, high], values);
    scene.legend.push((glyph, colour, text.into()));
}

fn add_floor(scene: &mut Scene, world: &World, cache: &mut QueryCache) -> Result<()> {
    let plan = &world.plan;
    let size = world.terrain.size;
    let lattice = Lattice::across(size, CELLS_ACROSS);
    let written = world
        .terrain
        .walls
        .as_ref()
        .filter(|walls| walls.condition.is_some())
        .map(|walls| walls.picture());
    if !plan.space.has_floor {
        return Ok(());
    } else if world.terrain.is_open() {
        view::add_open_ground(scene, world);
    } else if written.is_some_and(|picture| picture.encloses) {
        scene.polygon([[0.0, 0.0], [size[0], 0.0], size, [0.0, size[1]]], FLOOR);
    } else {
        scene.floor([0.0, size[0]], [0.0, size[1]]);
    }

    for ((name, id), look) in plan.space.landscapes.iter().zip(&plan.landscape_looks) {
        let table = cache.of_cells(world, *id, &lattice)?;
        add_glow(scene, world, (&name.text, look), &lattice, &table.values, false);
    }
    for ((field, look), grid) in plan.space.grids.iter().zip(&plan.grid_looks).zip(&world.grids) {
        add_glow(
            scene,
            world,
            (&field.name.text, look),
            &grid.lattice,
            &grid.values,
            field.equation.is_some(),
        );
    }

    for (name, centre) in &plan.space.zones {
        let (centre, _) = cache.of_the_run(world, *centre)?;
        if centre.iter().all(|place| place.is_finite()) {
            scene.small_label([centre[0], centre[1]], &name.text, Colour::MUTED);
        }
    }

    if let Some(WallPicture { columns, body, rim, encloses }) = written.cloned() {
        scene.glow(size, columns, body, if encloses { Colour::PAPER } else { Colour::FAINT });
        scene.glow(size, columns, rim, WALL);
    }
    if let Some(drawn) = world.drawn.clone() {
        scene.glow(size, lattice.counts[0], drawn, WALL);
    }
    if written.is_some() || world.drawn.is_some() {
        scene.legend.push((Glyph::Stroke, WALL, "wall".into()));
    }
    Ok(())
}

/// The comment's, or else that of the disc that is solid or bounces, or else as large as the crowd allows.
pub fn body_radius(world: &World, kind: KindId) -> f64 {
    let plan = &world.plan;
    let terrain = &world.terrain;
    if let Some(ranks) = world.ranks() {
        return 0.4 * ranks.spacing;
    }
    let own = &plan.space.kinds[kind];
    let of_first = |kernel: KernelId| {
        let population = &world.populations[kind];
        let mut cache = QueryCache::new(world, Purpose::Step);
        let first = super::evaluator::Subjects::Rows(population, &[0]);
        let (values, _) =
            (population.rows() > 0).then(|| cache.of_one(world, kernel, &first).ok())??;
        Some(values[0]).filter(|radius| *radius > 0.0)
    };
    let of_solid = || of_first(own.solid?.0);
    let of_bounce = || {
        let mut encounters = own.behaviour.encounters.iter();
        let encounter = encounters.find(|own| own.bounces && own.kind == kind)?;
        Some(0.5 * of_first(encounter.radius)?)
    };
    // A round number, so that the size holds still as a few come and go.
    let crowd = world.numbers().iter().sum::<usize>().next_power_of_two() as f64;
    let by_crowd =
        (0.24 * (terrain.size[0] * terrain.size[1] / crowd).sqrt()).min(0.02 * terrain.extent());
    plan.kind_looks[kind].radius.or_else(of_solid).or_else(of_bounce).unwrap_or(by_crowd)
}

fn add_kind(scene: &mut Scene, world: &World, cache: &mut QueryCache, kind: KindId) -> Result<()> {
    let own = &world.plan.space.kinds[kind];
    let look = &world.plan.kind_looks[kind];
    let population = &world.populations[kind];
    let poses = cache.of_each(world, world.plan.poses[kind], kind)?;
    let range = look.shading.map(|(_, range)| {
        range
            .or_else(|| {
                extent((0..population.rows()).map(|row| poses.get(1, row))).map(rounded_outwards)
            })
            .unwrap_or([0.0, 1.0])
    });
    let colours =
        if range.is_some() { Vec::from_iter((0..SHADES).map(shade)) } else { look.colours.clone() };
    let mut swarms: Vec<Vec<Member>> = vec![Vec::new(); colours.len()];
    for row in 0..population.rows() {
        let [x, y] = world.shown_place(Who { kind, row });
        let heading = if world.plan.space.has_floor { poses.get(0, row) } else { FRAC_PI_2 };
        let class = match range {
            Some([low, high]) => {
                (poses.get(1, row) - low) / (high - low) * (SHADES - 1) as f64 + 0.5
            }
            None => population.get(row, column::STATE),
        };
        swarms[(class as usize).min(colours.len() - 1)]
            .push([x, y, angles::cos(heading), angles::sin(heading)].map(|value| value as f32));
    }
    let radius = body_radius(world, kind);
    for (members, &colour) in
        swarms.into_iter().zip(&colours).filter(|(members, _)| !members.is_empty())
    {
        scene.swarm(look.glyph, radius, colour, members);
    }
    let entries = match look.shading.zip(range) {
        Some(((place, _), [low, high])) => {
            let name = &own.traits[place].0.text;
            let [of_low, of_high] = look.ends.clone().unwrap_or_else(|| {
                [format!("low {name} ({})", exact(low)), format!("high {name} ({})", exact(high))]
            });
            vec![(shade(0), of_low), (shade(SHADES - 1), of_high)]
        }
        None if own.states.is_empty() => vec![(colours[0], own.name.text.clone())],
        None => {
            colours.into_iter().zip(own.states.iter().map(|state| state.text.clone())).collect()
        }
    };
    scene
        .legend
        .extend(entries.into_iter().map(|(colour, name)| (look.glyph, colour, name.into())));
    Ok(())
}

fn add_meetings(scene: &mut Scene, world: &World, view: &View) {
    const AGES: usize = 8;
    let meets = |kind: &Kind| kind.behaviour.encounters.iter().any(|encounter| encounter.is_once());
    let Some(kind) = world.plan.space.kinds.position(meets) else {
        return;
    };
    let (mut by_age, radius): ([Vec<Member>; AGES], _) =
        (Default::default(), body_radius(world, kind));
    for &(time, [x, y]) in &world.meetings {
        if let Some(members) = by_age
            .get_mut(((view.time - time) / (FLASH * view.info.playback) * AGES as f64) as usize)
        {
            members.push([x as f32, y as f32, 1.0, 0.0]);
        }
    }
    for (age, members) in by_age.into_iter().enumerate().filter(|(_, members)| !members.is_empty())
    {
        let share = age as f64 / AGES as f64;
        scene.swarm(
            Glyph::Ring,
            radius * (0.6 + 1.4 * share),
            Colour::GREEN.faded(1.0 - share),
            members,
        );
    }
    scene.explain([(Glyph::Ring, Colour::GREEN, "meeting")]);
}

pub fn scene(world: &World, view: &View) -> Scene {
    let [x, y] = view::frame(world);
    let margin = 0.015 * (x[1] - x[0]).max(y[1] - y[0]);
    let edges = view::edges_in_words(world.terrain.edges);
    let has_floor = world.plan.space.has_floor;
    let body = if world.plan.space.kinds.iter().any(|kind| kind.solid.is_some()) {
        "discs"
    } else {
        "points"
    };
    let caption = if has_floor {
        format!("The individuals are {body}; their shapes are an illustration.{edges}")
    } else {
        "This model has no space, so the individuals are shown in rows; their shapes are an illustration.".to_owned()
    };
    let mut scene =
        Scene::new([x[0] - margin, x[1] + margin], [y[0] - margin, y[1] + margin], caption);
    scene.hint = "Click an individual to follow it, and scroll to zoom.".into();
    scene.individuals = world.last_id as usize;
    scene.brush = BRUSH * world.terrain.extent();
    scene.length_unit = has_floor.then(|| "".into());
    let cache = &mut QueryCache::new(world, Purpose::Step);
    let mut drawn = add_floor(&mut scene, world, cache);
    let of_floor = std::mem::take(&mut scene.legend);
    for kind in world.populations.keys() {
        drawn = drawn.and(add_kind(&mut scene, world, cache, kind));
    }
    if has_floor {
        add_meetings(&mut scene, world, view);
    }
    scene.legend.extend(of_floor);
    if let Err(error) = drawn {
        scene.warning = format!("Not all can be drawn: {error}.");
    }
    scene
}
