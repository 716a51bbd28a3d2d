//! `link`.

use super::arguments::{LinkArguments, TableFlags};
use super::changes::Changed;
use super::output::{Output, warn};
use crate::document::link::{ShowOptions, Site};
use crate::document::{Preset, library};
use crate::error::{Result, refuse};

pub fn link(arguments: &LinkArguments) -> Result<()> {
    let site = if arguments.site.is_some() { arguments.site.clone() } else { Site::usual()? };
    if arguments.embed && site.is_none() {
        refuse!("--embed needs the address of a copy of the site; name it with --site");
    }
    let Changed { preset, framing, options, .. } =
        arguments.source.open_with(&TableFlags::default())?;
    preset.setup.check()?;
    let options = ShowOptions {
        presents: options.presents || arguments.present || arguments.embed,
        ..options
    };
    let preset = Preset { framing, ..preset };
    let link = library::link_to(preset.clone(), options, site.as_ref())?;
    if let Some(warning) = &link.warning {
        warn(warning);
    }
    if !arguments.embed
        && let Some(note) = &link.note_on_word
    {
        warn(format_args!("the link is whole, but {note}"));
    }
    let mut out = Output::open(arguments.destination.out.as_deref())?;
    out.line(if arguments.embed { link.as_frame(preset.heading()) } else { link.text })?;
    out.finish()
}
