//! What is shown of a run, and what is laid over it.

use crate::error::{Result, refuse};
use crate::experiment::settings::{PictureInfo, Settings};
use crate::models;
use crate::sim::{Focus, Model, Setup};
use crate::stored::fields::{Field, Fields};
use crate::stored::format::{FIFTH_FORMAT, FIRST_FORMAT, FOURTH_FORMAT};
use crate::stored::ron_node::Node;
use crate::stored::ron_text::quoted;
use crate::stored::setup::{self, Defaults, read_equations, read_moment, read_setup, setup_lines};
use crate::text::{exact, find_name, parse_number};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub const ARENA_PICTURE: PictureInfo = PictureInfo {
    shows_run: true,
    has_moment: true,
    uses_tracks: true,
    ..PictureInfo::named("arena")
};
pub const RUN_PICTURE: PictureInfo = PictureInfo { name: "run", uses_data: true, ..ARENA_PICTURE };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Replicates {
    pub runs: u64,
    /// The ensemble's own seed, where the run that is shown is one of its replicates.
    pub seed: Option<u64>,
}

/// A second run, kept on the plots for comparison.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pin {
    pub setup: Setup,
    pub until: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RunSettings {
    /// How far the curves reach. `None` is the end.
    pub until: Option<f64>,
    /// The fraction of the step after the moment that had gone by, where slow motion was paused.
    pub between: f64,
    pub ensemble: Option<Replicates>,
    /// The individual that is followed, from 0.
    pub selected: Option<usize>,
    /// An index into the staging's looks.
    pub look: usize,
    pub pinned: Option<Pin>,
    /// The claim whose values from the paper are marked.
    pub claim: Option<String>,
}

impl Pin {
    fn read(node: Node, model: &Arc<dyn Model>) -> Result<Self> {
        let mut fields = Fields::of(
            node,
            &["equations", "tables", "measured", "seed", "parameters", "edits", "until"],
        )?;
        let model = match fields.take("equations") {
            Some(equations) if model.info().script.is_some() => {
                read_equations(equations, fields.take("tables"))?
            }
            _ => Arc::clone(model.capabilities().measured.map_or(model, |own| own.plain())),
        };
        let setup = read_setup(&model, &mut fields)?;
        Ok(Self { until: read_moment(&setup, fields.take("until"))?, setup })
    }

    fn lines(&self, defaults: Defaults) -> Vec<String> {
        let mut lines = setup_lines(&self.setup, defaults);
        lines.extend(Field::line("until", self.until.map(exact)).lines);
        lines
    }
}

impl RunSettings {
    pub fn focus(&self) -> Focus {
        Focus { selected: self.selected, look: self.look, share: self.between }
    }
}

fn parse_between(typed: &str) -> Result<f64> {
    match parse_number(typed)? {
        fraction if (0.0..1.0).contains(&fraction) => Ok(fraction),
        _ => refuse!("`between` is a fraction of a step, so it must be 0 or more and less than 1"),
    }
}

impl Settings for RunSettings {
    fn write(&self, setup: &Setup, defaults: Defaults) -> Vec<Field> {
        let look = setup.model.info().staging.looks.get(self.look).filter(|_| self.look > 0);
        let seed = self.ensemble.and_then(|ensemble| ensemble.seed);
        vec![
            Field::line("until", self.until.map(exact)),
            Field::line("between", (self.between != 0.0).then(|| exact(self.between))),
            Field::line("runs", self.ensemble.map(|ensemble| ensemble.runs.to_string())),
            Field::line("ensemble_seed", seed.map(|seed| seed.to_string())),
            Field::line("selected", self.selected.map(|individual| (individual + 1).to_string())),
            Field::line("look", look.map(|look| quoted(look.key))),
            Field::line("claim", self.claim.as_deref().map(quoted)),
            Field::nested("pinned", self.pinned.as_ref().map(|pin| pin.lines(defaults))),
        ]
    }

    fn read(&mut self, fields: &mut Fields, setup: &Setup) -> Result<()> {
        let info = setup.model.info();
        let find_look =
            |typed: &str| find_name("look", typed, info.staging.looks.iter().map(|look| look.key));
        let find_claim = |typed: &str| {
            let claims = models::claims(info.id);
            let index = find_name("claim", typed, claims.iter().map(|claim| claim.id))?;
            Ok(claims[index].id.to_owned())
        };

        let runs = fields.count("runs")?;
        let seed = fields.whole_number("ensemble_seed")?;
        if seed.is_some() && runs.is_none() {
            return fields.whole.refuse("`ensemble_seed` needs `runs`");
        }
        let selected = fields.count("selected")?;
        *self = Self {
            until: read_moment(setup, fields.take("until"))?,
            between: fields.scalar("between", parse_between)?.unwrap_or(0.0),
            ensemble: runs.map(|runs| Replicates { runs, seed }),
            selected: selected.map(|number| usize::try_from(number).unwrap_or(usize::MAX) - 1),
            look: fields.scalar("look", find_look)?.unwrap_or(0),
            pinned: fields.take("pinned").map(|pin| Pin::read(pin, &setup.model)).transpose()?,
            claim: fields.scalar("claim", find_claim)?,
        };
        Ok(())
    }

    fn oldest_format(&self, setup: &Setup) -> u64 {
        let claim = models::claim(setup.model.info().id, self.claim.as_deref());
        let own = if self.between != 0.0 || claim.is_some_and(|claim| claim.format == FIFTH_FORMAT)
        {
            FIFTH_FORMAT
        } else if self.claim.iter().any(|claim| setup.model.info().is_newer_id(claim)) {
            FOURTH_FORMAT
        } else {
            FIRST_FORMAT
        };
        self.pinned.iter().map(|pin| setup::oldest_format(&pin.setup)).fold(own, u64::max)
    }

    fn trim(&mut self, picture: &PictureInfo, setup: &Setup, time: Option<f64>) {
        if !picture.shows_run {
            *self = Self::default();
            return;
        }
        let until = setup.before_end(self.until);
        self.until = until.filter(|&until| time.is_some_and(|time| time <= until));
        if time.is_none() {
            self.between = 0.0;
        }

        if *picture == ARENA_PICTURE {
            self.ensemble = None;
            self.pinned = None;
            self.claim = None;
        }
        if let Some(ensemble) = &mut self.ensemble {
            ensemble.seed.take_if(|seed| *seed == setup.seed);
        }
        if let Some(pin) = &mut self.pinned {
            pin.until = pin.setup.before_end(pin.until);
        }
    }
}
