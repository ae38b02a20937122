//! The hob of a worm wheel, and its pass over the throated blank.

use super::motion::{HobSetting, InAPlane};
use super::thread::Screw;
use crate::envelope::{Cut, Envelope, Meshing, cut_each_side};
use crate::error::{Error, Result};
use crate::kinds::working_flank::{FlankMaker, makers_in};
use crate::numeric::spaced;
use crate::part::{Crossing, FlankSample, Slicing, SpatialPass, Tool, Twist};
use crate::profile::{Arc as Meridian, Flank, ProfilePoint, Radius, Side, Tip, Tooth};
use crate::spec::{Design, GearSpec, Profile};
use kurbo::Point;
use nalgebra::{UnitQuaternion, Vector3};

/// Modules by which the hob's root clears the throat, and by which the outside stands over the throat by default.
const CLEARANCE: f64 = 0.25;
const OVER_THE_THROAT: f64 = 0.5;
/// The least depth of a tooth at the ends of the face, and the least level top beside the throat, in modules.
const LEAST_DEPTH: f64 = 0.2;
const LEAST_LEVEL: f64 = 0.01;
/// The part of its way to the blank's outside at which the hob's section is no longer followed.
const FOLLOWED: f64 = 0.8;
/// The least sine of the pressure angle that a swivelled hob may have in any plane. Nearer to zero one of its points
/// cuts a plane more than once.
const LEAST_SLOPE: f64 = 0.04;

#[derive(Clone, Debug)]
pub struct Hobbing {
    /// Its axial section, with the wheel's shift as its datum.
    pub tool: Tool,
    pub hob: HobSetting,
    pub slicing: Slicing,
    pub teeth: u32,
    /// Axial, the worm's.
    pub module: f64,
    pub face: [f64; 2],
    /// From one end of the throat to the other, as `(z, height)`.
    pub throat: Meridian,
}

/// A gear's dedendum and addendum in mm, and the rounding of its root with the key that gives it.
pub fn depths(design: &Design, spec: &GearSpec, member: &str) -> ([f64; 2], Radius, String) {
    let (profile, own) = (&design.profile, &spec.tooling);
    let depths = [
        own.dedendum
            .or(profile.dedendum)
            .unwrap_or(Profile::DEDENDUM),
        spec.addendum
            .or(profile.addendum)
            .unwrap_or(Profile::ADDENDUM),
    ];
    let radius = Radius::in_modules(
        own.root_radius.or(profile.root_radius),
        Profile::ROOT_RADIUS,
        design.module,
    );
    (
        depths.map(|modules| modules * design.module),
        radius,
        format!(
            "{}.root_radius",
            if own.root_radius.is_some() {
                member
            } else {
                "profile"
            }
        ),
    )
}

impl Hobbing {
    /// For a wheel that is `width` wide, and `shift` modules further from the `worm`. `hand` is 1 or -1.
    pub fn new(
        design: &Design,
        spec: &GearSpec,
        worm: &Screw,
        hand: f64,
        width: f64,
        shift: f64,
    ) -> Result<Self> {
        let (module, screw) = (worm.module, worm.oversize(design.worm.hob_oversize));
        let ([dedendum, addendum], radius, key) = depths(design, spec, "wheel");
        let side = screw
            .side([-addendum - CLEARANCE * module, dedendum])?
            .thinned(0.5 * spec.thickness_allowance / screw.lead_angle().cos());
        let sharp = Tooth::new(screw.frame(), side.clone(), None, dedendum)
            .filter(|tooth| tooth.tip == Tip::Land);
        let sharp = sharp.and_then(|tooth| tooth.with_open_spaces(side, None)).filter(|tooth| tooth.root_height() < -addendum).ok_or_else(|| {
            Error::at("profile.dedendum", "the hob's thread or its space comes to a point before it is as deep as the wheel's teeth")
                .with_hint("use a smaller dedendum, addendum or pressure angle, or a smaller lead angle")
        })?;
        let (tooth, tip_radius) = sharp.with_round_tip(radius, &key, module)?;

        let (reference, lift) = (0.5 * module * f64::from(spec.teeth), shift * module);
        let (throat, outside) = throat(
            spec,
            worm,
            [reference, lift + addendum],
            worm.radius - addendum,
            width,
        )?;
        let (distance, tip) = (reference + lift + screw.radius, screw.radius + dedendum);
        let (root, nearest) = (distance - tip, distance - reference - outside);
        let widest = 2.0
            * (tip * tip - (nearest + LEAST_DEPTH * module).powi(2))
                .max(0.0)
                .sqrt();
        if root < 0.1 * reference {
            return Err(Error::at(
                "wheel.teeth",
                format!(
                    "wheel.teeth = {} leaves no wheel under the roots",
                    spec.teeth
                ),
            )
            .with_hint("use more teeth, or more shift"));
        } else if width > widest {
            let message =
                format!("face_width = {width} is so wide that the hob leaves no teeth at the ends");
            return Err(Error::at("face_width", message).with_hint(format!(
                "use {:.2} or less; about {:.1} works",
                widest - 0.005,
                working_width(worm)
            )));
        }
        let hob = HobSetting {
            radius: screw.radius,
            pitch: screw.frame().pitch,
            advance: hand * screw.advance(),
            distance,
            swivel: (hand * (worm.lead_angle() - screw.lead_angle())).sin_cos(),
            rolling: 0.5 * screw.module * f64::from(spec.teeth),
            reach: ((reference + outside).powi(2) - root * root).sqrt() + module,
            wrap: (1.0 - (FOLLOWED * nearest / tip).powi(2)).sqrt(),
        };
        let face = [-0.5 * width, 0.5 * width];
        let twist = Twist::of(face, |z| hand * z * worm.lead_angle().tan() / reference);
        let tool = Tool {
            datum: lift,
            tip_radius,
            ..Tool::plain(tooth)
        };
        let hobbing = Self {
            tool,
            hob,
            slicing: Slicing {
                twist,
                ..Slicing::planes(reference)
            },
            teeth: spec.teeth,
            module,
            face,
            throat,
        };
        hobbing.refuse_a_swivel_on_level_flanks(design, nearest)?;
        Ok(hobbing)
    }

    /// `nearest` is how near the blank comes to the hob's axis.
    fn refuse_a_swivel_on_level_flanks(&self, design: &Design, nearest: f64) -> Result<()> {
        let (tooth, width) = (&self.tool.tooth, self.face[1] - self.face[0]);
        let is_level = |z: f64| {
            let heights = spaced(
                (nearest.hypot(z) - self.hob.radius).min(tooth.tip_height()),
                tooth.tip_height(),
                8,
            );
            heights
                .map(|height| {
                    self.motion(Flank::Drive, z)
                        .slope(&tooth.side(Flank::Drive).at_height(height))
                })
                .any(|slope| slope < LEAST_SLOPE)
        };
        if self.hob.swivel.0 == 0.0 || !spaced(self.face[0], self.face[1], 8).any(is_level) {
            return Ok(());
        }
        let message = format!(
            "worm.hob_oversize = {} swivels a hob whose flanks have no pressure angle at the ends of a face of {width:.3} mm",
            design.worm.hob_oversize
        );
        Err(Error::at("worm.hob_oversize", message).with_hint(
            "use a narrower face, a larger pressure angle, or a hob of the worm's own size",
        ))
    }

    pub fn motion(&self, flank: Flank, z: f64) -> InAPlane {
        InAPlane {
            hob: self.hob,
            z: flank.sign() * z,
            work: self.slicing.frame(z, self.teeth),
            middle: flank.sign() * self.slicing.twist.at(z),
        }
    }

    fn envelope(&self, flank: Flank, z: f64) -> Result<Envelope> {
        Envelope::of_flank(self.tool.tooth.side(flank), &self.motion(flank, z))
    }

    /// The hob in the mid-plane.
    pub fn thread(&self) -> ThreadInAPlane {
        ThreadInAPlane {
            hob: self.hob,
            slicing: self.slicing,
            z: 0.0,
        }
    }
}

/// The width over which the reference cylinder of a `worm` lies inside its tips.
pub fn working_width(worm: &Screw) -> f64 {
    2.0 * worm.module * (2.0 * worm.radius / worm.module + 1.0).sqrt()
}

/// The throat of this `radius` about the worm's axis, and the height of the outside.
/// `reference` is the wheel's radius, and `height` is the throat's in the mid-plane.
fn throat(
    spec: &GearSpec,
    worm: &Screw,
    [reference, height]: [f64; 2],
    radius: f64,
    width: f64,
) -> Result<(Meridian, f64)> {
    let rise = spec.tip_diameter.map_or(
        (OVER_THE_THROAT * worm.module).min(0.5 * radius),
        |diameter| 0.5 * diameter - reference - height,
    );
    if rise < LEAST_LEVEL * worm.module || rise > 0.6 * radius {
        let [least, most] =
            [LEAST_LEVEL * worm.module, 0.6 * radius].map(|rise| 2.0 * (reference + height + rise));
        let message = format!(
            "wheel.tip_diameter = {:.3} does not suit a throat of diameter {:.3}",
            2.0 * (reference + height + rise),
            2.0 * (reference + height)
        );
        return Err(Error::at("wheel.tip_diameter", message).with_hint(format!(
            "use {:.2} to {:.2}",
            least + 0.005,
            most - 0.005
        )));
    }
    let half = (rise * (2.0 * radius - rise)).sqrt();
    let half = if half > 0.5 * width - LEAST_LEVEL * worm.module {
        0.5 * width
    } else {
        half
    };
    let rise = radius - (radius * radius - half * half).sqrt();
    Ok((
        Meridian {
            from: Point::new(-half, height + rise),
            to: Point::new(half, height + rise),
            bulge: rise / half,
        },
        height + rise,
    ))
}

impl SpatialPass for Hobbing {
    fn tool(&self) -> &Tool {
        &self.tool
    }

    fn cut(&self, z: f64) -> Result<Option<Cut>> {
        cut_each_side(
            &self.tool.tooth,
            Flank::BOTH.map(|flank| self.motion(flank, z)),
            self.throat.height_over(z),
        )
    }

    fn flank_points(&self, flank: Flank, z: f64, heights: &[f64]) -> Result<Vec<FlankSample>> {
        let (envelope, turned_over) = (
            self.envelope(flank, z)?,
            Vector3::new(1.0, flank.sign(), flank.sign()),
        );
        let sample = |made: Meshing| {
            let position =
                self.slicing
                    .position(flank, z, Point::new(made.work.across, made.work.height));
            let (cut_at, normal) = self.motion(flank, z).in_space(&made.tool);
            let turned = position.y.atan2(position.x) - flank.sign() * cut_at.y.atan2(cut_at.x);
            FlankSample {
                flank,
                position,
                normal: UnitQuaternion::new(turned * Vector3::z())
                    * normal.component_mul(&turned_over),
            }
        };
        Ok(heights
            .iter()
            .filter_map(|&height| envelope.meshing_at(height))
            .map(sample)
            .collect())
    }

    fn crossing(&self, z: f64) -> Box<dyn Crossing> {
        Box::new(ThreadInAPlane { z, ..self.thread() })
    }
}

impl FlankMaker for Hobbing {
    fn slicing(&self) -> &Slicing {
        &self.slicing
    }

    fn size(&self) -> f64 {
        self.module
    }

    fn profile(&self, flank: Flank) -> &Side {
        self.tool.tooth.side(flank)
    }

    fn makers(&self, flank: Flank, z: f64) -> Result<Option<[f64; 2]>> {
        let Some(section) = self.cut(z)? else {
            return Ok(None);
        };
        Ok(makers_in(section, flank, self.envelope(flank, z)?))
    }

    fn place(&self, flank: Flank, z: f64, point: &ProfilePoint) -> Point {
        self.motion(flank, z).place(point)
    }
}

/// A hob or a worm as the rack that it is in one plane of the wheel, for a picture.
#[derive(Clone, Copy, Debug)]
pub struct ThreadInAPlane {
    pub hob: HobSetting,
    pub slicing: Slicing,
    pub z: f64,
}

impl Crossing for ThreadInAPlane {
    fn at(&self, roll: f64, point: Point) -> Point {
        let (hob, (sin, cos)) = (&self.hob, self.hob.swivel);
        let aside = |along: f64| (self.z + along * sin) / cos;
        let angle = |along: f64| {
            (aside(along) / (hob.radius + point.y).max(f64::MIN_POSITIVE))
                .clamp(-1.0, 1.0)
                .asin()
        };
        let along = point.x - roll + hob.advance * angle(point.x - roll);
        let depth = (hob.radius + point.y).max(0.0) * angle(along).cos();
        Point::new(
            -(along * cos + aside(along) * sin),
            hob.distance - depth - self.slicing.origin.x,
        )
    }

    fn travel(&self, roll: f64) -> f64 {
        self.slicing.origin.x
            * ((roll + 0.5 * self.hob.pitch) / self.hob.rolling - self.slicing.twist.at(self.z))
    }

    fn reach(&self) -> f64 {
        self.hob.reach.min(2.0 * self.hob.pitch)
    }
}
