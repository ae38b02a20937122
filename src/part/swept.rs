//! Teeth that are one section, swept along the face: those of cylindrical gears, rings and racks.

use super::{DataRow, DerivedTool, FlankSample, Pass};
use crate::numeric::{lerp, spaced};
use crate::profile::{Flank, Frame, Tooth};
use kurbo::{Affine, Vec2};
use nalgebra::{Point3, Vector3};

/// They run from `z = 0` to `width`.
#[derive(Clone, Debug)]
pub struct Swept {
    /// The transverse section, with backlash and tip relief but without crowning.
    pub tooth: Tooth,
    /// The normal module, mm.
    pub module: f64,
    /// Modules, as the spec gives it or as it was solved.
    pub shift: f64,
    /// The height of the generating rack's datum line, mm: the shift, and the feed for the allowance.
    pub datum: f64,
    /// mm of the reference circle that backlash took off each side.
    pub thinning: f64,
    /// On the reference cylinder, radians; positive is right-hand.
    pub helix: f64,
    pub herringbone: bool,
    pub width: f64,
    /// What a herringbone's groove takes out of the middle of that.
    pub gap: f64,
    /// Turned on the tips at both ends of the face, at 45 degrees.
    pub chamfer: f64,
    /// mm of the reference circle that crowning takes off each side at the ends of the face.
    pub crowning: f64,
    /// The height at which its tip relief begins.
    pub relief_start: Option<f64>,
    /// The section before a finishing pass, and what that pass's tip has cut into it.
    pub roughed: Option<Tooth>,
    pub notch: Option<GrindingNotch>,
    /// In cutting order. None for a gear whose own flank is given.
    pub passes: Vec<Pass>,
    /// Where the flank does not come from a rack: the tool worked out to make it.
    pub derived: Option<DerivedTool>,
    /// For teeth that wind so steeply that they are given, shown and measured as a screw's thread is.
    pub thread: Option<Thread>,
    /// What the drawing's table says of teeth that are not given as a gear's are.
    pub rows: Vec<DataRow>,
}

#[derive(Clone, Debug)]
pub struct Thread {
    /// Its axial section, as a rack whose datum line is on the reference cylinder.
    pub axial: Tooth,
}

/// Normal, mm.
#[derive(Clone, Copy, Debug)]
pub struct GrindingNotch {
    pub depth: f64,
    pub radius: f64,
    /// The height at which it ends.
    pub foot: f64,
}

impl GrindingNotch {
    /// What ISO 6336-3 multiplies Y_S by. Its formula ends at a depth of four radii, and is held there.
    pub fn stress_factor(self) -> f64 {
        1.3 / (1.3 - 0.6 * (self.depth / self.radius).sqrt().min(2.0))
    }
}

impl Swept {
    /// Straight teeth of this section, which no tool has made.
    pub fn straight(tooth: Tooth, module: f64, width: f64, chamfer: f64) -> Self {
        Self {
            tooth,
            module,
            shift: 0.0,
            datum: 0.0,
            thinning: 0.0,
            helix: 0.0,
            herringbone: false,
            width,
            gap: 0.0,
            chamfer,
            crowning: 0.0,
            relief_start: None,
            roughed: None,
            notch: None,
            passes: Vec::new(),
            derived: None,
            thread: None,
            rows: Vec::new(),
        }
    }

    /// The section that a picture of one tooth shows.
    pub fn shown(&self) -> &Tooth {
        self.thread
            .as_ref()
            .map_or(&self.tooth, |thread| &thread.axial)
    }

    /// The pass that leaves the working flank.
    pub fn flank_pass(&self) -> Option<&Pass> {
        self.passes.last()
    }

    /// The pass that leaves the root and its fillet: the deepest.
    pub fn root_pass(&self) -> Option<&Pass> {
        self.passes.iter().min_by(|a, b| {
            a.cut
                .tooth
                .root_height()
                .total_cmp(&b.cut.tooth.root_height())
        })
    }

    /// The passes that real tools would run, with those that make the cutters: the derived tool's where there is one.
    pub fn stages(&self) -> Vec<&Pass> {
        match &self.derived {
            Some(derived) => vec![&derived.pass],
            None => self.passes.iter().flat_map(Pass::stages).collect(),
        }
    }

    /// A rack that leans along +X as z grows meshes with a right-hand pinion, and so is left-hand.
    pub fn is_right_hand(&self) -> bool {
        (self.helix > 0.0) != self.tooth.frame.centrode.is_line()
    }

    /// How far the section at `z` has advanced from the one at 0, in mm of the reference circle.
    pub fn lead_at(&self, z: f64) -> f64 {
        self.helix.tan()
            * if self.herringbone {
                z.min(self.width - z)
            } else {
                z
            }
    }

    /// The width of the teeth on each side of mid-face.
    pub fn half(&self) -> f64 {
        0.5 * (self.width - self.gap)
    }

    /// The width of the face, or of one half of a herringbone.
    pub fn hand_width(&self) -> f64 {
        if self.herringbone {
            self.half()
        } else {
            self.width
        }
    }

    /// The stretches of z that have teeth: the face, or the halves of a herringbone.
    pub fn stretches(&self) -> Vec<[f64; 2]> {
        match self.herringbone {
            true => vec![[0.0, self.half()], [self.width - self.half(), self.width]],
            false => vec![[0.0, self.width]],
        }
    }

    /// The `z` a `part` of the way along a `stretch`, of which a chamfer takes `depth` at the ends of the face.
    pub fn along(&self, [from, to]: [f64; 2], depth: f64, part: f64) -> f64 {
        let [from, to] = [
            if from == 0.0 { depth } else { from },
            if to == self.width { to - depth } else { to },
        ];
        if part == 1.0 {
            to
        } else {
            lerp(from, to, part)
        }
    }

    /// The most that any section has advanced.
    pub fn slant(&self) -> f64 {
        self.lead_at(self.hand_width())
    }

    /// The same as [`Self::lead_at`], from the section at mid-face.
    pub fn lead_from_middle(&self, z: f64) -> f64 {
        self.leads_from_middle()(z)
    }

    /// The same for many places.
    pub fn leads_from_middle(&self) -> impl Fn(f64) -> f64 + Copy + use<> {
        let (slope, half, is_folded) = (self.helix.tan(), 0.5 * self.width, self.herringbone);
        move |z| {
            slope
                * if is_folded {
                    -(z - half).abs()
                } else {
                    z - half
                }
                + 0.0
        }
    }

    /// What crowning takes off the `across` of each whole side, fillet included, at `z`.
    pub fn crowning_at(&self, z: f64) -> f64 {
        self.crowning * (z * (2.0 / self.width) - 1.0).powi(2)
    }

    /// Moves a point of the section at 0 to its place at `z`. `lean` is the way that crowning moves it:
    /// see [`Frame::lean`].
    pub fn section_at(&self, z: f64, lean: f64) -> Affine {
        self.tooth.frame.advance(lean * self.crowning_at(z))
            * self.tooth.frame.advance(self.lead_at(z))
    }

    /// The tooth's thickness at `height`, across the helix, where crowning leaves least of it; mm.
    pub fn normal_thickness(&self, height: f64) -> f64 {
        let stretch = self.tooth.frame.centrode.stretch(height);
        (self.tooth.thickness(height) - 2.0 * self.crowning * stretch)
            / (self.helix.tan() * stretch).hypot(1.0)
    }

    /// The least width of the tip's land across the helix, mm; negative where crowning leaves none.
    pub fn normal_tip_land(&self) -> f64 {
        self.tooth
            .tip_land()
            .min(self.normal_thickness(self.tooth.tip_height()))
    }

    /// The `sections` lie in the middles of equal slices, so that none is on an edge of the face or on a
    /// herringbone's apex.
    pub(super) fn flank_points(&self, sections: usize, steps: usize) -> Vec<FlankSample> {
        let (frame, step) = (self.tooth.frame, 2.0 * self.half() / sections as f64);
        let mut points = Vec::new();
        for flank in Flank::BOTH {
            let (side, lean) = (self.tooth.side(flank), frame.lean(flank));
            let Some([bottom, top]) = side.flank() else {
                continue;
            };
            let Some(working) = side.between(bottom.height, top.height) else {
                continue;
            };
            let heights = spaced(bottom.height, top.height, steps);
            let profile: Vec<_> = heights
                .map(|height| (frame.place(flank, &working.at_height(height)), height))
                .collect();
            for z in spaced(0.5 * step, 2.0 * self.half() - 0.5 * step, sections - 1) {
                let z = if z > self.half() { z + self.gap } else { z };
                // The advance is a parabola within each slice, so a difference gives its exact slope.
                let advance = |z: f64| self.lead_at(z) + lean * self.crowning_at(z);
                let slope = (advance(z + 0.5 * step) - advance(z - 0.5 * step)) / step;
                let section = self.section_at(z, lean);
                for (point, _) in profile.iter().filter(|(_, height)| {
                    height + self.chamfer - self.tooth.tip_height() <= z.min(self.width - z)
                }) {
                    let place = section * point.position;
                    let normal =
                        (section.with_translation(Vec2::ZERO) * point.normal.to_point()).to_vec2();
                    let along = match frame.centrode.is_line() {
                        true => normal.x,
                        false => frame.centrode.curvature.abs() * place.to_vec2().cross(normal),
                    };
                    let normal = Vector3::new(normal.x, normal.y, -slope * along).normalize();
                    points.push(FlankSample {
                        flank,
                        position: Point3::new(place.x, place.y, z),
                        normal,
                    });
                }
            }
        }
        points
    }
}

impl Frame {
    /// 1 for the side whose metal lies ahead of it along [`advance`](Self::advance), and -1 for the other.
    pub fn lean(&self, flank: Flank) -> f64 {
        if self.centrode.curvature > 0.0 {
            -flank.sign()
        } else {
            flank.sign()
        }
    }
}
