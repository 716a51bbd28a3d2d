//! The Thomas algorithm, factored once for a matrix that is solved many times.

/// A diagonally dominant symmetric tridiagonal matrix whose off-diagonal entries are all equal.
#[derive(Clone)]
pub struct Tridiagonal {
    off_diagonal: f64,
    inverse_pivots: Vec<f64>,
}

impl Tridiagonal {
    pub fn new(diagonal: impl IntoIterator<Item = f64>, off_diagonal: f64) -> Self {
        let mut inverse = 0.0;
        let eliminate = |entry: f64| {
            inverse = 1.0 / (entry - off_diagonal * off_diagonal * inverse);
            inverse
        };
        Self { off_diagonal, inverse_pivots: diagonal.into_iter().map(eliminate).collect() }
    }

    /// Replaces the right-hand side with the solution.
    pub fn solve(&self, values: &mut [f64]) {
        let mut carried = 0.0;
        for (value, inverse) in values.iter_mut().zip(&self.inverse_pivots) {
            carried = *value * inverse - self.off_diagonal * inverse * carried;
            *value = carried;
        }
        carried = 0.0;
        for (value, inverse) in values.iter_mut().zip(&self.inverse_pivots).rev() {
            carried = *value - self.off_diagonal * inverse * carried;
            *value = carried;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn solves_a_system_worked_by_hand() {
        let mut values = [1.0, 4.0, 13.0];
        super::Tridiagonal::new([3.0, 4.0, 5.0], -1.0).solve(&mut values);
        assert!(
            values
                .iter()
                .zip([1.0, 2.0, 3.0])
                .all(|(found, expected)| (found - expected).abs() < 1e-12)
        );
    }
}
