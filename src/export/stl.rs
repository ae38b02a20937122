//! Writes binary STL, and checks the mesh as a reader will see it: in 32-bit numbers.

use super::watertight::is_watertight;
use crate::error::{Error, Result};
use crate::solid::Triangles;
use crate::work;
use truck_modeling::InnerSpace;

/// Refuses a mesh that is not watertight in a file's numbers. `scale` is the file's units for each mm.
pub fn check(mesh: &Triangles, scale: f64) -> Result<()> {
    refuse_a_leak(&rounded(mesh, scale), mesh)
}

/// The mesh's points as the file has them.
fn rounded(mesh: &Triangles, scale: f64) -> Vec<[f32; 3]> {
    mesh.points
        .iter()
        .map(|p| [p.x, p.y, p.z].map(|v| (scale * v) as f32 + 0.0))
        .collect()
}

fn refuse_a_leak(points: &[[f32; 3]], mesh: &Triangles) -> Result<()> {
    work::add(work::POINT * points.len());
    if !is_watertight(points, mesh) {
        return Err(Error::at(
            "output.mesh_tolerance",
            "the mesh of this part is not watertight in STL's 32-bit numbers",
        )
        .with_hint("use a larger output.mesh_tolerance, or leave stl out of --formats"));
    }
    Ok(())
}

/// `header` is cut to the 80 bytes that STL has for it.
pub fn stl(mesh: &Triangles, header: &str, scale: f64) -> Result<Vec<u8>> {
    let points = rounded(mesh, scale);
    let triangle = |corners: [usize; 3]| {
        let [a, b, c] = corners.map(|i| mesh.points[i]);
        let normal = (b - a).cross(c - a);
        let normal = normal / normal.magnitude().max(f64::MIN_POSITIVE);
        stl_io::Triangle {
            normal: stl_io::Normal::new([normal.x as f32, normal.y as f32, normal.z as f32]),
            vertices: corners.map(|i| stl_io::Vertex::new(points[i])),
        }
    };
    let mut bytes = Vec::with_capacity(84 + 50 * mesh.all().len());
    let (checked, written) = work::join(
        || refuse_a_leak(&points, mesh),
        || stl_io::write_stl(&mut bytes, mesh.all().map(triangle)),
    );
    checked?;
    written.map_err(|error| Error::write(error.to_string()))?;
    let header = header.chars().map(|c| {
        if c.is_ascii_graphic() || c == ' ' {
            c as u8
        } else {
            b'?'
        }
    });
    bytes
        .iter_mut()
        .zip(header.chain(std::iter::repeat(b' ')).take(80))
        .for_each(|(byte, letter)| *byte = letter);
    Ok(bytes)
}
