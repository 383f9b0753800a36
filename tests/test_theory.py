"""analyze, the deterministic methods, distance and collage."""

from math import log, sqrt

import numpy as np
import pytest
import tifffile
from PIL import Image
from pytest import approx
from scipy.optimize import linprog
from scipy.spatial.distance import cdist
from support import NO_DEVICE, built_in, counts, fault, refusal, report, run, write

GASKET = {"maps": built_in("gasket-champernowne")["maps"], "view": {"x": [0, 1], "y": [0, 1]}}


def analysis(*arguments):
    return report("analyze", *arguments, env=NO_DEVICE)


@pytest.mark.parametrize("eps", [0.1, -0.1, 0.3, -0.5])
def test_published_moments_and_their_derivatives(eps):
    got = analysis("interval", "--set", f"eps={eps}", "--order", 5, "--derivative", "eps")
    want = [1 / 2, (2 - eps) / 6 / (1 - eps), 1 / 4 / (1 - eps), (8 - eps) * (3 + eps) / 30 / (4 - eps) / (1 - eps),
            (5 * eps + 8) / 12 / (4 - eps) / (1 - eps)]
    assert [got["moments"][str(k)] for k in range(1, 6)] == approx(want, abs=1e-13)
    assert got["derivatives"]["3"] == approx(1 / 4 / (1 - eps) ** 2, abs=1e-9)
    assert got["estimated"] == ["box_dimension", "derivatives"]


@pytest.mark.parametrize("scene, want", [("square-one-hole", log((3 + sqrt(21)) / 2) / log(2)), ("tetrahedron", 2),
                                         ("square-no-repeat", log(3) / log(2)), ("koch", log(4) / log(3))])
def test_dimensions(scene, want):
    got = analysis(scene)
    assert got["dimension"] == approx(want, abs=1e-12) and got["box_dimension"] == approx(want, abs=0.03)
    assert abs(got["box_dimension"] - want) <= got["box_dimension_error"]


def cantor(p, bend=None):
    """With `bend`, the maps are formulas that are not affine."""
    return {"maps": [{"p": odds, **({"formula": f"x/3 + {shift} + {bend}*x*x"} if bend else {"affine": [["1/3", shift]]})}
                     for odds, shift in ((p, 0), (1 - p, 2 / 3))]}


@pytest.mark.parametrize("scene, want", [
    (cantor(0.01), log(2, 3)), (cantor(0.5, 1e-20), log(2, 3)),
    # McMullen's carpet, and the continued fractions of 1 and 2.
    ({"maps": [{"affine": [[1 / 3, 0, i / 3], [0, 1 / 2, j / 2]]} for i, j in ((0, 0), (2, 0), (1, 1))]}, 1 + log(1.5, 3)),
    ({"maps": [{"formula": "1/(1 + x)"}, {"formula": "1/(2 + x)"}]}, 0.5313)])
def test_box_dimension_is_within_its_error(scene, want):
    got = analysis(write("s.yaml", scene))
    value, error = got["box_dimension"], got["box_dimension_error"]
    assert abs(value - want) <= error < 0.1 and value == round(value, 2)
    assert f"{value} +/- {error}\n" in run("analyze", "s.yaml").stdout


def test_box_dimension_is_withheld_where_a_trial_run_misses_boxes():
    for scene in (write("s.yaml", cantor(0.01, 1e-20)), "average-contractive"):
        got = analysis(scene)
        assert got["box_dimension"] is None and got["why_not"]["box_dimension"]


def test_geometric_holds_give_the_ferns_measure():
    plain, held = analysis("fern", "--order", 3), analysis("fern-geometric", "--order", 3)
    assert held["moments"] == approx(plain["moments"], rel=1e-10)
    assert held["stationary"] == approx([0.01, 0.85, 0.07, 0.07])
    assert held["hold_steps"][1][:2] == approx([0.85 * 0.15, 0.85 * 0.15 * 0.85])


def test_holds_count_in_the_period():
    scene = built_in("heavy-hold")
    scene["driver"]["hold"] = [{"pmf": [0, 0.5, 0, 0, 0, 0, 0.5]}, {"pmf": [0, 0, 1]}]
    assert analysis(write("s.yaml", scene))["period"] == 5


def test_what_has_no_meaning_says_why():
    heavy = analysis("average-contractive", "--order", 5)
    assert heavy["moments"]["1"] == approx(0.5 / 0.275) and heavy["moments"]["4"] is None
    assert heavy["outcome"] == "converges" and {"moments", "dimension"} <= set(heavy["why_not"])
    assert analysis("circle")["theorem"] == "Barnsley and Vince, theorem 1"
    assert "moments" in analysis("julia")["estimated"]
    wild = write("s.yaml", {"maps": [{"affine": [[2, 1]]}]})
    assert analysis(wild)["outcome"] == "diverges" and "diverge" in run("analyze", wild).stdout


@pytest.mark.parametrize("scene", ["recurrent", "julia"])
def test_operators_agree_with_the_chaos_game(scene):
    size = ["--size", "128x128"]
    for method in ("chaos", "operator", "set"):
        run("render", scene, *size, "--method", method, "-o", f"{method}.npy", "-o", f"{method}.png")
    assert report("distance", "chaos.npy", "operator.npy", "--view", "0:128,0:128")["hutchinson"] < 0.4
    hits, cells = np.load("chaos.npy"), np.load("set.npy")
    assert (hits * cells).sum() > 0.98 * hits.sum() and cells.sum() < 4 * np.count_nonzero(hits)


def test_rounds_of_the_set_operator():
    got = counts(write("s.yaml", GASKET), "--size", "64x64", "--method", "set", "--rounds", 2)
    assert got.sum() == 64 * 64 * 9 / 16


def test_the_set_operator_warns_unless_the_maps_contract():
    group = ["z/(1 - 2*I*z)", "((1 - I)*z + 1)/(z + 1 + I)", "z/(1 + 2*I*z)", "((1 + I)*z - 1)/(-z + 1 - I)"]
    no_inverse = [[0 if abs(i - j) == 2 else "1/3" for j in range(4)] for i in range(4)]
    kleinian = {"maps": [{"complex": each} for each in group], "driver": {"type": "markov", "transition": no_inverse}}
    turn = {"maps": [{"affine": [[0.6, -0.8, 0], [0.8, 0.6, 0]]}]}
    bent = {"maps": [{"complex": f"z/3 + z*z/20 + {shift}"} for shift in (-0.5, 0.5)]}
    for scene, warns in ((kleinian, True), (turn, True), (bent, False), (GASKET, False)):
        done = run("render", write("s.yaml", scene), "--method", "set", "--view=-1.05:1.05,-1.05:1.05",
                   "--size", "32x32", "-o", "s.npy")
        assert ("needs maps that contract" in done.stderr) == warns


def test_verify_fails_a_wrong_measure_and_refuses_what_it_cannot_judge():
    """These walkers start far from the fixed point, and are not given the time to reach it."""
    scene = GASKET | {"maps": [{"affine": [[0.999, 0, 0.0001], [0, 0.999, 0.0001]]}], "start": [0.8, 0.8],
                      "walk": {"burn_in": 0, "length": 1024, "scatter": 0.1}}
    assert "fails verification" in refusal("render", write("s.yaml", scene), "--size", "256x256", "--samples", "1e6",
                                           "--sampling", "plain", "--verify", status=1)
    assert "affine" in refusal("render", "julia", "--verify")
    assert "cuts off" in refusal("render", "fern", "--view", "0:1,0:1", "--verify")


def test_distances_against_linear_programming():
    rng = np.random.default_rng(4)
    a, b = (rng.random((2, 40, 50)) < 0.02) * rng.random((2, 40, 50))
    np.save("a.npy", np.asfortranarray(a.astype(">f4"))), np.save("b.npy", b)
    costs = cdist(np.argwhere(a), np.argwhere(b))
    n, m = costs.shape
    rows = np.vstack([np.kron(np.eye(n), np.ones(m)), np.kron(np.ones(n), np.eye(m))])
    want = linprog(costs.ravel(), A_eq=rows, b_eq=np.r_[a[a > 0] / a.sum(), b[b > 0] / b.sum()]).fun
    got = report("distance", "a.npy", "b.npy", "--view", "0:50,0:40")
    assert got["hutchinson"] == approx(want, rel=0.02)
    assert got["hutchinson_range"][0] <= want <= got["hutchinson_range"][1]
    assert got["hausdorff"] == approx(max(costs.min(axis=0).max(), costs.min(axis=1).max()))
    assert "--view" in refusal("distance", "a.npy", "b.npy")


def test_a_pictures_alpha_is_part_of_its_mass():
    rng = np.random.default_rng(5)
    alpha = np.zeros((40, 48), np.uint16)
    alpha[5:20, 7:30], alpha[25:33, 31:40] = 65535, 13107
    np.save("want.npy", alpha)
    hidden = np.where(alpha, 0, rng.integers(0, 65536, alpha.shape)).astype(np.uint16)
    gray, rgb = np.dstack([hidden, alpha]), np.dstack([hidden, hidden, hidden, alpha])
    Image.fromarray((gray >> 8).astype(np.uint8), "LA").save("gray.png")
    Image.fromarray((rgb >> 8).astype(np.uint8), "RGBA").quantize(200, Image.FASTOCTREE).save("palette.png")
    options = {"photometric": "minisblack", "extrasamples": ["unassalpha"]}
    tifffile.imwrite("gray.tif", gray, **options)
    tifffile.imwrite("tiles.tif", (gray / 65535).astype(np.float32), tile=(16, 32), **options)
    tifffile.imwrite("planes.tif", np.moveaxis(gray, 2, 0), planarconfig="separate", rowsperstrip=7, **options)
    tifffile.imwrite("white.tif", np.dstack([alpha] * 4), photometric="rgb", extrasamples=["assocalpha"])
    # An opaque rim tells the ground, and alpha still thins what is on it.
    paper = np.dstack([np.where(alpha, 0, 65535), np.where(alpha, alpha, 65535)]).astype(np.uint16)
    tifffile.imwrite("paper.tif", paper, **options)
    for name in ("gray.png", "palette.png", "gray.tif", "tiles.tif", "planes.tif", "white.tif", "paper.tif"):
        got = report("distance", name, "want.npy", "--view", "0:48,0:40")
        assert got["hausdorff"] == 0 and got["hutchinson"] < 0.02, name


@pytest.mark.parametrize("name", ["a.png", "a.tif", "a.npy"])
def test_a_failing_disk_is_not_called_damage(name):
    levels = np.random.default_rng(6).integers(0, 256, (32, 32), np.uint8)
    np.save("a.npy", levels), np.save("b.npy", levels)
    Image.fromarray(levels).save("a.png"), Image.fromarray(levels).save("a.tif")
    command = ["distance", name, "b.npy", "--view", "0:1,0:1"]
    for at in (1, 2):
        assert "Stale file handle" in refusal(*command, status=1, env=fault("stale", at, FAULT_FILE=name))
    with open(name, "r+b") as file:
        file.truncate(600)
    assert "Stale" not in refusal(*command)


def test_collage_bounds_the_distance_of_a_picture():
    scene = write("s.yaml", GASKET)
    Image.fromarray(255 * np.tri(64, dtype=np.uint8)).save("triangle.png")
    run("render", scene, "--size", "64x64", "--samples", "1e7", "-o", "own.cwh")
    truth = report("distance", "own.cwh", "triangle.png")["hutchinson"]
    assert truth <= report("collage", scene, "triangle.png")["bound"] <= 3 * truth
    assert report("collage", scene, "own.cwh")["bound"] < 0.005
    assert "one for each state" in refusal("collage", "recurrent", "own.cwh")


@pytest.mark.parametrize("name", ["own.png", "own.tif"])
def test_a_toned_picture_is_not_taken_for_mass(name):
    scene = write("s.yaml", GASKET)
    run("render", scene, "--method", "operator", "--size", "32x32", "-o", name, "-o", "own.npy")
    assert f"{name} is a picture that chaoswalk has toned" in refusal("collage", scene, name)
    assert "not masses" in run("distance", "own.npy", name, "--view", "0:1,0:1").stderr
    assert report("collage", scene, "own.npy")["bound"] < 1e-6


def test_operator_that_is_too_large_for_memory_is_refused():
    done = run("render", "square", "--method", "operator", "--rounds", 1, "--size", "8192x8192", "-o", "mass.npy",
               status=1, env={"SLURM_MEM_PER_NODE": "512"})
    assert "1536 MiB" in done.stderr and "lower --size" in done.stderr
