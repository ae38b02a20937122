//! Splits a tooth along its length into zones, in each of which the sections have the same faces.
//!
//! A zone ends where a face begins or runs out: the flank in a deep undercut, the top land at the
//! pointing radius, the edge that the shaper's root takes off the tip. Within a zone each face is
//! one smooth patch with four sides, or with three where it runs out.

use crate::error::Result;
use crate::numeric::{Sloped, lerp, root_within, spaced, try_find_map};
use crate::part::Lofted;
use crate::profile::{Centrode, Piece, ProfilePoint, Role, Side, Tip, Tooth};
use kurbo::{Point, Vec2};
use std::cell::RefCell;

/// Steps along the tooth at which the faces are first compared.
const STEPS: usize = 12;
/// A tooth with more zones than this is noise.
const MOST_ZONES: usize = 40;
/// The part of a piece to which a point of a strip is located.
const LOCATED: f64 = 1e-10;
/// A point that misses by less than this part is moved the rest of the way along its tangent.
const BRIDGED: f64 = 1e-5;
/// Modules to either side of an edge of the blank's top at which its two zones are cut.
const ON_AN_EDGE: f64 = 1e-11;
/// The part of a sliver within which the slices on both sides of a border have the same corners.
const SAME_CORNER: f64 = 0.01;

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
    centrode: Centrode,
    /// For each piece, the progress by its parameter at the points that have been located, in order. They tell where to
    /// look for the next.
    located: RefCell<Vec<Vec<Sloped>>>,
}

impl Strip {
    fn exact_ends(&self) -> [Point; 2] {
        [
            place(self.pieces[0].start),
            place(self.pieces[self.pieces.len() - 1].end),
        ]
    }

    fn has_an_edge_with(&self, above: &Self) -> bool {
        let top = self.pieces[self.pieces.len() - 1].end;
        Side::kink(top.normal, above.pieces[0].start.normal) != 0.0
    }

    /// `(across, height)` of its foot and its top.
    pub fn ends(&self) -> [Point; 2] {
        let exact = self.exact_ends();
        [0, 1].map(|end| exact[end] + (self.closing[end], 0.0))
    }

    /// `(across, height)` a fraction `v` of the way up.
    pub fn at(&self, v: f64) -> Result<Point> {
        let [foot, top] = self.exact_ends();
        let wanted = lerp(progress(foot), progress(top), v);
        let short = |point: ProfilePoint| progress(place(point)) - wanted;
        let exact = match self
            .pieces
            .iter()
            .enumerate()
            .find(|(_, piece)| short(piece.end) >= 0.0)
        {
            _ if v == 0.0 => foot,
            // In the hair's breadth between two pieces.
            Some((_, piece)) if v < 1.0 && short(piece.start) >= 0.0 => place(piece.start),
            Some((index, _)) if v < 1.0 => self.locate(index, wanted)?,
            _ => top,
        };
        Ok(Point::new(
            exact.x + lerp(self.closing[0], self.closing[1], v),
            exact.y,
        ))
    }

    /// The rate of `(across, height)` with its piece's parameter.
    fn velocity(&self, point: ProfilePoint) -> Vec2 {
        point.speed
            * Vec2::new(
                -point.normal.y / self.centrode.stretch(point.height),
                point.normal.x,
            )
    }

    /// The point of one of its pieces that has the `wanted` progress, which lies between those of the piece's ends.
    fn locate(&self, index: usize, wanted: f64) -> Result<Point> {
        /// A smooth piece needs one or two. Where it needs more, a bracket is surer.
        const GUESSES: usize = 5;
        let (piece, mut all) = (&self.pieces[index], self.located.borrow_mut());
        all.resize(self.pieces.len(), Vec::new());
        let known = &mut all[index];
        let note = |t: f64, point: ProfilePoint| Sloped {
            x: t,
            value: progress(place(point)),
            slope: progress(self.velocity(point).to_point()),
        };
        if known.is_empty() {
            known.extend(piece.known().map(|(t, point)| note(t, point)));
        }
        let ends = [known[0], known[known.len() - 1]].map(|end| (end.x, end.value - wanted));
        for _ in 0..GUESSES {
            let next = known
                .partition_point(|point| point.value < wanted)
                .clamp(1, known.len() - 1);
            let t = known[next - 1].towards(known[next], wanted);
            if !(0.0..=1.0).contains(&t) {
                break;
            }
            let point = piece.at(t);
            let found = note(t, point);
            if known[next - 1].value < found.value && found.value < known[next].value {
                known.insert(next, found);
            }
            let step = (wanted - found.value) / found.slope;
            if step.abs() < BRIDGED {
                return Ok(place(point) + step * self.velocity(point));
            }
        }
        let short = |t: f64| progress(place(piece.at(t))) - wanted;
        Ok(place(
            piece.at(root_within(short, ends[0], ends[1], LOCATED)?),
        ))
    }
}

/// Which faces a section has: the roles on each side, and whether there is a top land.
#[derive(Clone, Debug, PartialEq)]
pub struct Faces {
    pub roles: Vec<Vec<Role>>,
    /// Whether each face meets the next in an edge. Empty unless the slicer [heeds edges](Slicer::heeds_edges).
    edges: Vec<bool>,
    pub has_land: bool,
    /// Which of the blank's [tops](Lofted::tops) that land lies on.
    pub top: usize,
}

/// A section as faces: of the one side of a symmetric tooth, or of the drive and the coast side.
#[derive(Clone, Debug)]
pub struct Slice {
    pub station: f64,
    pub sides: Vec<Vec<Strip>>,
    pub faces: Faces,
    /// On each side, the slivers up to which a face has joined its neighbour.
    pub coarseness: [f64; 2],
}

impl Slice {
    /// Whether it has the corners of an `other`, and its station, to within `near` mm.
    fn is_near(&self, other: &Self, near: f64) -> bool {
        let corners = |slice: &Self| -> Vec<Point> {
            slice.sides.iter().flatten().flat_map(Strip::ends).collect()
        };
        (self.station - other.station).abs() < near && {
            let (own, others) = (corners(self), corners(other));
            own.len() == others.len() && own.iter().zip(others).all(|(a, b)| a.distance(b) < near)
        }
    }
}

/// Cuts sections, and leaves out what is too small to be a face.
#[derive(Clone, Copy)]
pub struct Slicer<'a> {
    pub teeth: &'a Lofted,
    /// On the drive and on the coast side: a face narrower than this, mm, is part of its neighbour.
    pub slivers: [f64; 2],
    /// Whether there is a flat between the teeth, as there is unless the tool's tip is round or pointed.
    pub has_root_land: bool,
    /// There is one, but each side begins with its half of it.
    halves_the_root: bool,
    /// Whether a zone also ends where a joint turns into an edge. A loop that opens in a flank can give half of it
    /// to the next face at once, and then nothing else tells the two stretches apart.
    pub heeds_edges: bool,
}

fn root_land(tooth: &Tooth) -> f64 {
    tooth.frame.pitch
        - tooth.thickness(tooth.root_height()) / tooth.frame.centrode.stretch(tooth.root_height())
}

impl<'a> Slicer<'a> {
    pub fn new(teeth: &'a Lofted, slivers: [f64; 2], fits_the_root: bool) -> Self {
        let is_open = teeth
            .samples
            .iter()
            .any(|(_, tooth)| root_land(tooth) > slivers[0]);
        let halves_the_root = is_open && fits_the_root && teeth.has_a_generated_root;
        Self {
            teeth,
            slivers,
            has_root_land: is_open && !halves_the_root,
            halves_the_root,
            heeds_edges: false,
        }
    }

    /// `None` where the tooth is not whole.
    pub fn slice(&self, station: f64) -> Result<Option<Slice>> {
        self.coarser_slice(station, [1.0; 2])
    }

    /// The same with a [`coarseness`](Slice::coarseness) of its own.
    pub fn coarser_slice(&self, station: f64, coarseness: [f64; 2]) -> Result<Option<Slice>> {
        let whole = self
            .teeth
            .turned_section(station)?
            .filter(|tooth| tooth.tip != Tip::Severed);
        Ok(whole.and_then(|tooth| self.in_strips(station, &tooth, coarseness)))
    }

    /// A zone's `ends` without any face that is under `near` slivers at both. That happens where a face runs out
    /// slowly, and something else ends the zone just before it does.
    pub fn without_threads(&self, ends: [Slice; 2], near: f64) -> Result<Option<[Slice; 2]>> {
        let is_thin = |side: usize, strip: &Strip| {
            strip.ends()[0].distance(strip.ends()[1]) < near * self.slivers[side]
        };
        let thin = |slice: &Slice, side: usize| {
            slice
                .sides
                .get(side)
                .into_iter()
                .flatten()
                .position(|strip| is_thin(side, strip))
        };
        let mut coarseness = [1.0; 2];
        for side in (0..2).filter(|&side| {
            thin(&ends[0], side).is_some() && thin(&ends[0], side) == thin(&ends[1], side)
        }) {
            let middle = self.slice(0.5 * (ends[0].station + ends[1].station))?;
            if middle.is_some_and(|middle| thin(&middle, side) == thin(&ends[0], side)) {
                coarseness[side] = near;
            }
        }
        if coarseness == [1.0; 2] {
            return Ok(Some(ends));
        }
        let again = self
            .coarser_slice(ends[0].station, coarseness)?
            .zip(self.coarser_slice(ends[1].station, coarseness)?);
        Ok(again
            .filter(|(first, last)| first.faces == last.faces)
            .map(Into::into))
    }

    fn in_strips(&self, station: f64, tooth: &Tooth, coarseness: [f64; 2]) -> Option<Slice> {
        let top_land = tooth.thickness(tooth.tip_height());
        let has_land = tooth.tip == Tip::Land && top_land > self.slivers[0];
        let (mut sides, mut roles) = (Vec::new(), Vec::new());
        for (index, side) in tooth.sides().enumerate() {
            let (mut strips, mut own, mut waiting) = (Vec::<Strip>::new(), Vec::new(), Vec::new());
            let foot = side.bottom();
            let land = self.halves_the_root.then(|| {
                let middle = foot.across + 0.5 * root_land(tooth);
                [Piece::land(
                    tooth.frame.centrode,
                    Role::Fillet,
                    foot.height,
                    middle,
                    foot.across,
                )]
            });
            for face in land.iter().map(|land| &land[..]).chain(side.faces()) {
                waiting.extend_from_slice(face);
                if place(face[0].start).distance(place(face[face.len() - 1].end))
                    > coarseness[index] * self.slivers[index]
                {
                    strips.push(Strip {
                        pieces: std::mem::take(&mut waiting),
                        closing: [0.0; 2],
                        centrode: tooth.frame.centrode,
                        located: RefCell::default(),
                    });
                    own.push(face[0].role);
                }
            }
            let last = strips.last_mut()?;
            last.pieces.append(&mut waiting);
            last.closing[1] = if has_land {
                0.0
            } else {
                -0.5 * top_land / tooth.frame.centrode.stretch(tooth.tip_height())
            };
            strips[0].closing[0] = if self.has_root_land || self.halves_the_root {
                0.0
            } else {
                0.5 * root_land(tooth)
            };
            sides.push(strips);
            roles.push(own);
        }
        let heeded = sides.iter().filter(|_| self.heeds_edges);
        let edges = (heeded.flat_map(|strips| strips.windows(2)))
            .map(|pair| pair[0].has_an_edge_with(&pair[1]))
            .collect();
        Some(Slice {
            station,
            sides,
            coarseness,
            faces: Faces {
                roles,
                edges,
                has_land,
                top: if has_land {
                    self.teeth.top_over(station)
                } else {
                    0
                },
            },
        })
    }

    /// The first and last slice of each zone, outwards. Zones too short to matter are left out.
    /// `seeds` are stations at which there may be a zone that even steps would miss.
    ///
    /// `None` if the tooth is not whole all along, or if its faces flicker at this size of sliver.
    pub fn zones(&self, seeds: &[f64]) -> Result<Option<Vec<[Slice; 2]>>> {
        let [inner, outer] = self.teeth.stations;
        let seeds = seeds
            .iter()
            .copied()
            .filter(|&station| inner < station && station < outer);
        let hair = ON_AN_EDGE * self.teeth.module;
        let edges = self
            .teeth
            .top_edges()
            .into_iter()
            .flat_map(|edge| [edge - hair, edge + hair]);
        let mut stations: Vec<f64> = spaced(inner, outer, STEPS)
            .chain(seeds)
            .chain(edges)
            .collect();
        stations.sort_by(f64::total_cmp);
        let Some(mut first) = self.slice(inner)? else {
            return Ok(None);
        };
        let (mut zones, mut last) = (Vec::new(), first.clone());
        for &station in &stations[1..] {
            let Some(next) = self.slice(station)? else {
                return Ok(None);
            };
            while next.faces != first.faces {
                let Some([end, beyond]) = self.border_between(&last, &next)? else {
                    return Ok(None);
                };
                zones.push([first, end]);
                (first, last) = (beyond.clone(), beyond);
                if zones.len() > MOST_ZONES {
                    return Ok(None);
                }
            }
            last = next;
        }
        zones.push([first, last]);
        zones.retain(|[first, last]| last.station - first.station > self.slivers[0]);
        Ok((!zones.is_empty()).then_some(zones))
    }

    /// The last slice that has the faces of `inside`, on the way to `outside`, and the first that has others.
    fn border_between(&self, inside: &Slice, outside: &Slice) -> Result<Option<[Slice; 2]>> {
        if outside.station - inside.station < 3.0 * ON_AN_EDGE * self.teeth.module {
            return Ok(Some([inside.clone(), outside.clone()]));
        }
        // Faces may open like a square root, so the border is found far more finely than a sliver.
        let halvings = ((outside.station - inside.station) * self.teeth.module
            / self.slivers[0].powi(2))
        .log2()
            + 2.0;
        let (mut end, mut beyond) = (inside.clone(), outside.clone());
        for _ in 0..(halvings as u32).clamp(10, 36) {
            // But no further than is needed. Where a face only changes its role, the section on the border is singular
            // and may not be whole. A step that meets it is taken again to one side.
            if end.is_near(&beyond, SAME_CORNER * self.slivers[0]) {
                break;
            }
            let between = |part: f64| self.slice(lerp(end.station, beyond.station, part));
            match try_find_map([0.5, 0.25, 0.75], between)? {
                Some(slice) if slice.faces == inside.faces => end = slice,
                Some(slice) => beyond = slice,
                None => return Ok(None),
            }
        }
        Ok(Some([end, beyond]))
    }
}

/// Where two zones meet, or the teeth end.
#[derive(Clone, Debug)]
pub struct Border {
    pub station: f64,
    /// For each side, its vertices as `(across, height)` from root to tip.
    pub vertices: Vec<Vec<Point>>,
    pub has_land: bool,
}

impl Border {
    /// From the one or two slices that lie on it. Corners closer than their side's `near` are one vertex.
    pub fn new(station: f64, slices: &[&Slice], near: [f64; 2]) -> Self {
        let has_land = slices.iter().all(|slice| slice.faces.has_land);
        // A slice without a land has its ridge in the middle.
        let leading = slices
            .iter()
            .find(|slice| slice.faces.has_land == has_land)
            .unwrap_or(&slices[0]);
        let side = |(index, strips): (usize, &Vec<Strip>)| {
            let (foot, top) = (strips[0].ends()[0], strips[strips.len() - 1].ends()[1]);
            let mut corners: Vec<Point> = slices
                .iter()
                .flat_map(|slice| &slice.sides[index])
                .map(|strip| strip.ends()[0])
                .collect();
            corners.retain(|corner| corner.distance(foot).min(corner.distance(top)) > near[index]);
            corners.sort_by(|a, b| progress(*a).total_cmp(&progress(*b)));
            corners.dedup_by(|next, kept| next.distance(*kept) <= near[index]);
            [foot].into_iter().chain(corners).chain([top]).collect()
        };
        Self {
            station,
            vertices: leading.sides.iter().enumerate().map(side).collect(),
            has_land,
        }
    }

    /// The vertices at which each strip of one `side` of a slice begins, and the last one ends.
    pub fn corners(&self, side: usize, slice: &Slice) -> Vec<usize> {
        let vertices = &self.vertices[side];
        let nearest = |strip: &Strip| {
            let away = |&index: &usize| vertices[index].distance(strip.ends()[0]);
            (0..vertices.len())
                .min_by(|a, b| away(a).total_cmp(&away(b)))
                .unwrap_or(0)
        };
        [0].into_iter()
            .chain(slice.sides[side].iter().skip(1).map(nearest))
            .chain([vertices.len() - 1])
            .collect()
    }
}
