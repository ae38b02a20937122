//! Root finding, minimising and integrating in one variable. Every loop here is bounded.

use kurbo::common::{GAUSS_LEGENDRE_COEFFS_16, solve_itp};

/// The value a fraction `t` of the way from `a` to `b`.
pub fn lerp(a: f64, b: f64, t: f64) -> f64 {
    a + (b - a) * t
}

/// `steps + 1` evenly spaced values from `a` to `b`, both included.
pub fn spaced(a: f64, b: f64, steps: usize) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..steps + 1).map(move |i| if i == steps { b } else { lerp(a, b, i as f64 / steps as f64) })
}

/// A zero of `f` between two `(x, f(x))` pairs, to rounding noise.
///
/// Where the two values have the same sign there is no bracket, and the end nearer to zero is returned.
pub fn root(f: impl FnMut(f64) -> f64, a: (f64, f64), b: (f64, f64)) -> f64 {
    root_within(f, a, b, 1e-15)
}

/// As [`root`], stopping once the zero is known to `fraction` of the bracket.
pub fn root_within(mut f: impl FnMut(f64) -> f64, a: (f64, f64), b: (f64, f64), fraction: f64) -> f64 {
    let (below, above) = if a.1 < b.1 { (a, b) } else { (b, a) };
    if !(below.1 < 0.0 && above.1 > 0.0) {
        return if a.1.abs() <= b.1.abs() { a.0 } else { b.0 };
    }
    let at = |t: f64| lerp(below.0, above.0, t);
    // A value this far below the ends' is noise; calling it zero ends the search early.
    let noise = fraction * above.1.min(-below.1);
    let snapped = |t: f64| Some(f(at(t))).filter(|y| y.abs() > noise).unwrap_or(0.0);
    at(solve_itp(snapped, 0.0, 1.0, fraction.max(1e-15), 2, 0.1, below.1.max(-1e300), above.1.min(1e300)))
}

/// The last `x` on the way from `good` to `bad` at which `holds`, to 2^-`halvings` of the distance.
pub fn last_that_holds(mut holds: impl FnMut(f64) -> bool, mut good: f64, mut bad: f64, halvings: u32) -> f64 {
    for _ in 0..halvings {
        let middle = 0.5 * (good + bad);
        *(if holds(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}

/// `(x, f(x))` at a local minimum of `f` inside `a..b`, to `fraction` of that range (Brent's method).
///
/// It copes with kinks and with infinite values, and never evaluates the ends.
pub fn minimum(mut f: impl FnMut(f64) -> f64, a: f64, b: f64, fraction: f64) -> (f64, f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let (mut low, mut high) = (a.min(b), a.max(b));
    let fine = fraction * (high - low);
    let first = lerp(low, high, GOLDEN);
    let mut best = (first, f(first));
    let (mut second, mut third) = (best, best);
    let (mut step, mut earlier_step) = (0.0_f64, 0.0_f64);
    for _ in 0..100 {
        if (best.0 - low).max(high - best.0) <= 2.0 * fine {
            break;
        }
        let wider_side = if best.0 < 0.5 * (low + high) { high - best.0 } else { low - best.0 };
        let r = (best.0 - second.0) * (best.1 - third.1);
        let q = (best.0 - third.0) * (best.1 - second.1);
        let vertex = ((best.0 - second.0) * r - (best.0 - third.0) * q) / (2.0 * (q - r));
        if earlier_step.abs() > fine && vertex.abs() < 0.5 * earlier_step.abs() {
            let inside = best.0 + vertex > low + 2.0 * fine && best.0 + vertex < high - 2.0 * fine;
            (earlier_step, step) = (step, if inside { vertex } else { fine.copysign(wider_side) });
        } else {
            (earlier_step, step) = (wider_side, GOLDEN * wider_side);
        }
        let x = best.0 + step.abs().max(fine).copysign(step);
        let tried = (x, f(x));
        if tried.1 < best.1 {
            *(if x < best.0 { &mut high } else { &mut low }) = best.0;
            (third, second, best) = (second, best, tried);
        } else {
            *(if x < best.0 { &mut low } else { &mut high }) = x;
            if tried.1 <= second.1 || second.0 == best.0 {
                (third, second) = (second, tried);
            } else if tried.1 <= third.1 || third.0 == best.0 || third.0 == second.0 {
                third = tried;
            }
        }
    }
    best
}

/// `(x, f(x))` at the least value of `f` on `a..=b`: `steps + 1` samples, then each dip is refined.
///
/// A dip shallower than `flat` is taken as it was sampled.
pub fn least(mut f: impl FnMut(f64) -> f64, a: f64, b: f64, steps: usize, flat: f64) -> (f64, f64) {
    let samples: Vec<(f64, f64)> = spaced(a, b, steps).map(|x| (x, f(x))).collect();
    let mut best = (a, f64::INFINITY);
    for (i, &here) in samples.iter().enumerate() {
        let (before, after) = (samples[i.saturating_sub(1)], samples[(i + 1).min(steps)]);
        if !here.1.is_finite() && here.1 != f64::NEG_INFINITY || here.1 > before.1 || here.1 > after.1 {
            continue;
        }
        let mut found = here;
        if before.1.max(after.1) - here.1 > flat {
            // At an end of the range there is a dip to refine only if `f` first falls inwards.
            let inwards = lerp(here.0, if i == 0 { after.0 } else { before.0 }, 1e-4);
            if (i != 0 && i != steps) || f(inwards) < here.1 {
                found = Some(minimum(&mut f, before.0, after.0, 1e-7)).filter(|m| m.1 < here.1).unwrap_or(here);
            }
        }
        if found.1 < best.1 {
            best = found;
        }
    }
    best
}

/// The least value of `f`, which repeats every `period`, given a `table` of it at even steps from 0.
/// The two deepest dips are refined.
pub fn least_periodic(f: impl Fn(f64) -> f64, period: f64, table: &[f64]) -> f64 {
    let (count, step) = (table.len(), period / table.len() as f64);
    let beside = |i: usize| [table[(i + 1) % count], table[(i + count - 1) % count]];
    let mut dips: Vec<usize> = (0..count).filter(|&i| beside(i).iter().all(|&other| table[i] <= other)).collect();
    dips.sort_by(|&a, &b| table[a].total_cmp(&table[b]));
    let refined =
        |&i: &usize| match table[i].is_finite() && beside(i).iter().any(|other| other - table[i] > 1e-9 * period) {
            true => minimum(&f, (i as f64 - 1.0) * step, (i as f64 + 1.0) * step, 2e-4).1.min(table[i]),
            false => table[i],
        };
    dips.iter().take(2).map(refined).fold(f64::INFINITY, f64::min)
}

/// `(x, weight)` of the 16-point Gauss rule on `a..b`; the weights are positive either way round.
pub fn gauss(a: f64, b: f64) -> impl Iterator<Item = (f64, f64)> {
    GAUSS_LEGENDRE_COEFFS_16.iter().map(move |&(w, x)| (lerp(a, b, 0.5 + 0.5 * x), 0.5 * w * (b - a).abs()))
}

/// The involute function, `tan a - a`.
pub fn involute(angle: f64) -> f64 {
    angle.tan() - angle
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_root_either_way_round() {
        let f = |x: f64| x * x - 2.0;
        assert!((root(f, (0.0, -2.0), (2.0, 2.0)) - 2f64.sqrt()).abs() < 1e-14);
        assert!((root(f, (-2.0, 2.0), (0.0, -2.0)) + 2f64.sqrt()).abs() < 1e-14);
    }

    #[test]
    fn finds_smooth_kinked_and_end_minima() {
        assert!((least(f64::cos, 0.0, 6.0, 8, 0.0).0 - std::f64::consts::PI).abs() < 1e-6);
        assert!(least(|x| (x - 0.37).abs(), 0.0, 1.0, 8, 0.0).1 < 1e-7);
        assert!((least(|x| (x - 0.01).powi(2), 0.0, 1.0, 8, 0.0).0 - 0.01).abs() < 1e-6);
        assert_eq!(least(|x| -x, 0.0, 1.0, 8, 0.0), (1.0, -1.0));
    }

    #[test]
    fn integrates_a_sine() {
        let sum: f64 = gauss(std::f64::consts::PI, 0.0).map(|(x, w)| w * x.sin()).sum();
        assert!((sum - 2.0).abs() < 1e-13);
    }
}
