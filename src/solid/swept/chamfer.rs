//! The turned chamfer on the tips, at both ends of the face.

use crate::error::Result;
use crate::numeric::{root, spaced};
use crate::part::Swept;
use crate::solid::plain::{Chamfer, EndEdge, lifted};
use crate::solid::spline::RANGE;
use crate::solid::wall::NO_DEPTH;
use crate::solid::{Arc, Brep, CrossSection, Curve, Rim, Segment, Triangles, Vertex};
use kurbo::{Affine, Point, Vec2};
use truck_modeling::{ParametricCurve, Point3};

/// A chamfer's heights count this much when it is triangulated, which keeps its triangles narrow round the cone.
const SQUASH: f64 = 1e-3;

/// What the chamfer does to one end of swept teeth.
#[derive(Clone, Copy)]
pub struct TipChamfer<'a> {
    teeth: &'a Swept,
    /// The height at which it meets the face.
    mouth: f64,
    /// mm: it does not cut where it would take less than this.
    least: f64,
}

impl<'a> TipChamfer<'a> {
    pub fn new(teeth: &'a Swept, least: f64) -> Option<Self> {
        (teeth.chamfer > 0.0).then(|| Self {
            teeth,
            mouth: teeth.tooth.tip_height() - teeth.chamfer,
            least,
        })
    }

    /// Moved onto a corner of the `section` that it would miss by less than a `sliver`.
    pub fn exact(teeth: &'a Swept, section: &CrossSection, sliver: f64) -> Option<Self> {
        let chamfer = Self::new(teeth, NO_DEPTH)?;
        let off = section
            .segments
            .iter()
            .map(|segment| chamfer.over(segment.arc.from))
            .find(|off| off.abs() < sliver);
        Some(Self {
            mouth: chamfer.mouth + off.unwrap_or(0.0),
            ..chamfer
        })
    }

    /// How far a point of the section stands over the mouth.
    fn over(&self, point: Point) -> f64 {
        self.teeth
            .tooth
            .frame
            .centrode
            .height_at(point.to_vec2().hypot())
            .unwrap_or(point.y)
            - self.mouth
    }

    /// What it takes off the end at a point of the section.
    pub fn depth(&self, point: Point) -> f64 {
        Some(self.over(point))
            .filter(|&depth| depth > self.least)
            .unwrap_or(0.0)
    }

    /// That point, brought down to the mouth.
    pub fn at_the_mouth(&self, point: Point) -> Point {
        match self.teeth.tooth.frame.centrode.radius_at(self.mouth) {
            _ if self.depth(point) == 0.0 => point,
            Some(radius) => (radius * point.to_vec2().normalize()).to_point(),
            None => Point::new(point.x, self.mouth),
        }
    }

    /// The part of the way along a `curve` at which it crosses the mouth.
    pub fn crossing(&self, curve: impl Fn(f64) -> Point) -> Result<Option<f64>> {
        let [first, last] = [0.0, 1.0].map(|t| (t, self.over(curve(t))));
        let crosses = first.1.min(last.1) < -self.least && first.1.max(last.1) > self.least;
        crosses
            .then(|| root(|t| self.over(curve(t)), first, last))
            .transpose()
    }

    /// The `z` that lies `depth` inside the face at `z`.
    fn inside(z: f64, depth: f64) -> f64 {
        if z == 0.0 { depth } else { z - depth }
    }

    /// Where a `point` of the section ends, under the face at `z`.
    pub fn corner(&self, point: Point, lean: f64, z: f64) -> Point3 {
        let z = Self::inside(z, self.depth(point));
        lifted(self.teeth.section_at(z, lean) * point, z)
    }

    /// The edges in which the face of a `segment` ends at `z`, between its two `corners` there.
    pub fn edges(
        &self,
        brep: &mut Brep,
        segment: &Segment,
        z: f64,
        corners: [Vertex; 2],
    ) -> Result<Vec<EndEdge>> {
        let at = |t: f64| match &segment.spline {
            Some(spline) => Point::from(Into::<(f64, f64)>::into(spline.subs(t * RANGE))),
            None => segment.arc.at(t),
        };
        let (lean, crossing) = (segment.lean[0], self.crossing(at)?);
        let middle = crossing.map(|t| {
            (
                t,
                brep.vertex(lifted(self.teeth.section_at(z, lean) * at(t), z)),
            )
        });
        let stops: Vec<(f64, Vertex)> = [(0.0, corners[0])]
            .into_iter()
            .chain(middle)
            .chain([(1.0, corners[1])])
            .collect();
        let stretch = |ends: &[(f64, Vertex)]| {
            let ([from, to], points) = (
                [ends[0].0, ends[1].0],
                [ends[0].1, ends[1].1].map(|end| brep.point(end)),
            );
            let is_cut = points.iter().any(|point| point.z != z);
            let on_the_cone = |part: f64| {
                let point = at(from + part * (to - from));
                let z = Self::inside(z, self.over(point));
                lifted(self.teeth.section_at(z, lean) * point, z)
            };
            let curve = match &segment.spline {
                _ if !is_cut || segment.is_land => self
                    .teeth
                    .curve(segment, points[0].z)
                    .trimmed([from, to], points),
                None if segment.arc.bulge == 0.0 && self.teeth.tooth.frame.centrode.is_line() => {
                    Curve::Line
                }
                spline => {
                    let knots = spline.iter().flat_map(|spline| spline.knot_vec().iter());
                    Curve::following(
                        on_the_cone,
                        knots.map(|knot| (knot / RANGE - from) / (to - from)),
                    )?
                }
            };
            Ok((brep.edge(ends[0].1, ends[1].1, curve), is_cut))
        };
        stops.windows(2).map(stretch).collect()
    }

    /// Its surface at the face at `z`.
    pub fn at_face(&self, z: f64) -> Chamfer {
        let centrode = self.teeth.tooth.frame.centrode;
        let mouth = centrode.radius_at(self.mouth).unwrap_or(self.mouth);
        Chamfer {
            z,
            looks_up: z > 0.0,
            metal_is_inside: !centrode.is_ring(),
            mouth,
            is_straight: centrode.is_line(),
        }
    }

    /// A polygon with a corner at the mouth, and beyond that no side that is over `longest` mm.
    pub fn divided(&self, polygon: Vec<Segment>, longest: f64) -> Result<Vec<Segment>> {
        let mut divided = Vec::new();
        for segment in polygon {
            let (arc, [first, last]) = (segment.arc, segment.lean);
            let stops: Vec<f64> = [0.0]
                .into_iter()
                .chain(self.crossing(|t| arc.at(t))?)
                .chain([1.0])
                .collect();
            for ends in stops.windows(2) {
                let is_cut = ends.iter().any(|&t| self.depth(arc.at(t)) > 0.0) && !segment.is_land;
                let count = if is_cut {
                    ((ends[1] - ends[0]) * arc.from.distance(arc.to) / longest)
                        .ceil()
                        .max(1.0)
                } else {
                    1.0
                };
                let places: Vec<f64> = spaced(ends[0], ends[1], count as usize).collect();
                divided.extend(places.windows(2).map(|ends| Segment {
                    arc: Arc::line(arc.at(ends[0]), arc.at(ends[1])),
                    lean: [ends[0], ends[1]].map(|t| first + t * (last - first)),
                    ..segment.clone()
                }));
            }
        }
        Ok(divided)
    }

    /// Fills the chamfer on each tooth of the `row` under the face at `z`, within `sag`. Returns the rim in that face.
    pub fn fill(&self, mesh: &mut Triangles, row: &[usize], z: f64, sag: f64) -> Result<Rim> {
        let (mut rim, mut run, mut chords) = (Rim::new(), Rim::new(), None);
        for &index in row {
            if mesh.points[index].z != z {
                run.push(index);
                continue;
            }
            if let Some(&start) = rim.last().filter(|_| !run.is_empty()) {
                let over_the_tooth = [&[start], &std::mem::take(&mut run)[..], &[index]].concat();
                rim.extend(self.fill_one(mesh, over_the_tooth, sag, &mut chords)?);
            }
            rim.push(index);
        }
        Ok(rim)
    }

    /// Adds the mouth's points between the ends of a `polygon`, in the same number of `chords` on every tooth.
    fn fill_one(
        &self,
        mesh: &mut Triangles,
        mut polygon: Rim,
        sag: f64,
        chords: &mut Option<usize>,
    ) -> Result<Rim> {
        let plane = |index: usize| Vec2::new(mesh.points[index].x, mesh.points[index].y);
        let (face, start) = (self.at_face(mesh.points[polygon[0]].z), plane(polygon[0]));
        // How far round each point is, step by step, since a worm's thread may span most of a turn.
        let mut round = vec![0.0];
        for [from, to] in polygon
            .windows(2)
            .map(|ends| [plane(ends[0]), plane(ends[1])])
        {
            let step = if face.is_straight {
                to.x - from.x
            } else {
                face.mouth * from.cross(to).atan2(from.dot(to))
            };
            round.push(round[round.len() - 1] + step);
        }
        let sweep = round[round.len() - 1] / face.mouth;
        let count = *chords.get_or_insert(if face.is_straight {
            1
        } else {
            (sweep / (4.0 * sag / face.mouth).sqrt()).ceil().max(1.0) as usize
        });
        let on_the_mouth = (1..count)
            .map(|step| Affine::rotate(sweep * step as f64 / count as f64) * start.to_point());
        let mouth = mesh.add(on_the_mouth.map(|point| lifted(point, face.z)));
        polygon.extend(mouth.iter().rev());
        round.extend(
            (1..count)
                .rev()
                .map(|step| face.mouth * sweep * step as f64 / count as f64),
        );

        // Laid flat with the tips upwards, it runs clockwise; but a rack's runs the other way.
        let sense = if face.is_straight { 1.0 } else { -1.0 };
        let laid_flat = |(&index, round): (&usize, f64)| {
            Point3::new(
                sense * round,
                SQUASH * (mesh.points[index].z - face.z).abs(),
                0.0,
            )
        };
        let flat = Triangles {
            points: polygon.iter().zip(round).map(laid_flat).collect(),
            ..Triangles::default()
        };
        let filling = flat.filling(&Rim::from_iter(0..polygon.len()), &[])?;
        let placed = |[a, b, c]: [usize; 3]| {
            if face.looks_up == face.metal_is_inside {
                [a, b, c]
            } else {
                [a, c, b]
            }
            .map(|i| polygon[i])
        };
        mesh.triangles.extend(filling.into_iter().map(placed));
        Ok(mouth)
    }
}
