//! The circuit on its own, under timed whiffs of pheromone.

pub mod claims;
mod diagram;
mod view;

use super::circuit::{Circuit, Turns, Wiring};
use super::constants::Constants;
use super::evolution::Breeding;
use super::evolver::EVOLVER;
use super::fitness::{Report, Targets, Test};
use super::weights::{self, UNITS, Weights, series_key};
use crate::error::Result;
use crate::figure::{Colour, Point};
use crate::models::papers;
use crate::sim::info::Sign;
use crate::sim::parameter::Origin::{Calibrated, Paper};
use crate::sim::parameter::{RUN, count, duration, parameters, real, shared, with_run_last};
use crate::sim::staging::{Look, Shape, Staging, Topic};
use crate::sim::{Action, Capabilities, Info, Model, Quantity, Results, Simulation, Tick, Values};

const SIDE_COLOURS: [Colour; 2] = [Colour::BLUE, Colour::ORANGE];
const RIGHT_ANTENNA: Action = Action::plain(
    Sign::Right,
    "right_antenna",
    "Right antenna",
    "Deliver pheromone to the right antenna now.",
);
const LEFT_ANTENNA: Action = Action::plain(
    Sign::Left,
    "left_antenna",
    "Left antenna",
    "Deliver pheromone to the left antenna now.",
);

parameters!(Params {
    "Pheromone" {
        stimuli: usize = count("Stimuli", "n", 1, [0, 6], [0, 1_000_000], Paper,
            "Whiffs on the right antenna. The paper's two conditions have 1 and 4."),
        stimulus_interval: f64 = real("Interval", "T", 4.0, [0.5, 8.0], [1e-3, 1e3], Paper,
            "The time between whiffs.").unit("s"),
    }
    RUN {
        duration: f64 = duration(22.0, 60.0, Calibrated).unit("s"),
    }
});

pub struct MothNetwork(Info);

impl MothNetwork {
    pub fn new() -> Self {
        let turn = |n: usize| {
            Quantity::new(format!("turn_{n}"), format!("turn {n}"), Colour::nth(n - 1)).unit("s")
        };
        let others = [
            Quantity::new("flips", "flips", Colour::MUTED).counted(),
            Quantity::new("fitness", "fitness", Colour::PURPLE),
        ];
        Self(Info {
            parameters: shared(with_run_last([
                Params::schema(),
                Constants::schema(),
                Weights::schema(),
                Targets::schema(),
                Breeding::schema(),
            ])),
            results: (1..=3).map(turn).chain(others).collect(),
            actions: vec![LEFT_ANTENNA.into(), RIGHT_ANTENNA.into()],
            time_axis: ("s", 1.0),
            staging: Staging {
                headline: "A silkmoth's steering",
                credit: "Chiba et al.",
                topic: Some(Topic::Neurons),
                question: "What wiring makes a silkmoth's brain flip between left and right turns?",
                invitation: "Click an antenna for a whiff of pheromone, or right-click a region to silence it.",
                shape: Shape::Diagram,
                story: &["output", "turns", "raster"],
                sliders: &["stimuli", "stimulus", "fatigue_gain"],
                idle: &[weights::IDLE_WITH_TEN_REGIONS, weights::IDLE_WITH_TWO_REGIONS],
                portrait_time: 1.0,
                looks: &[
                    Look { key: "all-links", button: "Show the links that act now" },
                    Look { key: "active-links", button: "Show all links of firing regions" },
                ],
                ..Staging::PLAIN
            },
            paper: Some(papers::CHIBA),
            newer_ids: &["firing-order", "chattering", "fitness-rises"],
            ..Info::new("moth-network", "Silkmoth network", "Silkmoth", guide!("moth-network"))
        })
    }
}

impl Model for MothNetwork {
    fn info(&self) -> &Info {
        &self.0
    }

    fn series(&self, _: &Values) -> Vec<Quantity> {
        let mut series = vec![
            Quantity::new("output", "output", Colour::SKY),
            Quantity::new("direction", "direction", Colour::INK),
            Quantity::new("stimulated", "stimulus", Colour::PURPLE),
        ];
        for quantity in ["firing", "potential", "threshold"] {
            series.extend((0..UNITS).map(|unit| {
                Quantity::new(series_key(quantity, unit), quantity, SIDE_COLOURS[unit / 5])
            }));
        }
        series
    }

    fn check(&self, values: &Values) -> Result<()> {
        Test::read(values).check()
    }

    fn start(&self, values: &Values, _seed: u64) -> Result<Box<dyn Simulation>> {
        let test = Test::read(values);
        let weights = test.constants.weights(values);
        let circuit = Circuit::new(test.constants, Wiring::new(&weights));
        let params = Params::read(values);
        let report = test.report(&weights);
        Ok(Box::new(Brain {
            params,
            test,
            weights,
            report,
            circuit,
            turns: Turns::default(),
            flips: 0,
            whiffs: 0,
            stimulated: [None; 2],
            steps: 0,
        }))
    }

    fn capabilities(&self) -> Capabilities<'_> {
        Capabilities { evolver: Some(&EVOLVER), ..Capabilities::default() }
    }
}

#[derive(Clone)]
struct Brain {
    params: Params,
    test: Test,
    weights: Weights,
    /// The paper's two conditions, whatever this run's own stimuli.
    report: Report,
    circuit: Circuit,
    turns: Turns,
    flips: u32,
    /// How many of the timed stimuli have been given.
    whiffs: usize,
    /// The step at which each antenna was last stimulated.
    stimulated: [Option<u64>; 2],
    steps: u64,
}

impl Brain {
    fn stimulate(&mut self, side: usize) {
        self.circuit.stimulate(side);
        (self.stimulated[side], self.turns) = (Some(self.steps), Turns::default());
    }
}

impl Simulation for Brain {
    fn step(&mut self, tick: Tick) -> Result<()> {
        if self.whiffs < self.params.stimuli
            && tick.index
                >= self.whiffs as u64 * self.test.constants.steps(self.params.stimulus_interval)
        {
            self.whiffs += 1;
            self.stimulate(0);
        }
        if self.circuit.step(tick.length) {
            self.flips += 1;
            self.turns.flip(tick.index);
        }
        self.steps += 1;
        Ok(())
    }

    fn retune(&mut self, values: &Values) -> Result<()> {
        (self.params, self.test) = (Params::read(values), Test::read(values));
        self.weights = self.test.constants.weights(values);
        self.report = self.test.report(&self.weights);
        self.circuit.retune(self.test.constants, Wiring::new(&self.weights));
        Ok(())
    }

    fn act(&mut self, action: &str, _at: Point) -> Result<()> {
        self.stimulate(usize::from(action == LEFT_ANTENNA.key));
        Ok(())
    }

    fn observe(&self, row: &mut Vec<f64>) {
        let just_stimulated = self.stimulated.iter().flatten().any(|step| step + 1 == self.steps);
        row.extend([
            self.circuit.output.into(),
            self.circuit.direction.into(),
            f64::from(just_stimulated),
        ]);
        let units = &self.circuit.units;
        [units.firing, units.potential, units.threshold]
            .iter()
            .for_each(|lanes| row.extend(&lanes[..UNITS]));
    }

    fn results(&self) -> Results {
        self.turns
            .durations(self.test.constants.dt)
            .into_iter()
            .chain([Some(self.flips.into()), Some(self.report.fitness())])
            .collect()
    }

    fn heap_bytes(&self) -> usize {
        self.circuit.heap_bytes()
    }
}
