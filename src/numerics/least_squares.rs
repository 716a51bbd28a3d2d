//! Linear least squares by orthogonal factors, which keep twice the digits that the normal
//! equations do.

use super::matrix::{Matrix, add_scaled, dot};

/// Some columns as orthonormal ones times a triangle.
pub struct Orthogonal {
    basis: Vec<Vec<f64>>,
    /// Column by column, each as long as there are columns.
    triangle: Vec<Vec<f64>>,
}

impl Orthogonal {
    pub fn new(columns: Vec<Vec<f64>>) -> Self {
        let count = columns.len();
        let mut basis = Vec::<Vec<f64>>::new();
        let mut triangle = Vec::new();
        for mut column in columns {
            let mut parts = vec![0.0; count];
            // Gram and Schmidt's method, twice, since once leaves rounding along the earlier
            // columns.
            for (index, earlier) in basis.iter().enumerate().chain(basis.iter().enumerate()) {
                let along = dot(&column, earlier);
                add_scaled(&mut column, -along, earlier);
                parts[index] += along;
            }
            let length = dot(&column, &column).sqrt();
            parts[basis.len()] = length;
            basis.push(
                column.iter().map(|part| if length > 0.0 { part / length } else { 0.0 }).collect(),
            );
            triangle.push(parts);
        }
        Self { basis, triangle }
    }

    /// The parts of a vector along the basis. It is taken as zero beyond its end.
    pub fn project(&self, vector: &[f64]) -> Vec<f64> {
        self.basis.iter().map(|each| dot(each, vector)).collect()
    }

    fn substitute(&self, mut parts: Vec<f64>) -> Vec<f64> {
        for (index, column) in self.triangle.iter().enumerate().rev() {
            parts[index] /= column[index];
            let found = parts[index];
            add_scaled(&mut parts[..index], -found, column);
        }
        parts
    }

    /// The small problem that is left, in which each unknown is also drawn to zero with this
    /// weight.
    pub fn damped(&self, weights: &[f64]) -> Self {
        let column = |(index, own): (usize, &Vec<f64>)| {
            own.iter()
                .copied()
                .chain(
                    (0..weights.len()).map(|row| if row == index { weights[index] } else { 0.0 }),
                )
                .collect()
        };
        Self::new(self.triangle.iter().enumerate().map(column).collect())
    }

    /// The mix of the columns that is closest to `target`.
    pub fn solve(&self, target: &[f64]) -> Vec<f64> {
        self.substitute(self.project(target))
    }

    /// The inverse of the matrix of the columns' products.
    pub fn covariance(&self) -> Matrix {
        let size = self.triangle.len();
        let inverse: Vec<Vec<f64>> = (0..size)
            .map(|axis| self.substitute((0..size).map(|each| f64::from(each == axis)).collect()))
            .collect();
        Matrix::from_fn(size, |i, j| inverse.iter().map(|column| column[i] * column[j]).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_that_the_normal_equations_cannot_tell_apart_are_solved() {
        // Läuchli's matrix: its columns' products are all 1 to the last bit.
        let small = 1e-9;
        let found = Orthogonal::new(vec![vec![1.0, small, 0.0], vec![1.0, 0.0, small]]).solve(&[
            5.0,
            2.0 * small,
            3.0 * small,
        ]);
        assert!((found[0] - 2.0).abs() < 1e-6 && (found[1] - 3.0).abs() < 1e-6, "{found:?}");
    }
}
