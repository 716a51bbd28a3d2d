//! The window's figures for `cargo bench`.

use crate::app::Headless;
use crate::error::Result;

/// Each figure's name, and its median in milliseconds.
pub fn measure() -> Result<Vec<(String, f64)>> {
    let mut figures = Vec::new();
    for (source, key) in [
        ("gaze", "noise"),
        ("britton-direct/default", "noise"),
        ("bee", "quality"),
        ("moth-network", "fatigue_gain"),
    ] {
        figures.push((format!("slider to curve, {source}"), Headless::open(source)?.slider_to_curve(key)?));
    }
    for source in ["equations/swarm", "equations/neuron"] {
        figures.push((format!("keystroke to curve, {source}"), Headless::open(source)?.keystroke_to_curve()));
    }
    figures.push(("slider to 10,000 gaze trials".to_owned(), Headless::open("gaze")?.slider_to_ensemble("noise")?));
    let colonies = Headless::open("britton-direct/whole-ants")?.slider_to_ensemble("transfer_1")?;
    figures.push(("slider to 10,000 colonies of 100 ants".to_owned(), colonies));
    figures.push((
        "frame with 10000 bees playing".to_owned(),
        Headless::open("hive/colony-10000")?.frame_while_playing(20.0),
    ));
    for termites in [10_000, 100_000] {
        let window = Headless::open(&format!("termite/colony-{termites}"))?;
        figures.push((format!("frame with {termites} termites playing"), window.frame_while_playing(20.0)));
    }
    Ok(figures)
}
