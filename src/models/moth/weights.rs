//! The 45 weights of a mirrored network of five regions a side, as parameters and as genes.

use crate::sim::parameter::{Origin, real};
use crate::sim::parameter::{Schema, shared};
use crate::sim::staging::Idle;
use crate::sim::values::Setting;
use crate::sim::{Parameter, Values};
use std::sync::LazyLock;

pub const REGIONS: [&str; 5] = ["oLAL", "iLAL", "iVPC", "oVPC", "aiVPC"];
pub const INPUT: usize = 0;
pub const BUFFER: usize = 3;
pub const OUTPUT: usize = 4;
/// Units 0 to 4 are the right side's regions, and 5 to 9 the left's.
pub const UNITS: usize = 10;
pub const GENES: usize = 45;
pub const GENE_BITS: usize = 6;

pub const IDLE_WITH_TEN_REGIONS: Idle = Idle {
    when: &["circuit=ten-region"],
    parameters: &["mutual_weight"],
    why: "Only for the circuit of two regions.",
};
pub const IDLE_WITH_TWO_REGIONS: Idle = Idle {
    when: &["circuit=two-region"],
    parameters: &["Weights"],
    why: "Only for the circuit of ten regions.",
};

/// Table III in eighths. Row by target; the same side's sources, then the opposite side's.
const TABLE_III: [[i8; UNITS]; 5] = [
    [0, -7, -5, -6, -8, -2, 7, 1, -5, -6],
    [-8, 0, 7, 1, -5, -6, 3, -2, -3, -2],
    [-5, -6, 0, -2, -3, -2, 0, 5, -3, -2],
    [-3, -2, 0, 0, -3, -2, 0, -4, -2, 5],
    [-3, -2, 0, -4, 0, 5, 1, 3, 4, -3],
];

/// In the order of the genes: for each source on the right, every other unit as its target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Weights(pub [f64; GENES]);

/// Six bits for each weight.
pub type Genome = [u8; GENES];

static SCHEMA: LazyLock<Schema> = LazyLock::new(|| {
    let links = (0..5).flat_map(|source| {
        (0..UNITS).filter(move |&target| target != source).map(move |target| (source, target))
    });
    let declare = |(source, target): (usize, usize)| {
        let from = REGIONS[source];
        let to = REGIONS[target % 5];
        let crosses = target >= 5;
        let key =
            format!("{from}_to_{}{to}", if crosses { "opposite_" } else { "" }).to_lowercase();
        let label = format!("{from} → {}{to}", if crosses { "opposite " } else { "" });
        let default = f64::from(TABLE_III[target % 5][source + 5 * usize::from(crosses)]) / 8.0;
        let help = "A weight from Table III, the same on both sides. Positive excites and negative inhibits.";
        Parameter {
            key: key.into(),
            group: "Weights".into(),
            label: label.into(),
            ..real("", "", default, [-1.0, 1.0], [-100.0, 100.0], Origin::Paper, help)
        }
    };
    shared(links.map(declare).collect())
});

/// The gene for a link. A unit has none to itself.
fn gene(source: usize, target: usize) -> Option<usize> {
    let (source, target) =
        if source < 5 { (source, target) } else { (source - 5, (target + 5) % UNITS) };
    (source != target).then(|| 9 * source + target - usize::from(target > source))
}

pub fn unit_name(unit: usize) -> String {
    format!("{} {}", ["right", "left"][unit / 5], REGIONS[unit % 5])
}

pub fn series_key(quantity: &str, unit: usize) -> String {
    format!("{quantity}_{}", unit_name(unit).replace(' ', "_").to_lowercase())
}

impl Weights {
    pub fn schema() -> Vec<Parameter> {
        SCHEMA.iter().map(|parameter| Parameter::clone(parameter)).collect()
    }

    pub fn key(source: usize, target: usize) -> Option<&'static str> {
        gene(source, target).map(|gene| &*SCHEMA[gene].key)
    }

    pub fn read(values: &Values) -> Self {
        Self(std::array::from_fn(|gene| values.get(&SCHEMA[gene].key)))
    }

    pub fn settings(&self) -> Vec<Setting> {
        SCHEMA.iter().cloned().zip(self.0).collect()
    }

    /// The two input regions inhibiting each other, and nothing else.
    pub fn two_region(mutual: f64) -> Self {
        Self(std::array::from_fn(
            |index| if Some(index) == gene(INPUT, INPUT + 5) { mutual } else { 0.0 },
        ))
    }

    /// The first bit is the sign, and the other five count thirty-seconds.
    pub fn decode(genome: &Genome) -> Self {
        Self(
            genome
                .map(|gene| f64::from(gene & 31) / if gene & 32 == 0 { -32.0 } else { 32.0 } + 0.0),
        )
    }

    pub fn between(&self, source: usize, target: usize) -> f64 {
        gene(source, target).map_or(0.0, |gene| self.0[gene])
    }
}
