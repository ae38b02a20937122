//! Clock teeth after BS 978 part 2: radial flanks, under heads that are one arc each.

use super::{Frame, Piece, Radius, Role, Side, Tooth};
use crate::error::{Error, Result};
use crate::numeric::root;
use crate::spec::{Design, Shape};
use kurbo::Point;
use std::f64::consts::{FRAC_PI_2, PI};

/// The wheel's addendum and the radius of its arcs, over the height of the pointed epicycloid that they stand in for.
const WHEELS_HEAD: [f64; 2] = [0.95, 1.4];
/// A leaf's thickness, and the addendum and the radius of its heads A, B and C; up to 10 leaves, and over. Modules.
const LEAVES: [(f64, [[f64; 2]; 3]); 2] = [
    (1.05, [[0.525, 0.525], [0.67, 0.7], [0.855, 1.05]]),
    (1.25, [[0.625, 0.625], [0.805, 0.84], [1.05, 1.25]]),
];
const FEWEST_LEAVES: u32 = 6;
/// Modules that the pinion's roots leave under the wheel's tips, for dirt.
const CLEARANCE: f64 = 0.4;

/// The two teeth. The gear with fewer has the leaves, and is meant to be driven.
pub fn teeth(design: &Design, frames: [Option<Frame>; 2]) -> Result<[Tooth; 2]> {
    let ([Some(first), Some(second)], &Shape::Clock { head }) = (frames, &design.profile.shape)
    else {
        let error = Error::at(
            "profile.shape",
            "profile.shape = \"clock\" needs a pair, since each gear's depth follows from its mate",
        );
        return Err(error.with_hint("give both a [pinion] and a [wheel]"));
    };
    let smaller = usize::from(second.teeth < first.teeth);
    let (leaves, wheel) = if smaller == 0 {
        (first.teeth, second.teeth)
    } else {
        (second.teeth, first.teeth)
    };
    if leaves < FEWEST_LEAVES {
        let key = format!("{}.teeth", design.members[smaller]);
        return Err(Error::at(
            &key,
            format!("{key} = {leaves} is too few for a clock pinion"),
        )
        .with_hint(format!("use {FEWEST_LEAVES} or more")));
    }
    let pointed = pointed_height(leaves, wheel)?;
    let (wheels_head, (thickness, heads)) = (
        WHEELS_HEAD.map(|part| part * pointed),
        LEAVES[usize::from(leaves > 10)],
    );
    let leafs_head = heads[head.unwrap_or(usize::from(leaves < 10) + usize::from(leaves < 8))];
    let made = |own: usize, frame: Frame| match own == smaller {
        true => tooth(
            design,
            frame,
            thickness,
            wheels_head[0] + CLEARANCE,
            leafs_head,
        ),
        false => tooth(design, frame, FRAC_PI_2, FRAC_PI_2, wheels_head),
    };
    Ok([made(0, first)?, made(1, second)?])
}

/// Modules at which the epicycloid that drives a radial leaf reaches the middle of the wheel's tooth.
fn pointed_height(leaves: u32, teeth: u32) -> Result<f64> {
    let (rolling, wheel) = (0.25 * f64::from(leaves), 0.5 * f64::from(teeth));
    // From the wheel's axis, with the rolling circle's centre on +Y, once that has turned by an angle.
    let traced =
        |angle: f64| Point::new(rolling * angle.sin(), wheel + rolling * (1.0 - angle.cos()));
    let beyond = |angle: f64| {
        angle * rolling / wheel - traced(angle).x.atan2(traced(angle).y) - 0.25 * PI / wheel
    };
    Ok(traced(root(beyond, (0.0, beyond(0.0)), (PI, beyond(PI)))?)
        .to_vec2()
        .hypot()
        - wheel)
}

/// The sizes are in modules.
fn tooth(
    design: &Design,
    frame: Frame,
    thickness: f64,
    dedendum: f64,
    head: [f64; 2],
) -> Result<Tooth> {
    let (module, centrode) = (design.module, frame.centrode);
    let ([addendum, radius], depth) = (head.map(|size| size * module), dedendum * module);
    let [foot, shoulder] =
        [-depth, 0.0].map(|height| centrode.locate(0.5 * thickness * module, height).0);
    let apex = Point::new(0.0, addendum);
    let (chord, half) = ((apex - shoulder).normalize(), 0.5 * apex.distance(shoulder));
    let centre = shoulder.midpoint(apex) + (radius * radius - half * half).sqrt() * chord.turn_90();
    let normals = [
        (shoulder - centre).atan2(),
        (apex - centre).atan2().min(FRAC_PI_2),
    ];
    let side = Side::of(Piece::line(centrode, Role::Flank, foot, shoulder)).then(Piece::arc(
        centrode,
        Role::Flank,
        centre,
        radius,
        normals,
    ));
    let sharp = Tooth::new(frame, side, None, addendum)
        .ok_or_else(|| Error::unsolved("a clock tooth has no sides"))?;
    let rounding = Radius::in_modules(design.profile.root_radius, 0.0, module);
    Ok(sharp
        .with_root_fillets(sharp.root_height(), rounding, "profile.root_radius", module)?
        .0)
}
