//! One palette for every frame of a GIF, so that no colour flickers or merges with another.

use crate::figure::Colour;
use crate::figure::palette::Theme;
use std::collections::BTreeMap;

type Rgb = [u8; 3];

const ENTRIES: usize = 256;
/// Steps from the paper to each of the theme's colours, for smooth edges and faded marks.
const TINTS: u32 = 10;

pub struct Palette(Vec<Rgb>);

fn rgb([r, g, b, _]: [u8; 4]) -> Rgb {
    [r, g, b]
}

fn squared_gap(a: Rgb, b: Rgb) -> u32 {
    (0..3).map(|i| u32::from(a[i].abs_diff(b[i])).pow(2)).sum()
}

impl Palette {
    /// The theme's colours exactly and their tints, then what those serve worst in some sample
    /// frames (RGBA).
    pub fn new(theme: Theme, samples: &[Vec<u8>]) -> Self {
        let paper = rgb(Colour::PAPER.rgba(theme));
        let mut colours: Vec<Rgb> = Vec::new();
        for colour in Colour::ALL.map(|colour| rgb(colour.rgba(theme))) {
            for step in 1..=TINTS {
                let mix = |i: usize| {
                    (u32::from(colour[i]) * step + u32::from(paper[i]) * (TINTS - step)) / TINTS
                };
                let tint = [0, 1, 2].map(|i| mix(i) as u8);
                if !colours.contains(&tint) {
                    colours.push(tint);
                }
            }
        }
        let mut uses: BTreeMap<Rgb, u64> = BTreeMap::new();
        for alike in
            samples.iter().flat_map(|frame| frame.as_chunks::<4>().0.chunk_by(|a, b| a == b))
        {
            *uses.entry(rgb(alike[0])).or_default() += alike.len() as u64;
        }
        let mut wanted: Vec<(Rgb, u64, u32)> =
            uses.into_iter().map(|(colour, uses)| (colour, uses, u32::MAX)).collect();
        let mut compared = 0;
        while colours.len() < ENTRIES {
            for (colour, _, gap) in &mut wanted {
                *gap = colours[compared..]
                    .iter()
                    .map(|&known| squared_gap(known, *colour))
                    .fold(*gap, u32::min);
            }
            compared = colours.len();
            match wanted.iter().max_by_key(|(_, uses, gap)| uses * u64::from(*gap)) {
                Some(&(colour, _, gap)) if gap > 0 => colours.push(colour),
                _ => break,
            }
        }
        Self(colours)
    }

    pub fn table(&self) -> Vec<u8> {
        self.0.concat()
    }

    /// The nearest entry to each RGBA pixel.
    pub fn indices(&self, frame: &[u8]) -> Vec<u8> {
        let nearest = |colour: Rgb| {
            (0..self.0.len()).min_by_key(|&i| squared_gap(self.0[i], colour)).unwrap_or(0) as u8
        };
        // A direct-mapped cache, since a frame has few colours but changes between them often.
        let mut known: Vec<Option<(Rgb, u8)>> = vec![None; 1 << 16];
        let mut indices = Vec::with_capacity(frame.len() / 4);
        for alike in frame.as_chunks::<4>().0.chunk_by(|a, b| a == b) {
            let colour = rgb(alike[0]);
            let slot =
                &mut known[(u32::from_le_bytes(alike[0]).wrapping_mul(0x9E37_79B9) >> 16) as usize];
            let index = slot
                .filter(|(own, _)| *own == colour)
                .map_or_else(|| nearest(colour), |(_, index)| index);
            *slot = Some((colour, index));
            indices.extend(std::iter::repeat_n(index, alike.len()));
        }
        indices
    }
}
