//! Exact stochastic simulation of any list of rules, by Gillespie's direct method.

use super::random::Random;

pub trait Transition {
    /// Whatever the rules count.
    type Counts: Clone;

    /// How often it fires at these counts. It must be finite, and 0 where firing would make a count
    /// negative.
    fn rate(&self, counts: &Self::Counts) -> f64;

    fn fire(&self, counts: &mut Self::Counts);
}

/// Kept beside its rule: in an array of their own, the sums are read back by vector loads that wait
/// on the stores.
#[derive(Clone)]
struct Listed<R> {
    rule: R,
    /// The sum of the rates up to this one.
    cumulative: f64,
}

fn listed<R>(rules: Vec<R>) -> Vec<Listed<R>> {
    rules.into_iter().map(|rule| Listed { rule, cumulative: 0.0 }).collect()
}

/// The next event is drawn in advance and kept, so where a caller pauses changes nothing.
#[derive(Clone)]
pub struct Events<R: Transition> {
    rules: Vec<Listed<R>>,
    counts: R::Counts,
    total: f64,
    /// The next event comes when `total` times the time after `since` reaches `wait`.
    since: f64,
    wait: f64,
    random: Random,
}

impl<R: Transition + PartialEq> Events<R> {
    pub fn new(rules: Vec<R>, counts: R::Counts, mut random: Random) -> Self {
        let wait = random.exponential();
        let mut events =
            Self { rules: listed(rules), counts, total: 0.0, since: 0.0, wait, random };
        events.add_up_rates();
        events
    }

    pub fn starting_at(self, time: f64) -> Self {
        Self { since: time, ..self }
    }

    /// For what changes no rate.
    pub fn counts_mut(&mut self) -> &mut R::Counts {
        &mut self.counts
    }

    pub fn counts(&self) -> &R::Counts {
        &self.counts
    }

    #[inline]
    fn add_up_rates(&mut self) {
        let mut total = 0.0;
        for Listed { rule, cumulative } in &mut self.rules {
            total += rule.rate(&self.counts);
            *cumulative = total;
        }
        self.total = total;
    }

    /// Goes on under other rules from `time`, up to which every event must have been taken.
    pub fn change_rules(&mut self, rules: Vec<R>, time: f64) {
        if rules.iter().eq(self.rules.iter().map(|listed| &listed.rule)) {
            return;
        }
        self.use_up_wait(time);
        self.rules = listed(rules);
        self.add_up_rates();
    }

    fn use_up_wait(&mut self, time: f64) {
        self.wait = (self.wait - self.total * (time - self.since)).max(0.0);
        self.since = time;
    }

    /// Goes on from `time` with counts that may give other rates.
    pub fn adjust(&mut self, time: f64, change: impl FnOnce(&mut R::Counts)) {
        self.use_up_wait(time);
        change(&mut self.counts);
        self.add_up_rates();
    }

    /// Fires the next event if it comes by `limit`, and returns its time and rule.
    #[inline]
    pub fn next_by(&mut self, limit: f64) -> Option<(f64, &R)> {
        let time = self.since + self.wait / self.total;
        if self.total == 0.0 || time > limit {
            return None;
        }
        let target = self.random.uniform() * self.total;
        // Counting has no branch to mispredict, as a search would.
        let chosen = self.rules.iter().filter(|listed| listed.cumulative <= target).count();
        self.rules[chosen].rule.fire(&mut self.counts);
        self.since = time;
        self.wait = self.random.exponential();
        self.add_up_rates();
        Some((time, &self.rules[chosen].rule))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::statistics::Moments;

    #[derive(Clone, PartialEq)]
    enum Life {
        Arrival(f64),
        Death(f64),
    }

    impl Transition for Life {
        type Counts = f64;

        fn rate(&self, alive: &f64) -> f64 {
            match self {
                Self::Arrival(rate) => *rate,
                Self::Death(rate) => rate * alive,
            }
        }

        fn fire(&self, alive: &mut f64) {
            *alive += if matches!(self, Self::Arrival(_)) { 1.0 } else { -1.0 };
        }
    }

    /// Arrivals at 10 from t = 1, each dying at 0.5, are Poisson at t = 3 with mean 20 (1 - 1/e).
    #[test]
    fn arrivals_and_deaths_are_poisson_across_a_change_of_rules() {
        let final_count = |seed: u64| {
            let mut events = Events::new(vec![Life::Death(0.5)], 0.0, Random::new(seed, 0));
            assert!(events.next_by(1.0).is_none());
            events.change_rules(vec![Life::Arrival(10.0), Life::Death(0.5)], 1.0);
            while events.next_by(3.0).is_some() {}
            *events.counts()
        };
        let counts = (0..20_000).map(final_count).collect::<Moments>();
        let mean = 20.0 * (1.0 - libm::exp(-1.0));
        assert!((counts.mean - mean).abs() < 4.0 * counts.standard_error(), "{}", counts.mean);
        assert!((counts.sd() - mean.sqrt()).abs() < 0.08, "{}", counts.sd());
    }
}
