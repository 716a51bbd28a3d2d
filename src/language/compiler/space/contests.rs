//! Finds the lines whose outcome can depend on who acts first.

use super::Space;
use super::actions::{Action, Effect};
use crate::diagnostic::Span;
use crate::language::compiler::kernels::Query;
use crate::language::compiler::reduction::Reduction;

impl Space {
    fn reads_a_grid(&self, action: &Action) -> bool {
        let kernels = self.kernels.reached_from([action.values]);
        let mut readings = kernels.iter().flat_map(|kernel| &kernel.readings);
        readings.any(|reading| {
            matches!(
                self.kernels.queries[reading.query].0,
                Query::Field { .. } | Query::Cell { .. }
            )
        })
    }

    /// The first action of a `when` or `rule` line that depends on what others have just done to a
    /// field. Without one, those lines give the same in any order.
    pub fn contested_action(&self) -> Option<Span> {
        let actions = || {
            let reactions = self.kinds.iter().flat_map(|kind| &kind.behaviour.reactions);
            reactions.flat_map(|reaction| &reaction.actions)
        };
        let taking = actions().find(|action| matches!(action.effect, Effect::Take(_)));
        let drops = actions().any(|action| matches!(action.effect, Effect::Drop(_)));
        let reading = || actions().find(|action| drops && self.reads_a_grid(action));
        taking.or_else(reading).map(|action| action.span)
    }

    /// Whether the order of acting, or the choice between two who are equally near, can matter.
    pub fn has_contests(&self) -> bool {
        let is_choice = |(query, _): &(Query, Span)| {
            matches!(
                query,
                Query::Neighbourhood { reduction: Reduction::Nearest, selection: None, .. }
            )
        };
        self.kinds.iter().any(|kind| !kind.behaviour.encounters.is_empty())
            || self.contested_action().is_some()
            || self.kernels.queries.iter().any(is_choice)
    }
}
