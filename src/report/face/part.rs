//! A face gear and its pinion for the 3D view.

use crate::check::Member;
use crate::face::FaceGear;
use crate::gear::Gear;
use crate::numeric::{lerp, spaced};
use crate::profile::{Flank, Tooth};
use crate::report::scene::{Part, Scene};
use nalgebra::{Isometry3, Point3};
use std::f64::consts::TAU;

/// Steps along the tooth, and up each side.
const STEPS: [usize; 2] = [10, 14];

/// The gear is `lag` mm of roll behind.
pub fn scene(gear: &FaceGear, pinion: Option<&Gear>, lag: f64) -> Scene {
    let placement =
        |own: usize, roll: f64| pinion.map_or(Isometry3::identity(), |pinion| gear.placements(roll, pinion)[own]);
    let mut parts = Vec::from_iter(
        pinion.filter(|pinion| pinion.can_be_built()).map(|pinion| Part::cylindrical(pinion, placement(0, 0.0), 1.0)),
    );
    parts.extend(gear.can_be_built().then(|| part(gear, placement(1, -lag))).flatten());
    let pinion_end = gear.pinion_place.zip(pinion).map_or(f64::MAX, |([_, start], pinion)| start + pinion.width);
    Scene { parts, focus: Point3::new(gear.radii[1].min(pinion_end), 0.0, 0.0), view: [-50, 32] }
}

/// One pitch on a cylinder: the middle of a space, up the drive side, down the coast side, and the next middle.
fn section(tooth: &Tooth, radius: f64) -> Vec<[f64; 3]> {
    let (root, tip) = (tooth.root_height(), tooth.tip_height());
    // Closer together towards the root, where the side lies flat.
    let heights = spaced(0.0, 1.0, STEPS[1]).map(|part| lerp(root, tip, part.powf(1.7)));
    let side = |flank: Flank| heights.clone().map(move |z| (-flank.sign() * tooth.side(flank).at_height(z).across, z));
    let middle = 0.5 * (tooth.side(Flank::Coast).bottom().across - tooth.side(Flank::Drive).bottom().across);
    let [start, end] = [-0.5, 0.5].map(|pitches| (middle + pitches * tooth.frame.pitch, root));
    let points = [start].into_iter().chain(side(Flank::Drive)).chain(side(Flank::Coast).rev()).chain([end]);
    points.map(|(arc, z)| [radius * (arc / radius).cos(), radius * (arc / radius).sin(), z]).collect()
}

fn part(gear: &FaceGear, placement: Isometry3<f64>) -> Option<Part> {
    let mut part = Part::new(Member::Wheel, gear.module, [TAU / f64::from(gear.teeth), 0.0], placement, 1.0);
    let radii = spaced(gear.radii[0], gear.radii[1], STEPS[0]);
    let sections: Vec<Vec<[f64; 3]>> =
        radii.filter_map(|radius| Some(section(&gear.section(radius)?, radius))).collect();
    let mut add = |sections: Vec<Vec<[f64; 3]>>| part.sheet(sections, vec![[0.0; 2]], gear.teeth);
    let [inner, outer] = [sections.first()?, sections.last()?].map(|points| {
        let (drive, coast) = points.split_at(points.len() / 2);
        add(vec![drive[1..].to_vec(), coast.iter().rev().skip(1).copied().collect()]);
        let feet: Vec<[f64; 3]> = drive[..2].iter().chain(&coast[coast.len() - 2..]).copied().collect();
        add(vec![feet.clone(), feet.into_iter().map(|[x, y, _]| [x, y, gear.back]).collect()])
    });
    add(sections);
    part.close(&gear.body, [gear.root, gear.back], [vec![inner[0]], vec![outer[1]]]);
    Some(part)
}
