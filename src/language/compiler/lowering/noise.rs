//! Noise that multiplies a variable: which calculus it follows, and the drift that turns one into
//! the other.
//!
//! For rates `a + g w`, Stratonovich's solution is Itô's with the added drift `½ Σ g_j ∂g/∂x_j`
//! for each variable. It is added times `w² dt`, whose mean is 1, as in
//! Milstein's method, so that it vanishes wherever the noise is taken out.

use super::Lowering;
use crate::diagnostic::{Fix, Read};
use crate::language::compiler::derivatives::by_node;
use crate::language::compiler::graph::{Id, Input, Node};
use crate::language::compiler::limits::MOST_TERMS;
use crate::language::compiler::line::Name;
use crate::language::compiler::operation::Operation::{AddProduct, Multiply};
use crate::language::compiler::options::{Calculus, Method};
use std::collections::BTreeMap;

/// A differential equation.
pub struct Equation<'a> {
    pub name: &'a Name,
    pub variable: Id,
    pub rate: Id,
}

/// A part of one equation's drift: `factor` is what multiplies `noise` in it, and depends on the
/// variable of the equation `through`, which the same noise drives.
struct Coupling {
    equation: usize,
    noise: Id,
    factor: Id,
    through: usize,
}

impl Lowering<'_> {
    fn is_noise(&self, id: Id) -> bool {
        matches!(self.graph.node(id), Node::Input(Input::Wiener(_)))
            || self.arena.noises.contains(&id)
    }

    /// What multiplies each noise in each equation.
    fn noise_factors(&mut self, equations: &[Equation]) -> BTreeMap<(usize, Id), Id> {
        let mut factors = BTreeMap::new();
        let mut work = 0;
        for (index, equation) in equations.iter().enumerate() {
            let needed = self.graph.needed(&[equation.rate]);
            for &noise in Vec::from_iter(needed.iter().filter(|&&id| self.is_noise(id))) {
                work += needed.len();
                // Only a text that has asked for a calculus is worth a long wait.
                if work > 4 * MOST_TERMS && self.calculus.is_none() {
                    return factors;
                }
                factors.insert((index, noise), by_node(&mut self.graph, equation.rate, noise));
            }
        }
        factors
    }

    fn couplings(
        &self,
        equations: &[Equation],
        factors: &BTreeMap<(usize, Id), Id>,
    ) -> Vec<Coupling> {
        let of_variable = BTreeMap::from_iter(equations.iter().map(|own| own.variable).zip(0..));
        let mut couplings = Vec::new();
        for (&(equation, noise), &factor) in factors {
            let read = self
                .graph
                .needed(&[factor])
                .into_iter()
                .filter_map(|id| of_variable.get(&id).copied());
            let driven = read.filter(|&through| factors.contains_key(&(through, noise)));
            couplings.extend(driven.map(|through| Coupling { equation, noise, factor, through }));
        }
        couplings
    }

    fn warn_of_calculus(&mut self, name: &Name, taken: Calculus) {
        let [own, other] = [taken as usize, 1 - taken as usize].map(|index| Calculus::NAMES[index]);
        let sense = if taken == Calculus::Ito { "Itô's" } else { "Stratonovich's" };
        let text = format!(
            "the noise on `{}` multiplies a variable, and is taken in {sense} sense; write `@ noise={own}` to confirm that, or `@ noise={other}`, which gives other results",
            name.text
        );
        self.arena
            .warnings
            .push(name.span.warning(text).with_fix(Fix::Add(format!("@ noise={own}"))));
    }

    /// For each equation, what must be added to its rate for `method` to follow the text's calculus.
    pub fn noise_drifts(
        &mut self,
        equations: &[Equation],
        method: Method,
    ) -> Read<Vec<Option<Id>>> {
        let mut drifts = vec![None; equations.len()];
        // A sample that is held through the stages of a step gives Stratonovich's (Wong and Zakai).
        let natural = if method == Method::Euler { Calculus::Ito } else { Calculus::Stratonovich };
        if method == Method::Map || self.calculus == Some(natural) {
            return Ok(drifts);
        }
        let factors = self.noise_factors(equations);
        let step = self.graph.input(if self.arena.is_present { Input::Step } else { Input::Dt });
        let half_step = self.graph.apply_with(
            Multiply,
            step,
            if natural == Calculus::Ito { 0.5 } else { -0.5 },
        );
        for Coupling { equation, noise, factor, through } in self.couplings(equations, &factors) {
            let name = equations[equation].name;
            let slope = by_node(&mut self.graph, factor, equations[through].variable);
            if self.graph.value(slope) == Some(0.0) {
                continue;
            }
            if self.calculus.is_none() {
                self.warn_of_calculus(name, natural);
                break;
            }
            self.terms += self.graph.needed(&[slope]).len();
            if self.terms > MOST_TERMS {
                return name.span.refuse(format!("with the drift that `noise` adds, the model passes the limit of {MOST_TERMS} terms"));
            }
            let weight = [noise, noise, factors[&(through, noise)]]
                .into_iter()
                .fold(half_step, |product, next| self.graph.apply(Multiply, &[product, next]));
            let so_far = drifts[equation].unwrap_or(self.graph.constant(0.0));
            drifts[equation] = Some(self.graph.apply(AddProduct, &[so_far, weight, slope]));
            self.needs_format_5 = true;
        }
        Ok(drifts)
    }
}
