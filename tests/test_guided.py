"""Guided sampling has plain sampling's measure with less grain, and is as exact as the rest."""

import csv
from pathlib import Path

import cwh
import numpy as np
import pytest
import tifffile
from pytest import approx
from support import NO_DEVICE, SMALL, TWO_DEVICES, counts, refusal, report, run, write

GUIDED = ["--sampling", "guided"]
ODDS = (0.85, 0.1, 0.04, 0.01)
CORNERS = ((0, 0), (0.5, 0), (0, 0.5), (0.5, 0.5))
LOOK = {"view": {"x": [0, 1], "y": [0, 1]}, "image": {"brightness": 1, "knee": 0.001, "background": "black"}}


def quarter(k, curved):
    """The map onto a quarter of the square. As a formula it needs a population; as a matrix, leaves."""
    x, y = CORNERS[k]
    return {"formula": [f"abs(x)/2 + {x}", f"abs(y)/2 + {y}"]} if curved else {"affine": [[0.5, 0, x], [0, 0.5, y]]}


def square(curved, **more):
    return write("s.yaml", {"maps": [{"p": p, **quarter(k, curved)} for k, p in enumerate(ODDS)], **LOOK, **more})


def masses_of(first, transition, depth=4):
    """Of the square's cells, where `transition[a][b]` is the chance that quarter a came before quarter b."""
    masses = {(k, int(2 * x), int(2 * y)): first[k] for k, (x, y) in enumerate(CORNERS)}
    for _ in range(depth - 1):
        masses = {(k, 2 * column + int(2 * x), 2 * row + int(2 * y)): mass * transition[k][later]
                  for (later, column, row), mass in masses.items() for k, (x, y) in enumerate(CORNERS)}
    cells = np.zeros((2**depth, 2**depth))
    for (_, column, row), mass in masses.items():
        cells[-1 - row, column] = mass
    return cells


def expect_masses(scene, want, *options, samples=20_000_000):
    """Over the cells of each decade of mass. A .npy has the hits that plain sampling would expect."""
    got = report("render", scene, *GUIDED, "--size", "128x128", "--samples", samples, "-o", "a.npy", *options)
    assert got["sampling"] == "guided"
    hits = np.load("a.npy").reshape(16, 8, 16, 8).sum(axis=(1, 3)) / samples
    decades = [np.floor(np.log10(want)) == -k for k in range(1, 6)]
    assert [hits[cells].sum() / want[cells].sum() for cells in decades if cells.any()] == approx(
        [1] * sum(cells.any() for cells in decades), abs=0.02)
    return got


INDEPENDENT = masses_of(ODDS, [[p] * 4 for p in ODDS])


@pytest.mark.parametrize("curved", [False, True])
def test_faint_cells_have_their_exact_masses(curved):
    expect_masses(square(curved), INDEPENDENT)
    assert np.load("a.npy").dtype == np.float64


@pytest.mark.parametrize("hold", [{"geometric": 0.5}, {"pmf": [0.5, 0.25, 0.125, 0.0625, 0.03125, 0.015625, 0.015625]}])
def test_holds_keep_their_measure(hold):
    """The first quarter is held. Cut off at 7, the hold is geometric as far as cells of four steps can tell."""
    maps = [quarter(k, True) for k in range(4)]
    scene = {"maps": maps, "driver": {"type": "semi-markov", "transition": [list(ODDS)] * 4,
                                      "hold": [hold, *[{"pmf": [1]}] * 3]}, **LOOK}
    forward = np.array([np.add(np.multiply(ODDS, 0.5), [0.5, 0, 0, 0]), ODDS, ODDS, ODDS])
    share = np.multiply(ODDS, [2, 1, 1, 1]) / (1 + ODDS[0])
    expect_masses(write("s.yaml", scene), masses_of(share, forward * share[:, None] / share))


def test_graph_with_a_vertex_that_only_feeds_another():
    maps = [{"from": "A", "to": to, "p": p, **quarter(k, True)} for to in "AB" for k, p in enumerate(ODDS)]
    scene = write("s.yaml", {"maps": maps, "driver": {"type": "graph"}, **LOOK})
    expect_masses(scene, INDEPENDENT)
    # Weight that goes to the dead end is kept only on average, so this takes more populations.
    got = expect_masses(scene, INDEPENDENT / 2, "--state", "B", samples=150_000_000)
    assert got["hidden"] == approx(7.5e7, rel=0.01)


def test_graph_whose_vertices_pass_on_unequal_weights():
    """Both vertices have the same measure. A is taken nine times as often as B, by either."""
    maps = [{"from": start, "to": to, "p": p * share, **quarter(k, True)}
            for start, share in (("A", 0.9), ("B", 0.1)) for to in "AB" for k, p in enumerate(ODDS)]
    scene = write("s.yaml", {"maps": maps, "driver": {"type": "graph"}, **LOOK})
    expect_masses(scene, INDEPENDENT / 2, "--state", "B")


def test_population_keeps_its_weight():
    """In one life of one population, in which nothing averages out."""
    got = report("render", square(True), *GUIDED, "--size", 128, "--samples", 256 * 4096, "-o", "a.npy")
    assert got["sampling"] == "guided" and np.load("a.npy").sum() == approx(256 * 4096, rel=0.01)


def test_chain_that_seldom_changes_its_state_keeps_its_shares():
    """A guide sends few walkers to state A. Taking back the drift of their weight would give B a tenth too much."""
    odds = {"A": (0.97, 0.01, 0.01, 0.01), "B": (0.1, 0.2, 0.3, 0.4)}
    maps = [{"from": start, "to": end, "p": p * (0.999 if start == end else 0.001), **quarter(k, True)}
            for start in odds for end in odds for k, p in enumerate(odds[end])]
    scene = write("s.yaml", {"maps": maps, "driver": {"type": "recurrent"}, **LOOK})
    run("render", scene, *GUIDED, "--size", 128, "--samples", "2e7", "-o", "a.npy")
    assert np.load("a.npy")[:64, 64:].sum() / 2e7 == approx((0.01 + 0.4) / 2, rel=0.02)


def test_two_basins_whose_shares_would_wander_are_not_guided():
    """A few walkers start to the right of 1.1, and stay there for good."""
    maps = [{"p": p, "formula": [f"if(x > 1.1, 1.2 + 0.2*(x/2 + {x}), x/2 + {x})", f"y/2 + {y}"]}
            for p, (x, y) in zip(ODDS, CORNERS)]
    scene = write("s.yaml", {"maps": maps, **LOOK, "view": {"x": [0, 1.6], "y": [0, 1]}, "start": [0.1, 0.1],
                             "walk": {"scatter": 1.03}})
    done = run("render", scene, *GUIDED, "--size", 256, "--samples", "3e7", "-o", "a.npy")
    assert "keep to one part" in done.stderr
    assert np.load("a.npy")[:, 184:].sum() / 3e7 == approx(0.03 / 2.06, rel=0.25)


def test_rare_long_trail_has_its_mass():
    """One point in 2000 sets out along a line, and comes back after 100 steps."""
    chance = 0.0005
    maps = [{"p": p * (1 - chance), "formula": [f"if(x > 1.05, if(x < 2.095, x + 0.01, 0.5), x/2 + {x})", f"y/2 + {y}"]}
            for p, (x, y) in zip(ODDS, CORNERS)]
    maps.append({"p": chance, "formula": ["if(x > 1.05, if(x < 2.095, x + 0.01, 0.5), 1.1)", "y"]})
    scene = write("s.yaml", {"maps": maps, **LOOK, "view": {"x": [0, 2.1], "y": [0, 1]}, "start": [0.1, 0.1],
                             "walk": {"burn_in": 400}})
    got = report("render", scene, *GUIDED, "--size", "210x100", "--samples", "4e7", "-o", "a.npy")
    assert got["sampling"] == "guided"
    assert np.load("a.npy")[:, 108:208].sum() / 4e7 == approx(98 * chance / (1 + 101 * chance), rel=0.03)


def settling():
    """Walkers start all over the view, and shrink to a small square within a few dozen steps."""
    maps = [{"p": 0.25, "formula": [f"0.8*abs(x) + {x / 100}", f"0.8*abs(y) + {y / 100}"]} for x, y in CORNERS]
    return write("s.yaml", {"maps": maps, **LOOK, "start": [0, 0], "walk": {"scatter": 1, "burn_in": 0, "length": 4000}})


def test_young_walkers_get_leaves_of_their_own():
    def outskirts(*options):
        got = report("render", settling(), "--size", 64, *options, "-o", "a.npy")
        return got, np.load("a.npy")[:48, 16:] / got["samples"]

    want = outskirts("--sampling", "plain", "--samples", "4e8")[1]
    plain = outskirts("--sampling", "plain", "--samples", "4e6", "--seed", 1)[1]
    got, guided = outskirts(*GUIDED, "--samples", "4e6")
    assert got["leaves"] > 1 and guided.sum() == approx(want.sum(), rel=0.02)
    assert np.var(guided - want) < np.var(plain - want) / 10


def test_render_shorter_than_a_life_does_not_favour_the_young():
    """Walkers creep to the left for all their lives, so each column is drawn at an age of its own."""
    maps = [{"p": p, "formula": ["abs(x) - 1/8192", f"y/2 + {y}"]} for p, y in ((0.9, 0), (0.1, 0.5))]
    scene = write("s.yaml", {"maps": maps, **LOOK, "start": [1, 0], "walk": {"scatter": 1e-3, "burn_in": 0, "length": 8000}})
    assert report("render", scene, *GUIDED, "--size", 64, "--samples", "4e5", "-o", "a.npy")["sampling"] == "guided"
    assert np.load("a.npy")[:, 32:].sum() / 4e5 == approx(4096 / 8000, rel=0.05)


def test_parts_that_take_many_steps_to_reach_are_not_favoured():
    """A point starts on the unit circle, and is turned, or turned and shrunk, until it starts again."""
    again, shrink = 0.15, 0.9
    maps = [{"p": again, "random": {"t": [0, 0.3]}, "complex": "cis(t)"},
            {"p": (1 - again) / 2, "complex": f"{shrink}*cis(0.5)*z"}, {"p": (1 - again) / 2, "complex": "cis(0.15)*z"}]
    scene = {"maps": maps, "view": {"x": [-1.2, 1.2], "y": [-1.2, 1.2]}, "image": {"brightness": 1, "knee": 1e-5}}
    run("render", write("s.yaml", scene), *GUIDED, "--size", 256, "--samples", "6e7", "-o", "a.npy")
    x = (np.arange(256) - 127.5) * 2.4 / 256
    for shrinks in (3, 6, 9, 12):
        within = np.hypot(x, x[:, None]) < shrink ** (shrinks - 0.5)
        assert np.load("a.npy")[within].sum() / 6e7 == approx(((1 - again) / (1 + again)) ** shrinks, rel=0.02)


@pytest.mark.parametrize("curved", [False, True])
def test_picture_has_less_grain_and_the_same_light(curved):
    def picture(sampling, seed, samples="4e6"):
        run("render", square(curved), "--sampling", sampling, "--size", 128, "--samples", samples, "--seed", seed,
            "-o", "p.tif")
        return tifffile.imread("p.tif") / 257

    plain, guided = ([picture(sampling, seed) for seed in (1, 2)] for sampling in ("plain", "guided"))
    assert np.var(guided[0] - guided[1]) < np.var(plain[0] - plain[1]) / 4
    # A picture is too dark until its faint parts have hits, since the tone curve is concave. So light needs more samples.
    light = picture("guided", 1, "2e7").mean()
    run("render", square(False), "--sampling", "focused", "--size", 128, "--samples", "1e9", "-o", "p.tif")
    assert light == approx(tifffile.imread("p.tif").mean() / 257, rel=0.02)


@pytest.mark.parametrize("scene", [lambda: square(False), lambda: square(True), settling],
                         ids=["leaves", "population", "ages"])
def test_no_split_changes_a_sum(scene):
    common = ["render", scene(), *GUIDED, *SMALL, "--samples", 3_000_017]
    got = report(*common, "-o", "one.cwh")
    assert got["samples"] == 3_000_017 == got["hits"] + got["outside"] + got["bad"] + got["hidden"]
    run(*common, "--shard", "0/2", "--kernel", "portable", "-o", "0.cwh")
    run(*common, "--shard", "1/2", "--gamma", 5, "--guide", "one.cwh", "--device", "all", "-o", "1.cwh", env=TWO_DEVICES)
    run("merge", "0.cwh", "1.cwh", "-o", "merged.cwh", env=NO_DEVICE)
    run(*common, "--samples", 1_234_567, "--checkpoint", "resumed.cwh", "-o", "part.npy")
    run(*common, "--gamma", 5, "--checkpoint", "resumed.cwh", "-o", "part.npy")
    for other in ("merged.cwh", "resumed.cwh"):
        assert np.array_equal(cwh.sums_of(other), cwh.sums_of("one.cwh"))

    run(*common, "--shard", "1/2", "--gamma", 5, "-o", "1.cwh")
    assert "--guide" in refusal("merge", "0.cwh", "1.cwh", "-o", "merged.cwh")
    assert "another render" in refusal(*common, "--seed", 1, "--guide", "one.cwh", "-o", "a.npy")


@pytest.mark.parametrize("kernel", ["auto", "portable"])
def test_weighted_sums_carry_beyond_32_bits(kernel):
    """All of the colours' sums of the densest cells wrap several times."""
    scene = square(True, image={**LOOK["image"], "palette": "#ffffff,#ffffff", "mix": "rgb"})
    got = report("render", scene, *GUIDED, "--size", 32, "--samples", "4e6", "--kernel", kernel, "-o", "a.cwh")
    assert got["sampling"] == "guided"
    sums = cwh.sums_of("a.cwh")
    assert sums[1].max() > 2**33 and np.array_equal(sums[1], 255 * sums[0])


@pytest.mark.parametrize("scene, reason, sampling", [
    ("square", "any sooner", "focused"), ("interval", "bar chart", "plain"),
    ("disc-champernowne", "fixed sequence", "plain")])
def test_falls_back_and_says_why(scene, reason, sampling):
    done = run("render", scene, *SMALL, *GUIDED, "-o", "a.npy")
    assert reason in done.stderr and f"{sampling} sampling" in done.stderr
    hits = np.load("a.npy")
    assert hits.dtype == np.float64 and hits == approx(counts(scene).astype(float), rel=1e-6)


def test_sweep_over_the_look_walks_once_with_the_guide_of_its_first_job():
    common = ["sweep", square(True), *GUIDED, *SMALL, "--vary", "image.gamma=2,5", "--format", "npy"]
    assert report(*common, "-o", "whole")["walks"] == 1
    run(*common, "--shard", "1/2", "-o", "second")
    assert np.array_equal(np.load("whole/frame-00001.npy"), np.load("second/frame-00001.npy"))
    assert [int(row["hits"]) for row in csv.DictReader(open("whole/manifest.csv"))] == approx([1000003] * 2, rel=0.01)


def test_slurm_tasks_take_the_guide_of_a_shard_that_has_begun():
    common = ["render", square(True), *GUIDED, *SMALL]
    Path("a.tif.shards").mkdir()
    run(*common, "--shard", "1/2", "--checkpoint", "a.tif.shards/part-1-of-2.cwh")
    got = report(*common, "--gamma", 5, "-o", "a.tif", "--slurm", "--shards", 2, "--dry-run")
    assert "--guide=a.tif.shards/part-1-of-2.cwh" in got["task_script"]


def test_distance_and_verify_understand_weights():
    scene = square(False)
    run("render", scene, *GUIDED, "--size", 64, "--samples", "4e6", "--verify", "-o", "guided.cwh")
    run("render", scene, "--size", 64, "--samples", "4e6", "-o", "plain.cwh")
    assert report("distance", "guided.cwh", "plain.cwh")["hutchinson"] < 1e-3
