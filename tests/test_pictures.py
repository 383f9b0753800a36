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

CMYK = Path("/usr/share/color/icc/ghostscript/default_cmyk.icc")
BLACK_POINT_FLAG = 0x2000  # Little CMS's; its name in Pillow depends on the version
needs_cmyk = pytest.mark.skipif(not CMYK.exists(), reason="needs Ghostscript's CMYK profile")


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


def test_png_carries_its_resolution_and_recipe():
    run("render", "fern", *SMALL, "--dpi", 127, "--set", "lean=0.06", "-o", "a.png")
    assert Image.open("a.png").info["dpi"] == approx((127, 127))
    run("render", "a.png", "-o", "again.png")
    assert Path("a.png").read_bytes() == Path("again.png").read_bytes()
    Image.open("a.png").save("edited.png")
    assert "carries no scene" in refusal("render", "edited.png", "-o", "x.png")


def test_users_profile_converts_the_pixels_and_outlives_its_file(developed):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")
    usual = developed().astype(float)
    assert np.abs(developed("--profile", write("bgr.icc", swapped))[..., ::-1] - usual).mean() < 100
    Path("bgr.icc").unlink()
    run("render", "d.tif", "-o", "again.tif")
    assert np.array_equal(tifffile.imread("again.tif"), tifffile.imread("d.tif"))
    assert "no ICC profile" in refusal("develop", "h.cwh", "--profile", write("x.icc", "text"), "-o", "x.tif")


def test_curves_saturation_and_graded_ground(developed):
    plain = developed() / 65535
    bent = developed("--curves", "0:0.1, 0.5:0.7, 1:0.9") / 65535
    assert np.abs(bent - np.interp(plain, [0, 0.5, 1], [0.1, 0.7, 0.9])).max() < 1e-4
    dull = developed("--saturation", 0) / 65535
    assert np.abs(dull - (plain @ [0.2126, 0.7152, 0.0722])[..., None]).max() < 1e-4
    graded = developed("--background-corners", "black, #f00, #0f0, #00f") / 65535
    assert graded[[0, 0, -1, -1], [0, -1, 0, -1]] == approx(np.vstack([np.zeros(3), np.eye(3)]), abs=0.005)
    assert "four colours" in refusal("develop", "h.cwh", "--background-corners", "black, white", "-o", "x.tif")
    assert "rising" in refusal("develop", "h.cwh", "--curves", "1:0, 0:1", "-o", "x.tif")


def test_crop_is_that_part_of_every_output(developed):
    look = ["--depth", 8, "--smooth", 3, "--background-corners", "black, #f00, #0f0, #00f", "-o", "d.npy", "-o", "d.png"]
    whole = developed(*look), np.load("d.npy"), np.asarray(Image.open("d.png"))
    parts = developed(*look, "--crop", "131x77+101+93"), np.load("d.npy"), np.asarray(Image.open("d.png"))
    for part, picture in zip(parts, whole):
        assert np.array_equal(part, picture[93:170, 101:232])
    assert "beyond" in refusal("develop", "h.cwh", "--crop", "200x10+101+0", "-o", "x.tif")
    for wrong in ("10x10", "0x10+1+1", "10x10+1+1+1", "10x10-1+1"):
        assert "no crop" in refusal("develop", "h.cwh", "--crop", wrong, "-o", "x.tif")


@pytest.mark.parametrize("sampling", ["focused", "plain"])
def test_rendered_crop_is_exact_and_focused_sampling_walks_only_its_share(sampling):
    common = ["render", "fern", "--size", "1500x1400", "--samples", "3e6", "--sampling", sampling, "--smooth", 2]
    run(*common, "-o", "whole.tif")
    walked = report(*common, "--crop", "150x100+700+601", "-o", "part.tif")["samples"]
    part = tifffile.imread("part.tif")
    assert part.any() and np.array_equal(part, tifffile.imread("whole.tif")[601:701, 700:850])
    assert walked < 3e5 if sampling == "focused" else walked == 3e6
    stored = report(*common, "--crop", "150x100+700+601", "-o", "part.cwh")["samples"]
    run("develop", "part.cwh", "--crop", "none", "-o", "again.tif")
    assert stored == 3e6 and np.array_equal(tifffile.imread("again.tif"), tifffile.imread("whole.tif"))


def test_bleed_adds_to_the_picture_on_every_side():
    common = ["render", "fern", "--size", "3x2cm", "--dpi", 254, "--samples", "1e6", "-o", "b.tif"]
    trimmed, whole = report(*common)["view"], report(*common, "--bleed", "3mm")["view"]
    pixel = (trimmed["x"][1] - trimmed["x"][0]) / 300
    assert tifffile.imread("b.tif").shape == (260, 360, 3)
    for axis in "xy":
        assert whole[axis] == approx(np.add(trimmed[axis], [-30 * pixel, 30 * pixel]))
    assert "no bleed" in refusal(*common, "--bleed", 3)


def test_floats_are_linear_and_unclipped(developed):
    shown = developed("--exposure", 3, "--highlight", -1) / 65535
    floats = developed("--exposure", 3, "--depth", 32)
    linear = np.where(shown <= 0.04045, shown / 12.92, ((shown + 0.055) / 1.055) ** 2.4)
    assert floats.dtype == np.float32 and floats.max() > 1.5
    assert np.abs(np.minimum(floats, 1) - linear).max() < 1e-4


@pytest.mark.parametrize("depth, full", [(8, 255), (16, 65535), (32, 1)])
def test_premultiplied_alpha_is_the_straight_one_multiplied(developed, depth, full):
    straight = developed("--transparent", "--depth", depth) / full
    multiplied = developed("--alpha", "premultiplied", "--depth", depth) / full
    assert np.abs(multiplied[..., :3] - straight[..., :3] * straight[..., 3:]).max() < (2 / full if full > 1 else 1e-6)
    with tifffile.TiffFile("d.tif") as file:
        assert file.pages[0].extrasamples == (1,)


@needs_cmyk
def test_cmyk_follows_the_profile_the_intent_and_the_black_point(developed):
    screen = Image.fromarray(developed("--depth", 8, "-o", "screen.png"))
    for intent, number, compensated in (("relative", 1, True), ("relative", 1, False), ("absolute", 3, False)):
        inks = developed("--depth", 8, "--profile", CMYK, "--intent", intent, "-o", "d.png",
                         "--black-point-compensation", compensated)
        want = ImageCms.profileToProfile(screen, ImageCms.createProfile("sRGB"), str(CMYK), number, "CMYK",
                                         flags=BLACK_POINT_FLAG * compensated)
        assert np.abs(inks - np.asarray(want, float)).mean() < 0.6
    assert np.array_equal(np.asarray(Image.open("d.png")), np.asarray(Image.open("screen.png")))
    assert np.array_equal(developed("--profile", CMYK, "--transparent")[..., 4], developed("--transparent")[..., 3])


@needs_cmyk
def test_colours_out_of_gamut_are_warned_of(developed):
    for palette, warned in (("#00f,#f0f", True), ("#a08060,#806040", False)):
        done = run("develop", "h.cwh", "--palette", palette, "--profile", CMYK, "-o", "d.tif")
        assert ("gamut" in done.stderr) == warned


@pytest.mark.skipif(not shutil.which("tiffinfo"), reason="needs libtiff's tools")
def test_libtiff_reads_each_kind_without_a_warning(developed):
    looks = ["--color gray --transparent", "--depth 8", "--compression none", "--depth 32", "--alpha premultiplied"]
    for look in looks + [f"--profile {CMYK}", f"--profile {CMYK} --transparent"] * CMYK.exists():
        developed(*look.split())
        assert subprocess.run(["tiffinfo", "-D", "d.tif"], capture_output=True, check=True).stderr == b"", look


def test_line_is_drawn_as_bars():
    run("render", "interval", "--size", "64x200", "--samples", "1e6", "-o", "bars.png", "-o", "bars.npy")
    heights, hits = (np.asarray(Image.open("bars.png")).sum(axis=2) > 0).sum(axis=0), np.load("bars.npy")
    assert hits.shape == (1, 64) and heights == approx(hits[0] / hits.max() * 188, abs=1.01)
