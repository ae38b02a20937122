//! Solves a dense system by Gauss's elimination, half of the columns at a time.
//!
//! nalgebra's own LU goes column by column, and takes several times as long as its matrix product does for the same work.
//! Halving leaves nearly all of the work to that product.

use nalgebra::DMatrix;
use std::ops::Range;

/// So few columns or rows are eliminated one by one.
const BLOCK: usize = 12;
/// Columns that are substituted in together.
const ABREAST: usize = 8;

/// `system` is a square matrix with its right-hand sides beside it. Returns their solutions and leaves its factors in
/// it; `None` if it is singular.
pub fn solve(system: &mut DMatrix<f64>) -> Option<DMatrix<f64>> {
    let ((size, width), mut pivots) = (system.shape(), Vec::new());
    factor(system, 0..size, &mut pivots)?;
    swap_rows(system, &pivots, 0..size, size..width);
    substitute(system, Triangle::Lower, 0..size, size..width);
    substitute(system, Triangle::Upper, 0..size, size..width);
    let solutions = system.columns_range(size..width).into_owned();
    solutions
        .iter()
        .all(|value| value.is_finite())
        .then_some(solutions)
}

fn halves(range: &Range<usize>) -> [Range<usize>; 2] {
    let middle = range.start + (range.len() / 2).next_multiple_of(BLOCK / 3);
    [range.start..middle, middle..range.end]
}

/// Leaves the two factors in some `columns`, from their diagonal down, and adds each one's row to the `pivots`.
fn factor(system: &mut DMatrix<f64>, columns: Range<usize>, pivots: &mut Vec<usize>) -> Option<()> {
    let size = system.nrows();
    if columns.len() <= BLOCK {
        return eliminate_within(
            &mut system.as_mut_slice()[columns.start * size..columns.end * size],
            size,
            pivots,
        );
    }
    let [left, right] = halves(&columns);
    factor(system, left.clone(), pivots)?;
    swap_rows(system, pivots, left.clone(), right.clone());
    substitute(system, Triangle::Lower, left.clone(), right.clone());
    subtract_product(system, left.end..size, left.clone(), right.clone());
    factor(system, right.clone(), pivots)?;
    swap_rows(system, pivots, right, left);
    Some(())
}

/// Exchanges each of some `rows` with its pivot's, in some `columns`.
fn swap_rows(
    system: &mut DMatrix<f64>,
    pivots: &[usize],
    rows: Range<usize>,
    columns: Range<usize>,
) {
    for row in rows.filter(|&row| pivots[row] != row) {
        system
            .columns_range_mut(columns.clone())
            .swap_rows(row, pivots[row]);
    }
}

/// Takes the factors at `(rows, inner)` times the figures at `(inner, columns)` off those at `(rows, columns)`.
fn subtract_product(
    system: &mut DMatrix<f64>,
    rows: Range<usize>,
    inner: Range<usize>,
    columns: Range<usize>,
) {
    // A copy, since those share their columns with the result. nalgebra's own goes figure by figure.
    let mut figures = Vec::with_capacity(inner.len() * columns.len());
    for column in system
        .as_slice()
        .chunks_exact(system.nrows())
        .take(columns.end)
        .skip(columns.start)
    {
        figures.extend_from_slice(&column[inner.clone()]);
    }
    let known = DMatrix::from_vec(inner.len(), columns.len(), figures);
    let (factors, mut rest) = system.columns_range_pair_mut(inner, columns);
    rest.rows_range_mut(rows.clone())
        .gemm(-1.0, &factors.rows_range(rows), &known, 1.0);
}

/// Which factor. The lower one has ones on its diagonal.
#[derive(Clone, Copy, PartialEq)]
enum Triangle {
    Lower,
    Upper,
}

/// Solves with the factor on the diagonal at some `rows`, for those rows of some `columns` that lie beside it.
fn substitute(
    system: &mut DMatrix<f64>,
    triangle: Triangle,
    rows: Range<usize>,
    columns: Range<usize>,
) {
    if rows.len() > BLOCK {
        let [upper, lower] = halves(&rows);
        let [first, second] = if triangle == Triangle::Lower {
            [upper, lower]
        } else {
            [lower, upper]
        };
        substitute(system, triangle, first.clone(), columns.clone());
        subtract_product(system, second.clone(), first, columns.clone());
        return substitute(system, triangle, second, columns);
    }
    let size = system.nrows();
    let (factors, rest) = system.as_mut_slice().split_at_mut(columns.start * size);
    // From the row that is known first, so that either triangle is a lower one.
    let row = |step: usize| match triangle {
        Triangle::Lower => rows.start + step,
        Triangle::Upper => rows.end - 1 - step,
    };
    let (mut block, mut inverses) = ([[0.0; BLOCK]; BLOCK], [1.0; BLOCK]);
    for step in 0..rows.len() {
        for earlier in 0..step {
            block[step][earlier] = factors[row(earlier) * size + row(step)];
        }
        if triangle == Triangle::Upper {
            inverses[step] = factors[row(step) * (size + 1)].recip();
        }
    }
    // A few columns side by side, since each of a column's rows waits for those before it.
    for group in rest[..columns.len() * size].chunks_mut(ABREAST * size) {
        let mut known = [[0.0; ABREAST]; BLOCK];
        for step in 0..rows.len() {
            let mut own = [0.0; ABREAST];
            for (own, column) in own.iter_mut().zip(group.chunks_exact(size)) {
                *own = column[row(step)];
            }
            for (factor, earlier) in block[step].iter().zip(&known[..step]) {
                own = std::array::from_fn(|i| own[i] - factor * earlier[i]);
            }
            known[step] = own.map(|own| own * inverses[step]);
            for (own, column) in known[step].iter().zip(group.chunks_exact_mut(size)) {
                column[row(step)] = *own;
            }
        }
    }
}

/// [`factor`] for a narrow `block` of columns that are `size` long, the first of which has no pivot yet.
fn eliminate_within(block: &mut [f64], size: usize, pivots: &mut Vec<usize>) -> Option<()> {
    for own in 0..block.len() / size {
        let (row, column) = (pivots.len(), &block[own * size..][..size]);
        // Without its sign, a number's bits rise as it does.
        let pivot = (row..size)
            .max_by_key(|&row| column[row].abs().to_bits())
            .filter(|&pivot| column[pivot] != 0.0)?;
        block
            .chunks_exact_mut(size)
            .for_each(|column| column.swap(row, pivot));
        let (factors, later) = block[own * size..].split_at_mut(size);
        let inverse = factors[row].recip();
        factors[row + 1..]
            .iter_mut()
            .for_each(|factor| *factor *= inverse);
        for column in later.chunks_exact_mut(size) {
            let by = column[row];
            subtract(&mut column[row + 1..], by, &factors[row + 1..]);
        }
        pivots.push(pivot);
    }
    Some(())
}

fn subtract(from: &mut [f64], times: f64, values: &[f64]) {
    from.iter_mut()
        .zip(values)
        .for_each(|(own, value)| *own -= times * value);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn random_systems_of_any_size_are_solved_and_a_singular_one_is_not() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in [1, 5, BLOCK, BLOCK + 1, 3 * BLOCK + 7, 9 * BLOCK + 1] {
            let mut system = DMatrix::from_fn(size, size + 3, |_, _| random.f64() - 0.5);
            let solutions = solve(&mut system.clone()).unwrap();
            assert!((system.columns(0, size) * solutions - system.columns(size, 3)).amax() < 1e-11);
            system.column_mut(size / 2).fill(0.0);
            assert!(solve(&mut system).is_none());
        }
    }
}
