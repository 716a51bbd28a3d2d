//! The path of a run too long to keep whole. Joining rows that thinning left would cut across the
//! plane, so the run is made again, and only the steps that cover new ground are kept.

use crate::figure::Point;
use crate::host::threads::Cancel;
use crate::sim::{Run, Setup};

const CELLS: usize = 400;
const GAP: Point = [f64::NAN; 2];

/// Of two series, within a frame. A gap parts points that are not neighbours in the run.
pub fn trace(
    setup: &Setup,
    series: [usize; 2],
    frame: [[f64; 2]; 2],
    cancel: &Cancel,
) -> Vec<Point> {
    let cell_of = |point: Point| {
        let along = |axis: usize| {
            (((point[axis] - frame[axis][0]) / (frame[axis][1] - frame[axis][0]) * CELLS as f64)
                as usize)
                .min(CELLS - 1)
        };
        along(0) * CELLS + along(1)
    };
    let (Ok(mut run), mut row) = (Run::start(setup), Vec::new()) else { return Vec::new() };
    let (mut is_covered, mut path, mut last): (_, Vec<Point>, Option<Point>) =
        (vec![false; CELLS * CELLS], Vec::new(), None);
    while run.observe(&mut row).is_ok() {
        let point = series.map(|series| row[1 + series]);
        let is_drawing = path.last().is_some_and(|end| !end[0].is_nan());
        if !std::mem::replace(&mut is_covered[cell_of(point)], true) {
            path.extend(last.filter(|last| path.last() != Some(last) && !is_drawing));
            path.push(point);
        } else if is_drawing && last.map(cell_of) != Some(cell_of(point)) {
            path.extend([point, GAP]);
        }
        last = Some(point);
        if run.is_finished() || run.advance_to(run.steps_done() + 1, cancel).is_err() {
            break;
        }
    }
    path
}
