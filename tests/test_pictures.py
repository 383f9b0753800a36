"""The look, and files that are ready to print."""

import io
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms
from pytest import approx
from support import NO_DEVICE, SMALL, refusal, report, run, write


@pytest.fixture
def developed():
    run("render", "fern", *SMALL, "-o", "h.cwh")

    def develop(*arguments):
        run("develop", "h.cwh", "-o", "d.tif", *arguments, env=NO_DEVICE)
        return tifffile.imread("d.tif")
    return develop


def test_tone_curve_is_the_documented_one(developed):
    picture = developed("--color", "gray", "--brightness", 0.3, "--gamma", 2, "--gamma-threshold", 0, "-o", "h.npy")
    view = report("develop", "h.cwh", "-o", "h.npy")["view"]
    density = np.load("h.npy") / 1000003 / ((view["x"][1] - view["x"][0]) / 300) ** 2
    assert picture.dtype == np.uint16 and picture.ndim == 2
    assert np.abs(picture - np.minimum(np.sqrt(0.3 * np.log1p(density)) * 65536, 65280)).max() < 1.5


def test_develop_equals_render(developed):
    look = ["--gamma", 3, "--palette", "#f00,0.3:#0f0,#00f", "--smooth", 3, "--background", "light"]
    run("render", "fern", *SMALL, *look, "-o", "direct.tif")
    assert np.array_equal(developed(*look), tifffile.imread("direct.tif"))
    assert not np.array_equal(developed(), tifffile.imread("direct.tif"))
    assert "colouring" in refusal("develop", "h.cwh", "--color", "state", "-o", "x.tif")
    assert "cells" in refusal("develop", "h.cwh", "--size", "10x10", "-o", "x.tif")


def test_variants_hold_the_same_picture(developed):
    picture = developed("-o", "d.png")
    assert np.array_equal(np.asarray(Image.open("d.png")), picture >> 8)
    assert np.array_equal(developed("--compression", "none"), picture)
    dithered = developed("--depth", 8)
    assert dithered.dtype == np.uint8 and np.abs(dithered - picture / 257).max() < 1
    assert dithered.mean() == approx(picture.mean() / 257, rel=1e-3)
    clear = developed("--transparent").astype(float)
    assert np.abs(clear[..., :3] * clear[..., 3:] / 65535 - picture).max() < 3


def test_filters_and_smoothing_keep_the_light(developed):
    linear = ["--gamma", 1, "--brightness", 0.05, "--color", "gray"]
    plain = developed(*linear).astype(float)
    for look, factor in ((["--filter", "gaussian"], 1), (["--smooth", 5, "--smooth-least", 2.2], 1),
                         (["--size", "150x130", "--supersample", 2, "--filter", "triangle"], 4)):
        soft = developed(*linear, *look).astype(float)
        assert factor * soft.sum() == approx(plain.sum(), rel=0.02) and soft.max() < plain.max()


def test_preview_has_the_posters_exposure_and_colour():
    for side in (100, 1000):
        run("render", "square", "--size", f"{side}x{side}", "--quality", 60, "-o", f"{side}.png")
    small, large = (np.asarray(Image.open(f"{side}.png").resize((10, 10), Image.BOX), float) for side in (100, 1000))
    assert np.abs(small - large).max() < 5 and small.mean() > 80


def test_poster_carries_its_size_profile_and_recipe():
    run("render", "fern", "--size", "A6", "--dpi", 100, "--samples", "1e6", "--set", "lean=0.06", "-o", "a.tif")
    with tifffile.TiffFile("a.tif") as file:
        tags = file.pages[0].tags
        assert file.pages[0].shape == (583, 413, 3) and np.divide(*tags["XResolution"].value) == 100
        assert "sRGB" in ImageCms.getProfileDescription(io.BytesIO(tags[34675].value))
    run("render", "a.tif", "-o", "again.tif")
    assert Path("a.tif").read_bytes() == Path("again.tif").read_bytes()
    assert "overwrite" in refusal("render", "a.tif")


def test_users_profile_converts_the_pixels_and_outlives_its_file(developed):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
    usual = developed().astype(float)
    assert np.abs(developed("--profile", write("bgr.icc", swapped))[..., ::-1] - usual).mean() < 100
    Path("bgr.icc").unlink()
    run("render", "d.tif", "-o", "again.tif")
    assert np.array_equal(tifffile.imread("again.tif"), tifffile.imread("d.tif"))
    assert "no ICC profile" in refusal("develop", "h.cwh", "--profile", write("x.icc", "text"), "-o", "x.tif")


@pytest.mark.skipif(not shutil.which("tiffinfo"), reason="needs libtiff's tools")
@pytest.mark.parametrize("look", ["--color gray --transparent", "--depth 8", "--compression none"])
def test_libtiff_reads_it_without_a_warning(developed, look):
    developed(*look.split())
    assert subprocess.run(["tiffinfo", "-D", "d.tif"], capture_output=True, check=True).stderr == b""


def test_line_is_drawn_as_bars():
    run("render", "interval", "--size", "64x200", "--samples", "1e6", "-o", "bars.png", "-o", "bars.npy")
    heights, hits = (np.asarray(Image.open("bars.png")).sum(axis=2) > 0).sum(axis=0), np.load("bars.npy")
    assert hits.shape == (1, 64) and heights == approx(hits[0] / hits.max() * 188, abs=1.01)
