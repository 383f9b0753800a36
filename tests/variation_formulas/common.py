"""What the formulas share."""

import cmath
from dataclasses import dataclass
from math import cos, floor, nan, pi, sin

EPS = 1e-10
FORMULAS = {}


@dataclass
class Result:
    plane: complex
    depth: float = None  # None leaves it to the dialect's rule
    color: float = None
    memory: list = None
    hidden: bool = None
    adds: bool = False  # with a prefix


def formula(function):
    FORMULAS[function.__name__.rstrip("_")] = function
    return function


def formulas(**functions):
    FORMULAS.update(functions)


xy = complex


def cis(t):
    return xy(cos(t), sin(t))


def from_y(t):
    """The unit vector at an angle from the y axis."""
    return xy(sin(t), cos(t))


def sign(holds):
    return 1 if holds else -1


def clamp(t, low, high):
    return min(max(t, low), high)


def dot(a, b):
    return (a * b.conjugate()).real


def each_axis(h, x, y, of_x, of_y):
    return xy(h(x, *of_x), h(y, *of_y))


def in_space(point, **more):
    return Result(xy(point[0], point[1]), point[2], **more)


def any_whole(draw, n):
    """A large random whole number. Only its remainder by n matters."""
    return floor(draw() * (abs(n) if n == int(n) else 32768))


def root_of(z, power, dist, u):
    return abs(z) ** (dist / power) * cis((cmath.phase(z) + 2 * pi * floor(u * abs(power))) / power)


def wedge(t, gap, n):
    return cis(t - gap * n * t / (2 * pi) + gap * floor((n * t + pi) / (2 * pi)))


def mean_focal_distance(z):
    return (abs(z + 1) + abs(z - 1)) / 2


def lattice_noise(n):
    n = int(n) % 2**32
    n ^= n << 13
    return (((n * (n * n * 15731 + 789221) + 1376312589) % 2**31 >> 8) + 0.5) / 2**23


def java_uniforms(seed):
    """What java.util.Random gives, by its documentation."""
    state = (seed ^ 0x5DEECE66D) % 2**48
    while True:
        first = (state * 0x5DEECE66D + 11) % 2**48
        state = (first * 0x5DEECE66D + 11) % 2**48
        yield (((first >> 22) << 27) + (state >> 21)) / 2**53


def real(function, t):
    """NaN where the function has no real value."""
    try:
        return function(t)
    except ValueError:
        return nan
