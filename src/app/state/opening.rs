//! A source, read and checked.

use super::version::Version;
use crate::document::link::{self, ShowOptions};
use crate::document::{Preset, library};
use crate::error::Result;
use crate::host::disk;
use crate::models;
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Clone, Serialize, Deserialize)]
pub struct Opening {
    pub version: Version,
    /// Its run with the framing that the source asks for, if it asks for one.
    pub figure: Option<Preset>,
    pub warnings: Vec<String>,
    pub options: ShowOptions,
}

impl Opening {
    pub fn of(version: Version) -> Self {
        Self { version, figure: None, warnings: Vec::new(), options: ShowOptions::default() }
    }

    fn checked(
        library::Opened { preset, framing, warnings, options }: library::Opened,
        source: &Path,
    ) -> Result<Self> {
        preset.setup.check().map_err(|error| error.at(library::name_of(source)))?;
        let is_own_file = library::is_editable(source) && !link::is_link(source);
        let figure = framing.map(|framing| Preset { framing, ..Preset::of(preset.setup.clone()) });
        Ok(Self {
            version: Version::clean(preset, is_own_file.then(|| disk::absolute(source))),
            figure,
            warnings,
            options,
        })
    }

    /// Equations with a mistake open too, since the editor is the place to mend it.
    fn of_equations(source: &Path) -> Result<Self> {
        let decoded =
            library::read_equations(source).map_err(|error| error.at(source.display()))?;
        let mut opening = match library::open_equations(source, &decoded) {
            Ok(opened) => Self::checked(opened, source)?,
            Err(_) => {
                let title = source.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let blank = Preset { title, ..Preset::from_equations("x'=0")? };
                Self::of(
                    Version::clean(blank, Some(disk::absolute(source)))
                        .with_text(decoded.text.clone()),
                )
            }
        };
        opening.version.file_text = Some(decoded.text.into());
        Ok(opening)
    }

    pub fn read(source: &Path) -> Result<Self> {
        match models::find(&source.to_string_lossy()).map(|model| model.info()) {
            // A bare model opens on the preset that shows it best.
            Ok(info) => Self::checked(
                library::open(format!("{}/{}", info.id, info.opens_on).as_ref())?,
                source,
            ),
            Err(_) if library::is_equations(source) && library::is_file(source) => {
                Self::of_equations(source)
            }
            Err(_) => Self::checked(library::open(source)?, source),
        }
    }
}
