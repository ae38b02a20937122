//! The shapes of a [`Build`] as plain numbers, for programs that need no files. Lengths are always mm.

use crate::build::Build;
use crate::check::Member;
use crate::error::{Error, Result};
use crate::export;
use crate::part::FlankSample;
use crate::profile::Flank;

/// A point of a working flank, in its part's own frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FlankPoint {
    /// Whether it is on the drive flank, and not the coast flank.
    pub is_drive: bool,
    /// `[x, y, z]`.
    pub position: [f64; 3],
    /// The unit normal, out of the metal.
    pub normal: [f64; 3],
}

/// A closed mesh, in its part's own frame.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TriangleMesh {
    /// `[x, y, z]`. Triangles that meet share their points.
    pub points: Vec<[f64; 3]>,
    /// Indices of points, anticlockwise seen from outside the metal.
    pub triangles: Vec<[usize; 3]>,
}

impl Build {
    /// The parts of the design, the driver first.
    pub fn members(&self) -> Vec<Member> {
        self.model.parts.iter().map(|part| part.member).collect()
    }

    /// The outline of a part's teeth at `z = 0`, as the `[x, y]` of a closed polygon within `output.tolerance`.
    ///
    /// It runs anticlockwise, does not repeat its first point, and is not offset for a kerf. A face gear has no
    /// one outline, and gives its middle section laid flat, as in `wheel-middle.dxf`.
    ///
    /// # Errors
    ///
    /// If the design has no such part, if it is not whole, or if it cannot be fitted within its tolerance.
    pub fn outline(&self, member: Member) -> Result<Vec<[f64; 2]>> {
        let points = export::outline(self.whole(member)?, self.model.design.output.tolerance)?;
        Ok(points.into_iter().map(|point| [point.x, point.y]).collect())
    }

    /// The exact points of `<member>-flank.csv`: a grid on both working flanks of one tooth.
    ///
    /// # Errors
    ///
    /// If the design has no such part, or if it is not whole.
    pub fn flank_points(&self, member: Member) -> Result<Vec<FlankPoint>> {
        let point = |FlankSample {
                         flank,
                         position,
                         normal,
                     }| match position
            .iter()
            .chain(&normal)
            .all(|value| value.is_finite())
        {
            true => Ok(FlankPoint {
                is_drive: flank == Flank::Drive,
                position: position.into(),
                normal: normal.into(),
            }),
            false => Err(Error::unsolved(format!(
                "a point of the {member}'s flank is not finite"
            ))),
        };
        self.whole(member)?
            .flank_points()?
            .into_iter()
            .map(point)
            .collect()
    }

    /// The triangles of `<member>.stl`, within `output.mesh_tolerance`.
    ///
    /// # Errors
    ///
    /// As for [`solid`](Self::solid).
    pub fn triangles(&self, member: Member) -> Result<TriangleMesh> {
        let mesh = self
            .with_solid(member)?
            .triangles(self.model.design.output.mesh_tolerance)?;
        Ok(TriangleMesh {
            triangles: mesh.all().collect(),
            points: mesh.points.into_iter().map(Into::into).collect(),
        })
    }

    /// Where `assembly.step` puts a part: the rows of the matrix that takes `[x, y, z, 1]` from its own frame.
    ///
    /// A single gear stays where it is, and gears that have no flanks to mesh with stand apart.
    ///
    /// # Errors
    ///
    /// If the design has no such part.
    pub fn placement(&self, member: Member) -> Result<[[f64; 4]; 4]> {
        Ok(self.placements(member)?[0])
    }

    /// The same for every copy of a part: each planet of a set, or both discs of a drive. There is at least one.
    ///
    /// # Errors
    ///
    /// If the design has no such part.
    pub fn placements(&self, member: Member) -> Result<Vec<[[f64; 4]; 4]>> {
        let missing = || {
            Error::input(format!("this design has no {member}"))
                .with_hint(format!("add a [{member}] to the spec"))
        };
        let placings = self
            .model
            .placings(self.model.part(member).ok_or_else(missing)?);
        Ok(placings
            .iter()
            .map(|placing| placing.pose.to_homogeneous().transpose().into())
            .collect())
    }
}
