//! Small dense square matrices.

use std::cmp::Ordering;

#[derive(Clone, Debug)]
pub struct Matrix {
    pub size: usize,
    /// Row by row.
    pub entries: Vec<f64>,
}

/// A matrix in two triangular factors, by Gaussian elimination with partial pivoting.
pub struct Factors {
    both: Matrix,
    pivots: Vec<usize>,
}

impl std::ops::Index<[usize; 2]> for Matrix {
    type Output = f64;

    fn index(&self, [row, column]: [usize; 2]) -> &f64 {
        &self.entries[row * self.size + column]
    }
}

impl Matrix {
    pub fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        Self {
            size,
            entries: (0..size * size).map(|index| entry(index / size, index % size)).collect(),
        }
    }

    pub fn from_columns(columns: &[Vec<f64>]) -> Self {
        Self::from_fn(columns.len(), |row, column| columns[column][row])
    }

    /// `factor` times the matrix, plus `shift` on its diagonal.
    pub fn scaled_and_shifted(&self, factor: f64, shift: f64) -> Self {
        Self::from_fn(self.size, |row, column| {
            factor * self[[row, column]] + if row == column { shift } else { 0.0 }
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::from_fn(self.size, |row, column| {
            (0..self.size).map(|each| self[[row, each]] * other[[each, column]]).sum()
        })
    }

    pub fn norm(&self) -> f64 {
        dot(&self.entries, &self.entries).sqrt()
    }

    /// `None` if it is singular.
    pub fn factors(self) -> Option<Factors> {
        self.factors_among(usize::MAX)
    }

    /// With no exchange of rows, which would mix the rounding of a large unknown into a far smaller
    /// one. It suits a matrix whose diagonal is strong.
    pub fn factors_in_order(self) -> Option<Factors> {
        self.factors_among(1)
    }

    /// Each pivot is the largest among so many rows.
    fn factors_among(mut self, rows: usize) -> Option<Factors> {
        let size = self.size;
        let mut pivots = Vec::with_capacity(size);
        for column in 0..size {
            let pivot = (column..size)
                .take(rows)
                .max_by(|&a, &b| self[[a, column]].abs().total_cmp(&self[[b, column]].abs()))?;
            if !self[[pivot, column]].is_normal() {
                return None;
            }
            pivots.push(pivot);
            for each in 0..size {
                self.entries.swap(column * size + each, pivot * size + each);
            }
            let (above, below) = self.entries.split_at_mut((column + 1) * size);
            let leading = &above[column * size + column..];
            for row in below.chunks_exact_mut(size).filter(|row| row[column] != 0.0) {
                let multiple = row[column] / leading[0];
                row[column] = multiple;
                add_scaled(&mut row[column + 1..], -multiple, &leading[1..]);
            }
        }
        Some(Factors { both: self, pivots })
    }

    /// Of a symmetric matrix, by Sylvester's criterion.
    pub fn is_positive_definite(&self) -> bool {
        self.clone()
            .factors_in_order()
            .is_some_and(|factors| (0..self.size).all(|row| factors.both[[row, row]] > 0.0))
    }

    /// Cholesky's lower triangle, which times its transpose is this symmetric matrix. `None` unless
    /// that is positive definite.
    pub fn square_root(&self) -> Option<Self> {
        let Factors { both, .. } = self.clone().factors_in_order()?;
        let root = Self::from_fn(self.size, |row, column| match row.cmp(&column) {
            Ordering::Less => 0.0,
            Ordering::Equal => both[[row, row]].sqrt(),
            Ordering::Greater => both[[row, column]] * both[[column, column]].sqrt(),
        });
        root.entries.iter().all(|entry| entry.is_finite()).then_some(root)
    }

    pub fn times_vector(&self, vector: &[f64]) -> Vec<f64> {
        self.entries.chunks(self.size).map(|row| dot(row, vector)).collect()
    }

    pub fn inverse(&self) -> Option<Self> {
        let factors = self.clone().factors()?;
        let column = |index: usize| {
            let mut unit = vec![0.0; self.size];
            unit[index] = 1.0;
            factors.solve(&mut unit);
            unit
        };
        Some(Self::from_columns(&(0..self.size).map(column).collect::<Vec<_>>()))
    }
}

impl Factors {
    pub fn has_positive_determinant(&self) -> bool {
        let flips = |(row, &pivot): (usize, &usize)| {
            usize::from(pivot != row) + usize::from(self.both[[row, row]] < 0.0)
        };
        self.pivots.iter().enumerate().map(flips).sum::<usize>() % 2 == 0
    }
    /// Replaces the right-hand side with the solution.
    pub fn solve(&self, vector: &mut [f64]) {
        let size = self.both.size;
        for (row, &pivot) in self.pivots.iter().enumerate() {
            vector.swap(row, pivot);
        }
        for (index, row) in self.both.entries.chunks_exact(size).enumerate() {
            vector[index] -= dot(&row[..index], &vector[..index]);
        }
        for (index, row) in self.both.entries.chunks_exact(size).enumerate().rev() {
            vector[index] =
                (vector[index] - dot(&row[index + 1..], &vector[index + 1..])) / row[index];
        }
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(term) {
        *sum += factor * term;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inverse_undoes_its_matrix() {
        let matrix =
            Matrix { size: 3, entries: vec![0.0, 2.0, 1.0, 1.0, 0.0, 3.0, 4.0, -1.0, 0.0] };
        let inverse = matrix.inverse().unwrap();
        let product =
            Matrix::from_fn(3, |i, j| (0..3).map(|k| matrix[[i, k]] * inverse[[k, j]]).sum());
        assert!(product.scaled_and_shifted(1.0, -1.0).norm() < 1e-14);
        assert!(Matrix { size: 2, entries: vec![1.0, 2.0, 2.0, 4.0] }.inverse().is_none());
    }
}
