#!/usr/bin/env python3
"""chaoswalk, flam3 and a plain C loop on the same systems, in one run. Needs flam3-render (flam3-utils).

A rate is marginal: the extra samples of a long run over a short one, by the extra time. So neither
start-up nor writing the picture counts, for any of the programs.
"""

import os
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEAD = ('<flame size="{side} {side}" center="{centre}" scale="{scale}" quality="{quality}" supersample="1" filter="0" '
        'temporal_samples="1" estimator_radius="0" gamma="2.2">'
        '<color index="0" rgb="20 120 60"/><color index="255" rgb="250 220 90"/>')
FERN = """<xform weight="0.01" color="0" linear="1" coefs="0 0 0 0.16 0 0"/>
<xform weight="0.85" color="0.4" linear="1" coefs="0.85 -0.04 0.04 0.85 0 1.6"/>
<xform weight="0.07" color="0.7" linear="1" coefs="0.2 0.23 -0.26 0.22 0 1.6"/>
<xform weight="0.07" color="1" linear="1" coefs="-0.15 0.26 0.28 0.24 0 0.44"/>"""
SWIRL = """<xform weight="0.5" color="0" swirl="0.4" spherical="0.3" linear="0.4" coefs="0.62 0.41 -0.41 0.62 0.2 -0.1"/>
<xform weight="0.3" color="1" julian="0.8" julian_power="3" julian_dist="-1" coefs="0.5 -0.1 0.1 0.5 -0.5 0.3"/>
<xform weight="0.2" color="0.5" linear="1" coefs="0.4 0 0 0.4 0.4 0.5"/>"""

Cost = tuple[float, int]  # seconds, and peak bytes
Runner = Callable[[float], Cost]


def cost_of(command: list[str], env: dict[str, str] | None = None) -> Cost:
    began = time.monotonic()
    child = subprocess.Popen(command, env={**os.environ, **(env or {})}, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    return time.monotonic() - began, usage.ru_maxrss * 1024


def flame_file(xforms: str, side: int, samples: float) -> str:
    centre, span = ("0.2 5", 11) if xforms == FERN else ("0 0", 6)
    head = HEAD.format(side=side, centre=centre, scale=side / span, quality=samples / side**2)
    Path("system.flame").write_text(f"{head}{xforms}</flame>")
    return "system.flame"


def flam3(xforms: str, side: int) -> Runner:
    return lambda samples: cost_of(["flam3-render"], {
        "in": flame_file(xforms, side, samples), "out": "out.png", "bpc": "16", "verbose": "0"})


def chaoswalk(scene: str, side: int, *options: str) -> Runner:
    return lambda samples: cost_of([
        str(ROOT / "build/chaoswalk"), "render", flame_file(scene, side, samples) if "<" in scene else scene,
        "--size", str(side), "--samples", str(int(samples)), "--quiet", "-o", "out.tif", *options])


def plain_loop(side: int) -> Runner:
    return lambda samples: cost_of([str(ROOT / "build/bench/plain_loop"), str(side), str(samples)])


def compare(system: str, entrants: list[tuple[str, Runner, float]]) -> None:
    """The first entrant is the one that the others are measured against."""
    base = 0.0
    for name, runner, samples in entrants:
        runner(samples / 100)
        (short, _), (long, peak) = runner(samples / 10), runner(samples)
        rate = 0.9 * samples / (long - short)
        base = base or rate
        print(f"| {system} | {name} | {rate / 1e6:.1f} | {rate / base:.1f} | {peak >> 20} |", flush=True)


def main() -> None:
    subprocess.run(["make", "-s", "-C", str(ROOT), "all", "build/bench/plain_loop"], check=True, stdout=subprocess.DEVNULL)
    fern = str(ROOT / "bench/suite/fern.yaml")
    print("| system | program | M samples/s | times flam3 | peak MiB |\n| --- | --- | --: | --: | --: |")
    compare("fern, 4096²", [
        ("flam3", flam3(FERN, 4096), 1e8), ("plain C loop, one core, gray", plain_loop(4096), 5e8),
        ("chaoswalk, plain", chaoswalk(fern, 4096, "--sampling", "plain"), 2e9), ("chaoswalk", chaoswalk(fern, 4096), 8e9)])
    compare("flame, 2048²", [("flam3", flam3(SWIRL, 2048), 6e7), ("chaoswalk", chaoswalk(SWIRL, 2048), 8e8)])
    theirs, ours = flam3(FERN, 1024)(2e7)[0], chaoswalk(fern, 1024)(2e7)[0]
    print(f"\nThe fern at 1024² with 2e7 samples, from start to finish: flam3 {theirs:.2f} s, chaoswalk {ours:.2f} s.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
