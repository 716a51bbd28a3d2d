//! One cricket in one fight, beside the same cricket with the other outcome.

pub mod claims;
mod cricket;
mod lobe;
mod parameters;
#[cfg(test)]
mod tests;
mod view;

use super::cascade::{CGMP, Cascade, NITRIC_OXIDE, OCTOPAMINE};
use crate::error::{Result, refuse};
use crate::figure::Colour;
use crate::models::papers;
use crate::sim::parameter::{shared, with_run_last};
use crate::sim::staging::{Event, Idle, Landmark, Shape, Staging, Topic};
use crate::sim::{
    Capabilities, Census, Individual, Info, Model, Quantity, Results, Simulation, Tick, Values,
};
use crate::text::round_to_digits;
use cricket::Cricket;
use parameters::Params;

pub struct Fight(Info);

impl Fight {
    pub fn new() -> Self {
        Self(Info {
            parameters: shared(with_run_last([Params::schema(), Cascade::schema()])),
            results: [
                Quantity::new("fight_length", "fight length", Colour::ORANGE).unit("s"),
                Quantity::new("recovery_time", "recovery time", Colour::BLUE).unit("s"),
                Quantity::new("lowest_octopamine", "lowest octopamine", OCTOPAMINE),
            ]
            .into(),
            time_axis: ("min", 60.0),
            playback: 300.0,
            staging: Staging {
                headline: "Losing a fight",
                credit: "Ikemoto et al.",
                topic: Some(Topic::Castes),
                question: "Why does a beaten cricket avoid others for half an hour?",
                invitation: "Jump to the fight, and see the loser's octopamine fall below its threshold. Then try the NO inhibitor.",
                shape: Shape::Place,
                landmark,
                events,
                story: &["octopamine", "close-up", "cgmp"],
                sliders: &["drain", "penalty", "inhibitor"],
                idle: &[Idle {
                    when: &["inhibitor=off"],
                    parameters: &["inhibitor_time"],
                    why: "No effect without the inhibitor.",
                }],
                portrait_time: 3010.0,
                ..Staging::PLAIN
            },
            paper: Some(papers::IKEMOTO),
            ..Info::new("cricket-fight", "Cricket fight", "Crickets", guide!("cricket-fight"))
        })
    }
}

fn events(values: &Values) -> Vec<Event> {
    vec![Event::new(Params::read(values).fight_time, "the fight")]
}

fn landmark(values: &Values) -> Option<Landmark> {
    let Params { fight_time, duration, .. } = Params::read(values);
    (fight_time < duration).then(|| Landmark {
        name: "the fight",
        time: (fight_time - 12.0).max(0.0),
        speed: Some(0.02),
    })
}

impl Model for Fight {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        let substances = [
            ("no", "NO", NITRIC_OXIDE),
            ("cgmp", "cGMP", CGMP),
            ("octopamine", "octopamine", OCTOPAMINE),
        ];
        let own = substances.map(|(key, label, colour)| Quantity::new(key, label, colour));
        let other = substances
            .map(|(key, label, colour)| Quantity::new(format!("other_{key}"), label, colour));
        own.into_iter().chain(other).collect()
    }

    fn check(&self, values: &Values) -> Result<()> {
        let params = Params::read(values);
        let cascade = Cascade::read(values);
        if params.source_cell.max(params.sink_cell) > params.cells {
            refuse!("`source_cell` and `sink_cell` must be at most `cells` ({})", params.cells);
        }
        // The sink is stepped explicitly, and a step that drains more than 0.05 cannot time a
        // fight.
        cascade.check_step(
            params.dt,
            (0.5 * cascade.cgmp_rate * cascade.no_slope).max(params.drain / 0.05),
        )
    }

    fn start(&self, values: &Values, _seed: u64) -> Result<Box<dyn Simulation>> {
        let params = Params::read(values);
        let cascade = Cascade::read(values);
        let cricket = Cricket::at_rest(&params, &cascade);
        Ok(Box::new(Bout { params, cascade, other: cricket.clone(), cricket }))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { individuals: Some(&["no", "cgmp", "octopamine"]), ..Capabilities::default() }
    }
}

#[derive(Clone)]
struct Bout {
    params: Params,
    cascade: Cascade,
    cricket: Cricket,
    /// Wins if `cricket` fights until defeat, and fights until defeat otherwise. The two do not
    /// interact.
    other: Cricket,
}

impl Simulation for Bout {
    fn step(&mut self, tick: Tick) -> Result<()> {
        let other_limit =
            if self.params.fight_limit > 0.0 { 0.0 } else { self.params.winner_limit };
        self.cricket.step(&self.params, &self.cascade, self.params.fight_limit, tick);
        self.other.step(&self.params, &self.cascade, other_limit, tick);
        Ok(())
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        (self.params, self.cascade) = (Params::read(values), Cascade::read(values));
        [&mut self.cricket, &mut self.other]
            .into_iter()
            .for_each(|cricket| cricket.lobe.forget_rates());
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        for cricket in [&self.cricket, &self.other] {
            row.extend([cricket.nitric_oxide(&self.params), cricket.cgmp, cricket.octopamine]);
        }
    }

    fn individuals(&self, census: Census) -> Result<()> {
        for (id, cricket) in [(1, &self.cricket), (2, &self.other)] {
            let numbers = [cricket.nitric_oxide(&self.params), cricket.cgmp, cricket.octopamine];
            census(Individual { id, kind: "cricket", numbers: &numbers })?;
        }
        Ok(())
    }

    fn results(&self) -> Results {
        // A difference of two times on the grid carries rounding in its last digits.
        let tidy = |span: f64| round_to_digits(span, 10);
        let length = self.cricket.fight().map(|[since, until]| until - since);
        vec![
            length.map(tidy),
            self.cricket.recovery_time().map(tidy),
            Some(self.cricket.lowest_octopamine),
        ]
    }

    fn heap_bytes(&self) -> usize {
        48 * self.params.cells
    }
}
