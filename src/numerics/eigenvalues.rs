//! The eigenvalues of a small real matrix: balancing, reduction to Hessenberg form, and the QR
//! algorithm with Wilkinson's shift (Golub and Van Loan, Matrix Computations, 7.4 and 7.5).

use super::matrix::Matrix;

pub type Complex = num_complex::Complex<f64>;

/// The type's own `norm` and `sqrt` would take their last bits from the platform.
pub fn modulus(z: Complex) -> f64 {
    libm::hypot(z.re, z.im)
}

fn square_root(z: Complex) -> Complex {
    let larger = (0.5 * (modulus(z) + z.re.abs())).sqrt();
    let smaller = if larger > 0.0 { 0.5 * z.im.abs() / larger } else { 0.0 };
    if z.re >= 0.0 {
        Complex::new(larger, smaller.copysign(z.im))
    } else {
        Complex::new(smaller, larger.copysign(z.im))
    }
}

/// Of the matrix with these two rows. The smaller comes from the determinant, which spares it a
/// cancellation.
fn of_two([a, b]: [Complex; 2], [c, d]: [Complex; 2]) -> [Complex; 2] {
    let mean = 0.5 * (a + d);
    let half_gap = 0.5 * (a - d);
    let root = square_root(half_gap * half_gap + b * c);
    let larger = if (mean.conj() * root).re >= 0.0 { mean + root } else { mean - root };
    [larger, if larger.norm_sqr() > 0.0 { (a * d - b * c) / larger } else { larger }]
}

/// Rescales the variables by powers of two until each row is about as large as its column.
fn balance(rows: &mut [Vec<f64>]) {
    for _ in 0..8 {
        for index in 0..rows.len() {
            let others = || (0..rows.len()).filter(|&other| other != index);
            let across: f64 = others().map(|other| rows[index][other].abs()).sum();
            let down: f64 = others().map(|other| rows[other][index].abs()).sum();
            if (across / down).is_normal() {
                let factor = libm::scalbn(1.0, libm::ilogb(across / down) / 2);
                rows[index].iter_mut().for_each(|entry| *entry /= factor);
                rows.iter_mut().for_each(|row| row[index] *= factor);
            }
        }
    }
}

/// Clears everything below the first subdiagonal, by rotations that keep the eigenvalues.
fn reduce(rows: &mut [Vec<f64>]) {
    for column in 0..rows.len() {
        for low in column + 2..rows.len() {
            let high = column + 1;
            if rows[low][column] == 0.0 {
                continue;
            }
            let length = libm::hypot(rows[high][column], rows[low][column]);
            let (cos, sin) = (rows[high][column] / length, rows[low][column] / length);
            let turned = |a: f64, b: f64| (cos * a + sin * b, cos * b - sin * a);
            let (above, below) = rows.split_at_mut(low);
            for (a, b) in above[high].iter_mut().zip(&mut below[0]) {
                (*a, *b) = turned(*a, *b);
            }
            for row in rows.iter_mut() {
                (row[high], row[low]) = turned(row[high], row[low]);
            }
        }
    }
}

/// One step on the block of rows and columns from `first` up to `end`.
fn shifted_step(rows: &mut [Vec<Complex>], [first, end]: [usize; 2], shift: Complex) {
    (first..end).for_each(|index| rows[index][index] -= shift);
    let mut turns = Vec::with_capacity(end - first);
    for index in first..end - 1 {
        let (a, b) = (rows[index][index], rows[index + 1][index]);
        let length = (a.norm_sqr() + b.norm_sqr()).sqrt();
        let (cos, sin) =
            if length > 0.0 { (a / length, b / length) } else { (1.0.into(), 0.0.into()) };
        let (above, below) = rows.split_at_mut(index + 1);
        for (a, b) in above[index][index..end].iter_mut().zip(&mut below[0][index..end]) {
            (*a, *b) = (cos.conj() * *a + sin.conj() * *b, cos * *b - sin * *a);
        }
        turns.push((index, cos, sin));
    }
    for (index, cos, sin) in turns {
        for row in &mut rows[first..index + 2] {
            let (a, b) = (row[index], row[index + 1]);
            (row[index], row[index + 1]) = (a * cos + b * sin, b * cos.conj() - a * sin.conj());
        }
    }
    (first..end).for_each(|index| rows[index][index] += shift);
}

fn of_hessenberg(mut rows: Vec<Vec<Complex>>) -> Option<Vec<Complex>> {
    const MOST_TRIES: usize = 300;
    let mut found = Vec::new();
    let mut end = rows.len();
    let mut tries = 0;
    while end > 0 {
        let is_parted = |&index: &usize| {
            let beside = rows[index][index].l1_norm() + rows[index - 1][index - 1].l1_norm();
            rows[index][index - 1].l1_norm() <= f64::EPSILON * beside.max(1e-8)
        };
        let first = (1..end).rev().find(is_parted).unwrap_or(0);
        let last = rows[end - 1][end - 1];
        if first + 1 == end {
            found.push(last);
            (end, tries) = (first, 0);
            continue;
        }
        let [upper, lower] = [end - 2, end - 1].map(|row| [rows[row][end - 2], rows[row][end - 1]]);
        let [a, b] = of_two(upper, lower);
        if first + 2 == end {
            found.extend([a, b]);
            (end, tries) = (first, 0);
            continue;
        }
        tries += 1;
        if tries > MOST_TRIES {
            return None;
        }
        let nearer = if (a - last).norm_sqr() < (b - last).norm_sqr() { a } else { b };
        // The usual shift gets nowhere on a ring of like variables, so now and then another is
        // taken.
        let aside =
            if tries % 10 == 0 { Complex::new(0.75, 0.4) * lower[0].l1_norm() } else { 0.0.into() };
        shifted_step(&mut rows, [first, end], nearer + aside);
    }
    Some(found)
}

impl Matrix {
    /// In no order. `None` if an entry is not finite.
    pub fn eigenvalues(&self) -> Option<Vec<Complex>> {
        if !self.entries.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        let mut rows = Vec::from_iter(self.entries.chunks(self.size.max(1)).map(<[f64]>::to_vec));
        if self.size > 2 {
            balance(&mut rows);
            reduce(&mut rows);
        }
        let largest = rows
            .iter()
            .flatten()
            .fold(f64::MIN_POSITIVE, |largest, entry| entry.abs().max(largest));
        let rows = rows
            .iter()
            .map(|row| row.iter().map(|entry| (entry / largest).into()).collect())
            .collect();
        // Complex arithmetic leaves a trace of rounding on what is real.
        let cleaned =
            |z: Complex| if z.im.abs() < 1e-13 + 1e-7 * z.re.abs() { z.re.into() } else { z };
        Some(of_hessenberg(rows)?.into_iter().map(|z| cleaned(z) * largest).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Random;

    #[test]
    fn a_ring_has_the_roots_of_unity() {
        for size in 2..12 {
            let ring = Matrix::from_fn(size, |row, column| f64::from((row + 1) % size == column));
            let found = ring.eigenvalues().unwrap();
            for turn in 0..size {
                let root = Complex::cis(std::f64::consts::TAU * turn as f64 / size as f64);
                assert!(found.iter().any(|&z| modulus(z - root) < 1e-12), "{found:?}");
            }
        }
    }

    #[test]
    fn equal_competitors_share_all_their_eigenvalues_but_one() {
        for size in 2..=24 {
            let found =
                Matrix::from_fn(size, |row, column| if row == column { -1.0 } else { -0.5 })
                    .eigenvalues()
                    .unwrap();
            assert_eq!(found.iter().filter(|&&z| modulus(z + 0.5) < 1e-12).count(), size - 1);
        }
    }

    #[test]
    fn their_powers_add_up_to_the_traces_whatever_the_units() {
        let mut random = Random::new(1, 0);
        for size in (1..=24).cycle().take(120) {
            let plain = Matrix {
                size,
                entries: (0..size * size).map(|_| random.between(-1.0, 1.0)).collect(),
            };
            let units = Vec::from_iter((0..size).map(|_| libm::exp(random.between(-12.0, 12.0))));
            let found = Matrix::from_fn(size, |i, j| plain[[i, j]] * units[i] / units[j])
                .eigenvalues()
                .unwrap();
            let mut power = plain.clone();
            for exponent in 1..=4 {
                let trace: f64 = (0..size).map(|i| power[[i, i]]).sum();
                assert!(
                    modulus(found.iter().map(|z| z.powi(exponent)).sum::<Complex>() - trace) < 1e-9
                );
                power = power.times(&plain);
            }
        }
    }
}
