"""Each program's own rules for drawing a flame, and scenes written as flames."""

import colorsys
import re
import shutil
import subprocess

import cwh
import numpy as np
import pytest
import yaml
from PIL import Image
from pytest import approx
from scipy import ndimage
from support import FIXTURES, ROOT, counts, refusal, run, write
from test_dialects import APOPHYSIS, FRACTORIUM, GRAYS, JWILDFIRE, TO_A_POINT, converted, flame, warning

VERSIONS = {"flam3": "", "Apophysis": APOPHYSIS, "Fractorium": FRACTORIUM, "JWildfire": JWILDFIRE}
RAMP = '<palette count="256" format="RGB">' + "".join(f"{k:02x}40{255 - k:02x}" for k in range(256)) + "</palette>"


def pixels(path, *arguments):
    run("render", path, *arguments, "--kernel", "portable", "-o", "f.png")
    return np.asarray(Image.open("f.png").convert("RGB"), float)


def hits_of(text, samples="4e5"):
    return counts(write("f.flame", text), "--size", "64x64", "--samples", samples, "--kernel", "portable")


def rules_in_the_manual(program):
    table = re.search(r"^\| rule \|.*?\n\n", (ROOT / "docs/imports.md").read_text(), re.S | re.M)[0]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.strip().splitlines()]
    return {row[0]: row[rows[0].index(program)] for row in rows[2:]}


@pytest.mark.parametrize("program", VERSIONS)
def test_the_manuals_table_is_what_is_drawn(program):
    rules = rules_in_the_manual(program)
    text = flame('linear="1" pre_blur="1" opacity="0.5"', VERSIONS[program], '<finalxform linear="1" opacity="0.5"/>')
    scene = converted(text)
    image, walk, first = scene["image"], scene["walk"], scene["maps"][0]
    stated = " ".join(f'{name}="{rules[f"`{name}`, if missing"]}"' for name in ("brightness", "gamma", "filter", "quality"))
    assert converted(text.replace("<flame", f"<flame {stated}")) == scene
    assert first["opacity"] == approx(float(rules["the share of points at `opacity` 0.5"]), abs=0.003)
    assert ("opacity" in scene["final"]) == (rules["a final's `opacity`"] != "ignored")
    assert (first["variations"]["pre_blur"] != 1) == (rules["`pre_blur`"] == "a disc")
    assert (image.get("smooth", 0) > 0) == (rules["density estimation"] == "yes")
    assert f"{walk['burn_in']}, {walk['length']}" == rules["steps that a walk drops, and plots"]
    assert str(walk.get("revive", "10¹⁰")) in rules["a point that runs away"]
    rounding, factor = re.fullmatch(r"(floor|round)\((\d+)c\)", rules["the palette's entry for the colour c"]).groups()
    colors = ", ".join(image["palette"]).split(", ")
    for c in (0.03, 0.47, 0.97):
        middle = (int(c * len(colors)) + 0.5) / len(colors)
        assert int(colors[int(c * len(colors))][1:3], 16) == int(int(factor) * middle + 0.5 * (rounding == "round"))


def test_jwildfires_oldest_files_are_known():
    assert converted(flame(head='version="0.16 (06.11.2011)" cam_zoom="1"'))["dialect"] == "jwildfire-9"


def test_palette_that_flam3_padded_may_have_spaces_after_its_lines():
    lines = "".join("\n      " + " 4 5 6" * 8 + " \t" for _ in range(32))
    scene = converted(flame(palette=f'<palette count="256" format="RGB">{lines}</palette>'))
    assert set(", ".join(scene["image"]["palette"]).split(", ")) == {"#040506"}


# JWildfire's look

def mitchell(t, b=0.42, c=0.29):
    inner = (12 - 9 * b - 6 * c) * t**3 + (12 * b + 6 * c - 18) * t**2 + 6 - 2 * b
    outer = (-b - 6 * c) * t**3 + (6 * b + 30 * c) * t**2 - (12 * b + 48 * c) * t + 8 * b + 24 * c
    return np.where(t < 1, inner, np.where(t < 2, outer, 0))


def round_filter(values, kernel, support, radius):
    span = int(2 * support * radius)
    t = np.arange(-(span + 1 >> 1), (span + 1 >> 1) + 1) * 2 * support / span
    weights = kernel(np.hypot(*np.meshgrid(t, t)))
    return np.maximum(ndimage.correlate(values, weights / weights.sum()), 0)


def test_jwildfires_tone_is_made_of_our_hits():
    head = (f'{JWILDFIRE} quality="20" contrast="1.5" brightness="2" white_level="180" balancing_red="0.8" gamma="3" '
            'vibrancy="0.7" low_density_brightness="0.5" saturation="1.2" fg_opacity="0.8" background="0.1 0.2 0.3"')
    got = pixels(write("f.flame", flame('gaussian_blur="1" dc_linear="0"', head, palette=RAMP)), "-o", "f.cwh")
    n, *sums = cwh.sums_of("f.cwh").astype(float)
    light = (n > 0) * (2 * 1.5 * 2 * np.log10(1 + n / (1.5 * 16 * 20)) + 0.5 / (1.5 * 20 * (n + 1)))
    color = np.dstack([round_filter(light * total / np.maximum(n, 1) * balance * 200 / 256 / 180, mitchell, 2, 0.75)
                       for total, balance in zip(sums, (0.8, 1, 1))])
    light = round_filter(light, lambda t: np.exp(-2 * t * t), 1.5, 0.75)[..., None] + 1e-30
    alpha = np.where(light > 0.01, light ** (1 / 3), (1 - light / 0.01) * light * 0.01 ** (-2 / 3) + light ** (4 / 3) / 0.01)
    cover = np.minimum(alpha * (1 - np.arctan(-0.6) / 1.25), 1)
    plain = np.minimum(0.7 * color * alpha / light + 0.3 * color ** (1 / 3) + (1 - cover) * [0.1, 0.2, 0.3], 1)
    hls = np.array([colorsys.rgb_to_hls(*rgb) for rgb in plain.reshape(-1, 3)])
    want = np.array([colorsys.hls_to_rgb(h, lightness, min(s + 0.2, 1)) for h, lightness, s in hls]).reshape(got.shape)
    assert np.ptp(want) > 0.5 and np.quantile(np.abs(got - 256 * want), 0.99) < 2


def test_background_with_a_middle():
    corners = " ".join(f'background_{corner}="0 0 0.4"' for corner in ("ul", "ur", "ll", "lr"))
    head = f'{JWILDFIRE} background_type="GRADIENT_2X2_C" {corners} background_cc="1 0 0.4" center="9 9"'
    got = pixels(write("f.flame", flame(f'linear="1" {TO_A_POINT}', head)))
    assert got[[0, 16, 32], [32, 16, 32], 0] == approx([4, 68, 248], abs=2) and np.ptp(got[..., 2]) == 0


def test_antialiasing_moves_a_share_of_the_points_by_about_a_cell():
    head = 'version="JWildfire" antialias_amount="0.5" antialias_radius="1" filter="0"'
    hits = hits_of(flame(f'linear="1" {TO_A_POINT}', head))
    row, column = np.unravel_index(hits.argmax(), hits.shape)
    rng = np.random.default_rng(1)
    moves = np.expm1(np.sqrt(-np.log(rng.random(10**5)))) * np.exp(2j * np.pi * rng.random(10**5))
    for reach in (0, 2):
        within = np.mean(np.maximum(abs(moves.real), abs(moves.imag)) < reach + 0.5)
        share = hits[row - reach:row + reach + 1, column - reach:column + reach + 1].sum() / hits.sum()
        assert share == approx(0.5 + within / 2, abs=0.006)


# JWildfire's colours

def plotted_color(xform, more="", head=""):
    """The mean colour of a flame's one point. At such a gamma its amount of light does not matter."""
    head = f'{JWILDFIRE} filter="0" gamma="1000" white_level="400" quality="50" {head}'
    text = flame(f'linear="1" {TO_A_POINT} {xform}', head, more, RAMP)
    assert not warning(text)
    got = pixels("f.flame").reshape(-1, 3)
    return 2 * got[got.sum(axis=1).argmax()]


def test_target_colour_takes_its_share():
    """The share of the palette's colour falls to a half at every second step, so its mean is 2/3."""
    other = f'<xform weight="1" linear="1" {TO_A_POINT} color_type="TARGET" targetcolor="0 1 0"/>'
    assert plotted_color("", other) == approx(np.array([127, 64, 128]) * 2 / 3 + [0, 85, 0], abs=4)


def test_colour_by_distance():
    final = '<finalxform linear="1" coefs="1 0 0 1 0.3 0.4" color_type="DISTANCE" color="0.1" symmetry="-0.5"/>'
    assert plotted_color("", final) == approx([89, 64, 166], abs=4)


def test_mods_and_dimming():
    rgb = np.array([127, 64, 128]) * 200 / 256
    rgb *= (rgb @ [0.299, 0.588, 0.113]) ** (0.3 / 3.9)
    rgb = 127.5 + (rgb - 127.5) * 1.2 / 1.1
    rgb -= 0.4 * (rgb - rgb @ [0.299, 0.588, 0.113])
    hue, lightness, saturation = colorsys.rgb_to_hls(*rgb / 255)
    rgb = 255 * np.array(colorsys.hls_to_rgb(hue - 0.3, lightness, saturation))
    rgb = rgb * np.exp(-0.25) + np.array([0, 0, 255]) * (1 - np.exp(-0.25))
    got = plotted_color('mod_gamma="0.3" mod_contrast="0.2" mod_saturation="-0.4" mod_hue="-0.3"',
                        head='cam_zdimish="1" cam_zdimdist="0.5" cam_zdimcolor="0 0 1"')
    assert got == approx(rgb * 256 / 200, abs=4)


def test_layer_may_be_brighter_than_white():
    layer = f'<layer weight="2"><xform weight="1" linear="1"/>{GRAYS}</layer>'
    image = converted(f'<jwf-flame white_level="200">{layer}</jwf-flame>')["image"]
    assert image["balance"] == approx([2 * 255 / 256] * 3) and image["palette"][-1].endswith("#fefefe")


# JWildfire's walk

def plotted_share(xforms):
    text = f'<flame {JWILDFIRE} size="64 64" scale="1" gamma="4">{xforms}{GRAYS}</flame>'
    return hits_of(text, "4e6").sum() / 4e6


def test_lost_walker_waits_for_the_next_thousand_steps():
    """A walker lives 500 steps on average, but must first outlive 44."""
    share = plotted_share('<xform weight="499" linear="0.5"/><xform weight="1" log="1" spiral="1" coefs="0 0 0 0 0 0"/>')
    assert share == approx(0.5 * (1 - np.exp(-2)) * np.exp(-44 / 500), abs=0.03)


def test_point_comes_back_from_beyond_the_range_of_floats():
    """Twelve steps take it from 10 to 1e56, and spherical brings it back."""
    def xform(k, variation):
        return f'<xform weight="1" {variation} chaos="{" ".join(str(int(j == (k + 1) % 14)) for j in range(14))}"/>'
    steps = ['bubble="1" post="1 0 0 1 10 0"'] + ['linearT="1" linearT_powX="1.4"'] * 12 + ['spherical="1"']
    assert plotted_share("".join(xform(k, step) for k, step in enumerate(steps))) == approx(3 / 14, abs=0.01)


def test_flame_that_flies_apart_is_still_drawn():
    xforms = "".join(f'<xform weight="1" linear="1" coefs="{coefs}"/>' for coefs in ("1.3 .4 -.4 1.3 0 0", ".8 0 0 .8 1 0"))
    assert counts(write("f.flame", f'<flame version="Apophysis 7x" size="64 64" scale="8">{xforms}{RAMP}</flame>')).any()


def test_walker_whose_memory_is_full_does_without_revival():
    crop = '<xform weight="1" linear="1" post_smartcrop="1" smartcrop_cropmode="2"/>'
    assert "revive" in converted(flame(head=APOPHYSIS, more=4 * crop))["walk"]
    assert "revive" not in converted(flame(head=APOPHYSIS, more=5 * crop))["walk"]
    assert "runs away" in warning(flame(head=APOPHYSIS, more=5 * crop))


# JWildfire's files

def variations_of(xform):
    return converted(flame(xform, JWILDFIRE))["maps"][0]["variations"]


def test_variation_of_weight_0_is_kept_if_it_acts():
    assert set(variations_of('linear="1" swirl="0" dc_linear="0" pre_stabilize="0" rings="0"')) == {
        "linear", "dc_linear", "pre_stabilize", "rings"}


def test_prepost_variation_comes_twice():
    assert variations_of('prepost_circlize="1" prepost_circlize_n="5" prepost_circlize_fx_priority="2" linear="1"') == {
        "pre_prepost_circlize": {"w": 1, "n": 5}, "post_prepost_circlize": {"w": 1, "n": 5}, "linear": 1}


def plot(formula):
    return f'polarplot2d_wf="1" polarplot2d_wf_formula="{formula.encode().hex()}" polarplot2d_wf_param_a="0.25"'


def test_plot_has_its_formula_with_javas_division():
    formula = "(7/2/2 + sqr(2*param_a)) * -Math.cos(Math.PI) + 1e-9/2"
    rows, columns = np.nonzero(hits_of(flame(plot(formula), JWILDFIRE + ' filter="0"')))
    assert np.abs(np.hypot(rows - 32, columns - 32) - 1.25 * 16).max() < 0.75
    assert "formula of polarplot2d_wf" in refusal("convert", write("f.flame", flame(plot("t > 0 ? 1 : 2"), JWILDFIRE)))
    assert "brackets" in refusal("convert", write("f.flame", flame(plot("1) + (2"), JWILDFIRE)))
    assert "without its formulas" in refusal("convert", write("f.flame", flame('parplot2d_wf="1"', JWILDFIRE)))


def test_name_may_have_a_slash_or_a_space():
    assert variations_of('seashell3D="1" seashell3D_final radius="3"') == {"seashell3D": {"w": 1, "final_radius": 3}}
    assert "lacks: novelty." in refusal("convert", write("f.flame", flame('novelty="1" novelty_mode_(0/1)="0"', JWILDFIRE)))


def curve(stem, *points, kind="SPLINE"):
    listed = "".join(f' {stem}_x{k}="{x}" {stem}_y{k}="{y}"' for k, (x, y) in enumerate(points))
    return f' {stem}_enabled="true" {stem}_interpolation="{kind}" {stem}_point_count="{len(points)}"{listed}'


def test_motion_curves_stand_at_the_flames_frame():
    xform = ('julian="1" julian_dist="9"' + curve("julian_amountCurve", (0, 0), (10, 0), (20, 1), (30, 1))
             + curve("julian_dist", (20, 2), (30, 7)) + curve("weightCurve", (5, 1), (25, 5), (35, 0), kind="LINEAR")
             + curve("weightCurve_parent", (0, 10)) + curve("xyCoeff20Curve", (1, 0.5)) + curve("xyScaleCurve", (1, 2)))
    text = flame(xform, f'{JWILDFIRE} frame="15"' + curve("camPitchCurve", (0, 0), (30, 180)))
    scene = converted(text)
    assert not warning(text) and scene["camera"]["pitch"] == approx(-np.pi / 2)
    assert scene["maps"][0]["p"] == 13 and scene["maps"][0]["affine"] == [[2, 0, 0.5], [0, 2, 0]]
    assert scene["maps"][0]["variations"]["julian"] == approx({"w": 0.5, "dist": 2})


def test_curve_that_is_switched_off_changes_nothing():
    off = curve("julian_dist", (0, 2), (5, 3), (9, 7)).replace("true", "false")
    text = flame('julian="1" julian_dist="9"' + off, JWILDFIRE)
    assert converted(text)["maps"][0]["variations"] == {"julian": {"w": 1, "dist": 9}} and not warning(text)


def test_blur_takes_its_shape():
    head = f'{JWILDFIRE} cam_dof="10" cam_zpos="2" cam_dof_shape="RECT" cam_dof_param1="0.5" cam_dof_fade="0" filter="0"'
    rows, columns = np.nonzero(hits_of(flame(f'linear="1" {TO_A_POINT}', head)))
    assert (np.ptp(rows), np.ptp(columns)) == (32, 16)


def test_file_of_ifsrenderer_is_named():
    assert "IFSRenderer" in refusal("convert", write("world.json", '{"Title": "a", "Iterators": []}'))


# There and back

def there_and_back(scene, *arguments):
    run("convert", scene, *arguments, "-o", "back.flame")
    return yaml.safe_load(run("convert", "back.flame").stdout)


def flattened(tree):
    if isinstance(tree, (dict, list)):
        items = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {(key, *rest): leaf for key, value in items for rest, leaf in flattened(value).items()}
    return {(): tree}


@pytest.mark.parametrize("program", ["flam3", "Apophysis", "Fractorium"])
def test_flame_comes_back_as_it_was(program):
    head = f'{VERSIONS[program]} rotate="20" center="0.3 -0.2" quality="9" gamma="3" filter_shape="mitchell" cam_pitch="0.4"'
    more = ('<xform weight="2" color="0.9" julian="0.7" julian_power="3" julian_dist="2" opacity="0.6" chaos="1 0.5"/>'
            '<finalxform color="0" symmetry="1" spherical="1" post="1 0.2 0 1 0 0.1"/>')
    scene = converted(flame('linear="1" pre_blur="0.1" coefs="0.5 0.1 -0.2 0.5 0.3 0.4"', head, more, RAMP))
    back = there_and_back("f.flame")
    del scene["plot"], back["plot"]  # its angle is in the text of a formula, and shows in the view
    assert flattened(back) == approx(flattened(scene))


def test_jwildfires_flame_comes_back_nearly_as_it_was():
    head = f'{JWILDFIRE} contrast="2" white_level="180" saturation="0.5" filter="0"'
    scene = converted(flame('log="0.4" log#1#="0.3" log#1#_fx_priority="1"', head, palette=RAMP))
    back = there_and_back("f.flame")
    assert back["maps"] == scene["maps"] and flattened(back["image"]) == approx(flattened(scene["image"]))


def blocks(picture):
    return picture.reshape(8, 16, 8, 16, 3).mean(axis=(1, 3))


@pytest.mark.skipif(not shutil.which("flam3-render"), reason="flam3 is not installed")
def test_flam3_draws_a_scene_that_was_never_a_flame():
    settings = ["--size", "128x128", "--samples", "2e6", "--mix", "rgb", "--line-weight", 0]
    assert not run("convert", "fern", *settings, "-o", "fern.flame").stderr.count("warning")
    subprocess.run(["flam3-render"], env={"in": "fern.flame", "out": "theirs.png", "PATH": "/usr/bin"}, check=True,
                   capture_output=True)
    theirs, ours = blocks(np.asarray(Image.open("theirs.png").convert("RGB"), float)), blocks(pixels("fern", *settings))
    assert np.abs(theirs - ours).mean() < 0.05 * ours.mean()


@pytest.mark.parametrize("arguments, word", [
    (["nordic-leaf"], "the driver semi-markov"), (["julia"], "a map given by a formula"),
    ([FIXTURES / "pack.ifs", "--entry", "pyramid"], "depth"), (["fern", "--set", "plot=[abs(x), y]"], "not affine"),
])
def test_what_a_flame_cannot_hold_is_named(arguments, word, tmp_path):
    assert word in refusal("convert", *arguments, "-o", "no.flame") and not (tmp_path / "no.flame").exists()


def test_what_a_flame_cannot_hold_of_the_look_is_a_warning():
    assert "saturation" in run("convert", "fern", "--saturation", 2, "-o", "fern.flame").stderr


def test_name_stays_text_in_a_flame():
    assert there_and_back("fern", "--set", 'name=a"/><xform b&c')["name"] == 'a"/><xform b&c'
