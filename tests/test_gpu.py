"""What the program asks of a GPU, on one that tests/pretended_gpu.c makes out of PoCL."""

import os
from itertools import permutations
from pathlib import Path

import cwh
import numpy as np
import pytest
from support import BUILD, ROOT, SMALL, TWO_DEVICES, counts, refusal, report, run, two_device_names, write

FLAME = ROOT / "bench/suite/flame.yaml"


def gpu(**settings):
    return {"LD_PRELOAD": str(BUILD / "tests/pretended_gpu.so"), **{f"GPU_{k.upper()}": str(v) for k, v in settings.items()}}


def asked(call):
    return [int(line.split()[1]) for line in Path("gpu.log").read_text().splitlines() if line.startswith(call)]


def test_a_flame_fills_the_whole_card_in_small_steps():
    """Its cells take 100 MB, and a buffer may have 32."""
    common = ["render", FLAME, "--size", "2500x2500", "--samples", "8e6"]
    run(*common, "--samples", 1000, "-o", "gpu.cwh", env=gpu(memory=128 << 20))  # compiles and tests the kernel
    os.remove("gpu.log")
    assert report(*common, "-o", "gpu.cwh", env=gpu(memory=128 << 20))["bands"] == 1
    assert max(asked("buffer")) <= 32 << 20 and asked("groups")[:3] == [1, 1, 1]
    run(*common, "-o", "cpu.cwh")
    assert Path("gpu.cwh").read_bytes() == Path("cpu.cwh").read_bytes()


def test_large_bands_are_cleared_piecemeal():
    run("render", "fern", "--sampling", "plain", "--size", "9000x9000", "--samples", 1000, "-o", "a.cwh", env=gpu())
    assert sum(asked("fill")) > 600 << 20 and max(asked("fill")) <= 256 << 20


def test_the_discrete_gpu_is_the_default():
    for integrated, discrete in permutations(two_device_names()):
        env = {**gpu(unified=integrated), **TWO_DEVICES}
        assert discrete in report("render", "fern", *SMALL, "-o", "a.npy", env=env)["device"]


def test_an_accelerator_comes_after_any_cpu():
    for accelerator, cpu in permutations(two_device_names()):
        env = {**gpu(other=accelerator), **TWO_DEVICES}
        assert cpu in report("render", "fern", *SMALL, "-o", "a.npy", env=env)["device"]
    assert "accelerator" in run("devices", env=env).stdout


LARGE = ["render", "fern", "--sampling", "plain", "--size", "4000x4000", "--samples", "4e6"]


@pytest.mark.parametrize("taken_at, more", [(0, []), (5, []), (5, ["--checkpoint", "c.cwh"])])
def test_a_card_that_others_use_too(taken_at, more):
    """The cells take 128 MB. The card has only 80 left, from the start or from the middle of the walk."""
    run(*LARGE, "-o", "want.npy", env=gpu())
    done = run(*LARGE, *more, "-o", "got.npy", env=gpu(free=80_000_000, taken_at=taken_at))
    assert np.array_equal(np.load("want.npy"), np.load("got.npy"))
    assert ("smaller bands" in done.stderr) == (taken_at > 0)


def test_a_card_with_no_memory_left():
    run(*LARGE, "-o", "a.npy", env=gpu())
    for taken_at in (0, 5):
        assert "out of device memory" in refusal(*LARGE, "-o", "b.npy", status=3, env=gpu(free=1000, taken_at=taken_at))
    assert not os.path.exists("b.npy")


def test_the_cap_on_device_memory_is_kept():
    run(*LARGE, "-o", "want.npy", env=gpu())
    os.remove("gpu.log")
    assert report(*LARGE, "--device-memory", "80M", "-o", "got.npy", env=gpu())["bands"] == 3
    assert max(asked("held")) <= 80 << 20 and np.array_equal(np.load("want.npy"), np.load("got.npy"))
    needed = refusal(*LARGE, "--device-memory", "10M", "-o", "a.npy", env=gpu()).split("at least ")[1].split()[0]
    run(*LARGE, "--samples", 1000, "--device-memory", f"{needed}M", "-o", "a.npy", env=gpu())


def test_apples_clock_and_fills():
    """Each launch takes a tenth of a second for each work-group, so they must stay small."""
    assert np.array_equal(counts("fern", env=gpu(apple=1)), counts("fern"))
    run(*LARGE, "--size", 300, "--samples", 1000, "-o", "a.npy", env=gpu())
    os.remove("gpu.log")
    run(*LARGE, "--size", 300, "--samples", "2e7", "-o", "a.npy", env=gpu(apple=1, slow=100))
    assert max(asked("groups")) <= 4


def test_a_compiler_that_fuses_is_named():
    fusing = {**gpu(fuses=1), "XDG_CACHE_HOME": os.path.abspath("cache")}
    for _ in range(2):
        assert "fuses" in run("render", "fern", *SMALL, "-o", "a.npy", env=fusing).stderr
    assert "fuses" in run("devices", "--test", "--device", "pocl", status=3, env=fusing).stdout


@pytest.mark.parametrize("options, env", [
    ("--sampling plain", None), ("--sampling focused", None), ("--sampling plain", gpu()), ("--sampling focused", gpu()),
    ("--sampling plain", gpu(narrow=1))], ids=["buckets", "patch", "gpu", "gpu patch", "narrow gpu"])
def test_sums_pass_32_bits(options, env):
    """Every hit is on one of two cells, and adds 1023 to its sum of colours."""
    maps = [{"affine": [[0, 0, x], [0, 0, 0.3]], "color": 1, "color_speed": 1} for x in (0.2, 0.7)]
    scene = write("two.yaml", {"maps": maps, "view": {"x": [0, 1], "y": [0, 1]}})
    run("render", scene, "--size", "300x300", "--samples", "2e7", "--mix", "coordinate", *options.split(),
        "-o", "a.cwh", env=env)
    hits, colours = cwh.sums_of("a.cwh")
    assert hits.sum() == 2e7 and colours.max() > 2**33 and np.array_equal(colours, 1023 * hits)
