//! Splits a piece's parameter where a function of it changes sign.

use crate::error::Result;
use crate::numeric::{Outcome, lerp, minimum, root, spaced};

/// The part of a step that is gone inwards from an end, to see whether the function dips there.
const INWARDS: f64 = 1e-3;
/// The part of two steps to which a dip is located. It only has to show whether the dip crosses zero.
const DIP: f64 = 1e-5;
/// A shorter run is rounding noise about a zero at an end.
const SHORTEST: f64 = 1e-12;
/// A function has a pole at an end, or just beyond it, if it is so many times greater there than at the next sample.
const POLE: f64 = 100.0;
/// The part of its way to a pole that each further sample leaves.
const CLOSER: f64 = 0.25;

/// A stretch of the parameter on which a function keeps its sign.
pub struct SignRun {
    pub range: [f64; 2],
    pub is_positive: bool,
}

/// Splits 0..1 at the zeros of `f`, those in a dip between two samples or beside a pole included.
pub fn sign_runs(f: impl Fn(f64) -> Result<f64>, steps: usize) -> Result<Vec<SignRun>> {
    let coarse: Vec<(f64, f64)> = spaced(0.0, 1.0, steps)
        .map(|t| Ok((t, f(t).value()?)))
        .collect::<Result<_>>()?;
    let mut samples = coarse.clone();
    for i in 0..=steps {
        let [before, here, after] = [i.saturating_sub(1), i, (i + 1).min(steps)].map(|i| coarse[i]);
        let sign = if here.1 > 0.0 { 1.0 } else { -1.0 };
        let size = |t: f64| f(t).map(|y| sign * y);
        let [left, middle, right] = [before.1, here.1, after.1].map(|y| sign * y);
        // A dip can reach zero only if it is about as near to zero as it is deep.
        if middle <= left.min(right) && middle < 2.0 * (left.max(right) - middle) {
            let at_end = i == 0 || i == steps;
            if !at_end || size(here.0 + INWARDS * (before.0 + after.0 - 2.0 * here.0))? < middle {
                let (t, lowest) = minimum(size, before.0, after.0, DIP)?;
                samples.extend((lowest < 0.0).then_some((t, sign * lowest)));
            }
        }
    }
    for [end, inner] in [[0, 1], [steps, steps - 1]] {
        samples.extend(towards_a_pole(&f, coarse[inner], coarse[end])?);
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut runs = vec![SignRun {
        range: [0.0, 1.0],
        is_positive: samples[0].1 > 0.0,
    }];
    for pair in samples
        .windows(2)
        .filter(|pair| (pair[0].1 > 0.0) != (pair[1].1 > 0.0))
    {
        let (zero, last) = (root(&f, pair[0], pair[1])?, runs.len() - 1);
        runs[last].range[1] = zero;
        runs.push(SignRun {
            range: [zero, 1.0],
            is_positive: pair[1].1 > 0.0,
        });
    }
    runs.retain(|run| run.range[1] - run.range[0] > SHORTEST);
    Ok(runs)
}

/// Samples that crowd from `inner` to an `end`, if `f` has a pole there.
///
/// Where a rack has no pressure angle its contact runs off to infinity. If that is near its rolling line, the contact
/// first sweeps back through the pitch point, and what it cuts there may come from any small part of a step.
fn towards_a_pole(
    f: impl Fn(f64) -> Result<f64>,
    mut inner: (f64, f64),
    end: (f64, f64),
) -> Result<Vec<(f64, f64)>> {
    let mut samples = Vec::new();
    while end.1.abs() > POLE * inner.1.abs() && (end.0 - inner.0).abs() > SHORTEST {
        let t = lerp(end.0, inner.0, CLOSER);
        inner = (t, f(t).value()?);
        samples.push(inner);
    }
    Ok(samples)
}
