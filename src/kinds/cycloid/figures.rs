//! A drive's part of the summary and of the drawings.

use super::rating::LoadFigures;
use super::{DISC_AND_RING, Drive};
use crate::error::Result;
use crate::figures::{Extra, ExtraFigures, Findings, MeshFigures, PartFigures, SetFigures};
use crate::part::{DataRow, Part};
use crate::profile::Tooth;
use serde::Serialize;
use serde_with::skip_serializing_none;
use std::sync::Arc;

#[skip_serializing_none]
#[derive(Debug, Serialize)]
struct DriveFigures {
    discs: u32,
    /// The eccentricity times the pins, over the radius of their circle.
    shortening: f64,
    largest_pin_diameter: f64,
    output_hole_diameter: Option<f64>,
    /// Degrees: the most.
    backlash_angle: Option<f64>,
    /// rpm.
    output_speed: Option<f64>,
    #[serde(flatten)]
    load: Option<LoadFigures>,
}

impl ExtraFigures for DriveFigures {
    fn rows(&self) -> Vec<(&'static str, Option<f64>)> {
        let load = self.load.as_ref();
        vec![
            ("pitch circle over circle of pins", Some(self.shortening)),
            (
                "largest pin without undercut",
                Some(self.largest_pin_diameter),
            ),
            ("holes for the output pins", self.output_hole_diameter),
            ("free turn of the output", self.backlash_angle),
            ("speed of the output, rpm", self.output_speed),
            (
                "torque of the output, N m",
                load.map(|load| load.output_torque),
            ),
            (
                "most force on an output pin, N",
                load.and_then(|load| load.output_pin_force),
            ),
            (
                "force on a disc's bearing, N",
                load.and_then(|load| load.bearing_force),
            ),
        ]
    }
}

impl Drive<'_> {
    pub(super) fn describe(&self, parts: &[Part; 2], findings: &mut Findings) -> Result<()> {
        let (spec, load, turn) = (self.spec, self.design.load.as_ref(), self.free_turn());
        let (loaded, stress) = load
            .map(|load| self.rate(load, &mut findings.checks))
            .transpose()?
            .unzip();
        let (figures, pitch_radius) = (&mut findings.figures, spec.eccentricity * self.lobes());
        figures.teeth_in_words = Some(format!(
            "{} pins of {} mm on a circle of {}",
            spec.pins,
            2.0 * spec.pin_radius,
            2.0 * spec.circle_radius
        ));
        figures.profile = Default::default();
        figures.parts.set(
            parts[0].member,
            PartFigures {
                undercut: Some(self.is_undercut()),
                ..of_a_part(&parts[0])?
            },
        );
        figures.parts.set(parts[1].member, of_a_part(&parts[1])?);
        let pair = figures.pair(DISC_AND_RING);
        pair.stress = stress;
        pair.mesh = MeshFigures {
            centre_distance: Some(spec.eccentricity),
            backlash: turn.map(|turn| turn.least * pitch_radius),
            transmission_error: turn.map(|turn| turn.uneven * pitch_radius),
            ..MeshFigures::default()
        };
        let own = DriveFigures {
            discs: spec.discs,
            shortening: self.shortening(),
            largest_pin_diameter: 2.0 * (self.largest_pin_radius() - spec.clearance),
            output_hole_diameter: parts[0].blank.holes.map(|holes| 2.0 * holes.radius),
            backlash_angle: turn.map(|turn| turn.most.to_degrees()),
            output_speed: load
                .and_then(|load| load.speed)
                .map(|rpm| -rpm / self.lobes()),
            load: loaded,
        };
        figures.set = Some(SetFigures {
            ratio: -self.lobes(),
            extra: Extra(Arc::new(own)),
        });
        Ok(())
    }

    /// For the drawing of the disc (0) or the ring (1), which has this `tooth`.
    pub(super) fn rows(&self, own: usize, tooth: &Tooth) -> Vec<DataRow> {
        let (spec, diameter) = (self.spec, |height: f64| {
            tooth.frame.diameter_at(height).unwrap_or(f64::NAN)
        });
        let mut rows = vec![
            DataRow::Number(
                if own == 1 && spec.has_seats {
                    "Number of seats"
                } else {
                    "Number of lobes"
                },
                "z",
                f64::from(tooth.frame.teeth),
            ),
            DataRow::Length("Circle of the pins", "dp", 2.0 * spec.circle_radius),
            DataRow::Length("Diameter of the ring's pins", "", 2.0 * spec.pin_radius),
            DataRow::Length("Eccentricity", "e", spec.eccentricity),
            DataRow::Length("Tip diameter", "da", diameter(tooth.tip_height())),
            DataRow::Length("Root diameter", "df", diameter(tooth.root_height())),
        ];
        if own == 0 {
            rows.extend([
                DataRow::Length("Clearance, normal", "", spec.clearance),
                DataRow::Number("Discs in the drive", "", f64::from(spec.discs)),
            ]);
            rows.extend(
                (self.turn_of_the_holes() != 0.0)
                    .then_some(DataRow::Words("The second disc is", "turned over")),
            );
        }
        rows
    }
}

fn of_a_part(part: &Part) -> Result<PartFigures> {
    let (tooth, blank) = (part.middle_section(), &part.blank);
    Ok(PartFigures {
        teeth: tooth.frame.teeth,
        face_width: Some(blank.width()),
        tip_diameter: tooth.frame.diameter_at(tooth.tip_height()),
        root_diameter: tooth.frame.diameter_at(tooth.root_height()),
        min_concave_radius: tooth.tightest_hollow()?.map(|(radius, _)| radius),
        bore: blank.bore,
        keyway: blank.keyway_figures(),
        outside_diameter: blank.outside.map(|radius| 2.0 * radius),
        rim_thickness: (blank.bore.is_some() || blank.outside.is_some()).then_some(blank.rim),
        ..PartFigures::default()
    })
}
