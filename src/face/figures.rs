//! A face gear's part of the summary, and its pair's.

use super::mesh_checks::Running;
use super::{FaceContact, FaceGear, FaceMesh};
use crate::check::Member;
use crate::gear::Maker;
use crate::profile::Flank;
use crate::spec::Design;
use serde_json::{Value, json};

/// Steps along the undercut at which its edge is listed.
const UNDERCUT_STEPS: usize = 8;

impl FaceGear {
    /// The keys under `wheel`; nulls are dropped later.
    pub(super) fn figures(&self, maker: &Maker) -> Value {
        let (shaper, body, [inner, outer]) = (&self.shaper, &self.body, self.radii);
        let mut stages: Vec<Value> =
            shaper.stages.iter().map(|stage| stage.figures(self.module, stage.blank)).collect();
        if let (Maker::Rack(shop), Some(first)) = (maker, stages.first_mut()) {
            first["rack"] = json!(shop.first_rack(Member::Wheel, shaper.stages.len() + 1));
        }
        stages.push(json!({
            "tool": "shaper",
            "tool_teeth": shaper.tooth.frame.teeth,
            "tool_flank": if shaper.plane_flanks { "plane" } else { "generated" },
            "tool_shift": shaper.datum / self.module,
            "tool_tip_radius": (shaper.tip_radius > 0.0).then_some(shaper.tip_radius),
            "teeth": self.teeth,
            "axis_height": self.cutting.offset + 1.0 / shaper.tooth.frame.centrode.curvature,
            "undercut": self.is_undercut(),
            "trimmed_from_tip": self.tip_loss().map(|(lost, _)| lost),
            "chosen": shaper.chosen.then_some(true),
        }));
        let boundary = self.undercut_radius.filter(|_| self.is_undercut()).map(|limit| {
            let radii = crate::numeric::spaced(inner, limit.min(outer), UNDERCUT_STEPS);
            let edge = |radius: f64| {
                Some(json!({ "radius": radius, "z": self.section(radius)?.side(Flank::Drive).flank()?[0].height }))
            };
            radii.filter_map(edge).collect::<Vec<Value>>()
        });
        json!({ "wheel": {
            "teeth": self.teeth,
            "pitch_diameter": 2.0 * self.pitch_radius(),
            "inner_radius": inner,
            "outer_radius": outer,
            "face_width": outer - inner,
            "undercut_radius": self.undercut_radius,
            "pointing_radius": self.pointing_radius,
            "addendum": self.top,
            "dedendum": -self.root,
            "tip_thickness": self.least_land().0,
            "undercut": self.is_undercut(),
            "undercut_boundary": boundary,
            "min_concave_radius": self.smallest_concave_radius(),
            "bore": body.bore,
            "keyway": body.keyway.map(|[width, depth]| json!({ "width": width, "depth": depth })),
            "rim_thickness": self.root - self.back,
            "stages": stages,
        }})
    }

    /// The keys under `mesh`, and the active flanks. The contact is given as mounted.
    pub(super) fn mesh_figures(
        &self,
        design: &Design,
        (designed, clearance): Running,
        mounted: Option<Running>,
    ) -> Value {
        let (mesh, pinion) = (mounted.map_or(designed, |(mesh, _)| mesh), &designed.pair.pinion);
        let describe = |mesh: &FaceMesh, contact: &FaceContact| {
            self.contact_figures(mesh, contact, design.output.ellipse_approach)
        };
        let coefficient = |contact: &FaceContact| self.module * contact.about.curvatures[1];
        let mean = |values: Vec<f64>| (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64);
        let groups: Vec<&[FaceContact]> = match designed.is_point_contact {
            true => designed.path.chunks(1).collect(),
            false => designed.lines.iter().map(Vec::as_slice).collect(),
        };
        let all = || groups.iter().copied().flatten();
        let by_roll: Vec<(f64, f64)> = groups
            .iter()
            .filter_map(|group| Some((group[0].roll, mean(group.iter().map(coefficient).collect())?)))
            .collect();
        let area: f64 = by_roll.windows(2).map(|pair| 0.5 * (pair[0].1 + pair[1].1) * (pair[1].0 - pair[0].0)).sum();
        let active = all().map(|contact| contact.pinion_height).fold(None, |range: Option<[f64; 2]>, height| {
            Some(range.map_or([height; 2], |[low, high]| [low.min(height), high.max(height)]))
        });
        let line = |line: &Vec<FaceContact>| json!({ "roll_angle": roll_angle(mesh, &line[0]), "points": line.iter().map(|contact| [contact.radius, contact.height]).collect::<Vec<_>>() });
        let at_pitch = designed.design_contact.filter(|contact| contact.roll == designed.pitch_roll);
        let ([height, start], frame) = (self.pinion_place.unwrap_or_default(), pinion.tooth.frame);
        let speed = design.load.as_ref().and_then(|load| load.speed);
        json!({
            "pinion": { "active_length": active.map(|[low, high]| pinion.tooth.side(Flank::Drive).length(low, high)) },
            "mesh": {
                "ratio": f64::from(self.teeth) / f64::from(frame.teeth),
                "pinion_axis_height": height,
                "pinion_face": [start, start + pinion.width],
                "contact": if designed.is_point_contact { "point" } else { "line" },
                "contact_ratio": designed.contact_ratio,
                "coast_contact_ratio": designed.coast_contact_ratio,
                "overlap_ratio": 0.0,
                "backlash": designed.play.backlash,
                "root_clearance": clearance.roots[0].min(clearance.roots[1]),
                "transmission_error": mesh.play.transmission_error,
                "pitch_line_speed": speed.map(|rpm| rpm * frame.pitch * f64::from(frame.teeth) / 60e3),
                "pressure_coefficient": {
                    "pitch": at_pitch.as_ref().map(coefficient),
                    "mean": designed.rolls.filter(|_| by_roll.len() > 1).map(|[first, last]| area / (last - first)),
                    "max": all().map(coefficient).reduce(f64::max),
                },
                "design_contact": designed.design_contact.filter(|contact| designed.is_point_contact && contact.about.on_edge == [false; 2]).map(|contact| describe(designed, &contact)),
                "path": mesh.path.iter().map(|contact| describe(mesh, contact)).collect::<Vec<Value>>(),
                "contact_lines": (!mesh.lines.is_empty()).then(|| mesh.lines.iter().map(line).collect::<Vec<Value>>()),
                "mounted": mounted.map(|(mesh, clearance)| json!({
                    "backlash": mesh.play.backlash,
                    "root_clearance": clearance.roots[0].min(clearance.roots[1]),
                    "transmission_error": mesh.play.transmission_error,
                    "contact_radius": mesh.radius_at_pitch(),
                    "contact_shift": mesh.radius_at_pitch().zip(designed.radius_at_pitch()).map(|(now, before)| now - before),
                })),
            },
        })
    }

    fn contact_figures(&self, mesh: &FaceMesh, contact: &FaceContact, approach: f64) -> Value {
        let (about, on_edge) = (contact.about, contact.about.on_edge != [false; 2]);
        let [major, minor] = about.semi_axes(approach);
        let ellipse = major.zip(minor).filter(|_| mesh.is_point_contact && !on_edge);
        let principal = mesh.pair.principal_curvatures(contact);
        json!({
            "roll_angle": roll_angle(mesh, contact),
            "radius": contact.radius,
            "z": contact.height,
            "along_pinion_axis": contact.position.x,
            "pressure_angle": (-contact.normal.z).clamp(-1.0, 1.0).asin().to_degrees(),
            "pinion_curvatures": principal.map(|[pinion, _]| pinion),
            "wheel_curvatures": principal.map(|[_, wheel]| wheel),
            "relative_curvatures": if mesh.is_point_contact { about.curvatures } else { [0.0, about.curvatures[1]] },
            "pressure_coefficient": self.module * about.curvatures[1],
            "semi_axes": ellipse.map(|(major, minor)| [major, minor]),
            "ellipse_angle": ellipse.map(|_| contact.ellipse_angle.to_degrees()),
            "sliding_ratio": contact.sliding,
            "on_edge": on_edge.then_some(true),
        })
    }
}

/// Degrees of the pinion past the pitch point.
fn roll_angle(mesh: &FaceMesh, contact: &FaceContact) -> f64 {
    ((contact.roll - mesh.pitch_roll) * mesh.pair.pinion.tooth.frame.centrode.curvature).to_degrees()
}
