"""The variations of host/model/variation/flam3.inc."""

import cmath
from math import acos, asin, atan2, cos, cosh, exp, floor, fmod, hypot, log, log10, pi, sin, sinh, sqrt, tan, trunc

from .common import (EPS, Result, cis, clamp, each_axis, formula, formulas, from_y, mean_focal_distance, root_of, sign,
                     wedge, xy)

formulas(
    linear=lambda z: z,
    sinusoidal=lambda x, y: xy(sin(x), sin(y)),
    spherical=lambda z, r: z / (r * r + EPS),
    swirl=lambda x, y, r: xy(x * sin(r * r) - y * cos(r * r), x * cos(r * r) + y * sin(r * r)),
    horseshoe=lambda x, y, r: xy((x - y) * (x + y), 2 * x * y) / (r + EPS),
    polar=lambda phi, r: xy(phi / pi, r - 1),
    handkerchief=lambda phi, r: r * xy(sin(phi + r), cos(phi - r)),
    heart=lambda phi, r: r * xy(sin(phi * r), -cos(phi * r)),
    disc=lambda phi, r: from_y(pi * r) * phi / pi,
    spiral=lambda phi, r: xy(cos(phi) + sin(r), sin(phi) - cos(r)) / r,
    hyperbolic=lambda phi, r: xy(sin(phi) / r, r * cos(phi)),
    diamond=lambda phi, r: xy(sin(phi) * cos(r), cos(phi) * sin(r)),
    ex=lambda phi, r: r * (sin(phi + r) ** 3 * (1 + 1j) + cos(phi - r) ** 3 * (1 - 1j)),
    julia=lambda phi, r, u: sqrt(r) * cis(phi / 2 + pi * (u >= 0.5)),
    bent=lambda x, y: xy(2 * x if x < 0 else x, y / 2 if y < 0 else y),
    waves=lambda z, x, y, C, D, E, F: z + xy(C * sin(y / (E * E + EPS)), D * sin(x / (F * F + EPS))),
    fisheye=lambda x, y, r: 2 * xy(y, x) / (r + 1),
    popcorn=lambda z, x, y, E, F: z + xy(E * sin(tan(3 * y)), F * sin(tan(3 * x))),
    exponential=lambda x, y: cmath.exp(xy(x - 1, pi * y)),
    power=lambda phi, r: r ** sin(phi) * cis(phi),
    cosine=lambda x, y: xy(cos(pi * x) * cosh(y), -sin(pi * x) * sinh(y)),
    rings=lambda phi, r, E, w, JW9: (1 if JW9 else w) * (fmod(r + E * E, 2 * E * E) - E * E + r * (1 - E * E)) * cis(phi),
    fan=lambda phi, r, E, F: r * cis(phi - pi * E * E / 2 * sign(fmod(phi + F, pi * E * E) > pi * E * E / 2)),
    blob=lambda z, phi, a, b, c: z * (a + (b - a) * (1 + sin(c * phi)) / 2),
    pdj=lambda x, y, a, b, c, d: xy(sin(a * y) - cos(b * x), sin(c * x) - cos(d * y)),
    fan2=lambda phi, r, a, b: r * from_y(phi - pi * a * a / 2 * sign(fmod(phi + b, pi * a * a) > pi * a * a / 2)),
    rings2=lambda z, r, a: z * (2 - a * a - 2 * a * a * floor((r + a * a) / (2 * a * a)) / r),
    eyefish=lambda z, r: 2 * z / (r + 1),
    bubble=lambda z, r, FR: Result(4 * z / (r * r + 4), 8 / r**2 if FR else 8 / (r * r + 4) - 1),
    cylinder=lambda x, y, JW: Result(xy(sin(x), y), None if JW else cos(x)),
    perspective=lambda x, y, a, b: b * xy(x, y * cos(pi * a / 2)) / (b - y * sin(pi * a / 2)),
    noise=lambda x, y, depth, u, v, APO: Result(v * xy(x * cos(2 * pi * u), y * sin(2 * pi * u)),
                                                v * depth if APO else None),
    julian=lambda z, a, b, u: root_of(z, a, b, u),
    juliascope=lambda z, a, b, u: root_of(z.conjugate() if floor(u * abs(a)) % 2 else z, a, b, u),
    blur=lambda depth, u, v, APO: Result(v * cis(2 * pi * u), v * depth if APO else None),
    gaussian_blur=lambda u, g: g * cis(2 * pi * u),
    radial_blur=lambda z, a, g, w: z * (cis(w * g * sin(pi * a / 2)) + w * g * cos(pi * a / 2) - 1),
    pie=lambda a, b, c, u, v, xi: xi * cis(b + 2 * pi * (trunc(a * u + 0.5) + c * v) / a),
    ngon=lambda z, r, theta, a, b, c, d: z * (c - d + d / cos((theta + pi / a) % (2 * pi / a) - pi / a)) / r**b,
    rectangles=lambda x, y, a, b: each_axis(lambda t, k: (2 * floor(t / k) + 1) * k - t if k else t, x, y, [a], [b]),
    arch=lambda u, w: w * sin(pi * w * u) * xy(1, tan(pi * w * u)),
    tangent=lambda x, y: xy(sin(x) / cos(y), tan(y)),
    square=lambda u, v: xy(u - 0.5, v - 0.5),
    rays=lambda x, y, r, u, w: w * w * tan(pi * w * u) * xy(cos(x), sin(y)) / r**2,
    blade=lambda x, r, u, w: w * x * (1 + 1j) * cis(-w * r * u),
    secant2=lambda x, r, w: w * xy(x, 1 / cos(w * r) - sign(cos(w * r) >= 0)),
    cross=lambda z, x, y, JW9: z / sqrt((x * x - y * y) ** 2 + (0 if JW9 else EPS)),
    flower=lambda theta, a, b, u: (u - b) * cos(a * theta) * cis(theta),
    conic=lambda theta, a, b, u: a * (u - b) * cis(theta) / (1 + a * cos(theta)),
    parabola=lambda r, a, b, u, v: xy(a * u * sin(r) ** 2, b * v * cos(r)),
    bent2=lambda x, y, a, b: each_axis(lambda t, k: k * t if t < 0 else t, x, y, [a], [b]),
    bipolar=lambda z, y, r, a: xy(log(abs((z + 1) / (z - 1))) / pi, (atan2(2 * y, r * r - 1) / pi - a + 1) % 2 - 1),
    butterfly=lambda x, y: 4 * xy(x, 2 * y) * sqrt(abs(x * y) / (3 * pi * (x * x + 4 * y * y))),
    cpow=lambda z, a, b, c, u: z ** (xy(a, b) / c) * cis(2 * pi * floor(c * u) / c),
    curve=lambda z, x, y, a, b, c, d: z + xy(a * exp(-(y / c) ** 2), b * exp(-(x / d) ** 2)),
    escher=lambda z, a: z ** ((1 + cis(a)) / 2),
    foci=lambda x, y: xy(sinh(x), sin(y)) / (cosh(x) - cos(y)),
    loonie=lambda z, r, w: w * z * (sqrt((w / r) ** 2 - 1) if r < abs(w) else 1),
    pre_blur=lambda a, u, v, xi, g, JW9: (v if a else g + v + xi - 1 if JW9 else g) * cis(2 * pi * u),
    oscilloscope=lambda x, y, a, b, c, d: xy(x, y * sign(abs(y) > a + c * exp(-d * abs(x)) * cos(2 * pi * b * x))),
    polar2=lambda phi, r: xy(phi, log(r)) / pi,
    popcorn2=lambda z, x, y, a, b, c: z + xy(a * sin(tan(c * y)), b * sin(tan(c * x))),
    scry=lambda z, r, w: z / (r**3 + r / w),
    separation=lambda x, y, a, b, c, d: each_axis(lambda t, k, m: sign(t > 0) * hypot(t, k) - m * t, x, y, [a, c], [b, d]),
    split=lambda x, y, a, b: xy(x * sign(cos(pi * b * y) >= 0), y * sign(cos(pi * a * x) >= 0)),
    splits=lambda z, x, y, p: (z + (xy(p.x, p.rshear) if x >= 0 else -xy(p.x, p.lshear))
                               + (xy(p.ushear, p.y) if y >= 0 else -xy(p.dshear, p.y))),
    stripes=lambda z, x, a, b: z + xy(-a * (x - round(x)), b * (x - round(x)) ** 2),
    wedge=lambda r, theta, a, b, c, d: (r + b) * wedge(theta + d * r, a, c),
    wedge_julia=lambda r, theta, a, b, c, d, u: r ** (d / c) * wedge((theta + 2 * pi * floor(u * abs(c))) / c, a, b),
    wedge_sph=lambda r, theta, a, b, c, d: (1 / r + b) * wedge(theta + d / r, a, c),
    whorl=lambda z, r, a, b, w: w * z * cis((a if r < w else b) / (w - r)),
    waves2=lambda z, x, y, r, depth, a, b, c, d, e, f, JW: Result(z + xy(a * sin(c * y), b * sin(d * x)),
                                                                  None if JW else depth + e * sin(f * r)),
    exp=lambda z: cmath.exp(z),
    log=lambda r, theta, a: xy(log(r, a), theta),
    sin=lambda z: cmath.sin(z),
    cos=lambda z: cmath.cos(z),
    tan=lambda z: cmath.tan(z),
    sec=lambda z: 1 / cmath.cos(z),
    csc=lambda z: 1 / cmath.sin(z),
    cot=lambda z: 1 / cmath.tan(z),
    sinh=lambda z: cmath.sinh(z),
    cosh=lambda z: cmath.cosh(z),
    tanh=lambda z: cmath.tanh(z),
    sech=lambda z: 1 / cmath.cosh(z),
    csch=lambda z: 1 / cmath.sinh(z),
    coth=lambda z: 1 / cmath.tanh(z.conjugate()),
    auger=lambda z, x, y, a, b, c, d: z + b * xy(c * (d / 2 + abs(x)) * sin(a * y), (d / 2 + abs(y)) * sin(a * x)),
    mobius=lambda z, p: (xy(p.re_a, p.im_a) * z + xy(p.re_b, p.im_b)) / (xy(p.re_c, p.im_c) * z + xy(p.re_d, p.im_d)),
)


@formula
def curl(z, a, b, w, post, APO, JW, JW9):
    if post and JW9:
        return z / (1 + w * a * z + w * b * z * z)
    return z / (1 + a * w * z + b * (w * z) ** 2) if post and (APO or JW) else w * z / (1 + a * z + b * z * z)


@formula
def twintrian(x, r, u, w):
    t = w * r * u
    s = log10(sin(t) ** 2) + cos(t)
    return w * x * xy(s, s - pi * sin(t))


@formula
def disc2(x, y, phi, a, b):
    k = 1 + sign(b > 0) * max(abs(b) - 2 * pi, 0)
    return (from_y(pi * a * (x + y)) + k * (cis(b) - 1)) * phi / pi


@formula
def super_shape(r, theta, a, b, c, d, e, f, u, JW9):
    t, k = (b * theta + pi) / 4, a if JW9 else clamp(a, 0, 1)
    return (k * u + (1 - k) * r - f) * (abs(cos(t)) ** d + abs(sin(t)) ** e) ** (-1 / c) * cis(theta)


def about_grid_point(z, factor):
    middle = xy(round(z.real), round(z.imag))
    offset = z - middle
    return middle + offset * factor(max(abs(offset.real), abs(offset.imag)))


@formula
def boarders(z, u):
    return about_grid_point(z, lambda size: 0.5 + (u < 0.75) / (4 * size))


@formula
def cell(x, y, a):
    def spread(t):
        k = floor(t / a)
        return t + a * (k if k >= 0 else -3 * k - 1)
    return xy(spread(x), -spread(y))


@formula
def edisc(z, x, y):
    m = mean_focal_distance(z)
    s, t = log(m + sqrt(m - 1)), acos(x / m)
    return xy(cosh(t) * cos(s), sign(y > 0) * sinh(t) * sin(s)) / 11.57034632


@formula
def elliptic(z, x, y, a, u):
    m = mean_focal_distance(z)
    return xy(asin(x / m), sign(u < 0.5 if a == 1 else y > 0) * log(m + sqrt(m - 1))) * 2 / pi


@formula
def lazysusan(z, a, b, c, d, e, w):
    offset = z - xy(a, -b)
    return xy(a, -b) + w * offset * (cis(c + e * (w - abs(offset))) if abs(offset) < w else 1 + d / abs(offset))


@formula
def modulus(x, y, a, b):
    def wrap(t, k):
        return fmod(t + k, 2 * k) - k if t > k else k - fmod(k - t, 2 * k) if t < -k else t
    return xy(wrap(x, a), wrap(y, b))


@formula
def flux(z, depth, a, w, FR):
    plane = w * (2 + a) * sqrt(abs((z + w) / (z - w))) * cis((cmath.phase(z - w) - cmath.phase(z + w)) / 2)
    return Result(plane, depth if FR else None)
