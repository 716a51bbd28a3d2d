//! Works out the `need` with which a line for pairs begins, for all its pairs at once.

use super::cache::QueryCache;
use super::evaluator::{Context, Evaluator, Subjects};
use super::world::World;
use crate::error::Result;
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::{KernelId, Query};
use crate::language::compiler::space::actions::{Effect, Encounter};

const WIDTH: usize = 32;
const FEWEST_WORTH_IT: usize = 8;

/// For each pair, whether that `need` fails now. It is empty where it cannot be told cheaply. `rows`
/// are those of the ones who have the line, and then their partners'.
pub fn idle_pairs(
    world: &World,
    cache: &QueryCache,
    kind: KindId,
    encounter: &Encounter,
    [own, others]: &[Vec<u32>; 2],
) -> Result<Vec<bool>> {
    let kernels = &world.plan.space.kernels;
    // A field may change before a pair's turn, a search would be made again for each pair, and a table
    // might warn of a value that is never asked for.
    let is_settled = |id: KernelId| {
        !kernels[id].program.reads_a_table()
            && kernels[id].readings.iter().all(|reading| {
                matches!(
                    kernels.queries[reading.query].0,
                    Query::Chance { .. } | Query::Linked { .. } | Query::Census { .. }
                )
            })
    };
    let Some(need) = encounter.actions.first().filter(|first| matches!(first.effect, Effect::Need))
    else {
        return Ok(Vec::new());
    };
    if own.len() < FEWEST_WORTH_IT || !is_settled(need.values) || !is_settled(encounter.theirs) {
        return Ok(Vec::new());
    }

    let cx = Context { world, cache };
    let [mut of_own, mut of_others] = [(); 2].map(|()| Evaluator::<WIDTH>::new(world));
    let mut are_idle = Vec::with_capacity(own.len());
    for (own, others) in own.chunks(WIDTH).zip(others.chunks(WIDTH)) {
        let partners = Subjects::Rows(&world.populations[encounter.kind], others);
        let theirs = of_others.run(cx, encounter.theirs, &partners, &|_, _| {})?;
        let give = |number: usize, register: &mut [f64; WIDTH]| *register = *theirs.get(number);
        let needs =
            of_own.run(cx, need.values, &Subjects::Rows(&world.populations[kind], own), &give)?;
        are_idle.extend(needs.get(0)[..own.len()].iter().map(|&need| need == 0.0));
    }
    Ok(are_idle)
}
