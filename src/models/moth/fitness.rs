//! Eq. 5: how well a network's turns match those measured in moths, after one stimulus and after
//! several.

use super::circuit::Turns;
use super::constants::Constants;
use super::pack::{PACK, Trial};
use super::weights::Weights;
use crate::error::{Result, refuse};
use crate::host::threads::{self, Cancel};
use crate::sim::parameter::Origin::{Calibrated, Paper};
use crate::sim::parameter::{Group, count, parameters, real};
use crate::sim::{Parameter, Values};

pub const CONDITIONS: [&str; 2] = ["single", "repeated"];

fn mean(label: &'static str, default: f64) -> Parameter {
    real(
        label,
        "",
        default,
        [0.2, 5.0],
        [0.0, 1e3],
        Paper,
        "A turn's mean duration in moths (Table I). Enter your own animals' to fit them.",
    )
    .unit("s")
}

fn spread(label: &'static str, default: f64) -> Parameter {
    real(
        label,
        "",
        default,
        [0.02, 1.0],
        [1e-3, 1e3],
        Paper,
        "The standard deviation of that turn's duration (Table I).",
    )
    .unit("s")
}

pub const MEASURED_TURNS: Group = Group::Headed("Measured turns");

parameters!(Targets {
    MEASURED_TURNS {
        single_mean_1: f64 = mean("Single, turn 1", 1.2),
        single_sd_1: f64 = spread("Single, SD 1", 0.1),
        single_mean_2: f64 = mean("Single, turn 2", 1.9),
        single_sd_2: f64 = spread("Single, SD 2", 0.3),
        single_mean_3: f64 = mean("Single, turn 3", 2.1),
        single_sd_3: f64 = spread("Single, SD 3", 0.4),
        repeated_mean_1: f64 = mean("Repeated, turn 1", 1.1),
        repeated_sd_1: f64 = spread("Repeated, SD 1", 0.1),
        repeated_mean_2: f64 = mean("Repeated, turn 2", 1.6),
        repeated_sd_2: f64 = spread("Repeated, SD 2", 0.1),
        repeated_mean_3: f64 = mean("Repeated, turn 3", 1.7),
        repeated_sd_3: f64 = spread("Repeated, SD 3", 0.1),
        repeated_stimuli: usize = count("Stimuli when repeated", "", 4, [2, 8], [1, 1000], Paper,
            "How many stimuli the repeated condition has."),
        scoring_time: f64 = real("Scoring time", "", 10.0, [2.0, 30.0], [0.0, 1e3], Calibrated,
            "How long after the last stimulus a turn may end and still be scored.").unit("s"),
    }
});

/// One term of eq. 5.
pub fn closeness(turn: f64, [mean, sd]: [f64; 2]) -> f64 {
    libm::exp(-(turn - mean) * (turn - mean) / (2.0 * sd * sd))
}

/// Everything but the weights that decides a network's fitness.
#[derive(Clone, Copy)]
pub struct Test {
    pub constants: Constants,
    pub targets: Targets,
    stimulus_interval: f64,
}

/// By condition, then by turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Report {
    pub turns: [[Option<f64>; 3]; 2],
    pub scores: [f64; 2],
}

impl Report {
    pub fn fitness(&self) -> f64 {
        self.scores[0].min(self.scores[1])
    }
}

impl Targets {
    /// Mean and SD, by condition and turn.
    pub fn table(&self) -> [[[f64; 2]; 3]; 2] {
        [
            [
                [self.single_mean_1, self.single_sd_1],
                [self.single_mean_2, self.single_sd_2],
                [self.single_mean_3, self.single_sd_3],
            ],
            [
                [self.repeated_mean_1, self.repeated_sd_1],
                [self.repeated_mean_2, self.repeated_sd_2],
                [self.repeated_mean_3, self.repeated_sd_3],
            ],
        ]
    }
}

impl Test {
    pub fn read(values: &Values) -> Self {
        Self {
            constants: Constants::read(values),
            targets: Targets::read(values),
            stimulus_interval: values.get("stimulus_interval"),
        }
    }

    pub fn check(&self) -> Result<()> {
        const MOST_STEPS: u64 = 5_000_000;
        let longest = self.stimulus_interval * (self.targets.repeated_stimuli - 1) as f64
            + self.targets.scoring_time;
        if self.constants.steps(longest) > MOST_STEPS {
            refuse!(
                "scoring the turns would take more than {MOST_STEPS} steps; raise `dt`, or lower `repeated_stimuli`, `stimulus_interval` or `scoring_time`"
            );
        }
        self.constants.check()
    }

    /// Each network's turns and score in one condition.
    fn scores(&self, networks: &[Weights], condition: usize) -> Vec<([Option<f64>; 3], f64)> {
        let constants = &self.constants;
        let stimuli = [1, self.targets.repeated_stimuli as u64][condition];
        let [interval, scored] =
            [self.stimulus_interval, self.targets.scoring_time].map(|time| constants.steps(time));
        let with_score = |turns: Turns| {
            let turns = turns.durations(constants.dt);
            let score = |(turn, target): (&Option<f64>, [f64; 2])| {
                turn.map_or(0.0, |turn| closeness(turn, target))
            };
            (turns, turns.iter().zip(self.targets.table()[condition]).map(score).sum())
        };
        Trial { constants, networks, stimuli, interval, scored }
            .turns()
            .into_iter()
            .map(with_score)
            .collect()
    }

    pub fn report(&self, weights: &Weights) -> Report {
        let [single, repeated] =
            [0, 1].map(|condition| self.scores(std::slice::from_ref(weights), condition)[0]);
        Report { turns: [single.0, repeated.0], scores: [single.1, repeated.1] }
    }

    /// On all cores. A fitness is the smaller of the two scores, so a network that scores nothing
    /// at first needs no second trial.
    pub fn fitnesses(&self, networks: &[Weights], cancel: &Cancel) -> Result<Vec<f64>> {
        let score_all = |networks: &[Weights], condition: usize| {
            let score = |some: &[Weights]| cancel.check().map(|()| self.scores(some, condition));
            let packs: Vec<_> =
                threads::map(networks.chunks(PACK), score).into_iter().collect::<Result<_>>()?;
            Result::Ok(packs.into_iter().flatten().map(|(_, score)| score).collect::<Vec<f64>>())
        };
        let mut fitnesses = score_all(networks, 0)?;
        // A pack runs until its slowest network has turned, and networks that score alike tend to
        // finish together.
        let mut scoring: Vec<usize> =
            (0..networks.len()).filter(|&index| fitnesses[index] != 0.0).collect();
        scoring.sort_by(|&a, &b| fitnesses[a].total_cmp(&fitnesses[b]));
        let repeated =
            score_all(&scoring.iter().map(|&index| networks[index]).collect::<Vec<_>>(), 1)?;
        for (index, score) in scoring.into_iter().zip(repeated) {
            fitnesses[index] = fitnesses[index].min(score);
        }
        Ok(fitnesses)
    }
}
