//! Face gears: cut by a spur shaper whose axis crosses theirs at right angles, and run with a spur pinion.
//!
//! The gear's axis is Z, its pitch plane is `z = 0`, its teeth point to +Z, and one is centred on
//! +X. Each cylinder about the axis, unrolled, is a rack that the ordinary generator cuts and trims.

mod brep;
mod checks;
mod clearance;
mod cutting;
mod facets;
mod figures;
mod flank;
mod mesh;
mod mesh_checks;
mod net;
mod pair;
mod shaper;
#[cfg(test)]
mod tests;
mod zones;

pub use mesh::FaceMesh;
pub use pair::FaceContact;

use crate::check::{Findings, Member};
use crate::envelope::Sweep;
use crate::error::{Error, Result};
use crate::gear::{Body, Gear, Maker};
use crate::numeric::{root_within, spaced};
use crate::profile::{Flank, Tip, Tooth};
use crate::spec::{Design, GearSpec, Mounting};
use clearance::Clearance;
use cutting::Cutting;
use flank::WorkingFlank;
use nalgebra::{Isometry3, Point3, Vector3};
use pair::{Pair, pinion_placement};
use shaper::Shaper;

/// The top land, in modules, at which the teeth end by default.
const LAND: f64 = 0.25;
/// The disc under the roots by default, in modules, as for a rack.
const DISC: f64 = 3.5;
/// Steps along the tooth between the sections that are kept for the checks.
const STATIONS: usize = 6;

/// A finished face gear. Lengths are mm.
#[derive(Clone, Debug)]
pub struct FaceGear {
    pub teeth: u32,
    pub module: f64,
    /// Where the teeth begin and end; the disc ends with them.
    pub radii: [f64; 2],
    /// The `z` of the roots, which is also the disc's face inside the teeth; of the tips; and of the back.
    pub root: f64,
    pub top: f64,
    pub back: f64,
    /// Its hub is on the back, and its `rim` lies between the hole and the teeth.
    pub body: Body,
    pub shaper: Shaper,
    /// Inside this the foot of the flank is cut away.
    pub undercut_radius: Option<f64>,
    /// Outside this the teeth have no top land.
    pub pointing_radius: Option<f64>,
    /// The height of the pinion's axis over the pitch plane, and the `x` at which its face begins.
    pub pinion_place: Option<[f64; 2]>,
    /// The pair as mounted, if both gears have flanks.
    pub mesh: Option<FaceMesh>,
    cutting: Cutting,
    /// Where the top land is `LAND` wide.
    land_radius: Option<f64>,
    /// Even sections, from the inner radius to the outer.
    stations: Vec<(f64, Tooth)>,
}

/// Curves on the drive flank, as `[radius, z]`, outwards.
#[derive(Clone, Debug, Default)]
pub struct FlankEdges {
    pub tip: Vec<[f64; 2]>,
    /// The foot of the working flank.
    pub form: Vec<[f64; 2]>,
    /// The part of that foot which is the edge of the undercut.
    pub undercut: Vec<[f64; 2]>,
}

impl FaceGear {
    /// Cuts the wheel of `maker`'s design, and runs it with `pinion`.
    pub fn new(maker: &Maker, pinion: Option<&Gear>) -> Result<(Self, Findings)> {
        let design = maker.design();
        let spec = design.gear(Member::Wheel).ok_or_else(|| Error::at("wheel", "the spec has no [wheel]"))?;
        let mut gear = Self::cut(maker, spec, Shaper::new(maker, spec, pinion)?)?;
        let mut findings = Findings { checks: gear.checks(spec), figures: gear.figures(maker) };
        if let Some(pinion) = pinion {
            findings.add(gear.run_with(design, pinion));
        }
        Ok((gear, findings))
    }

    fn cut(maker: &Maker, spec: &GearSpec, shaper: Shaper) -> Result<Self> {
        let (design, module) = (maker.design(), maker.design().module);
        let (addendum, feed) = match maker {
            Maker::Rack(shop) => (shop.rack.family(Member::Wheel).addendum, shop.feed(Member::Wheel, spec)?),
            Maker::Own(_, _, flank) => (flank.addenda[1], 0.0),
        };
        let blank = spec.addendum.map_or(addendum, |modules| modules * module);
        // Side cuts thin the gear, as a thicker shaper would.
        let tool = shaper.tooth.rebuilt(f64::MAX, |side| Some(side.thinned(-0.25 * design.backlash)));
        let cutting =
            Cutting::new(tool.unwrap_or_else(|| shaper.tooth.clone()), spec.teeth, shaper.datum + feed, blank);
        let (root, top) = (cutting.root(), blank.min(cutting.offset - shaper.tooth.root_height()));
        if top - root < 0.01 * module {
            let message = format!("the shaper cuts down to z = {root:.3}, and the wheel's tips are at {top:.3}");
            return Err(Error::at("wheel", message).with_hint("check wheel.addendum and wheel.thickness_allowance"));
        } else if cutting.least_radius() > cutting.pitch_radius() {
            let (teeth, needed) = (spec.teeth, (2.0 * cutting.least_radius() / module).ceil());
            let message = format!("wheel.teeth = {teeth} is too few for a shaper of {}", shaper.tooth.frame.teeth);
            return Err(Error::at("wheel.teeth", message).with_hint(format!(
                "use {needed} or more; teeth of a useful length need twice as many as the shaper"
            )));
        }
        let (pointing_radius, land_radius) = (cutting.radius_of_land(0.0), cutting.radius_of_land(LAND * module));
        let undercut_radius = cutting.undercut_radius(land_radius.unwrap_or(cutting.pitch_radius()));
        let radii = radii(spec, &cutting, undercut_radius, land_radius.or(pointing_radius))?;
        let section = |radius: f64| {
            cutting.section(radius).map(|cut| (radius, cut.tooth)).ok_or_else(|| {
                let key = if radius < cutting.pitch_radius() { "wheel.inner_radius" } else { "wheel.outer_radius" };
                Error::at(key, format!("nothing is left of the wheel's teeth at radius {radius:.3}")).with_hint(
                    format!(
                        "keep {key} nearer to the pitch radius, {:.3}, or use less backlash",
                        cutting.pitch_radius()
                    ),
                )
            })
        };
        Ok(Self {
            teeth: spec.teeth,
            module,
            radii,
            root,
            top,
            back: root - spec.rim_thickness.unwrap_or(DISC * module),
            body: Body::on_shaft(spec, Member::Wheel, radii[0])?,
            shaper,
            undercut_radius,
            pointing_radius,
            pinion_place: None,
            mesh: None,
            land_radius,
            stations: spaced(radii[0], radii[1], STATIONS).map(section).collect::<Result<_>>()?,
            cutting,
        })
    }

    /// Places the pinion, and works out the mesh as designed and as mounted.
    fn run_with(&mut self, design: &Design, pinion: &Gear) -> Findings {
        let ([inner, outer], width) = (self.radii, pinion.width);
        // A narrow pinion is put where the contact is most likely to be.
        let spare = outer - inner - width;
        let start = if spare > 0.0 {
            (self.pitch_radius() - 0.5 * width).clamp(inner, inner + spare)
        } else {
            inner + 0.5 * spare
        };
        let radius = 1.0 / pinion.tooth.frame.centrode.curvature;
        let mut height = radius + pinion.shift * self.module;
        self.pinion_place = Some([height, start]);
        let mut findings = Findings { checks: vec![self.width_check(pinion)], ..Findings::default() };
        let has_flanks = pinion.tooth.tip != Tip::Severed && pinion.tooth.form_height().is_some();
        let Some(flanks) = self.working_flanks().filter(|_| has_flanks) else {
            findings.checks.push(mesh_checks::never_touch());
            return findings;
        };
        let mesh = |height: f64, mounting: &Mounting| {
            let (placement, is_symmetric) =
                (pinion_placement(height, start, mounting), self.shaper.tooth.is_symmetric());
            let pair = Pair::new(pinion, flanks.clone(), self.pitch_radius(), placement, is_symmetric);
            let as_tool =
                Cutting::new(pinion.tooth.clone(), self.teeth, height - radius - mounting.axial_error, self.top);
            FaceMesh::new(pair, &as_tool, self.shaper.plane_flanks)
        };
        let exact = Mounting::default();
        let mut designed = mesh(height, &exact);
        // A pinion that is shifted otherwise than the shaper is lifted until it has its backlash.
        let spare = |mesh: &FaceMesh| mesh.play.backlash.unwrap_or(f64::MAX) - design.backlash;
        if (self.shaper.datum - pinion.shift * self.module).abs() > 1e-9 * self.module && spare(&designed) < 0.0 {
            let lifted = |height: f64| spare(&mesh(height, &exact));
            let far = height - 5.0 * spare(&designed);
            height = root_within(lifted, (height, spare(&designed)), (far, lifted(far)), 1e-4);
            designed = mesh(height, &exact);
        }
        let mounted = (design.mounting != exact).then(|| mesh(height, &design.mounting));
        self.pinion_place = Some([height, start]);
        let clearance = |mesh: &FaceMesh, mounting: &Mounting| Clearance::new(self, mesh, [height, start], mounting);
        let as_designed = (&designed, clearance(&designed, &exact));
        let as_mounted = mounted.as_ref().map(|mesh| (mesh, clearance(mesh, &design.mounting)));
        findings.checks.extend(self.mesh_checks(design, as_designed, as_mounted));
        findings.add_figures(self.mesh_figures(design, as_designed, as_mounted));
        self.mesh = Some(mounted.unwrap_or(designed));
        findings
    }

    fn working_flanks(&self) -> Option<[WorkingFlank; 2]> {
        let side = |flank: Flank| WorkingFlank::new(&self.cutting, flank, self.radii);
        let drive = side(Flank::Drive)?;
        let coast = if self.shaper.tooth.is_symmetric() { drive.mirrored() } else { side(Flank::Coast)? };
        Some([drive, coast])
    }

    /// Whether there is one whole part to write: no hole through the teeth, and none through their roots.
    pub fn can_be_built(&self) -> bool {
        self.body.rim > 0.0 && self.stations.iter().all(|(_, tooth)| tooth.tip != Tip::Severed)
    }

    /// Where the gear has the pinion's pitch.
    pub fn pitch_radius(&self) -> f64 {
        self.cutting.pitch_radius()
    }

    /// The tooth on the cylinder of `radius`, unrolled: in its own plane `x` is the radius times
    /// the angle about Z, and `y` is `z`.
    pub fn section(&self, radius: f64) -> Option<Tooth> {
        self.cutting.section(radius).map(|cut| cut.tooth)
    }

    /// The name, the radius and the tooth of the inner, the middle and the outer section.
    pub fn sections(&self) -> [(&'static str, f64, &Tooth); 3] {
        [("inner", 0), ("middle", STATIONS / 2), ("outer", STATIONS)]
            .map(|(name, index)| (name, self.stations[index].0, &self.stations[index].1))
    }

    /// The tools that make it, in cutting order.
    pub fn tools(&self) -> Vec<Tooth> {
        self.shaper.stages.iter().map(|stage| &stage.tool).chain([&self.shaper.tooth]).cloned().collect()
    }

    /// Where the gear rolls on the shaper's tip, so that its fillet is a copy of that tip.
    fn radius_of_the_shapers_tip(&self) -> f64 {
        let tool = &self.shaper.tooth;
        self.pitch_radius() * tool.frame.centrode.stretch(tool.tip_height())
    }

    /// The radius of the tightest hollow in any section.
    pub fn smallest_concave_radius(&self) -> Option<f64> {
        let copy = self.section(self.radius_of_the_shapers_tip().clamp(self.radii[0], self.radii[1]));
        let teeth = self.stations.iter().map(|(_, tooth)| tooth).chain(&copy);
        teeth.filter_map(|tooth| Some(tooth.tightest_hollow()?.0)).reduce(f64::min)
    }

    /// Where the pinion's own frame and the gear's lie at `roll`, in mm of the pinion's reference
    /// circle, without errors of mounting. The gear is unturned at minus half a pitch.
    pub fn placements(&self, roll: f64, pinion: &Gear) -> [Isometry3<f64>; 2] {
        let ([height, start], frame) = (self.pinion_place.unwrap_or_default(), pinion.tooth.frame);
        let turned = |angle: f64| Isometry3::rotation(angle * Vector3::z());
        [
            pinion_placement(height, start, &Mounting::default()) * turned(roll * frame.centrode.curvature),
            turned((roll + 0.5 * frame.pitch) / self.pitch_radius()),
        ]
    }

    /// The tip, the foot of the flank and the edge of the undercut, in `steps` along the tooth.
    pub fn flank_edges(&self, steps: usize) -> FlankEdges {
        let ([inner, outer], mut edges) = (self.radii, FlankEdges::default());
        let limits = self
            .undercut_radius
            .into_iter()
            .chain(self.pointing_radius)
            .filter(|&radius| inner < radius && radius < outer);
        let mut radii: Vec<f64> = spaced(inner, outer, steps).chain(limits).collect();
        radii.sort_by(f64::total_cmp);
        for (radius, tooth) in radii.into_iter().filter_map(|radius| Some((radius, self.section(radius)?))) {
            let foot = tooth.side(Flank::Drive).flank().map(|[foot, _]| [radius, foot.height]);
            edges.tip.push([radius, tooth.tip_height()]);
            edges.form.extend(foot);
            edges.undercut.extend(foot.filter(|_| self.is_undercut() && self.undercut_radius >= Some(radius)));
        }
        edges
    }

    /// Points of both working flanks of the tooth on +X with their outward normals, on a grid of
    /// `steps` along the tooth and up it.
    pub fn flank_points(&self, [along, up]: [usize; 2]) -> Vec<(Flank, Point3<f64>, Vector3<f64>)> {
        let mut points = Vec::new();
        for flank in Flank::BOTH {
            for radius in spaced(self.radii[0], self.radii[1], along) {
                let Some([foot, top]) = self.section(radius).and_then(|tooth| tooth.side(flank).flank()) else {
                    continue;
                };
                let sweep = Sweep::of_flank(self.cutting.tool.side(flank), &self.cutting.motion(radius));
                points.extend(
                    spaced(foot.height, top.height, up).filter_map(|height| Cutting::maker_of(&sweep, height)).map(
                        |made| {
                            let position = cutting::position(flank, radius, made.work.across, made.work.height);
                            (flank, position, self.cutting.normal(flank, &made))
                        },
                    ),
                );
            }
        }
        points
    }

    fn is_undercut(&self) -> bool {
        self.undercut_radius.is_some_and(|limit| self.radii[0] < limit)
    }
}

/// Where the teeth begin and end: as the spec says, or from the `undercut` limit to the `thin` land.
fn radii(spec: &GearSpec, cutting: &Cutting, undercut: Option<f64>, thin: Option<f64>) -> Result<[f64; 2]> {
    let (module, pitch_radius, least) = (cutting.module(), cutting.pitch_radius(), cutting.least_radius());
    let shortest = 0.25 * module;
    // Round figures for the drawing, just inside the limits.
    let digit = 10f64.powf(module.log10().floor() - 3.0);
    let (undercut, thin) =
        (undercut.map(|limit| (limit / digit).ceil() * digit), thin.map(|limit| (limit / digit).floor() * digit));
    let outer = spec.outer_radius.or(thin).unwrap_or(1.15 * pitch_radius);
    // Where the undercut leaves no length at all, the teeth begin at the pitch radius and are undercut.
    let choices = [undercut.unwrap_or(0.9 * pitch_radius), pitch_radius];
    let free = choices.into_iter().find(|&radius| radius < outer - shortest).unwrap_or(outer - module);
    let inner = spec.inner_radius.unwrap_or(free.max(least));
    let usual = format!("these teeth are whole from about {:.3} to {:.3}", choices[0], thin.unwrap_or(outer));
    if inner < least {
        let message = format!("wheel.inner_radius = {inner} is so near the axis that the shaper cuts across the teeth");
        Err(Error::at("wheel.inner_radius", message).with_hint(format!("use {:.2} or more; {usual}", least + 0.005)))
    } else if outer < inner + 0.04 * module {
        let key = if spec.outer_radius.is_some() { "wheel.outer_radius" } else { "wheel.inner_radius" };
        let message =
            format!("an inner_radius of {inner:.3} and an outer_radius of {outer:.3} leave the teeth no length");
        Err(Error::at(key, message).with_hint(format!("both are radii from the wheel's axis; {usual}")))
    } else if outer > 3.0 * pitch_radius {
        let message = format!("wheel.outer_radius = {outer} is over three times the pitch radius, {pitch_radius}");
        Err(Error::at("wheel.outer_radius", message).with_hint(usual))
    } else {
        Ok([inner, outer])
    }
}
