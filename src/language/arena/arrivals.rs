//! The end of a step: births, and those who come or go as a kind's count changes.

use super::cache::{Purpose, QueryCache};
use super::evaluator::Subjects;
use super::world::{Birth, Who, World, in_words};
use crate::error::{Error, Result};
use crate::language::compiler::ids::{KindId, LinkColumn, PerKind};
use crate::language::compiler::kernels::{KernelId, column};
use crate::language::compiler::space::kind::Setter;

fn set(
    world: &mut World,
    cache: &mut QueryCache,
    kind: KindId,
    rows: &[u32],
    (setter, id): &(Setter, KernelId),
) -> Result<()> {
    let table = cache.table(world, *id, &Subjects::Rows(&world.populations[kind], rows))?;
    for (&row, &value) in rows.iter().zip(&table.values) {
        if !value.is_finite() {
            let fault =
                cache.fault(world, *id, &Subjects::Rows(&world.populations[kind], &[row]), value);
            let what = &world.plan.space.kinds[kind].columns[setter.column];
            let name = world.name(Who { kind, row: row as usize });
            return Err(world
                .plan
                .failure(setter.span, format!("the start of `{what}` for {name} {fault}")));
        }
        world.populations[kind].row_mut(row as usize)[setter.column] = value;
    }
    Ok(())
}

/// The starts that ask about others, once all the newcomers have their places.
fn finish_starts(world: &mut World, newcomers: &[(KindId, Vec<u32>)]) -> Result<()> {
    let plan = world.plan.clone();
    for (kind, rows) in newcomers {
        let own = &plan.space.kinds[*kind];
        for start in &own.starts[own.early_starts..] {
            set(world, &mut QueryCache::new(world, Purpose::Start(0)), *kind, rows, start)?;
        }
    }
    Ok(())
}

/// Gives rows their first starting values. Those that `are_placed` keep their x and y.
fn start(
    world: &mut World,
    cache: &mut QueryCache,
    kind: KindId,
    rows: &[u32],
    are_placed: bool,
) -> Result<()> {
    let plan = world.plan.clone();
    let own = &plan.space.kinds[kind];
    for start in own.starts[..own.early_starts]
        .iter()
        .filter(|(setter, _)| !are_placed || setter.column > column::Y)
    {
        set(world, cache, kind, rows, start)?;
    }
    for &row in rows {
        let values = world.populations[kind].row_mut(row as usize);
        let at = world.terrain.wrapped([values[column::X], values[column::Y]]);
        values[..=column::Y].copy_from_slice(&at);
        values.copy_within(column::X..=column::Y, column::LAST_PLACE);
    }
    Ok(())
}

/// A place can depend only on those who were there before.
fn cache_for_starts(world: &World, kinds: impl IntoIterator<Item = KindId>) -> Result<QueryCache> {
    let mut cache = QueryCache::new(world, Purpose::Start(0));
    for (_, id) in kinds
        .into_iter()
        .map(|kind| &world.plan.space.kinds[kind])
        .flat_map(|own| &own.starts[..own.early_starts])
    {
        cache.prepare(world, *id)?;
    }
    Ok(cache)
}

fn check_room(world: &World, newcomers: impl IntoIterator<Item = (KindId, usize)>) -> Result<()> {
    let mut numbers = PerKind::from_iter(
        world
            .populations
            .iter()
            .map(|population| population.is_dead.iter().filter(|is_dead| !**is_dead).count()),
    );
    for (kind, more) in newcomers {
        numbers[kind] += more;
    }
    world.plan.crowding(&numbers).map_or(Ok(()), |cause| Err(Error::failed(cause)))
}

fn enrol(world: &mut World, kind: KindId) -> usize {
    world.last_id += 1;
    world.populations[kind].push(world.last_id)
}

/// One that starts in a wall or beyond the edge draws all its starts again.
fn arrive(world: &mut World, kind: KindId, count: usize) -> Result<()> {
    /// The tries that are allowed at first, and for each that has found a place.
    const TRIES: [usize; 2] = [20_000, 2000];
    check_room(world, [(kind, count)])?;
    let mut cache = cache_for_starts(world, [kind])?;
    let mut rows = Vec::from_iter((0..count).map(|_| enrol(world, kind) as u32));
    let mut tries = 0;
    for attempt in 0.. {
        cache.purpose = Purpose::Start(attempt);
        start(world, &mut cache, kind, &rows, false)?;
        tries += rows.len().max(if attempt > 0 { 4 } else { 0 });
        let population = &world.populations[kind];
        let terrain = &world.terrain;
        let own = &world.plan.space.kinds[kind];
        rows.retain(|&row| {
            !terrain.holds(population.place(row as usize))
                || terrain.is_solid(population.place(row as usize))
        });
        let Some(&row) = rows.first() else { break };
        if attempt > 10_000
            || tries > TRIES[0] + TRIES[1] * (count - rows.len())
            || (attempt > 20 && tries > 20_000_000)
        {
            let at = population.place(row as usize);
            let name = world.name(Who { kind, row: row as usize });
            let obstacle = match &world.plan.space.walls {
                _ if !terrain.holds(at) => "beyond the edge of the `arena`".to_owned(),
                Some(walls) => format!("in a `wall` (line {})", world.plan.line(walls.span)),
                None => "in a wall that was drawn".to_owned(),
            };
            let cause = format!(
                "there is no room for {name} to start: each place tried, such as {}, is {obstacle}",
                in_words(at)
            );
            return Err(world.plan.failure(own.name.span, cause));
        }
    }
    Ok(())
}

pub fn bear(world: &mut World) -> Result<()> {
    let plan = world.plan.clone();
    let births = std::mem::take(&mut world.births);
    if births.is_empty() {
        return Ok(());
    }
    check_room(world, births.iter().map(|birth| (birth.kind, 1)))?;
    let kinds = Vec::from_iter(
        world.populations.keys().filter(|&kind| births.iter().any(|birth| birth.kind == kind)),
    );
    let mut cache = cache_for_starts(world, kinds.iter().copied())?;
    let before = world.numbers();
    let is_any_walled_in = births.iter().any(|birth| world.terrain.is_solid(birth.at));
    for Birth { kind, at, parent } in births {
        let row = enrol(world, kind);
        let own = &plan.space.kinds[kind];
        world.populations[kind].row_mut(row)[..=column::Y].copy_from_slice(&at);
        for &LinkColumn { column, kind: of_kind } in
            own.links.iter().filter(|link| own.columns[link.column] == "parent")
        {
            let id = parent
                .filter(|parent| parent.kind == of_kind)
                .map(|parent| world.populations[of_kind].id(parent.row));
            world.populations[kind].row_mut(row)[column] = id.unwrap_or(0) as f64;
        }
    }
    let newcomers = Vec::from_iter(kinds.into_iter().map(|kind| {
        (kind, Vec::from_iter(before[kind] as u32..world.populations[kind].rows() as u32))
    }));
    for (kind, rows) in &newcomers {
        start(world, &mut cache, *kind, rows, true)?;
    }
    if is_any_walled_in {
        super::building::push_out(world)?;
    }
    finish_starts(world, &newcomers)
}

pub fn follow_counts(world: &mut World) -> Result<()> {
    let mut newcomers = Vec::new();
    for (kind, wanted) in
        world.plan.counts(&world.parameters, world.time, Some(&world.sink))?.into_iter_enumerated()
    {
        let population = &mut world.populations[kind];
        let before = std::mem::replace(&mut population.wanted, wanted);
        population.bury_the_dead();
        if wanted > before {
            newcomers.push((
                kind,
                Vec::from_iter(
                    population.rows() as u32..(population.rows() + wanted - before) as u32,
                ),
            ));
            arrive(world, kind, wanted - before)?;
        } else {
            let staying = population.rows().saturating_sub(before - wanted);
            population.is_dead[staying..].fill(true);
            population.bury_the_dead();
        }
    }
    finish_starts(world, &newcomers)
}
