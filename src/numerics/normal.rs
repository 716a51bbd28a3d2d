//! Normal samples from many independent streams at once.
//!
//! Each lane is a xoshiro128++ generator feeding the Box-Muller transform. Nothing branches, so the
//! loop over lanes vectorises, and a lane's samples do not depend on how many lanes stand beside
//! it.

use super::box_muller::box_muller;
use super::random::stream_key;

#[derive(Clone)]
pub struct NormalStreams<const LANES: usize> {
    state: [[u32; LANES]; 4],
}

impl<const LANES: usize> NormalStreams<LANES> {
    /// One lane for each seed. Lanes beyond the seeds must not be drawn from.
    pub fn new(seeds: impl IntoIterator<Item = u64>, stream: u64) -> Self {
        let mut state = [[0; LANES]; 4];
        for (lane, seed) in seeds.into_iter().enumerate() {
            let [a, b] = [stream_key(seed, 2 * stream), stream_key(seed, 2 * stream + 1)];
            for (word, bits) in state.iter_mut().zip([a, a >> 32, b, b >> 32]) {
                word[lane] = bits as u32;
            }
        }
        Self { state }
    }

    #[inline(always)]
    fn next_bits(&mut self, lane: usize) -> u32 {
        let [a, b, c, d] = &mut self.state;
        let bits = a[lane].wrapping_add(d[lane]).rotate_left(7).wrapping_add(a[lane]);
        let mixed_c = c[lane] ^ a[lane];
        let mixed_d = d[lane] ^ b[lane];
        c[lane] = mixed_c ^ (b[lane] << 9);
        b[lane] ^= mixed_c;
        a[lane] ^= mixed_d;
        d[lane] = mixed_d.rotate_left(11);
        bits
    }

    /// Draws two samples in each of the first `lanes` lanes.
    #[inline(always)]
    pub fn fill(&mut self, lanes: usize, [first, second]: &mut [[f32; LANES]; 2]) {
        for lane in 0..lanes.min(LANES) {
            [first[lane], second[lane]] = box_muller(self.next_bits(lane), self.next_bits(lane));
        }
    }

    /// Uniform between 0 and 1, in every lane.
    #[inline(always)]
    pub fn fill_uniform(&mut self, samples: &mut [f64; LANES]) {
        for (lane, sample) in samples.iter_mut().enumerate() {
            *sample = (f64::from(self.next_bits(lane)) + 0.5) / (1u64 << 32) as f64;
        }
    }

    pub fn copy_lane(&mut self, from: usize, to: usize) {
        for word in &mut self.state {
            word[to] = word[from];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand_xoshiro::Xoshiro128PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    #[test]
    fn a_lane_is_xoshiro128_plus_plus() {
        let mut ours = NormalStreams::<1>::new([7], 0);
        let bytes: Vec<u8> = ours.state.iter().flat_map(|word| word[0].to_le_bytes()).collect();
        let mut reference = Xoshiro128PlusPlus::from_seed(bytes.try_into().unwrap());
        assert!((0..1000).all(|_| ours.next_bits(0) == reference.next_u32()));
    }

    #[test]
    fn samples_follow_the_normal_distribution_and_are_uncorrelated() {
        let mut streams = NormalStreams::<64>::new(0..64, 0);
        let mut samples = Vec::new();
        let mut within_pair = 0.0;
        let mut between_lanes = 0.0;
        for _ in 0..8000 {
            let mut pair = [[0.0; 64]; 2];
            streams.fill(64, &mut pair);
            within_pair += (0..64).map(|i| f64::from(pair[0][i] * pair[1][i])).sum::<f64>();
            between_lanes +=
                (0..64).map(|i| f64::from(pair[0][i] * pair[0][(i + 1) % 64])).sum::<f64>();
            samples.extend(pair.as_flattened().iter().map(|&z| f64::from(z)));
        }
        samples.sort_by(f64::total_cmp);
        let n = samples.len() as f64;
        let gap =
            |(rank, z): (usize, &f64)| (0.5 * libm::erfc(-z / 2f64.sqrt()) - rank as f64 / n).abs();
        let kolmogorov = samples.iter().enumerate().map(gap).fold(0.0, f64::max) * n.sqrt();
        assert!(kolmogorov < 1.95, "above the 0.1% critical value: {kolmogorov}");
        assert!(within_pair.abs().max(between_lanes.abs()) < 4.0 * (n / 2.0).sqrt());
    }
}
