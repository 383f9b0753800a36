"""Systems that fly apart are refused, and `walk.escape` means the same everywhere."""

from math import cos, exp, sin

import numpy as np
import pytest
from pytest import approx
from support import NO_DEVICE, built_in, counts, refusal, report, run, write

DOTS = ["--steps", 10, "--size", "16x16", "-o", "dots.png"]  # the quickest command that surveys a scene


def draw(scene, *more, status=0):
    return run("orbit", write("s.yaml", scene), *DOTS, *more, status=status).stderr


def exponent_of(matrices, transition, rng, walkers=500, steps=1500):
    """With a standard error below 0.001."""
    state, tangent = rng.integers(len(matrices), size=walkers), rng.normal(size=(walkers, matrices.shape[1]))
    growth = []
    for _ in range(steps + 100):
        state = (rng.random((walkers, 1)) > transition.cumsum(axis=1)[state, :-1]).sum(axis=1)
        tangent = np.einsum("wij,wj->wi", matrices[state], tangent)
        length = np.linalg.norm(tangent, axis=1)
        tangent /= length[:, None]
        growth.append(np.log(length).mean())
    return np.mean(growth[100:])


@pytest.mark.parametrize("space", [1, 2, 3])
@pytest.mark.parametrize("markov", [False, True])
def test_the_exponents_sign_decides(space, markov):
    rng = np.random.default_rng([space, markov])
    matrices, shifts = rng.uniform(-1, 1, (3, space, space)), rng.uniform(-1, 1, (3, space, 1))
    transition = rng.dirichlet([3] * 3, 3) if markov else np.full((3, 3), 1 / 3)
    neutral = matrices / exp(exponent_of(matrices, transition, rng))
    driver = {"driver": {"type": "markov", "transition": transition.tolist()}} if markov else {}
    odds = {} if markov else {"p": "1/3"}
    shrinks, grows = ({"maps": [{"affine": rows.tolist(), **odds} for rows in np.dstack([neutral * exp(exponent), shifts])],
                       **driver} for exponent in (-0.005, 0.005))
    draw(shrinks)
    assert "diverge" in draw(grows, status=2)


def turn(factor):
    return {"maps": [{"affine": [[factor * cos(1), -factor * sin(1), 0], [factor * sin(1), factor * cos(1), 0]]}]}


@pytest.mark.parametrize("scene", [
    turn(1.0005),
    {"maps": [{"p": 0.5, "affine": [[2, 1]]}, {"p": 0.5, "affine": [[0.5, 0]]}]},
    {"maps": [{"formula": "1.001*x + sin(x)/1000 + 1"}]},
    {"maps": [{"formula": "floor(2*x) + 2"}]},
    {"maps": [{"affine": [[1.005, 1]]}, {"affine": [[0.1, 0]]}],
     "driver": {"type": "markov", "transition": [[1, 0], [0, 1]]}},
], ids=["slow spiral", "exponent 0", "slow formula", "no derivative", "one class of two"])
def test_other_ways_to_fly_apart(scene):
    assert "diverge" in draw(scene, status=2)
    assert report("analyze", "s.yaml", env=NO_DEVICE)["outcome"] == "diverges"
    draw(scene, "--set", "walk.escape=100")


@pytest.mark.parametrize("scene", [
    turn(1.00001),
    {"maps": [{"affine": [[cos(1), -50 * sin(1), 0], [sin(1) / 50, cos(1), 0]]}]},
    {"maps": [{"affine": [[0.5, 0, shift], [0, 2, 0]]} for shift in (0, 1)], "start": [0, 0]},
    {"maps": [{"formula": "3.9*x*(1 - x)"}], "start": [0.3]},
], ids=["rounded rotation", "ellipse", "kept subspace", "chaos"])
def test_maps_that_stretch_but_keep_their_walkers(scene):
    assert "warning" not in draw(scene)


def test_a_system_that_barely_contracts_is_drawn_with_a_warning():
    scene = write("s.yaml", {"maps": [{"p": 0.5, "affine": [[2, 1]]}, {"p": 0.5, "affine": [[0.499, 0]]}]})
    command = ["render", scene, "--size", "16x1", "--samples", "1e4", "-o", "a.npy"]
    assert "barely contract" in run(*command).stderr
    assert "barely contract" not in run(*command, "--view", "0:10").stderr


@pytest.mark.parametrize("escape", [1e10, 1e30, 1e37])
def test_a_pole_that_throws_walkers_out_is_no_expansion(escape):
    draw({"maps": [{"p": 0.95, "formula": "0.7*x + 0.1"}, {"p": 0.05, "random": {"t": [0, 95]}, "formula": "exp(t)"}],
          "walk": {"escape": escape}})


@pytest.mark.parametrize("scene, escape", [("fern", 10.01), ("square", 1.01), ("julia", 1.7)])
def test_an_escape_beyond_every_coordinate_changes_nothing(scene, escape):
    for sampling in ("auto", "plain"):
        assert np.array_equal(counts(scene, "--sampling", sampling, "--set", f"walk.escape={escape}"),
                              counts(scene, "--sampling", sampling))
    assert not run("orbit", scene, "--set", f"walk.escape={escape}").stderr


def test_an_escape_that_cuts_the_attractor_holds_for_every_command():
    scene = write("s.yaml", built_in("fern") | {"walk": {"escape": 5}, "view": {"x": [-5, 5], "y": [0, 10]}})
    for sampling in ("auto", "plain", "focused", "guided"):
        hits = counts(scene, "--size", "100x100", "--sampling", sampling)
        assert not hits[:50].any() and hits[50].any(), sampling
    got = report("analyze", scene)
    assert got["bounds"]["y"][1] == approx(5, abs=0.01) and "moments" in got["estimated"]
    assert max(row[3] for row in report("orbit", scene)["rows"]) == approx(4.9, abs=0.1)
    for flags in (["--verify"], ["--method", "operator"], ["--method", "set"]):
        assert "walk.escape cuts off" in refusal("render", scene, "--size", "100x100", "-o", "a.npy", *flags)


@pytest.mark.parametrize("command", [["render", "--size", "100x100", "--samples", "1e5", "-o", "a.npy"], ["orbit"]])
def test_points_beyond_the_escape_are_called_so(command):
    assert "points went beyond walk.escape" in run(*command, "fern", "--set", "walk.escape=5").stderr


def test_the_escape_is_measured_from_0_for_an_attractor_far_away():
    scene = {"maps": [{"affine": [[0.5, shift]]} for shift in (500, 500.5)], "start": [1000.1],
             "view": {"x": [1000, 1001]}, "walk": {"escape": 1000.75}}
    hits = counts(write("s.yaml", scene), "--size", "8x1")[0]
    assert hits[:6].all() and not hits[7]


@pytest.mark.parametrize("command", [["render", "-o", "a.npy"], ["render", "--sampling", "guided", "-o", "a.npy"],
                                     ["orbit", *DOTS]])
def test_an_escape_that_leaves_no_point_is_refused(command):
    assert "beyond walk.escape" in refusal(*command, "fern", "--set", "walk.escape=0.01")
