"""Times whole gearform processes, and py-gearworks on the same gears in the same run.

    python3 -m venv target/bench-venv && target/bench-venv/bin/pip install py-gearworks==0.0.24
    cargo build --release && target/bench-venv/bin/python benches/speed.py

Each time is the median of several runs into a new folder. py-gearworks is timed inside its own process, after
its imports and one gear to warm it up. The output is Markdown, and the exit status is 1 if a target is missed.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Teeth, face width in mm and helix angle in degrees, all at module 2.
GEARS = [(20, 10, 0), (200, 10, 0), (30, 20, 20)]
LEAST_RATIO = 25
BEVELS = 'kind = "bevel"\nmodule = 3\nface_width = 20\npinion.teeth = 20\nwheel.teeth = 40\n'
LEAST_BEVEL_RATIO = 100
WORM = 'kind = "worm"\nmodule = 3\nface_width = 24\nworm.diameter = 44\npinion.teeth = 2\nwheel.teeth = 30\n'
PLANETARY = 'kind = "planetary"\nmodule = 2\nface_width = 20\nsun.teeth = 24\nplanet.teeth = 27\n'


@dataclass
class Cost:
    seconds: float
    step_megabytes: float
    peak_megabytes: float = 0.0


def gear(teeth: int, width: int = 10, helix: int = 0) -> str:
    return f"module = 2\nface_width = {width}\nhelix_angle = {helix}\npinion.teeth = {teeth}\n"


def sample(name: str) -> str:
    return (ROOT / "samples" / f"{name}.toml").read_text(encoding="utf-8")


def run_once(gearform: Path, spec: str, command: str, environment: dict[str, str]) -> Cost:
    verb, *options = command.split()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "spec.toml").write_text(spec, encoding="utf-8")
        line, env = [str(gearform), verb, "spec.toml", *options], {**os.environ, **environment}
        start = time.perf_counter()
        process = subprocess.Popen(line, cwd=folder, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise SystemExit(f"gearform {command} ended with {process.returncode} for\n{spec}")
        step = sum(path.stat().st_size for path in Path(folder).rglob("pinion.step"))
    # The peak counts from before the exec, so it is never less than this script's own size.
    return Cost(seconds, step / 1e6, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def measure(gearform: Path, spec: str, command: str, runs: int, **environment: str) -> Cost:
    costs = [run_once(gearform, spec, command, environment) for _ in range(runs)]
    seconds = statistics.median(cost.seconds for cost in costs)
    return Cost(seconds, costs[0].step_megabytes, max(cost.peak_megabytes for cost in costs))


def time_the_peer() -> None:
    """Prints the seconds and the STEP megabytes for each of GEARS, and then for BEVELS."""
    from build123d import export_step, export_stl
    from py_gearworks import BevelGear, HelicalGear, SpurGear

    def once(teeth: int, width: int, helix: int) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as folder:
            size = {"number_of_teeth": teeth, "module": 2, "height": width}
            start = time.perf_counter()
            part = (HelicalGear(helix_angle=math.radians(helix), **size) if helix else SpurGear(**size)).build_part()
            export_step(part, Path(folder, "gear.step"))
            export_stl(part, Path(folder, "gear.stl"), tolerance=0.01)
            return time.perf_counter() - start, Path(folder, "gear.step").stat().st_size / 1e6

    def bevels() -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            for teeth, mate in ((40, 20), (20, 40)):
                cone = 2 * math.atan2(teeth, mate)
                part = BevelGear(number_of_teeth=teeth, module=3, height=20, cone_angle=cone).build_part()
                export_step(part, Path(folder, "gear.step"))
                export_stl(part, Path(folder, "gear.stl"), tolerance=0.015)
            return time.perf_counter() - start, Path(folder, "gear.step").stat().st_size / 1e6

    once(*GEARS[0])
    singles = [statistics.median_low(once(*size) for _ in range(5)) for size in GEARS]
    print(json.dumps([*singles, statistics.median_low(bevels() for _ in range(5))]))


def row(holds: bool, *cells: str) -> bool:
    print("| " + " | ".join(cells) + ("" if holds else ": MISSED") + " |", flush=True)
    return holds


def beside_the_peer(gearform: Path, runs: int) -> list[bool]:
    printed = subprocess.run([sys.executable, __file__, "--peer"], check=True, stdout=subprocess.PIPE, text=True).stdout
    print("| To STEP and STL | gearform | py-gearworks | Ratio | STEP size | The peer's |\n|---|---|---|---|---|---|")
    held = []
    jobs = [
        (f"{f'helical, {helix} degrees' if helix else 'spur'}, z = {z}, b = {b}", gear(z, b, helix), LEAST_RATIO)
        for z, b, helix in GEARS
    ]
    jobs.append(("straight bevel pair, m = 3, z = 20 / 40, b = 20", BEVELS, LEAST_BEVEL_RATIO))
    for (name, spec, least), figures in zip(jobs, json.loads(printed.splitlines()[-1]), strict=True):
        peer, own = Cost(*figures), measure(gearform, spec, "build --formats step,stl", runs)
        ratio = peer.seconds / own.seconds
        cells = [name, f"{1e3 * own.seconds:.1f} ms", f"{1e3 * peer.seconds:.0f} ms"]
        cells += [f"{ratio:.0f}", f"{own.step_megabytes:.2f} MB", f"{peer.step_megabytes:.2f} MB"]
        held.append(row(ratio >= least and own.step_megabytes <= peer.step_megabytes, *cells))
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
    spiral = BEVELS + "bevel.spiral_angle = 35\n"
    job("20 / 40 spiral bevel pair likewise", spiral, "build --formats step,stl", 0.3, math.inf, "0.3 s")
    job("2 / 30 worm pair likewise", WORM, "build --formats step,stl", 0.15, 100, "0.15 s, 100 MB")
    job("24 / 27 / 78 planetary set to DXF, STEP and STL", PLANETARY, files, 0.05, 100, "50 ms")
    job("Two-disc cycloid drive likewise", sample("cycloid-drive"), files, 0.05, 100, "50 ms")
    for name in ("convex-concave", "crowned", "novikov-double"):
        job(f"Stress summary of `{name}.toml`", sample(name), "check", 0.5, 200, "0.5 s, 200 MB")
    job("Stress summary of the face-gear pair", face, "check --set load.torque=3", 0.5, 200, "0.5 s, 200 MB")

    grid = "sweep --vary pinion.shift=0:0.495:0.005 --vary wheel.teeth=21:70:1 --out grid.csv"
    cost = measure(gearform, gear(20) + "wheel.teeth = 30\n", grid, 3, RAYON_NUM_THREADS="1")
    rate = 5000 / cost.seconds
    cells = ["Sweep of 5000 spur pairs on one core", f"{rate:.0f} a second", f"{cost.peak_megabytes:.0f} MB"]
    return [*held, row(rate >= 2000, *cells, "2000 a second")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--gearform", type=Path, default=ROOT / "target/release/gearform", help="the binary")
    parser.add_argument("--runs", type=int, default=15)
    parser.add_argument("--alone", action="store_true", help="leave py-gearworks out")
    parser.add_argument("--peer", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.peer:
        time_the_peer()
        return 0
    held = against_the_targets(arguments.gearform.resolve(), arguments.runs)
    if not arguments.alone:
        print()
        held += beside_the_peer(arguments.gearform.resolve(), arguments.runs)
    return int(not all(held))


if __name__ == "__main__":
    sys.exit(main())
