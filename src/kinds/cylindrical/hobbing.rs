//! A gear that a hob roughs and chamfers, and that a second pass finishes. It is what both leave.

use super::{ToolChain, Workpiece};
use crate::check::Member;
use crate::envelope::{self, Motion, Rolling};
use crate::error::{Error, Result, unless_refused};
use crate::numeric::{least, root, spaced, try_find_map, try_last_that_holds};
use crate::part::{GrindingNotch, Pass, Tool, left_by};
use crate::profile::{Flank, Piece, ProfilePoint, Radius, Role, Side, Tooth};
use crate::spec::{RampPlace, Tooling};
use kurbo::{Point, Vec2};

/// The rounding of the finisher's tip by default, modules.
const FINISHING_RADIUS: f64 = 0.2;
/// Of the addendum. A finisher that is no deeper than this reaches too little of the flank to be meant.
const SHALLOWEST: f64 = 0.8;
/// Modules. A finisher that cuts the hobbed root by less than this does not touch it.
const NO_NOTCH: f64 = 1e-6;
/// Steps along the finisher's flank in the search for the hob's relief, and in its depth for one that is clear.
const FLANK_STEPS: usize = 48;
const DEPTH_STEPS: usize = 12;

/// How a finishing pass is set. Lengths are mm.
#[derive(Clone, Copy, Debug)]
pub struct Finishing {
    pub depth: f64,
    /// The least depth at which its flank runs out into the hob's relief, if there is one.
    pub least: Option<f64>,
    /// The greatest at which it then leaves the root alone, if it does at any.
    pub most: Option<f64>,
}

/// Sets up the finisher for what one hob has left.
pub struct Finisher<'a> {
    chain: &'a ToolChain<'a>,
    work: &'a Workpiece<'a>,
    hobbed: &'a Pass,
    motion: Rolling,
    radius: Radius,
}

impl<'a> Finisher<'a> {
    pub fn new(
        chain: &'a ToolChain,
        work: &'a Workpiece,
        tooling: &Tooling,
        hobbed: &'a Pass,
    ) -> Self {
        let motion = Rolling::new(hobbed.motion.tool, hobbed.motion.work, work.datum);
        Self {
            chain,
            work,
            hobbed,
            motion,
            radius: Radius::in_modules(
                tooling.finishing_radius,
                FINISHING_RADIUS,
                chain.design.module,
            ),
        }
    }

    /// The pass at the `given` depth in modules, or else in the middle of those that work.
    pub fn pass(&self, given: Option<f64>) -> Result<(Pass, Finishing)> {
        let (member, module, deepest) =
            (self.work.member, self.chain.design.module, self.deepest());
        let sharp = self
            .tool(deepest.min(self.chain.reach(member)?), Radius::Exactly(0.0))?
            .tooth;
        let least = self.least_depth(&sharp)?;
        let most = least
            .map(|least| self.most_depth(least))
            .transpose()?
            .flatten();
        let addendum = self.chain.rack.family(member.other_family()).addendum;
        let usual = match (least, most) {
            (Some(least), Some(most)) => least.midpoint(most),
            (Some(least), None) => least,
            // With no relief to run out in, it finishes as much flank as the hob made, or as a rack would work on.
            (None, _) => self.depth_for(&sharp, Flank::Drive, self.hobbed_flank().max(addendum)),
        };
        let (depth, key) = (
            given.map_or(usual.min(sharp.tip_height()), |depth| depth * module),
            format!("{member}.finishing.depth"),
        );
        let refusal = |fault: &str| {
            Error::at(&key, format!("{key} = {:.4} {fault}", depth / module))
                .with_hint(format!("use {:.2}, or leave it out", usual / module))
        };
        if given.is_some() && depth < SHALLOWEST * addendum.min(usual) {
            return Err(refusal("cannot reach the flank that the mate works on"));
        }
        let pass = Pass::new(self.tool(depth, self.radius)?, self.motion, self.work.blank)?;
        Ok((
            pass.ok_or_else(|| refusal("leaves no teeth"))?,
            Finishing { depth, least, most },
        ))
    }

    /// The depth of the hobbed root under the finished datum line.
    fn deepest(&self) -> f64 {
        self.work.datum - self.hobbed.cut.tooth.root_height()
    }

    /// That of the end of the hob's flank.
    fn hobbed_flank(&self) -> f64 {
        let tool = &self.hobbed.tool;
        tool.tooth
            .side(Flank::Drive)
            .flank()
            .map_or(0.0, |[_, top]| top.height - tool.datum)
    }

    fn tool(&self, depth: f64, radius: Radius) -> Result<Tool> {
        let (member, rack) = (self.work.member, &self.chain.rack);
        let family = self.chain.family(member, 1);
        let (normal, tip_radius) = rack
            .with_depth(family, depth, radius)
            .tool(family, 1, self.work.blank - self.work.datum, 0.0)
            .map_err(|error| {
                error
                    .renamed("profile.dedendum", &format!("{member}.finishing.depth"))
                    .renamed(
                        "profile.root_radius",
                        &format!("{member}.finishing.tip_radius"),
                    )
            })?;
        Ok(Tool {
            tip_radius,
            ..Tool::plain(rack.transverse(&normal))
        })
    }

    /// The depth at which the finisher's flank ends at a `height` of the `sharp` tool.
    fn depth_for(&self, sharp: &Tooth, flank: Flank, height: f64) -> f64 {
        let (normal, Radius::Exactly(radius) | Radius::AtMost(radius)) =
            (sharp.side(flank).at_height(height).normal, self.radius);
        height
            + radius
                * (1.0
                    - Vec2::new(normal.x, normal.y * self.chain.design.helix.cos())
                        .normalize()
                        .y)
    }

    /// How far what a tool's `point` generates stands outside the hobbed tooth, along the reference circle.
    fn air_under(&self, flank: Flank, point: ProfilePoint) -> f64 {
        let made = self.motion.meshing(point, 1.0).work;
        made.across
            - self
                .hobbed
                .cut
                .tooth
                .side(flank)
                .at_height(made.height)
                .across
    }

    fn flanks(&self) -> impl Iterator<Item = Flank> + use<> {
        Flank::BOTH
            .into_iter()
            .take(self.hobbed.cut.tooth.sides().count())
    }

    /// Follows the finished flank down until it leaves the stock. `None` if it never does.
    fn least_depth(&self, sharp: &Tooth) -> Result<Option<f64>> {
        let tip = self.hobbed.cut.tooth.tip_height();
        let of_a_side = |flank: Flank| {
            let (side, air) = (sharp.side(flank), |height: f64| {
                self.air_under(flank, sharp.side(flank).at_height(height))
            });
            let makes_flank = |&height: &f64| {
                self.motion
                    .opposite(side.at_height(height))
                    .is_some_and(|meshing| meshing.work.speed < 0.0 && meshing.work.height < tip)
            };
            let samples: Vec<(f64, f64)> =
                spaced(sharp.root_height(), sharp.tip_height(), FLANK_STEPS)
                    .filter(makes_flank)
                    .map(|height| (height, air(height)))
                    .collect();
            let leaving = samples
                .windows(2)
                .find(|ends| ends[0].1 < 0.0 && ends[1].1 >= 0.0);
            leaving
                .map(|ends| Ok(self.depth_for(sharp, flank, root(air, ends[0], ends[1])?)))
                .transpose()
        };
        let depths: Option<Vec<f64>> = self.flanks().map(of_a_side).collect::<Result<_>>()?;
        Ok(depths.and_then(|depths| depths.into_iter().reduce(f64::max)))
    }

    fn most_depth(&self, least_depth: f64) -> Result<Option<f64>> {
        let is_clear = |depth: f64| -> Result<bool> {
            let Some(Tool { tooth, .. }) = unless_refused(self.tool(depth, self.radius))? else {
                return Ok(false);
            };
            for flank in self.flanks() {
                for piece in tooth
                    .side(flank)
                    .with_corners()
                    .iter()
                    .rev()
                    .take_while(|piece| piece.role != Role::Flank)
                {
                    if least(
                        |t| self.air_under(flank, piece.at(t)),
                        0.0,
                        1.0,
                        piece.steps,
                        0.0,
                    )?
                    .1 < -NO_NOTCH * self.chain.design.module
                    {
                        return Ok(false);
                    }
                }
            }
            Ok(true)
        };
        let depths = spaced(least_depth, self.deepest().max(least_depth), DEPTH_STEPS).skip(1);
        let clear = try_find_map(depths, |depth| Ok(is_clear(depth)?.then_some(depth)))?;
        clear
            .map(|clear| try_last_that_holds(is_clear, clear, self.deepest(), 14))
            .transpose()
    }
}

/// What a finisher's tip has cut into the `hobbed` tooth, in the section across a `helix`. Both teeth are as cut.
pub fn notch(
    hobbed: &Tooth,
    finished: &Tooth,
    helix: f64,
    module: f64,
) -> Result<Option<GrindingNotch>> {
    let (narrower, mut deepest) = (helix.cos(), None::<GrindingNotch>);
    for (rough, own) in hobbed.sides().zip(finished.sides()) {
        let place =
            |point: ProfilePoint| hobbed.frame.position(point.across * narrower, point.height);
        let inside = |point: ProfilePoint| rough.at_height(point.height).across - point.across;
        for piece in own
            .pieces()
            .iter()
            .take_while(|piece| piece.role == Role::Fillet)
        {
            let depth = |t: f64| -> Result<f64> {
                let point = piece.at(t);
                let away = |height: f64| place(rough.at_height(height)).distance(place(point));
                Ok(if inside(point) > 0.0 {
                    least(
                        away,
                        point.height - module,
                        point.height + module,
                        Piece::STEPS,
                        0.0,
                    )?
                    .1
                } else {
                    inside(point)
                })
            };
            let (t, negated) = least(|t| depth(t).map(|depth| -depth), 0.0, 1.0, piece.steps, 0.0)?;
            if -negated > deepest.map_or(10.0 * NO_NOTCH * module, |known| known.depth) {
                let is_cut = |t: f64| Ok(inside(piece.at(t)) > 0.0);
                let foot = if is_cut(0.0)? {
                    0.0
                } else {
                    try_last_that_holds(is_cut, t, 0.0, 40)?
                };
                let hollow = Side::of(piece.slice(foot, 1.0)).stretched(narrower);
                let sharpest = least(
                    |t| hollow.pieces()[0].at(t).curvature(),
                    0.0,
                    1.0,
                    piece.steps,
                    0.0,
                )?
                .1;
                deepest = Some(GrindingNotch {
                    depth: -negated,
                    radius: sharpest.abs().recip(),
                    foot: piece.at(foot).height,
                });
            }
        }
    }
    Ok(deepest)
}

/// The `hob`'s pass again, with a ramp of an `angle` in this `place`. A chamfer is one of the `finished` tooth, whose
/// sides have been turned in by `thinning`.
pub fn with_ramp(
    chain: &ToolChain,
    member: Member,
    hob: &Pass,
    (place, angle): (RampPlace, f64),
    (finished, thinning): (&Tooth, f64),
) -> Result<Pass> {
    let (design, tool) = (chain.design, &hob.tool.tooth);
    let slope = angle.tan() / design.helix.cos();
    let key = format!(
        "{member}.{}",
        if let RampPlace::Start(_) = place {
            "hob.ramp.start"
        } else {
            "tip_chamfer"
        }
    );
    let (RampPlace::Start(value) | RampPlace::Chamfer(value)) = place;
    let refusal = |fault: &str, hint: String| {
        Error::at(&key, format!("{key} = {value} {fault}")).with_hint(hint)
    };
    let of_a_side = |flank: Flank| {
        let side = tool.side(flank);
        let through = match place {
            RampPlace::Start(start) => side.at_height(-start * design.module),
            RampPlace::Chamfer(chamfer) => {
                let (height, room) = (
                    finished.tip_height() - chamfer,
                    finished.tip_height() - finished.form_height().unwrap_or(0.0),
                );
                if chamfer > 0.5 * room {
                    return Err(refusal(
                        "takes over half of the flank",
                        format!("use {:.2} mm or less", (50.0 * room).floor() / 100.0),
                    ));
                }
                // All the normals of the ramp's involute pass the axis at one distance.
                let cosine =
                    (slope.atan().cos() / finished.frame.centrode.stretch(height)).min(1.0);
                let point = finished.side(flank).at_height(height);
                hob.motion
                    .reversed()
                    .meshing(
                        ProfilePoint {
                            across: point.across + thinning,
                            normal: Vec2::from_angle(cosine.acos()),
                            ..point
                        },
                        1.0,
                    )
                    .work
            }
        };
        let flank_normal = side.at_height(through.height).normal;
        if slope * flank_normal.x <= flank_normal.y {
            let (key, own) = (
                format!("{member}.hob.ramp.angle"),
                (flank_normal.y / flank_normal.x * design.helix.cos())
                    .atan()
                    .to_degrees(),
            );
            return Err(Error::at(
                &key,
                format!(
                    "{key} = {:.1} is no steeper than the hob's flank",
                    angle.to_degrees()
                ),
            )
            .with_hint(format!(
                "use more than {own:.1} degrees, such as {:.0}",
                0.7 * own + 30.0
            )));
        }
        let through = Point::new(through.across, through.height);
        match place {
            RampPlace::Start(start) if -start * design.module <= side.bottom().height => {
                Ok(side.clone())
            }
            _ => side.with_ramp(through, slope)?.ok_or_else(|| {
                refusal(
                    "leaves the hob no main flank",
                    "use a steeper ramp, nearer to the tips".into(),
                )
            }),
        }
    };
    let coast = (!tool.is_symmetric())
        .then(|| of_a_side(Flank::Coast))
        .transpose()?;
    let tooth = tool.with_open_spaces(of_a_side(Flank::Drive)?, coast);
    let pass = tooth
        .map(|tooth| {
            Pass::new(
                Tool {
                    tooth,
                    has_a_ramp: true,
                    ..hob.tool.clone()
                },
                hob.motion,
                hob.blank,
            )
        })
        .transpose()?;
    pass.flatten()
        .ok_or_else(|| refusal("leaves no teeth", "put the ramp nearer to the tips".into()))
}

/// What is left of a `finished` tooth by the `hobbed` one, which has no working flank of its own.
pub fn left_by_both(finished: &Tooth, hobbed: &Tooth) -> Result<Option<Tooth>> {
    let idle = hobbed.rebuilt(f64::MAX, |side| {
        Side::new(
            side.pieces()
                .iter()
                .map(|piece| piece.clone().with_role(Role::Fillet))
                .collect(),
        )
    });
    let cuts = idle
        .into_iter()
        .chain([finished.clone()])
        .map(|tooth| envelope::Cut {
            tooth,
            undercut: None,
        });
    Ok(left_by(cuts.collect())?.and_then(|left| left.tooth.rebuilt(f64::MAX, with_one_flank)))
}

/// A `finished` tooth with the chamfers that the same hob leaves on a `chamfered` one.
pub fn with_chamfers(finished: &Tooth, chamfered: &Tooth) -> Result<Option<Tooth>> {
    let start = chamfered
        .sides()
        .filter_map(Side::flank)
        .map(|[_, top]| top.height)
        .fold(chamfered.tip_height(), f64::min);
    Ok(envelope::overlap(finished, chamfered, start)?
        .and_then(|left| left.topped(chamfered.tip_height())))
}

/// A finished flank may come out of the hob's relief again lower down. Only its outermost stretch works.
fn with_one_flank(side: &Side) -> Option<Side> {
    let pieces = side.pieces();
    let last = pieces
        .iter()
        .rposition(|piece| piece.role == Role::Flank)
        .map_or(pieces.len(), |last| last + 1);
    let first = pieces[..last]
        .iter()
        .rposition(|piece| piece.role != Role::Flank)
        .map_or(0, |before| before + 1);
    let role = |index: usize| match index {
        _ if index < first => Role::Fillet,
        _ if index < last => Role::Flank,
        _ => Role::Trim,
    };
    Side::new(
        pieces
            .iter()
            .enumerate()
            .map(|(index, piece)| piece.clone().with_role(role(index)))
            .collect(),
    )
}
