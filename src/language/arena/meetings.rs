//! The `meet` and `touch` lines: one pair after another, each with its lines in the order of the
//! text.

use super::acting::Actor;
use super::cache::{Purpose, QueryCache, check_radius};
use super::index::{Found, reach_squared};
use super::limits::MOST_CONTACTS;
use super::order::{Lottery, watch_for_contest};
use super::plan::Plan;
use super::screening;
use super::survey::Answers;
use super::walls::ahead;
use super::world::{Who, World};
use crate::error::Result;
use crate::host::threads::in_parts;
use crate::language::compiler::ids::KindId;
use crate::language::compiler::kernels::column;
use crate::language::compiler::options::Order;
use crate::language::compiler::space::actions::Encounter;
use std::sync::atomic::{AtomicUsize, Ordering};

const MOST_SHOWN: usize = 400;

/// One individual's line, for one pair. The order of the fields is the order in which they are
/// carried out.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Contact {
    /// The same for all the lines of a pair, and for no other pair.
    turn: [u64; 2],
    /// Whether this one of the two waits for the other.
    is_second: bool,
    kind: u8,
    line: u8,
    /// One's own, and the partner's.
    rows: [u32; 2],
    /// Whether the line would do nothing, as long as neither of the two has changed.
    is_idle: bool,
}

/// A pair's place in the step, and whether the first of `ids` acts second.
#[inline(always)]
fn turn_of(world: &World, ids: [u64; 2]) -> ([u64; 2], bool) {
    let sorted = [ids[0].min(ids[1]), ids[0].max(ids[1])];
    match world.order {
        Order::Id => (sorted, false),
        Order::Random => {
            let lot = world.lot(Lottery::Pairs, sorted);
            ([lot, sorted[0]], (lot & 1 == 1) == (ids == sorted))
        }
    }
}

fn find(
    world: &World,
    cache: &mut QueryCache,
    kind: KindId,
    line: usize,
    radii: &Answers,
    so_far: usize,
) -> Result<Vec<Contact>> {
    const ROWS_FOR_A_CORE: usize = 1500;
    let encounter = &world.plan.space.kinds[kind].behaviour.encounters[line];
    let population = &world.populations[kind];
    let others = &world.populations[encounter.kind];
    if population.rows() == 0 || others.rows() == 0 {
        return Ok(Vec::new());
    }
    let own = cache.index(world, kind);
    let index = cache.index(world, encounter.kind);
    let cache = &*cache;
    let total = AtomicUsize::new(so_far);
    let search = |first: usize, part: &mut [()]| {
        let mut contacts = Vec::new();
        let mut found = Found::default();
        for (members, rows) in
            own.members[first..][..part.len()].chunks(64).zip(own.rows[first..].chunks(64))
        {
            let mut looked_at = 0;
            let mut most_found = 0;
            let before = contacts.len();
            for (&[x, y, id], &row) in members.iter().zip(rows) {
                let radius = radii.get(0, row as usize);
                check_radius(world, radius, encounter.span)?;
                found.count = 0;
                looked_at += index.search([x, y], radius, id, &mut found);
                most_found = most_found.max(found.count);
                for &slot in
                    found.slots().iter().filter(|_| most_found <= super::limits::MOST_NEIGHBOURS)
                {
                    let rows = [row, index.rows[slot as usize]];
                    let ids = [id, index.members[slot as usize][2]].map(|id| id as u64);
                    let [from, to] =
                        [(population, rows[0]), (others, rows[1])].map(|(population, row)| {
                            [0, 1]
                                .map(|axis| population.get(row as usize, column::LAST_PLACE + axis))
                        });
                    let was_outside = |column: usize| {
                        let last_radius = population.get(row as usize, column);
                        index.squared_gap(from, [to[0], to[1], 0.0]) > reach_squared(last_radius)
                    };
                    if encounter.last_radius.is_none_or(was_outside) {
                        let (turn, is_second) = turn_of(world, ids);
                        contacts.push(Contact {
                            turn,
                            is_second,
                            kind: usize::from(kind) as u8,
                            line: line as u8,
                            rows,
                            is_idle: false,
                        });
                    }
                }
            }
            cache.spend(world, looked_at, most_found, encounter.span)?;
            if total.fetch_add(contacts.len() - before, Ordering::Relaxed) + contacts.len() - before
                > MOST_CONTACTS
            {
                let cause = format!(
                    "a step has more than the limit of {MOST_CONTACTS} contacts; use a smaller radius or a larger arena"
                );
                return Err(world.plan.failure(encounter.span, cause));
            }
        }
        Ok(contacts)
    };
    Ok(in_parts(&mut vec![(); own.rows.len()], [1, ROWS_FOR_A_CORE], search)
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .concat())
}

fn show(world: &mut World, pair: [Who; 2]) {
    let [from, to] = pair.map(|who| world.populations[who.kind].place(who.row));
    if world.meetings.len() == MOST_SHOWN {
        world.meetings.pop_front();
    }
    world.meetings.push_back((
        world.time,
        world.terrain.confined(ahead(from, world.terrain.way(from, to), 0.5)),
    ));
}

/// Keeps everyone's place, and each `meet` line's radii in its column, for the next step.
fn remember(world: &mut World, radii: &[(KindId, usize, Answers)]) {
    if radii.is_empty() {
        return;
    }
    for (kind, population) in world.populations.iter_mut_enumerated() {
        let own = Vec::from_iter(radii.iter().filter(|(of_kind, ..)| *of_kind == kind));
        for (row, values) in population.values.chunks_exact_mut(population.width).enumerate() {
            values.copy_within(column::X..=column::Y, column::LAST_PLACE);
            for (_, column, radii) in &own {
                values[*column] = radii.get(0, row);
            }
        }
    }
}

/// A contact's line, then the one who has it and the partner.
fn parts<'a>(plan: &'a Plan, contact: &Contact) -> (&'a Encounter, [Who; 2]) {
    let own_kind = KindId::from(usize::from(contact.kind));
    let encounter = &plan.space.kinds[own_kind].behaviour.encounters[usize::from(contact.line)];
    let who = |kind: KindId, side: usize| Who { kind, row: contact.rows[side] as usize };
    (encounter, [who(own_kind, 0), who(encounter.kind, 1)])
}

/// Lots are uniform, so a bucket sort by their first bits leaves little for a comparison to do.
fn in_order(world: &World, mut contacts: Vec<Contact>) -> Vec<Contact> {
    const FEWEST_WORTH_IT: usize = 64;
    if world.order == Order::Id || contacts.len() < FEWEST_WORTH_IT {
        contacts.sort_unstable();
        return contacts;
    }
    let bits = contacts.len().ilog2().min(16);
    let bucket = |contact: &Contact| (contact.turn[0] >> (u64::BITS - bits)) as usize;
    let mut ends = vec![0; 1 << bits];
    for contact in &contacts {
        ends[bucket(contact)] += 1;
    }
    let mut before = 0;
    for end in &mut ends {
        before += std::mem::replace(end, before);
    }
    let mut sorted = contacts.clone();
    for contact in &contacts {
        let end = &mut ends[bucket(contact)];
        sorted[*end] = *contact;
        *end += 1;
    }
    let mut start = 0;
    for end in ends {
        sorted[start..end].sort_unstable();
        start = end;
    }
    sorted
}

/// Contacts that are in the order of their ids, with the higher id first in every way.
fn in_reverse(world: &World, contacts: &[Contact]) -> Vec<Contact> {
    let reverse = |contact: &Contact| {
        let [own, _] = parts(&world.plan, contact).1;
        let is_lower = world.populations[own.kind].id(own.row) == contact.turn[0];
        Contact { turn: contact.turn.map(|id| !id), is_second: is_lower, ..*contact }
    };
    let mut reversed = Vec::from_iter(contacts.iter().map(reverse));
    reversed.sort_unstable();
    reversed
}

fn carry_out(world: &mut World, cache: &QueryCache, contacts: &[Contact]) -> Result<()> {
    if contacts.is_empty() {
        return Ok(());
    }
    let plan = world.plan.clone();
    let parts = |contact: &Contact| parts(&plan, contact);
    let mut actor = Actor::for_pairs(world, cache);
    let mut theirs = Vec::new();
    // The joint lines that have happened for the pair at hand.
    let mut happened = Vec::new();
    for of_pair in contacts.chunk_by(|a, b| a.turn == b.turn) {
        let pair = parts(&of_pair[0]).1;
        if pair.iter().any(|&who| actor.is_dead(who)) {
            continue;
        }
        if of_pair.iter().any(|contact| parts(contact).0.is_once()) {
            show(actor.world, pair);
        }
        if of_pair.iter().all(|contact| contact.is_idle)
            && !pair.iter().any(|&who| actor.has_changed(who))
        {
            continue;
        }
        theirs.clear();
        for (encounter, [_, other]) in of_pair.iter().map(parts) {
            theirs.extend(actor.work_out(other, encounter.theirs, &[])?);
        }
        // One that dies here is still met by its partner, whichever of the two comes first in the
        // text.
        let mut rest = &theirs[..];
        happened.clear();
        for (place, contact) in of_pair.iter().enumerate() {
            let (encounter, pair @ [own, other]) = parts(contact);
            let line = [contact.kind, contact.line];
            let is_shared =
                || of_pair[place + 1..].iter().any(|later| [later.kind, later.line] == line);
            if !encounter.is_joint {
                if !actor.is_dead(own) {
                    actor.act(own, encounter.span, &encounter.actions, rest)?;
                }
            } else if !happened.contains(&line)
                && !actor.is_dead(own)
                && !actor.is_dead(other)
                && actor.act_jointly(pair, encounter, is_shared())?
            {
                happened.push(line);
            }
            rest = &rest[plan.space.kernels[encounter.theirs].program.outputs.len()..];
        }
    }
    Ok(())
}

pub fn step(world: &mut World) -> Result<()> {
    let plan = world.plan.clone();
    let mut cache = QueryCache::new(world, Purpose::Step);
    let mut contacts = Vec::new();
    let mut remembered = Vec::new();
    for (kind, own) in plan.space.kinds.iter_enumerated() {
        for (line, encounter) in own.behaviour.encounters.iter().enumerate() {
            if !encounter.is_once() && !world.is_on_beat() {
                continue;
            }
            let radii = cache.of_each(world, encounter.radius, kind)?;
            let mut found = find(world, &mut cache, kind, line, &radii, contacts.len())?;
            if !found.is_empty() {
                world.losses.add(encounter.span, found.len() as f64, 0.0);
                for action in &encounter.actions {
                    cache.prepare(world, action.values)?;
                }
                cache.prepare(world, encounter.theirs)?;
                let rows = [0, 1]
                    .map(|side| Vec::from_iter(found.iter().map(|contact| contact.rows[side])));
                for (contact, is_idle) in found
                    .iter_mut()
                    .zip(screening::idle_pairs(world, &cache, kind, encounter, &rows)?)
                {
                    contact.is_idle = is_idle;
                }
            }
            contacts.append(&mut found);
            remembered.extend(encounter.last_radius.map(|column| (kind, column, radii)));
        }
    }
    remember(world, &remembered);
    let contacts = in_order(world, contacts);
    if contacts.len() < 2 || !world.watches_contests() {
        return carry_out(world, &cache, &contacts);
    }
    let reversed = in_reverse(world, &contacts);
    watch_for_contest(
        world,
        parts(&plan, &contacts[0]).0.span,
        |world| carry_out(world, &cache, &contacts),
        |world| carry_out(world, &cache, &reversed),
    )
}
