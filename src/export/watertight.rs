//! Whether a mesh is watertight as a reader will see it: in 32-bit numbers.

use crate::solid::Triangles;
use crate::work;

/// Whether the `points`, which are the `mesh`'s, are all different, and its triangles close round a positive volume.
pub fn is_watertight(points: &[[f32; 3]], mesh: &Triangles) -> bool {
    let volume = || {
        volume_under(points, &mesh.triangles)
            + mesh.sectors.count as f64 * volume_under(points, &mesh.sectors.triangles)
    };
    work::join(
        || is_closed(mesh) && volume() > 0.0,
        || are_distinct(points),
    ) == (true, true)
}

/// Between some `triangles` and the plane `z = 0`. It is the same for every sector.
fn volume_under(points: &[[f32; 3]], triangles: &[[usize; 3]]) -> f64 {
    let prism = |corners: &[usize; 3]| {
        let [a, b, c] = corners.map(|i| points[i].map(f64::from));
        let twice_its_base = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
        twice_its_base * (a[2] + b[2] + c[2])
    };
    triangles.iter().map(prism).sum::<f64>() / 6.0
}

fn are_distinct(points: &[[f32; 3]]) -> bool {
    fn all_differ<T: Ord>(keys: impl Iterator<Item = T>) -> bool {
        let mut keys: Vec<T> = keys.collect();
        keys.sort_unstable();
        keys.is_sorted_by(|a, b| a < b)
    }
    let bits = || points.iter().map(|point| point.map(f32::to_bits));
    // Points whose digests differ are different, and those sort three times as fast.
    let digest = |point: [u32; 3]| {
        point.iter().fold(0_u64, |digest, &bits| {
            (digest.rotate_left(23) ^ u64::from(bits)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        })
    };
    all_differ(bits().map(digest)) || all_differ(bits())
}

/// Whether each edge is run once in each direction.
///
/// A sector's point that only the sectors' triangles meet is the same in all of them, so it is looked at in the first.
fn is_closed(mesh: &Triangles) -> bool {
    let sectors = &mesh.sectors;
    if sectors.count == 0 {
        return closes_round(mesh.points.len(), &mesh.triangles, |_| true);
    }
    let (each, all) = (sectors.points, sectors.count * sectors.points);
    let mut is_on_a_rim = vec![false; each];
    for &corner in mesh.triangles.as_flattened() {
        if corner < all {
            is_on_a_rim[corner % each] = true;
        }
    }
    let is_telling = |point: usize| point < each || point >= all || is_on_a_rim[point % each];
    let at_the_rims: Vec<[usize; 3]> = (sectors.triangles.iter().copied())
        .filter(|corners| corners.iter().any(|corner| is_on_a_rim[corner % each]))
        .collect();
    let mut triangles = mesh.triangles.clone();
    for sector in 0..sectors.count {
        let meets_the_first = sector == 0 || sector + 1 == sectors.count;
        let own = if meets_the_first {
            &sectors.triangles
        } else {
            &at_the_rims
        };
        triangles.extend(
            own.iter()
                .map(|corners| corners.map(|corner| sectors.turned(corner, sector))),
        );
    }
    closes_round(mesh.points.len(), &triangles, is_telling)
}

/// The same for the edges at those of so many `points` that are `wanted`. truck's test of this hashes the edges, and took
/// a quarter of the time of a whole build.
fn closes_round(points: usize, triangles: &[[usize; 3]], wanted: impl Fn(usize) -> bool) -> bool {
    // The corners at each point are listed together, each as the far ends of the edge that comes in and the one that leaves.
    let mut starts = vec![0_u32; points + 1];
    for &corner in triangles.as_flattened() {
        starts[corner] += 1;
    }
    (1..=points).for_each(|point| starts[point] += starts[point - 1]);
    let mut corners = vec![[0_u32; 2]; 3 * triangles.len()];
    for &[a, b, c] in triangles {
        for [before, hub, after] in [[c, a, b], [a, b, c], [b, c, a]] {
            starts[hub] -= 1;
            corners[starts[hub] as usize] = [before as u32, after as u32];
        }
    }
    // A point is marked when an edge leaves for it, and again when one comes back. Each hub has marks of its own.
    let mut marks = vec![0_u32; points];
    let mut mark = |point: u32, mark: u32| std::mem::replace(&mut marks[point as usize], mark);
    let hubs = (0..points).filter(|&hub| starts[hub] < starts[hub + 1] && wanted(hub));
    hubs.zip((1..).step_by(2)).all(|(hub, left)| {
        let own = &corners[starts[hub] as usize..starts[hub + 1] as usize];
        own.iter()
            .all(|&[before, after]| before != after && mark(after, left) != left)
            && own
                .iter()
                .all(|&[before, _]| mark(before, left + 1) == left)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Spec;

    fn holds(points: &[[f32; 3]], triangles: &[[usize; 3]]) -> bool {
        let mesh = Triangles {
            points: points
                .iter()
                .map(|point| point.map(f64::from).into())
                .collect(),
            triangles: triangles.to_vec(),
            ..Triangles::default()
        };
        is_watertight(points, &mesh)
    }

    #[test]
    fn finds_each_way_of_breaking_a_tetrahedron() {
        let points = [
            [0.0, 0.0, 0.0],
            [1.0, 0.0, 0.0],
            [0.0, 1.0, 0.0],
            [0.0, 0.0, 1.0],
        ];
        let faces = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];
        assert!(holds(&points, &faces));
        assert!(!holds(&points, &faces[1..]));
        assert!(!holds(&points, &faces.map(|[a, b, c]| [a, c, b])));
        assert!(!holds(&points, &[faces, faces].concat()));
        assert!(!holds(&points, &[[0, 1, 2], faces[1], faces[2], faces[3]]));
        assert!(!holds(
            &[points[0], points[1], points[2], points[1]],
            &faces
        ));
        assert!(!holds(
            &[points[0], points[1], points[2], [0.0, 0.0, f32::NAN]],
            &faces
        ));
        let with_a_needle = [&faces[..], &[[4, 4, 5]]].concat();
        assert!(!holds(
            &[&points[..], &[[2.0; 3], [3.0; 3]]].concat(),
            &with_a_needle
        ));
    }

    #[test]
    fn any_one_wrong_triangle_of_a_mesh_in_sectors_is_found() {
        let text = "kind = 'face'\nmodule = 2\npinion.teeth = 12\nwheel.teeth = 40\noutput.mesh_tolerance = 0.04";
        let model = Spec::parse(text).unwrap().cut().unwrap().model;
        let mesh = model.parts[1].triangles(0.04).unwrap();
        let rounded =
            |point: &truck_modeling::Point3| [point.x, point.y, point.z].map(|v| v as f32);
        let points: Vec<[f32; 3]> = mesh.points.iter().map(rounded).collect();
        assert!(mesh.sectors.count == 40 && is_watertight(&points, &mesh));

        let all: Vec<[usize; 3]> = mesh.all().collect();
        let by_sectors = volume_under(&points, &mesh.triangles)
            + 40.0 * volume_under(&points, &mesh.sectors.triangles);
        assert!((by_sectors / volume_under(&points, &all) - 1.0).abs() < 1e-4);

        let mut random = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let mut spoilt = mesh.clone();
            let own = if round % 2 == 0 {
                &mut spoilt.triangles
            } else {
                &mut spoilt.sectors.triangles
            };
            let index = random.usize(..own.len());
            match round % 3 {
                0 => drop(own.remove(index)),
                1 => own[index].swap(0, 1),
                _ => own.push(own[index]),
            }
            assert!(!is_closed(&spoilt), "round {round}");
        }
    }
}
