//! The engine's messages name keys, as a command line needs. The window names what its user sees.

use crate::sim::Parameter;
use crate::sim::Setup;
use crate::sim::parameter::Kind;
use crate::text::{capitalised, exact};

/// A limit this far out is there to stop nonsense, and not worth telling.
const BOUNDLESS: f64 = 1e9;

/// With the sidebar's labels in place of keys, and limits as one would say them.
pub fn plain(message: &str, setup: &Setup) -> String {
    let label = |word: &str| {
        let parameter = setup.model.info().parameters.iter().find(|parameter| parameter.key == word);
        let edit =
            || setup.parse_edit(word).ok().map(|edit| format!("“{}” at t = {}", edit.in_words(), exact(edit.time)));
        parameter.map(|parameter| parameter.label.to_string()).or_else(edit)
    };
    let message = message.replace(" 1000000000000", " a trillion").replace(" 1000000000,", " a billion,");
    capitalised(&rewrite_marked(&message, label))
}

/// For a message about a file, whose keys must stay as the file has them.
pub fn quoted(message: &str) -> String {
    rewrite_marked(message, |_| None)
}

fn rewrite_marked(message: &str, label: impl Fn(&str) -> Option<String>) -> String {
    let rewrite = |(index, piece): (usize, &str)| match index % 2 {
        0 => piece.to_owned(),
        _ => label(piece).unwrap_or_else(|| format!("“{piece}”")),
    };
    message.split('`').enumerate().map(rewrite).collect()
}

/// What may be typed for a number, or how a choice's options are spelt in a file.
pub fn allowed(parameter: &Parameter) -> String {
    let [low, high] = parameter.valid;
    match parameter.kind {
        Kind::Real if high >= BOUNDLESS && low > 0.0 => "any number above 0".to_owned(),
        Kind::Real if low <= -BOUNDLESS => "any number".to_owned(),
        Kind::Real if high >= BOUNDLESS => format!("{} or more", exact(low)),
        _ => parameter
            .allowed()
            .replace(" 2000000", " 2 million")
            .replace(" 1000000", " a million")
            .replace(" -1000000", " minus a million"),
    }
}
