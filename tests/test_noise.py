"""--noise gives the grain that was asked for, and --dry-run says what a render will take."""

import csv
import os
import signal
import time
from pathlib import Path

import cwh
import numpy as np
import pytest
import tifffile
from pytest import approx
from support import TWO_DEVICES, fault, refusal, report, run, start, two_device_names, write

DARK = ["--background", "black", "--size", "700x600"]


def same_picture(first, second):
    """Not by their bytes, since the compressor may choose another of two equal matches."""
    with tifffile.TiffFile(first) as a, tifffile.TiffFile(second) as b:
        return a.pages[0].description == b.pages[0].description and np.array_equal(a.asarray(), b.asarray())


def grain_between(first, second):
    a, b = (tifffile.imread(path) / 257 for path in (first, second))
    return np.sqrt(np.mean((a - b)[(a + b >= 2).any(axis=2)] ** 2) / 2)


@pytest.mark.parametrize("scene, noise, options", [
    ("fern", 3, []), ("julia", 4, ["--view=-1.7:1.7,-1.2:1.2"]), ("fern", 8, ["--sampling", "plain", "--supersample", 2])])
def test_grain_is_what_was_asked_and_what_is_reported(scene, noise, options):
    common = ["render", scene, *DARK, *options, "--noise", noise]
    reports = [report(*common, "--seed", seed, "-o", f"{seed}.tif") for seed in (1, 2)]
    grain = grain_between("1.tif", "2.tif")
    assert 0.6 * noise < grain < 1.25 * noise
    assert reports[0]["noise"] <= noise
    assert reports[0]["noise"] == approx(grain, rel=0.2)
    assert reports[0]["sampling"] == ("plain" if "plain" in options else "guided")


def test_blur_does_not_pass_for_samples():
    sharp, smoothed = (report("render", "fern", *DARK, "--noise", 4, "--smooth", radius, "-o", "a.tif") for radius in (0, 9))
    assert smoothed["samples"] == sharp["samples"] and smoothed["noise"] < sharp["noise"]


@pytest.mark.parametrize("sampling", ["guided", "plain"])
def test_shards_and_the_recipe_have_the_samples_that_were_found(sampling):
    common = ["render", "fern", *DARK, "--noise", 6, "--sampling", sampling]
    done = run(*common, "-o", "whole.tif")
    assert done.stderr.count("a grain of 6") == 1
    for k in (0, 1):
        assert report(*common, "--shard", f"{k}/2", "-o", f"{k}.cwh")["noise"] <= 6
    run("merge", "0.cwh", "1.cwh", "-o", "merged.tif")
    assert "a grain" not in run("render", "whole.tif", "-o", "again.tif").stderr
    assert same_picture("whole.tif", "merged.tif") and same_picture("whole.tif", "again.tif")


@pytest.mark.parametrize("sampling", ["guided", "plain"])
def test_checkpoint_is_extended_for_less_grain_and_kept_for_more(sampling):
    common = ["render", "fern", *DARK, "--sampling", sampling, "--checkpoint", "c.cwh", "-o", "a.tif"]
    rough, fine, again, same = (report(*common, "--noise", noise) for noise in (8, 5, 8, 8))
    assert rough["samples"] < fine["samples"] == again["samples"] == same["samples"]
    assert rough["noise"] == approx(8, rel=0.3) and fine["noise"] == approx(5, rel=0.3)
    run("render", "a.tif", "-o", "again.tif")
    assert same_picture("again.tif", "a.tif")


def test_a_stopped_search_is_saved_and_goes_on():
    common = ["render", "fern", *DARK, "--sampling", "plain", "--noise", 0.8]
    job = start(*common, "--checkpoint", "c.cwh", "--checkpoint-every", 0, "-o", "resumed.tif")
    while not os.path.exists("c.cwh") and job.poll() is None:
        time.sleep(0.005)
    job.send_signal(signal.SIGTERM)
    assert job.wait(60) == 75 and 0 < report("status", "c.cwh")["runs"][0]["share"] < 1
    assert "not yet reached" in run("develop", "c.cwh", "-o", "so-far.tif").stderr
    resumed, whole = report(*common, "--checkpoint", "c.cwh", "-o", "resumed.tif"), report(*common, "-o", "whole.tif")
    assert same_picture("resumed.tif", "whole.tif") and resumed["noise"] == whole["noise"]


@pytest.mark.parametrize("sampling", ["guided", "plain"])
def test_a_device_that_fails_changes_no_reading(sampling):
    common = ["render", "fern", *DARK, "--sampling", sampling, "--noise", 1.5]  # long enough for both to get work
    failing = fault("launch", 2, FAULT_DEVICE=two_device_names()[0], **TWO_DEVICES)
    assert "take over" in run(*common, "--device", "0,1", "-o", "two.tif", env=failing).stderr
    run(*common, "-o", "one.tif")
    assert same_picture("two.tif", "one.tif")


def test_slurm_gets_the_samples_of_the_whole_render():
    common = ["render", "fern", *DARK, "--noise", 6, "-o", "a.tif"]
    samples = report(*common)["samples"]
    assert report(*common, "--dry-run")["samples"] == samples
    found, given = (report(*command, "--slurm", "--shards", 4, "--dry-run")
                    for command in (common, ["render", "a.tif", "-o", "a.tif"]))
    assert found["task_script"] == given["task_script"]  # which names the scene by its hash


def test_a_resumed_search_ends_as_an_unbroken_one():
    """Each checkpoint is put together as if it had been saved on the way to the last reading."""
    common = ["render", "fern", *DARK, "--sampling", "plain"]
    whole = report(*common, "--noise", 8, "--checkpoint", "whole.cwh", "-o", "whole.tif")
    climb = cwh.record_of("whole.cwh")["climb"]
    for share in (0.5, 0.97, 1):
        run(*common, "--samples", int(share * whole["samples"]), "-o", "c.cwh")
        cwh.rewrite_record("c.cwh", climb={**climb, "over": False})
        resumed = report(*common, "--noise", 8, "--checkpoint", "c.cwh", "-o", "resumed.tif")
        assert same_picture("resumed.tif", "whole.tif")
        assert resumed["noise"] == whole["noise"]


@pytest.mark.parametrize("sampling, memory", [("guided", "96M"), ("plain", "48M")])
def test_bands_kernels_and_crops_find_the_same_samples(sampling, memory):
    common = ["render", "fern", "--size", "1500x1500", "--view=-2:2,2:6", "--mix", "rgb",
              "--background", "black", "--sampling", sampling, "--noise", 25]
    whole = report(*common, "-o", "whole.tif")
    banded = report(*common, "--kernel", "portable", "--device-memory", memory, "-o", "banded.tif")
    assert banded["bands"] > 1 and banded["noise"] == whole["noise"]
    assert same_picture("banded.tif", "whole.tif")
    run(*common, "--crop", "200x100+600+700", "-o", "part.tif")
    assert np.array_equal(tifffile.imread("part.tif"), tifffile.imread("whole.tif")[700:800, 600:800])


@pytest.mark.parametrize("sampling", ["guided", "plain"])
def test_a_slowly_mixing_chain_has_the_grain_that_it_reports(sampling):
    maps = [{"affine": [[0.5, 0, x], [0, 0.5, y]]} for y in (0, 0.5) for x in (0, 0.5)]
    rare = 0.0005
    rows = [[0.7, 0.299, rare, rare], [0.3, 0.699, rare, rare], [rare, rare, 0.5, 0.499], [rare, rare, 0.499, 0.5]]
    scene = write("slow.yaml", {"maps": maps, "driver": {"type": "markov", "transition": rows},
                                "view": {"x": [0, 1], "y": [0, 1]}})
    common = ["render", scene, "--size", 200, "--background", "black", "--sampling", sampling, "--noise", 10]
    reports = [report(*common, "--seed", seed, "-o", f"{seed}.tif") for seed in (1, 2)]
    grain = grain_between("1.tif", "2.tif")
    assert 6 < grain < 12.5 and reports[0]["noise"] == approx(grain, rel=0.25)


def test_an_empty_view_ends_at_once():
    common = ["render", "julia", "--size", "64x48", "--view", "500:501,500:501", "--noise", 4, "-o", "a.png"]
    assert "no sample fell in the view" in run(*common).stderr
    assert report(*common)["samples"] < 1e8


def test_smoothing_keeps_the_detail_that_guiding_brings():
    def detail(**image):
        scene = write("s.yaml", {"maps": maps, "view": {"x": [0, 1], "y": [0, 1]}, "image": {"size": "300x300", **image}})
        run("render", scene, "--background", "black", "--sampling", "guided", "--samples", "1e6", "-o", "a.tif")
        return np.abs(np.diff(tifffile.imread("a.tif") / 257, axis=1)).mean()
    corners = ((0.85, 0, 0), (0.1, 0.5, 0), (0.04, 0, 0.5), (0.01, 0.5, 0.5))
    maps = [{"p": p, "affine": [[0.5, 0, x], [0, 0.5, y]]} for p, x, y in corners]
    assert detail() > detail(smooth=9) > 1.2 * detail(smooth=9, smooth_by="expected")


def test_guided_tallies_are_those_of_the_array():
    got = report("render", "fern", "--view=-1:1,3:5", "--size", 128, "--samples", "1e6", "--sampling", "guided",
                 "-o", "a.npy")
    assert got["sampled_mass"] < 0.5 and np.load("a.npy").sum() == approx(got["hits"], abs=1)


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
