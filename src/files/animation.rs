//! A run of the arena as a looping GIF, which any slide program plays.

use super::sheet::Sheet;
use super::{Preset, disk, export};
use crate::error::{Error, Result, refuse};
use crate::figure::palette::Theme;
use crate::numerics::parallel::{Cancel, all_cores, in_order};
use crate::sim::{Depiction, History, Run};
use std::path::Path;

pub const FRAMES: u64 = 150;
const HUNDREDTHS_PER_FRAME: u16 = 7;

pub fn check_span(preset: &Preset, [from, to]: [f64; 2]) -> Result<()> {
    let duration = preset.setup.values.get("duration");
    if !(0.0 <= from && from <= to && to <= duration) {
        refuse!("the times must lie in order between 0 and `duration` ({duration})");
    }
    Ok(())
}

/// Spreads the frames evenly between two times. `progress` is told how many are done.
pub fn save(
    preset: &Preset,
    span: [f64; 2],
    theme: Theme,
    path: &Path,
    cancel: &Cancel,
    mut progress: impl FnMut(u64),
) -> Result<()> {
    let mut run = Run::start(&preset.setup)?;
    let mut latest = run.clone();
    let history = latest.history(cancel)?;
    let [first, last] = span.map(|time| run.clock().step_at(time));
    let frames = FRAMES.min(last.saturating_sub(first) + 1);
    let (unit, scale) = preset.setup.model.info().time_axis;
    let sheets = (0..frames).map(move |frame| {
        run.advance_to(first + last.saturating_sub(first) * frame / (frames - 1).max(1), cancel)?;
        let scene = Depiction::new(&run, &latest, &history, None, &History::new(1)).scene;
        let title = format!("{}, t = {:.1} {unit}", preset.setup.model.info().title, run.time() / scale);
        Ok(Sheet { theme, ..Sheet::new(&Preset { title, ..preset.clone() }, Some(scene), Vec::new()) })
    });
    let encode = |sheet: Result<Sheet>| {
        let mut pixels = export::rasterise(&sheet?, 1.25)?;
        let frame =
            gif::Frame::from_rgba_speed(pixels.width() as u16, pixels.height() as u16, pixels.data_mut(), 20);
        Ok(gif::Frame { delay: HUNDREDTHS_PER_FRAME, ..frame })
    };
    let mut encoded = Vec::new();
    in_order(all_cores(), sheets, encode, |frame| {
        encoded.push(frame);
        progress(encoded.len() as u64);
        Ok(())
    })?;
    disk::write(path, &join(&encoded).map_err(Error::failed)?)
}

fn join(frames: &[gif::Frame]) -> std::result::Result<Vec<u8>, gif::EncodingError> {
    let mut encoder = gif::Encoder::new(Vec::new(), frames[0].width, frames[0].height, &[])?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    frames.iter().try_for_each(|frame| encoder.write_frame(frame))?;
    Ok(encoder.into_inner()?)
}
