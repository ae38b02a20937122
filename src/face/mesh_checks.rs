//! The checks on a face-gear pair, as designed and as mounted.

use super::clearance::Clearance;
use super::{FaceContact, FaceGear, FaceMesh};
use crate::check::{Check, Member, Status};
use crate::gear::Gear;
use crate::mesh::Limits;
use crate::spec::Design;

/// A pair in one mounting.
pub type Running<'a> = (&'a FaceMesh, Clearance);

pub fn never_touch() -> Check {
    Check::fail("contact_ratio", "the working flanks never touch; check inner_radius, outer_radius and the shaper")
}

impl FaceGear {
    pub(super) fn mesh_checks(&self, design: &Design, designed: Running, mounted: Option<Running>) -> Vec<Check> {
        let limits = Limits::of(design);
        let all = |(mesh, clearance): Running, is_mounted: bool| {
            let mut checks =
                vec![self.interference_check(mesh, clearance, limits, is_mounted), root_check(clearance, limits)];
            checks.push(self.contact_ratio_check(mesh, design));
            checks.extend(error_check(mesh, limits, is_mounted));
            checks.extend(self.edge_check(mesh, design));
            checks
        };
        let mut checks = all(designed, false);
        let loosening = || "add that to `backlash`, or give the shaper the pinion's teeth and profile".to_owned();
        checks.extend(designed.0.play.backlash.map(|backlash| limits.backlash(backlash, loosening)));
        let Some(mounted) = mounted else { return checks };
        let is_news = |check: &Check| {
            let before = checks.iter().find(|was| was.id == check.id).map_or(Status::Pass, |was| was.status);
            check.status > before || ["edge_contact", "transmission_error"].contains(&check.id)
        };
        let mut more: Vec<Check> = all(mounted, true).into_iter().filter(is_news).collect();
        more.extend(
            mounted
                .0
                .play
                .backlash
                .map(|left| limits.backlash_left(designed.0.play.backlash, left, "shim the wheel back")),
        );
        checks.retain(|check| check.id != "edge_contact" || check.status > Status::Pass);
        checks
            .extend(more.into_iter().map(|check| Check { message: format!("as mounted, {}", check.message), ..check }));
        checks
    }

    fn interference_check(&self, mesh: &FaceMesh, clearance: Clearance, limits: Limits, is_mounted: bool) -> Check {
        let Some(strike) = clearance.strike.filter(|strike| strike.depth > limits.noise) else {
            return Check::pass("interference", "nothing but the flanks touches in a whole turn");
        };
        let place = format!("by {:.4} mm at radius {:.3}, z = {:.3}", strike.depth, strike.radius, strike.height);
        // Tips that the shaper's root has relieved fit the pinion's fillet exactly, so any error makes them graze it.
        if is_mounted && strike.depth < 5e-3 * self.module {
            let message = format!("a tip grazes its mate's fillet, {place}; break the edge, or mount it better");
            return Check::warn("interference", message).on(Member::Wheel).at_height(strike.height);
        }
        let message = if strike.on_pinion {
            format!(
                "its tip runs into the pinion's fillet, {place}; cut it with a shaper of the pinion's {} teeth and shift, \
                 begin the teeth outside radius {:.3}, or use a smaller addendum",
                mesh.pair.pinion.tooth.frame.teeth,
                self.pitch_radius().max(strike.radius),
            )
        } else {
            format!(
                "the pinion's tip runs into its fillet, {place}; give the shaper a tip_radius under {:.3}, or the pinion a smaller addendum",
                self.shaper.tip_radius / self.module
            )
        };
        Check::fail("interference", message).on(Member::Wheel).at_height(strike.height)
    }

    /// What to change, if the gear was cut in a way that keeps the contact off the middle of the teeth.
    fn mismatch(&self, pinion: &Gear, design: &Design) -> Option<String> {
        let teeth = pinion.tooth.frame.teeth;
        if self.shaper.tooth.frame.teeth < teeth {
            Some(format!("give the shaper at least the pinion's {teeth} teeth"))
        } else if (self.shaper.datum - pinion.shift * self.module).abs() > 1e-9 * self.module {
            Some(format!(
                "give the shaper the pinion's shift: cutters = [{{ teeth = {}, shift = {} }}]",
                self.shaper.tooth.frame.teeth, pinion.shift
            ))
        } else {
            let is_fed = design.gear(Member::Wheel).is_some_and(|spec| spec.thickness_allowance != 0.0);
            is_fed.then(|| {
                "feeding the shaper deeper thins the outer end most: use `backlash` in place of thickness_allowance"
                    .into()
            })
        }
    }

    fn contact_ratio_check(&self, mesh: &FaceMesh, design: &Design) -> Check {
        let ratio = mesh.coast_contact_ratio.map_or(mesh.contact_ratio, |coast| coast.min(mesh.contact_ratio));
        let side = if ratio < mesh.contact_ratio { " on the coast flanks" } else { "" };
        let radii = mesh.lines.iter().flatten().chain(&mesh.path).map(|contact| contact.radius);
        let [from, to] = radii.fold([f64::MAX, 0.0_f64], |[from, to], radius| [from.min(radius), to.max(radius)]);
        let kind = if mesh.is_point_contact { "point" } else { "line" };
        let figure = format!("{ratio:.3}{side}, in {kind} contact between radii {from:.3} and {to:.3}");
        let remedy = match self.shaper.plane_flanks && mesh.is_point_contact {
            true => format!(
                "the path runs outwards from the pitch radius, {:.3}, until the teeth end: set inner_radius to that, \
                 lengthen them with a smaller wheel.addendum, use more teeth on the pinion, or use a generated shaper",
                self.pitch_radius()
            ),
            false => format!(
                "let the teeth and the pinion's face span the pitch radius, {:.3}, with room on both sides, or lengthen the addenda",
                self.pitch_radius()
            ),
        };
        let remedy = self.mismatch(&mesh.pair.pinion, design).unwrap_or(remedy);
        match ratio {
            _ if mesh.path.is_empty() => never_touch(),
            0.0 => Check::fail("contact_ratio", format!("the flanks touch only on their edges{side}; {remedy}")),
            _ => Limits::contact_ratio(ratio, figure, || remedy),
        }
    }

    /// Whether the point that carries the load is ever on an end of the teeth.
    fn edge_check(&self, mesh: &FaceMesh, design: &Design) -> Option<Check> {
        if !mesh.is_point_contact {
            return None;
        }
        let (carrying, [inner, outer]) = (mesh.carrying(), mesh.radii);
        let (first, last) =
            (carrying.iter().map(|c| c.radius).reduce(f64::min)?, carrying.iter().map(|c| c.radius).reduce(f64::max)?);
        let at_an_end: Vec<&FaceContact> = carrying.iter().filter(|contact| contact.about.on_edge[1]).collect();
        let Some(contact) = at_an_end.get(at_an_end.len() / 2) else {
            let message = format!("the contact stays on the flank, between radii {first:.3} and {last:.3}");
            return Some(Check::pass("edge_contact", message));
        };
        let end = match contact.radius {
            radius if radius < inner + 1e-3 * self.module => "the inner end of the teeth",
            radius if radius > outer - 1e-3 * self.module => "the outer end of the teeth",
            _ => "an end of the pinion's face",
        };
        let pinion = &mesh.pair.pinion;
        let remedy = self.mismatch(pinion, design).unwrap_or_else(|| {
            let crowning = mesh
                .crowning_to_centre()
                .map(|crowning| format!("pinion.crowning = {crowning:.4} brings it to the middle half; or "));
            let teeth = self.shaper.tooth.frame.teeth + 2;
            format!(
                "{}lengthen the teeth at that end, try a shaper of {teeth} teeth, or mount it better",
                crowning.unwrap_or_default()
            )
        });
        let message = format!("the contact is on {end}, at radius {:.3}; {remedy}", contact.radius);
        Some(Check::warn("edge_contact", message).on(Member::Wheel).at_height(contact.height))
    }
}

fn root_check(Clearance { roots, .. }: Clearance, limits: Limits) -> Check {
    let member = if roots[1] < roots[0] - limits.noise { Member::Wheel } else { Member::Pinion };
    limits.root_clearance(member, roots[member.index()], |by| format!("a tip {by:.3} mm shorter"))
}

fn error_check(mesh: &FaceMesh, limits: Limits, is_mounted: bool) -> Option<Check> {
    let error = mesh.play.transmission_error?;
    let figure = format!("{:.2} um peak to peak", 1e3 * error);
    let cause = match () {
        () if error <= 5.0 * limits.noise => return Some(Check::pass("transmission_error", figure)),
        () if limits.relieved || mesh.pair.pinion.crowning > 0.0 => {
            return Some(Check::pass(
                "transmission_error",
                format!("{figure} without load, with the pinion's modifications"),
            ));
        }
        () if is_mounted => "the errors in [mounting] spoil the conjugate action; reduce them",
        () if mesh.contact_ratio < 1.0 => {
            "edges carry the drive between one pair and the next; raise the contact ratio"
        }
        () if mesh.carrying().iter().any(|contact| contact.about.on_edge[1]) => {
            "an end of the teeth carries the drive; see edge_contact"
        }
        () => {
            "the flanks are not conjugate; use a shaper of the pinion's profile and shift, or a plane-sided one of its teeth"
        }
    };
    Some(Check::warn("transmission_error", format!("{figure}: {cause}")))
}
