//! Splits a tooth along its length into zones, in each of which the sections have the same faces.
//!
//! A zone ends where a face begins or runs out: the flank in a deep undercut, the top land at the
//! pointing radius, the edge that the shaper's root takes off the tip. Within a zone each face is
//! one smooth patch with four sides, or with three where it runs out.

use super::FaceGear;
use crate::numeric::{last_that_holds, lerp, root_within, spaced};
use crate::profile::{Flank, Piece, ProfilePoint, Role, Tip};
use kurbo::Point;

/// Steps along the tooth at which the faces are first compared.
const STEPS: usize = 12;
/// A tooth with more zones than this is noise.
const MOST_ZONES: usize = 40;

/// How far up a side a point `(across, height)` is. It grows along any side that overhangs by under 59 degrees.
pub fn progress(point: Point) -> f64 {
    point.y - 0.6 * point.x
}

fn place(point: ProfilePoint) -> Point {
    Point::new(point.across, point.height)
}

/// One face of one side of a section.
#[derive(Clone, Debug)]
pub struct Strip {
    pieces: Vec<Piece>,
    /// What is added to `across` at its foot and its top, to close a land that is too narrow to keep.
    closing: [f64; 2],
}

impl Strip {
    fn exact_ends(&self) -> [Point; 2] {
        [place(self.pieces[0].start), place(self.pieces[self.pieces.len() - 1].end)]
    }

    /// `(across, height)` a fraction `v` of the way up.
    pub fn at(&self, v: f64) -> Point {
        let [foot, top] = self.exact_ends();
        let wanted = lerp(progress(foot), progress(top), v);
        let short = |point: ProfilePoint| progress(place(point)) - wanted;
        let exact = match self.pieces.iter().find(|piece| short(piece.end) >= 0.0) {
            _ if v == 0.0 => foot,
            Some(piece) if v < 1.0 => {
                let ends = [(0.0, short(piece.start)), (1.0, short(piece.end))];
                place(piece.at(root_within(|t| short(piece.at(t)), ends[0], ends[1], 1e-10)))
            }
            _ => top,
        };
        Point::new(exact.x + lerp(self.closing[0], self.closing[1], v), exact.y)
    }
}

/// Which faces a section has: the roles on each side, and whether there is a top land.
#[derive(Clone, Debug, PartialEq)]
pub struct Faces {
    pub roles: Vec<Vec<Role>>,
    pub has_land: bool,
}

/// A section as faces: of the one side of a symmetric tooth, or of the drive and the coast side.
#[derive(Clone, Debug)]
pub struct Slice {
    pub radius: f64,
    pub sides: Vec<Vec<Strip>>,
    pub faces: Faces,
}

/// Cuts sections, and leaves out what is too small to be a face.
#[derive(Clone, Copy)]
pub struct Slicer<'a> {
    pub gear: &'a FaceGear,
    /// A face narrower than this, mm, is part of its neighbour.
    pub sliver: f64,
    /// The part of that which holds on the coast side, to keep faces of both sides from running out together.
    pub on_the_coast: f64,
}

impl Slicer<'_> {
    pub fn sliver_on(&self, side: usize) -> f64 {
        if side == 0 { self.sliver } else { self.on_the_coast * self.sliver }
    }

    /// Whether there is a flat between the teeth, as there is unless the shaper's tip is round or pointed.
    pub fn has_root_land(&self) -> bool {
        let tool = &self.gear.cutting.tool;
        let across: f64 = Flank::BOTH.iter().map(|&flank| tool.side(flank).top().across).sum();
        across * self.gear.radii[1] / self.gear.pitch_radius() > self.sliver
    }

    /// `None` where the tooth is not whole.
    pub fn slice(&self, radius: f64) -> Option<Slice> {
        let tooth = self.gear.section(radius).filter(|tooth| tooth.tip != Tip::Severed)?;
        let top_land = tooth.thickness(tooth.tip_height());
        let root_land = tooth.frame.pitch - tooth.thickness(tooth.root_height());
        let has_land = tooth.tip == Tip::Land && top_land > self.sliver;
        let (mut sides, mut roles) = (Vec::new(), Vec::new());
        for (index, side) in tooth.sides().enumerate() {
            let (mut strips, mut own, mut waiting) = (Vec::<Strip>::new(), Vec::new(), Vec::new());
            for face in side.faces() {
                waiting.extend_from_slice(face);
                if place(face[0].start).distance(place(face[face.len() - 1].end)) > self.sliver_on(index) {
                    strips.push(Strip { pieces: std::mem::take(&mut waiting), closing: [0.0; 2] });
                    own.push(face[0].role);
                }
            }
            let last = strips.last_mut()?;
            last.pieces.append(&mut waiting);
            last.closing[1] = if has_land { 0.0 } else { -0.5 * top_land };
            strips[0].closing[0] = if self.has_root_land() { 0.0 } else { 0.5 * root_land };
            sides.push(strips);
            roles.push(own);
        }
        Some(Slice { radius, sides, faces: Faces { roles, has_land } })
    }

    /// The first and last slice of each zone, outwards. Zones too short to matter are left out.
    /// `seeds` are radii at which there may be a zone that even steps would miss.
    pub fn zones(&self, seeds: &[f64]) -> Option<Vec<[Slice; 2]>> {
        let [inner, outer] = self.gear.radii;
        let seeds = seeds.iter().copied().filter(|&radius| inner < radius && radius < outer);
        let mut radii: Vec<f64> = spaced(inner, outer, STEPS).chain(seeds).collect();
        radii.sort_by(f64::total_cmp);
        let (mut zones, mut first) = (Vec::new(), self.slice(inner)?);
        let mut last = first.clone();
        for next in radii.into_iter().skip(1).map(|radius| self.slice(radius)) {
            let next = next?;
            while next.faces != first.faces {
                let mut beyond = next.clone();
                let is_alike = |radius: f64| match self.slice(radius) {
                    Some(slice) if slice.faces != first.faces => {
                        beyond = slice;
                        false
                    }
                    _ => true,
                };
                // Faces may open like a square root, so the border is found far more finely than a sliver.
                let halvings = ((next.radius - last.radius) * self.gear.module / self.sliver.powi(2)).log2() + 2.0;
                let end = last_that_holds(is_alike, last.radius, next.radius, (halvings as u32).clamp(10, 36));
                zones.push([first, self.slice(end)?]);
                (first, last) = (beyond.clone(), beyond);
                if zones.len() > MOST_ZONES {
                    return None;
                }
            }
            last = next;
        }
        zones.push([first, last]);
        zones.retain(|[first, last]| last.radius - first.radius > self.sliver);
        (!zones.is_empty()).then_some(zones)
    }
}

/// Where two zones meet, or the teeth end.
#[derive(Clone, Debug)]
pub struct Border {
    pub radius: f64,
    /// For each side, its vertices as `(across, height)` from root to tip.
    pub vertices: Vec<Vec<Point>>,
    pub has_land: bool,
}

impl Border {
    /// From the one or two slices that lie on it. Corners closer than their side's `near` are one vertex.
    pub fn new(radius: f64, slices: &[&Slice], near: [f64; 2]) -> Self {
        let has_land = slices.iter().all(|slice| slice.faces.has_land);
        // A slice without a land has its ridge in the middle.
        let leading = slices.iter().find(|slice| slice.faces.has_land == has_land).unwrap_or(&slices[0]);
        let side = |(index, strips): (usize, &Vec<Strip>)| {
            let (foot, top) = (strips[0].at(0.0), strips[strips.len() - 1].at(1.0));
            let mut corners: Vec<Point> =
                slices.iter().flat_map(|slice| &slice.sides[index]).map(|strip| strip.at(0.0)).collect();
            corners.retain(|corner| corner.distance(foot).min(corner.distance(top)) > near[index]);
            corners.sort_by(|a, b| progress(*a).total_cmp(&progress(*b)));
            corners.dedup_by(|next, kept| next.distance(*kept) <= near[index]);
            [foot].into_iter().chain(corners).chain([top]).collect()
        };
        Self { radius, vertices: leading.sides.iter().enumerate().map(side).collect(), has_land }
    }

    /// The vertices at which each strip of one `side` of a slice begins, and the last one ends.
    pub fn corners(&self, side: usize, slice: &Slice) -> Vec<usize> {
        let vertices = &self.vertices[side];
        let nearest = |strip: &Strip| {
            let away = |&index: &usize| vertices[index].distance(strip.at(0.0));
            (0..vertices.len()).min_by(|a, b| away(a).total_cmp(&away(b))).unwrap_or(0)
        };
        [0].into_iter().chain(slice.sides[side].iter().skip(1).map(nearest)).chain([vertices.len() - 1]).collect()
    }
}
