"""Fractint's .ifs files, and flames."""

import os
import shutil
import subprocess

import numpy as np
import pytest
import yaml
from PIL import Image
from pytest import approx
from support import FIXTURES, counts, refusal, report, run, write

IFS, FLAMES = FIXTURES / "pack.ifs", FIXTURES / "pack.flame"


def converted(*arguments):
    return yaml.safe_load(run("convert", *arguments).stdout)


def flame(xform, head="", rest='<color index="0" rgb="255 0 0"/>'):
    return write("f.flame", f'<flame size="64 64" {head}>\n<xform weight="1" {xform}/>\n{rest}</flame>')


def test_ifs_entries_and_their_quirks():
    assert [entry["title"] for entry in report("scenes", IFS)["scenes"]] == \
        ["Fougère's Twig!", "no odds", "wrapped", "Pyramid", "cut"]
    assert converted(IFS)["maps"][1] == {"p": 0.5, "affine": [[0.5, -0.25, 1], [0.25, 0.5, 0]]}
    assert len(converted(IFS, "--entry", "NO ODDS")["maps"]) == 7
    assert [m["p"] for m in converted(IFS, "--entry", 3)["maps"]] == approx([0.5, 0, 0.5])
    assert "Fractint" in run("convert", IFS, "--entry", 3).stderr
    assert converted(IFS, "--entry", "pyramid")["maps"][1]["affine"][2] == [0, 0, 0.5, 3]
    assert "cut short" in refusal("convert", IFS, "--entry", "cut")
    assert "4 Pyramid" in refusal("convert", IFS, "--entry", "nope")
    assert len(converted(write("bare.ifs", ".5 0 0 .5 0 0 .5\n.5 0 0 .5 1 0 .5\n\x1a junk"))["maps"]) == 2


def test_whole_pack_goes_on_past_a_damaged_entry():
    got = report("render", IFS, "--entry", "all", "--size", "32x32", "--samples", "1e4", "-o", "p.png", status=2)
    assert ["error" in entry for entry in got["entries"]] == [False] * 4 + [True]
    assert sorted(os.listdir())[:2] == ["p-001-Fougère_s_Twig_.png", "p-002-no_odds.png"]


@pytest.mark.parametrize("path", [IFS, FLAMES])
def test_converted_scene_renders_the_same_counts(path):
    run("convert", path, "-o", "c.yaml")
    assert np.array_equal(counts("c.yaml"), counts(path))


def test_linear_flame_is_focused_and_its_y_points_down():
    path = flame('linear3D="1" coefs="0 0 0 0 1.5 0.5"', 'center="1 0" scale="16" rotate="90" quality="10"')
    assert report("render", path, "--sampling", "focused", "--size", "65x65", "-o", "a.npy")["sampling"] == "focused"
    assert np.argwhere(np.load("a.npy")).tolist() == [[40, 24]]


def test_dialects():
    got = converted(flame('linear=0.5 linear3D = "0.25" flatten="1" Mobius="1" Mobius_Re_A="2" Im_B="3" oscope="1E-001" '
                          'oscope_damping="4" julian_power="7" pre_bwraps7="1" name="a & b" symmetry="1"',
                          rest='</nothing><symmetry kind="-2"/>'))["maps"]
    assert got[0]["variations"] == {"linear": 0.75, "mobius": {"w": 1, "re_a": 2, "im_b": 3}, "pre_bwraps": {"w": 1},
                                    "oscilloscope": {"w": 0.1, "damping": 4}}
    assert got[0]["color_speed"] == 0 and [m["affine"][1][1] for m in got[1:]] == [1, -1]


@pytest.mark.parametrize("palette", [
    '<palette count="2" format="RGB">04080C\n 102030</palette>', '<colors count="2" data="0004080c 00102030"/>',
    '<palette format="RGBA">04080CFF102030FF</palette>', '<color index="0" rgb="4 8 12"/><color index="1" rgb="16 32 48"/>',
    "<palette>\n" + " " * 6 + " 4 8 c102030" * 4 + "\n</palette>"])
def test_palette_encodings(palette):
    assert converted(flame('linear="1"', rest=palette))["image"]["palette"][0].startswith("#04080c, #102030")


def test_what_we_lack_is_named():
    path = flame('linear="1" glimmer="0.5" glimmer_power="2" shimmer="0"', 'lens_ripple="0.3"')
    assert "f.flame:2: this flame uses variations that chaoswalk lacks: glimmer." in refusal("convert", path)
    assert all(word in run("convert", path, "--skip-unknown").stderr for word in ("glimmer", "lens_ripple"))
    assert "comma" in refusal("convert", flame('linear="0,5"'))


def test_entities_fetch_nothing():
    secret = os.path.abspath(write("secret", "hidden words"))
    text = f'<!DOCTYPE f [<!ENTITY e SYSTEM "file://{secret}">]><flame name="&e;">&e;<xform weight="1"/></flame>'
    assert converted(write("f.flame", text))["name"] == "&e;"


@pytest.mark.skipif(not shutil.which("flam3-render"), reason="needs flam3")
def test_picture_is_the_one_that_flam3_draws():
    subprocess.run(["flam3-render"], env={**os.environ, "in": str(FLAMES), "out": "theirs.png", "verbose": "0"}, check=True)
    run("render", FLAMES, "-o", "ours.png")
    ours, theirs = (np.asarray(Image.open(name).convert("RGB").reduce(4), float) for name in ("ours.png", "theirs.png"))
    assert theirs.std() > 20 and np.abs(ours - theirs).mean() < 1
