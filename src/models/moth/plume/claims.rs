//! Our own check of the plume.

use crate::error::Result;
use crate::numerics::statistics::Estimate;
use crate::sim::claim::{Claim, Kind, Laboratory, measured};

fn success(lab: &dyn Laboratory, preset: &str) -> Result<Estimate> {
    Ok(lab.results(preset, 400)?.probability("found", 1.0))
}

pub fn all() -> Vec<Claim> {
    vec![Claim {
        id: "published-network-searches",
        kind: Kind::Extension,
        statement: "In our plume, the network as published leads a moth to the source.",
        preset: "moth-plume/as-published",
        criterion: "It finds the source in more than half of the trials.",
        remark: "Success comes from turning towards the antenna that was hit, which the network does only when reset.",
        measure: |lab, preset| {
            let published = success(lab, preset)?;
            let reset = success(lab, "moth-plume/default")?;
            let timer = success(lab, "moth-plume/timer")?;
            let blind = success(lab, "moth-plume/random-walk")?;
            measured(
                published.low > 0.5,
                format!("{published}; with reset {reset}, timer {timer}, random walk {blind}"),
            )
        },
        ..Claim::PLAIN
    }]
}
