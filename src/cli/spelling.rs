//! Makes sense of a command line that was pasted or mistyped.

use super::arguments::Arguments;
use crate::document::library;
use crate::error::Error;
use crate::host::disk;
use crate::tables;
use crate::text::{excerpt, is_odd_space};
use clap::CommandFactory;
use std::ffi::OsString;
use std::path::Path;

fn command_names() -> Vec<String> {
    Arguments::command().get_subcommands().map(|command| command.get_name().to_owned()).collect()
}

/// Splits words that the shell took for one because no-break spaces join them. A file's name may
/// hold such a space, so a word is split only if it has a flag or a command in it.
pub fn split_at_odd_spaces(words: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut split = Vec::new();
    for (place, word) in words.enumerate() {
        let text = word.to_str().filter(|text| {
            place > 0 && text.contains(is_odd_space) && !disk::exists(Path::new(text))
        });
        let pieces: Vec<&str> = text
            .iter()
            .flat_map(|text| text.split(is_odd_space))
            .filter(|piece| !piece.is_empty())
            .collect();
        let opens_with_command = place == 1
            && pieces.first().is_some_and(|first| command_names().contains(&(*first).to_owned()));
        let is_only_padded = text.is_some() && pieces.len() <= 1;
        if opens_with_command
            || is_only_padded
            || pieces.iter().any(|piece| piece.starts_with("--"))
        {
            split.extend(pieces.into_iter().map(OsString::from));
        } else {
            split.push(word);
        }
    }
    split
}

/// What is wrong with a command line whose first word is neither a flag nor a command.
pub fn fault_in(words: &[OsString]) -> Option<Error> {
    let first = words.get(1)?.to_string_lossy();
    let commands = command_names();
    if first.starts_with('-') || first == "help" || commands.contains(&first.to_string()) {
        return None;
    }
    let rest = &words[2..];
    let needs_a_command = rest
        .iter()
        .any(|word| !["-h", "--help", "-V", "--version"].iter().any(|flag| word == flag));
    let typed = excerpt(&first);
    let source = Path::new(&words[1]);
    if !needs_a_command
        && (library::is_talk(source) || (tables::is_table(source) && disk::is_file(source)))
    {
        return None;
    }
    let Err(unopened) = library::open(source) else {
        let command = commands.iter().find(|name| rest.iter().any(|word| word == name.as_str()));
        let example = format!("insectarium {} {typed}", command.map_or("run", String::as_str));
        return needs_a_command.then(|| {
            Error::input(format!("a command must come before the source, as in `{example}`"))
        });
    };
    let slips = |name: &String| strsim::damerau_levenshtein(name, &typed.to_lowercase());
    let nearest = commands.iter().min_by_key(|name| (slips(name), !name.starts_with(&typed)))?;
    Some(if needs_a_command {
        Error::input(format!(
            "unknown command `{typed}`; the nearest is `{nearest}` (allowed: {})",
            commands.join(", ")
        ))
    } else if slips(nearest) <= nearest.len().div_ceil(4) {
        Error::input(format!("unknown command or model `{typed}`; the nearest is `{nearest}`"))
    } else {
        unopened
    })
}
