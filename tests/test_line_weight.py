"""Large pictures keep their light. These are long and low, so that they are large with few pixels."""

import shutil

import numpy as np
import pytest
import tifffile
from pytest import approx
from support import FIXTURES, refusal, run, write

VIEW = ["--view", "0:1,0:0.04", "--samples", "4e6"]


def picture(*arguments):
    run(*arguments, "-o", "p.tif")
    return tifffile.imread("p.tif")


def light(pixels):
    linear = (pixels / 65535) ** 2.2
    return abs(linear.mean() - np.median(linear, axis=(0, 1)).mean())


@pytest.mark.parametrize("look", [[], ["--background", "white", "--gamma", 3], ["--supersample", 2]])
def test_thin_set_keeps_its_light_and_its_detail(look):
    small = picture("render", "koch", *VIEW, *look, "--size", "2400x96")
    large = picture("render", "koch", *VIEW, *look, "--size", "12000x480", "-o", "h.cwh")
    bare = picture("develop", "h.cwh", "--line-weight", 0)
    assert light(large) == approx(light(small), rel=0.25) and light(bare) < 0.5 * light(small)
    detail, bare_detail = (np.abs(np.diff(p[..., 1].astype(float), 2)).sum() for p in (large, bare))
    assert detail > 0.4 * bare_detail  # the glow takes some of a lone line's contrast with the ground


def test_solid_keeps_its_sharp_edge():
    common = ["render", "square", "--view", "-0.0507:1.0503,0.99:1.01", "--size", "9600x174", "--samples", "4e7"]
    weighted = picture(*common, "-o", "h.cwh").astype(int)
    assert weighted.any() and np.abs(weighted - picture("develop", "h.cwh", "--line-weight", 0)).max() < 256


def test_no_split_changes_a_pixel():
    common = ["render", "koch", *VIEW, "--size", "11003x445", "--smooth", 1]
    whole = picture(*common)
    for k in range(2):
        run(*common, "--shard", f"{k}/2", "-o", f"{k}.cwh")
    run("merge", "0.cwh", "1.cwh", "-o", "p.tif", prefix=["taskset", "1"] if shutil.which("taskset") else [])
    assert np.array_equal(tifffile.imread("p.tif"), whole)
    for width, height, x, y in ((333, 131, 1201, 207), (70, 3, 10933, 442), (5, 445, 0, 0)):
        part = picture(*common, "--crop", f"{width}x{height}+{x}+{y}")
        assert part.any() and np.array_equal(part, whole[y:y + height, x:x + width])


def test_default_is_off_for_a_small_picture_and_for_a_set_brightness():
    for look in (["--size", "2400x96"], ["--size", "7200x288", "--brightness", 0.2]):
        usual = picture("render", "koch", *VIEW, *look, "-o", "h.cwh")
        assert np.array_equal(usual, picture("develop", "h.cwh", "--line-weight", 0))
    assert not np.array_equal(usual, picture("develop", "h.cwh", "--line-weight", 1))


def test_stored_pictures_keep_the_look_of_their_version():
    first, second = (tifffile.imread(FIXTURES / f"wide-{version}.tif").astype(int) for version in (1, 2))
    run("develop", FIXTURES / "wide-1.cwh", "--color", "gray", "-o", "copy.cwh")
    for command in (["render", FIXTURES / "wide-1.tif"], ["render", FIXTURES / "wide-1.cwh"],
                    ["develop", FIXTURES / "wide-1.cwh"], ["develop", "copy.cwh"]):
        assert np.abs(picture(*command) - first).max() <= 16, command
    assert np.abs(picture("render", shutil.copy("p.tif", "again.tif")) - first).max() <= 16
    assert np.abs(first - second).max() > 5000
    for command in (["render", FIXTURES / "wide-2.tif"], ["render", FIXTURES / "wide-2.png"],
                    ["develop", FIXTURES / "wide-1.cwh", "--line-weight", 1]):
        assert np.abs(picture(*command) - second).max() <= 16, command
    later = (FIXTURES / "wide-2.tif").read_bytes().replace(b"recipe version 2", b"recipe version 9")
    assert "upgrade" in refusal("render", write("later.tif", later), "-o", "x.tif")
