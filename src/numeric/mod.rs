//! Root finding, minimising and integrating in one variable. Every loop here is bounded.
//!
//! A search that fails returns an error, and never its best guess.

pub mod chebyshev;
mod minima;
mod roots;
mod surface_table;

pub use minima::{Bounded, least, least_periodic, least_within, minimum};
pub use roots::{last_that_holds, root, root_within, snapped, try_last_that_holds};
pub use surface_table::SurfaceTable;

use crate::error::{Error, Result};
use kurbo::common::GAUSS_LEGENDRE_COEFFS_16;
use kurbo::{Point, Rect};

/// The value a fraction `t` of the way from `a` to `b`.
pub fn lerp(a: f64, b: f64, t: f64) -> f64 {
    a + (b - a) * t
}

/// `value` rounded to so many decimal `places`, and never -0.
pub fn to_places(value: f64, places: i32) -> f64 {
    let scale = 10f64.powi(places);
    (value * scale).round() / scale + 0.0
}

/// 0 up to `from` and 1 from `to` on, and straight between: a step with no cliff.
pub fn ramp(value: f64, from: f64, to: f64) -> f64 {
    ((value - from) / (to - from)).clamp(0.0, 1.0)
}

/// `steps + 1` evenly spaced values from `a` to `b`, both included.
pub fn spaced(a: f64, b: f64, steps: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..steps + 1).map(move |i| {
        if i == steps {
            b
        } else {
            lerp(a, b, i as f64 / steps as f64)
        }
    })
}

/// The box around `points`. With none, it has no size and lies at the origin.
pub fn bounds(points: impl Iterator<Item = Point>) -> Rect {
    points
        .map(|point| Rect::from_points(point, point))
        .reduce(|a, b| a.union(b))
        .unwrap_or_default()
}

/// What a function that is solved may return: a number, or the result of a solve of its own.
pub trait Outcome {
    /// A NaN is an error. An infinity is not: it says that there is nothing at this place.
    fn value(self) -> Result<f64>;
}

impl Outcome for f64 {
    fn value(self) -> Result<f64> {
        if self.is_nan() {
            Err(Error::unsolved(
                "a function that was being solved has no value",
            ))
        } else {
            Ok(self)
        }
    }
}

impl Outcome for Result<f64> {
    fn value(self) -> Result<f64> {
        self?.value()
    }
}

/// The first of `items` of which `wanted` makes something, unless it fails before that.
pub fn try_find_map<T, U>(
    items: impl IntoIterator<Item = T>,
    mut wanted: impl FnMut(T) -> Result<Option<U>>,
) -> Result<Option<U>> {
    items
        .into_iter()
        .find_map(|item| wanted(item).transpose())
        .transpose()
}

/// All that `wanted` makes of `items`, unless it fails on one.
pub fn try_filter_map<T, U>(
    items: impl IntoIterator<Item = T>,
    mut wanted: impl FnMut(T) -> Result<Option<U>>,
) -> Result<Vec<U>> {
    items
        .into_iter()
        .filter_map(|item| wanted(item).transpose())
        .collect()
}

/// The least and the greatest of `values`, if there are any.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    values
        .into_iter()
        .map(|value| [value; 2])
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// `(x, weight)` of the 16-point Gauss rule on `a..b`; the weights are positive either way round.
pub fn gauss(a: f64, b: f64) -> impl Iterator<Item = (f64, f64)> {
    GAUSS_LEGENDRE_COEFFS_16
        .iter()
        .map(move |&(w, x)| (lerp(a, b, 0.5 + 0.5 * x), 0.5 * w * (b - a).abs()))
}

/// The involute function, `tan a - a`.
pub fn involute(angle: f64) -> f64 {
    angle.tan() - angle
}

/// A function's value and slope at `x`.
#[derive(Clone, Copy, Debug)]
pub struct Sloped {
    pub x: f64,
    pub value: f64,
    pub slope: f64,
}

impl Sloped {
    /// Nearly the `x` of a `wanted` value between this point and the `next`: by Hermite's cubic, kept monotonic.
    pub fn towards(self, next: Self, wanted: f64) -> f64 {
        let (rise, run) = (next.value - self.value, next.x - self.x);
        let part = (wanted - self.value) / rise;
        let [first, second] =
            [self, next].map(|end| (rise / (run * end.slope)).abs().min(3.0) - 1.0);
        self.x + run * (part + part * (1.0 - part) * (first * (1.0 - part) - second * part))
    }
}

/// The polynomial through `N` values at even steps, in Newton's form.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interpolant<const N: usize> {
    first: f64,
    step: f64,
    differences: [f64; N],
}

impl<const N: usize> Interpolant<N> {
    pub const ZERO: Self = Self {
        first: 0.0,
        step: 1.0,
        differences: [0.0; N],
    };

    /// Through `values`, of which the first is at one of the `ends` and the last at the other.
    pub fn through([first, last]: [f64; 2], mut values: [f64; N]) -> Self {
        for order in 1..N {
            for i in (order..N).rev() {
                values[i] = (values[i] - values[i - 1]) / order as f64;
            }
        }
        Self {
            first,
            step: (last - first) / (N - 1) as f64,
            differences: values,
        }
    }

    /// Through the values that `f` has there.
    pub fn of(ends: [f64; 2], f: impl Fn(f64) -> f64) -> Self {
        Self::through(
            ends,
            std::array::from_fn(|i| f(lerp(ends[0], ends[1], i as f64 / (N - 1) as f64))),
        )
    }

    pub fn at(&self, x: f64) -> f64 {
        self.with_slope(x).0
    }

    pub fn with_slope(&self, x: f64) -> (f64, f64) {
        let steps = (x - self.first) / self.step;
        let (value, slope) = self.differences.iter().enumerate().rfold(
            (0.0, 0.0),
            |(value, slope), (i, difference)| {
                (
                    value * (steps - i as f64) + difference,
                    slope * (steps - i as f64) + value,
                )
            },
        );
        (value, slope / self.step)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrates_a_sine() {
        let sum: f64 = gauss(std::f64::consts::PI, 0.0)
            .map(|(x, w)| w * x.sin())
            .sum();
        assert!((sum - 2.0).abs() < 1e-13);
    }
}
