//! A rack from a drawing, and the two families of teeth that it stands for.

use super::rack_edge::{
    another_pitch, contour, refuse_another_pitch, refuse_another_size, refuse_overhang, repeated,
    toothed_edge,
};
use super::{Closeness, DrawnSide, Tolerance, UnrolledOutline, sound};
use crate::check::Check;
use crate::error::Result;
use crate::input::Drawing;
use crate::numeric::{bounds, spaced};
use crate::profile::rack::{Family, REACH};
use crate::profile::{Centrode, Frame, Radius, Role, Side};
use crate::spec::{Datum, DrawnProfile, Profile};
use kurbo::Affine;
use std::f64::consts::PI;

/// Modules. Heights closer than this are the same to a designer.
const SAME: f64 = 0.002;
/// The sine of a slope. A side that was made tangent to its root land starts level but for rounding noise.
const TANGENT_TO_ROOT: f64 = 1e-7;
/// Relative. A fillet whose curvature varies by less is one arc, and a root radius can stand for it.
const SAME_RADIUS: f64 = 1e-4;

/// The pinion's tooth as drawn.
pub struct DrawnRack {
    pub drive: Side,
    pub coast: Option<Side>,
    /// Whether both flanks were drawn, and so the lands between them.
    has_lands: bool,
    pub closeness: Closeness,
    /// The warning, if it seems to be drawn above or below its datum line.
    pub off_datum: Option<Check>,
}

impl DrawnRack {
    pub fn new(drawing: &Drawing, module: f64, given: &DrawnProfile) -> Result<Self> {
        let at = match given.datum {
            Some(Datum::Auto) => None,
            Some(Datum::At(y)) => Some(y * drawing.unit),
            None => Some(0.0),
        };
        let contour = contour(drawing, at)?;
        sound(drawing, contour)?;
        let (frame, tolerance) = (
            Frame::rack(PI * module, 1),
            Tolerance::new(drawing, contour, module, given.fit_tolerance),
        );
        let nodes = repeated(toothed_edge(contour, tolerance.level()), tolerance.level());
        let about = |y: f64| {
            UnrolledOutline::new(
                drawing,
                &nodes,
                frame,
                Affine::translate((0.0, y)),
                tolerance,
            )
        };
        let datum = at.unwrap_or(bounds(nodes.iter().map(|node| node.at)).center().y);
        let outline = about(datum);
        refuse_overhang(&outline)?;
        let sides = outline.sides()?;
        refuse_another_pitch(&outline, &sides)?;
        if at.is_some() {
            let rack = Self::of(&outline, &sides)?;
            let off_datum = given
                .datum
                .is_none()
                .then(|| outline.datum_check(&sides))
                .transpose()?
                .flatten();
            return Ok(Self { off_datum, ..rack });
        }
        let even = outline.even_height(&sides)?.ok_or_else(|| {
            let refusal =
                drawing.refusal("it shows no line on which tooth and space are equally wide");
            refusal.with_hint(
                "draw both flanks of a tooth, or give profile.datum as the y of the datum line",
            )
        })?;
        let outline = about(datum + even);
        Self::of(&outline, &outline.sides()?)
    }

    fn of(outline: &UnrolledOutline, sides: &[DrawnSide]) -> Result<Self> {
        refuse_another_size(outline, sides)?;
        if let [drawn_side] = sides {
            let (drive, closeness) = outline.half_pitch_side(drawn_side)?;
            return Ok(Self {
                drive,
                coast: None,
                has_lands: false,
                closeness,
                off_datum: None,
            });
        }
        let (pair, pitches) = outline.fullest_pair(sides);
        let drawn = outline.tooth(pair, pitches)?;
        outline.all_alike(sides, &drawn, |pitch| another_pitch(outline, pitch))?;
        let mut sides = drawn.tooth.sides().cloned();
        let drive = sides
            .next()
            .ok_or_else(|| outline.drawing.refusal("its flanks leave no tooth"))?;
        Ok(Self {
            drive,
            coast: sides.next(),
            has_lands: true,
            closeness: drawn.closeness,
            off_datum: None,
        })
    }

    pub fn description(&self) -> &'static str {
        match (self.has_lands, &self.coast) {
            (false, _) => "one flank of a rack",
            (true, None) => "a symmetric rack",
            (true, Some(_)) => "an asymmetric rack",
        }
    }

    /// A warning if the flank had to be carried on where it works.
    pub fn reach_check(&self, profile: &Profile, module: f64) -> Option<Check> {
        let families = self.families(profile, module);
        let drawn = [self.drive.top().height, -self.drive.bottom().height];
        let own = (0..2).find(|&own| drawn[own] < families[own].addendum - 0.01 * module)?;
        let [reach, addendum] = [drawn[own], families[own].addendum].map(|height| height / module);
        let message = format!(
            "the flank is drawn only {reach:.3} modules from the datum line, and was carried straight on to the addendum of {addendum:.3}; \
             check the module and the units, draw more of it, or set addendum = {reach:.2}"
        );
        Some(Check::warn("profile_file", message))
    }

    pub fn families(&self, profile: &Profile, module: f64) -> [Family; 2] {
        let pitch = PI * module;
        let own: Vec<Side> = [&self.drive]
            .into_iter()
            .chain(&self.coast)
            .cloned()
            .collect();
        let shapes = [
            own.clone(),
            own.iter().map(|side| side.inverse(pitch, 0.0)).collect(),
        ];
        let depths = shapes.each_ref().map(|sides| -sides[0].bottom().height);
        let standard = profile.addendum.unwrap_or(Profile::ADDENDUM) * module;
        let roots = [0, 1].map(|own| {
            // A rounding at the addendum of a basic rack is the tooth's own tip, not the tip of its mate's tool.
            let is_a_tip = (depths[own] - standard).abs() < 10.0 * SAME * module
                && depths[1 - own] > standard + 0.1 * module;
            Root::new(&shapes[own], is_a_tip, self.has_lands, profile, module)
        });
        [0, 1].map(|own| {
            let (root, mate) = (&roots[own], &roots[1 - own]);
            let is_short =
                mate.is_drawn && mate.dedendum < 1.1 * module && profile.addendum.is_none();
            let addendum = if is_short {
                0.8 * mate.dedendum
            } else {
                standard
            };
            let mut sides = shapes[own].iter().map(|side| {
                let trims_the_tip = side
                    .flank()
                    .is_some_and(|[_, top]| top.height < addendum - SAME * module);
                let side = if trims_the_tip && (mate.is_drawn || mate.is_a_tip) {
                    side.clone()
                } else {
                    carried_on(side, module)
                };
                if root.is_drawn && !root.is_plain {
                    side
                } else {
                    carried_on(&side.inverse(pitch, 0.0), module).inverse(pitch, 0.0)
                }
            });
            let drive = sides.next().unwrap_or_else(|| shapes[own][0].clone());
            Family {
                drive,
                coast: sides.next(),
                addendum,
                dedendum: root.dedendum,
                root_radius: root.radius,
            }
        })
    }
}

/// The bottom of one family's spaces, which is the tip of its tool.
struct Root {
    /// The tool ends as it is drawn. Otherwise its flank is carried on, and rounded by `radius`.
    is_drawn: bool,
    /// What is drawn is just what `radius` makes, so the flank can go on past it for a cutter's sake.
    is_plain: bool,
    is_a_tip: bool,
    dedendum: f64,
    radius: Radius,
}

impl Root {
    fn new(
        sides: &[Side],
        is_a_tip: bool,
        has_lands: bool,
        profile: &Profile,
        module: f64,
    ) -> Self {
        let (depth, is_level) = (-sides[0].bottom().height, |side: &Side| {
            side.bottom().normal.x < TANGENT_TO_ROOT
        });
        let is_finished = !is_a_tip
            && sides
                .iter()
                .any(|side| is_level(side) || side.pieces()[0].role == Role::Fillet);
        let is_drawn = is_finished
            && profile.root_radius.is_none()
            && profile
                .dedendum
                .is_none_or(|dedendum| (dedendum * module - depth).abs() < SAME * module);
        let dedendum = match profile.dedendum {
            Some(dedendum) if !is_drawn => dedendum * module,
            _ if is_finished => depth,
            _ => (Profile::DEDENDUM * module).max(if has_lands { depth } else { 0.0 }),
        };
        let drawn = Some(-1.0 / sides[0].bottom().curvature()).filter(|radius| {
            is_finished && sides.iter().all(is_level) && (0.0..5.0 * module).contains(radius)
        });
        let default = drawn.map_or(
            if is_drawn { 0.0 } else { Profile::ROOT_RADIUS },
            |radius| radius / module,
        );
        let is_arc = |side: &Side| match (side.pieces(), drawn) {
            ([fillet, flank, ..], Some(radius)) => {
                let is_round = spaced(0.0, 1.0, 4)
                    .all(|t| (fillet.at(t).curvature() * radius + 1.0).abs() < SAME_RADIUS);
                is_round
                    && (fillet.role, flank.role) == (Role::Fillet, Role::Flank)
                    && Side::kink(fillet.end.normal, flank.start.normal) == 0.0
            }
            _ => false,
        };
        Self {
            is_drawn,
            is_plain: sides.iter().all(is_arc),
            is_a_tip,
            dedendum,
            radius: Radius::in_modules(profile.root_radius, default, module),
        }
    }
}

/// The side without its tip rounding, and carried straight on from there.
fn carried_on(side: &Side, module: f64) -> Side {
    let bare = Side::new(
        side.pieces()
            .iter()
            .filter(|piece| piece.role != Role::Trim)
            .cloned()
            .collect(),
    );
    bare.as_ref()
        .unwrap_or(side)
        .extended(Centrode::LINE, 0.5 * REACH * module)
}
