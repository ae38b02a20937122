//! A gear's part of the summary.

use super::{Gear, Stage};
use crate::profile::{Tip, Tooth};
use serde_json::{Value, json};

impl Gear {
    /// The keys under `pinion` or `wheel`; nulls are dropped later. `first_rack` is 1 or 2.
    pub fn figures(&self, first_rack: Option<u32>, cutter_chosen: bool) -> Value {
        let (tooth, body) = (&self.tooth, &self.body);
        let (frame, root) = (tooth.frame, tooth.root_height());
        let made_with = self.made_with();
        let stages = made_with.iter().enumerate().map(|(i, stage)| {
            let is_last = i + 1 == made_with.len();
            let mut figures = stage.figures(self.module, if is_last { self.blank[1] } else { stage.blank });
            figures["rack"] = json!(first_rack.filter(|_| i == 0));
            figures["chosen"] = json!((is_last && cutter_chosen).then_some(true));
            figures["derived"] = json!(self.derived.as_ref().map(|_| true));
            figures["left_on"] = json!(self.derived.as_ref().map(|derived| derived.left_on));
            figures
        });
        let of_rack = |length: f64| frame.centrode.is_line().then_some(length);
        json!({
            "teeth": frame.teeth,
            "shift": (!frame.centrode.is_line()).then_some(self.shift),
            "hand": (self.helix != 0.0).then(|| if self.is_right_hand() { "right" } else { "left" }),
            "face_width": self.width,
            "pitch_diameter": frame.diameter_at(0.0),
            "tip_diameter": frame.diameter_at(tooth.tip_height()),
            "root_diameter": frame.diameter_at(root),
            "form_diameter": tooth.form_height().and_then(|height| frame.diameter_at(height)),
            "addendum": of_rack(tooth.tip_height()),
            "dedendum": of_rack(-root),
            "length": of_rack(frame.pitch * f64::from(frame.teeth)),
            "tip_shortening": (self.blank[0] > self.blank[1]).then(|| self.blank[0] - self.blank[1]),
            "pitch_thickness": (root < 0.0 && tooth.tip_height() >= 0.0).then(|| tooth.thickness(0.0)),
            "tip_thickness": tip_thickness(tooth),
            "backlash_thinning": (self.thinning > 0.0).then_some(2.0 * self.thinning),
            "undercut": self.undercut.is_some(),
            "min_concave_radius": tooth.tightest_hollow().map(|(radius, _)| radius),
            "bore": body.bore,
            "keyway": body.keyway.map(|[width, depth]| json!({ "width": width, "depth": depth })),
            "outside_diameter": frame.diameter_at(root - body.rim).filter(|_| frame.centrode.is_ring()),
            "rim_thickness": (body.bore.is_some() || frame.centrode.curvature <= 0.0).then_some(body.rim),
            "stages": stages.collect::<Vec<Value>>(),
        })
    }

    /// A rack that leans along +X as z grows meshes with a right-hand pinion, and so is left-hand.
    pub fn is_right_hand(&self) -> bool {
        (self.helix > 0.0) != self.tooth.frame.centrode.is_line()
    }
}

/// The transverse width of the tip land, mm.
pub fn tip_thickness(tooth: &Tooth) -> f64 {
    if tooth.tip == Tip::Land { tooth.thickness(tooth.tip_height()).max(0.0) } else { 0.0 }
}

impl Stage {
    /// One entry of `stages`, for a blank that ends up `tip` mm high.
    pub fn figures(&self, module: f64, tip: f64) -> Value {
        let (tool, made) = (self.tool.frame, &self.cut.tooth);
        let (is_shaper, frame) = (!tool.centrode.is_line(), made.frame);
        json!({
            "tool": if is_shaper { "shaper" } else { "rack" },
            "tool_teeth": is_shaper.then_some(tool.teeth),
            "tool_shift": is_shaper.then_some(self.tool_datum / module),
            "tool_tip_radius": (self.tip_radius > 0.0).then_some(self.tip_radius),
            "teeth": frame.teeth,
            "centre_distance": (is_shaper || !frame.centrode.is_line()).then(|| self.motion.centre_distance()),
            "undercut": self.cut.undercut.is_some(),
            "form_diameter": made.form_height().and_then(|height| frame.diameter_at(height)),
            "fillet_height": made.form_height().map(|height| height - made.root_height()),
            "lost_to_undercut": self.cut.undercut.zip(made.form_height()).map(|(cusp, form)| (form - cusp).max(0.0)),
            "trimmed_from_tip": self.tip_loss(tip),
        })
    }
}
