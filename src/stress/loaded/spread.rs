//! How a load on one slice reaches the others.
//!
//! Each law is given as its integral from the load out to a distance. The ends of the face are
//! mirrors, as in Wellauer and Seireg's method, so an even load gives the plane solution.

use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// Spreads at which every law here has died away.
const REACH: f64 = 4.0;
/// At which a law is remembered.
const MOST_EDGES: f64 = 2e3;

/// A face in even slices.
#[derive(Clone, Copy)]
pub struct EvenSlices {
    pub count: usize,
    /// The length of one along the tooth or the line, mm.
    pub length: f64,
}

impl EvenSlices {
    /// A law summed over the slice that is `offset` slices away, and over its repeats in the two mirrors.
    fn repeated(self, law: &impl Fn(f64) -> f64, spread: f64, offset: usize) -> f64 {
        let (period, reach) = (
            2.0 * self.count as f64 * self.length,
            REACH * spread + self.length,
        );
        if self.count == 1 || period < 0.02 * reach {
            return law(1e6 * reach) / self.count as f64;
        }
        // There are no more than a hundred repeats within reach, since the period is not shorter than that allows.
        let mut centre = offset as f64 * self.length;
        while centre - period >= -reach {
            centre -= period;
        }
        let mut sum = 0.0;
        while centre <= reach {
            sum += law(centre + 0.5 * self.length) - law(centre - 0.5 * self.length);
            centre += period;
        }
        sum
    }

    /// What a unit load for each mm on slice `from` does at slice `to`.
    pub fn between(self, law: impl Fn(f64) -> f64, spread: f64, from: usize, to: usize) -> f64 {
        self.repeated(&law, spread, from.abs_diff(to)) + self.repeated(&law, spread, from + to + 1)
    }

    /// [`Self::between`] for all slices from `first` to `last`, worked out once.
    pub fn table(
        self,
        law: impl Fn(f64) -> f64,
        spread: f64,
        [first, last]: [usize; 2],
    ) -> impl Fn(usize, usize) -> f64 {
        // The law is odd, and is asked again and again at the same few edges of slices.
        let edges =
            vec![OnceCell::new(); (REACH * spread / self.length).min(MOST_EDGES) as usize + 3];
        let law = |distance: f64| match edges.get((distance.abs() / self.length) as usize) {
            Some(edge) => distance.signum() * edge.get_or_init(|| law(distance.abs())),
            None => law(distance),
        };
        let direct: Vec<f64> = (0..=last - first)
            .map(|offset| self.repeated(&law, spread, offset))
            .collect();
        let mirrored: Vec<f64> = (2 * first..=2 * last)
            .map(|sum| self.repeated(&law, spread, sum + 1))
            .collect();
        move |from, to| direct[from.abs_diff(to)] + mirrored[from + to - 2 * first]
    }
}

/// Upper bounds on the shares of [`root_stress`] on one face, which take far less time than the shares.
///
/// The law of a spread is nowhere higher than that of a wider one, times the ratio of the two. So a few spreads serve.
#[derive(Default)]
pub struct RootShareBounds(FxHashMap<(usize, u64), Vec<OnceCell<f64>>>);

impl RootShareBounds {
    /// A bound on [`EvenSlices::between`], for each slice that a load on slice `from` may reach.
    pub fn of(&mut self, slicing: EvenSlices, spread: f64, from: usize) -> impl Fn(usize) -> f64 {
        /// Of a spread's bits, those that are rounded up: by no more than 3 %.
        const DROPPED: u64 = (1 << 47) - 1;
        /// More than the law's table and its reach are off by.
        const MARGIN: f64 = 1.001;
        let wider = f64::from_bits(spread.to_bits() | DROPPED);
        let (law, factor) = (root_stress(wider), MARGIN * wider / spread);
        let known = &*(self.0.entry((slicing.count, wider.to_bits())))
            .or_insert_with(|| vec![OnceCell::new(); 2 * slicing.count]);
        let at = move |offset: usize| {
            *known[offset].get_or_init(|| slicing.repeated(&law, wider, offset))
        };
        move |to| factor * (at(from.abs_diff(to)) + at(from + to + 1))
    }
}

/// The share of a tooth's bending: that of slices tied by shear, which falls off exponentially.
pub fn bending(spread: f64) -> impl Fn(f64) -> f64 {
    move |distance| (-0.5 * (-2.0 * distance.abs() / spread).exp_m1()).copysign(distance)
}

/// The share of the root's stress, which falls off as a hyperbolic secant.
pub fn root_stress(spread: f64) -> impl Fn(f64) -> f64 {
    /// Steps in a spread, and how many spreads are tabled. Hermite's cubics are then within 1e-8, and the rest is 1e-11.
    const STEPS: f64 = 48.0;
    const TABLED: f64 = 8.0;
    /// The law and its slope for each step. It is asked for millions of times.
    static TABLE: LazyLock<Vec<[f64; 2]>> = LazyLock::new(|| {
        let angles = (0..=(STEPS * TABLED) as u32).map(|step| PI * f64::from(step) / STEPS);
        angles
            .map(|angle| {
                [
                    2.0 / PI * angle.exp().atan() - 0.5,
                    1.0 / (STEPS * angle.cosh()),
                ]
            })
            .collect()
    });
    let (table, scale) = (&TABLE[..], STEPS / spread);
    move |distance| {
        let steps = (distance.abs() * scale).min(STEPS * TABLED);
        let before = (steps as u32).min(table.len() as u32 - 2);
        let (part, [low, first], [high, second]) = (
            steps - f64::from(before),
            table[before as usize],
            table[before as usize + 1],
        );
        let rise = high - low;
        (low + part
            * (rise + (1.0 - part) * ((first - rise) * (1.0 - part) - (second - rise) * part)))
            .copysign(distance)
    }
}

/// Boussinesq's half-space, times pi and the contact modulus: how much more the surface sinks
/// than the metal at `depth`, under a strip whose geometric mean distance from its middle is `narrow`.
pub fn flattening(narrow: f64, depth: f64) -> impl Fn(f64) -> f64 {
    // The difference of two `asinh`, as one logarithm.
    move |distance| {
        let [near, far] = [narrow, depth]
            .map(|width| (distance.abs() + (distance * distance + width * width).sqrt()) / width);
        (near / far).ln() * distance.signum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_on_a_share_is_over_it_and_near_it() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..2000 {
            let slicing = EvenSlices {
                count: random.usize(1..60),
                length: 10f64.powf(3.5 * random.f64() - 3.0),
            };
            let ([from, to], spread) = (
                [0; 2].map(|_| random.usize(..slicing.count)),
                1.0 + 5.0 * random.f64(),
            );
            let bounds = &mut RootShareBounds::default();
            let bound = bounds.of(slicing, spread, from);
            let share = |to: usize| slicing.between(root_stress(spread), spread, from, to);
            assert!(bound(to) >= share(to) && bound(from) < 1.07 * share(from));
        }
    }

    #[test]
    fn an_even_load_gives_the_plane_solution_in_every_slice() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..50 {
            let slicing = EvenSlices {
                count: random.usize(1..40),
                length: 10f64.powf(3.0 * random.f64() - 2.0),
            };
            let (to, count) = (random.usize(..slicing.count), slicing.count);
            let bent = slicing.table(bending(3.0), 3.0, [0, count - 1]);
            let sums = [
                (0..count).map(|from| bent(from, to)).sum::<f64>(),
                (0..count)
                    .map(|from| slicing.between(root_stress(2.0), 2.0, from, to))
                    .sum(),
                (0..count)
                    .map(|from| slicing.between(flattening(0.02, 0.5), 3.0, from, to))
                    .sum::<f64>()
                    / (2.0 * 25f64.ln()),
            ];
            assert!(
                sums.iter().all(|sum| (sum - 1.0).abs() < 1e-3),
                "{count} of {}: {sums:?}",
                slicing.length
            );
        }
    }
}
