//! One colour-blind-safe palette (Okabe and Ito's), in a light and a dark form.

use serde::{Deserialize, Serialize};

pub type Rgba = [u8; 4];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Colour {
    on_light: u32,
    on_dark: u32,
    opacity: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Theme {
    Light,
    Dark,
}

impl Colour {
    pub const BLUE: Self = Self::new(0x0072B2, 0x4BA3E3);
    pub const ORANGE: Self = Self::new(0xD98E00, 0xF0AD2B);
    pub const GREEN: Self = Self::new(0x009E73, 0x27BE93);
    pub const RED: Self = Self::new(0xD55E00, 0xF0733B);
    pub const PURPLE: Self = Self::new(0xBB6496, 0xDB8FBA);
    pub const SKY: Self = Self::new(0x56B4E9, 0x9AD4F5);
    pub const YELLOW: Self = Self::new(0xB5A500, 0xF0E442);
    pub const INK: Self = Self::new(0x20242B, 0xE6E8EC);
    pub const MUTED: Self = Self::new(0x646B76, 0x9BA3B0);
    pub const FAINT: Self = Self::new(0xDFE2E7, 0x343943);
    pub const PAPER: Self = Self::new(0xFFFFFF, 0x1B1E24);
    /// For what is drawn over a heat map, whose colours are the same in both themes.
    pub const WHITE: Self = Self::new(0xFFFFFF, 0xFFFFFF);

    pub const ALL: [Self; 12] = [
        Self::PAPER,
        Self::INK,
        Self::MUTED,
        Self::FAINT,
        Self::WHITE,
        Self::BLUE,
        Self::ORANGE,
        Self::GREEN,
        Self::RED,
        Self::PURPLE,
        Self::SKY,
        Self::YELLOW,
    ];

    pub const fn new(on_light: u32, on_dark: u32) -> Self {
        Self { on_light, on_dark, opacity: 1.0 }
    }

    /// The colour of the `index`th of several like things.
    pub fn nth(index: usize) -> Self {
        [Self::BLUE, Self::ORANGE, Self::GREEN, Self::PURPLE, Self::RED, Self::SKY, Self::YELLOW]
            [index % 7]
    }

    pub fn faded(self, opacity: f64) -> Self {
        Self { opacity: self.opacity * opacity.clamp(0.0, 1.0) as f32, ..self }
    }

    pub fn solid(self) -> Self {
        Self { opacity: 1.0, ..self }
    }

    /// Solid, and on white a little darker, since a colour that suits a line is too pale to read.
    pub fn as_text(self) -> Self {
        Self { on_light: self.towards(Self::INK, 0.22).on_light, ..self.solid() }
    }

    /// The colour `share` of the way to `other`.
    pub fn towards(self, other: Self, share: f64) -> Self {
        let mix = |from: u32, to: u32| {
            let [from, to] = [from, to].map(|colour| colour.to_be_bytes().map(f64::from));
            u32::from_be_bytes(std::array::from_fn(|i| {
                (from[i] + share * (to[i] - from[i])).round() as u8
            }))
        };
        Self {
            on_light: mix(self.on_light, other.on_light),
            on_dark: mix(self.on_dark, other.on_dark),
            ..self
        }
    }

    pub fn rgba(self, theme: Theme) -> Rgba {
        let [_, r, g, b] =
            if theme == Theme::Dark { self.on_dark } else { self.on_light }.to_be_bytes();
        [r, g, b, (self.opacity * 255.0).round() as u8]
    }
}

/// The colour scale of a heat map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ramp {
    Rising,
    /// Blue below the middle of the range and red above it.
    Diverging,
}

impl Ramp {
    pub fn rgba(self, share: f64) -> Rgba {
        let share = share.clamp(0.0, 1.0);
        let colour = match self {
            Self::Rising => colorous::VIRIDIS.eval_continuous(share),
            Self::Diverging => colorous::RED_BLUE.eval_continuous(0.95 - 0.9 * share),
        };
        [colour.r, colour.g, colour.b, 255]
    }
}
