//! One palette for every frame of a GIF, so that no colour flickers or merges with another.

use crate::figure::Colour;
use crate::figure::palette::Theme;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU32, Ordering};

type Rgb = [u8; 3];

const ENTRIES: usize = 256;
const CACHE_BITS: u32 = 18;
/// Steps from the paper to each of the theme's colours, for smooth edges and faded marks.
const TINTS: u32 = 10;

pub struct Palette {
    colours: Vec<Rgb>,
    /// A direct-mapped cache that all frames share. Each slot has a colour, and then its index.
    known: Vec<AtomicU32>,
}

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
        // The first colour's own index is 0, so every slot begins with a truth.
        let [r, g, b] = colours[0];
        let known = (0..1 << CACHE_BITS).map(|_| u32::from_le_bytes([r, g, b, 0]).into()).collect();
        Self { colours, known }
    }

    pub fn table(&self) -> Vec<u8> {
        self.colours.concat()
    }

    fn index_of(&self, pixel: [u8; 4]) -> u8 {
        let colour @ [r, g, b] = rgb(pixel);
        let hash = u32::from_le_bytes(pixel).wrapping_mul(0x9E37_79B9) >> (32 - CACHE_BITS);
        let slot = &self.known[hash as usize];
        let entry = slot.load(Ordering::Relaxed).to_le_bytes();
        if rgb(entry) == colour {
            return entry[3];
        }
        let entries = 0..self.colours.len();
        let index =
            entries.min_by_key(|&i| squared_gap(self.colours[i], colour)).unwrap_or(0) as u8;
        slot.store(u32::from_le_bytes([r, g, b, index]), Ordering::Relaxed);
        index
    }

    /// The nearest entry to each RGBA pixel.
    pub fn indices(&self, frame: &[u8]) -> Vec<u8> {
        /// Most stretches of so many pixels have one colour.
        const STRETCH: usize = 16;
        let mut indices = Vec::with_capacity(frame.len() / 4);
        for stretch in frame.as_chunks::<4>().0.chunks(STRETCH) {
            if *stretch == [stretch[0]; STRETCH] {
                indices.extend([self.index_of(stretch[0]); STRETCH]);
            } else {
                indices.extend(stretch.iter().map(|&pixel| self.index_of(pixel)));
            }
        }
        indices
    }
}
