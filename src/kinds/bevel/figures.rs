//! A bevel pair's part of the summary and of the drawings.

use super::BevelGear;
use super::blank::mounting_distance;
use super::cones::PitchCones;
use crate::error::Result;
use crate::figures::{Extra, ExtraFigures, PartFigures, StageFigures, rounded};
use crate::part::{DataRow, ShopData};
use crate::profile::Arc as Meridian;
use crate::spec::Design;
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::sync::Arc;

/// Degrees and mm.
#[skip_serializing_none]
#[derive(Debug, Serialize)]
struct ConeFigures {
    pitch_angle: f64,
    face_angle: f64,
    root_angle: f64,
    inner_tip_diameter: f64,
    apex_to_crown: f64,
    crown_to_back: f64,
    mounting_distance: f64,
    virtual_teeth: Option<f64>,
}

impl ExtraFigures for ConeFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("pitch angle", Some(self.pitch_angle)),
            ("face angle", Some(self.face_angle)),
            ("root angle", Some(self.root_angle)),
            ("inner tip diameter", Some(self.inner_tip_diameter)),
            ("apex to crown", Some(self.apex_to_crown)),
            ("crown to back", Some(self.crown_to_back)),
            ("mounting distance", Some(self.mounting_distance)),
        ]
    }
}

#[skip_serializing_none]
#[derive(Debug, Serialize)]
pub struct BevelMeshFigures {
    cone_distance: f64,
    mean_cone_distance: f64,
    mean_normal_module: f64,
    inner_spiral_angle: Option<f64>,
    spiral_angle: Option<f64>,
    outer_spiral_angle: Option<f64>,
    cutter_radius: Option<f64>,
    mismatch: Option<f64>,
}

impl BevelMeshFigures {
    pub fn new(pair: &PitchCones) -> Self {
        let [inner, mean, outer] = [pair.stations[0], pair.mean(), pair.outer()].map(|station| {
            pair.spiral.map(|spiral| {
                spiral.angle.signum()
                    * spiral
                        .sine_at(spiral.radius, pair.mean(), station)
                        .asin()
                        .to_degrees()
            })
        });
        Self {
            cone_distance: pair.outer(),
            mean_cone_distance: pair.mean(),
            mean_normal_module: pair.mean_normal_module(),
            inner_spiral_angle: inner,
            spiral_angle: mean,
            outer_spiral_angle: outer,
            cutter_radius: pair.spiral.map(|spiral| spiral.radius),
            mismatch: pair.spiral.map(|spiral| spiral.mismatch),
        }
    }
}

impl ExtraFigures for BevelMeshFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("cone distance, outer", Some(self.cone_distance)),
            ("mean normal module", Some(self.mean_normal_module)),
            ("spiral angle, mean", self.spiral_angle),
            ("  at the toe", self.inner_spiral_angle),
            ("  at the heel", self.outer_spiral_angle),
            ("cutter radius", self.cutter_radius),
            ("  mismatch", self.mismatch),
        ]
    }
}

pub fn noun(pair: &PitchCones) -> &'static str {
    match pair.spiral {
        None => "straight bevel gear",
        Some(spiral) if spiral.angle == 0.0 => "Zerol bevel gear",
        Some(_) => "spiral bevel gear",
    }
}

pub fn in_words(design: &Design, pair: &PitchCones) -> String {
    let course = match pair.spiral {
        None => "straight".into(),
        Some(spiral) if spiral.angle == 0.0 => "Zerol".into(),
        Some(spiral) => format!("spiral {} degrees", rounded(spiral.angle.to_degrees())),
    };
    format!("{course}, outer module {:.3}", design.module)
}

/// Without the rows, which need the blank.
pub fn for_the_shop(design: &Design, pair: &PitchCones) -> ShopData {
    let is_milled = pair.spiral.is_some();
    let form = match (is_milled, design.bevel.is_involute) {
        (true, _) => "straight",
        (false, true) => "spherical involute",
        (false, false) => "plane (octoid)",
    };
    ShopData {
        tool: if is_milled { "Face mill" } else { "Crown gear" },
        tool_form: design.profile.is_involute().then_some(form),
        module: ["Outer transverse module", "met"],
        rows: Vec::new(),
        note: is_milled.then_some("Face-milled to a uniform depth. This gear and its mate are a matched pair; it is not a spare for a Gleason gear."),
        tool_section: "normal",
gauged: if is_milled { 1 } else { 2 },
        takes_a_ball: false,
    }
}

impl BevelGear {
    fn cones(&self) -> ConeFigures {
        let (slicing, top, cone) = (
            self.teeth.slicing,
            self.teeth.top,
            self.pass.crown.sides[0].cone,
        );
        let angle = |line: Meridian| (cone.angle() + (line.to - line.from).atan2()).to_degrees();
        let (crown, back) = (slicing.meridian(top.to).y, mounting_distance(&self.blank));
        ConeFigures {
            pitch_angle: cone.angle().to_degrees(),
            face_angle: angle(top),
            root_angle: angle(self.teeth.root),
            inner_tip_diameter: 2.0 * slicing.meridian(top.from).x,
            apex_to_crown: crown,
            crown_to_back: back - crown,
            mounting_distance: back,
            virtual_teeth: Some(cone.virtual_teeth()).filter(|teeth| teeth.is_finite()),
        }
    }

    fn hand(&self) -> Option<&'static str> {
        self.pass.pair.spiral.map(|spiral| {
            if spiral.hand(self.member) > 0.0 {
                "right"
            } else {
                "left"
            }
        })
    }

    pub(super) fn figures(&self) -> Result<PartFigures> {
        let (teeth, pair, (thinnest, tooth)) = (&self.teeth, &self.pass.pair, self.thinnest());
        let diameter = |place| Some(2.0 * teeth.slicing.meridian(place).x);
        let stage = StageFigures {
            tool: if pair.spiral.is_some() {
                "face mill"
            } else {
                "crown gear"
            },
            tool_tip_radius: Some(self.pass.crown.tip_radius).filter(|&radius| radius > 0.0),
            teeth: teeth.count,
            undercut: teeth.is_undercut(),
            trimmed_from_tip: Some(self.tip_loss()),
            ..StageFigures::default()
        };
        Ok(PartFigures {
            teeth: teeth.count,
            shift: Some(self.shift),
            hand: self.hand(),
            face_width: Some(pair.width()),
            pitch_diameter: diameter((pair.outer(), 0.0).into()),
            tip_diameter: diameter(teeth.top.to),
            root_diameter: diameter(teeth.root.to),
            addendum: Some(teeth.top.to.y),
            dedendum: Some(-teeth.root.to.y),
            extra: Some(Extra(Arc::new(self.cones()))),
            pitch_thickness: Some(teeth.named_sections()[2].2.thickness(0.0)),
            tip_thickness: Some(tooth.tip_land()),
            normal_tip_thickness: pair.spiral.map(|_| teeth.normal_land(thinnest, tooth)),
            undercut: Some(teeth.is_undercut()),
            min_concave_radius: teeth.smallest_concave_radius()?,
            bore: self.blank.bore,
            keyway: self.blank.keyway_figures(),
            rim_thickness: Some(
                (self.blank.faces[1] - teeth.root_corner(1).y) / teeth.slicing.along.x,
            ),
            stages: vec![stage],
            ..PartFigures::default()
        })
    }

    /// What the drawing's table says of the blank and of its place.
    pub(super) fn rows(&self, shaft_angle: f64) -> Vec<DataRow> {
        let (teeth, pair, cones) = (&self.teeth, &self.pass.pair, self.cones());
        let mut rows = Vec::new();
        if let Some((spiral, hand)) = pair.spiral.zip(self.hand()) {
            rows.extend([
                DataRow::Angle("Mean spiral angle", "βm", spiral.angle.abs()),
                DataRow::Words("Hand", hand),
                DataRow::Length("Mean normal module", "mmn", pair.mean_normal_module()),
                DataRow::Length("Blade radius, convex flanks", "rc0", spiral.radius),
                DataRow::Length(
                    "Blade radius, concave flanks",
                    "",
                    spiral.radius + spiral.mismatch,
                ),
            ]);
        }
        rows.extend([
            DataRow::Length("Tool tip radius", "ρa0", self.pass.crown.tip_radius),
            DataRow::Number("Profile shift coefficient", "x", self.shift),
            DataRow::Angle("Shaft angle", "Σ", shaft_angle),
            DataRow::Angle("Pitch angle", "δ", cones.pitch_angle.to_radians()),
            DataRow::Angle("Face angle", "δa", cones.face_angle.to_radians()),
            DataRow::Angle("Root angle", "δf", cones.root_angle.to_radians()),
            DataRow::Length(
                "Outer pitch diameter",
                "de",
                2.0 * teeth.slicing.pitch_radius(pair.outer()),
            ),
            DataRow::Length("Outer cone distance", "Re", pair.outer()),
            DataRow::Length("Face width", "b", pair.width()),
            DataRow::Length("Outer addendum", "hae", teeth.top.to.y),
            DataRow::Length("Outer tooth depth", "he", teeth.top.to.y - teeth.root.to.y),
            DataRow::Length("Mounting distance", "A", cones.mounting_distance),
            DataRow::Length("Crown to back", "", cones.crown_to_back),
        ]);
        rows
    }
}
