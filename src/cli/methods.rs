//! `methods`.

use super::arguments::{Destination, Source, TableFlags};
use super::changes::Changed;
use super::output::{Output, warn};
use crate::document::Preset;
use crate::error::Result;
use crate::fit::figure::Comparison;
use crate::host::threads::Cancel;

pub fn methods(source: &Source, destination: &Destination, cancel: &Cancel) -> Result<()> {
    let Changed { preset, framing, .. } = source.open_with(&TableFlags::default())?;
    let mut preset = Preset { framing, ..preset };
    preset.setup.check()?;
    if preset.data.as_ref().is_some_and(|data| data.record.is_some()) {
        let data = Comparison::of(&preset.problem()?, cancel)?.data;
        if data.record.is_none() {
            warn("the settings have changed since the fit, so the methods leave it out");
        }
        preset.data = Some(data);
    }
    let mut out = Output::open(destination.out.as_deref())?;
    out.text(&preset.methods())?;
    out.finish()
}
