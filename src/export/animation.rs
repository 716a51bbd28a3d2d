//! A run of the arena as a looping GIF, which any slide program plays.

use super::formats;
use super::gif_palette::Palette;
use super::raster::{self, Raster};
use super::sheet::Sheet;
use crate::document::Preset;
use crate::document::framing::Framing;
use crate::error::{Error, Result, refuse};
use crate::figure::scene_paint::paint_scene;
use crate::host::disk;
use crate::host::threads::{Cancel, all_cores, in_order};
use crate::sim::{Depiction, Focus, History, Pace, Run};
use crate::tracks::recording::Recording;
use resvg::tiny_skia::{Pixmap, Transform};
use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

pub const FRAMES: u64 = 150;
const HUNDREDTHS_PER_FRAME: u16 = 7;

pub fn check_span(preset: &Preset, [from, to]: [f64; 2]) -> Result<()> {
    let [start, end] = preset.setup.span();
    if !(start <= from && from <= to && to <= end) {
        refuse!("the times must lie in order between {start} and the end of `duration` ({end})");
    }
    Ok(())
}

/// Spreads the frames evenly between two times. `progress` is told how many are done. `recording` is
/// that of the preset's tracks, if they are already read.
pub fn save(
    preset: &Preset,
    recording: Option<Arc<Recording>>,
    span: [f64; 2],
    path: &Path,
    cancel: &Cancel,
    mut progress: impl FnMut(u64),
) -> Result<()> {
    const SAMPLES: u64 = 5;
    /// The first frames' states are kept up to this size, which spares running them again.
    const MOST_KEPT_BYTES: usize = 64 << 20;
    let recording = preset
        .study
        .as_ref()
        .map(|study| study.recording(recording, cancel))
        .transpose()?
        .flatten();
    let mut run = Run::start(&preset.setup)?;
    let [first, last] = span.map(|time| run.clock().step_at(time));
    let frames = FRAMES.min(last.saturating_sub(first) + 1);
    let step_of =
        move |frame: u64| first + last.saturating_sub(first) * frame / (frames - 1).max(1);

    let mut latest = run.clone();
    let mut history = run.new_history()?;
    let mut samples = Vec::new();
    let mut kept = VecDeque::new();
    let mut bytes = 0;
    for frame in 0..frames {
        latest.record_to(step_of(frame), &mut history, cancel)?;
        bytes += latest.simulation().heap_bytes();
        if bytes <= MOST_KEPT_BYTES {
            kept.push_back(latest.clone());
        }
        if (0..SAMPLES).any(|sample| frame == sample * (frames - 1) / (SAMPLES - 1)) {
            samples.push(latest.clone());
        }
    }
    // A long run's arena needs nothing of its future.
    if preset.setup.model.info().pace == Pace::Short {
        latest.record_to(u64::MAX, &mut history, cancel)?;
    }
    let info = preset.setup.model.info();
    let framing = &preset.framing;
    let sheet_of = move |run: &Run| {
        let focus = Focus { share: 0.0, ..framing.settings.run.focus() };
        let mut depiction = Depiction::new(run, &latest, &history, focus, &History::new(1));
        if let Some((study, recording)) = preset.study.as_ref().zip(recording.as_ref()) {
            depiction = study.onto(depiction, recording, &preset.setup, focus.selected);
        }
        let (unit, scale) = info.time_axis;
        let title = format!("{}, t = {:.1} {unit}", info.title, run.time() / scale);
        let framing = Framing { dark: framing.dark, camera: framing.camera, ..Framing::default() };
        Sheet::new(&Preset { title, framing, ..preset.clone() }, Some(depiction.scene), Vec::new())
    };
    let sample_sheets: Vec<Sheet> = samples.into_iter().map(|run| sheet_of(&run)).collect();
    let pictures =
        sample_sheets.iter().map(|sheet| Ok(picture(sheet)?.take())).collect::<Result<Vec<_>>>()?;
    let palette = Palette::new(sample_sheets[0].theme(), &pictures);

    let aspect = sample_sheets[0].aspect;
    let sheets = (0..frames).map(move |frame| {
        if let Some(known) = kept.pop_front() {
            run = known;
        }
        run.advance_to(step_of(frame), cancel).map(|()| Sheet { aspect, ..sheet_of(&run) })
    });
    let encode = |sheet: Result<Sheet>| {
        let pixels = picture(&sheet?)?;
        let indices = palette.indices(pixels.data());
        let mut frame = gif::Frame::from_indexed_pixels(
            pixels.width() as u16,
            pixels.height() as u16,
            indices,
            None,
        );
        frame.delay = HUNDREDTHS_PER_FRAME;
        frame.make_lzw_pre_encoded();
        Ok(frame)
    };
    let mut encoded = Vec::new();
    in_order(all_cores(), sheets, encode, |frame| {
        cancel.check()?;
        encoded.push(frame);
        progress(encoded.len() as u64);
        Ok(())
    })?;
    disk::write(path, &join(&encoded, &palette).map_err(Error::failed)?)
}

fn picture(sheet: &Sheet) -> Result<Pixmap> {
    const SCALE: f32 = 1.25;
    let mut arena = None;
    let page = sheet.typeset_on(None, &mut |svg, scene, viewport| {
        arena = Raster::new(svg, viewport.area, SCALE).map(|mut raster| {
            paint_scene(&mut raster, scene, viewport);
            raster.patch
        });
    });
    let (words, _) = formats::outline(page.svg)?;
    let mut pixels = formats::blank(&words, SCALE)?;
    pixels.fill(raster::paper(sheet.theme()));
    if let Some(arena) = arena {
        arena.copy_to(&mut pixels);
    }
    resvg::render(&words, Transform::from_scale(SCALE, SCALE), &mut pixels.as_mut());
    Ok(pixels)
}

fn join(
    frames: &[gif::Frame],
    palette: &Palette,
) -> std::result::Result<Vec<u8>, gif::EncodingError> {
    let mut encoder =
        gif::Encoder::new(Vec::new(), frames[0].width, frames[0].height, &palette.table())?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    for frame in frames {
        encoder.write_lzw_pre_encoded_frame(frame)?;
    }
    Ok(encoder.into_inner()?)
}
