//! A face gear's part of the summary, and the figures that only it has.

use super::FaceGear;
use super::cutting::Cutting;
use super::mating::PinionPlace;
use super::shaper::Shaper;
use crate::check::Member;
use crate::error::Result;
use crate::figures::{Extra, ExtraFigures, PartFigures, StageFigures};
use crate::kinds::cylindrical::ToothSource;
use crate::numeric::{spaced, try_filter_map};
use crate::part::{DataRow, ShopData};
use crate::profile::Flank;
use crate::spec::Design;
use kurbo::Point;
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::sync::Arc;

/// Steps along the undercut at which its edge is listed.
const UNDERCUT_STEPS: usize = 8;

#[skip_serializing_none]
#[derive(Debug, Serialize)]
struct Radii {
    inner_radius: f64,
    outer_radius: f64,
    undercut_radius: Option<f64>,
    /// Of each flank that has a singular point, where the two differ.
    drive_undercut_radius: Option<f64>,
    coast_undercut_radius: Option<f64>,
    pointing_radius: Option<f64>,
    undercut_boundary: Vec<UndercutEdge>,
}

#[derive(Debug, Serialize)]
struct UndercutEdge {
    radius: f64,
    z: f64,
}

impl ExtraFigures for Radii {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("inner radius of the teeth", Some(self.inner_radius)),
            ("outer radius of the teeth", Some(self.outer_radius)),
            ("undercut radius", self.undercut_radius),
            ("  of the drive flank", self.drive_undercut_radius),
            ("  of the coast flank", self.coast_undercut_radius),
            ("pointing radius", self.pointing_radius),
        ]
    }
}

#[skip_serializing_none]
#[derive(Debug, Serialize)]
pub struct PinionFigures {
    pub axis_offset: Option<f64>,
    pub pinion_axis_height: f64,
    pub pinion_face: [f64; 2],
}

impl ExtraFigures for PinionFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![("axis offset", self.axis_offset)]
    }
}

/// `root` is the height of the roots.
pub fn for_the_shop(design: &Design, shaper: &Shaper, cutting: &Cutting, root: f64) -> ShopData {
    let mut rows = vec![DataRow::Angle("Shaft angle", "Σ", design.shaft_angle)];
    if design.helix != 0.0 {
        rows.push(DataRow::Angle(
            "Shaper's helix angle",
            "β0",
            design.helix.abs(),
        ));
        rows.push(DataRow::Words(
            "Shaper's hand",
            if design.helix > 0.0 { "right" } else { "left" },
        ));
    }
    if design.axis_offset != 0.0 {
        rows.push(DataRow::Length(
            "Offset of the axes",
            "E",
            design.axis_offset.abs(),
        ));
        rows.push(DataRow::Words(
            "A pinion at the top is offset",
            if design.axis_offset > 0.0 {
                "to the left"
            } else {
                "to the right"
            },
        ));
    }
    if cutting.lie.cos != 0.0 {
        rows.push(DataRow::Angle(
            "Pitch and face angle",
            "δ",
            design.shaft_angle,
        ));
    }
    rows.extend([
        DataRow::Length("Reference diameter", "d", 2.0 * cutting.pitch_radius()),
        DataRow::Length("Addendum", "ha", cutting.top),
        DataRow::Length("Tooth depth", "h", cutting.top - root),
    ]);
    let tool_form = shaper.plane_flanks.then_some("plane flanks");
    ShopData {
        tool: "Shaper",
        tool_form,
        module: ["Normal module", "mn"],
        rows,
        note: None,
        tool_section: "transverse",
        gauged: 1,
        takes_a_ball: true,
    }
}

impl FaceGear {
    pub(super) fn figures(&self, source: &ToothSource) -> Result<PartFigures> {
        let (teeth, [inner, outer]) = (&self.teeth, self.teeth.stations);
        let undercut = teeth.undercut_limit.filter(|_| teeth.is_undercut());
        let along_it = undercut
            .into_iter()
            .flat_map(|limit| spaced(inner, limit.min(outer), UNDERCUT_STEPS));
        let meridian =
            |station: f64, height: f64| teeth.slicing.meridian(Point::new(station, height));
        let worst = self
            .inner_limits
            .map(|limit| limit.filter(|limit| Some(limit.station) == teeth.undercut_limit));
        let flank = if worst[0].is_some() {
            Flank::Drive
        } else {
            Flank::Coast
        };
        let [drive, coast] = self.inner_limits.map(|limit| {
            limit?
                .undercut_radius
                .filter(|_| !self.cutting.is_symmetric())
        });
        let radii = Radii {
            inner_radius: self.radius(inner),
            outer_radius: self.radius(outer),
            undercut_radius: worst[flank as usize]
                .map(|limit| limit.undercut_radius.unwrap_or(self.radius(limit.station))),
            drive_undercut_radius: drive,
            coast_undercut_radius: coast,
            pointing_radius: teeth
                .pointing_limit
                .map(|limit| meridian(limit, self.top).x),
            undercut_boundary: try_filter_map(along_it, |station| {
                let ends = teeth
                    .section(station)?
                    .and_then(|tooth| tooth.side(flank).flank());
                Ok(ends
                    .map(|[foot, _]| meridian(station, foot.height))
                    .map(|foot| UndercutEdge {
                        radius: foot.x,
                        z: foot.y,
                    }))
            })?,
        };
        Ok(PartFigures {
            teeth: teeth.count,
            pitch_diameter: Some(2.0 * self.cutting.pitch_radius()),
            face_width: Some(outer - inner),
            extra: Some(Extra(Arc::new(radii))),
            addendum: Some(self.top),
            dedendum: Some(-self.root),
            tip_thickness: Some(self.least_land().0),
            undercut: Some(teeth.is_undercut()),
            min_concave_radius: teeth.smallest_concave_radius()?,
            bore: self.blank.bore,
            keyway: self.blank.keyway_figures(),
            rim_thickness: Some(self.rim),
            stages: self.stage_figures(source),
            ..PartFigures::default()
        })
    }

    /// What the drawing says of where the pinion stands.
    pub(super) fn mounting_row(&self, place: PinionPlace) -> DataRow {
        let label = if self.cutting.lie.cos == 0.0 {
            "Back face to the pinion's axis"
        } else {
            "Back face to where the axes cross"
        };
        DataRow::Length(
            label,
            "A",
            place.crossing(&self.cutting)[0] - self.blank.faces[1],
        )
    }

    fn stage_figures(&self, source: &ToothSource) -> Vec<StageFigures> {
        let (tool, module) = (&self.shaper.tool, self.teeth.module);
        let mut stages: Vec<StageFigures> = tool
            .stages()
            .iter()
            .map(|stage| stage.figures(module, stage.blank))
            .collect();
        let count = stages.len() + 1;
        if let Some(first) = stages.first_mut() {
            first.rack = source
                .chain()
                .map(|chain| chain.first_rack(Member::Wheel, count));
        }
        stages.push(StageFigures {
            tool: "shaper",
            tool_teeth: Some(self.shaper.teeth()),
            tool_flank: Some(if self.shaper.plane_flanks {
                "plane"
            } else {
                "generated"
            }),
            tool_shift: Some(tool.datum / module),
            tool_tip_radius: (tool.tip_radius > 0.0).then_some(tool.tip_radius),
            teeth: self.teeth.count,
            axis_height: Some(self.cutting.lift + self.cutting.tool_radius()),
            undercut: self.teeth.is_undercut(),
            trimmed_from_tip: self.tip_loss().map(|(lost, _)| lost),
            chosen: self.shaper.chosen.then_some(true),
            ..StageFigures::default()
        });
        stages
    }
}
