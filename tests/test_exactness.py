"""The same counts on any device, split or resumed in any way."""

import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from support import (NO_DEVICE, PROGRAM, SMALL, TWO_DEVICES, counts, fault, refusal, report, run, start,
                     two_device_names, write)

SAMPLINGS = pytest.mark.parametrize("sampling", ["plain", "focused"])
RUSTICL = {"RUSTICL_ENABLE": "llvmpipe", "LP_CL": "1"}


def same_files(a, b):
    return Path(a).read_bytes() == Path(b).read_bytes()


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it never came to pass")


@pytest.mark.parametrize("old, new, status", [
    (b"0x5F375A86U", b"0x5F3759DFU", 2), (b"15731U", b"15733U", 2), (b"half_inverse", b"half_inverze", 0)])
def test_a_build_with_another_constant_refuses_our_shards(old, new, status):
    """The program is copied with a change to the text of its kernels/math.cl. A new name does no harm."""
    program = Path(PROGRAM).read_bytes()
    assert old in program
    Path(write("other", program.replace(old, new))).chmod(0o755)
    run("render", "fern", *SMALL, "-o", "whole.cwh")
    run("convert", "whole.cwh", "-o", "scene.yaml")
    merged = subprocess.run(["./other", "merge", "--scene", "scene.yaml", "whole.cwh", "-o", "m.npy"],
                            capture_output=True, text=True)
    assert (merged.returncode, "are not of" in merged.stderr) == (status, status != 0), merged.stderr


@SAMPLINGS
def test_shards_merge_in_any_grouping(sampling):
    common = ["render", "nordic-leaf", *SMALL, "--sampling", sampling]
    run(*common, "-o", "whole.tif", "-o", "whole.cwh")
    for k in range(4):
        run(*common, "--shard", f"{k}/4", "-o", f"{k}.cwh")
    assert "1-2" in run("merge", "3.cwh", "0.cwh", "-o", "some.cwh").stderr
    run("merge", "2.cwh", "some.cwh", "1.cwh", "-o", "all.tif", "-o", "all.cwh", env=NO_DEVICE)
    assert same_files("whole.tif", "all.tif")
    assert report("distance", "whole.cwh", "all.cwh")["hutchinson"] == 0
    assert "missing: 1" in refusal("merge", "some.cwh", "2.cwh", "-o", "x.tif")
    assert "twice" in refusal("merge", "some.cwh", "3.cwh", "-o", "x.cwh")
    run(*common, "--shard", "1/4", "--seed", 1, "-o", "other.cwh")
    assert "different renders" in refusal("merge", "some.cwh", "other.cwh", "-o", "x.cwh")


def test_a_focused_shard_is_its_share_of_the_file():
    common = ["render", "square", "--size", "1500x1500", "--samples", "2e7"]
    run(*common, "-o", "whole.cwh")
    run(*common, "--shard", "3/8", "-o", "part.cwh")
    assert os.path.getsize("part.cwh") < 0.2 * os.path.getsize("whole.cwh")


@SAMPLINGS
def test_bands_change_no_pixel(sampling):
    common = ["render", "nordic-leaf", "--size", "300x500", "--samples", "2e6", "--smooth", 6, "--sampling", sampling]
    run(*common, "-o", "one.tif")
    small = fault("small", 700_000)
    assert report(*common, "-o", "many.tif", env=small)["bands"] > 2
    run(*common, "--checkpoint", "c.cwh", "-o", "saved.tif", env=small)
    assert same_files("one.tif", "many.tif") and same_files("one.tif", "saved.tif")


def test_too_little_memory_is_refused_with_the_need():
    assert "needs about" in refusal("render", "fern", *SMALL, "--memory", "20M", "-o", "a.tif")


@SAMPLINGS
def test_checkpoint_survives_signals_and_extends(sampling):
    common = ["render", "fern", "--size", "300x260", "--sampling", sampling, "--checkpoint", "c.cwh", "-o", "got.npy"]
    for stop in (signal.SIGKILL, signal.SIGUSR1, signal.SIGINT, signal.SIGTERM):
        before = os.path.exists("c.cwh") and os.stat("c.cwh").st_mtime_ns
        job = start(*common, "--samples", "4e11", "--checkpoint-every", 0)
        wait_for(lambda: os.path.exists("c.cwh") and os.stat("c.cwh").st_mtime_ns != before)
        if stop == signal.SIGKILL:
            assert "another process" in refusal(*common, "--samples", "4e11", status=1)
        job.send_signal(stop)
        assert job.wait(60) == (-stop if stop == signal.SIGKILL else 75)
    assert 0 < report("status", "c.cwh")["runs"][0]["share"] < 1
    samples = report("develop", "c.cwh", "-o", "so-far.npy")["samples"] + 12345
    run(*common, "--samples", samples)
    assert np.array_equal(np.load("got.npy"), counts("fern", "--sampling", sampling, "--samples", samples))


def test_checkpoint_of_another_render_is_left_alone():
    common = ["render", "fern", *SMALL, "--checkpoint", "c.cwh", "-o", "a.npy"]
    run(*common)
    before = Path("c.cwh").read_bytes()
    assert "another render" in refusal(*common, "--set", "lean=0.05")
    assert "another shard" in refusal(*common, "--shard", "0/2")
    assert "more than" in refusal(*common, "--samples", 10)
    run(*common, "--gamma", 3, env=NO_DEVICE)
    assert Path("c.cwh").read_bytes() == before


def test_two_devices_and_one_that_fails():
    many = ["--samples", "5e7"]
    want = counts("fern", *many)
    assert np.array_equal(counts("fern", *many, "--device", "0,1", env=TWO_DEVICES), want)
    failing = fault("launch", 2, FAULT_DEVICE=two_device_names()[0], **TWO_DEVICES)
    assert "take over" in run("render", "fern", *SMALL, *many, "--device", "0,1", "-o", "a.npy", env=failing).stderr
    assert np.array_equal(np.load("a.npy"), want)


@pytest.mark.parametrize("scene", ["fern", "julia"])
def test_mesa_gives_the_same_counts(scene):
    if "rusticl" not in run("devices", env=RUSTICL).stdout:
        pytest.skip("Mesa's rusticl is not installed")
    few = ["--samples", "2e5"]
    assert np.array_equal(counts(scene, *few), counts(scene, *few, "--device", "rusticl", env=RUSTICL))


def test_self_test_passes_and_can_fail():
    assert report("devices", "--test", "--device", "pocl")["devices"][0]["test"] == "passed"
    assert "wrong" in run("devices", "--test", "--device", "pocl", status=3, env=fault("corrupt", 4096)).stdout


def test_a_window_of_more_than_2_to_the_32_cells():
    """Copies that overlap so much stay as large as the picture. Hits in the top rows had the largest numbers."""
    maps = [{"affine": [[0.95, 0.2, 0], [-0.2, 0.95, 0]]}, {"affine": [[0.95, 0, 0.05], [0, 0.95, 0]]}]
    common = ["render", write("overlap.yaml", {"maps": maps}), "--view=-0.1:0.3,-0.4:0", "--size", "66000x66000",
              "--samples", 3000, "--color", "gray", "--sampling", "focused", "--shard", "0/4000"]
    for kernel in ("cpu", "portable"):
        run(*common, "--kernel", kernel, "-o", f"{kernel}.cwh")
    assert same_files("cpu.cwh", "portable.cwh")
