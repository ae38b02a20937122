//! A smooth function of one variable, kept as short polynomials that agree with it down to its rounding noise.
//!
//! A point of a cut flank is an envelope of an envelope, and one at a given height takes several of those. A search for
//! contact asks for many thousands. Each cell of a table is worked out when it is first asked for.

use crate::numeric::chebyshev::{DEGREE, coefficients, locate, nodes, polynomials};
use crate::work;
use std::sync::OnceLock;

const CELLS: usize = 32;
/// The part of the noise under which a last term is left out.
const DROPPED: f64 = 0.05;
/// The values that are tabled side by side.
pub const VALUES: usize = 7;

pub type Values = [f64; VALUES];
/// Chebyshev's coefficients, up to the last that is more than noise.
type Coefficients = [Values];

pub struct PolynomialTable {
    /// `None` where no polynomial is near enough, as beside a cusp.
    cells: [OnceLock<Option<Box<Coefficients>>>; CELLS],
    /// What each value may be off by.
    noise: Values,
}

impl PolynomialTable {
    pub fn new(noise: Values) -> Self {
        Self {
            cells: std::array::from_fn(|_| OnceLock::new()),
            noise,
        }
    }

    /// The values at `x`, from 0 to 1, of a function that is always the same one. `None` where that must be asked itself.
    #[inline]
    pub fn at(&self, x: f64, exact: impl Fn(f64) -> Values) -> Option<Values> {
        let (cell, within) = locate(x, CELLS)?;
        let series = self.cells[cell]
            .get_or_init(|| work::uncounted(|| self.fitted(cell, &exact)))
            .as_deref()?;
        let mut sum = series[0];
        for (coefficients, term) in series.iter().zip(polynomials(within)).skip(1) {
            sum = std::array::from_fn(|i| sum[i] + term * coefficients[i]);
        }
        Some(sum)
    }

    #[cold]
    fn fitted(&self, cell: usize, exact: &dyn Fn(f64) -> Values) -> Option<Box<Coefficients>> {
        let series = coefficients(&nodes(cell, CELLS).map(exact));
        let has_died_away = (0..VALUES)
            .all(|i| series[DEGREE - 1][i].abs() + series[DEGREE][i].abs() <= self.noise[i]);
        let matters = |term: &Values| (0..VALUES).any(|i| term[i].abs() > DROPPED * self.noise[i]);
        has_died_away.then(|| series[..=series.iter().rposition(matters).unwrap_or(0)].into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_within_its_noise_or_gives_way_to_the_function() {
        let mut random = fastrand::Rng::with_seed(3);
        type Function = fn(f64) -> f64;
        let functions: [(Function, usize); 4] = [
            (|x| (3.0 * x).sin(), 1000),
            (f64::sqrt, 600),
            (|x| (x - 0.3).abs(), 940),
            (|x| f64::from(x > 0.61), 940),
        ];
        for (function, least) in functions {
            let table = PolynomialTable::new([1e-13; VALUES]);
            let tabled = (0..1000)
                .map(|_| random.f64())
                .filter_map(|x| Some((x, table.at(x, |x| [function(x); VALUES])?)));
            assert!(
                tabled
                    .inspect(|(x, values)| assert!((values[0] - function(*x)).abs() < 1e-13))
                    .count()
                    >= least
            );
        }
    }
}
