"""Renders have the right measure."""

import io
import itertools

import cwh
import numpy as np
import pytest
import tifffile
from PIL import Image
from pytest import approx
from support import SMALL, built_in, counts, rendered_moments, report, run, write
from systems import KINDS, played_moments, random_system


@pytest.mark.parametrize("kind", KINDS)
def test_samplings_and_exact_moments_match_an_independent_game(kind):
    system = random_system(kind, 11)
    scene, played = write("s.yaml", system), played_moments(system)
    exact = [report("analyze", scene)["moments"][key] for key in ("1,0", "0,1", "2,0", "1,1", "0,2")]
    assert exact == approx(played, abs=5e-3)
    for sampling in ("plain", "focused"):
        assert rendered_moments(scene, "--sampling", sampling, "--verify") == approx(exact, abs=2e-3)
    assert rendered_moments(scene, "--state", 2, "--sampling", "focused") == approx(played_moments(system, 1), abs=8e-3)


def test_focused_colour_is_that_of_plain_sampling():
    pictures = []
    for sampling in ("plain", "focused"):
        run("render", "nordic-leaf", "--size", "200x300", "--samples", "1e8", "--sampling", sampling, "-o", "p.tif")
        pictures.append(tifffile.imread("p.tif").astype(float))
    assert np.abs(pictures[0] - pictures[1]).sum() < 0.02 * pictures[0].sum()


def test_deep_zoom_shows_a_copy_of_the_whole():
    scene, side = write("s.yaml", {"maps": built_in("gasket-champernowne")["maps"]}), 2.0**-40
    hits = counts(scene, "--view", f"0.5:{0.5 + side!r},0:{side!r}", "--size", "64x64")[::-1]
    row, column = np.indices(hits.shape)
    assert hits[row & column == 0] == approx(1000003 / 729, rel=0.2)
    assert hits[row & column != 0].sum() < 100


def test_small_attractor_far_away_keeps_its_detail():
    maps = [{"affine": [[0.5, 0, 5e6 + x], [0, 0.5, -5e6 + y]]} for x in (0, 0.005) for y in (0, 0.005)]
    hits = counts(write("s.yaml", {"maps": maps}), "--sampling", "plain", "--size", "100x100")
    assert hits[10:90, 10:90].min() > 50


def test_rare_map_among_hundreds_gets_its_share():
    maps = [{"p": 1, "affine": [[0.001, k / 1000]]} for k in range(300)] + [{"p": 3e-5, "affine": [[0, 0.99]]}]
    scene = write("s.yaml", {"maps": maps, "view": {"x": [0, 1]}})
    assert counts(scene, "--size", "10x1", "--samples", "5e8", "--sampling", "plain")[0, 9] == approx(50, abs=25)


def test_one_pixel_counts_past_32_bits_in_colour():
    scene = write("s.yaml", {"maps": [{"affine": [[0, 0, 0.3], [0, 0, 0.3]]}], "view": {"x": [0, 1], "y": [0, 1]}})
    assert counts(scene, "--size", "2x2", "--samples", "4.4e9").tolist() == [[0, 0], [4_400_000_000, 0]]


@pytest.mark.parametrize("name", ["place-dependent", "disc-chain", "disc-champernowne", "disc-de-bruijn",
                                  "graph-joint", "graph-one", "projective"])
def test_other_drivers_agree_in_both_kernels_and_with_the_double_walker(name):
    settings = ["--color", "gray", "--sampling", "plain", "--size", "512x512", "--samples", "2e6"]
    assert np.array_equal(*(counts(name, *settings, "--kernel", kernel) for kernel in ("cpu", "portable")))
    path = np.loadtxt(io.StringIO(run("orbit", name, "--steps", 200_000).stdout), delimiter=",", skiprows=1)[:, 2:]
    x = path[:, ::2] if name.startswith("graph") else path[:, 0]
    got = rendered_moments(name, *settings, "--samples", 200_000 if "champernowne" in name else 2_000_000)
    assert got[[0, 2]] == approx([x.mean(), (x * x).mean()], abs=0.012)


def test_walkers_share_champernownes_sequence_without_a_gap():
    """With a whole number of crews, the samples are just the first letters of the sequence."""
    maps = [{"affine": [[0, k + 0.5]]} for k in range(3)]
    scene = write("s.yaml", {"maps": maps, "driver": {"type": "champernowne"}, "walk": {"burn_in": 0},
                             "view": {"x": [0, 3]}})
    words = (word for n in itertools.count(1) for word in itertools.product(range(3), repeat=n))
    letters = list(itertools.islice(itertools.chain.from_iterable(words), 3 * 65536))
    assert counts(scene, "--size", "3x1", "--samples", len(letters))[0].tolist() == np.bincount(letters).tolist()


def test_bad_and_hidden_points_are_accounted_for():
    scene = write("s.yaml", {"maps": [{"p": 0.7, "formula": "x/2 + 0.6"}, {"p": 0.1, "formula": "log(-1 - x)"},
                                      {"p": 0.2, "opacity": 0.5, "formula": "x/3"}], "view": {"x": [0, 1]}})
    got = report("render", scene, "--size", "64x1", "--samples", 1_000_001, "-o", "a.npy")
    assert [got["bad"], got["hidden"]] == approx([1e5, 1e5], rel=0.02)
    assert got["outside"] > 0 and got["hits"] == np.load("a.npy").sum()
    assert got["hits"] + got["outside"] + got["bad"] + got["hidden"] == got["samples"] == 1_000_001


def test_reducible_chain_renders_with_a_warning():
    done = run("render", "interval", "--set", "eps=0.5", "--size", "8x1", "--view", "0:1.1", "-o", "a.npy")
    assert "reducible" in done.stderr
    hits = np.load("a.npy")[0]
    assert hits[1:-1].sum() == 0 and hits[0] / 2e7 == approx(0.5, abs=0.03)


def test_orbit_follows_its_maps_and_draws_dots():
    rows = np.array(report("orbit", "disc-de-bruijn-a", "--steps", 1296)["rows"])
    assert rows[:, 2] == approx((np.r_[0, rows[:-1, 2]] + np.cos(2 * rows[:, 1])) / 2)
    run("orbit", "disc-de-bruijn-a", "--steps", 1, "--size", "220x220", "--dot", 4, "-o", "dot.png")
    lit = np.argwhere(np.asarray(Image.open("dot.png")).sum(axis=2) > 0)
    assert lit.mean(axis=0) == approx([109.5 - 100 * rows[0, 3], 109.5 + 100 * rows[0, 2]], abs=0.5)


@pytest.mark.parametrize("colour", ["sqrt(x - 0.01)", "if(x < 0.01, 1/(x - x), sqrt(abs(x - 0.01)))"])
def test_a_colour_that_is_no_number_does_not_spread(colour):
    def mean_colour(expression):
        maps = [{"affine": [[0.5, 0, x], [0, 0.5, y]], "color": c}
                for x, y, c in ((0, 0, expression), (0.5, 0, 0.5), (0.25, 0.5, 1))]
        run("render", write("s.yaml", {"maps": maps}), *SMALL, "--mix", "coordinate", "-o", "s.cwh")
        hits, places = cwh.sums_of("s.cwh").sum(axis=(1, 2))
        return places / hits
    assert mean_colour(colour) == pytest.approx(mean_colour("sqrt(abs(x - 0.01))"), rel=0.01)
