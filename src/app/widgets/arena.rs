//! The arena: a scene with pan, zoom and whatever its handles offer.

use super::screen::{Screen, area};
use crate::app::design::{self, named};
use crate::app::intents::Intent;
use crate::app::state::State;
use crate::figure::Colour;
use crate::figure::canvas::Viewport;
use crate::figure::lens::Camera;
use crate::figure::scene::Handle;
use crate::figure::scene_paint::paint_scene;
use crate::figure::{Gesture, Point, Scene};
use crate::numerics::distance;
use crate::runner::Command;
use crate::sim::Action;
use crate::sim::commentary::Reach;
use crate::text::round_to_digits;
use eframe::egui::{CursorIcon, Key, PointerButton, Pos2, Rect, Response, Sense, Ui, Vec2};
use std::sync::Arc;

#[derive(Default)]
pub struct Arena {
    /// What a word of the text senses, while the pointer is on it.
    pub reaches: Vec<(Point, Reach)>,
    /// Where the camera last followed someone to, so that it stays there when they are let go.
    followed_to: Option<Point>,
    dragging: Option<Gesture>,
    /// The view in which a drag began. A scene may reframe itself around what is dragged, which
    /// would run away.
    held: Option<Viewport>,
    /// The action that the next click performs.
    pub tool: Option<Arc<Action>>,
    /// Where a brush last left its mark, while the button is held.
    last_dab: Option<Point>,
}

fn marks_of(reaches: &[(Point, Reach)], beneath: &Scene) -> Scene {
    const TINT: Colour = Colour::INK;
    let mut scene = Scene::new(beneath.x, beneath.y, "");
    let width = beneath.x[1] - beneath.x[0];
    for &(from, reach) in reaches {
        match reach {
            Reach::Radius(radius) => {
                scene.disc(from, radius, TINT.faded(0.2));
                scene.ring(from, radius, TINT, 2.0);
            }
            Reach::Antenna(tip) => {
                // An antenna is short, and would be hard to find without this.
                scene.ring(from, 0.06 * width, TINT.faded(0.6), 1.5);
                scene.path([from, tip], TINT, 2.5);
                scene.disc(tip, 0.007 * width, TINT);
            }
        }
    }
    scene
}

/// Following an individual changes nothing, and so is always on offer.
fn offered_handles(state: &State) -> impl Iterator<Item = &Handle> {
    let offers_all = state.offers_arena_tools();
    let handles = state.depiction().scene.handles.iter();
    handles.filter(move |handle| offers_all || matches!(handle.gesture, Gesture::Select(..)))
}

impl Arena {
    /// Arms a placed action, or carries one out. From the keyboard there is no pointer, so that
    /// happens in the middle.
    pub fn take_up(
        &mut self,
        action: &Arc<Action>,
        button: &Response,
        scene: &Scene,
        intents: &mut Vec<Intent>,
    ) {
        if action.placed && button.clicked_by(PointerButton::Primary) {
            self.tool = (self.tool.as_ref() != Some(action)).then(|| Arc::clone(action));
            self.last_dab = None;
        } else if button.clicked() {
            let middle = scene.centre().map(|place| f64::from(place as f32));
            intents.push(Intent::Act(
                Arc::clone(action),
                if action.placed { middle } else { [0.0; 2] },
            ));
        }
    }

    /// Fills `rect`, and returns what it shows there.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        state: &State,
        intents: &mut Vec<Intent>,
    ) -> Viewport {
        let scene = &state.depiction().scene;
        // A finger scrolls the page, unless there is something for it to drag here.
        let has_grips = offered_handles(state).any(|handle| handle.gesture.is_drag());
        // egui knows of a touch screen only once it is touched, and a lesson's first swipe must scroll.
        let pans_freely = state.offers_arena_tools() && !ui.input(|input| input.has_touch_screen());
        let takes_drags =
            has_grips || self.tool.is_some() || state.viewing.camera.zoom > 1.0 || pans_freely;
        let response = ui.allocate_rect(
            rect,
            if takes_drags { Sense::click_and_drag() } else { Sense::click() },
        );
        if self.tool.as_ref().is_some_and(|tool| {
            !state.document.info().actions.contains(tool)
                || !state.offers_arena_tools()
                || ui.input_mut(|input| {
                    input.consume_key(eframe::egui::Modifiers::NONE, Key::Escape)
                })
        }) {
            self.tool = None;
            self.last_dab = None;
        }
        let response = named(response, "Arena view");
        let stored = state.viewing.camera;
        let follows = scene.follow.is_some()
            && stored.zoom > 1.0
            && !response.dragged()
            && self.last_dab.is_none();
        let mut camera = stored;
        if follows {
            camera = camera.following(scene);
            self.followed_to = Some(camera.pan);
        } else if let Some(pan) = self.followed_to.take().filter(|_| stored.zoom > 1.0) {
            camera.pan = pan;
        }
        let viewport = self
            .held
            .filter(|_| self.dragging.is_some())
            .unwrap_or(camera.viewport(scene, area(rect)));
        self.held = Some(viewport);
        let mut screen = Screen::new(ui);
        paint_scene(&mut screen, scene, &viewport);
        if !self.reaches.is_empty() {
            paint_scene(&mut screen, &marks_of(&self.reaches, scene), &viewport);
        }
        ui.painter_at(rect).extend(screen.shapes);
        match self.tool.clone().filter(|tool| tool.is_brush) {
            Some(brush) => self.handle_brush(ui, &response, &viewport, &brush, scene, intents),
            None => self.handle_pointer(ui, &response, &viewport, state, intents),
        }
        // The wheel is left to a lesson's page, unless the user has already pinched to zoom.
        let takes_wheel = state.offers_arena_tools() || stored.zoom > 1.0;
        let moved = self.moved(camera, ui, &response, &viewport, takes_wheel);
        if moved != camera || (!follows && camera != stored) {
            intents.push(Intent::Camera(moved));
        }
        viewport
    }

    fn moved(
        &self,
        camera: Camera,
        ui: &Ui,
        response: &Response,
        viewport: &Viewport,
        takes_wheel: bool,
    ) -> Camera {
        if response.double_clicked() && self.tool.is_none() {
            return Camera::default();
        }
        // The logarithm of the further magnification.
        let mut closer = 0.0;
        if response.hovered() {
            closer += f64::from(ui.input(|input| input.zoom_delta().ln()));
        }
        if response.hovered() && takes_wheel {
            // The wheel is used up here, or a page around the arena would scroll too.
            let wheel = ui.input_mut(|input| std::mem::take(&mut input.smooth_scroll_delta.y));
            closer += f64::from(0.004 * wheel);
        }
        if response.has_focus() {
            closer += ui.input(|input| {
                0.3 * (f64::from(input.key_pressed(Key::PageUp))
                    - f64::from(input.key_pressed(Key::PageDown)))
            });
        }
        let zoom = (camera.zoom * closer.exp()).clamp(Camera::ZOOMS[0], Camera::ZOOMS[1]);
        // What is under the pointer stays there.
        let anchor =
            response.hover_pos().map_or(Vec2::ZERO, |pointer| pointer - response.rect.center())
                * (1.0 - camera.zoom / zoom) as f32;
        let pans = self.dragging.is_none() && self.last_dab.is_none();
        let shift = if pans { anchor - response.drag_delta() } else { anchor };
        let scale = viewport.scale()[0];
        Camera {
            zoom,
            pan: [
                camera.pan[0] + f64::from(shift.x) / scale,
                camera.pan[1] - f64::from(shift.y) / scale,
            ],
        }
    }

    /// A stroke is a row of dabs, close enough to overlap however fast the pointer moves.
    fn handle_brush(
        &mut self,
        ui: &Ui,
        response: &Response,
        viewport: &Viewport,
        brush: &Arc<Action>,
        scene: &Scene,
        intents: &mut Vec<Intent>,
    ) {
        let is_held = response.clicked()
            || (response.is_pointer_button_down_on()
                && ui.input(|input| input.pointer.primary_down()));
        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let Some(at) = pointer.map(|pointer| viewport.point(pointer.into())) else {
            self.last_dab = None;
            return;
        };
        let outline = (1.0, design::colour(ui, crate::figure::Colour::INK));
        ui.painter_at(response.rect).circle_stroke(
            viewport.pixel(at).into(),
            (scene.brush * viewport.scale()[0]) as f32,
            outline,
        );
        ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        if !is_held {
            self.last_dab = None;
            return;
        }
        let spacing = 0.6 * scene.brush;
        let mut dabs = Vec::from_iter(self.last_dab.is_none().then_some(at));
        let last = self.last_dab.get_or_insert(at);
        while distance(*last, at) >= spacing && dabs.len() < 400 {
            *last = crate::numerics::between(*last, at, spacing / distance(*last, at));
            dabs.push(*last);
        }
        let is_inside = |dab: &Point| {
            (scene.x[0]..scene.x[1]).contains(&dab[0]) && (scene.y[0]..scene.y[1]).contains(&dab[1])
        };
        for dab in dabs.into_iter().filter(is_inside) {
            intents
                .push(Intent::Act(Arc::clone(brush), dab.map(|value| round_to_digits(value, 4))));
        }
    }

    fn handle_pointer(
        &mut self,
        ui: &Ui,
        response: &Response,
        viewport: &Viewport,
        state: &State,
        intents: &mut Vec<Intent>,
    ) {
        let info = state.document.info();
        let values = state.slider_values();
        let handle_at = |position: Pos2| {
            let at = viewport.point(position.into());
            let near = offered_handles(state).filter(|handle| {
                distance(handle.at, at) < handle.radius.max(8.0 / viewport.scale()[0])
            });
            near.min_by(|a, b| distance(a.at, at).total_cmp(&distance(b.at, at)))
        };
        let set = |pairs: &[(&str, f64)]| {
            Intent::Set(
                pairs
                    .iter()
                    .filter_map(|&(key, value)| Some((values.parameter(key).ok()?, value)))
                    .collect(),
            )
        };
        if response.drag_started() {
            let grabbed = ui
                .input(|input| input.pointer.press_origin())
                .and_then(handle_at)
                .map(|handle| handle.gesture.clone());
            self.dragging = grabbed.filter(Gesture::is_drag);
        } else if !response.dragged() {
            self.dragging = None;
        }
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else {
            return;
        };
        let [x, y] = viewport.point(pointer.into());
        let handle = handle_at(pointer);
        match (&self.dragging, self.tool.clone(), handle.map(|handle| &handle.gesture)) {
            (Some(Gesture::DragAngle(key)), ..) => {
                intents.push(set(&[(key, (2.0 * y.max(0.0).atan2(-x).to_degrees()).round() / 2.0)]))
            }
            (Some(Gesture::DragPoint([across, up])), ..) => {
                let allowed = |key: &str, value: f64| {
                    values.parameter(key).map_or(value, |parameter| {
                        value.clamp(parameter.valid[0], parameter.valid[1])
                    })
                };
                intents.push(set(&[
                    (across, allowed(across, x.round())),
                    (up, allowed(up, y.round())),
                ]))
            }
            (_, Some(tool), _) if response.clicked() => {
                intents.push(Intent::Act(tool, [x, y].map(|value| round_to_digits(value, 4))))
            }
            (.., Some(Gesture::Act(key))) if response.clicked() => {
                if let Some(action) = info.actions.iter().find(|action| action.key == *key) {
                    intents.push(Intent::Act(Arc::clone(action), [0.0; 2]));
                }
            }
            (.., Some(Gesture::Select(individual, _))) if response.clicked() => {
                intents.push(Intent::Run(Command::Select(Some(*individual))))
            }
            (.., Some(Gesture::Select(_, Some(switch))))
                if response.secondary_clicked() && state.offers_arena_tools() =>
            {
                intents.push(set(&[(switch, 1.0 - values.get(switch))]))
            }
            (.., None) if response.clicked() => intents.push(Intent::Run(Command::Pick([x, y]))),
            _ => {}
        }
        if self.tool.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        } else if let Some(handle) = handle.filter(|_| !response.dragged()) {
            response
                .clone()
                .on_hover_cursor(CursorIcon::PointingHand)
                .on_hover_text_at_pointer(&handle.hint);
        }
    }
}
