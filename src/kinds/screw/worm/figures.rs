//! A worm pair's part of the summary and of the drawings.

use super::WormPair;
use crate::check::Member;
use crate::error::Result;
use crate::figures::{Extra, ExtraFigures, Findings, PartFigures, StageFigures};
use crate::part::{DataRow, ShopData};
use crate::spec::{Design, WormForm};
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::f64::consts::TAU;
use std::sync::Arc;

/// Degrees and mm.
#[skip_serializing_none]
#[derive(Debug, Serialize)]
struct WormFigures {
    form: &'static str,
    lead_angle: f64,
    lead: f64,
    normal_module: f64,
    base_diameter: Option<f64>,
}

impl ExtraFigures for WormFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("lead angle", Some(self.lead_angle)),
            ("lead", Some(self.lead)),
            ("base diameter", self.base_diameter),
        ]
    }
}

#[derive(Debug, Serialize)]
struct ThroatFigures {
    throat_diameter: f64,
    throat_radius: f64,
    hob_diameter: f64,
    hob_module: f64,
    hob_swivel: f64,
}

impl ExtraFigures for ThroatFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        vec![
            ("throat diameter", Some(self.throat_diameter)),
            ("throat radius", Some(self.throat_radius)),
            ("hob's reference diameter", Some(self.hob_diameter)),
            (
                "  its swivel",
                Some(self.hob_swivel).filter(|&swivel| swivel != 0.0),
            ),
        ]
    }
}

/// Without the rows, which need the finished pair.
pub fn for_the_shop(design: &Design) -> ShopData {
    let tool_form = Some(design.worm.form.name());
    ShopData {
        tool: "Hob",
        tool_form,
        tool_section: "axial",
        module: ["Transverse module", "mt"],
        rows: Vec::new(),
        note: None,
        gauged: 1,
        takes_a_ball: false,
    }
}

impl WormPair<'_> {
    fn hand(&self) -> &'static str {
        if self.design.worm.is_left_hand {
            "left"
        } else {
            "right"
        }
    }

    /// Adds both parts to the summary, and gives each the rows of its drawing.
    pub(super) fn describe(&mut self, findings: &mut Findings) -> Result<()> {
        let (screw, hob, wheel) = (self.screw, self.hobbing.hob, &self.wheel);
        let worm = WormFigures {
            form: screw.form.name(),
            lead_angle: screw.lead_angle().to_degrees(),
            lead: TAU * screw.advance(),
            normal_module: screw.normal_module(),
            base_diameter: (screw.form == WormForm::Zi).then(|| 2.0 * screw.base_radius()),
        };
        let throat_diameter = 2.0 * wheel.slicing.meridian(wheel.top.at(0.5)).x;
        let throat = ThroatFigures {
            throat_diameter,
            throat_radius: 1.0 / wheel.top.curvature(),
            hob_diameter: 2.0 * hob.radius,
            hob_module: hob.pitch / std::f64::consts::PI,
            hob_swivel: hob.swivel.0.asin().abs().to_degrees(),
        };
        let rows = (
            self.rows_of_the_worm(&worm),
            self.rows_of_the_wheel(&throat),
        );
        findings.figures.teeth_in_words = Some(format!(
            "{}, {} hand, axial module {:.3}",
            worm.form,
            self.hand(),
            screw.module
        ));
        findings.figures.profile = Default::default();
        findings
            .figures
            .parts
            .set(Member::Pinion, self.figures_of_the_worm(worm)?);
        findings
            .figures
            .parts
            .set(Member::Wheel, self.figures_of_the_wheel(throat)?);
        (self.worm.rows, self.wheel.shop.rows) = rows;
        Ok(())
    }

    /// The figures that each has of its body.
    fn of_the_body(&self, own: usize) -> PartFigures {
        let blank = &self.blanks[own];
        PartFigures {
            hand: Some(self.hand()),
            face_width: Some(blank.width()),
            bore: blank.bore,
            keyway: blank.keyway_figures(),
            rim_thickness: (blank.bore.is_some() || blank.web.is_some())
                .then(|| blank.rim_over_the_web()),
            ..PartFigures::default()
        }
    }

    fn figures_of_the_worm(&self, own: WormFigures) -> Result<PartFigures> {
        let (frame, axial) = (self.worm.tooth.frame, self.worm.shown());
        Ok(PartFigures {
            teeth: frame.teeth,
            pitch_diameter: frame.diameter_at(0.0),
            tip_diameter: frame.diameter_at(axial.tip_height()),
            root_diameter: frame.diameter_at(axial.root_height()),
            form_diameter: axial
                .form_height()
                .and_then(|height| frame.diameter_at(height)),
            extra: Some(Extra(Arc::new(own))),
            pitch_thickness: Some(axial.thickness(0.0)),
            tip_thickness: Some(axial.tip_land()),
            normal_tip_thickness: Some(self.worm.normal_tip_land().max(0.0)),
            backlash_thinning: Some(self.design.backlash).filter(|&backlash| backlash > 0.0),
            min_concave_radius: axial.tightest_hollow()?.map(|(radius, _)| radius),
            ..self.of_the_body(0)
        })
    }

    fn figures_of_the_wheel(&self, own: ThroatFigures) -> Result<PartFigures> {
        let (wheel, tool, middle) = (
            &self.wheel,
            &self.hobbing.tool,
            self.wheel.named_sections()[1].2,
        );
        let undercut = self.cuts.iter().any(|(_, cut)| cut.undercut.is_some());
        let stage = StageFigures {
            tool: "hob",
            tool_tip_radius: Some(tool.tip_radius).filter(|&radius| radius > 0.0),
            teeth: wheel.count,
            centre_distance: Some(self.hobbing.hob.distance),
            undercut,
            ..StageFigures::default()
        };
        Ok(PartFigures {
            teeth: wheel.count,
            shift: Some(tool.datum / wheel.module),
            pitch_diameter: middle.frame.diameter_at(0.0),
            tip_diameter: middle.frame.diameter_at(wheel.top.to.y),
            root_diameter: middle.frame.diameter_at(middle.root_height()),
            extra: Some(Extra(Arc::new(own))),
            pitch_thickness: (middle.root_height() < 0.0 && middle.tip_height() >= 0.0)
                .then(|| middle.thickness(0.0)),
            normal_tip_thickness: Some(self.least_land().0),
            undercut: Some(undercut),
            min_concave_radius: wheel.smallest_concave_radius()?,
            stages: vec![stage],
            ..self.of_the_body(1)
        })
    }

    fn rows_of_the_worm(&self, figures: &WormFigures) -> Vec<DataRow> {
        let (axial, diameter) = (self.worm.shown(), 2.0 * self.screw.radius);
        let form = match self.screw.form {
            WormForm::Za => "ZA, straight axially",
            WormForm::Zn => "ZN, straight in the space",
            WormForm::Zi => "ZI, involute",
            WormForm::Zk(_) => "ZK, by a conical disc",
        };
        let mut rows = vec![DataRow::Words("Flank form", form)];
        rows.extend(
            figures
                .base_diameter
                .map(|base| DataRow::Length("Base diameter", "db", base)),
        );
        if let WormForm::Zk(radius) = self.screw.form {
            rows.push(DataRow::Length("Radius of the disc, at d", "", radius));
        }
        rows.extend([
            DataRow::Angle("Lead angle", "γ", self.screw.lead_angle()),
            DataRow::Words("Hand", self.hand()),
            DataRow::Length("Lead", "pz", figures.lead),
            DataRow::Length("Axial pitch", "px", axial.frame.pitch),
            DataRow::Length("Reference diameter", "d", diameter),
            DataRow::Length("Tip diameter", "da", diameter + 2.0 * axial.tip_height()),
            DataRow::Length("Root diameter", "df", diameter + 2.0 * axial.root_height()),
            DataRow::Length("Axial thickness at d", "sx", axial.thickness(0.0)),
        ]);
        rows
    }

    fn rows_of_the_wheel(&self, throat: &ThroatFigures) -> Vec<DataRow> {
        let (wheel, reference) = (&self.wheel, self.wheel.slicing.origin.x);
        let mut rows = vec![
            DataRow::Angle("Lead angle of the worm", "γ", self.screw.lead_angle()),
            DataRow::Words("Hand", self.hand()),
            DataRow::Length("Lead of the worm", "pz", TAU * self.screw.advance()),
            DataRow::Number(
                "Profile shift coefficient",
                "x",
                self.hobbing.tool.datum / wheel.module,
            ),
            DataRow::Length("Reference diameter", "d", 2.0 * reference),
            DataRow::Length("Throat diameter", "da", throat.throat_diameter),
            DataRow::Length("Throat radius", "rk", throat.throat_radius),
            DataRow::Length("Hob's reference diameter", "d0", throat.hob_diameter),
        ];
        if throat.hob_swivel > 0.0 {
            rows.extend([
                DataRow::Number("Hob's axial module", "mx0", throat.hob_module),
                DataRow::Angle("Hob's swivel", "", throat.hob_swivel.to_radians()),
            ]);
        }
        rows
    }
}
