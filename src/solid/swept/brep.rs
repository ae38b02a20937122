//! The solid of a gear, a ring or a rack: its fitted section, swept along its lead.

use super::TipChamfer;
use super::lead::LeadCurve;
use crate::error::Result;
use crate::numeric::spaced;
use crate::part::{Part, Swept};
use crate::solid::plain::lifted;
use crate::solid::wall::NO_DEPTH;
use crate::solid::{
    Arc, Brep, CrossSection, Curve, Edge, Outline, Segment, Shell, Surface, Trace, Vertex,
};
use kurbo::Point;
use truck_modeling::{BSplineCurve, BSplineSurface, InnerSpace, KnotVec, Point3};

/// The section at one `z`.
#[derive(Clone)]
struct SectionWires {
    /// One more than there are segments.
    corners: Vec<Vertex>,
    /// Those of each segment.
    edges: Vec<Vec<Edge>>,
    /// What a flat face there ends in.
    rim: Vec<Edge>,
}

impl Swept {
    pub(in crate::solid) fn brep(&self, part: &Part, tolerance: f64) -> Result<Brep> {
        let outline = Outline::with(
            &self.tooth,
            tolerance.min(0.25 * part.blank.margin()),
            0.0,
            self.crowning > 0.0,
        )?;
        let fit = |trace: &Trace| {
            let arc = self.sweeps_straight().then(|| trace.as_one_arc()).flatten();
            let arc = arc.filter(|arc| arc.bulge == 0.0 || self.helix == 0.0);
            Ok(vec![arc.map_or_else(
                || Segment::spline(trace),
                |arc| Ok(arc.into()),
            )?])
        };
        let mut section = outline.section(outline.pitch(fit)?, part.blank.rim)?;
        let is_rack = self.tooth.frame.centrode.is_line();
        if is_rack && self.gap > 0.0 {
            section.split_at(part.blank.floor());
        }
        let (mut brep, sliver) = (Brep::new(section.sectors), 0.1 * outline.tolerance);
        let teeth = |brep: &mut Brep| {
            self.teeth(
                brep,
                part,
                &section,
                TipChamfer::exact(self, &section, sliver),
            )
        };
        let levels = if is_rack {
            teeth(&mut brep)
        } else {
            brep.in_every_sector(teeth)
        }?;
        if let ([_, lower, upper, _], true) = (&levels[..], self.herringbone) {
            let groove = [self.half(), self.width - self.half()];
            match is_rack {
                true => self.groove_a_rack(&mut brep, &section, groove, [lower, upper])?,
                false => part.blank.close_the_groove(
                    &mut brep,
                    groove,
                    [lower.rim.clone(), upper.rim.clone()],
                )?,
            }
        }
        part.blank.close(
            &mut brep,
            [0, levels.len() - 1].map(|end| levels[end].rim.clone()),
            sliver,
        )?;
        Ok(brep)
    }

    /// Whether every point of the section moves along the same straight line.
    fn sweeps_straight(&self) -> bool {
        self.crowning == 0.0 && (self.helix == 0.0 || self.tooth.frame.centrode.is_line())
    }

    /// The [stretches](Self::stretches); of a thread, in half turns. OpenCascade takes a face that winds right round for
    /// sound, but then cannot tell the inside of the solid from the outside.
    fn lengths_of_faces(&self) -> Vec<[f64; 2]> {
        let half_turn = self.thread.as_ref().map_or(f64::MAX, |thread| {
            0.5 * thread.axial.frame.pitch * f64::from(thread.axial.frame.teeth)
        });
        if self.width <= half_turn {
            return self.stretches();
        }
        // Each chamfer ends within the first length.
        let first = half_turn.max(self.chamfer + 0.1 * half_turn);
        let between = self.width - 2.0 * first;
        let borders: Vec<f64> = match between < 0.2 * half_turn {
            true => vec![0.5 * self.width],
            false => spaced(
                first,
                self.width - first,
                (between / half_turn).ceil() as usize,
            )
            .collect(),
        };
        [&[0.0], &borders[..], &[self.width]]
            .concat()
            .windows(2)
            .map(|ends| [ends[0], ends[1]])
            .collect()
    }

    /// Adds the faces that `section` sweeps. Returns it at the ends of each stretch, and only once at an apex.
    fn teeth(
        &self,
        brep: &mut Brep,
        part: &Part,
        section: &CrossSection,
        chamfer: Option<TipChamfer>,
    ) -> Result<Vec<SectionWires>> {
        let mut levels = Vec::new();
        for ends in self.lengths_of_faces() {
            for z in ends
                .into_iter()
                .skip(usize::from(ends[0] > 0.0 && self.gap == 0.0))
            {
                levels.push(self.level(
                    brep,
                    section,
                    z,
                    chamfer.filter(|_| z == 0.0 || z == self.width),
                )?);
            }
            let leads = [-1.0, 0.0, 1.0]
                .into_iter()
                .map(|lean| self.lead(part.member, ends, lean))
                .collect::<Result<Vec<_>>>()?;
            let [lower, upper] = [2, 1].map(|back| &levels[levels.len() - back]);
            self.sweep(brep, &section.segments, [lower, upper], |segment| {
                &leads[(segment.lean[0] + 1.0) as usize]
            });
        }
        Ok(levels)
    }

    fn level(
        &self,
        brep: &mut Brep,
        section: &CrossSection,
        z: f64,
        chamfer: Option<TipChamfer>,
    ) -> Result<SectionWires> {
        let corner = |&Segment { arc, lean, .. }: &Segment| match chamfer {
            Some(chamfer) => chamfer.corner(arc.from, lean[0], z),
            None => lifted(self.section_at(z, lean[0]) * arc.from, z),
        };
        let mut corners: Vec<Vertex> = section
            .segments
            .iter()
            .map(|segment| brep.vertex(corner(segment)))
            .collect();
        corners.push(corners[0].shifted(i32::from(section.sectors > 1)));
        let of_a_segment = |(segment, ends): (&Segment, &[Vertex])| match chamfer {
            Some(chamfer) => chamfer.edges(brep, segment, z, [ends[0], ends[1]]),
            None => Ok(vec![(
                brep.edge(ends[0], ends[1], self.curve(segment, z)),
                false,
            )]),
        };
        let chain = section
            .segments
            .iter()
            .zip(corners.windows(2))
            .map(of_a_segment)
            .collect::<Result<Vec<_>>>()?;
        let edges: Vec<Vec<Edge>> = chain
            .iter()
            .map(|own| own.iter().map(|&(edge, _)| edge).collect())
            .collect();
        let rim = chamfer.map_or_else(
            || edges.concat(),
            |chamfer| brep.chamfer(&chain.concat(), &chamfer.at_face(z)),
        );
        Ok(SectionWires {
            corners,
            edges,
            rim,
        })
    }

    /// Adds the face of each of some `segments` between two levels.
    fn sweep<'a>(
        &self,
        brep: &mut Brep,
        segments: &[Segment],
        [lower, upper]: [&SectionWires; 2],
        lead: impl Fn(&Segment) -> &'a LeadCurve,
    ) {
        let rail = |(i, segment): (usize, &Segment)| {
            let (LeadCurve { knots, stages }, ends) = (
                lead(segment),
                [lower, upper].map(|level| brep.point(level.corners[i])),
            );
            let (first, last) = (stages[0].1, stages[stages.len() - 1].1);
            let curve = match stages.len() {
                2 => Curve::Line,
                _ => Curve::Spline(BSplineCurve::new_unchecked(
                    knots.clone(),
                    swept(segment.arc.from, lead(segment)),
                )),
            };
            // What the lead's rounding leaves is no chamfer.
            let part = |z: f64| {
                Some((z - first) / (last - first))
                    .filter(|part| (part - part.round()).abs() > NO_DEPTH)
                    .unwrap_or(f64::from(z > first.midpoint(last)))
            };
            brep.edge(
                lower.corners[i],
                upper.corners[i],
                curve.trimmed(ends.map(|end| part(end.z)), ends),
            )
        };
        let mut rails: Vec<Edge> = segments.iter().enumerate().map(rail).collect();
        rails.push(rails[0].shifted(lower.corners[segments.len()].shift));
        for (i, segment) in segments.iter().enumerate() {
            let edges = [
                &lower.edges[i][..],
                &[rails[i + 1]],
                &Edge::all_reversed(&upper.edges[i]),
                &[rails[i].reversed()],
            ]
            .concat();
            let (surface, faces_right) = self.surface(segment, lead(segment));
            match self.tooth.frame.centrode.is_ring() {
                true => brep.face(surface, !faces_right, vec![Edge::all_reversed(&edges)]),
                false => brep.face(surface, faces_right, vec![edges]),
            }
        }
    }

    /// Carries the bar under a rack's `groove` from one half to the other, and closes the teeth on both sides of it.
    fn groove_a_rack(
        &self,
        brep: &mut Brep,
        section: &CrossSection,
        groove: [f64; 2],
        halves: [&SectionWires; 2],
    ) -> Result<()> {
        let (first, last) = CrossSection::UNDER_THE_FLOOR.into_inner();
        let mut bars = Vec::new();
        for (end, half) in halves.into_iter().enumerate() {
            let floor = brep.edge(half.corners[last], half.corners[first], Curve::Line);
            let teeth = [
                half.edges[last..].concat(),
                half.edges[..first].concat(),
                vec![floor.reversed()],
            ]
            .concat();
            brep.flat(groove[end], end == 0, &teeth, &[])?;
            let corners = [&half.corners[first..=last], &[half.corners[first]]].concat();
            bars.push(SectionWires {
                corners,
                edges: [&half.edges[first..last], &[vec![floor]]].concat(),
                rim: Vec::new(),
            });
        }
        let floor = Arc::line(
            section.segments[last].arc.from,
            section.segments[first].arc.from,
        );
        let (segments, lead) = (
            [&section.segments[first..last], &[floor.into()]].concat(),
            self.lead_over(groove),
        );
        self.sweep(brep, &segments, [&bars[0], &bars[1]], |_| &lead);
        Ok(())
    }

    /// The edge that `segment` is in the section at `z`.
    pub(super) fn curve(&self, segment: &Segment, z: f64) -> Curve {
        if segment.is_land && segment.arc.bulge != 0.0 {
            return Curve::Arc {
                centre: Point3::new(0.0, 0.0, z),
                anticlockwise: true,
            };
        }
        let Some(spline) = &segment.spline else {
            return segment.arc.curve(z);
        };
        let map = self.section_at(z, segment.lean[0]);
        let points = spline
            .control_points()
            .iter()
            .map(|p| lifted(map * Point::new(p.x, p.y), z))
            .collect();
        Curve::Spline(BSplineCurve::new_unchecked(
            spline.knot_vec().clone(),
            points,
        ))
    }

    /// The surface that `segment` sweeps, and whether its normal is on the segment's right.
    fn surface(&self, segment: &Segment, lead: &LeadCurve) -> (Surface, bool) {
        let Arc { from, to, bulge } = segment.arc;
        if let Some(spline) = &segment.spline {
            let net = spline
                .control_points()
                .iter()
                .map(|p| swept(Point::new(p.x, p.y), lead))
                .collect();
            let knots: (KnotVec, KnotVec) = (spline.knot_vec().clone(), lead.knots.clone());
            return (
                Surface::Spline(BSplineSurface::new_unchecked(knots, net)),
                true,
            );
        }
        match (segment.is_land, bulge == 0.0) {
            (true, false) => (
                Surface::Cylinder {
                    origin: Point3::new(0.0, 0.0, 0.0),
                    radius: from.to_vec2().hypot(),
                },
                true,
            ),
            (true, true) | (false, false) => segment.arc.wall(),
            (false, true) => {
                let rail = swept(from, lead);
                let normal = (lifted(to, 0.0) - lifted(from, 0.0))
                    .cross(rail[rail.len() - 1] - rail[0])
                    .normalize();
                (
                    Surface::Plane {
                        origin: rail[0],
                        normal,
                    },
                    true,
                )
            }
        }
    }
}

/// The control points of the path of `point`.
fn swept(point: Point, lead: &LeadCurve) -> Vec<Point3> {
    lead.stages
        .iter()
        .map(|&(map, z)| lifted(map * point, z))
        .collect()
}
