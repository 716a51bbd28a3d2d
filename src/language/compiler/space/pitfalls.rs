//! Warns of lines that run as they are written, but seldom as they are meant.

use super::actions::{Action, Effect, Encounter};
use super::kind::Kind;
use crate::diagnostic::Severity;
use crate::language::compiler::graph::Id;
use crate::language::compiler::ids::{KindId, PerKind};
use crate::language::compiler::kernels::{Kernels, column};
use crate::language::compiler::lowering::Lowering;

/// A place that is written for founders, whose young are born beside them, is only noted. `counts`
/// are those of the `each` lines.
pub fn check_birthplaces(all: &mut Lowering, kinds: &PerKind<Kind>, counts: &[Id]) {
    for ((kind, own), &count) in kinds.iter_enumerated().zip(counts) {
        let bears_it = |parent: &Kind| {
            parent
                .actions()
                .any(|action| matches!(action.effect, Effect::Bear(born) if born == kind))
        };
        let parents = Vec::from_iter(kinds.keys().filter(|&parent| bears_it(&kinds[parent])));
        let written = own
            .starts
            .iter()
            .find(|(setter, _)| setter.column <= column::Y && setter.span != own.name.span);
        let Some((setter, start)) = written.filter(|_| !parents.is_empty()) else { continue };

        let (name, axis) = (&own.name.text, column::NAMES[setter.column]);
        let mut warning = setter.span.warning(format!(
            "a newborn `{name}` starts at its parent's place, and ignores `init {axis}`; to move it, \
             write `init new=1` and `when new {{{axis}=…; new=0}}`"
        ));
        if parents == [kind]
            && all.graph.value(count) != Some(0.0)
            && !all.arena.kernels.asks_of_others(*start)
        {
            warning.severity = Severity::Note;
        }
        all.arena.warnings.push(warning);
    }
}

/// A `meet` or `touch` line that each of the two carries out, or not, by a coin of its own.
struct Gamble<'a> {
    kind: KindId,
    line: &'a Encounter,
    /// The variables that it adds to or takes from.
    amounts: Vec<&'a str>,
}

fn gambles<'a>(kernels: &Kernels, kinds: &'a PerKind<Kind>) -> Vec<Gamble<'a>> {
    let tosses = |action: &Action| action.tosses_a_coin;
    let mut gambles = Vec::new();
    for (kind, own) in kinds.iter_enumerated() {
        for line in own
            .behaviour
            .encounters
            .iter()
            .filter(|line| !line.is_joint && line.actions.iter().any(tosses))
        {
            let amount = |action: &Action| match action.effect {
                Effect::Set(ref columns)
                    if columns[0] >= column::FIRST_OWN
                        && kernels[action.values].reads(columns[0]) =>
                {
                    Some(own.columns[columns[0]].as_str())
                }
                _ => None,
            };
            gambles.push(Gamble {
                kind,
                line,
                amounts: line.actions.iter().filter_map(amount).collect(),
            });
        }
    }
    gambles
}

pub fn check_exchanges(all: &mut Lowering, kinds: &PerKind<Kind>) {
    let kernels = &all.arena.kernels;
    let gambles = gambles(kernels, kinds);
    for own in &gambles {
        let reads_theirs = |amount: &str| {
            let column = kinds[own.line.kind].columns.iter().position(|name| name == amount);
            column.is_some_and(|column| kernels[own.line.theirs].reads(column))
        };
        let is_answered = |amount: &str| {
            let mut facing = gambles
                .iter()
                .filter(|other| other.kind == own.line.kind && other.line.kind == own.kind);
            facing.any(|other| match other.line.span == own.line.span {
                true => reads_theirs(amount),
                false => {
                    other.amounts.contains(&amount)
                        || other
                            .line
                            .actions
                            .iter()
                            .any(|action| matches!(action.effect, Effect::Die))
                }
            })
        };
        if let Some(amount) = own.amounts.iter().find(|amount| is_answered(amount)) {
            all.arena.warnings.add(own.line.span, format!(
                "each of the two draws its own random number here, so one can gain `{amount}` while the other loses nothing; for one event, change both in one line, with `other.{amount}=…` or `other.die`"
            ));
        }
    }
}
