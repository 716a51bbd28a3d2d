//! The design system: the colours, sizes and typefaces, and the few controls that every panel is
//! built from. Nothing here knows of models.

mod tokens;

mod fonts;
mod theme;

mod text;

pub mod clicks;
mod timing;

mod button;
mod choice;
mod field;
mod play;
mod slider;
mod toggle;

mod message;
mod surface;

mod split;
mod table;

pub use button::{Button, menu_entry, popover, submenu};
pub use choice::{Dropdown, segmented, segmented_width};
pub use clicks::FirstClick;
pub use field::{field, inline_field, search_field, select_all, text_input};
pub use fonts::bold;
pub use lucide_icons::Icon;
pub use message::{banner, banner_with, chip, progress, toast};
pub use play::play_button;
pub use slider::Slider;
pub use split::{Split, divider};
pub use surface::{
    bar, button_row, card, card_frame, cell, dialog, empty_state, form_row, is_dismissed, labelled,
    limited, panel, row, scrolled, section, toolbar,
};
pub use table::{table, table_of_pairs};
pub use text::{
    append_symbol, heading, lowered, mark, named, note, ornament, overline, text_width, title,
};
#[cfg(target_family = "wasm")]
pub use theme::suit_fingers;
pub use theme::{colour, follow_touch, ink, install, preference, theme};
pub use timing::{fade_if_stale, has_lasted};
pub use toggle::{checkbox, switch};
pub use tokens::*;
