//! Crossed helical gears: two ordinary gears of one normal module, each with its own helix, which touch at a point.

use super::pitch_point::PitchPoint;
use super::running::{self, ScrewPair, ScrewWheel};
use crate::check::Member;
use crate::error::{Error, Result};
use crate::figures::Findings;
use crate::kinds::cylindrical::{Gear, ToothSource};
use crate::kinds::working_flank::{FlankMaker, WorkingFlank};
use crate::model::Model;
use crate::numeric::{involute, root, spaced, try_find_map};
use crate::part::{Slicing, Swept, Twist};
use crate::profile::{Flank, Frame, ProfilePoint, Side};
use crate::spec::{Design, Kind, Profile, Shift, refuse_a_steep_helix};
use kurbo::Point;
use nalgebra::{Isometry3, Vector3};
use std::sync::Arc;

/// Degrees. Gears whose axes are nearer to parallel than this touch along lines.
const LEAST_SHAFT_ANGLE: f64 = 1.0;
/// The working pressure angle is sought this many radians to either side of the rack's, in so many steps.
const SEARCH: (f64, usize) = (0.35, 35);

pub fn model(design: Design, findings: &mut Findings) -> Result<Model> {
    let specs = super::both_gears(&design)?;
    let unshifted = Skew {
        design: &design,
        teeth: specs.map(|spec| f64::from(spec.teeth)),
    };
    let (working, shifts) = unshifted.solve()?;
    let helices = unshifted.helices(working);
    let pitch_point = PitchPoint {
        z: 0.5 * specs[1].face_width,
        ..unshifted.pitch_point(working)
    };
    let unshifted_distance = 0.5
        * design.module
        * (0..2)
            .map(|own| unshifted.teeth[own] / helices[own].cos())
            .sum::<f64>();
    let too_long = (shifts[0] + shifts[1]
        - (pitch_point.centre_distance() - unshifted_distance) / design.module)
        .max(0.0);

    let mut cut = |member: Member| -> Result<Gear> {
        let own = alone(
            &design,
            member,
            helices,
            Some((shifts[member.index()], too_long)),
        );
        let source = ToothSource::new(&own, frames(&own))?;
        if member == Member::Pinion {
            source.report_drawn_profile(findings)?;
        }
        let gears = source.gears(&source.layout()?)?;
        source.report(&gears, None, findings)?;
        findings
            .figures
            .parts
            .entry(member)
            .active
            .working_pitch_diameter = Some(2.0 * pitch_point.radii[member.index()]);
        findings.figures.parts.entry(member).helix_angle =
            Some(helices[member.index()].to_degrees());
        gears
            .into_iter()
            .flatten()
            .next()
            .ok_or_else(|| Error::unsolved("a gear was not cut"))
    };
    let (pinion, wheel) = (cut(Member::Pinion)?, cut(Member::Wheel)?);

    let (teeth, tooth) = (&wheel.teeth, &wheel.teeth.tooth);
    let (radius, face) = (1.0 / tooth.frame.centrode.curvature, [0.0, teeth.width]);
    let slicing = Slicing {
        twist: Twist::of(face, |z| teeth.lead_from_middle(z) / radius),
        ..Slicing::planes(radius)
    };
    let maker = Arc::new(SweptFlanks {
        teeth: teeth.clone(),
        slicing,
    });
    let flank = |flank: Flank| WorkingFlank::new(maker.clone(), flank, face);
    let pair = ScrewPair {
        design: &design,
        pinion: &pinion.teeth,
        pitch_point,
        teeth: specs[1].teeth,
        slicing,
        flanks: flank(Flank::Drive)?
            .zip(flank(Flank::Coast)?)
            .map(Into::into),
        levels: [tooth.root_height(), tooth.tip_height()].map(|height| {
            spaced(0.0, teeth.width, 40)
                .map(|z| Point::new(radius + height, z))
                .collect()
        }),
        wheel: ScrewWheel::Helical(teeth),
    };
    let pairs = vec![pair.run(face, findings)?];
    findings
        .figures
        .pair(Member::BOTH)
        .mesh
        .working_pressure_angle = Some(working.to_degrees());
    let poses = [
        pair.pinion_pose(),
        Isometry3::rotation(-teeth.lead_at(pitch_point.z) / radius * Vector3::z()),
    ];
    let parts = [pinion, wheel]
        .into_iter()
        .zip(poses)
        .map(|(gear, pose)| gear.into_part(pose))
        .collect();
    Ok(Model::new(design, parts, pairs))
}

/// One gear as a design of its own. With its solved shift go the modules by which its tips are too long.
fn alone(design: &Design, member: Member, helices: [f64; 2], solved: Option<(f64, f64)>) -> Design {
    let helix = helices[member.index()];
    // On parallel axes a wheel has the other hand. The backlash is given on the wheel's circle.
    let mut own = Design {
        kind: Kind::External,
        helix: if member == Member::Wheel {
            -helix
        } else {
            helix
        },
        backlash: design.backlash * helices[1].cos() / helix.cos(),
        centre_distance: None,
        ..design.clone()
    };
    own.gears[1 - member.index()] = None;
    if let Some((gear, (shift, too_long))) = own.gears[member.index()].as_mut().zip(solved) {
        gear.shift = Shift::Given(shift);
        if design.shorten_tips && too_long > 1e-9 && gear.tip_diameter.is_none() {
            gear.addendum = gear.addendum.or(Some(
                design.profile.addendum.unwrap_or(Profile::ADDENDUM) - too_long,
            ));
        }
    }
    own
}

fn frames(design: &Design) -> [Option<Frame>; 2] {
    Member::BOTH.map(|member| Some(Frame::external(design.pitch(), design.gear(member)?.teeth)))
}

/// Two involute gears on a common rack, whose working normal pressure angle is the one unknown.
struct Skew<'a> {
    design: &'a Design,
    teeth: [f64; 2],
}

impl Skew<'_> {
    fn pressure_angle(&self) -> f64 {
        self.design.profile.pressure_angles[0]
    }

    /// On the reference cylinders. The base helix of each is the same at any `working` angle.
    fn helices(&self, working: f64) -> [f64; 2] {
        let (pinion, scale) = (
            self.design.helix,
            self.pressure_angle().cos() / working.cos(),
        );
        let wheel = || {
            (self.design.shaft_angle.copysign(pinion + 0.0) - (pinion.sin() * scale).asin())
                .clamp(-1.57, 1.57)
        };
        [
            pinion,
            self.design
                .wheel_helix
                .unwrap_or_else(|| (wheel().sin() / scale).asin()),
        ]
    }

    /// Each gear's transverse pressure angle on a `flank`, on its reference cylinder and on its working one.
    /// The `working` angle is the drive flank's. Both flanks roll on the same cylinders, which sets the other's.
    fn transverse(&self, flank: Flank, working: f64) -> [[f64; 2]; 2] {
        let (sin, cos) = self.design.profile.pressure_angles[flank as usize].sin_cos();
        let own = match cos == self.pressure_angle().cos() {
            true => working,
            false => (working.cos() * cos / self.pressure_angle().cos())
                .min(1.0)
                .acos(),
        };
        self.helices(working).map(|helix| {
            [sin, own.sin()].map(|sine| (sine / (1.0 - (helix.sin() * cos).powi(2)).sqrt()).asin())
        })
    }

    fn pitch_point(&self, working: f64) -> PitchPoint {
        let (helices, angles) = (
            self.helices(working),
            self.transverse(Flank::Drive, working),
        );
        PitchPoint {
            radii: [0, 1].map(|own| {
                0.5 * self.design.module * self.teeth[own] / helices[own].cos()
                    * angles[own][0].cos()
                    / angles[own][1].cos()
            }),
            helices: helices
                .map(|helix| (helix.sin() * self.pressure_angle().cos() / working.cos()).asin()),
            pressure_angle: working,
            z: 0.0,
            friction: running::friction(self.design),
        }
    }

    /// The sum of the shifts that meshes tightly.
    fn shifts(&self, working: f64) -> f64 {
        let gain = |flank: Flank| {
            let [pinion, wheel] = self
                .transverse(flank, working)
                .map(|[reference, working]| involute(working) - involute(reference));
            self.teeth[0] * pinion + self.teeth[1] * wheel
        };
        let [drive, coast] = self.design.profile.pressure_angles.map(f64::tan);
        (gain(Flank::Drive) + gain(Flank::Coast)) / (2.0 * (drive + coast))
    }

    /// The working angle nearest to the rack's at which `excess`, which rises with it, is zero.
    fn angle_at(&self, excess: impl Fn(f64) -> f64) -> Result<Option<f64>> {
        let mut last = (self.pressure_angle(), excess(self.pressure_angle()));
        if last.1.abs() < 1e-12 {
            return Ok(Some(last.0));
        }
        let angles = spaced(
            last.0,
            (last.0 - SEARCH.0.copysign(last.1)).max(1e-3),
            SEARCH.1,
        )
        .skip(1);
        try_find_map(
            angles
                .map(|angle| (angle, excess(angle)))
                .take_while(|next| next.1.is_finite()),
            |next| {
                let before = std::mem::replace(&mut last, next);
                (before.1 * next.1 <= 0.0)
                    .then(|| root(&excess, before, next))
                    .transpose()
            },
        )
    }

    /// The working angle, and the two shifts.
    fn solve(&self) -> Result<(f64, [f64; 2])> {
        let (design, helices) = (self.design, self.helices(self.pressure_angle()));
        let key = if design.wheel_helix.is_some() {
            "wheel.helix_angle"
        } else if design.helix == 0.0 {
            "helix_angle"
        } else {
            "shaft_angle"
        };
        if design.wheel_helix.is_none()
            && design.helix == 0.0
            && refuse_a_steep_helix(key, helices[1]).is_err()
        {
            let message = format!(
                "helix_angle is missing, and a spur pinion would need a helix of {:.3} degrees on the wheel",
                design.shaft_angle.to_degrees()
            );
            let hint = format!(
                "add `helix_angle = {}`; for a helix over 60 degrees use kind = \"worm\"",
                0.5 * design.shaft_angle.to_degrees()
            );
            return Err(Error::at(key, message).with_hint(hint).of_the_keys());
        }
        refuse_a_steep_helix(
            key,
            design
                .wheel_helix
                .unwrap_or(design.shaft_angle - design.helix.abs()),
        )?;
        if (helices[0] + helices[1]).abs() < LEAST_SHAFT_ANGLE.to_radians() * (1.0 - 1e-9) {
            return Err(Error::at(
                key,
                format!(
                    "this {key} leaves the axes parallel, to within {LEAST_SHAFT_ANGLE} degree"
                ),
            )
            .with_hint("use kind = \"external\""));
        }
        let against_undercut = |member: Member| -> Result<f64> {
            let own = alone(design, member, helices, None);
            Ok(ToothSource::new(&own, frames(&own))?.layout()?.shifts[member.index()])
        };
        let mut shifts = [
            against_undercut(Member::Pinion)?,
            against_undercut(Member::Wheel)?,
        ];
        let Some(distance) = design.centre_distance else {
            let working = self
                .angle_at(|working| self.shifts(working) - shifts[0] - shifts[1])?
                .ok_or_else(|| {
                    Error::at(
                        "pinion.shift",
                        format!(
                            "shifts of {} and {} mesh tightly at no centre distance",
                            shifts[0], shifts[1]
                        ),
                    )
                    .with_hint("use shifts whose sum is nearer to 0")
                })?;
            return Ok((working, shifts));
        };
        let working = self
            .angle_at(|working| self.pitch_point(working).centre_distance() - distance)?
            .ok_or_else(|| {
                let own = self.pitch_point(self.pressure_angle()).centre_distance();
                Error::at(
                    "centre_distance",
                    format!(
                        "centre_distance = {distance} is far from any at which these teeth meet"
                    ),
                )
                .with_hint(format!(
                    "unshifted they mesh at {own:.3}; leave it out to have it worked out"
                ))
            })?;
        let is_free = |own: &usize| {
            design.gears[*own]
                .as_ref()
                .is_some_and(|gear| gear.shift == Shift::Auto)
        };
        if let Some(free) = [1, 0].into_iter().find(is_free) {
            shifts[free] = self.shifts(working) - shifts[1 - free];
        }
        Ok((working, shifts))
    }
}

/// A helical wheel's flanks, which its own section makes in every plane.
#[derive(Debug)]
struct SweptFlanks {
    teeth: Swept,
    slicing: Slicing,
}

impl FlankMaker for SweptFlanks {
    fn slicing(&self) -> &Slicing {
        &self.slicing
    }

    fn size(&self) -> f64 {
        self.teeth.module
    }

    fn profile(&self, flank: Flank) -> &Side {
        self.teeth.tooth.side(flank)
    }

    fn makers(&self, flank: Flank, _: f64) -> Result<Option<[f64; 2]>> {
        Ok(self
            .profile(flank)
            .flank()
            .filter(|_| self.teeth.tooth.has_flanks())
            .map(|ends| ends.map(|end| end.height)))
    }

    fn place(&self, _: Flank, z: f64, point: &ProfilePoint) -> Point {
        Point::new(point.across - self.teeth.crowning_at(z), point.height)
    }
}
