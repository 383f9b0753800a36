"""What a release has stored opens in every later one. A released fixture is never made anew."""

import shutil

import cwh
import numpy as np
import pytest
import tifffile
from support import FIXTURES, NO_DEVICE, SMALL, counts, refusal, report, run, write


def test_scene_of_version_1_keeps_its_counts():
    got = counts(FIXTURES / "scene-1.yaml", "--size", "96x80", "--samples", 50000)
    assert np.array_equal(got, np.load(FIXTURES / "counts-1.npy"))


def test_histogram_of_version_1_opens_whole():
    run("develop", FIXTURES / "histogram-1.cwh", "-o", "a.npy", "-o", "a.tif", env=NO_DEVICE)
    assert np.array_equal(np.load("a.npy"), np.load(FIXTURES / "counts-1.npy"))


@pytest.mark.parametrize("name, size, sampling", [("histogram-1", "96x80", "plain"), ("focused-1", "200x200", "focused")])
def test_checkpoint_of_version_1_resumes(name, size, sampling):
    shutil.copy(FIXTURES / f"{name}.cwh", "c.cwh")
    more = ["--size", size, "--sampling", sampling, "--samples", 70000]
    assert np.array_equal(counts("c.cwh", *more, "--checkpoint", "c.cwh"), counts(FIXTURES / "scene-1.yaml", *more))


def test_sweep_of_version_1_is_not_done_again():
    shutil.copytree(FIXTURES / "sweep-1", "sweep")
    got = report("sweep", FIXTURES / "scene-1.yaml", "--vary", "shift=0.4,0.5", "--size", "16x16", "--samples", 1000,
                 "--format", "png", "-o", "sweep", env=NO_DEVICE)
    assert (got["rendered"], got["done"]) == (0, 2)


def test_later_versions_ask_for_an_upgrade():
    stored = (FIXTURES / "histogram-1.cwh").read_bytes()
    assert "upgrade" in refusal("develop", write("later.cwh", stored[:8] + b"\77" + stored[9:]), "-o", "a.npy")
    write("sweep.json", '{"version": 2}')
    assert "upgrade" in refusal("sweep", "interval", "--vary", "eps=0", "-o", ".")


def test_shard_of_version_1_merges_with_a_new_one():
    common = [FIXTURES / "scene-1.yaml", "--size", "96x80", "--samples", 200_000]
    run("render", *common, "--shard", "1/2", "-o", "new.cwh")
    run("merge", FIXTURES / "shard-1.cwh", "new.cwh", "-o", "all.npy")
    assert np.array_equal(np.load("all.npy"), counts(*common))


def test_tiff_of_version_1_is_made_again():
    run("render", FIXTURES / "poster-1.tif", "-o", "again.tif")
    old, new = (tifffile.imread(path).astype(int) for path in (FIXTURES / "poster-1.tif", "again.tif"))
    assert np.abs(old - new).max() <= 16


@pytest.mark.parametrize("change", [{"plan": "0000000000000001"}, {"sampler": 1}])
def test_shards_of_another_plan_or_sampler_are_refused(change):
    for k in (0, 1):
        run("render", "fern", *SMALL, "--shard", f"{k}/2", "-o", f"{k}.cwh")
    cwh.rewrite_record("1.cwh", **change)
    assert "different renders" in refusal("merge", "0.cwh", "1.cwh", "-o", "all.cwh")


def test_the_stored_exposure_is_the_one_that_is_used():
    common = ["render", "fern", *SMALL, "--checkpoint", "c.cwh"]
    run(*common, "-o", "usual.tif")
    record = cwh.record_of("c.cwh")
    cwh.rewrite_record("c.cwh", brightness=record["brightness"] / 2)
    run("develop", "c.cwh", "-o", "developed.tif")
    run(*common, "-o", "resumed.tif")
    run("render", "fern", *SMALL, "--exposure", -1, "-o", "darker.tif")
    darker = tifffile.imread("darker.tif")
    assert not np.array_equal(tifffile.imread("usual.tif"), darker)
    assert all(np.array_equal(tifffile.imread(name), darker) for name in ("developed.tif", "resumed.tif"))


def test_a_tiff_carries_its_own_look_beside_a_histogram():
    run("render", "fern", *SMALL, "-o", "h.cwh")
    run("develop", "h.cwh", "--color", "gray", "--gamma", 4, "-o", "a.tif", "-o", "a.cwh")
    run("render", "a.tif", "-o", "b.tif")
    assert np.array_equal(tifffile.imread("a.tif"), tifffile.imread("b.tif"))
    run("develop", "a.cwh", "-o", "coloured.tif")
    assert tifffile.imread("coloured.tif").shape[2] == 3


@pytest.mark.parametrize("name, sampler", [("plain-2", 1), ("population-2", 3), ("leaves-2", 4)])
def test_checkpoint_of_version_2_opens_whole_and_resumes_with_its_own_guide(name, sampler):
    stored = FIXTURES / f"{name}.cwh"
    record = cwh.record_of(stored)
    run("develop", stored, "-o", "a.npy", env=NO_DEVICE)
    scale = record["guide"]["hit_scale"] * record["mass"] if "guide" in record else 1
    hits = np.load("a.npy")
    cells = cwh.sums_of(stored)[0].reshape(hits.shape[0], -1, hits.shape[1], record["width"] // hits.shape[1])
    assert record["sampler"] == sampler and np.allclose(hits, cells.sum(axis=(1, 3)) * scale, rtol=1e-12)
    run("render", stored, "--gamma", 1.1, "-o", "again.cwh")
    if sampler == 3:  # its rule was biased, so its guide now gives other counts of the same measure
        assert cwh.record_of("again.cwh")["plan"] == record["plan"]
        assert cwh.sums_of("again.cwh")[0].sum() * scale == pytest.approx(20000, rel=0.05)  # all are in view
    else:
        assert np.array_equal(cwh.sums_of("again.cwh"), cwh.sums_of(stored))
    run("convert", stored, "-o", "scene.yaml")
    for name, source in (("a", stored), ("b", "scene.yaml")):  # another seed has another guide
        run("render", source, "--seed", 5, "-o", f"{name}.cwh")
    assert np.array_equal(cwh.sums_of("a.cwh"), cwh.sums_of("b.cwh"))
    shutil.copy(stored, "c.cwh")
    resumed = report("render", stored, "--gamma", 1.1, "--samples", 70000, "--checkpoint", "c.cwh", "-o", "a.npy")
    assert resumed["samples"] == 70000


def test_develop_refuses_a_bleed_that_its_recipe_would_not_repeat():
    run("render", "fern", "--size", 60, "--samples", "1e4", "-o", "f.cwh")
    assert "bleed" in refusal("develop", "f.cwh", "--bleed", "3px", "--size", 54, "-o", "a.tif")


def test_guided_picture_of_version_2_keeps_its_blur():
    old = tifffile.imread(FIXTURES / "smoothed-2.tif").astype(int)
    run("render", FIXTURES / "smoothed-2.tif", "-o", "again.tif")
    run("develop", FIXTURES / "smoothed-2.cwh", "-o", "developed.tif")
    run("render", "developed.tif", "-o", "twice.tif")
    for name in ("again.tif", "developed.tif", "twice.tif"):
        assert np.abs(tifffile.imread(name) - old).max() <= 16, name
    assert np.abs(tifffile.imread(FIXTURES / "smoothed-3.tif") - old).max() > 2000


def test_guided_picture_of_version_3_keeps_its_blur():
    run("render", FIXTURES / "smoothed-3.tif", "-o", "again.tif")
    run("develop", FIXTURES / "smoothed-3.cwh", "-o", "developed.tif")
    for name in ("again.tif", "developed.tif"):
        assert np.abs(tifffile.imread(name).astype(int) - tifffile.imread(FIXTURES / "smoothed-3.tif")).max() <= 16, name


@pytest.mark.parametrize("ratios", [{"columns": 2, "rows": 1, "codes": "80"},
                                    {"columns": 99, "rows": 1, "codes": "80" * 99}, 5])
def test_damaged_hit_ratios_are_refused(ratios):
    shutil.copy(FIXTURES / "smoothed-3.cwh", "c.cwh")
    cwh.rewrite_record("c.cwh", hit_ratios=ratios)
    assert "c.cwh" in refusal("develop", "c.cwh", "-o", "a.tif")
