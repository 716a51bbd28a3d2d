//! Where data and progress go.

use crate::error::{Error, Result};
use crate::host::disk::place::Place;
use crate::host::disk::{self, Replacement};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Standard output, or a file that appears only when it is finished.
pub enum Output {
    Terminal { out: BufWriter<io::Stdout>, outlives_reader: bool },
    File(BufWriter<Replacement>, String),
}

impl Output {
    pub fn open(path: Option<&Path>) -> Result<Self> {
        Ok(match path {
            Some(path) if !matches!(disk::destination(path)?, Place::Descriptor(1)) => {
                Self::File(BufWriter::new(Replacement::new(path)?), path.display().to_string())
            }
            _ => Self::Terminal { out: BufWriter::new(io::stdout()), outlives_reader: false },
        })
    }

    /// Goes on if the pipe closes, for a command that still has a file to write.
    pub fn outlive_reader(&mut self) {
        if let Self::Terminal { outlives_reader, .. } = self {
            *outlives_reader = true;
        }
    }

    fn attempt(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        match self {
            Self::File(file, name) => {
                write(file).map_err(|cause| Error::failed(format!("cannot write {name}: {cause}")))
            }
            Self::Terminal { out, outlives_reader } => match write(out) {
                Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe && *outlives_reader => {
                    Ok(())
                }
                // The reader has seen enough, as `head` does. Nothing is left to tidy.
                Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
                outcome => {
                    outcome.map_err(|cause| Error::failed(cause).at("cannot write the output"))
                }
            },
        }
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.attempt(|out| out.write_all(text.as_bytes()))
    }

    pub fn line(&mut self, text: impl std::fmt::Display) -> Result<()> {
        self.attempt(|out| writeln!(out, "{text}"))
    }

    /// A row of keys and numbers, which need no quoting.
    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) -> Result<()> {
        self.line(cells.into_iter().collect::<Vec<_>>().join(","))
    }

    pub fn json(&mut self, value: &serde_json::Value) -> Result<()> {
        self.line(format_args!("{value:#}"))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.attempt(|out| out.flush())
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        match self {
            Self::File(file, _) => file.into_parts().0.commit(),
            Self::Terminal { .. } => Ok(()),
        }
    }

    /// Keeps what an interrupted command wrote, without putting it in the place of an older, whole
    /// file.
    pub fn finish_early(self) -> Result<()> {
        if let Self::File(file, _) = &self
            && let Replacement::Beside { target, .. } = file.get_ref()
            && disk::is_file(target)
        {
            let aside = disk::unused_beside(target, "earlier");
            disk::copy(target, &aside)?;
            warn_of_move(&aside);
        }
        self.finish()
    }
}

/// A message for the user. If nobody is listening, it is dropped.
pub fn tell(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn warn(message: impl std::fmt::Display) {
    tell(format_args!("warning: {message}"));
}

pub fn warn_of_move(aside: &Path) {
    warn(format_args!("the file that had this name before is now {}", aside.display()));
}

/// Drawn only on a terminal, and cleared when dropped.
pub fn progress_bar(length: u64, what: &'static str) -> ProgressBar {
    let style =
        ProgressStyle::with_template("{wide_bar} {human_pos} of {human_len} {msg}, {eta} left")
            .expect("the template is valid");
    ProgressBar::new(length)
        .with_style(style)
        .with_message(what)
        .with_finish(indicatif::ProgressFinish::AndClear)
}

/// For work of unknown length.
pub fn spinner() -> ProgressBar {
    ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear)
}
