"""Flames of Apophysis, Fractorium and JWildfire, the camera in space, and files as people pass them around."""

import gzip
import html
import io
import shutil
import subprocess
import tarfile
import zipfile

import numpy as np
import pytest
import yaml
from PIL import Image, PngImagePlugin
from pytest import approx
from support import FIXTURES, PROGRAM, counts, refusal, report, run, write

APOPHYSIS, FRACTORIUM, JWILDFIRE = (f'version="{name}"' for name in ("Apophysis 7x", "EMBER-WIN-25", "JWildfire V9.00"))
JWILDFIRE += ' antialias_amount="0"'
GRAYS = '<palette count="256" format="RGB">' + "".join(f"{k:02x}" * 3 for k in range(256)) + "</palette>"
TO_A_POINT = 'coefs="0 0 0 0 0.5 0.25"'


def flame(xform='linear="1"', head="", more="", palette=GRAYS):
    return (f'<flame name="f" size="64 64" scale="16" {head}>\n'
            f'<xform weight="1" color="0.5" {xform}/>\n{more}{palette}</flame>')


def converted(content, *arguments, name="f.flame"):
    return yaml.safe_load(run("convert", write(name, content), *arguments).stdout)


def warning(text):
    return run("convert", write("f.flame", text)).stderr


def lit_places(scene, *arguments):
    """The places in a view of ±2 that get any hits, to within 0.01."""
    hits = counts(scene, "--size", "401x401", "--view", "-2.005:2.005,-2.005:2.005", "--samples", 20_000,
                  "--kernel", "portable", *arguments)
    return np.array([[(column - 200) / 100, (200 - row) / 100] for row, column in np.argwhere(hits)])


# Depth and the camera

@pytest.mark.parametrize("xform, head, rows", [
    ('linear="1" zcone="1"', FRACTORIUM, 2),
    ('linear="1"', FRACTORIUM + ' cam_pitch="1"', 2),
    ('linear="1" zcone="1" flatten="1"', FRACTORIUM + ' cam_pitch="1"', 2),
    ('linear="1" zcone="1"', FRACTORIUM + ' cam_pitch="1"', 3),
    ('hemisphere="1" spherical3D="1"', FRACTORIUM, 3),
    ('spherical3D="1" zscale="1" post_ztranslate="1"', APOPHYSIS, 3),
    ('linear="1" zxCoefs="1 1 1 1 0 0"', JWILDFIRE, 2),
    ('linear="1" zxCoefs="1 1 1 1 0 0"', JWILDFIRE + ' preserve_z="1"', 3),
])
def test_flame_is_walked_in_space_only_if_depth_reaches_the_picture(xform, head, rows):
    assert len(converted(flame(xform, head))["maps"][0]["affine"]) == rows


@pytest.mark.parametrize("head, wanted", [
    (APOPHYSIS + ' cam_perspective="0.3" cam_zpos="0.2"', (0.8, 0, 0, 0)),
    (JWILDFIRE + ' cam_persp="0.3" cam_zpos="0.2" cam_pos_x="0.3" cam_pos_y="-0.2" cam_pos_z="0.1"', (1, 0.3, -0.2, 0.1)),
], ids=["apophysis", "jwildfire"])
def test_flame_camera_puts_a_point_where_its_program_does(head, wanted):
    height, *shift = wanted
    turned = (0.5 + 0.25j) * np.exp(-0.4j)
    tilted = complex(turned.imag, height) * np.exp(0.9j)
    x, y, z = np.array([turned.real, tilted.real, tilted.imag]) + shift
    path = write("f.flame", flame(f'bent="1" ztranslate="1" {TO_A_POINT}', head + ' cam_yaw="0.4" cam_pitch="0.9"'))
    assert lit_places(path) == approx(np.array([[x, -y]]) / (1 - 0.3 * z + shift[2]), abs=0.006)


def point_in_space(**camera):
    return write("point.yaml", {"maps": [{"affine": [[0, 0, 0, 0.2], [0, 0, 0, 0.5], [0, 0, 0, 1]]}], "camera": camera})


@pytest.mark.parametrize("camera, place", [
    ({"yaw": "pi/2"}, [0.5, -0.2]), ({"roll": "pi/2"}, [1, 0.5]), ({"pitch": "pi/2"}, [0.2, 1]),
    ({"spin": "pi/2"}, [-0.5, 0.2]), ({"target": [1, 0, 0], "spin": "pi", "shift": [0, 1, 0]}, [0.8, 0.5]),
    ({"perspective": 0.5}, [0.4, 1]), ({"perspective": 0.5, "distance": 2.5}, [0.1, 0.25]),
])
def test_camera_of_a_scene_follows_the_manual(camera, place):
    assert lit_places(point_in_space(**camera)) == approx(np.array([place]), abs=0.006)


def test_blur_fills_a_disc_that_grows_with_depth():
    distances = np.hypot(*(lit_places(point_in_space(blur="0.3*z")) - [0.2, 0.5]).T)
    assert distances.min() < 0.01 and distances.max() == approx(0.3, abs=0.01)


def test_turned_scene_is_still_focused():
    assert report("render", "tetrahedron", "--set", "camera={yaw: 0.3, pitch: 0.2}", "--size", "64x64", "--samples", "1e5",
                  "--sampling", "focused", "-o", "a.npy")["hits"] > 0


def test_flame_with_every_feature_has_the_same_counts_converted_and_on_each_kernel():
    path = FIXTURES / "deep.flame"
    run("convert", path, "-o", "deep.yaml")
    for name, scene, kernel in (("a", path, "portable"), ("b", "deep.yaml", "cpu")):
        run("render", scene, "--samples", 100_003, "--kernel", kernel, "-o", f"{name}.png", "-o", f"{name}.npy")
    assert np.count_nonzero(np.load("a.npy")) > 1000 and np.array_equal(np.load("a.npy"), np.load("b.npy"))
    assert np.array_equal(Image.open("a.png"), Image.open("b.png"))


@pytest.mark.parametrize("head, variation, to_origin", [
    (FRACTORIUM, "post_swirl", True), (FRACTORIUM, "pre_swirl", False), (APOPHYSIS, "pre_swirl", True),
    ("", "pre_blur", True),
])
def test_xform_without_a_plain_variation_follows_its_program(head, variation, to_origin):
    assert (converted(flame(f'{variation}="1"', head))["maps"][0]["variations"].get("linear") == 0) == to_origin


@pytest.mark.parametrize("head, xform, wanted", [
    (APOPHYSIS, 'linearT="1" lT_powX="2"', {"linearT": {"w": 1, "powX": 2}}),
    (APOPHYSIS, 'bubble2="1" bubble_y="2"', {"bubble2": {"w": 1, "y": 2}}),
    (APOPHYSIS, 'phoenix_julia="1" phoenix_power="3" x_distort="2"',
     {"phoenix_julia": {"w": 1, "power": 3, "x_distort": 2}}),
    (APOPHYSIS, 'splits="1" splits3D="2" splits_x="3" splits_z="4"',
     {"splits": {"w": 1, "x": 3}, "splits3D": {"w": 2, "x": 3, "z": 4}}),
    (JWILDFIRE, 'splits="1" splits3D="2" splits_x="3"', {"splits": {"w": 1, "x": 3}, "splits3D": {"w": 2}}),
    (JWILDFIRE, 'waves2_radial="1" waves2_radial_w2r_null="3"', {"waves2_radial": {"w": 1, "calm": 3}}),
])
def test_parameters_are_known_as_their_plugins_spell_them(head, xform, wanted):
    assert converted(flame(xform, head))["maps"][0]["variations"] == wanted


# Colour

def brightest(text):
    """A flame of one point shows the hue of its colour."""
    run("render", write("f.flame", text), "--samples", 20_000, "--kernel", "portable", "--smooth", 0, "-o", "f.png")
    pixels = np.asarray(Image.open("f.png").convert("RGB")).reshape(-1, 3)
    return "rgb"[pixels[pixels.sum(axis=1).argmax()].argmax()]


@pytest.mark.parametrize("share, hue", [(0.1, "r"), (0.5, "g"), (0.9, "b")])
def test_direct_colour_counts_by_its_share(share, hue):
    thirds = '<palette count="256" format="RGB">' + "ff0000" * 85 + "00ff00" * 86 + "0000ff" * 85 + "</palette>"
    xform = f'color="0" color_speed="1" dc_linear="1" dc_linear_offset="0.3" var_color="{share}" {TO_A_POINT}'
    assert brightest(flame(xform, FRACTORIUM, palette=thirds)) == hue


def palette_of(scene):
    return ", ".join(scene["image"]["palette"]).split(", ")


def test_fractorium_has_its_own_place_in_the_palette():
    for head, entry in (("", 0x80), (FRACTORIUM, 0x7f)):
        colors = palette_of(converted(flame(head=head)))
        assert colors[len(colors) // 2] == "#" + f"{entry:02x}" * 3


def test_long_palette_spans_the_same_range():
    colors = palette_of(converted(flame(palette=f'<palette count="300" format="RGB">{"000000" * 299}ffffff</palette>')))
    assert len(colors) == 300 and colors[-1] == "#ffffff"


def test_curves_follow_their_program():
    untouched, bent = "0 0 1 0 0 1 1 1 1 1 1 1 ", "0 0 1 0 1 1 1 1 1 1 1 1 "
    assert "curves" not in converted(flame(head=f'{APOPHYSIS} curves="{untouched * 4}"'))["image"]
    curves = converted(flame(head=f'{APOPHYSIS} curves="{bent}{untouched * 3}"'))["image"]["curves"]
    assert curves["before_background"] and [curves[key][51] for key in ("overall", "red")] == approx([0.488, 0.104])
    curves = converted(flame(head=f'{FRACTORIUM} red_curve="0 0 0.4 0.8 1 1"'))["image"]["curves"]
    assert list(curves) == ["red"] and [curves["red"][k] for k in (51, 102)] == approx([0.45, 0.8])


# JWildfire

def test_variations_used_twice_and_moved():
    got = converted(flame('log="0.4" log#1#="0.3" log#1#_fx_priority="1" pre_blur="1" pre_blur_fx_priority="0" '
                          'pre_blur#1#="2" elliptic="1"', JWILDFIRE))
    assert got["maps"][0]["variations"] == {"log": {"w": 0.4}, "log#1#": {"w": 0.3, "stage": "post"}, "pre_blur#1#": 2,
                                            "elliptic": {"w": 1, "mode": 1}}


def test_finals_follow_each_other_and_keep_the_colour():
    finals = ('<finalxform linear="2" opacity="0"/><finalxform linear="1" coefs="1 0 0 1 0.5 0"/>'
              '<finalxform enabled="0" linear="9"/>')
    text = flame(f'linear="1" {TO_A_POINT}', JWILDFIRE, finals)
    assert [final["color_speed"] for final in converted(text)["final"]] == [0, 0]
    assert lit_places("f.flame") == approx(np.array([[1.5, -0.5]]))


def test_post_symmetry_repeats_the_point():
    head = JWILDFIRE + ' post_symmetry_type="POINT" post_symmetry_order="4"'
    places = lit_places(write("f.flame", flame(f'linear="1" {TO_A_POINT}', head)))
    assert sorted(places.tolist()) == [[-0.5, 0.25], [-0.25, -0.5], [0.25, 0.5], [0.5, -0.25]]


def test_layers_have_equal_shares_and_finals_of_their_own():
    def layer(more):
        return f'<layer><xform weight="1" linear="1" {TO_A_POINT}/>{more}{GRAYS}</layer>'
    layers = layer("") + layer('<finalxform linear="-1"/>') + layer("").replace("<layer", '<layer visible="0"')
    hits = counts(write("f.flame", f'<jwf-flame size="64 64" scale="16" antialias_amount="0">{layers}</jwf-flame>'),
                  "--samples", "4e6")
    assert hits[hits > 0] / hits.sum() == approx([0.5, 0.5], abs=0.08)


def test_dead_end_of_xaos_follows_the_program():
    xform, more = 'linear="1" chaos="1 1"', '<xform weight="3" linear="1" chaos="0 0"/>'
    assert "lets no other follow" in refusal("convert", write("f.flame", flame(xform, "", more)))
    assert converted(flame(xform, FRACTORIUM, more))["driver"]["transition"][1] == [1, 0]
    assert converted(flame(xform, JWILDFIRE, more))["driver"]["transition"][1] == [0.25, 0.75]
    assert "xaos" in warning(flame(xform, JWILDFIRE, more))


# Nothing is dropped in silence

@pytest.mark.parametrize("xform, head, word", [
    ("", 'lens_ripple="0.4"', "lens_ripple"), ("", 'sld_render_enabled="1"', "solid rendering"),
    ("", 'mixer_mode="RGB"', "mixer_mode"), ("", 'filter="30"', "filter above 15"), ("", 'curves="0 0 1"', "curves"),
    ('color_type="PLAID"', "", "PLAID"), ('julian="1" julian_new="2"', "", "julian_new"), ('mood="calm"', "", "mood"),
    ('weightCurve_enabled="true"', "", "weightCurve"), ('crackle="1" crackle_distort="1"', "", "lie elsewhere"),
    ('enabled="0"', "", "enabled"), ('post="1 0 0 1 0 0 5"', "", "has 7"), ("", 'center="1"', "center"),
    ("", 'red_curve="0 0 1"', "red_curve"), ('novelty="0"', "", "novelty (of weight 0)"),
])
def test_what_is_not_drawn_is_named(xform, head, word):
    assert word in warning(flame('linear="1" ' + xform, f"{JWILDFIRE} {head}"))


@pytest.mark.parametrize("name", ["post_blur_unheard", "de_unheard", "hue", "symmetry_unheard", "opacity_unheard"])
def test_unknown_variation_is_not_taken_for_a_setting(name):
    assert f"lacks: {name}." in refusal("convert", write("f.flame", flame(f'symmetry="0" opacity="1" {name}="1"')))


def test_corners_make_a_graded_background_unless_there_is_a_plain_one():
    corners = JWILDFIRE + ' background_ul="1 1 1" background_lr="1 0 0"'
    assert converted(flame(head=corners))["image"]["background_corners"] == ["#ffffff", "#000000", "#000000", "#ff0000"]
    assert "background_corners" not in converted(flame(head=corners + ' background="0 0 0"'))["image"]


def test_what_does_not_matter_is_not_named():
    xform = ('splits="1" splits_lshear="0.0" '
             'linear="1" enabled="1" mod_gamma="0.0" material="0.3" wfield_type="NONE" wfield_input="AFFINE" '
             'linear_amount_enabled="false" linear_amount_point_count="1" linear_amount_x0="1" '
             'weightCurve_enabled="false" weightCurve_y0="3"')
    assert warning(flame(xform, JWILDFIRE + ' fps="25" contrast="1.0" mixer_mode="OFF" post_symmetry_order="3"')) == ""


def test_zoom_multiplies_only_the_samples_that_can_miss():
    halves, zoomed = 'coefs="0.5 0 0 0.5 0 0"', 'zoom="8" quality="10"'
    assert converted(flame(f'linear="1" {halves}', zoomed))["render"] == {"quality": 40, "sampling": "focused"}
    assert converted(flame(f'swirl="1" {halves}', zoomed))["render"] == {"quality": 10 * 4**8}


def test_released_checkpoint_of_a_flame_that_is_now_read_differently_can_be_finished():
    shutil.copy(FIXTURES / "fractorium-1.cwh", "c.cwh")
    said = refusal("render", FIXTURES / "fractorium.flame", "--samples", 60_000, "--checkpoint", "c.cwh", "-o", "a.npy")
    assert "chaoswalk render c.cwh --checkpoint c.cwh" in said
    run("render", "c.cwh", "--samples", 60_000, "--checkpoint", "c.cwh", "-o", "a.npy")
    assert np.array_equal(np.load("a.npy"), np.load(FIXTURES / "fractorium-1.npy"))


# Wrappings

def zipped(files):
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stored.getvalue()


def tarred(text):
    stored = io.BytesIO()
    with tarfile.open(fileobj=stored, mode="w:gz") as archive:
        archive.add(write("inner.flame", text))
    return stored.getvalue()


def in_png(text):
    stored, chunks = io.BytesIO(), PngImagePlugin.PngInfo()
    chunks.add_text("flam3_genome", text, zip=True)
    Image.new("RGB", (2, 2)).save(stored, "PNG", pnginfo=chunks)
    return stored.getvalue()


WRAPPINGS = {
    "f.txt": lambda text: "Here is my flame:\r\n" + text + "\r\nEnjoy!",
    "no ending": lambda text: text.encode("utf-16"),
    "f.html": lambda text: "<html><p>" + html.escape(text).replace("\n", "<br>\n") + "</p></html>",
    "quotes.txt": lambda text: text.replace('="', "=“").replace('"', "”"),
    "script.html": lambda text: "<script>f({maps: 1})</script>" + text.replace("<", "&#x3C;").replace('"', "&#34;"),
    "forum.html": lambda text: text.replace("\n", "<br />\n").replace("coefs", "co\u00adefs"),
    "reply.txt": lambda text: "You wrote:\n> " + text.replace("8080", "80\n80").replace("\n", "\n> "),
    "dashes.txt": lambda text: text.replace("-", "\u2013"),
    "f.gz": lambda text: gzip.compress(text.encode()),
    "f.zip": lambda text: zipped({"read me.txt": "Thank you.", "f.png": in_png(flame('swirl="1"')), "pack/f.flame": text}),
    "f.tar.gz": tarred,
    "f.png": in_png,
}


@pytest.mark.parametrize("name", WRAPPINGS)
def test_flame_is_known_in_any_wrapping(name):
    text = flame('linear="-1" coefs="1 0 0 1 0 -0.5"')
    assert converted(WRAPPINGS[name](text), name=name) == converted(text)


def test_flame_is_read_from_a_pipe():
    piped = subprocess.run([PROGRAM, "convert", "-"], input=flame(), capture_output=True, text=True, check=True)
    assert yaml.safe_load(piped.stdout) == converted(flame())


def test_archive_is_one_pack():
    path = write("p.zip", zipped({"a.flame": flame() * 2, "b.ifs": "dust { .5 0 0 .5 0 0 1 }"}))
    assert [entry["title"] for entry in report("scenes", path)["scenes"]] == ["f", "f", "dust"]


def test_archive_names_the_scenes_that_it_cannot_give():
    others = {"about.json": '{"author": "x"}', "__MACOSX/._a.flame": b"\0\5\x16\7\0\0\0", "notes.txt": "Thank you.",
              "cut.flame": flame()[:30], "w.chaos": "<IFS/>", "more.zip": zipped({"b.flame": flame()})}
    done = run("convert", write("p.zip", zipped({**others, "a.flame": flame()})))
    assert yaml.safe_load(done.stdout) == converted(flame())
    assert [name for name in others if name in done.stderr] == ["cut.flame", "w.chaos", "more.zip"]


@pytest.mark.parametrize("name, content, cause", [
    ("f.jpg", b"\xff\xd8\xff\xe0\0", "JPEG"),
    ("f.txt", "{\\rtf1 " + flame() + "}", "RTF"),
    ("f.flame", "", "empty"),
    ("w.xml", '<?xml version="1.0"?><IFS name="w"/>', "Chaotica"),
    ("t.ifs", "t {\n 0,5 0,0 0,0 0,5 0,0 0,0 0,5\n}", "t.ifs:2: these numbers have decimal commas"),
    ("f.flame", flame(palette=GRAYS[:94] + "</palette>"), "10 of its 256"),
    ("f.flame", flame('linear="1" opacity="0"'), "every xform is hidden"),
    ("f.flame", "<!DOCTYPE html><html>Please sign in</html>", "web page"),
    ("f.zip", zipped({"f.flame": flame()})[:90], "damaged"),
    ("f.zip", zipped({"notes.txt": "Nothing."}), "no flame"),
    ("f.rar", b"Rar!\x1a\x07\x01", "RAR"),
    ("f.gz", gzip.compress(b"x" * 2**20) * 257, "limit of 256 MiB"),
    ("f.map", "1 2 3\n" * 256, "--palette"),
], ids=lambda value: str(value)[:12])
def test_what_cannot_be_read_is_named(name, content, cause):
    assert cause in refusal("convert", write(name, content))


def test_palette_files():
    write("p.map", "255 0 0 red\r\n0 128 255\r\n")
    write("p.ugr", '; a {note}\ncomment {\n another\n}\nfirst {\ngradient:\n index=0 color=0\n}\n'
                   'Sun set {\ngradient:\n title="index=7" index=0 color=255\n index=100 color=16711680\n'
                   'opacity:\n index=50 opacity=255\n}\n')
    assert palette_of(converted(flame(), "--palette", "p.map")) == ["#ff0000", "#0080ff"]
    for entry in ("sun set", "2"):
        assert palette_of(converted(flame(), "--palette", f"p.ugr:{entry}")) == ["0:#ff0000", "0.25:#0000ff", "1:#ff0000"]
    assert "cut short" in run("convert", "fern", "--palette", "p.map").stderr
    write("q.ugr", "q {\ngradient:\n index=0 color=$F\n}")
    assert "no whole number" in refusal("convert", "fern", "--palette", "q.ugr")
    assert "no gradient 'dawn'" in refusal("convert", "fern", "--palette", "p.ugr:dawn")
    assert "q.map:2" in refusal("convert", "fern", "--palette", write("q.map", "1 2 3\n1 2 300\n"))
