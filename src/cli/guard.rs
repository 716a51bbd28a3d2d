//! Refuses, before any work is done, an output that would destroy a file or could not be written.

use crate::document::library;
use crate::error::{Result, refuse};
use crate::host::disk::place::{self, Place};
use crate::host::disk::{self, journal};
use std::path::Path;

const PICTURES: &[&str] =
    &["svg", "png", "pdf", "gif", "jpg", "jpeg", "bmp", "tif", "tiff", "webp", "eps"];
const TABLES: &[&str] = &["csv", "tsv", "json", "xlsx", "xlsm", "xls", "ods"];

/// The files that a command reads and writes.
#[derive(Default)]
pub struct Files<'a> {
    pub source: Option<&'a Path>,
    pub data: Vec<&'a Path>,
    /// Gets a table, JSON or plain text.
    pub text: Option<&'a Path>,
    /// Gets a preset.
    pub save: Option<&'a Path>,
    /// Gets whatever its ending says.
    pub figure: Option<&'a Path>,
}

/// The ending of a path, and of the file that it leads to.
fn endings(path: &Path) -> [String; 2] {
    let target = match place::resolve(path) {
        Ok(Place::File(target)) => disk::extension(&target),
        _ => String::new(),
    };
    [disk::extension(path), target]
}

fn ending_among(path: &Path, among: &[&str]) -> Option<String> {
    endings(path).into_iter().find(|ending| among.contains(&ending.as_str()))
}

/// Whether the file that would be replaced is a preset or a figure, whatever its name.
fn holds_a_preset(path: &Path) -> bool {
    matches!(place::resolve(path), Ok(Place::File(target)) if library::open_file(&target).is_ok())
}

fn check_text(path: &Path) -> Result<()> {
    let name = path.display();
    if let Some(ending) = ending_among(path, PICTURES) {
        refuse!(
            "--out {name}: this command writes text, and .{ending} is a picture; `insectarium plot` draws those"
        );
    }
    if ending_among(path, &["ron", library::TALK_ENDING]).is_some() || holds_a_preset(path) {
        refuse!(
            "--out {name}: this command's output is not a preset; name another file, or use --save for a preset"
        );
    }
    Ok(())
}

fn check_figure(path: &Path) -> Result<()> {
    let [own, target] = endings(path);
    let is_known =
        target == "ron" || PICTURES.contains(&target.as_str()) || TABLES.contains(&target.as_str());
    if is_known && target != own {
        refuse!(
            "--out {}: it is a link to a .{target} file, which a .{own} would spoil",
            path.display()
        );
    }
    Ok(())
}

impl Files<'_> {
    pub fn check(&self) -> Result<()> {
        let source = self.source.filter(|source| library::is_file(source));
        if let Some(out) = self.text.or(self.figure) {
            let mut written = vec![out.to_owned()];
            if let (Some(_), Ok(Place::File(target))) = (self.text, place::resolve(out)) {
                written.extend(journal::companions(&target));
            }
            let data = self.data.iter().map(|&data| (Some(data), "the data"));
            for (other, role) in
                [(source, "the source"), (self.save, "the file of --save")].into_iter().chain(data)
            {
                if other.is_some_and(|other| {
                    written.iter().any(|path| place::is_same_file(path, other))
                }) {
                    refuse!(
                        "--out {}: that would write over {role}; name another file",
                        out.display()
                    );
                }
            }
        }
        if let Some(save) = self.save
            && self.data.iter().any(|data| place::is_same_file(save, data))
        {
            refuse!("--save {}: that would write over the data; name another file", save.display());
        }
        if let Some(save) = self.save
            && let Some(ending) = ending_among(save, &[PICTURES, TABLES].concat())
        {
            refuse!(
                "--save {}: a preset is not a .{ending} file; end its name in .ron",
                save.display()
            );
        }
        for path in [self.text, self.save, self.figure].into_iter().flatten() {
            if ending_among(path, &["ode"]).is_some() {
                refuse!(
                    "{}: an .ode file holds equations, which no command writes; name another file",
                    path.display()
                );
            }
        }
        self.text.map_or(Ok(()), check_text)?;
        self.figure.map_or(Ok(()), check_figure)?;
        [self.text, self.save, self.figure].into_iter().flatten().try_for_each(disk::check_writable)
    }
}
