"""What a release has stored opens in every later one. A released fixture is never made anew."""

import shutil

import numpy as np
import pytest
from support import FIXTURES, NO_DEVICE, counts, refusal, report, run, write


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
    assert "upgrade" in refusal("develop", write("later.cwh", stored[:8] + b"\2" + stored[9:]), "-o", "a.npy")
    write("sweep.json", '{"version": 2}')
    assert "upgrade" in refusal("sweep", "interval", "--vary", "eps=0", "-o", ".")
