//! `link`.

use super::arguments::{LinkArguments, TableFlags};
use super::changes::Changed;
use super::output::{Output, warn};
use crate::document::Preset;
use crate::document::link::{Link, Manner, Site};
use crate::error::{Result, refuse};

pub fn link(arguments: &LinkArguments) -> Result<()> {
    let site = if arguments.site.is_some() { arguments.site.clone() } else { Site::usual()? };
    if arguments.embed && site.is_none() {
        refuse!("--embed needs the address of a copy of the site; name it with --site");
    }
    let Changed { preset, framing, manner, .. } = arguments.source.open_with(&TableFlags::default())?;
    preset.setup.check()?;
    let manner = Manner { presents: manner.presents || arguments.present || arguments.embed, ..manner };
    let preset = Preset { framing, ..preset };
    let link = Link::to(&preset, manner, site.as_ref())?;
    if let Some(warning) = &link.warning {
        warn(warning);
    }
    let mut out = Output::open(arguments.destination.out.as_deref())?;
    out.line(if arguments.embed { link.as_frame(preset.heading()) } else { link.text })?;
    out.finish()
}
