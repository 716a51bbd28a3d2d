//! Keeps the second half of a double-click from pressing whatever the first half put under the
//! pointer.

use eframe::egui::{Context, Id, Pos2, Rect, Response};

/// In seconds. It is longer than any system's usual double-click, and than a triple one.
const HOLD: f64 = 1.0;
/// In points. A hand drifts this far between two clicks.
const DRIFT: f32 = 6.0;

#[derive(Clone, Copy)]
struct Click {
    position: Pos2,
    time: f64,
}

fn id() -> Id {
    Id::unique("last click")
}

fn recent_click(ctx: &Context) -> Option<Click> {
    let click: Click = ctx.data(|data| data.get_temp(id()))?;
    (ctx.input(|input| input.time) - click.time < HOLD).then_some(click)
}

/// To be called at the end of each frame. A repeated click does not prolong the hold, or an
/// impatient user would never get through.
pub fn record(ctx: &Context) {
    let clicked_at =
        ctx.input(|input| input.pointer.interact_pos().filter(|_| input.pointer.primary_clicked()));
    let Some(position) = clicked_at else { return };
    if recent_click(ctx).is_none_or(|earlier| earlier.position.distance(position) > DRIFT) {
        let time = ctx.input(|input| input.time);
        ctx.data_mut(|data| data.insert_temp(id(), Click { position, time }));
        ctx.request_repaint_after_secs(HOLD as f32);
    }
}

/// Whether there was a click in `rect` a moment ago, in an earlier frame.
pub fn was_just_clicked(ctx: &Context, rect: Rect) -> bool {
    recent_click(ctx).is_some_and(|click| rect.contains(click.position))
}

pub trait FirstClick {
    /// For a button that removes or stops something. It is `clicked`, unless the same place was
    /// clicked a moment ago.
    fn first_clicked(&self) -> bool;
}

impl FirstClick for Response {
    fn first_clicked(&self) -> bool {
        self.clicked() && !was_just_clicked(&self.ctx, self.rect)
    }
}
