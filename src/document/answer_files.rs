//! Finds the students' files among the files and folders that a lecturer names.

use crate::host::disk;
use crate::text::list_with_rest_counted;
use std::path::{Path, PathBuf};

pub const ENDING: &str = "answers";
/// Course software gives each student a folder, and some put another inside that.
const DEPTH: u32 = 2;
const MOST_NAMED: usize = 5;

pub struct AnswerFile {
    pub path: PathBuf,
    /// What the table and the warnings call it.
    pub label: String,
}

#[derive(Default)]
pub struct AnswerFiles {
    pub files: Vec<AnswerFile>,
    /// What the folders held besides.
    pub warnings: Vec<String>,
}

/// What lies in `folder` and in `depth` levels of folders below it, without the hidden files that
/// systems leave there.
fn contents(folder: &Path, depth: u32) -> Vec<PathBuf> {
    let mut paths = disk::list(folder);
    paths.retain(|path| !disk::file_name(path).starts_with('.'));
    paths.sort();
    let expanded = |path: PathBuf| {
        if depth > 0 && disk::is_folder(&path) { contents(&path, depth - 1) } else { vec![path] }
    };
    paths.into_iter().flat_map(expanded).collect()
}

/// A mail program may have added to the name. To read a pipe would be to wait for ever.
fn looks_like_answers(path: &Path) -> bool {
    disk::file_name(path).to_lowercase().contains(&format!(".{ENDING}")) && disk::is_file(path)
}

impl AnswerFiles {
    /// Each of `sources` is a student's file, or a folder of such files.
    pub fn find(sources: &[PathBuf]) -> Self {
        let mut found = Self::default();
        for source in sources {
            if disk::is_folder(source) {
                found.add_folder(source);
                continue;
            }
            // In the students' own folders, the files may all have one name.
            let label = disk::distinct_name(source, sources);
            found.files.push(AnswerFile { path: source.clone(), label });
        }
        found
    }

    fn add_folder(&mut self, folder: &Path) {
        let (files, others): (Vec<_>, Vec<_>) =
            contents(folder, DEPTH).into_iter().partition(|path| looks_like_answers(path));
        if files.is_empty() {
            return self.warnings.push(format!(
                "{} is a folder in which no .{ENDING} file of a student was found",
                folder.display()
            ));
        }

        // The folder's own name may be all that says whose a file is.
        let above = folder.parent().unwrap_or(folder);
        let label = |path: &PathBuf| path.strip_prefix(above).unwrap_or(path).display().to_string();
        self.files.extend(files.into_iter().map(|path| AnswerFile { label: label(&path), path }));

        if !others.is_empty() {
            let names =
                list_with_rest_counted(&Vec::from_iter(others.iter().map(label)), MOST_NAMED);
            self.warnings.push(format!("Only .{ENDING} files are read, which leaves out {names}"));
        }
    }
}
