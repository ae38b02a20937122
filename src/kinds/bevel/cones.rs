//! The pitch cones of a bevel pair, and the course of its teeth across the face.

use crate::check::Member;
use crate::error::{Error, Result};
use crate::numeric::spaced;
use crate::part::Slicing;
use crate::spec::{Design, GearSpec};
use kurbo::Vec2;
use std::f64::consts::{FRAC_PI_2, TAU};

/// A pitch angle within this many radians of a right angle is one. Shaft angles are given to about six decimals.
const SQUARE: f64 = 1e-7;
/// The most of the cone distance that a face may take. Nearer to the apex the teeth are too small to cut.
const LONGEST_FACE: f64 = 0.6;
/// The longest face that is usual: this part of the cone distance, and this many modules.
const USUAL_FACE: [f64; 2] = [1.0 / 3.0, 10.0];
/// The steepest that spiral teeth may run anywhere on the face, in degrees.
const STEEPEST: f64 = 65.0;
/// Mean normal modules by which the default mismatch opens the flanks at the ends of the face. A steel tooth under a
/// heavy load gives way by about as much.
const END_GAP: f64 = 0.01;

/// One gear's pitch cone. Its apex is the origin.
#[derive(Clone, Copy, Debug)]
pub struct PitchCone {
    pub teeth: u32,
    /// Of the pitch angle.
    pub sin: f64,
    pub cos: f64,
}

impl PitchCone {
    pub fn angle(self) -> f64 {
        self.sin.atan2(self.cos)
    }

    pub fn slicing(self) -> Slicing {
        Slicing::back_cones(
            0.0,
            Vec2::new(self.sin, self.cos),
            Vec2::new(self.cos, -self.sin),
        )
    }

    /// The teeth of the spur gear that its back cone is a part of. A crown gear has no end of them.
    pub fn virtual_teeth(self) -> f64 {
        f64::from(self.teeth) / self.cos
    }
}

/// The face mill. Lengths are mm.
#[derive(Clone, Copy, Debug)]
pub struct Spiral {
    /// In the middle of the face, radians; positive on a right-hand pinion.
    pub angle: f64,
    /// Of the blade for the convex flanks, and what the other's is larger by.
    pub radius: f64,
    pub mismatch: f64,
}

impl Spiral {
    /// The sine of the spiral angle at a `station`, on the trace of a blade of this `radius`.
    pub fn sine_at(self, radius: f64, mean: f64, station: f64) -> f64 {
        (station * station - mean * mean + 2.0 * mean * radius * self.angle.abs().sin())
            / (2.0 * station * radius)
    }

    /// 1 for a right-hand gear and -1 for a left-hand one.
    pub fn hand(self, member: Member) -> f64 {
        self.angle.signum() * if member == Member::Pinion { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct PitchCones {
    pub cones: [PitchCone; 2],
    /// The cone distances of the toe and of the heel, mm.
    pub stations: [f64; 2],
    /// The outer transverse module.
    pub module: f64,
    pub spiral: Option<Spiral>,
}

impl PitchCones {
    pub fn new(design: &Design, gears: [&GearSpec; 2]) -> Result<Self> {
        let cones = [
            pitch_cone(design, gears, Member::Pinion)?,
            pitch_cone(design, gears, Member::Wheel)?,
        ];
        let outer = 0.5 * design.module * f64::from(cones[0].teeth) / cones[0].sin;
        let mut pair = Self {
            cones,
            stations: [outer; 2],
            module: design.module,
            spiral: None,
        };
        let width = if gears[0].face_width_assumed {
            three_digits(pair.usual_face())
        } else {
            gears[0].face_width
        };
        if width > LONGEST_FACE * outer || width < 0.04 * design.module {
            let message = format!(
                "face_width = {width} does not suit pitch cones that are {outer:.3} mm long"
            );
            return Err(Error::at("face_width", message)
                .with_hint(format!("use about {}", three_digits(pair.usual_face()))));
        }
        pair.stations[0] = outer - width;
        pair.spiral = design
            .bevel
            .spiral_angle
            .map(|angle| pair.face_mill(design, angle))
            .transpose()?;
        Ok(pair)
    }

    pub fn outer(&self) -> f64 {
        self.stations[1]
    }

    pub fn mean(&self) -> f64 {
        0.5 * (self.stations[0] + self.stations[1])
    }

    pub fn width(&self) -> f64 {
        self.stations[1] - self.stations[0]
    }

    /// The longest face that is usual.
    pub fn usual_face(&self) -> f64 {
        (USUAL_FACE[0] * self.outer()).min(USUAL_FACE[1] * self.module)
    }

    /// 0 on straight teeth.
    pub fn spiral_angle(&self) -> f64 {
        self.spiral.map_or(0.0, |spiral| spiral.angle)
    }

    pub fn mean_normal_module(&self) -> f64 {
        self.module * self.mean() / self.outer() * self.spiral_angle().cos()
    }

    /// The module that depths, shifts and radii are given in, and the station at which the teeth have it.
    pub fn reference(&self) -> (f64, f64) {
        if self.spiral.is_some() {
            (self.mean_normal_module(), self.mean())
        } else {
            (self.module, self.outer())
        }
    }

    /// The angle from tooth to tooth on the crown gear.
    pub fn crown_pitch(&self) -> f64 {
        TAU * self.cones[0].sin / f64::from(self.cones[0].teeth)
    }

    fn face_mill(&self, design: &Design, angle: f64) -> Result<Spiral> {
        let (mean, module) = (
            self.mean(),
            self.module * self.mean() / self.outer() * angle.cos(),
        );
        let radius = design.bevel.cutter_radius.unwrap_or(three_digits(mean));
        // The two cones part by half their difference in curvature, times the square of the way along them.
        let flatter = 2.0 * END_GAP * module
            / (design.profile.pressure_angles[0].cos()
                * (0.5 * self.width() / angle.cos()).powi(2));
        let usual = three_digits(radius / (1.0 - flatter * radius).max(0.5) - radius);
        let spiral = Spiral {
            angle,
            radius,
            mismatch: design.bevel.mismatch.unwrap_or(usual),
        };
        for (key, value, blade) in [
            ("cutter_radius", radius, radius),
            ("mismatch", spiral.mismatch, radius + spiral.mismatch),
        ] {
            let is_steep = |&station: &f64| {
                spiral.sine_at(blade, mean, station).abs() > STEEPEST.to_radians().sin()
            };
            if let Some(station) = spaced(self.stations[0], self.stations[1], 2).find(is_steep) {
                let message = format!(
                    "bevel.{key} = {value} turns the teeth past {STEEPEST} degrees at a cone distance of {station:.3}"
                );
                let hint = format!(
                    "use a cutter_radius near {}, a narrower face or a smaller spiral_angle",
                    three_digits(mean * angle.abs().sin().max(0.6))
                );
                return Err(Error::at(format!("bevel.{key}"), message).with_hint(hint));
            }
        }
        Ok(spiral)
    }
}

/// A default that a drawing shows, rounded down.
pub fn three_digits(length: f64) -> f64 {
    let per_mm = 10f64.powf(2.0 - length.log10().floor());
    (length * per_mm + 1e-9).floor() / per_mm
}

fn pitch_cone(design: &Design, gears: [&GearSpec; 2], member: Member) -> Result<PitchCone> {
    let (teeth, (sin, cos)) = (gears[member.index()].teeth, design.shaft_angle.sin_cos());
    let ratio = f64::from(gears[member.other_family().index()].teeth) / f64::from(teeth);
    let angle = sin.atan2(ratio + cos);
    if angle > FRAC_PI_2 + SQUARE {
        let message = format!(
            "shaft_angle = {} gives the {member} a pitch angle of {:.3} degrees, and gearform does not cut internal bevel gears",
            (1e6 * design.shaft_angle.to_degrees()).round() / 1e6,
            angle.to_degrees()
        );
        let hint = format!(
            "use {:.6} or less, at which it is a crown gear; or tooth counts that are nearer",
            (1e6 * (-ratio).acos().to_degrees()).floor() / 1e6
        );
        return Err(Error::at("shaft_angle", message).with_hint(hint));
    }
    let (sin, cos) = if angle > FRAC_PI_2 - SQUARE {
        (1.0, 0.0)
    } else {
        angle.sin_cos()
    };
    Ok(PitchCone { teeth, sin, cos })
}
