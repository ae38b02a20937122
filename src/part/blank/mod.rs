//! The turned body that carries the teeth: its faces and their steps, its bore and its holes, or a ring's or a rack's rim.
//!
//! This is its one description. The solid, the triangles, the 3D view, the drawing and the mass all follow it.

mod bore;
mod checks;
mod holes;
mod sizing;

pub use bore::{Drilling, Flats, SetScrews};
pub use checks::Backing;
pub use holes::{Holes, Neighbour, Pattern};
pub use sizing::fit_edge_chamfer;

use crate::figures::KeywayFigures;

/// Modules of rim on a ring or a rack by default: ISO 6336-3 rates one this thick as solid.
pub const RIM: f64 = 3.5;
/// Radii that differ by less than this part are one.
const FLUSH: f64 = 1e-9;

/// All in mm.
#[derive(Clone, Copy, Debug, Default)]
pub struct Blank {
    /// The `z` of its two flat faces, in either order. The hub stands on the second.
    pub faces: [f64; 2],
    /// Where the teeth begin: a radius, or a rack's height.
    pub root: f64,
    /// The radius of each face, where cones end in them. `root` is then the lesser.
    pub edges: Option<[f64; 2]>,
    /// The metal under the roots: to a ring's outside, a rack's back, the keyway, the bore or the axis.
    pub rim: f64,
    /// How far a herringbone's groove lies under the roots.
    pub groove: f64,
    /// The radius of a ring's outside.
    pub outside: Option<f64>,
    /// Its diameter, or its width across the flats.
    pub bore: Option<f64>,
    /// Width and depth. It is centred on +X, and its top is at `x = bore / 2 + depth`.
    pub keyway: Option<[f64; 2]>,
    pub flats: Flats,
    pub bore_chamfer: f64,
    pub hub: Option<Shoulder>,
    pub shaft: Option<OwnShaft>,
    pub web: Option<Web>,
    pub set_screws: Option<SetScrews>,
    pub holes: Option<Holes>,
}

/// A cylinder that stands on a face.
#[derive(Clone, Copy, Debug)]
pub struct Shoulder {
    pub radius: f64,
    /// The `z` of its foot and of its free end.
    pub ends: [f64; 2],
}

/// One piece with the gear.
#[derive(Clone, Copy, Debug)]
pub struct OwnShaft {
    pub radius: f64,
    /// Beyond each of the blank's faces.
    pub lengths: [f64; 2],
}

/// What two equal recesses leave of the faces.
#[derive(Clone, Copy, Debug)]
pub struct Web {
    pub thickness: f64,
    /// Inner and outer.
    pub radii: [f64; 2],
}

/// Inside this `radius` a face lies at `z`.
#[derive(Clone, Copy, Debug)]
pub struct FaceStep {
    pub name: &'static str,
    pub radius: f64,
    pub z: f64,
}

impl Blank {
    pub fn is_flush(one: f64, other: f64) -> bool {
        (one - other).abs() <= FLUSH * one
    }

    /// Between its faces.
    pub fn width(&self) -> f64 {
        (self.faces[1] - self.faces[0]).abs()
    }

    /// The steps of the first (0) or the second (1) face, from the teeth inwards.
    pub fn steps(&self, side: usize) -> Vec<FaceStep> {
        let (face, mut steps) = (self.faces[side], Vec::<FaceStep>::new());
        let outwards = (face - self.faces[1 - side]).signum();
        let mut add = |name: &'static str, radius: f64, z: f64| {
            steps.pop_if(|last| Self::is_flush(last.radius, radius));
            steps.push(FaceStep { name, radius, z });
        };
        if let Some(Web {
            thickness,
            radii: [inner, outer],
        }) = self.web
        {
            add(
                "rim",
                outer,
                face - outwards * 0.5 * (self.width() - thickness),
            );
            add("web's boss", inner, face);
        }
        if let Some(hub) = self.hub.filter(|_| side == 1) {
            add("hub", hub.radius, hub.ends[1]);
        }
        if let Some(shaft) = self.shaft.filter(|shaft| shaft.lengths[side] > 0.0) {
            add("shaft", shaft.radius, face + outwards * shaft.lengths[side]);
        }
        steps
    }

    /// The radius inside which a face is plain.
    pub fn edge(&self, side: usize) -> f64 {
        self.edges.map_or(self.root, |edges| edges[side])
    }

    /// The radius of the smallest step.
    fn innermost(&self) -> Option<f64> {
        (0..2)
            .filter_map(|side| self.steps(side).pop())
            .map(|step| step.radius)
            .reduce(f64::min)
    }

    /// The `z` of the two faces at a `radius`.
    fn faces_at(&self, radius: f64) -> [f64; 2] {
        [0, 1].map(|side| {
            self.steps(side)
                .iter()
                .rfind(|step| step.radius > radius)
                .map_or(self.faces[side], |step| step.z)
        })
    }

    /// The `z` at which the part, and so its bore, begins and ends.
    pub fn ends(&self) -> [f64; 2] {
        self.faces_at(0.0)
    }

    /// The same of its holes.
    pub fn ends_of_the_holes(&self) -> [f64; 2] {
        match self.holes.map(|holes| holes.pattern) {
            Some(Pattern::Circle(radius)) => self.faces_at(radius),
            _ => self.faces,
        }
    }

    /// The radius of the groove's floor, or on a rack its height.
    pub fn floor(&self) -> f64 {
        self.root
            + if self.outside.is_some() {
                self.groove
            } else {
                -self.groove
            }
    }

    /// The same body under roots that are so much higher.
    pub fn with_its_roots_raised(self, by: f64) -> Self {
        Self {
            root: self.root + by,
            rim: self.rim + by,
            groove: if self.groove > 0.0 {
                self.groove + by
            } else {
                0.0
            },
            ..self
        }
    }

    /// The rim that a web leaves, or else all of it.
    pub fn rim_over_the_web(&self) -> f64 {
        self.web
            .map_or(self.rim, |web| self.rim.min(self.root - web.radii[1]))
    }

    /// Whether nothing breaks through the roots, and no hole into anything.
    pub fn is_whole(&self) -> bool {
        let least = self.holes.map_or(0.0, |holes| holes.no_wall());
        self.rim_over_the_web() > self.groove
            && self
                .walls_of_the_holes()
                .iter()
                .all(|&(_, wall)| wall > least)
    }

    /// The plain metal under the roots, before the first step, hole or groove.
    pub fn margin(&self) -> f64 {
        let steps = (0..2).flat_map(|side| {
            self.steps(side)
                .into_iter()
                .map(move |step| self.edge(side) - step.radius)
        });
        let holes = self
            .walls_of_the_holes()
            .into_iter()
            .filter(|wall| wall.0 == Neighbour::Roots);
        let groove = Some(self.groove).filter(|&depth| depth > 0.0);
        steps
            .chain(self.mouth().map(|mouth| self.root - mouth))
            .chain(holes.map(|wall| wall.1))
            .chain(groove)
            .fold(self.rim, f64::min)
    }

    /// The least distance between two of its features.
    pub fn thinnest_wall(&self) -> f64 {
        let between_steps = |side: usize| {
            let radii: Vec<f64> = self
                .steps(side)
                .iter()
                .map(|step| step.radius)
                .chain([self.opening()])
                .collect();
            radii
                .windows(2)
                .map(|two| two[0] - two[1])
                .fold(f64::MAX, f64::min)
        };
        let holes = self.walls_of_the_holes().into_iter().map(|wall| wall.1);
        holes.chain([0, 1].map(between_steps)).fold(
            self.margin().min(self.rim_over_the_web() - self.groove),
            f64::min,
        )
    }

    pub fn keyway_figures(&self) -> Option<KeywayFigures> {
        self.keyway
            .map(|[width, depth]| KeywayFigures { width, depth })
    }
}
