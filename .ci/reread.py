"""Builds designs, rereads their files, and holds the files against each other. Run it through .ci/reread.

The flank CSV lies on the exact surface, so it measures what the fits of the other files lose.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
import tomllib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import trimesh
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeVertex
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.gp import gp_Pnt
from OCP.TopAbs import TopAbs_FACE, TopAbs_IN, TopAbs_VERTEX
from OCP.TopoDS import TopoDS, TopoDS_Shape
from reread_readers import Fault, audited, contours, parts_of, require, solids, valid_solid, watertight_mesh
from scipy.spatial import KDTree

MEMBERS = ("pinion", "wheel", "sun", "planet", "disc", "ring")
PROBES = 24


def distances_to_solid(solid: TopoDS_Shape, points: np.ndarray, reach: float) -> np.ndarray:
    """To the nearest face; infinite where none is within `reach`."""
    faces, boxes = list(parts_of(solid, TopAbs_FACE)), []
    for face in faces:
        boxes.append(Bnd_Box())
        BRepBndLib.Add_s(face, boxes[-1])
        boxes[-1].Enlarge(reach)

    def distance(point: gp_Pnt) -> float:
        vertex = BRepBuilderAPI_MakeVertex(point).Vertex()
        near = (face for face, box in zip(faces, boxes, strict=True) if not box.IsOut(point))
        return min((BRepExtrema_DistShapeShape(vertex, face).Value() for face in near), default=np.inf)

    return np.array([distance(gp_Pnt(*point)) for point in points])


def distances_to_mesh(mesh: trimesh.Trimesh, points: np.ndarray, reach: float) -> np.ndarray:
    low, high = mesh.triangles.min(axis=1) - reach, mesh.triangles.max(axis=1) + reach

    def distance(point: np.ndarray) -> float:
        # In units of `reach`, since trimesh takes lengths under about 0.001 for zero.
        near = (mesh.triangles[((low <= point) & (point <= high)).all(axis=1)] - point) / reach
        feet = trimesh.triangles.closest_point(near, np.zeros((len(near), 3)))
        return reach * np.linalg.norm(feet, axis=1).min(initial=np.inf)

    return np.array([distance(point) for point in points])


def check_part(folder: Path, member: str, summary: dict[str, Any], is_prism: bool) -> np.ndarray:
    """Returns points on the part's flanks."""
    output = summary["output"]
    tolerance, mesh_tolerance = output["tolerance"], output["mesh_tolerance"]
    scale = 25.4 if output["units"] == "in" else 1.0
    solid, volume = valid_solid(folder / f"{member}.step", tolerance)
    mesh = watertight_mesh(folder / f"{member}.stl", scale)
    slack = mesh.area * (mesh_tolerance + tolerance) / 2 + 1e-4 * volume
    require(abs(mesh.volume - volume) <= slack, f"{member}: STL holds {mesh.volume:.6g} and STEP {volume:.6g}")
    weighed = 1e9 * summary[member]["mass"] / summary[member]["density"]
    slack = mesh.area * tolerance / 2 + 1e-4 * volume
    require(abs(weighed - volume) <= slack, f"{member}: the mass is of {weighed:.6g} and STEP holds {volume:.6g}")

    rows = (folder / f"{member}-flank.csv").read_text(encoding="ascii").splitlines()[1:]
    flank = scale * np.array([row.split(",")[1:4] for row in rows], dtype=float).reshape(-1, 3)
    probes = np.random.default_rng(0).permutation(flank)[:PROBES]
    off = distances_to_solid(solid, probes, 2 * tolerance).max(initial=0)
    require(off <= tolerance, f"{member}.step: {off:.2e} mm from the exact flank")
    off = distances_to_mesh(mesh, flank[::3], 2 * mesh_tolerance).max(initial=0)
    require(off <= mesh_tolerance, f"{member}.stl: {off:.2e} mm from the exact flank")

    if is_prism and (folder / f"{member}.dxf").exists():
        layers = contours(folder / f"{member}.dxf", tolerance / 20)
        section = shapely.symmetric_difference(layers["TEETH"], layers["BODY"])
        corners = np.array([BRep_Tool.Pnt_s(TopoDS.Vertex(v)).Coord() for v in parts_of(solid, TopAbs_VERTEX)])
        corners = shapely.points(np.unique(corners[abs(corners[:, 2]) < 1e-9, :2], axis=0)[:500])
        half_kerf = output.get("kerf", 0) / 2
        off = shapely.distance(corners, section.boundary) - half_kerf
        # Where the cut passes a square inside corner, it is farther off.
        is_beside = off.min() >= -2 * tolerance and off.max() <= 2 * tolerance + 0.42 * half_kerf
        require(is_beside, f"{member}.dxf: {abs(off).max():.2e} mm from the solid's corners")
        require(not half_kerf or shapely.contains(section, corners).all(), f"{member}.dxf: the kerf eats the part")
    return flank


def flanks_in_place(summary: dict[str, Any], member: str, solid: TopoDS_Shape, flank: np.ndarray) -> np.ndarray:
    """The points of one tooth's `flank` on every tooth of a `solid` of the assembly."""
    if (summary["kind"], member) == ("rack", "wheel"):
        pitch = np.pi * summary["module"] / np.cos(np.radians(summary.get("helix_angle", 0)))
        points = np.concatenate([flank + [tooth * pitch, 0, 0] for tooth in range(-2, 3)])
    else:
        turns = np.exp(2j * np.pi * np.arange(summary[member]["teeth"]) / summary[member]["teeth"])
        turned = np.outer(turns, flank[:, 0] + 1j * flank[:, 1]).ravel()
        points = np.c_[turned.real, turned.imag, np.tile(flank[:, 2], len(turns))]
    pose = solid.Location().Transformation()
    matrix = np.array([[pose.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])
    return points @ matrix[:, :3].T + matrix[:, 3]


def check_mesh(summary: dict[str, Any], clouds: list[np.ndarray], solid: TopoDS_Shape, reach: float) -> None:
    """The flanks of two parts face each other, and the first's do not enter the second, which is the `solid`."""
    gaps, _ = KDTree(clouds[1]).query(clouds[0], distance_upper_bound=reach)
    near = np.argsort(gaps)[: np.isfinite(gaps).sum()]
    require(len(near), "assembly.step: the teeth are not in mesh")
    probes = clouds[0][np.r_[near[:PROBES], np.random.default_rng(0).permutation(near)[:PROBES]]]
    allowed = 2 * summary["output"]["tolerance"] + 1e-4 * summary["module"]
    classifier = BRepClass3d_SolidClassifier(solid)

    def is_inside(point: np.ndarray) -> bool:
        classifier.Perform(gp_Pnt(*point), 1e-7)
        return bool(classifier.State() == TopAbs_IN)

    for point, depth in zip(probes, distances_to_solid(solid, probes, allowed), strict=True):
        # The classifier's one ray may graze an edge, so points on the same side of the surface must agree.
        overlaps = depth > allowed and all(is_inside(point + nudge) for nudge in 0.9 * allowed * np.eye(4, 3, -1))
        require(not overlaps, f"assembly.step: the parts overlap at {point.round(3)}")


def check_assembly(folder: Path, summary: dict[str, Any], flanks: dict[str, np.ndarray]) -> None:
    """The parts are named, each is there as often as it should be, and each meshes with the next."""
    path, whole = folder / "assembly.step", summary.get("set", {})
    placed, text = solids(path), path.read_text(encoding="ascii")
    copies = {"planet": whole.get("planets"), "disc": whole.get("discs")}
    names = [member for member in flanks for _ in range(copies.get(member, 1))]
    require(len(placed) == len(names), f"assembly.step: {len(placed)} solids")
    require(all(re.search(rf"PRODUCT\('[^']* {name}\b", text) for name in names), "assembly.step: a part has no name")
    if summary["verdict"] == "fail":
        return
    clouds = [flanks_in_place(summary, name, solid, flanks[name]) for name, solid in zip(names, placed, strict=True)]
    meshes = list(pairwise(flanks))
    for one, other in product(range(len(names)), repeat=2):
        if (names[one], names[other]) in meshes:
            reach = summary["module"] + np.ptp(flanks[names[other]][:, 2]) / 9
            # Few of a long thread's points are in mesh, so the wheel's are held against it.
            first, second = (other, one) if summary["kind"] == "worm" else (one, other)
            check_mesh(summary, [clouds[first], clouds[second]], placed[second], reach)


def check_folder(folder: Path, is_prism: bool) -> None:
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    for path in sorted(folder.rglob("*.dxf")):
        if "drawing" in path.name:
            audited(path)
        else:
            contours(path, summary["output"]["tolerance"] / 20)
    whole = [member for member in MEMBERS if (folder / f"{member}.step").exists()]
    if summary["verdict"] != "fail":
        require(whole == [member for member in MEMBERS if member in summary], f"solids only for {whole}")
    flanks = {member: check_part(folder, member, summary, is_prism) for member in whole}
    if len(whole) > 1 and (summary["verdict"] != "fail" or (folder / "assembly.step").exists()):
        check_assembly(folder, summary, flanks)


def reread(gearform: str, design: list[str]) -> str:
    """Builds a spec file with its settings, and returns what is wrong with the files."""
    spec, *settings = design
    with tempfile.TemporaryDirectory() as folder:
        command = [gearform, "build", spec, "--out", folder, "--formats", "dxf,step,stl,csv,drawing"]
        built = subprocess.run(command + [f"--set={s}" for s in settings], capture_output=True, text=True, check=False)
        # With these, the DXF is not all that the solid has at z = 0.
        table = tomllib.loads(Path(spec).read_text(encoding="utf-8-sig"))
        is_prism = not re.search("crowning|chamfer|'web'|'shaft'", f"{table} {settings}")
        try:
            require(built.returncode in (0, 1), f"exit status {built.returncode}: {built.stderr.strip()}")
            check_folder(Path(folder), is_prism)
        except (Fault, OSError) as fault:
            return str(fault)
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="*")
    parser.add_argument("--gearform", required=True, help="the binary")
    parser.add_argument("--designs", type=Path, help="a file with the KEY=VALUE settings of one design on each line")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    lines = arguments.designs.read_text(encoding="utf-8").splitlines() if arguments.designs else []
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(arguments.jobs) as pool:
        base = Path(folder, "design.toml")
        base.write_text("module = 2\nface_width = 10\n", encoding="utf-8")
        designs = [[spec] for spec in arguments.specs]
        designs += [[str(base), *settings] for line in lines if (settings := shlex.split(line, comments=True))]
        failed = 0
        for design, fault in zip(designs, pool.map(partial(reread, arguments.gearform), designs), strict=True):
            label = " ".join(design[1:]) or design[0]
            print(f"FAIL {label}\n     {fault}" if fault else f"ok   {label}", flush=True)
            failed += bool(fault)
    print(f"{len(designs) - failed} designs held, {failed} failed")
    return int(failed > 0 or not designs)


if __name__ == "__main__":
    sys.exit(main())
