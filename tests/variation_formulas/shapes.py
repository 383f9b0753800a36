"""The variations of host/model/variation/shapes.inc."""

import cmath
from math import ceil, cos, floor, pi, sin, sqrt

import numpy as np
from scipy import optimize

from .common import Result, cis, formula, formulas, in_space, lattice_noise, sign, xy

formulas(
    line=lambda a, b, u: Result(u * cos(pi * b) * cis(pi * a), u * sin(pi * b)),
    tanh_spiral=lambda a, u: cmath.tanh(xy(1, a) * pi * (u - 0.5)),
    xheart_blur_wf=lambda a, b, u, v: heart_of(xy(2 - 4 * u, 2 - 4 * v), a, b),
)


def heart_of(z, angle, ratio):
    image = cis(pi / 4 + pi * angle / 8) * xy(4 * z.real, (6 + 2 * ratio) * z.imag) / (abs(z) ** 2 + 4)
    return xy(image.real, image.imag * sign(image.real > 0))


@formula
def lissajous(p, u, v):
    t = np.interp(u, [0, 1], [p.tmin, p.tmax])
    drift = p.c * t + p.e * (v - 0.5)
    return xy(sin(p.a * t + p.d) + drift, sin(p.b * t) + drift)


@formula
def blur_heart(p, u, v):
    x, y = 2 * u - 1, 2 * v - 1
    rim = (p.a * abs(x) ** p.p - p.a + np.sign(y) * p.b * sqrt(1 - x * x)) / (abs(p.a) + abs(p.b))
    return xy(x, rim if (y - rim) * y > 0 else y)


@formula
def maple_leaf(phi, a, u, v):
    t = phi - pi / 2
    c1, c3, c6, c18, c24, c30 = np.cos(t * np.array([1, 3, 6, 18, 24, 30]))
    stem, gap = 1 - c1**10 * c3**2, 1 - sin(6 * t) ** 10
    x = sin(2 * t) * (1 - c1**4) * stem * (1 + c6**2 + (c6 * c24) ** 10 / 5 + gap * c30**12 / 9)
    y = cos(2 * t) * (1 - c1**4 + (c1 * c3) ** 10 / 2) * (1 + c6**2 + (c6 * c18) ** 10 / 5
                                                          + stem * gap * (c30**4 / 4 + c30**12 / 10))
    return (v if u < a else 1) * xy(x, 21 / 20 * y)


@formula
def japanese_maple_leaf(phi, a, u, v):
    t = (phi + pi) / 2
    c1, c3, c5, c8, c24, c80 = np.cos(t * np.array([1, 3, 5, 8, 24, 80]))
    lobes, teeth = 4 / 15 + c8**2 + (c8 * c24) ** 10 / 5, c80**2 / 6 + c80**10 / 15
    stem, gap = 1 - c1**10 * c3**2, 1 - sin(8 * t) ** 10
    x = sin(2 * t) * (1 + sin(t)) * (stem + c1**9 * c5**10 / 30) * gap * (lobes + teeth)
    y = cos(2 * t) * (1 + sin(t) + (c1 * c3) ** 10) * (lobes + stem * gap * teeth)
    return 0.667 * (v if u < a else 1) * xy(x, y)


@formula
def seashell3D(p, u, v):
    tube = p.final_radius * (1 - u)
    return Result((tube * (1 + cos(2 * pi * v)) + p.inner_radius) * cis(2 * pi * p.nSpirals * u),
                  p.height * u + tube * sin(2 * pi * v))


@formula
def koch_js(p, u, v, xi, draw):
    segments = np.array([0.5])
    for _ in range(p.level):
        segments = np.outer([1, cis(pi / 3), cis(-pi / 3), 1], segments).ravel()
    chosen = floor(u * len(segments))
    start, on_line = segments[:chosen].sum(), draw() < p.show_lines / (p.show_lines + p.show_points)
    if on_line:
        return start + draw() * segments[chosen] + p.line_thickness / 100 * xy(v - 0.5, xi - 0.5)
    return start + p.point_thickness / 100 * v * cis(2 * pi * xi)


@formula
def CircleRand(p, u, v, draw):
    spot = 0
    for _ in range(12):
        i, j = (floor(ceil(side / p.Sc / 2) * (2 * draw() - 1)) for side in (p.X, p.Y))
        size, chance = 0.3 + 0.7 * lattice_noise(i + 10 + 57 * (j + 3)), draw()
        tried = p.Sc * (xy(2 * i + 1, 2 * j + 1) + size * sqrt(v) * cis(2 * pi * u))
        if lattice_noise(i + p.Seed + 57 * j) <= p.Dens and abs(tried.real) <= p.X and abs(tried.imag) <= p.Y:
            spot = tried
            if chance < size * size:
                break
    return spot


@formula
def cut_tileillusion(z, p, u, v, JW):
    def row(t):
        return t + sin(1.6 * t) / 10
    point = xy(u - 0.5, v - 0.5) if p.mode else z
    n, within = divmod(row(p.zoom * point.imag), 1)
    bottom, top = (optimize.brentq(lambda t: row(t) - edge, edge - 1, edge + 1) for edge in (n, n + 1))
    in_tile = within > 0.05 and (floor(p.zoom * point.real / (top - bottom) + p.time * sign(n % 2)) + n) % 2 == 1
    hidden = in_tile == bool(p.invert)
    return Result(0 if hidden else point, hidden=hidden and JW)


@formula
def plane_wf(p, u, v):
    color = [None, u, v, u * v][p.color_mode] if p.direct_color else None
    return in_space(np.roll([p.size * (u - 0.5), p.size * (v - 0.5), p.position], p.axis), color=color)
