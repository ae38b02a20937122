//! Where any two surfaces come nearest, and how they part there.
//!
//! One surface is a patch over the unit square. The other is a probe, which says how far any point
//! is from it. The contact is the patch's point of least gap, found by nested searches, so a
//! contact on an edge of either surface needs no case of its own.

use crate::error::{Error, Result};
use crate::numeric::{Bounded, least, least_within, lerp};
use nalgebra::{Isometry3, IsometryMatrix3, Matrix2, Point3, Vector3};

/// Teeth sizes beyond an edge that are rounding, as where two faces end in one plane.
const ROUNDING: f64 = 1e-12;
/// Surfaces that meet at less than this angle (radians) are tangent; gaps are known well enough
/// to measure a hundredth of it.
const TANGENT: f64 = 2e-6;
/// A surface whose lesser relative curvature is under this part of its greater one does not part along that axis.
const FLAT: f64 = 1e-6;
/// In teeth sizes: a point no further than `INSIDE` beyond an edge is on the surface, and one
/// within `AT_AN_EDGE` of it is on the edge.
const INSIDE: f64 = 1e-5;
const AT_AN_EDGE: f64 = 1e-4;
/// A parameter this near to 0 or 1 is on the patch's own edge.
pub const AT_A_BORDER: f64 = 1e-5;
/// Gaps along the tooth that differ by less than this many teeth sizes are those of a line of contact.
const LEVEL: f64 = 1e-9;
/// The stencil's reach in teeth sizes. Ten times longer and the fourth-order term reaches 1e-4 of a Novikov
/// pair's lesser curvature; ten times shorter and rounding noise does.
const STENCIL: f64 = 2e-3;
/// The least of `u` that is searched to either side of a guess. Much less, and the dip would be lost in the noise.
const LEAST_REACH: f64 = 3e-3;
/// The step of a parameter that shows how fast the patch runs.
const TRIAL_STEP: f64 = 1e-3;
/// The least rate at which the gap is taken to grow along the normal; it is near 1 on any working flank.
const LEAST_RATE: f64 = 1e-9;

/// What a probe says of a point.
#[derive(Clone, Copy, Debug)]
pub struct Gap {
    /// How far the probe's gear must turn to reach the point, in mm of its reference circle.
    /// It must stay smooth a little way past the edges.
    pub gap: f64,
    /// mm beyond the tip's edge, and beyond the nearer end of the face; negative inside.
    pub beyond: [f64; 2],
}

/// `[u, v]`, each from 0 to 1, to a point: `u` runs up the profile and `v` along the tooth.
pub trait Parametric: Fn([f64; 2]) -> Point3<f64> {}
impl<F: Fn([f64; 2]) -> Point3<f64>> Parametric for F {}

/// A surface that says how far any point is from it.
pub trait Probe: Fn(&Point3<f64>) -> Gap {}
impl<F: Fn(&Point3<f64>) -> Gap> Probe for F {}

/// A patch's `pose`, in the form that moves many points the quickest.
pub fn as_a_matrix(pose: Isometry3<f64>) -> IsometryMatrix3<f64> {
    IsometryMatrix3::from_parts(pose.translation, pose.rotation.to_rotation_matrix())
}

/// Two surfaces in one frame.
pub struct Surfaces<P, Q> {
    pub patch: P,
    pub probe: Q,
    /// The samples that show every dip of the gap along `u` and along `v`.
    pub steps: [usize; 2],
    /// The size of a tooth, such as the module, mm.
    pub size: f64,
}

/// The nearest approach of two surfaces.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub at: [f64; 2],
    pub position: Point3<f64>,
    pub gap: f64,
}

/// The two surfaces about a point of contact.
#[derive(Clone, Copy, Debug)]
pub struct Neighbourhood {
    /// The unit normal, out of the probe's metal.
    pub normal: Vector3<f64>,
    /// The principal relative curvatures, least first, 1/mm. The least is zero for line contact.
    pub curvatures: [f64; 2],
    /// The unit direction of the least curvature: the contact line, or the ellipse's major axis.
    pub major_axis: Vector3<f64>,
    /// The surfaces are not tangent, and meet on an edge: at a tip or a foot, or at an end of the face.
    pub on_edge: [bool; 2],
}

impl Neighbourhood {
    /// The semi-axes, major first, of the ellipse inside which the gap is under `approach` mm.
    /// An axis along which the surfaces do not part has none.
    pub fn semi_axes(&self, approach: f64) -> [Option<f64>; 2] {
        self.curvatures.map(|curvature| {
            (curvature > FLAT * self.curvatures[1].abs())
                .then(|| (2.0 * approach / curvature).sqrt())
        })
    }
}

impl<P: Parametric, Q: Probe> Surfaces<P, Q> {
    fn touch(&self, at: [f64; 2]) -> Option<Touch> {
        let position = (self.patch)(at);
        let Gap { gap, beyond } = (self.probe)(&position);
        (beyond[0].max(beyond[1]) < INSIDE * self.size).then_some(Touch { at, position, gap })
    }

    /// `(u, gap)` at the least gap on the profile at `v`, over a `range` of `u` in so many `steps`.
    fn along_profile(&self, v: f64, range: [f64; 2], steps: usize) -> Result<(f64, f64)> {
        let mut gap = |u: f64| {
            let Gap { gap, beyond } = (self.probe)(&(self.patch)([u, v]));
            Ok(Bounded {
                value: gap,
                beyond: beyond.map(|beyond| beyond - ROUNDING * self.size),
            })
        };
        least_within(&mut gap, range, steps, LEVEL * self.size)
    }

    /// The same on the whole profile. Between two `[u, v]` that are `known` and alike, it is looked for there first.
    fn beside(&self, v: f64, known: &[[f64; 2]]) -> Result<(f64, f64)> {
        let next = known.partition_point(|at| at[1] < v);
        let neighbours = next
            .checked_sub(1)
            .map(|before| known[before])
            .zip(known.get(next).copied());
        if let Some((before, after)) = neighbours
            .filter(|(before, after)| (before[0] - after[0]).abs() * (self.steps[0] as f64) < 1.0)
        {
            let part = (v - before[1]) / (after[1] - before[1]);
            let (guess, reach) = (
                lerp(before[0], after[0], part),
                LEAST_REACH + (before[0] - after[0]).abs() * part.min(1.0 - part),
            );
            let range = [guess - reach, guess + reach].map(|u| u.clamp(0.0, 1.0));
            let found = self.along_profile(v, range, 2)?;
            if !range
                .iter()
                .any(|&end| end > 0.0 && end < 1.0 && (found.0 - end).abs() < 0.01 * reach)
            {
                return Ok(found);
            }
        }
        self.along_profile(v, [0.0, 1.0], self.steps[0])
    }

    /// The nearest approach on the patch's profile at `v`; `None` if that is all outside the probe's edges.
    pub fn nearest_at(&self, v: f64) -> Result<Option<Touch>> {
        Ok(self.touch([self.beside(v, &[])?.0, v]))
    }

    /// The nearest approach; `None` if the whole patch is outside the probe's edges.
    /// For line contact it is some point of the line.
    pub fn nearest(&self) -> Result<Option<Touch>> {
        // In order of `v`.
        let mut tried: Vec<[f64; 2]> = Vec::new();
        let gap = |v: f64| {
            let (u, gap) = self.beside(v, &tried)?;
            tried.insert(tried.partition_point(|at| at[1] < v), [u, v]);
            Ok(gap)
        };
        let (v, _) = least(gap, 0.0, 1.0, self.steps[1], LEVEL * self.size)?;
        Ok(tried
            .into_iter()
            .find(|at| at[1] == v)
            .and_then(|at| self.touch(at)))
    }

    /// Measures the gap's slope and bend about a contact.
    pub fn about(&self, touch: &Touch) -> Result<Neighbourhood> {
        let reach = STENCIL * self.size;
        let moved = |at: [f64; 2], by: [f64; 2]| (self.patch)([at[0] + by[0], at[1] + by[1]]);
        let steps = [0, 1].map(|i| {
            let mut by = [0.0; 2];
            by[i] = if touch.at[i] < 0.5 {
                TRIAL_STEP
            } else {
                -TRIAL_STEP
            };
            (TRIAL_STEP * reach / (moved(touch.at, by) - touch.position).norm()).min(0.1)
        });
        let centre = [0, 1].map(|i| touch.at[i].clamp(steps[i], 1.0 - steps[i]));
        let points = [-1.0, 0.0, 1.0]
            .map(|i| [-1.0, 0.0, 1.0].map(|j| moved(centre, [i * steps[0], j * steps[1]])));
        let point = |i: f64, j: f64| points[(i + 1.0) as usize][(j + 1.0) as usize];
        let read = |position: Point3<f64>| (self.probe)(&position).gap;
        let gaps = points.map(|row| row.map(read));
        let gap = |i: f64, j: f64| gaps[(i + 1.0) as usize][(j + 1.0) as usize];

        let [along_u, along_v] = [
            0.5 * (point(1.0, 0.0) - point(-1.0, 0.0)),
            0.5 * (point(0.0, 1.0) - point(0.0, -1.0)),
        ];
        let unit = |vector: Vector3<f64>| vector.try_normalize(0.0).unwrap_or_else(Vector3::z);
        let (first, normal) = (unit(along_u), unit(along_u.cross(&along_v)));
        let second = normal.cross(&first);
        let slope = |direction: Vector3<f64>| {
            (read(touch.position + 0.01 * reach * direction)
                - read(touch.position - 0.01 * reach * direction))
                / (0.02 * reach)
        };
        let outwards = slope(normal);

        let middle = 2.0 * gap(0.0, 0.0);
        let twist = 0.25 * (gap(1.0, 1.0) - gap(1.0, -1.0) - gap(-1.0, 1.0) + gap(-1.0, -1.0));
        let bend = Matrix2::new(
            gap(1.0, 0.0) + gap(-1.0, 0.0) - middle,
            twist,
            twist,
            gap(0.0, 1.0) + gap(0.0, -1.0) - middle,
        );
        let to_steps = Matrix2::new(
            along_u.dot(&first),
            along_v.dot(&first),
            0.0,
            along_v.dot(&second),
        )
        .try_inverse()
        .ok_or_else(|| Error::unsolved("a flank has no tangent plane at a point of contact"))?;
        let form = to_steps.transpose() * bend * to_steps / outwards.abs().max(LEAST_RATE);
        let (mean, half_difference) = (0.5 * form.trace(), 0.5 * (form.m11 - form.m22));
        let spread = half_difference.hypot(form.m12);
        let greatest = 0.5 * form.m12.atan2(half_difference);

        // The tilt between the surfaces, measured with the stencil where the contact is.
        let at_the_contact = |i: usize| {
            let shift = (touch.at[0] - centre[0]) / steps[0] * bend[(i, 0)]
                + (touch.at[1] - centre[1]) / steps[1] * bend[(i, 1)];
            shift
                + if i == 0 {
                    0.5 * (gap(1.0, 0.0) - gap(-1.0, 0.0))
                } else {
                    0.5 * (gap(0.0, 1.0) - gap(0.0, -1.0))
                }
        };
        let is_tilted = (to_steps.transpose()
            * nalgebra::Vector2::new(at_the_contact(0), at_the_contact(1)))
        .norm()
            > TANGENT * outwards.abs();
        let beyond = is_tilted.then(|| (self.probe)(&touch.position).beyond);
        Ok(Neighbourhood {
            normal: normal * outwards.signum(),
            curvatures: [mean - spread, mean + spread],
            major_axis: second * greatest.cos() - first * greatest.sin(),
            on_edge: [0, 1].map(|i| {
                beyond.is_some_and(|beyond| {
                    beyond[i] > -AT_AN_EDGE * self.size
                        || (touch.at[i] - 0.5).abs() > 0.5 - AT_A_BORDER
                })
            }),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A paraboloid with the given curvatures, turned by 30 degrees, over the plane z = 0 cut off at y = `end`.
    fn bowl_on_a_plane(end: f64) -> Surfaces<impl Parametric, impl Probe> {
        let patch = |[u, v]: [f64; 2]| {
            let (x, y) = (4.0 * u - 1.5 + 0.3 * v, 10.0 * v - 6.0);
            let (sin, cos) = 30f64.to_radians().sin_cos();
            Point3::new(
                x,
                y,
                0.1 + 0.5 * 0.4 * (x * cos + y * sin).powi(2)
                    + 0.5 * 0.01 * (y * cos - x * sin).powi(2),
            )
        };
        Surfaces {
            patch,
            probe: move |p: &Point3<f64>| Gap {
                gap: 2.0 * p.z,
                beyond: [-1.0, p.y - end],
            },
            steps: [6, 6],
            size: 1.0,
        }
    }

    #[test]
    fn finds_the_point_the_curvatures_and_their_direction() {
        let surfaces = bowl_on_a_plane(9.0);
        let touch = surfaces.nearest().unwrap().unwrap();
        assert!(
            (touch.position - Point3::new(0.0, 0.0, 0.1)).norm() < 1e-4
                && (touch.gap - 0.2).abs() < 1e-10
        );
        let about = surfaces.about(&touch).unwrap();
        assert!(
            (about.curvatures[0] - 0.01).abs() < 1e-7 && (about.curvatures[1] - 0.4).abs() < 1e-6,
            "{about:?}"
        );
        assert!(
            about
                .major_axis
                .cross(&Vector3::new(-0.5, 0.75f64.sqrt(), 0.0))
                .norm()
                < 1e-5
        );
        assert!(about.normal.z > 0.999_999 && about.on_edge == [false; 2]);
    }

    #[test]
    fn stops_at_an_edge_and_says_so() {
        let surfaces = bowl_on_a_plane(-1.0);
        let touch = surfaces.nearest().unwrap().unwrap();
        assert!((touch.position.y + 1.0).abs() < 1e-5);
        assert_eq!(surfaces.about(&touch).unwrap().on_edge, [false, true]);
        assert!(bowl_on_a_plane(-7.0).nearest().unwrap().is_none());
    }
}
