"""--noise gives the grain that was asked for, and --dry-run says what a render will take."""

import csv
import os
from pathlib import Path

import numpy as np
import pytest
import tifffile
from pytest import approx
from support import refusal, report, run, write

DARK = ["--background", "black", "--size", "700x600"]


def grain_between(first, second):
    a, b = (tifffile.imread(path) / 257 for path in (first, second))
    return np.sqrt(np.mean((a - b)[(a + b >= 2).any(axis=2)] ** 2) / 2)


@pytest.mark.parametrize("scene, noise, options", [
    ("fern", 3, []), ("julia", 4, ["--view=-1.7:1.7,-1.2:1.2"]), ("fern", 8, ["--sampling", "plain", "--supersample", 2])])
def test_grain_is_what_was_asked_and_what_is_reported(scene, noise, options):
    common = ["render", scene, *DARK, *options, "--noise", noise]
    reports = [report(*common, "--seed", seed, "-o", f"{seed}.tif") for seed in (1, 2)]
    grain = grain_between("1.tif", "2.tif")
    assert 0.6 * noise < grain < 1.35 * noise
    assert reports[0]["noise"] == approx(grain, rel=0.2)
    assert reports[0]["sampling"] == ("plain" if "plain" in options else "guided")


def test_blur_does_not_pass_for_samples():
    sharp, smoothed = (report("render", "fern", *DARK, "--noise", 4, "--smooth", radius, "-o", "a.tif") for radius in (0, 9))
    assert smoothed["samples"] == sharp["samples"] and smoothed["noise"] < sharp["noise"]


def test_shards_and_the_recipe_have_the_samples_that_were_found():
    common = ["render", "fern", *DARK, "--noise", 6]
    done = run(*common, "-o", "whole.tif")
    assert "a grain of 6 takes" in done.stderr
    for k in (0, 1):
        assert report(*common, "--shard", f"{k}/2", "-o", f"{k}.cwh")["noise"] is None
    run("merge", "0.cwh", "1.cwh", "-o", "merged.tif")
    assert "takes" not in run("render", "whole.tif", "-o", "again.tif").stderr
    assert Path("whole.tif").read_bytes() == Path("merged.tif").read_bytes() == Path("again.tif").read_bytes()


def test_checkpoint_is_extended_for_less_grain_and_kept_for_more():
    common = ["render", "fern", *DARK, "--checkpoint", "c.cwh", "-o", "a.tif"]
    rough, fine, again = (report(*common, "--noise", noise) for noise in (8, 5, 8))
    assert rough["samples"] < fine["samples"] == again["samples"]
    assert rough["noise"] == approx(8, rel=0.3) and fine["noise"] is None


def test_sweep_gives_each_frame_its_own_samples():
    run("sweep", "fern", "--size", 200, "--noise", 3, "--vary", "image.exposure=-2,0", "--format", "png", "-o", "s")
    dim, bright = (int(row["samples"]) for row in csv.DictReader(open("s/manifest.csv")))
    assert bright > 1.5 * dim
    run("render", "s/frame-00001.png", "-o", "again.png")
    assert Path("again.png").read_bytes() == Path("s/frame-00001.png").read_bytes()


def test_refusals():
    assert "e+1" in refusal("render", "fern", *DARK, "--noise", 1e-4, "-o", "a.tif")
    assert "bar chart" in refusal("render", "interval", "--noise", 1, "-o", "a.tif")
    assert "--noise" in refusal("render", "fern", "--noise", 1, "--samples", 100, "-o", "a.tif")
    assert "noise" in refusal("render", "fern", "--noise", 0, "-o", "a.tif")
    scene = write("s.yaml", {"maps": [{"affine": [[0.5, 0, 0], [0, 0.5, 0]]}], "render": {"noise": 1, "quality": 5}})
    assert "s.yaml:" in refusal("render", scene, "-o", "a.tif")


def test_dry_run_foretells_the_render_and_writes_nothing():
    common = ["render", "square", "--size", "3000x2000", "--compression", "none", "--memory", "1G", "-o", "a.tif"]
    huge = report(*common, "--samples", "1e14", "--checkpoint", "c.cwh", "--dry-run")
    dry = report(*common, "--samples", "1e7", "--dry-run")
    assert os.listdir() == [] and huge["seconds"] > 1000 * dry["seconds"]
    real = report(*common, "--samples", "1e7")
    assert all(dry[key] == real[key] for key in ("size", "samples", "sampling", "bands"))
    assert dry["pixels"] == 6_000_000 and dry["memory_bytes"] <= 2**30
    assert dry["file_bytes"] == approx(os.path.getsize("a.tif"), rel=0.01)
