//! The window's colours and sizes. The colours of data are in [`crate::figure::palette`].

use crate::figure::Colour;

/// Behind the cards.
pub const BACKDROP: Colour = Colour::new(0xEEF0F4, 0x111317);
/// Cards and bars, which share the colour of a figure's paper.
pub const SURFACE: Colour = Colour::PAPER;
/// Menus, dialogs and notices.
pub const FLOATING: Colour = Colour::new(0xFFFFFF, 0x23272F);
/// What is sunk into a surface, such as a text field.
pub const WELL: Colour = Colour::new(0xF6F7F9, 0x14161B);
/// The ground of a row of segments, and the segment that is chosen.
pub const TRACK: Colour = Colour::new(0xE4E7ED, 0x0D0F12);
pub const CHOSEN: Colour = Colour::new(0xFFFFFF, 0x2F343E);
/// A button, and one under the pointer.
pub const RAISED: Colour = Colour::new(0xE4E7ED, 0x2D323B);
pub const HOVERED: Colour = Colour::new(0xD6DBE3, 0x3A404B);
pub const LINE: Colour = Colour::new(0xDDE1E7, 0x30353E);
/// The main action, which carries white text, and the same under the pointer.
pub const ACCENT: Colour = Colour::new(0x0072B2, 0x2478BA);
pub const ACCENT_HOVERED: Colour = Colour::new(0x005F96, 0x2F8AD1);

/// Text sizes, in points.
pub const SMALL: f32 = 11.5;
pub const BODY: f32 = 13.0;
pub const TITLE: f32 = 16.0;
pub const DISPLAY: f32 = 22.0;
pub const ICON: f32 = 16.0;

/// Between the parts of one control, between controls, and between or within cards.
pub const TIGHT: f32 = 4.0;
pub const GAP: f32 = 8.0;
pub const GUTTER: f32 = 12.0;

/// The heights of a control and of a small one, for a mouse.
pub const CONTROL: f32 = 28.0;
pub const SMALL_CONTROL: f32 = 22.0;
/// The height of the top bar.
pub const BAR: f32 = 48.0;

/// The corners of controls, and of cards.
pub const RADIUS: u8 = 6;
pub const CARD_RADIUS: u8 = 9;

/// A window that is narrower than this has no room for panels at its sides.
pub const NARROW: f32 = 700.0;
