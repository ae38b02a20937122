"""Times whole gearform processes, and py-gearworks on the same gears in the same run.

    python3 -m venv target/bench-venv && target/bench-venv/bin/pip install py-gearworks==0.0.24 ./python
    cargo build --release && target/bench-venv/bin/python benches/speed.py

Each time is the median of several runs into a new folder. py-gearworks is timed inside this process, after
its imports and one gear to warm it up, and so is gearform's Python package. The output is Markdown, and the
exit status is 1 if a target is missed.
"""

import argparse
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Times the peer's speed that every row beside it must have.
LEAST_RATIO = 100
# Times the z = 20 spur gear's whole process, under which any check and a face pair's solids should stay.
MOST_TIMES = 12
# How often the peer builds each row.
TURNS = 5
BEVELS = 'kind = "bevel"\nmodule = 3\nface_width = 20\npinion.teeth = 20\nwheel.teeth = 40\n'
SPIRAL = BEVELS + "bevel.spiral_angle = 35\n"
WORM = 'kind = "worm"\nmodule = 3\nface_width = 24\nworm.diameter = 44\npinion.teeth = 2\nwheel.teeth = 30\n'
PLANETARY = 'kind = "planetary"\nmodule = 2\nface_width = 20\nsun.teeth = 24\nplanet.teeth = 27\n'


@dataclass
class Cost:
    seconds: float
    step_megabytes: float
    peak_megabytes: float = 0.0


def gear(teeth: int, width: int = 10, helix: int = 0) -> str:
    return f"module = 2\nface_width = {width}\nhelix_angle = {helix}\npinion.teeth = {teeth}\n"


Part = tuple[str, dict[str, float]]


def peer_part(kind: str, teeth: int, width: int = 10, module: int = 2, **more: float) -> Part:
    """A class of py-gearworks, and its arguments."""
    return kind, {"number_of_teeth": teeth, "height": width, "module": module, **more}


def peer_bevels(spiral: float) -> list[Part]:
    cones = [(20, 2 * math.atan(0.5), spiral), (40, 2 * math.atan(2), -spiral)]
    return [peer_part("BevelGear", z, 20, 3, cone_angle=cone, helix_angle=hand) for z, cone, hand in cones]


def helical(teeth: int, width: int, degrees: float, **more: float) -> Part:
    return peer_part("HelicalGear", teeth, width, 2, helix_angle=math.radians(degrees), **more)


ALONE = "module = 2\nface_width = 10\nwheel.teeth = {}\nkind = '{}'\n"
# What both programs make: a name, the spec, and the peer's parts.
BOTH: list[tuple[str, str, list[Part]]] = [
    ("spur, z = 20", gear(20), [peer_part("SpurGear", 20)]),
    ("spur, z = 200", gear(200), [peer_part("SpurGear", 200)]),
    ("helical, 20 degrees, z = 30, b = 20", gear(30, 20, 20), [helical(30, 20, 20)]),
    ("herringbone likewise", gear(30, 20, 20) + "herringbone = true\n", [helical(30, 20, 20, herringbone=True)]),
    ("ring, z = 60", ALONE.format(60, "internal"), [peer_part("SpurRingGear", 60)]),
    ("rack, 20 teeth", ALONE.format(20, "rack"), [peer_part("InvoluteRack", 20)]),
    (
        "cycloid, z = 20",
        gear(20) + "profile = { shape = 'cycloid', rolling_radii = 5 }\n",
        [peer_part("CycloidGear", 20)],
    ),
    (
        "crossed pair, 45 degrees, z = 20 / 40",
        gear(20, 10, 45) + "wheel.teeth = 40\nkind = 'crossed'\n",
        [helical(20, 10, 45), helical(40, 10, 45)],
    ),
    (
        "planetary set, z = 24 / 27 / 78, b = 20",
        PLANETARY,
        [peer_part("SpurGear", 24, 20), peer_part("SpurGear", 27, 20), peer_part("SpurRingGear", 78, 20)],
    ),
    ("straight bevel pair, m = 3, z = 20 / 40, b = 20", BEVELS, peer_bevels(0)),
    ("spiral bevel pair likewise, 35 degrees", SPIRAL, peer_bevels(math.radians(35))),
]


def sample(name: str) -> str:
    return (ROOT / "samples" / f"{name}.toml").read_text(encoding="utf-8")


def run_once(gearform: Path, spec: str, command: str, environment: dict[str, str]) -> Cost:
    verb, *options = command.split()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "spec.toml").write_text(spec, encoding="utf-8")
        for drawing in ROOT.glob("samples/*.dxf"):
            shutil.copy(drawing, folder)
        line, env = [str(gearform), verb, "spec.toml", *options], {**os.environ, **environment}
        start = time.perf_counter()
        process = subprocess.Popen(line, cwd=folder, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise SystemExit(f"gearform {command} ended with {process.returncode} for\n{spec}")
        step = sum(path.stat().st_size for path in Path(folder).rglob("*.step") if path.stem != "assembly")
    # The peak counts from before the exec, so it is never less than this script's own size.
    return Cost(seconds, step / 1e6, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def measure(gearform: Path, spec: str, command: str, runs: int, **environment: str) -> Cost:
    costs = [run_once(gearform, spec, command, environment) for _ in range(runs)]
    seconds = statistics.median(cost.seconds for cost in costs)
    return Cost(seconds, costs[0].step_megabytes, max(cost.peak_megabytes for cost in costs))


def row(holds: bool, *cells: str) -> bool:
    print("| " + " | ".join(cells) + ("" if holds else ": MISSED") + " |", flush=True)
    return holds


def by_the_peer(parts: list[Part]) -> Cost:
    import py_gearworks
    from build123d import export_step, export_stl

    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        for index, (kind, arguments) in enumerate(parts):
            part = getattr(py_gearworks, kind)(**arguments).build_part()
            export_step(part, Path(folder, f"{index}.step"))
            export_stl(part, Path(folder, f"{index}.stl"), tolerance=0.005 * arguments["module"])
        return Cost(time.perf_counter() - start, sum(path.stat().st_size for path in Path(folder).glob("*.step")) / 1e6)


def from_python(spec: str) -> float:
    import gearform

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "spec.toml").write_text(spec, encoding="utf-8")
        start = time.perf_counter()
        gearform.cut(Path(folder, "spec.toml")).write(Path(folder, "out"), ["step", "stl"])
        return time.perf_counter() - start


def beside_the_peer(gearform: Path, runs: int) -> list[bool]:
    """It comes last, since the peer's imports would count in the peak memory of every process after them."""
    by_the_peer(BOTH[0][2])
    print("| To STEP and STL | py-gearworks | The command | Ratio | From Python | Ratio | STEP size, and the peer's |")
    print("|---|---|---|---|---|---|---|")
    held = []
    for name, spec, parts in BOTH:
        peers, commands, calls = [], [], []
        # In turns, since a machine's speed drifts.
        for _ in range(TURNS):
            peers.append(by_the_peer(parts))
            commands.append(measure(gearform, spec, "build --formats step,stl", runs))
            calls.append(statistics.median(from_python(spec) for _ in range(runs)))
        peer, command = (statistics.median(cost.seconds for cost in costs) for costs in (peers, commands))
        cells = [name, f"{1e3 * peer:.0f} ms"]
        for seconds in (command, statistics.median(calls)):
            cells += [f"{1e3 * seconds:.1f} ms", f"{peer / seconds:.0f}"]
        cells.append(f"{commands[0].step_megabytes:.2f}, {peers[0].step_megabytes:.2f} MB")
        held.append(row(peer >= LEAST_RATIO * command, *cells))
    print(f"\n`gearform --version` takes {1e3 * measure(gearform, '', '--version', runs).seconds:.1f} ms.")
    return held


def against_the_targets(gearform: Path, runs: int) -> list[bool]:
    print("| Whole process | Time | Peak memory, at most | Target |\n|---|---|---|---|")
    held = []

    def job(name: str, spec: str, command: str, seconds: float, megabytes: float, target: str) -> Cost:
        cost = measure(gearform, spec, command, runs)
        holds = cost.seconds < seconds and cost.peak_megabytes < megabytes
        held.append(row(holds, name, f"{1e3 * cost.seconds:.1f} ms", f"{cost.peak_megabytes:.0f} MB", target))
        return cost

    files, tenfold = "build --formats dxf,step,stl", "ten times the row above"
    small = job("z = 20 to DXF, STEP and STL", gear(20), files, 0.03, 50, "30 ms, 50 MB")
    large = job("z = 200 likewise", gear(200), files, 10 * small.seconds, 10 * small.peak_megabytes, tenfold)
    limits = min(1, 10 * large.seconds), min(300, 10 * large.peak_megabytes)
    job("z = 2000 likewise", gear(2000), files, *limits, f"{tenfold}; 1 s, 300 MB")
    ground = gear(20) + "pinion.tip_chamfer = 0.1\npinion.hob = { stock = 0.06, protuberance.amount = 0.08 }\n"
    job("z = 20 likewise, hobbed and ground", ground, files, 3 * small.seconds, 50, "three times the plain one")
    face = sample("face-line-contact")
    job("20 / 60 face-gear pair to STEP and STL", face, "build --formats step,stl", 0.3, math.inf, "0.3 s")
    general = sample("face-helical-offset").partition("[load]")[0]
    job("25 / 75 angled, helical and offset likewise", general, "build --formats step,stl", 0.3, math.inf, "0.3 s")
    job("20 / 40 spiral bevel pair likewise", SPIRAL, "build --formats step,stl", 0.3, math.inf, "0.3 s")
    job("2 / 30 worm pair likewise", WORM, "build --formats step,stl", 0.15, 100, "0.15 s, 100 MB")
    job("24 / 27 / 78 planetary set to DXF, STEP and STL", PLANETARY, files, 0.05, 100, "50 ms")
    job("Two-disc cycloid drive likewise", sample("cycloid-drive"), files, 0.05, 100, "50 ms")
    job("`check` of that face-gear pair under load", face, "check --set load.torque=3", math.inf, 200, "200 MB")

    grid = "sweep --vary pinion.shift=0:0.495:0.005 --vary wheel.teeth=21:70:1 --out grid.csv"
    cost = measure(gearform, gear(20) + "wheel.teeth = 30\n", grid, 3, RAYON_NUM_THREADS="1")
    rate = 5000 / cost.seconds
    cells = ["Sweep of 5000 spur pairs on one core", f"{rate:.0f} a second", f"{cost.peak_megabytes:.0f} MB"]
    return [*held, row(rate >= 2000, *cells, "2000 a second")]


def beside_the_spur_gear(gearform: Path, runs: int) -> list[bool]:
    print("| Whole process | Time | Times the z = 20 spur gear |\n|---|---|---|")
    face, names = sample("face-line-contact"), sorted(path.stem for path in ROOT.glob("samples/*.toml"))
    rows = [
        ("20 / 60 face-gear pair to STEP and STL", face, "build --formats step,stl"),
        ("`check` of that pair under load", face, "check --set load.torque=3"),
        *((f"`check` of `{name}`", sample(name), "check") for name in names),
    ]
    held = []
    for name, spec, command in rows:
        # In turns, since a machine's speed drifts.
        jobs = [(gear(20), "build --formats dxf,step,stl"), (spec, command)]
        turns = [[run_once(gearform, *job, {}).seconds for job in jobs] for _ in range(runs)]
        spur, seconds = (statistics.median(times) for times in zip(*turns, strict=True))
        held.append(row(seconds < MOST_TIMES * spur, name, f"{1e3 * seconds:.0f} ms", f"{seconds / spur:.1f}"))
    return held


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--gearform", type=Path, default=ROOT / "target/release/gearform", help="the binary")
    parser.add_argument("--runs", type=int, default=15)
    parser.add_argument("--alone", action="store_true", help="leave py-gearworks out")
    arguments = parser.parse_args()
    held = against_the_targets(arguments.gearform.resolve(), arguments.runs)
    print()
    held += beside_the_spur_gear(arguments.gearform.resolve(), arguments.runs)
    if not arguments.alone:
        print()
        held += beside_the_peer(arguments.gearform.resolve(), arguments.runs)
    return int(not all(held))


if __name__ == "__main__":
    sys.exit(main())
