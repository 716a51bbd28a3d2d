//! The colony as a text with an arena, for a user to change.

use super::parameters::Params;
use crate::sim::Values;
use crate::text::{exact, round_to_digits};

const EXAMPLE: &str =
    include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/presets/equations/termite-colony.ode"));

/// The example, with these values in place of its own.
pub fn equations(values: &Values) -> String {
    let params = Params::read(values);
    // The text looks for collisions once in a step, in which a disc may move half its width.
    let dt = params.dt.min(round_to_digits(0.5 * params.diameter / params.speed, 2));
    let with_values = |line: &str| match line
        .strip_prefix("par ")
        .and_then(|rest| rest.split_once('=').zip(rest.split_once('#')))
    {
        Some(((key, _), (_, comment))) => {
            let value = values.get(if key == "pace" { "speed" } else { key });
            format!("{:<27}#{comment}\n", format!("par {key}={} ", exact(value)))
        }
        None if line.starts_with('@') => {
            format!("@ total={}, dt={}\n", exact(params.duration), exact(dt))
        }
        None => format!("{line}\n"),
    };
    EXAMPLE.lines().map(with_values).collect()
}
