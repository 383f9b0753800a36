#!/usr/bin/env python3
"""How much sooner than flam3 chaoswalk has a clean picture, for every flame in a folder.

Needs flam3-render (flam3-utils), Pillow and NumPy. The first flame of each file is scaled to one width,
with no density estimation. chaoswalk's time is that of the whole command `render FLAME --noise N -o X.png`:
first with no compiled kernel, and then again. Its grain is measured from those two pictures, which have
different seeds. flam3's time is for that same grain: see `flam3_seconds`.
"""

import argparse
import importlib
import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Image = importlib.import_module("PIL.Image")  # older Pillows have no types for mypy to check
PROGRAM = Path(__file__).resolve().parent.parent / "build/chaoswalk"
Picture = NDArray[np.float64]


class Outcome(NamedTuple):
    sampling: str
    grain: float
    first_seconds: float
    seconds: float
    flam3_seconds: float


def with_attributes(flame: str, **attributes: object) -> str:
    head, rest = flame.split(">", 1)
    for name, value in attributes.items():
        head = re.sub(rf'\s{name}="[^"]*"', "", head) + f' {name}="{value}"'
    return f"{head}>{rest}"


def first_flame(path: Path, width: int) -> tuple[str, int]:
    """Its text at that width, on black, and its pixels."""
    found = re.search(r"<flame\s.*?</flame>", path.read_text(errors="replace"), re.S)
    size = found and re.search(r'\ssize="\s*(\d+)\s+(\d+)', found[0])
    scale = found and re.search(r'\sscale="([^"]+)"', found[0])
    if not (found and size and scale):
        raise ValueError("it has no flame with a size and a scale")
    height = round(int(size[2]) * width / int(size[1]))
    return with_attributes(found[0], size=f"{width} {height}", scale=float(scale[1]) * width / int(size[1]),
                           estimator_radius=0, background="0 0 0", temporal_samples=1, passes=1), width * height


def timed(command: list[str], **env: str) -> tuple[float, subprocess.CompletedProcess[str], Picture]:
    began = time.monotonic()
    done = subprocess.run(command, env={**os.environ, **env}, capture_output=True, text=True, errors="replace")
    seconds = time.monotonic() - began
    if done.returncode:
        raise ValueError(f"{Path(command[0]).name} failed: {done.stderr.strip()[-100:]}")
    return seconds, done, np.asarray(Image.open("out.png").convert("RGB"), float)


def grain_of(first: Picture, second: Picture) -> float:
    """As docs/noise.md defines it."""
    lit = (first + second >= 2).any(axis=2)
    if not lit.any():
        raise ValueError("its picture is black")
    return float(np.sqrt(np.mean((first - second)[lit] ** 2) / 2))


def ours(*options: object) -> tuple[float, subprocess.CompletedProcess[str], Picture]:
    return timed([str(PROGRAM), "render", "in.flame", *map(str, options), "--json", "-o", "out.png"])


def plain_samples_for(grain: float, samples: float, most: float) -> float:
    """By our plain sampling, which plays flam3's game. Beyond `most`, grain is taken to fall as the root."""
    while True:
        found = grain_of(*(ours("--sampling", "plain", "--samples", int(samples), "--seed", seed)[2] for seed in (1, 2)))
        needed = samples * (found / grain) ** 2
        if samples >= most or needed < 1.5 * samples:
            return needed
        samples = min(needed, most)


def flam3_seconds(flame: str, pixels: int, samples: float, most: float) -> float:
    """Beyond `most` samples, the time is carried on in a straight line from two shorter runs."""
    def run(count: float) -> float:
        Path("theirs.flame").write_text(with_attributes(flame, quality=count / pixels))
        seconds, done, _ = timed(["flam3-render"], **{"in": "theirs.flame", "out": "out.png", "verbose": "0"})
        if "nrecognized variation" in done.stderr:
            raise ValueError("flam3 lacks one of its variations")
        return seconds

    if samples <= most:
        return run(samples)
    short, long = run(most / 10), run(most)
    return long + (samples - most) * (long - short) / (0.9 * most)


def measure(path: Path, options: argparse.Namespace) -> Outcome:
    flame, pixels = first_flame(path, options.width)
    Path("in.flame").write_text(flame)
    (first_seconds, _, first), (seconds, done, second) = (ours("--noise", options.noise, "--seed", k) for k in (1, 2))
    report, grain = json.loads(done.stdout), grain_of(first, second)
    samples = plain_samples_for(grain, min(report["samples"], options.most_plain), options.most_plain)
    theirs = flam3_seconds(flame, pixels, samples, options.most_flam3)
    return Outcome(report["sampling"], grain, first_seconds, seconds, theirs)


def outcomes(paths: list[Path], options: argparse.Namespace) -> Iterator[Outcome]:
    print("| flame | sampling | grain | seconds, the first time | again | flam3 | times sooner, again |")
    print("| --- | --- | --: | --: | --: | --: | --: |")
    for path in paths:
        try:
            got = measure(path, options)
        except ValueError as reason:
            print(f"| {path.stem} | left out: {reason} | | | | | |", flush=True)
            continue
        print(f"| {path.stem} | {got.sampling} | {got.grain:.1f} | {got.first_seconds:.1f} | {got.seconds:.1f} | "
              f"{got.flam3_seconds:.1f} | {got.flam3_seconds / got.seconds:.1f} |", flush=True)
        yield got


def summary(ratios: list[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.1f} times sooner, from {min(ratios):.1f} to {max(ratios):.0f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--width", type=int, default=1024)
    parser.add_argument("--noise", type=float, default=2)
    parser.add_argument("--most-plain", type=float, default=2e9, help="samples of a plain render")
    parser.add_argument("--most-flam3", type=float, default=2e8, help="samples of a run of flam3")
    options = parser.parse_args()
    paths = sorted(path.resolve() for path in options.folder.iterdir() if path.suffix.lower() in (".flame", ".flam3"))
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ["XDG_CACHE_HOME"] = scratch
        subprocess.run([PROGRAM, "render", "fern", "--samples", "1e4", "--quiet", "-o", "out.png"], check=True)
        found = list(outcomes(paths, options))
    if not found:
        raise SystemExit(f"{options.folder} has no flame that both programs draw")
    print(f"\nThe geometric mean of {len(found)} flames: {summary([got.flam3_seconds / got.seconds for got in found])}.")
    print(f"With compiling: {summary([got.flam3_seconds / got.first_seconds for got in found])}.")


if __name__ == "__main__":
    main()
