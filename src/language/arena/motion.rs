//! The first part of a step: equations, maps, fields, `add` and motion, all from the state at its
//! start.

use super::cache::{Purpose, QueryCache};
use super::evaluator::Subjects;
use super::held_maps::{self, Next};
use super::index::ROWS_FOR_A_CORE;
use super::survey::Answers;
use super::terrain::{MOST_LEGS, Pose};
use super::world::{Who, World};
use super::{fields, losses};
use crate::error::{Error, Result};
use crate::host::threads::in_parts;
use crate::language::compiler::ids::{KindId, PerKind};
use crate::language::compiler::kernels::{KernelId, column};
use crate::numerics::between;

/// Why a row was not moved: its output that is not finite, or none if its path is too long.
struct Stuck {
    row: usize,
    output: Option<usize>,
}

fn failure(
    world: &World,
    cache: &mut QueryCache,
    kind: KindId,
    answers: &Answers,
    Stuck { row, output }: Stuck,
) -> Error {
    let plan = &world.plan;
    let own = &world.plan.space.kinds[kind];
    let name = world.name(Who { kind, row });
    let Some(output) = output else {
        let cause = format!(
            "{name} meets more than {MOST_LEGS} walls in one step; lower its `speed` or `dt`"
        );
        return plan.failure(own.name.span, cause);
    };
    let subject = Subjects::Rows(&world.populations[kind], &[row as u32]);
    let fault = cache.fault(world, own.motion, &subject, answers.get(output, row));
    // A quantity that is not finite is the likelier cause, and has a line of its own.
    let values =
        cache.of_one(world, own.portrait, &subject).map(|(values, _)| values).unwrap_or_default();
    let broken = own
        .traits
        .iter()
        .zip(values)
        .find(|(_, value)| !value.is_finite())
        .map(|((name, _), _)| name);
    let (span, what) = match (broken, own.moved.get(output)) {
        (Some(broken), _) => (broken.span, format!("`{}`", broken.text)),
        (_, Some(setter)) => (setter.span, format!("`{}`", own.columns[setter.column])),
        (_, None) => (own.additions[output - own.moved.len()].1, "the `add`".to_owned()),
    };
    plan.failure(span, format!("{what} of {name} {fault}"))
}

/// Gives everyone of a kind their next values, and moves them `share` of their way.
fn commit(
    world: &mut World,
    kind: KindId,
    answers: &Answers,
    share: f64,
) -> std::result::Result<(), Stuck> {
    let World { plan, populations, terrain, .. } = world;
    let own = &plan.space.kinds[kind];
    let width = populations[kind].width;
    let outputs = own.moved.len() + own.additions.len();
    let move_one = |values: &mut [f64], next: &[f64], row: usize| {
        if let Some(output) = next.iter().rposition(|value| !value.is_finite()) {
            return Err(Stuck { row, output: Some(output) });
        }
        let (at, to) = ([values[column::X], values[column::Y]], [next[0], next[1]]);
        if share == 1.0 {
            for (setter, &value) in own.moved[2..].iter().zip(&next[2..]) {
                values[setter.column] = value;
            }
        }
        let (from, to) = (
            Pose { at, heading: values[column::HEADING] },
            if share < 1.0 { between(at, to, share) } else { to },
        );
        let Pose { at, heading } = terrain.travel(from, to).ok_or(Stuck { row, output: None })?;
        values[..=column::HEADING].copy_from_slice(&[at[0], at[1], heading]);
        Ok(())
    };
    let move_all = |first: usize, rows: &mut [f64]| {
        // Fetched together, the answers arrive from memory at once, and not one by one.
        const AT_ONCE: usize = 64;
        let mut fetched = vec![0.0; AT_ONCE * outputs];
        for (rows, first) in rows.chunks_mut(AT_ONCE * width).zip((first..).step_by(AT_ONCE)) {
            for (next, row) in
                fetched.chunks_exact_mut(outputs).zip(first..first + rows.len() / width)
            {
                next.copy_from_slice(answers.of_row(row));
            }
            for ((values, next), row) in
                rows.chunks_exact_mut(width).zip(fetched.chunks_exact(outputs)).zip(first..)
            {
                move_one(values, next, row)?;
            }
        }
        Ok(())
    };
    in_parts(&mut populations[kind].values, [width, ROWS_FOR_A_CORE], move_all)
        .into_iter()
        .collect()
}

fn of_everyone(world: &World, cache: &mut QueryCache) -> Result<PerKind<Answers>> {
    world
        .plan
        .space
        .kinds
        .iter_enumerated()
        .map(|(kind, own)| cache.of_each(world, own.motion, kind))
        .collect()
}

fn move_everyone(
    world: &mut World,
    cache: &mut QueryCache,
    answers: &PerKind<Answers>,
    share: f64,
) -> Result<()> {
    for (kind, answers) in answers.iter_enumerated() {
        commit(world, kind, answers, share)
            .map_err(|stuck| failure(world, cache, kind, answers, stuck))?;
    }
    Ok(())
}

/// The ordinary variables' values by a kernel.
pub fn variables(world: &World, cache: &mut QueryCache, id: KernelId) -> Result<Vec<f64>> {
    let (values, evaluator) = cache.of_the_run(world, id)?;
    match world.plan.system.variables.iter().zip(&values).find(|(_, value)| !value.is_finite()) {
        Some((own, &value)) => Err(world.plan.failure(
            own.name.span,
            format!("`{}` {}", own.name.text, evaluator.fault(world, id, value)),
        )),
        None => Ok(values),
    }
}

fn next(world: &World, cache: &mut QueryCache) -> Result<Next> {
    Ok(Next {
        answers: of_everyone(world, cache)?,
        variables: variables(world, cache, world.plan.next)?,
    })
}

pub fn step(world: &mut World) -> Result<()> {
    let cache = &mut QueryCache::new(world, Purpose::Step);
    let Next { answers, variables } =
        if world.beat == 1 { next(world, cache)? } else { held_maps::next(world, next)? };
    let substeps = fields::prepare(world, cache)?;
    let mut deposits = Vec::new();
    for ((own, population), answers) in
        world.plan.space.kinds.iter().zip(&world.populations).zip(&answers)
    {
        for (&(grid, _), output) in own.additions.iter().zip(own.moved.len()..) {
            let scale = world.step_length / world.grids[grid].lattice.cell_area();
            let rates = (0..population.rows())
                .map(|row| (row, answers.get(output, row)))
                .filter(|(_, rate)| *rate != 0.0);
            deposits.extend(rates.filter_map(|(row, rate)| {
                Some((grid, world.own_cell(grid, population.place(row))?, rate * scale))
            }));
        }
    }
    if world.is_solitary {
        deposits.clear();
    }
    losses::count_missed_meetings(world, cache, &answers);
    losses::watch_bodies(world, cache, &answers)?;
    move_everyone(world, cache, &answers, 1.0)?;
    fields::step(world, cache, substeps, &deposits)?;
    world.variables = variables;
    Ok(())
}

/// Moves everyone part of the way through a step, and changes nothing else.
pub fn glide(world: &mut World, share: f64) -> Result<()> {
    let cache = &mut QueryCache::new(world, Purpose::Step);
    let answers = of_everyone(world, cache)?;
    move_everyone(world, cache, &answers, share)
}
