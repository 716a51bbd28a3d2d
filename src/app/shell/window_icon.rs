//! The icon of the window itself.

use eframe::egui;

pub fn window_icon() -> egui::IconData {
    use resvg::{tiny_skia, usvg};
    const SIDE: u32 = 128;
    let tree =
        usvg::Tree::from_str(include_str!("../../../assets/icon.svg"), &usvg::Options::default())
            .expect("the icon is valid");
    let mut pixels = tiny_skia::Pixmap::new(SIDE, SIDE).expect("the size is not zero");
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixels.as_mut());
    // The renderer multiplies each colour by its opacity, and the window system must not get that.
    let straight = pixels.pixels().iter().map(|pixel| pixel.demultiply());
    let rgba = straight
        .flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()])
        .collect();
    egui::IconData { rgba, width: SIDE, height: SIDE }
}
