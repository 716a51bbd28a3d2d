//! Signs of waiting, which show only once the wait is long enough to notice.

use eframe::egui::{Context, Id, Ui};

/// Whether `condition` has held in every frame for the last `seconds`.
pub fn has_lasted(ctx: &Context, id: Id, condition: bool, seconds: f64) -> bool {
    if !condition {
        ctx.data_mut(|data| data.remove::<f64>(id));
        return false;
    }
    let now = ctx.input(|input| input.time);
    let since = ctx.data_mut(|data| *data.get_temp_mut_or(id, now));
    let left = since + seconds - now;
    if left > 0.0 {
        ctx.request_repaint_after_secs(left as f32);
    }
    left <= 0.0
}

/// Fades whatever `ui` draws from here on while that is out of date, and says whether it did.
pub fn fade_if_stale(ui: &mut Ui, name: &str, is_stale: bool) -> bool {
    let fades = has_lasted(ui.ctx(), Id::unique(("stale", name)), is_stale, 0.1);
    if fades {
        ui.multiply_opacity(0.4);
    }
    fades
}
