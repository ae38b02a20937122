//! The triangle mesh of a gear, a ring or a rack: rows of one polygon, moved along the lead.

use super::TipChamfer;
use crate::error::Result;
use crate::numeric::spaced;
use crate::part::{Blank, Swept};
use crate::solid::plain::lifted;
use crate::solid::{CrossSection, Outline, Rim, Sectors, Shell, Triangles};
use kurbo::{Affine, Point};
use std::f64::consts::TAU;

impl Swept {
    pub(in crate::solid) fn triangles(&self, blank: &Blank, asked: f64) -> Result<Triangles> {
        let frame = self.tooth.frame;
        let length = if frame.centrode.is_line() {
            f64::from(frame.teeth) * frame.pitch + self.width
        } else {
            0.0
        };

        let grain = Triangles::grain(blank.outside.unwrap_or(self.reach()).max(length), asked)?;
        // No chord may reach from the roots to the hub or the hole.
        let gap = 0.5 * blank.margin().min(frame.pitch);
        // Rounding moves a point by up to 0.7 steps, and in inches a step may be twice as long.
        let tolerance = (asked - 1.5 * grain).min(0.5 * gap);

        let (chamfer, limits) = (
            TipChamfer::new(self, 0.1 * tolerance),
            [tolerance, 1.5 * grain],
        );
        let (mut mesh, mut rows) = match &self.thread {
            // Its few starts are no simpler to fill than the whole, so it has no sectors.
            Some(thread) => {
                let mut mesh = Triangles::default();
                let rows = self.wind(&mut mesh, &thread.axial, chamfer, limits, asked)?;
                (mesh, rows)
            }
            None => {
                let (section, steps) = self.polygon(blank, chamfer, limits, asked)?;
                self.flanks(&section, chamfer, steps)
            }
        };
        let sectors = mesh.sectors.count;
        if let Some(chamfer) = chamfer {
            for (end, z) in [(0, 0.0), (rows.len() - 1, self.width)] {
                rows[end] = chamfer.fill(&mut mesh, &rows[end], z, tolerance)?;
            }
        }
        if sectors > 2 {
            let backing = blank.root - gap.copysign(frame.centrode.curvature);
            for (index, rim) in rows.iter_mut().enumerate() {
                *rim = mesh.backed(rim, sectors, [blank.root, backing], index % 2 == 1)?;
            }
        }
        if let [_, lower, upper, _] = &rows[..] {
            let (groove, halves) = (
                [self.half(), self.width - self.half()],
                [lower.clone(), upper.clone()],
            );
            match frame.centrode.is_line() {
                true => mesh.groove_a_rack(blank, groove, halves)?,
                false => {
                    blank.close_the_groove(&mut mesh.faceting(blank, tolerance), groove, halves)?
                }
            }
        }
        mesh.close(
            blank,
            [0, rows.len() - 1].map(|end| rows[end].clone()),
            tolerance,
        )?;
        Ok(mesh)
    }

    /// The section with no side under `shortest` mm, and the steps along each stretch.
    fn polygon(
        &self,
        blank: &Blank,
        chamfer: Option<TipChamfer>,
        [tolerance, shortest]: [f64; 2],
        asked: f64,
    ) -> Result<(CrossSection, usize)> {
        let frame = self.tooth.frame;
        let is_ruled = self.crowning == 0.0 && (self.helix == 0.0 || frame.centrode.is_line());
        let of_profile = if is_ruled { tolerance } else { 0.4 * tolerance };
        let outline = Outline::with(&self.tooth, of_profile, shortest, self.crowning > 0.0)?;
        let mut section = outline.section(outline.lines(2.0 * self.crowning)?, blank.rim)?;
        if frame.centrode.is_line() && self.gap > 0.0 {
            section.split_at(blank.floor());
        }
        let mut steps = if is_ruled {
            1.0
        } else {
            self.steps(&section, tolerance - of_profile)
        };
        if let Some(chamfer) = chamfer {
            // Its columns end at unequal heights, which warps a facet by up to another step.
            steps *= if is_ruled { 1.0 } else { 2.0 };
            let round_the_cone = if frame.centrode.is_line() {
                f64::MAX
            } else {
                (2.0 * tolerance * self.reach()).sqrt()
            };
            section.segments =
                chamfer.divided(section.segments, round_the_cone.min(self.half() / steps))?;
        }
        let corners = section.segments.len() * section.sectors as usize;
        Triangles::allow(
            2.0 * corners as f64 * (steps + 1.0) * self.stretches().len() as f64,
            asked,
        )?;

        Ok((section, steps as usize))
    }

    /// The sides of the teeth in so many `steps` along each stretch, and the rows in which they end.
    fn flanks(
        &self,
        section: &CrossSection,
        chamfer: Option<TipChamfer>,
        steps: usize,
    ) -> (Triangles, Vec<Rim>) {
        let across = section.segments.len();
        // The first sector's points, row by row. A row is known by its first point.
        let mut sector: Vec<(Point, f64)> = Vec::new();
        let mut add_row = |stretch: [f64; 2], part: f64| {
            sector.extend(section.segments.iter().map(|segment| {
                let depth = chamfer.map_or(0.0, |chamfer| chamfer.depth(segment.arc.from));
                let z = self.along(stretch, depth, part);
                (self.section_at(z, segment.lean[0]) * segment.arc.from, z)
            }));
            sector.len() - across
        };
        let (mut ends, mut bands) = (Vec::new(), Vec::new());
        for stretch in self.stretches() {
            let apex = ends.pop_if(|_| self.gap == 0.0);
            let mut top = apex.unwrap_or_else(|| {
                ends.push(add_row(stretch, 0.0));
                ends[ends.len() - 1]
            });
            for part in spaced(0.0, 1.0, steps).skip(1) {
                let above = add_row(stretch, part);
                bands.push(match self.tooth.frame.centrode.is_ring() {
                    true => [above, top],
                    false => [top, above],
                });
                top = above;
            }
            ends.push(top);
        }

        let (count, each) = (section.sectors as usize, sector.len());
        // A row goes on in the next sector. A rack has only one, whose rows close on themselves.
        let onward = if count > 1 { each } else { 0 };
        let facets = |[first, second]: [usize; 2]| {
            (0..across).flat_map(move |i| {
                let next = if i + 1 < across { i + 1 } else { onward };
                [
                    [first + i, first + next, second + next],
                    [first + i, second + next, second + i],
                ]
            })
        };
        let mut mesh = Triangles {
            sectors: Sectors {
                count,
                points: each,
                triangles: bands.into_iter().flat_map(facets).collect(),
            },
            ..Triangles::default()
        };
        for turn in (0..count).map(|index| Affine::rotate(TAU * index as f64 / count as f64)) {
            let turned = |&(point, z): &(Point, f64)| lifted(turn * point, z);
            mesh.points.extend(sector.iter().map(turned));
        }
        let all_round = |row: usize| {
            (0..count)
                .flat_map(|index| index * each + row..index * each + row + across)
                .collect()
        };
        (mesh, ends.into_iter().map(all_round).collect())
    }

    /// The steps from one level to the next that keep the facets within `sag` of the swept polygon.
    ///
    /// A step that turns by `t` warps a facet of width `w` by `w t / 4`, and a helix sags by `r t^2 / 8`.
    /// The crowning sags by its amount times the square of the step's share of the face.
    fn steps(&self, section: &CrossSection, sag: f64) -> f64 {
        let share = if self.herringbone { 0.5 } else { 1.0 };
        let (centrode, slope) = (
            self.tooth.frame.centrode,
            self.helix.tan().abs() + 4.0 * self.crowning / self.width,
        );
        let turn = slope * share * self.width * centrode.curvature.abs();
        let widest = section
            .segments
            .iter()
            .map(|s| s.arc.from.distance(s.arc.to))
            .fold(0.0, f64::max);
        let crowning = self.crowning * (self.reach() * centrode.curvature.abs()).max(1.0);
        let (warp, bow) = (
            0.25 * (widest + 2.0 * crowning) * turn,
            self.reach() * turn * turn / 8.0 + crowning * share * share,
        );
        let steps = ((warp + (warp * warp + 4.0 * sag * bow).sqrt()) / (2.0 * sag))
            .ceil()
            .max(1.0);
        // A crowned face has a row at its crest.
        if self.crowning > 0.0 && !self.herringbone {
            2.0 * (0.5 * steps).ceil()
        } else {
            steps
        }
    }
}

impl Triangles {
    /// Carries the bar under a rack's `groove` from one half to the other, and closes the teeth on both sides of it.
    fn groove_a_rack(&mut self, blank: &Blank, groove: [f64; 2], halves: [Rim; 2]) -> Result<()> {
        let (first, last) = CrossSection::UNDER_THE_FLOOR.into_inner();
        self.band(&halves[0][first..=last], &halves[1][first..=last]);
        halves.iter().enumerate().try_for_each(|(end, half)| {
            self.faceting(blank, 0.0).flat(
                groove[end],
                end == 0,
                &[&half[last..], &half[..=first]].concat(),
                &[],
            )
        })
    }

    /// Fills the flat face between a toothed `rim` of equal `sectors`, each of which starts at the root,
    /// and a plain polygon at the radius `backing`. Returns that polygon.
    fn backed(
        &mut self,
        rim: &[usize],
        sectors: usize,
        [root, backing]: [f64; 2],
        up: bool,
    ) -> Result<Rim> {
        let (start, pitch) = (self.points[rim[0]], TAU / sectors as f64);
        let steps =
            (pitch / (4.0 * (root - backing).abs() / backing).sqrt().min(1.0)).ceil() as usize;
        let corner = |i: usize| {
            let angle = start.y.atan2(start.x) + pitch * i as f64 / steps as f64;
            lifted(
                (backing * kurbo::Vec2::from_angle(angle)).to_point(),
                start.z,
            )
        };
        let plain = self.add((0..sectors * steps).map(corner));
        let each = rim.len() / sectors;
        let polygon = |sector: usize| {
            let teeth = (0..=each).map(|i| rim[(sector * each + i) % rim.len()]);
            let mut polygon: Rim = teeth
                .chain(
                    (0..=steps)
                        .rev()
                        .map(|i| plain[(sector * steps + i) % plain.len()]),
                )
                .collect();
            if backing > root {
                polygon.reverse();
            }
            polygon
        };
        let first = Self {
            points: polygon(0).iter().map(|&i| self.points[i]).collect(),
            ..Self::default()
        };
        let filling = first.filling(&(0..first.points.len()).collect::<Rim>(), &[])?;
        for polygon in (0..sectors).map(polygon) {
            let placed = |&[a, b, c]: &[usize; 3]| {
                if up { [a, b, c] } else { [a, c, b] }.map(|i| polygon[i])
            };
            self.triangles.extend(filling.iter().map(placed));
        }
        Ok(plain)
    }
}
