//! From a preset with a fit to a rival, and back.

use super::preset::Preset;
use crate::error::{Result, refuse};
use crate::fit::observed::comparison::Sampling;
use crate::fit::plots::{self, current_record, overlaid::Overlaid};
use crate::fit::problem::Problem;
use crate::fit::rivals;
use crate::host::threads::Cancel;
use crate::tables::{Data, Rival};
use crate::text::some_of;
use std::sync::Arc;

impl Preset {
    /// Its fit, if that is of its present settings. `overlaid` is of those, on fresh seeds.
    pub fn as_rival(
        &self,
        problem: &Problem,
        overlaid: &Overlaid,
        cancel: &Cancel,
    ) -> Result<Option<Rival>> {
        let Some((data, record)) = self.data.as_ref().zip(current_record(problem, overlaid.loss))
        else {
            return Ok(None);
        };
        let stub = Data {
            table: Arc::new(data.table.part(&[0], &[0])),
            rivals: Vec::new(),
            ..data.clone()
        };
        let model =
            Self { title: self.title.clone(), data: Some(stub), ..Self::of(self.setup.clone()) };
        let name = format!(
            "{}: {}",
            self.heading(),
            some_of(data.free.iter().map(|free| free.name.clone()), 4)
        );
        rivals::of_fit(problem, record, overlaid, [name, model.to_ron()], cancel).map(Some)
    }

    /// The same from the preset alone, which must hold a fit.
    pub fn saved_fit_as_rival(&self, cancel: &Cancel) -> Result<Rival> {
        if self.data.as_ref().is_none_or(|data| data.record.is_none()) {
            refuse!("it holds no fit; make one with `fit … --save FILE.ron`");
        }
        let problem = self.problem()?;
        let overlaid = plots::overlay(&problem, &problem.design.guess(), Sampling::FRESH, cancel)?;
        let Some(rival) = self.as_rival(&problem, &overlaid, cancel)? else {
            refuse!("its settings have changed since its fit, so fit it again");
        };
        Ok(rival)
    }

    /// A rival's model and fit, beside the table and the rivals of `data`.
    #[cfg(feature = "gui")]
    pub fn of_rival(rival: &Rival, data: &Data) -> Result<Self> {
        let mut preset = Self::from_ron(&rival.preset).map_err(|error| error.at(&rival.name))?;
        let own = preset.data.take().unwrap_or_default();
        preset.data =
            Some(Data { table: Arc::clone(&data.table), rivals: data.rivals.clone(), ..own });
        Ok(preset)
    }
}
