//! The bar that says how long things are in an arena.

use super::canvas::{Anchor, Canvas, Pen, Pixel, Viewport, text_width};
use super::{Colour, Scene};
use crate::text::{exact, round_to_digits};

const TEXT: f32 = 11.0;
const GAP: f32 = 6.0;

pub struct ScaleBar {
    /// In canvas units.
    length: f32,
    label: String,
}

impl ScaleBar {
    /// The longest bar of 1, 2 or 5 times a power of ten that is at most `longest` on the canvas.
    pub fn new(scene: &Scene, viewport: &Viewport, longest: f32) -> Option<Self> {
        let unit = scene.length_unit.as_ref()?;
        let scale = viewport.scale()[0];
        let most = f64::from(longest) / scale;
        let decade = 10f64.powf(most.log10().floor());
        let span =
            [5.0, 2.0, 1.0].map(|times| times * decade).into_iter().find(|&span| span <= most)?;
        span.is_normal().then(|| Self {
            length: (span * scale) as f32,
            label: format!("{} {unit}", exact(round_to_digits(span, 1))).trim_end().to_owned(),
        })
    }

    /// With its label.
    pub fn width(&self) -> f32 {
        self.length + GAP + text_width(&self.label, TEXT)
    }

    /// `right` is the middle of its right edge.
    pub fn paint(&self, canvas: &mut dyn Canvas, [right, y]: Pixel) {
        let colour = Colour::MUTED.rgba(canvas.theme());
        let start = right - self.width();
        let end = start + self.length;
        let bracket = [[start, y - 2.5], [start, y + 2.5], [end, y + 2.5], [end, y - 2.5]];
        canvas.line(&bracket, Pen::solid(colour, 1.0));
        canvas.label([end + GAP, y], Anchor::Start, &self.label, TEXT, colour);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::figure::canvas::Area;
    use crate::figure::lens::Camera;

    #[test]
    fn the_bar_is_a_round_length_that_follows_the_zoom() {
        let mut scene = Scene::new([0.0, 60.0], [0.0, 60.0], "");
        let area = Area::between([0.0; 2], [600.0; 2]);
        assert!(ScaleBar::new(&scene, &scene.fitted(area), 90.0).is_none());

        scene.length_unit = Some("mm".into());
        for (zoom, label, length) in [(1.0, "5 mm", 50.0), (40.0, "0.2 mm", 80.0)] {
            let viewport = Camera { zoom, pan: [0.0; 2] }.viewport(&scene, area);
            let bar = ScaleBar::new(&scene, &viewport, 90.0).unwrap();
            assert_eq!((bar.label.as_str(), bar.length), (label, length));
        }
    }
}
