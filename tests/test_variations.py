"""Every variation against its plain formula, at random points, with random parameters, in each dialect."""

import inspect
import random
import subprocess
from math import atan2
from types import SimpleNamespace

import numpy as np
import pytest
import variations_page
from variation_formulas import FORMULAS, Result

VARIATIONS = variations_page.variations()
PLAIN, APOPHYSIS, FRACTORIUM, NEARLY_JWILDFIRE, JWILDFIRE = DIALECTS = range(5)

# Of those without a depth of their own, these pass on the point's, times the weight.
CARRY = """linear sinusoidal spherical swirl horseshoe polar disc spiral hyperbolic pdj fan2 rings2 eyefish noise julian
    juliascope blur gaussian_blur radial_blur ngon rectangles square cross escher foci lazysusan loonie polar2 separation
    splits wedge log auger mobius bipolar blur_circle blur_zoom bwraps crop dc_linear shredlin blur_pixelize""".split()
CARRY_IN_APOPHYSIS = "diamond curl elliptic scry".split()

# With a prefix these are added to the point. The others replace it.
ADDED = """blur gaussian_blur pre_blur pie arch square sineblur blur_circle blur3D Spirograph waffle circleblur blur_square
    sphereblur starblur nBlur ztranslate lissajous blur_heart xheart_blur_wf CircleRand farblur disc3d
    colorscale_wf""".split()

# These have a stage of their own, and take no prefix.
STAGED = ["pre_blur", "pre_stabilize", "flatten"]

# Where any number from 0.3 to 1.7 will not do, or would leave a branch untried. NAME.KEY, or KEY for all variations.
CHOICES = {
    "numStripes": [0, 2, -3], "numEdges": [3, 4, 7], "Num": [1, 3], "XSeed": [3, 11], "YSeed": [7], "boxpow": [2, 3],
    "type axis blur_type elliptic.mode": [0, 1, 2], "wave3D_wf.axis": range(4), "xaxis yaxis zaxis": [0, 1],
    "invert invert_distance blur_shape zero outside dual_t cont use_cos_x use_cos_y extended direct_color smooth overwrite "
    "clamp compensation circumCircle adjustToLinear equalBlur exactCalc epispiral.thickness borderwidth": [0, 1],
    "julian.power juliascope.power julia3D.power julia3Dz.power julian2.power julian3Dx.power eJulia.power xtrb.power "
    "phoenix_julia.power wedge_julia.power juliaq.power cropn.power": [2, 5, -3],
    "p q order slices sides hypergon_n star_n smartshape.power starblur.power depth_blur.power depth_blur2.power "
    "bTransform.power denominator Juliac.re": [3, 4, 5, 7],
    "range": [0.4, -0.75, 1.6], "murl.power": [1, 2, 3], "disc2.twist": [1, 7, -8], "mindist min_distance": [0.05, 0.5],
    "scatter blur_strength": [1, 9], "smartcrop.power": [4, -5, 1.2], "cropmode": [-1, 0, 1, 2], "static": [-1, 0, 1, 2, 3],
    "axis_symmetry_wf.rotation": [0, 30], "ratioHole jacok xtrb.width arc_width yin_yang.radius skin": [0.1, 0.4, 0.7],
    "xtrb.a xtrb.b": [0.7, 1, 1.2], "seed": [0, 1, 50, 77], "Truchet.exponent": [0.8, 2], "pwx pwy": [0, -1e-5, 0.7, 2],
    "waves2b.freqx": [2, 9], "iter": [12, 30], "xmin ymin": [-1.5], "synth.power": [-2, 1, 3], "falloff.z0": [0],
    "synth.mode": [*range(20), *range(1001, 1008)], "synth.b synth.c synth.d synth.e synth.f": [0, 0.3, 0.6],
    " ".join(f"{name}_type" for name in "bcdef"): range(9), " ".join(f"{name}_layer" for name in "bcdef"): range(4),
    "disc use_log inverse reverse modex modey solid cylindrical z_logscale reset_z colorscale_wf.sides modus_blur "
    "symmetry_z pre_stabilize.dc cut_tileillusion.mode show_points z_fill": [0, 1],
    "num level max_clip_iter powerx powery xpow ypow zpow pTransform.power": [1, 2, 3], "fract_julia_wf.power": [2, 3],
    "prepost_circlize.n pre_stabilize.n sphericalN.power recurrenceplot.k": [3, 4, 7], "lazyjess.n": [2, 3, 5],
    "loonie2.sides": [1, 2, 5], "loonie2.star loonie2.circle style": [-0.8, -0.3, 0.2, 0.6], "npolar.n": [1, 3, -2],
    "parity color_mode corner": range(4), "recurrenceplot.dc": range(3), "func_id": range(30), "Density": [701],
    "tolerance": [0.3, 30], "recurrenceplot.b": [1.3, 4], "max_iter": [12, 30], "clip_iter_min": [0, 3],
    "clip_iter_max": [0, -5], "xseed yseed": [0.1, 0.35], "Seed": [0, 9], "Dens": [0.3, 0.8],
    "CircleRand.X CircleRand.Y": [3, 7],
    "pre_stabilize.seed": [0, 98765, -3], "pre_stabilize.p": [0.1, 600], "shiftx shifty": [-2, -0.5, 0.4, 1.5],
    "number_of_stripes": [0, 3], "ratio_of_stripes exponent_z": [1, 1, 0.6], "angle_of_hole": [0, 120, -170],
    "cubic3D.style": [0.4, 1.8], "minkowskope.frequencyx": [-2, 3], "cut_tileillusion.zoom": [4, 15], "eclipse.shift": [0.3],
    "dc_dmodulus.angle": [30, 60], "square": [0, 1],
    " ".join(f"{name}_skew" for name in "bcdef"): [0, -0.5, 0.4],
}
CHOICES = {key: values for keys, values in CHOICES.items() for key in keys.split()}

# waves2b approximates two special functions.
TOLERANCES = {"waves2b": 2e-3}
# This magnifies a rounding error 43,758 times, on purpose, so floats give another pattern of the same kind.
CHAOTIC = ["waves4"]


def pick_parameter(rng, name, key, dialect):
    if (name, key, dialect) == ("synth", "mode", FRACTORIUM):
        return rng.randrange(27)
    choices = CHOICES.get(f"{name}.{key}", CHOICES.get(key))
    return rng.choice(choices) if choices else rng.uniform(0.3, 1.7)


def make_trial(rng, name, prefix, dialect):
    """All that a formula may ask for."""
    x, y, depth = (rng.uniform(-1.6, 1.6) for _ in range(3))
    keys = [word.partition("=")[0] for word in VARIATIONS[name][0]]
    parameters = {key: pick_parameter(rng, name, key, dialect) for key in keys}
    uniforms = [rng.random() for _ in range(48)]
    is_jwildfires = dialect in (NEARLY_JWILDFIRE, JWILDFIRE)
    preserve_depth = is_jwildfires and rng.random() < 0.5
    prefixed = bool(prefix) or name in STAGED
    return SimpleNamespace(
        name=name, prefix=prefix, dialect=dialect, preserve_depth=preserve_depth, preserved=preserve_depth and not prefixed,
        x=x, y=y, depth=depth, z=complex(x, y), P=np.array([x, y, depth]), r=abs(complex(x, y)), theta=atan2(y, x),
        phi=atan2(x, y), color=rng.random(), memory=[rng.random(), rng.random(), rng.randrange(2), rng.random()],
        w=rng.uniform(0.4, 1.5), p=SimpleNamespace(**parameters), **dict(zip("abcdef", parameters.values())),
        **{letter: rng.uniform(0.3, 1) * rng.choice([-1, 1]) for letter in "ABCDEF"},
        uniforms=uniforms, u=uniforms[0], v=uniforms[1], xi=uniforms[2], g=sum(uniforms[3:7]) - 2,
        draw=iter(uniforms[7:]).__next__, prefixed=prefixed, post=prefix == "post_",
        APO=dialect == APOPHYSIS, FR=dialect == FRACTORIUM, JW=is_jwildfires, JW9=dialect == JWILDFIRE)


def state_of(trial, plane, depth, color, memory, hidden):
    """JWildfire's dialect keeps the first place of a walker's memory for whether it is hidden."""
    return [plane.real, plane.imag, depth, color, *([hidden, *memory] if trial.JW else [*memory, 0])]


def carries_depth(trial):
    if trial.JW:
        return trial.preserved
    if trial.prefixed:
        return trial.name in CARRY and trial.name not in ADDED
    return trial.name in CARRY or (trial.APO and trial.name in CARRY_IN_APOPHYSIS)


def expected_state(trial):
    wanted = inspect.signature(FORMULAS[trial.name]).parameters
    result = FORMULAS[trial.name](**{key: getattr(trial, key) for key in wanted})
    result = result if isinstance(result, Result) else Result(result)
    factor = 1 if "w" in wanted else trial.w
    plane = factor * complex(result.plane)
    depth = factor * result.depth if result.depth is not None else trial.w * trial.depth if carries_depth(trial) else None
    if trial.prefixed and (trial.name in ADDED or result.adds):
        plane, depth = trial.z + plane, trial.depth + (depth or 0)
    elif depth is None:
        depth = trial.depth if trial.prefixed else 0
    return state_of(trial, plane, depth, trial.color if result.color is None else result.color,
                    result.memory or trial.memory, bool(result.hidden))


def computed_states(trials):
    """In doubles, and in the kernels' arithmetic."""
    lines = []
    for t in trials:
        numbers = [t.dialect, t.preserve_depth, t.A, t.B, t.C, t.D, t.E, t.F,
                   *state_of(t, t.z, t.depth, t.color, t.memory, 0), *t.uniforms, *vars(t.p).values(), t.w]
        lines.append(" ".join([t.prefix + t.name, *(repr(float(number)) for number in numbers)]) + "\n")
    done = subprocess.run(variations_page.PROBE, input="".join(lines), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return np.hsplit(np.loadtxt(done.stdout.splitlines()), 2)


def errors(got, want):
    """Of each state. Where the formula has no value, the variation must have none either."""
    relative = np.abs(got - want).max(axis=1) / (1 + np.abs(want).max(axis=1))
    return np.where(np.isnan(got).any(axis=1) & np.isnan(want).any(axis=1), 0, np.nan_to_num(relative, nan=np.inf))


@pytest.mark.parametrize("name", VARIATIONS)
def test_variation_has_its_values(name):
    rng = random.Random(name)
    prefixes = [""] if name in STAGED else ["", "post_"] if name == "blur" else ["", "", "pre_", "post_"]
    rounds = 2 + min(len(VARIATIONS[name][0]), 24)
    trials = [make_trial(rng, name, prefix, dialect) for prefix in prefixes for dialect in DIALECTS for _ in range(rounds)]
    want = np.array([expected_state(trial) for trial in trials], float)
    doubles, floats = (errors(got, want) for got in computed_states(trials))
    worst = int(np.argmax(doubles))
    assert doubles[worst] < TOLERANCES.get(name, 1e-6), (want[worst], trials[worst])
    # Floats may fall on the other side of a jump, or lose digits near a pole.
    assert name in CHAOTIC or np.mean(floats < TOLERANCES.get(name, 1e-4)) >= 0.95


def test_perspective_with_its_defaults_is_zero_in_fractorium():
    trials = [make_trial(random.Random(1), "perspective", "", dialect) for dialect in (PLAIN, FRACTORIUM)]
    for trial in trials:
        trial.p.angle = trial.p.dist = 0
    in_flam3, in_fractorium = computed_states(trials)[1][:, 0]
    assert np.isnan(in_flam3) and in_fractorium == 0


def test_every_formula_is_of_a_variation():
    assert set(FORMULAS) == set(VARIATIONS)


def test_the_manual_lists_them_all():
    assert variations_page.PAGE.read_text() == variations_page.page(), "run tests/variations_page.py"
