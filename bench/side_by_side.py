#!/usr/bin/env python3
"""chaoswalk, flam3 and a plain C loop on the same systems, in one run.

Usage: side_by_side.py [CROPS.png]. Needs flam3-render (flam3-utils), ImageMagick and NumPy.

Every time is the best of a few runs, since a shared machine only ever slows a program down.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
RUNS = 3
CLEAN_GRAIN = 2
CLEAN_SIDE = 512  # flam3 takes minutes even so
CROP = "256x192+240+40"
PICTURE = "out.png"


class Cost(NamedTuple):
    seconds: float
    peak_bytes: int


Program = Callable[[float, int], Cost]  # renders so many samples, with that seed, to PICTURE


def cost_of(command: list[str], env: dict[str, str] | None = None) -> Cost:
    began = time.monotonic()
    child = subprocess.Popen(command, env={**os.environ, **(env or {})}, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed")
    return Cost(time.monotonic() - began, usage.ru_maxrss * 1024)


def flame_file(name: str, side: int, samples: float) -> str:
    """The flames are stored at 1024² and a quality of 100."""
    text = (ROOT / f"bench/flames/{name}.flame").read_text()
    head, rest = text.split(' scale="')
    scale, rest = rest.split('"', 1)
    text = f'{head} scale="{float(scale) * side / 1024}"{rest}'.replace("1024 1024", f"{side} {side}")
    Path("system.flame").write_text(text.replace('quality="100"', f'quality="{samples / side**2}"'))
    return "system.flame"


def flam3(name: str, side: int) -> Program:
    return lambda samples, seed: cost_of(["flam3-render"], {
        "in": flame_file(name, side, samples), "out": PICTURE, "isaac_seed": str(seed), "verbose": "0"})


def chaoswalk(name: str, side: int, sampling: str) -> Program:
    """The fern is the suite's scene. As a flame it would have flam3's short burn-in, and so could not be focused."""
    def render(samples: float, seed: int) -> Cost:
        scene = str(ROOT / "bench/suite/fern.yaml") if name == "fern" else flame_file(name, side, samples)
        return cost_of([str(ROOT / "build/chaoswalk"), "render", scene, "--size", str(side), "--sampling", sampling,
                        "--samples", str(int(samples)), "--seed", str(seed), "--quiet", "-o", PICTURE])
    return render


def plain_loop(side: int) -> Program:
    return lambda samples, _: cost_of([str(ROOT / "build/bench/plain_loop"), str(side), str(samples)])


def best_cost(program: Program, samples: float) -> Cost:
    return min(program(samples, seed) for seed in range(1, RUNS + 1))


def compare_rates(system: str, entrants: list[tuple[str, Program, float]]) -> None:
    """A rate is the extra samples of a long run over a short one, by the extra time. So it leaves out
    start-up and writing. The first entrant is the one that the others are measured against."""
    base = 0.0
    for name, program, samples in entrants:
        short, long = best_cost(program, samples / 10), best_cost(program, samples)
        rate = 0.9 * samples / (long.seconds - short.seconds)
        base = base or rate
        print(f"| {system} | {name} | {rate / 1e6:.1f} | {rate / base:.1f} | {long.peak_bytes >> 20} |", flush=True)


def read_picture() -> NDArray[np.float64]:
    pixels = subprocess.run(["convert", PICTURE, "-depth", "8", "rgb:-"], check=True, capture_output=True).stdout
    return np.frombuffer(pixels, np.uint8).reshape(-1, 3).astype(float)


def grain_and_seconds(program: Program, samples: float) -> tuple[float, float]:
    """Grain as docs/guided.md defines it, from two seeds, on a black ground."""
    (one, first), (other, second) = ((program(samples, seed), read_picture()) for seed in (1, 2))
    lit = (first + second >= 2).any(axis=1)
    return float(np.sqrt(np.mean((first - second)[lit] ** 2) / 2)), min(one.seconds, other.seconds)


def time_to_clean(program: Program, samples: float) -> tuple[float, float]:
    """The samples, from that first guess, and the seconds of the whole command. The last 5% is extrapolated."""
    while True:
        grain, seconds = grain_and_seconds(program, samples)
        more = (grain / CLEAN_GRAIN) ** 2
        if abs(grain / CLEAN_GRAIN - 1) < 0.05:
            return samples * more, seconds * more
        samples *= more


def crop(program: Program, samples: float, name: str) -> str:
    program(samples, 1)
    subprocess.run(["convert", PICTURE, "-crop", CROP, "+repage", "-scale", "200%", name], check=True)
    return name


def compare_times_to_clean(crops: Path | None) -> None:
    programs = {"flam3": flam3("veils", CLEAN_SIDE), "chaoswalk, plain": chaoswalk("veils", CLEAN_SIDE, "plain"),
                "chaoswalk, guided": chaoswalk("veils", CLEAN_SIDE, "guided")}
    found = {name: time_to_clean(programs[name], 5e7) for name in ("chaoswalk, plain", "chaoswalk, guided")}
    found["flam3"] = time_to_clean(programs["flam3"], found["chaoswalk, plain"][0])
    print(f"| program | samples for a grain of {CLEAN_GRAIN} | seconds | times flam3 |\n| --- | --: | --: | --: |")
    for name in programs:
        samples, seconds = found[name]
        print(f"| {name} | {samples:.1e} | {seconds:.1f} | {found['flam3'][1] / seconds:.1f} |", flush=True)
    if crops:
        (their_samples, their_seconds), (our_samples, our_seconds) = found["flam3"], found["chaoswalk, guided"]
        theirs = crop(programs["flam3"], their_samples * our_seconds / their_seconds, "theirs.png")
        ours = crop(programs["chaoswalk, guided"], our_samples, "ours.png")
        subprocess.run(["convert", theirs, "-size", "6x1", "xc:white", ours, "+append", "-strip", crops], check=True)


def compare_all_rates() -> None:
    print("\n| system | program | M samples/s | times flam3 | peak MiB |\n| --- | --- | --: | --: | --: |")
    compare_rates("fern, 4096²", [
        ("flam3", flam3("fern", 4096), 6e7), ("plain C loop, one core, gray", plain_loop(4096), 2e8),
        ("chaoswalk, plain", chaoswalk("fern", 4096, "plain"), 1e9), ("chaoswalk", chaoswalk("fern", 4096, "auto"), 4e9)])
    compare_rates("flame, 2048²", [
        ("flam3", flam3("veils", 2048), 5e7), ("chaoswalk, plain", chaoswalk("veils", 2048, "plain"), 6e8)])
    theirs, ours = (best_cost(program, 2e7).seconds for program in (flam3("fern", 1024), chaoswalk("fern", 1024, "auto")))
    print(f"\nThe fern at 1024² with 2e7 samples, from start to finish: flam3 {theirs:.2f} s, chaoswalk {ours:.2f} s.")


if __name__ == "__main__":
    subprocess.run(["make", "-s", "-C", str(ROOT), "all", "build/bench/plain_loop"], check=True, stdout=subprocess.DEVNULL)
    crops_path = Path(sys.argv[1]).resolve() if len(sys.argv) > 1 else None
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        compare_times_to_clean(crops_path)
        compare_all_rates()
