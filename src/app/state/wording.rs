//! Puts the engine's messages as the window does. A command names keys, and the window what its
//! user sees.

use crate::message::{Message, Part};
use crate::sim::parameter::Kind;
use crate::sim::{Edit, Info, Parameter, Setup};
use crate::text::{capitalised, exact};

/// A limit this far out is there to stop nonsense, and not worth telling.
const BOUNDLESS: f64 = 1e9;

/// A round limit as one would say it.
fn limit_in_words(limit: f64) -> String {
    for (unit, name) in [(1e12, "trillion"), (1e9, "billion"), (1e6, "million")] {
        match limit / unit {
            1.0 => return format!("a {name}"),
            -1.0 => return format!("minus a {name}"),
            count if count.fract() == 0.0 && (2.0..1000.0).contains(&count) => {
                return format!("{count} {name}");
            }
            _ => {}
        }
    }
    exact(limit)
}

fn render(message: &Message, label: impl Fn(&str) -> Option<String>) -> String {
    let in_words = |part: &Part| match part {
        Part::Text(text) => text.clone(),
        Part::Name(name) => label(name).unwrap_or_else(|| format!("“{name}”")),
        Part::Limit { value, .. } => limit_in_words(*value),
    };
    message.parts().iter().map(in_words).collect()
}

/// With the sidebar's labels in place of keys.
pub fn plain(message: impl Into<Message>, setup: &Setup) -> String {
    let label = |word: &str| {
        let parameter =
            setup.model.info().parameters.iter().find(|parameter| parameter.key == word);
        let edit = || {
            setup
                .parse_edit(word)
                .ok()
                .map(|edit| format!("“{}” at t = {}", edit.in_words(), exact(edit.time)))
        };
        parameter.map(|parameter| parameter.label.to_string()).or_else(edit)
    };
    capitalised(&render(&message.into(), label))
}

/// For a message about a file, whose keys must stay as the file has them.
pub fn quoted(message: impl Into<Message>) -> String {
    render(&message.into(), |_| None)
}

pub fn edit(edit: &Edit, info: &Info) -> String {
    format!("{} at {}", edit.in_words(), info.moment(edit.time))
}

/// What may be typed for a number, or how a choice's options are spelt in a file.
pub fn allowed(parameter: &Parameter) -> String {
    let [low, high] = parameter.valid;
    match parameter.kind {
        Kind::Real if high >= BOUNDLESS && low > 0.0 => "any number above 0".to_owned(),
        Kind::Real if low <= -BOUNDLESS => "any number".to_owned(),
        Kind::Real if high >= BOUNDLESS => format!("{} or more", exact(low)),
        _ => quoted(parameter.allowed()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::models::testing::setup;

    #[test]
    fn a_limit_is_put_in_words_and_the_users_own_number_never_is() {
        let colony = setup("termite/default");
        let refusal = colony.values.parameter("termites").unwrap().check(2e7).unwrap_err();
        assert!(refusal.to_string().ends_with("to 2000000, not 20000000"), "{refusal}");
        let worded = plain(refusal, &colony);
        assert!(
            worded.starts_with("Termites must") && worded.ends_with("to 2 million, not 20000000"),
            "{worded}"
        );
        assert_eq!(
            quoted(Message::limit(1e12, exact(1e12)).then(", not 10000000000000")),
            "a trillion, not 10000000000000"
        );
    }
}
