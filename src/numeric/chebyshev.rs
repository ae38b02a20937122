//! Chebyshev's series through the values at its nodes, for tables that agree with a function down to its rounding noise.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

pub const DEGREE: usize = 8;

/// One item for each node, or for each order.
pub type Terms<T> = [T; DEGREE + 1];

/// The cosine of each node's angle, times each order.
static COSINES: LazyLock<Terms<Terms<f64>>> = LazyLock::new(|| {
    from_fn(|order| from_fn(|node| (PI * (order * node) as f64 / DEGREE as f64).cos()))
});

/// The nodes of one of so many even `cells` from 0 to 1.
pub fn nodes(cell: usize, cells: usize) -> Terms<f64> {
    COSINES[1].map(|cosine| (cell as f64 + 0.5 + 0.5 * cosine) / cells as f64)
}

/// The one of those `cells` that holds `x`, and the place within it from -1 to 1.
#[inline(always)]
pub fn locate(x: f64, cells: usize) -> Option<(usize, f64)> {
    let place = Some(x * cells as f64).filter(|_| (0.0..=1.0).contains(&x))?;
    let cell = (place as u32).min(cells as u32 - 1);
    Some((cell as usize, 2.0 * (place - f64::from(cell)) - 1.0))
}

/// The polynomial of each order at `x`.
#[inline(always)]
pub fn polynomials(x: f64) -> Terms<f64> {
    let mut terms = [1.0; DEGREE + 1];
    terms[1] = x;
    // From two of half the order, so that few of them wait for each other.
    for order in 2..=DEGREE {
        terms[order] = 2.0 * terms[order / 2] * terms[order - order / 2] - terms[order % 2];
    }
    terms
}

/// The coefficients of `N` functions, from their `values` at the nodes.
pub fn coefficients<const N: usize>(values: &Terms<[f64; N]>) -> Terms<[f64; N]> {
    let (middle, cosines) = (values[DEGREE / 2], &*COSINES);
    let weight = |index: usize| {
        if index.is_multiple_of(DEGREE) {
            0.5
        } else {
            1.0
        }
    };
    from_fn(|order| {
        // From the middle's values, so that the sums round no more than those do.
        let mut sums = [0.0; N];
        for (node, own) in values.iter().enumerate() {
            sums =
                from_fn(|i| sums[i] + weight(node) * cosines[order][node] * (own[i] - middle[i]));
        }
        from_fn(|i| {
            2.0 * weight(order) * sums[i] / DEGREE as f64 + if order == 0 { middle[i] } else { 0.0 }
        })
    })
}
