//! A smooth function on the unit square, kept as short polynomials that agree with it down to its noise.
//!
//! A point of a flank in space solves the equation of meshing, and a search for contact asks for many thousands. Each
//! cell of a table is worked out when it is first asked for.

use super::chebyshev::{DEGREE, Terms, coefficients, locate, nodes, polynomials};
use crate::work;
use std::array::from_fn;
use std::fmt;
use std::sync::OnceLock;

/// Each way. Fewer would leave more of a flank untabled, and more would take longer to fill than they save.
const CELLS: usize = 6;
/// A series that has died away is off by no more than this part of its last term.
const AFTER_THE_LAST: f64 = 0.2;

/// By the order in the first variable, and in the second. Those of a total order over [`DEGREE`] are not used.
type CellTerms<const N: usize> = Terms<Terms<[f64; N]>>;

/// Of `N` values side by side.
pub struct SurfaceTable<const N: usize> {
    /// `None` where no polynomial is near enough, as beside a fold.
    cells: [[OnceLock<Option<Box<CellTerms<N>>>>; CELLS]; CELLS],
    /// What a value may be off by.
    noise: f64,
}

impl<const N: usize> SurfaceTable<N> {
    pub fn new(noise: f64) -> Self {
        Self {
            cells: from_fn(|_| from_fn(|_| OnceLock::new())),
            noise,
        }
    }

    /// The values at `[x, y]` of a function that is always the same one. `None` where that must be asked itself.
    #[inline]
    pub fn at(&self, [x, y]: [f64; 2], exact: impl Fn([f64; 2]) -> [f64; N]) -> Option<[f64; N]> {
        let ((row, x), (column, y)) = (locate(x, CELLS)?, locate(y, CELLS)?);
        let series = self.cells[row][column]
            .get_or_init(|| work::uncounted(|| self.fitted([row, column], &exact)))
            .as_deref()?;
        work::add(work::POINT / 2);
        let (across, along) = (polynomials(x), polynomials(y));
        // The smallest terms first. With constant bounds the loops are unrolled, and the rows' sums run side by side.
        let mut parts = [[0.0; N]; DEGREE + 1];
        for j in (0..DEGREE + 1).rev() {
            for (i, part) in parts.iter_mut().enumerate() {
                if i + j <= DEGREE {
                    *part = from_fn(|k| part[k] + along[j] * series[i][j][k]);
                }
            }
        }
        let add = |sum: [f64; N], i: usize| from_fn(|k| sum[k] + across[i] * parts[i][k]);
        Some((0..DEGREE + 1).rev().fold([0.0; N], add))
    }

    #[cold]
    fn fitted(
        &self,
        cell: [usize; 2],
        exact: &dyn Fn([f64; 2]) -> [f64; N],
    ) -> Option<Box<CellTerms<N>>> {
        let [xs, ys] = cell.map(|cell| nodes(cell, CELLS));
        let by_x = ys.map(|y| coefficients(&xs.map(|x| exact([x, y]))));
        let series: CellTerms<N> = from_fn(|i| coefficients(&by_x.map(|row| row[i])));
        let error = |k: usize| {
            let unused = (1..=DEGREE).flat_map(|i| &series[i][DEGREE + 1 - i..]);
            unused.map(|term| term[k].abs()).sum::<f64>()
                + AFTER_THE_LAST * (series[DEGREE][0][k].abs() + series[0][DEGREE][k].abs())
        };
        (0..N)
            .all(|k| error(k) <= self.noise)
            .then(|| Box::new(series))
    }
}

impl<const N: usize> fmt::Debug for SurfaceTable<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a table within {:e}", self.noise)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_is_within_its_noise_or_gives_way_to_the_function() {
        let mut random = fastrand::Rng::with_seed(4);
        type Function = fn([f64; 2]) -> f64;
        let functions: [(Function, usize); 6] = [
            (|[x, y]| (0.9 * x - 0.7 * y).sin() * (0.5 * y).exp(), 2000),
            (|[x, y]| (x + y).sqrt(), 20),
            (|[x, y]| (x - 0.3).abs() + y, 1500),
            (|[x, y]| (y - x - 0.1).max(0.0).powi(2), 1200),
            (|[x, y]| f64::from(x * x + y * y > 0.61), 1300),
            (|[x, y]| if x > 0.9 { f64::NAN } else { y }, 1500),
        ];
        for (index, (function, least)) in functions.into_iter().enumerate() {
            let table = SurfaceTable::new(1e-13);
            let tabled = (0..2000)
                .map(|_| [random.f64(), random.f64()])
                .filter_map(|at| Some((at, table.at(at, |at| [function(at)])?)));
            let count = tabled
                .inspect(|(at, [value])| assert!((value - function(*at)).abs() < 1e-13))
                .count();
            assert!(count >= least, "function {index}: {count}");
            assert!(table.at([1.01, 0.5], |at| [function(at)]).is_none());
        }
    }
}
