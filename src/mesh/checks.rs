//! The checks on a pair: interference, backlash, clearance, contact ratio and transmission error.

use super::flanks::Interference;
use super::{Flanks, Limits, Mesh};
use crate::check::{Check, Member};
use crate::envelope::radial_overlap;
use crate::numeric::last_that_holds;
use crate::profile::{Flank, Role};

/// Modules by which a steel tooth bends under about the most load that it can carry.
const MOST_RELIEF: f64 = 0.015;

impl Mesh {
    /// For point contact the contact ratio is not checked here, since the face width carries it.
    pub fn checks(&self, limits: Limits) -> Vec<Check> {
        let collision = self.collision_check(limits);
        // Teeth that collide have no backlash or transmission error worth advice of their own.
        let collides = collision.is_some();
        let mut checks = vec![collision.unwrap_or_else(|| self.jam_check(limits)), self.clearance_check(limits)];
        checks.extend(
            self.play
                .backlash
                .filter(|_| !collides)
                .map(|backlash| limits.backlash(backlash, || self.loosening(-backlash))),
        );
        if !self.lead.point_contact {
            checks.push(self.contact_ratio_check(limits.module));
            checks.extend(self.error_check(limits).filter(|_| !collides));
        }
        if self.motion.work.centrode.is_ring() {
            checks.push(self.assembly_check(limits));
        }
        if let Some(cusp) = self.cusp_on_path(limits.module) {
            let message = format!(
                "the flanks have a cusp on the path of contact, at {} of the pinion: the pressure coefficient and Hertz's stress have no bound there; \
                 keep the load light, or use a flank with a pressure angle at that point",
                self.motion.tool.describe(cusp.points[0].height)
            );
            checks
                .push(Check::warn("pressure_coefficient", message).on(Member::Pinion).at_height(cusp.points[0].height));
        }
        checks
    }

    fn all_flanks(&self) -> impl Iterator<Item = &Flanks> {
        [&self.drive].into_iter().chain(&self.coast)
    }

    fn collision_check(&self, limits: Limits) -> Option<Check> {
        let found = self.all_flanks().filter_map(|flanks| Some((flanks, flanks.interference()?)));
        let (flanks, worst) =
            found.filter(|(_, found)| found.depth > limits.noise).max_by(|a, b| a.1.depth.total_cmp(&b.1.depth))?;
        Some(self.collision(flanks, worst, limits))
    }

    fn jam_check(&self, limits: Limits) -> Check {
        match self.play.backlash {
            Some(backlash) if backlash < -limits.noise => Check::fail(
                "interference",
                format!("the teeth are {:.4} mm too thick for the spaces; {}", -backlash, self.loosening(-backlash)),
            ),
            _ => Check::pass("interference", "nothing but the flanks touches in a whole turn"),
        }
    }

    fn collision(&self, flanks: &Flanks, found: Interference, limits: Limits) -> Check {
        let depth = found.depth;
        if let Some(hit) = found.roles.iter().position(|&role| role == Role::Fillet) {
            let (victim, motion) = (Member::BOTH[hit], if hit == 0 { self.motion } else { self.motion.reversed() });
            let foot = flanks.sides[hit]
                .flank()
                .and_then(|[foot, _]| motion.opposite(foot))
                .map(|meshing| meshing.work.height);
            let remedy = match foot.filter(|&height| height < self.teeth[1 - hit].tip_height()) {
                Some(height) => format!("end the {}'s tip at {}", victim.mate(), motion.work.describe(height)),
                None => self.shortening(limits),
            };
            let message = format!(
                "the {}'s tip runs {depth:.4} mm into the {victim}'s fillet; {remedy}, or use a smaller root_radius",
                victim.mate()
            );
            return Check::fail("interference", message).on(victim).at_height(found.heights[hit]);
        }
        if let Some(own) = found.roles.iter().position(|&role| role == Role::Trim) {
            let (member, top) =
                (Member::BOTH[own], flanks.sides[own].flank().map_or(found.heights[own], |[_, top]| top.height));
            let message = format!(
                "its cutter leaves {depth:.4} mm too much on its tip, which runs into the {}; use a larger cutter, or end the tip at {}",
                member.mate(),
                self.teeth[own].frame.describe(top)
            );
            return Check::fail("interference", message).on(member).at_height(found.heights[own]);
        }
        let near_tip = |own: usize| {
            let tooth = &self.teeth[own];
            tooth.tip_height() - found.heights[own] < 0.35 * (tooth.tip_height() - tooth.root_height())
        };
        let what = if near_tip(0) && near_tip(1) {
            "tip strikes tip outside the mesh"
        } else {
            "the teeth collide off the path of contact"
        };
        let message = format!(
            "{what}, by {depth:.4} mm at {} of the pinion; {}",
            self.motion.tool.describe(found.heights[0]),
            self.shortening(limits)
        );
        Check::fail("interference", message).on(Member::Pinion).at_height(found.heights[0])
    }

    /// The least shortening of both tips that ends every collision, in words.
    fn shortening(&self, limits: Limits) -> String {
        let is_clear = |amount: f64| {
            let [Some(pinion), Some(wheel)] =
                self.teeth.each_ref().map(|tooth| tooth.topped(tooth.tip_height() - amount))
            else {
                return false;
            };
            let collides = |&flank: &Flank| {
                Flanks::new(pinion.side(flank), wheel.side(flank), self.motion, self.lead).interference()
            };
            Flank::BOTH
                .iter()
                .take(self.all_flanks().count())
                .filter_map(collides)
                .all(|found| found.depth <= limits.noise)
        };
        let most = 0.35 * (self.teeth[0].tip_height() - self.teeth[0].root_height());
        match is_clear(most) {
            true => format!("shorten both tips by {:.3} mm", last_that_holds(is_clear, most, 0.0, 10) + 0.0005),
            false => "use shorter teeth, a larger pressure angle or, in a ring, a larger difference in teeth".into(),
        }
    }

    /// How to gain `amount` mm of backlash, in words.
    fn loosening(&self, amount: f64) -> String {
        let slope = self.path().at_pitch_point().map_or(0.36, |contact| contact.pressure_angle.tan().max(0.1));
        let direction = if self.motion.work.centrode.is_ring() { -1.0 } else { 1.0 };
        let distance = self.motion.centre_distance() + direction * amount / (2.0 * slope);
        format!("add {:.4} to `backlash`, or use a centre distance of about {distance:.3}", amount + 5e-5)
    }

    fn clearance_check(&self, limits: Limits) -> Check {
        let clearances = self.root_clearances();
        let own = usize::from(clearances[1] < clearances[0]);
        let (frame, tip) = (self.teeth[own].frame, self.teeth[own].tip_height());
        let check = limits
            .root_clearance(Member::BOTH[own], clearances[own], |by| format!("a tip at {}", frame.describe(tip - by)));
        Check { height: check.gear.map(|_| tip), ..check }
    }

    fn contact_ratio_check(&self, module: f64) -> Check {
        let transverse = self.all_flanks().map(|flanks| flanks.path.contact_ratio()).fold(f64::MAX, f64::min);
        let overlap = self.lead.overlap_ratio;
        if transverse == 0.0 {
            return Check::fail(
                "contact_ratio",
                "the working flanks never touch; check the centre distance, the shifts and the addenda",
            );
        }
        let total = transverse + overlap;
        let side = if transverse < self.path().contact_ratio() { " on the coast flanks" } else { "" };
        let figure = if overlap > 0.0 {
            format!("{total:.3} in all ({transverse:.3} + {overlap:.3} overlap){side}")
        } else {
            format!("{total:.3}{side}")
        };
        let remedy = || {
            let helix = if overlap > 0.0 { self.lead.helix.abs() } else { 15f64.to_radians() };
            let width = (1.1 - transverse) * std::f64::consts::PI * module / helix.sin();
            format!(
                "1.1 needs {:.0} % more path: lengthen the addenda or lower the pressure angle. Helical teeth at {:.1} degrees would make it up on a face of {width:.1} mm",
                100.0 * ((1.1 - overlap) / transverse - 1.0),
                helix.to_degrees()
            )
        };
        Limits::contact_ratio(total, figure, remedy)
    }

    fn error_check(&self, limits: Limits) -> Option<Check> {
        let error = self.play.transmission_error?;
        let figure = format!("{:.2} um peak to peak", 1e3 * error);
        let mismatch = self.drive.mismatch();
        Some(if error.max(mismatch) <= 5.0 * limits.noise {
            Check::pass("transmission_error", figure)
        } else if limits.relieved && error > MOST_RELIEF * limits.module {
            let most = MOST_RELIEF * limits.module;
            Check::warn(
                "transmission_error",
                format!(
                    "{figure}: no tooth bends enough to take up this much tip relief; use under {most:.3} mm, or a shorter one"
                ),
            )
        } else if limits.relieved {
            Check::pass("transmission_error", format!("{figure} without load, with the tip relief"))
        } else if mismatch <= limits.noise {
            Check::warn(
                "transmission_error",
                format!("{figure}, as the tips carry the drive between one pair and the next; raise the contact ratio"),
            )
        } else {
            let own = crate::envelope::Motion::new(self.motion.tool, self.motion.work, 0.0).centre_distance();
            let remedy = format!(
                "flanks other than involutes mate only at their own centre distance, {own:.3}, with opposite shifts and no allowance"
            );
            Check::warn(
                "transmission_error",
                format!(
                    "{figure}: the flanks are {:.2} um from conjugate, and touch over only part of their height; {remedy}",
                    1e3 * mismatch
                ),
            )
        })
    }

    fn assembly_check(&self, limits: Limits) -> Check {
        let [pinion, ring] = &self.teeth;
        match radial_overlap(pinion, ring, &self.motion) {
            overlap if overlap > limits.noise => Check::warn(
                "trimming",
                format!("it cannot be put into the ring radially, as the tips overlap by {overlap:.3} mm on the way; slide it in along the axis"),
            )
            .at_height(pinion.tip_height()),
            _ => Check::pass("trimming", "it can be put into the ring radially"),
        }
        .on(Member::Pinion)
    }
}
