"""
Each variation once more, in plain Python, as the reference for test_variations.py.

A formula takes by name whatever it needs of what host/model/variation/variation.h lists; `p` has the
parameters by their names. It returns its contribution in the plane, or a Result. The weight
multiplies the plane's part and the depth, unless the formula takes `w` itself.
"""

import cmath
from dataclasses import dataclass
from math import (acos, acosh, asin, asinh, atan, atan2, cos, cosh, exp, floor, fmod, hypot, log, log10, pi, sin, sinh, sqrt,
                  tan, trunc)

import numpy as np
from scipy import special

EPS = 1e-10
FORMULAS = {}


@dataclass
class Result:
    plane: complex
    depth: float = None  # None leaves it to the dialect's rule
    color: float = None
    memory: list = None
    hidden: bool = None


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


# flam3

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
    rings=lambda phi, r, E: (fmod(r + E * E, 2 * E * E) - E * E + r * (1 - E * E)) * cis(phi),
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
    cross=lambda z, x, y: z / sqrt((x * x - y * y) ** 2 + EPS),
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
    pre_blur=lambda u, g: g * cis(2 * pi * u),
    oscilloscope=lambda x, y, a, b, c, d: xy(x, y * sign(abs(y) > a + c * exp(-d * abs(x)) * cos(2 * pi * b * x))),
    polar2=lambda phi, r: xy(phi, log(r)) / pi,
    popcorn2=lambda z, x, y, a, b, c: z + xy(a * sin(tan(c * y)), b * sin(tan(c * x))),
    scry=lambda z, r, w: z / (r**3 + r / w),
    separation=lambda x, y, a, b, c, d: each_axis(lambda t, k, m: sign(t > 0) * hypot(t, k) - m * t, x, y, [a, c], [b, d]),
    split=lambda x, y, a, b: xy(x * sign(cos(pi * b * y) >= 0), y * sign(cos(pi * a * x) >= 0)),
    splits=lambda z, x, y, a, b: z + xy(a * sign(x >= 0), b * sign(y >= 0)),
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
def curl(z, a, b, w, post, APO, JW):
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
def super_shape(r, theta, a, b, c, d, e, f, u):
    t, k = (b * theta + pi) / 4, clamp(a, 0, 1)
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


# Blurs

def sine_spot(power, u, v):
    return cis(2 * pi * u) * acos(2 * v**power - 1) / pi


def star_spot(p, u, v):
    """By the laws of sines and of cosines, in the triangle of the middle, a tip and a notch."""
    side, along = divmod(2 * p.power * u, 1)
    edge = sqrt(1 + p.range**2 - 2 * p.range * cos(pi / p.power))
    at_tip = asin(sin(pi / p.power) * p.range / edge)
    reach = sqrt(1 + (along * edge) ** 2 - 2 * along * edge * cos(at_tip))
    turn = (-1) ** side * asin(sin(at_tip) * along * edge / reach)
    return sqrt(v) * reach * cis(2 * pi / p.power * (side // 2) + turn - pi / 2)


def gaussian_spot(u, v):
    return sqrt(-2 * log(v)) * cis(2 * pi * u)


def beyond_circle(z, p):
    return p.blur / 10 * max(abs(z) - p.radius, 0)


def beyond_ellipse(z, p):
    return p.blur / 10 * max(hypot((z.real - p.x0) * p.mulx**2, (z.imag - p.y0) * p.muly**2) - p.radius, 0) ** p.exp


formulas(
    sineblur=lambda a, u, v: sine_spot(a, u, v),
    blur_circle=lambda u, v: sqrt(v) * cis(2 * pi * u),
    circleblur=lambda u, v: sqrt(v) * cis(2 * pi * u),
    blur_zoom=lambda z, a, b, c, u: z + (z - xy(b, -c)) * a * u,
    blur_linear=lambda z, a, b, u: z + a * u * cis(b),
    blur_square=lambda u, v, JW: xy(2 * u - 1, 2 * v - 1) / (2 if JW else 1),
    blur_pixelize=lambda x, y, a, b, u, v: each_axis(lambda t, s: a * (t // a + 0.5 + b * (s - 0.5)), x, y, [u], [v]),
    gaussian=lambda z, u, g, w, JW: (0 if JW else z) + w * g * cis(2 * pi * u),
    rblur=lambda z, a, b, c, d, u, v: z + a * max(abs(z - xy(c, d)) - b, 0) * xy(2 * u - 1, 2 * v - 1),
    blur3D=lambda u, v, g: Result(g * sin(pi * v) * cis(2 * pi * u), g * cos(pi * v)),
    starblur=lambda p, u, v: star_spot(p, u, v),
    depth_blur=lambda z, p, u, v: z + beyond_circle(z, p) * star_spot(p, u, v),
    depth_blur2=lambda z, p, u, v: z + beyond_ellipse(z, p) * star_spot(p, u, v),
    depth_gaussian=lambda z, p, u, v: z + beyond_circle(z, p) * gaussian_spot(u, v),
    depth_gaussian2=lambda z, p, u, v: z + beyond_ellipse(z, p) * gaussian_spot(u, v),
    depth_sine=lambda z, p, u, v: z + beyond_circle(z, p) * sine_spot(p.power, u, v),
    depth_sine2=lambda z, p, u, v: z + beyond_ellipse(z, p) * sine_spot(p.power, u, v),
)


@formula
def sphereblur(a, u, v, xi):
    radius, latitude = (acos(2 * xi**a - 1) / pi) ** (2 / 3), asin(2 * v - 1)
    return Result(radius * cos(latitude) * cis(2 * pi * u), radius * sin(latitude))


def into_stripe(t, side, stripes, ratio):
    """A side has cells 0 to 2N, of which every other one is a stripe."""
    half_cell = side / (4 * abs(stripes))
    number = round(t / (2 * half_cell))
    if number % 2 != (stripes < 0):
        step = sign(t > 2 * half_cell * number)
        t, number = t + step * half_cell, number + step
    middle, ratio = 2 * half_cell * number, 2 - ratio if stripes < 0 else ratio
    excess = abs(t - middle) - ratio * half_cell
    if ratio >= 1:
        return middle + (t - middle) * ratio
    return middle + sign(t > middle) * excess * ratio / (1 - ratio) if excess > 0 else t


@formula
def nBlur(p, u, v, xi, draw):
    n, power = p.numEdges, 2 if p.equalBlur else 1
    side, exact = 2 * pi / n, p.exactCalc and not p.circumCircle
    bias = (7.5 if p.numStripes < 0 else 13) / n**1.3 * (0.1 if p.circumCircle else p.highlightEdges)
    t = side * (0.5 - atan(bias * (u - 0.5)) / (2 * atan(bias / 2)))
    if exact:  # the density is then in proportion to the edge's distance, or to its square
        t = side / 2 + atan((2 * u - 1) * tan(side / 2) if p.equalBlur else sinh((2 * u - 1) * asinh(tan(side / 2))))
    t = into_stripe(t, side, p.numStripes, p.ratioStripes) if p.numStripes else t
    edge = abs(xy(1, tan(t)) / (1 + tan(t) * tan(side / 2)))
    inner, outer = p.ratioHole * edge, 1 if p.circumCircle else edge
    radius = outer * v ** (1 / power)
    if exact:
        radius = (inner**power + v * (outer**power - inner**power)) ** (1 / power)
    elif radius < inner:
        radius = inner + (outer - inner) * xi ** (1 / power)
    width = abs(1 - cis(side * (n // 2 - (n % 4 == 0)))) / 2 if p.adjustToLinear else 1
    return radius / width * from_y(t + side * floor(draw() * n)) * cis(side / 2)


@formula
def Spirograph(p, u, v):
    t, s = p.tmin + u * (p.tmax - p.tmin), p.ymin + v * (p.ymax - p.ymin)
    k = (p.a + p.b) / p.b
    return (p.a + p.b + p.d) * cis(t) - xy(p.c1 * cos(k * t), p.c2 * sin(k * t)) + xy(s, s)


@formula
def waffle(a, b, c, d, u, v, xi, draw):
    j, k = floor(draw() * floor(a)), floor(draw() * floor(a))
    parts = [(j + b * u, k + c * v), (j + u, k + c), (j + b, k + v), (a * u, k + c + (1 - c) * v),
             (j + b + (1 - b) * u, a * v)]
    return cis(-d) / a * xy(*parts[floor(5 * xi)])


@formula
def triangle(p, u, v):
    first, second, third = np.array([[p.x1, p.y1, p.z1], [p.x2, p.y2, p.z2], [p.x3, p.y3, p.z3]])
    return in_space((1 - sqrt(u)) * first + sqrt(u) * ((1 - v) * second + v * third))


def falloff_strength(distance, strength, sharp, inverted):
    return max(strength * ((max(1 - distance, 0) if inverted else distance) - sharp) / 25, 0)


def on_sphere(radius, longitude, latitude):
    return radius * np.array([cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)])


def blurred(kind, P, D, K, q):
    if kind == "box":
        return P + D * K * q
    if kind == "round":
        return P + K * on_sphere(D * q[0], pi * D * q[2], 2 * pi * D * q[1])
    size = np.linalg.norm(P)
    return on_sphere(*(np.array([size, atan2(P[1], P[0]), asin(P[2] / size)]) + D * K * q))


@formula
def falloff(P, theta, p, w, draw):
    K, q = np.array([p.mul_x, p.mul_y, p.mul_z]), np.array([draw() - 0.5 for _ in range(3)])
    distance = np.linalg.norm(P - [p.x0, p.y0, p.z0])
    D = falloff_strength(distance, p.scatter, p.mindist, p.invert)
    if p.type == 0:
        return in_space(w * (P + D * K * q))
    if p.type == 1:
        return in_space(w * on_sphere(*(np.array([distance, theta, asin(P[2] / distance)]) + D * K * q)))
    size = min(D, 0.9) + 0.1
    return in_space(w * ((1 - D * K) * P + D * K * (np.floor(P / size) + size * q)) + D * K * q**p.boxpow / size)


@formula
def falloff2(P, color, p, draw, APO, JW):
    K, q = np.array([p.mul_x, p.mul_y, p.mul_z]), np.array([draw() - (0 if APO or JW else 0.5) for _ in range(4)])
    D = falloff_strength(np.linalg.norm(P - [p.x0, p.y0, p.z0]), p.scatter, p.mindist, p.invert)
    image = blurred(["box", "polar", "round"][p.type], P, D, K, q[:3])
    if p.type == 1 and (APO or JW):
        image[2] = sin(asin(P[2] / np.linalg.norm(P)) + D * K[2] * q[2])
    return in_space(image, color=abs(fmod(color + p.mul_c * D * q[3], 1)))


@formula
def falloff3(P, color, p, draw, FR):
    K, q = np.array([p.mul_x, p.mul_y, p.mul_z, p.mul_c]), np.array([draw() - 0.5 for _ in range(4)])
    K = K.clip(0, 1) if FR else K
    distance = np.linalg.norm(P - [p.center_x, p.center_y, p.center_z], np.inf if p.blur_shape else 2)
    D = falloff_strength(distance, p.blur_strength, p.min_distance, p.invert_distance)
    if p.blur_type == 2:
        def h(t):
            return (1 + exp(1) + log(t)) / 4 if t else 0
        K, q, D = np.array([h(k) for k in K]), np.sign(q) * (1 + np.log1p(abs(q))) / exp(1), D + p.alpha * (h(D) - D)
    image = blurred(["round", "polar", "box"][p.blur_type], P, D, K[:3], q[:3])
    return in_space(image, color=abs(fmod(color + K[3] * D * q[3], 1)))


@formula
def mandelbrot(p, memory, u, w, draw):
    anchor, anchored, level = xy(*memory[:2]), memory[2], memory[3]
    for _ in range(8):
        s, t, height = draw(), draw(), draw() * p.rnd_z_range
        if anchored:
            anchor += (p.skin + 0.001) * xy(s - 0.5, t - 0.5)
        else:
            anchor, level = xy(p.xmin + s * (p.xmax - p.xmin), p.ymin + t * (p.ymax - p.ymin)), height
        last, steps = anchor, 0
        while abs(last) < 2 and steps < p.iter:
            last, steps = last * last + anchor, steps + 1
        anchored = p.iter * (1 - p.skin) / 10 <= steps < p.iter
        found = steps == p.iter if p.invert else anchored
        if found:
            break
    plane = anchor + xy(p.cx * last.real, p.cy * last.imag) if found else (1 + 1j) * (u - 0.5) * 100000
    return Result(w * plane, level, memory=[anchor.real, anchor.imag, anchored, level])


# Colour

@formula
def dc_linear(z, a, b, c, w):
    return Result(w * z, color=abs(1 + (dot(w * z, cis(b)) + a) / c) / 2 % 1)


@formula
def dc_ztransl(z, depth, color, p):
    height = p.factor * (color - min(p.x0, p.x1)) / abs(p.x1 - p.x0)
    return Result(z, (clamp(height, 0, 1) if p.clamp else height) * (1 if p.overwrite else depth))


@formula
def point_symmetry_wf(z, color, a, b, c, d, u, w):
    k = floor(u * c)
    return Result(xy(a, b) + w * (z - xy(a, b)) * cis(-2 * pi * k / c), color=fmod(color + k * d, 1))


@formula
def axis_symmetry_wf(z, y, depth, color, p, u, w):
    k, t, centre = sign(u < 0.5), pi * p.rotation / 180, xy(p.centre_x, p.centre_y)
    X, Y = (z - centre).real, (z - centre).imag
    name = f"{'xyz'[p.axis]}{1 if k == 1 else 2}colorshift"
    color = fmod(color + (0 if name == "y2colorshift" and t == 0 else getattr(p, name)), 1)
    if p.axis < 2:
        return Result(centre + (xy(X, k * (Y + w / 2)) if p.axis else xy(k * (X + w / 2), Y)) * cis(-k * t), depth, color)
    turned = (centre if t else xy(p.centre_x, p.centre_z)) + xy(X, k * (depth - p.centre_z + w / 2)) * cis(-k * t)
    return Result(xy(turned.real, y), turned.imag, color)


@formula
def mirror_wf(x, y, depth, color, p, u, v, xi, w):
    if p.xaxis and u < 0.5:
        x, y, color = p.xscale * (-x - p.xshift), p.yscale * y, (color + p.xcolorshift) % 1
    if p.yaxis and v < 0.5:
        x, y, color = p.xscale * x, p.yscale * (-y - p.yshift), (color + p.ycolorshift) % 1
    if p.zaxis and xi < 0.5:
        depth, color = -depth - p.zshift, (color + p.zcolorshift) % 1
    return Result(xy(x, y), depth, color)


# Crops

@formula
def crop(z, x, y, a, b, c, d, e, f, u, v, JW):
    def inside(t, ends, s):
        low, high = sorted(ends)
        return low + s * e * (high - low) / 2 if t < low else high - s * e * (high - low) / 2 if t > high else t
    image = xy(inside(x, (a, c), u), inside(y, (b, d), v))
    vanishes = bool(f) and image != z
    return Result(0 if vanishes else image, hidden=vanishes if JW else None)


@formula
def circlecrop(z, depth, a, b, c, d, e, u, w, prefixed, JW):
    offset = z - xy(b, c)
    cut = abs(offset) > a
    plane = xy(b, c) + w * (offset / abs(offset) * (a + u * clamp(d, -1, 1) / 2) if cut else offset)
    vanishes = cut and e == 1
    return Result(0 if vanishes else plane, depth if prefixed else w * depth, hidden=vanishes if JW else None)


@formula
def cropn(z, r, theta, a, b, c, d, u):
    side = 2 * pi / max(abs(a), 2)
    t = fmod(theta + pi, side)
    edge = b / cos(min(t, side - t))
    return z if (r > edge) != (a > 0) else 0 if d == 1 else (edge + u * c / 2) * z / r


@formula
def bcircle(z, a, b, u):
    return a * z if abs(a * z) <= 1 else (1 + u * abs(b) / 5) * a * z / abs(a * z) if b else 0


def outline(p, n, t):
    m = 2 * p.roundstr * (2 * t) ** p.roundwidth / (n * sin(pi / n))
    return abs(m + (1 - m) / cos(2 * pi / n * t)) ** p.distortion


@formula
def smartshape(r, theta, p):
    side = 2 * pi / p.power
    q = (theta + pi) / side
    t = abs(q - round(q))
    if p.compensation > 0 and p.distortion >= 1:
        t = atan(2 * t * tan(side / 2)) / side
    return r * outline(p, p.power, t) * cis(side * (round(q) + t * sign(q >= round(q))) - pi)


def cropped_smartly(z, r, theta, depth, color, p, memory, u, v, xi, w):
    """Whether the point is cut, and its image."""
    n, jitter = abs(p.power), p.edge * (u - 0.5)
    side, spread = 2 * pi / n, p.offset + p.scatter * v + jitter
    reach = outline(p, n, abs((theta + pi) / side - round((theta + pi) / side)))
    beyond = r > (abs(p.radius) + jitter) * reach if n >= 2 else (theta / (2 * pi) + jitter) % 1 > n / 2
    if beyond != (p.power * p.radius > 0):
        kept = [w * z.real, w * z.imag, color, w * depth]
        return False, Result(w * z, w * depth, memory=kept if p.cropmode == 2 else None)
    if p.cropmode == 2:
        return True, Result(xy(*memory[:2]), memory[3], memory[2])
    if n < 2:
        return True, Result(w * r * cis(pi * (n + spread) if xi < 0.5 else -pi * spread), w * depth)
    if p.cropmode == 0:
        return True, Result(0, 0)
    radius = r if p.cropmode < 0 else reach * (abs(p.radius) + spread)
    return True, Result(w * radius * cis(theta + side * p.rotation), w * depth)


@formula
def smartcrop(z, r, theta, depth, color, p, memory, u, v, xi, w):
    cut, image = cropped_smartly(z, r, theta, depth, color, p, memory, u, v, xi, w)
    if p.static in (0, 1 if cut else -1):
        image.plane, image.depth = image.plane + z, image.depth + depth
    return image


# The plane

def filled(share, u, v):
    return v if u < share else 1


formulas(
    epispiral=lambda theta, a, b, c, u, APO: ((b * u if b or APO else 1) / cos(a * theta) - c) * cis(theta),
    epispiral_wf=lambda phi, a: from_y(phi) / (2 * cos(a * phi)),
    cloverleaf_wf=lambda phi, a, u, v: filled(a, u, v) * (sin(2 * phi) + sin(6 * phi) / 4) * from_y(phi),
    cannabiscurve_wf=lambda phi, a, u, v: (filled(a, u, v) * (1 + 0.9 * cos(8 * phi)) * (1 + 0.1 * cos(24 * phi)) *
                                           (0.9 + 0.1 * cos(200 * phi)) * (1 + sin(phi)) * cis(-phi)),
    rose_wf=lambda phi, a, b, c, u, v: filled(c, u, v) * a * cos(b * phi) * from_y(phi),
    spiralwing=lambda x, y, r: cis(x * x) * sin(y * y) / r**2,
    rippled=lambda x, y, r: xy(x * np.tanh(r * r), y * cos(r * r)),
    flipcircle=lambda z, r, w: w * (z if r > abs(w) else z.conjugate()),
    loonie3=lambda z, x, r, w: w * z * (sqrt((w * x) ** 2 / r**4 - 1) if x > 0 and r * r / x < abs(w) else 1),
    linearT=lambda x, y, a, b: xy(sign(x >= 0) * abs(x) ** a, sign(y >= 0) * abs(y) ** b),
    unpolar=lambda x, y: exp(y) * from_y(x) / (2 * pi),
    twoface=lambda z, x, r: z / r**2 if x > 0 else z,
    cylinder2=lambda x, y: xy(x / hypot(x, 1), y),
    acosech=lambda z, u: sign(u < 0.5) * 2j / pi * cmath.log(1 / z + cmath.sqrt(1 / z**2 - 1)).conjugate(),
    acosh=lambda z, u: sign(u < 0.5) * 2 / pi * cmath.log(z + cmath.sqrt(z * z - 1)),
    Juliac=lambda r, theta, a, b, c, draw: cmath.exp(
        xy(1 / a, b / 100) * xy(c * log(r), theta + 2 * pi * fmod(any_whole(draw, a), a))),
    juliaq=lambda r, theta, a, b, draw: r ** (b / a) * cis((b * theta + 2 * pi * any_whole(draw, a)) / a),
    julian2=lambda x, y, p, draw: root_of(xy(p.a * x + p.b * y + p.e, p.c * x + p.d * y + p.f), p.power, p.dist, draw()),
    pow_block=lambda r, theta, a, b, c, d, e, u: r ** (a * e / (b * d)) * cis(a * (theta + 2 * pi * c * floor(u * b)) / b),
    target=lambda z, r, a, b, c, w: z * cis(a if fmod(abs(log(r)) + (r < 1) * c / 2, c) < c / 2 else b),
    wdisc=lambda r, theta: cis(pi - pi / (r + 1) if theta > 0 else pi / (r + 1)) * theta / pi,
    idisc=lambda r, theta: cis(pi / (r + 1)) * theta / pi,
    swirl3=lambda z, r, a: z * cis(a * log(r)),
    mcarpet=lambda x, y, r, a, b, c, d: 4 * xy(a * x, b * y) / (r * r + 4) + xy(1 - c * x * x + y, d * x),
    roundspher=lambda z, r, w: w * w * z / (1 + 4 * r * r / pi**2),
    mirror_x=lambda x, y, depth, u, w: Result(xy(x * sign(u < 0.5), y), depth),
    mirror_y=lambda x, y, depth, u, w: Result(xy(x, y * sign(u < 0.5)), depth),
    coth_spiral=lambda a, u: 1 / cmath.tanh(xy(1, a) * pi * (u - 0.5)),
)


@formula
def glynnia(x, y, r, u):
    s, k = sqrt(r + x), sign(u <= 0.5)
    return xy(s * sign(r > 1), k * y / s) / (sqrt(2) * (r if k > 0 else 1))


def inverted_by_chance(z, radius, contrast, power, u):
    return z * radius**2 / abs(z) ** 2 if u <= contrast * (radius / abs(z)) ** abs(power) else z


@formula
def GlynnSim1(z, r, a, b, c, d, e, f, v, xi, draw, FR):
    centre, image = a * cis(pi * c / 180), inverted_by_chance(z, a, e, clamp(f, 0, 1) if FR else f, draw())
    return centre + b * (d + (1 - d) * v) * cis(2 * pi * xi) if r < a or abs(image - centre) < abs(b) else image


@formula
def GlynnSim2(z, r, a, b, c, d, e, f, u, v, draw):
    if r < a:
        return (a + b - u * b * (2 * a + b) / (a + b)) * cis(pi * (e + (f - e) * v) / 180)
    return inverted_by_chance(z, a, c, d, draw())


@formula
def yin_yang(z, r, a, b, c, d, e, u):
    if r >= 1:
        return z * (e == 1)
    k, m, turned = (-1, 1 - a, z * cis(pi * c)) if d == 1 and u > 0.5 else (1, a, z * cis(pi * b))
    if turned.imag <= 0:
        return k * (m + (1 - m) * turned)
    chord = sqrt(1 - turned.imag**2)
    s = (m - 1) * (1 - turned.real / chord) / 2
    return k * (s + (1 + s) * cis(acos(2 * chord - 1)))


@formula
def heart_wf(r, phi, a, b, c, d):
    t = min(60, 60 * (c if phi < 0 else d) * abs(phi) / pi - b)
    s = 400 + 40 * t - t * t
    return r * xy(a * sign(phi >= 0) * (s + 800) * sin(pi * t / 180), -s * cos(pi * t / 180)) / 1000


@formula
def xheart(x, y, r, a, b):
    image = cis(pi * (2 + a) / 8) * xy(4 * x, (6 + 2 * b) * y) / (r * r + 4)
    return xy(image.real, image.imag * sign(image.real > 0))


@formula
def eJulia(z, y, r, a, u):
    n = z if a > 0 else z / r**2
    m = mean_focal_distance(n)
    return cmath.cosh(xy(acosh(m), sign(y >= 0) * acos(n.real / m) + 2 * pi * floor(u * a)) / a)


def from_bipolar(tau, sigma):
    return xy(sinh(tau), sin(sigma)) / (cosh(tau) - cos(sigma))


@formula
def bSwirl(z, a, b):
    tau, sigma = log(abs((z + 1) / (z - 1))), cmath.phase((z - 1) / (z + 1))
    return from_bipolar(tau, sigma + b * tau + a / tau)


@formula
def bMod(z, p):
    tau, sigma = log(abs((z + 1) / (z - 1))), cmath.phase((z - 1) / (z + 1))
    if -p.radius < tau < p.radius:
        tau = fmod(tau + p.radius * (1 + p.distance), 2 * p.radius) - p.radius
    return from_bipolar(tau, sigma)


@formula
def phoenix_julia(x, y, r, p, draw):
    angle = atan2(y * (1 + p.y_distort), x * (1 + p.x_distort))
    return r ** (p.dist / p.power) * cis((p.dist * angle + 2 * pi * floor(draw() * abs(p.power))) / p.power)


@formula
def circlize(x, y, w, a):
    """`along` is the way round the point's square, from its lower right corner."""
    side = max(abs(x), abs(y))
    along = side + y if x == side else 3 * side - x if y == side else 5 * side - y if x == -side else 7 * side + x
    return (w * side * 4 / pi + a) * cis(pi / 4 * (along / side - 1))


@formula
def squarize(r, theta):
    eighths = theta % (2 * pi) * 4 / pi
    corners = [1, 1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1]
    return r * np.interp(eighths, [0, 1, 3, 5, 7, 8], corners)


@formula
def waves2_radial(z, x, y, r, p):
    share = 0 if r < p.calm else 1 if r >= p.distance else (r - p.calm) / (p.distance - p.calm)
    return z + share * xy(p.scalex * sin(p.freqx * y), p.scaley * sin(p.freqy * x))


@formula
def waves3(z, x, y, p):
    return z + xy(p.scalex * (1 + sin(p.sx_freq * y)) * sin(p.freqx * y),
                  p.scaley * (1 + sin(p.sy_freq * x)) * sin(p.freqy * x)) / 2


@formula
def waves23(z, x, y, p):
    s, t = (part if part <= 0.5 else 0.5 - part for part in np.array([p.freqx * y, p.freqy * x]) / (2 * pi) % 1)
    return z + xy(p.scalex * s, p.scaley * t)


@formula
def oscilloscope2(z, x, y, p):
    wave = cos(2 * pi * p.frequencyx * x + p.perturbation * sin(2 * pi * p.frequencyy * y))
    return -z if abs(y) <= p.separation + p.amplitude * exp(-p.damping * abs(x)) * wave else z


@formula
def bTransform(z, x, y, a, b, c, d, u):
    t = log(abs((z + 1) / (z - 1))) / b + c + d * sign(x >= 0)
    s = (pi - atan2(y, 1 + x) - atan2(y, 1 - x) + a + 2 * pi * floor(u * b)) / b
    return xy(sinh(t), sin(s)) / (cosh(t) - cos(s))


@formula
def Kaleidoscope(x, y, a, b, c, d, e, w, JW):
    k, s = (cos(45), sin(45)) if JW else (sqrt(0.5), sqrt(0.5))
    return xy(b * k * x - s * y + c + d, b * k * y + s * x + (a + c) * sign(y > 0) + e * (y > 0))


@formula
def fdisc(x, y, r, theta, p, w):
    t, s = 2 * pi / (r + p.ashift), (theta / pi + p.rshift) / 2

    def h(along, wave):
        return s * wave * (p.term1 + along * p.term2) + along * (s * p.term3 + p.term4 / w)
    return w * xy(h(x, cos(t + p.xshift)), h(y, sin(t + p.yshift)))


@formula
def murl(z, a, b, FR):
    b = max(b, 2) if FR else b
    k = a if b == 1 else a / (b - 1)
    return (1 + k) * z / (1 + k * z**b)


@formula
def barycentroid(x, y, a, b, c, d):
    first, second = np.linalg.solve([[a, c], [b, d]], [x, y])
    return xy(np.sign(first) * hypot(first, x), np.sign(second) * hypot(second, y))


@formula
def y_(r, theta, p):
    def tangent(n):
        return tan(abs(fmod(abs(theta), 2 * pi / n) - pi / n))
    far, secant = hypot(1, p.hypergon_r), hypot(1, tangent(p.hypergon_n))
    slope, t, m = tan(p.star_slope), tangent(p.star_n), p.super_m * theta / 4
    radius = (p.hypergon * ((far - sqrt(far**2 - secant**2)) / secant if secant < far else 1) +
              p.star * abs(slope * hypot(1, t) / (t + slope)) + p.lituus / (theta / pi + 1) ** p.lituus_a +
              p.super * (abs(cos(m)) ** p.super_n2 + abs(sin(m)) ** p.super_n3) ** (-1 / p.super_n1))
    return radius**2 / r * cis(theta)


# Space

def turned(first, second, angle):
    pair = xy(first, second) * cis(angle)
    return pair.real, pair.imag


def moved_in_ball(P, K):
    """The Moebius map of the unit ball that takes the origin to K."""
    return ((1 - K @ K) * P + (2 * K @ P + P @ P + 1) * K) / ((P @ P) * (K @ K) + 2 * K @ P + 1)


formulas(
    linear3D=lambda P: in_space(P),
    flatten=lambda z, w: Result(z, 0),
    zscale=lambda z, depth, w, prefixed: Result(z * prefixed, w * depth),
    zscale_wf=lambda z, depth, a, w, prefixed: Result(z * prefixed, w * depth + a),
    zcone=lambda z, r, w, prefixed: Result(z * prefixed, w * r),
    zblur=lambda z, g, w, prefixed: Result(z * prefixed, w * g),
    ztranslate=lambda: Result(0, 1),
    rotate_x=lambda x, y, depth, w: in_space([x, *turned(y, depth, -pi * w / 2)]),
    rotate_y=lambda x, y, depth, w: in_space(np.insert(turned(x, depth, pi * w / 2), 1, y)),
    rotate_z=lambda x, y, depth, w: in_space([*turned(x, y, -pi * w / 2), depth]),
    hemisphere=lambda x, y, r: in_space(np.array([x, y, 1]) / hypot(r, 1)),
    bubble_wf=lambda z, r, u: Result(4 * z / (r * r + 4), sign(u >= 0.5) * (8 / (r * r + 4) - 1)),
    cylinder_apo=lambda x, y: in_space([sin(x), y, cos(x)]),
    spherical3D=lambda P: in_space(P / (P @ P)),
    spherical3D_wf=lambda P, a, b: in_space(sign(a == 0) * P / np.linalg.norm(P) ** b),
    julia3Dz=lambda z, r, depth, a, draw: Result(root_of(z, a, 1, draw()), depth * r ** (1 / a - 1) / abs(a)),
    splits3D=lambda P, a, b, c: in_space(P + np.sign(P) * [a, b, c]),
    waves2_3D=lambda P, x, y, a, b: in_space(P + b * np.sin(a * np.array([y, x, (x + y) / 2]))),
    linearT3D=lambda P, a, b, c: in_space(np.sign(P) * abs(P) ** [a, b, c]),
    poincare3D=lambda P, a, b, c: in_space(moved_in_ball(P, a * on_sphere(1, -pi * b / 2, pi * c / 2))),
    taurus=lambda x, y, a, b, c, d, w, FR: Result(w * (a * c + a * (1 - c) * cos(b * x) + sin(y)) * cis(x),
                                                  w * d * cos(y) + (1 if FR else w) * (1 - d) * y),
    depth=lambda P, depth, a, w, post, JW: in_space(w * (P + abs(depth) ** a * P) + (P if post and JW else 0)),
)


def root_in_space(r, angle, height, power, dist, u):
    m = (r * r + height**2) ** ((dist / power - 1) / 2)
    return Result(m * r * cis((angle + 2 * pi * floor(u * abs(power))) / power), m * height)


@formula
def julia3D(r, theta, depth, a, draw):
    return root_in_space(r, theta, depth / abs(a), a, 1, draw())


@formula
def julian3Dx(x, y, r, depth, p, draw, JW):
    angle = atan2(p.c * x + p.d * y + p.f, p.a * x + p.b * y + p.e)
    return root_in_space(r, angle, (x if JW else depth) / abs(p.power), p.power, p.dist, draw())


@formula
def curl3D(P, a, b, c, w, post, APO, JW):
    inner, outer = (w, 1) if post and (APO or JW) else (1, w)
    K = inner * np.array([a, -b, c])
    return in_space(outer * (P + (P @ P) * K) / (1 + 2 * K @ P + (P @ P) * (K @ K)))


@formula
def blob3D(x, y, r, phi, a, b, c):
    return in_space((a + (b - a) * (1 + sin(c * phi)) / 2) * np.array([x, y, r * sin(c * phi)]))


@formula
def bubble2(P, x, y, depth, a, b, c):
    k = 4 / (P @ P + 4)
    return in_space([k * a * x, k * b * y, depth + c * sign(depth >= 0) + c * k * depth])


@formula
def butterfly3D(x, y, r):
    return in_space(4 * sqrt(abs(x * y) / (3 * pi * (x * x + 4 * y * y))) * np.array([x, 2 * y, r * abs(y) / 2]))


@formula
def foci_3D(x, y, theta, depth):
    t = depth or theta
    return in_space(np.array([sinh(x), sin(y), sin(t)]) / (cosh(x) - cos(y) * cos(t)))


@formula
def affine3D(P, p):
    shear = np.array([[1, p.shearXY, p.shearXZ], [p.shearYX, 1, p.shearYZ], [p.shearZX, p.shearZY, 1]])
    x, y, depth = shear @ (P * [p.scaleX, p.scaleY, p.scaleZ])
    y, depth = turned(y, depth, pi * p.rotateX / 180)
    depth, x = turned(depth, x, pi * p.rotateY / 180)
    x, y = turned(x, y, pi * p.rotateZ / 180)
    return in_space([x + p.translateX, y + p.translateY, depth + p.translateZ])


# Tiles

def middle_of_cell(z, size):
    return size * xy(z.real // size + 0.5, z.imag // size + 0.5)


def hyperbolic_step(p, least=0):
    t = (1 + cos(2 * pi / p.q)) / (cos(2 * pi / p.p) + cos(2 * pi / p.q))
    return 1 / sqrt(t) if t > least else 1


def moved_in_disc(z, n):
    return (z + n.conjugate()) / (n * z + 1)


formulas(
    boarders2=lambda z, a, b, c, u: about_grid_point(
        z, lambda size: abs(a) * (1 + (u < abs(a) * (1 + abs(c))) * abs(b) / size)),
    tile_log=lambda z, depth, a, u, v, JW: Result(z + round(a * sign(v < 0.5) * log(u)), depth if JW else None),
    tile_hlp=lambda z, x, a, u: z - a * sign(x / a > 0) * (cos(pi * fmod(x / a, 1)) < 2 * u - 1),
    hypertile=lambda z, p: moved_in_disc(z, hyperbolic_step(p) * cis(2 * pi * p.n / p.p)),
    hypertile1=lambda z, p, draw: moved_in_disc(z, hyperbolic_step(p) * cis(2 * pi * any_whole(draw, p.p) / p.p)),
    hypertile2=lambda z, p, draw: cis(-2 * pi * any_whole(draw, p.p) / p.p) * moved_in_disc(z, hyperbolic_step(p)),
)


@formula
def hypertile3D2(P, p, draw):
    x, y, depth = moved_in_ball(P, np.array([hyperbolic_step(p, 1), 0, 0]))
    return Result(xy(x, y) * cis(-2 * pi * any_whole(draw, p.p) / p.p), depth)


@formula
def bwraps(z, a, b, c, d, e):
    middle, radius, gain = middle_of_cell(z, a), a / (2 + 2 * b * b), c * c + 1e-6

    def bubble(t):
        return 4 * t / (abs(t) ** 2 + 4)
    s = bubble(gain * (z - middle)) / (1 if gain * radius > 2 else bubble(gain * radius))
    return z if abs(z - middle) > abs(radius) else middle + radius * s * cis(-d - (e - d) * abs(s) ** 2)


@formula
def gnarly(z, a, b):
    offset = z - middle_of_cell(z, a)
    t = 4 * abs(offset) ** 2 / a**2
    return z if t > 1 else z - offset + offset * cis(-b * log(t))


@formula
def shredlin(x, y, a, b, c, d):
    def shred(t, distance, width):
        return width * t + distance * (1 - width) * (trunc(t / distance) + sign(t >= 0) / 2)
    return xy(shred(x, a, clamp(b, -1, 1)), shred(y, c, clamp(d, -1, 1)))


def nearest(point, sites):
    return min(sites, key=lambda site: abs(site - point))


def share_of_cell(offset, to_neighbours):
    """0 at a site, and 1 on the border of its Voronoi cell."""
    return max(2 * dot(offset, to) / abs(to) ** 2 for to in to_neighbours)


AROUND = [(j, k) for j in (-1, 0, 1) for k in (-1, 0, 1)]


@formula
def Voron(z, p):
    cells = [(floor(z.real / p.Step) + j, floor(z.imag / p.Step) + k) for j, k in AROUND]
    site = nearest(z, [p.Step * xy(j + lattice_noise(n + 64 * j + 15 * k + p.XSeed),
                                   k + lattice_noise(n + 21 * j + 33 * k + p.YSeed))
                       for j, k in cells for n in range(1 + floor(p.Num * lattice_noise(19 * j + 257 * k + p.XSeed)))])
    return site + p.K * (z - site)


@formula
def hexes(z, a, b, c, d):
    site = nearest(z, [a * xy(3 * (j - k), sqrt(3) * (j + k)) / 2 for j in range(-9, 10) for k in range(-9, 10)])
    neighbours = [a * sqrt(3) * from_y(pi * k / 3) for k in range(6)]
    t = (z - site) * cis(-2 * pi * c)
    before, after = share_of_cell(z - site, neighbours), share_of_cell(t, neighbours)
    k = clamp((max(before, after) - 0.5) / 0.3, 0, 1)
    return site + d * t * before**b * ((1 - k) / before + k / after)


@formula
def crackle(a, b, c, d, e, u, v, xi, draw):
    size, q = abs(a) / 2, ((u + v) / 2 + (xi - 0.5) / 4) * from_y(2 * pi * draw())

    def site(j, k):
        key = 57 * j + 1031 * k + floor(7919 * e)
        return size * (xy(j, k) + 1.1 * c * xy(lattice_noise(key) - 0.5, lattice_noise(key + 500009) - 0.5))
    j, k = min(((floor(q.real / size) + j, floor(q.imag / size) + k) for j, k in AROUND), key=lambda at: abs(site(*at) - q))
    share = share_of_cell(q - site(j, k), [site(j + m, k + n) - site(j, k) for m, n in AROUND if m or n])
    return site(j, k) + d * (q - site(j, k)) * abs(share) ** b / share


@formula
def xtrb(x, y, p, u, w, draw):
    R, k, beta, gamma = p.radius, p.width, p.a + 0.047, p.b + 0.047
    halves = R * np.tan(np.array([pi - beta - gamma, beta, gamma]) / 2)
    sides = halves.sum() - halves
    total = R * sides.sum()
    periods, t = np.divmod([y + R, x * sin(gamma) - y * cos(gamma) + R], total / sides[:2])
    t = np.append(t, (total - sides[:2] @ t) / sides[2])
    reflected = t[2] <= 0
    if reflected:
        t = np.append(total / sides[:2], 0) - t
    low, middle, high = np.argsort(t)
    m = t[low] / t[middle]
    if u >= 1 - k * k:
        t[[low, middle]] *= k
    else:
        t[low] = (1 - k) * t[low] + k * total * m / (3 * sides[low])
        t[middle] = (1 - k) * t[middle] + k * total * (3 - m) / (3 * (sides[middle] + sides[high]))
    t[high] += (total - sides @ t) / sides[high]
    first, second = (total / sides[:2] - t[:2] if reflected else t[:2]) + periods * total / sides[:2] - R
    return w * w * root_of(xy((second + first * cos(gamma)) / sin(gamma), first), p.power, p.dist, draw())


@formula
def Truchet(x, y, color, p, w, FR):
    def scramble(m):
        return fmod(32747 * m + 12345, 65535)
    j, k, tile = round(x), round(y), p.seed
    if tile > 1 and p.extended:
        passes = min(abs(j + k + j * k), 1000)
        tile += passes
        for _ in range(min(passes, 20) if FR else passes):
            tile = scramble(tile)
    elif tile > 1:
        q = sqrt(1.5 * p.seed) / (2 * p.seed)
        tile = scramble(q * (q * (j + k + q * j * k) + p.seed) / 2)
    rising = fmod(tile, 2) == 1 if p.extended else fmod(tile, 2) < 1
    t = np.array([x, y]) * (cos(p.rotation) + sin(p.rotation)) / w % 1
    first, second = (np.linalg.norm(t - corner, p.exponent) for corner in ([[0, 0], [1, 1]] if rising else [[1, 0], [0, 1]]))
    width = min(p.exponent if FR else p.arc_width, 1) * (2 ** (1 / p.exponent) - 1) / 2
    shades = [shade for far, shade in ((first, first), (second, 1 - second)) if abs(far - 0.5) < width]
    return Result(len(shades) * p.size * xy(t[0] + floor(x), t[1] + floor(y)),
                  color=clamp(shades[-1], 0, 1) if shades and p.direct_color else color)


# Waves

def damped_waves(x, y, p, wave):
    first, second = exp(p.dampx), exp(p.dampy)
    return xy(first * (x + first * p.scalex * wave(p.freqx * y, p.use_cos_x)),
              second * (y + second * p.scaley * wave(p.freqy * x, p.use_cos_y)))


formulas(
    waves2_wf=lambda x, y, p: damped_waves(x, y, p, lambda t, use_cos: cos(t) if use_cos else sin(t)),
    waves3_wf=lambda x, y, p: damped_waves(x, y, p, lambda t, use_cos: cos(t) ** 2 if use_cos else sin(t) ** 2),
    waves4_wf=lambda x, y, p: damped_waves(x, y, p, lambda t, use_cos: cos(t) * sin(t) * (cos(t) if use_cos else sin(t))),
)


@formula
def waves2b(z, x, y, p):
    def size(t, near, far):
        return far + (near - far) * p.unity / (p.unity + t * t)

    def wave(t, frequency, power):
        if abs(power) >= 1e-4:
            return sin(frequency * sign(t >= 0) * abs(t) ** power)
        return special.ellipj(frequency * t, 1 - p.jacok)[0] if power >= 0 else special.j1(frequency * t)
    return z + xy(size(x, p.scalex, p.scaleinfx) * wave(y, p.freqx, p.pwx),
                  size(y, p.scaley, p.scaleinfy) * wave(x, p.freqy, p.pwy))


@formula
def waves4(z, x, y, a, b, c, d, e, f):
    t = fmod(43758.5453 * sin(91.2228 * floor(c * y / (2 * pi)) + 1 + f * y / 1000), 1)
    return z + xy(a * (t > 0.5 if e == 1 else t) ** 2 * sin(c * y), b * sin(d * x))


@formula
def wave3D_wf(P, p, w):
    offset = P - [p.centre_x, p.centre_y, p.centre_z]
    direction = offset / np.linalg.norm(offset) if p.axis == 3 else np.eye(3)[p.axis - 1]
    lengths = np.linalg.norm(offset if p.axis == 3 else np.cross(offset, direction)) / p.wavelen
    return in_space(P + direction * w * exp(-p.damping * lengths) * sin(2 * pi * lengths + p.phase))


@formula
def vibration2(z, p):
    def wave(n):
        heading, angle, frequency, size, phase = (getattr(p, key + n) for key in ("dir", "angle", "freq", "amp", "phase"))
        along = 2 * pi * dot(z, cis(heading))
        turn, tilt, delay, swell = (getattr(p, f"{key}{n}m") * cos(getattr(p, f"{key}{n}mfreq") * along) for key in "dtfa")
        height = sin(2 * pi * (frequency * dot(z, cis(heading + turn)) + phase / frequency) + delay / frequency)
        return size * (1 + swell) * height * cis(heading + turn + angle + tilt)
    return z + wave("") + wave("2")


def synth_signal(p, t):
    level = p.a
    for name in "bcdef":
        size, kind, skew, frequency, phase, layer = (
            getattr(p, name + ending) for ending in ("", "_type", "_skew", "_frq", "_phs", "_layer"))
        if not size:
            continue
        s, k = (phase + frequency * t) / (2 * pi) % 1, (1 + skew) / 2
        s = s / (2 * k) if s <= k else 0.5 + (s - k) / (2 - 2 * k)
        m = cos(2 * pi * (s - 0.5) / frequency)
        wave = size * [sin(2 * pi * s), cos(2 * pi * s), sign(s > 0.5), 1 - 2 * s, 3 - 4 * s if s > 0.5 else 2 * s - 1,
                       8 * (s - 0.5) ** 2 - 1, 2 * sqrt(s) - 1, 1 / m - 1, m / (1 - m)][kind]
        level = [level + wave, level * (1 + wave), max(level, p.a + wave), min(level, p.a + wave)][layer]
    return 1 + p.mix * (level - 1)


def smooth_product(t, m, FR):
    if t < 0 or m < 0:
        return sign(t * m >= 0) * smooth_product(abs(t), abs(m), FR)
    end, k = max(2 * m, 1 / m if FR else 2 - m), min(m, 1 / m)
    if t <= 1:
        s = t / (k + sqrt(k * k + (1 - 2 * k) * t))
    elif t <= end:
        s = 1 - sqrt((t - 1) / (end - 1)) if m < 1 else m - sqrt((m - 1) ** 2 + t - 1)
    else:
        s = 0
    return t + (m - 1) * s * s


SYNTH_MODE_OF_FRACTORIUM = {12: 1001, 13: 1002, 14: 1003, 15: 1004, 16: 1005, 17: 1008, 18: 1007, 19: 12, 20: 13, 21: 14,
                            22: 14, 23: 15, 24: 17, 25: 18, 26: 19}


@formula
def synth(z, x, y, r, phi, p, u, v, xi, draw, FR):
    def W(t):
        return synth_signal(p, t)

    def times(t, angle):
        return smooth_product(t, W(angle), FR) if p.smooth else t * W(angle)

    def S(t):
        return (1 - p.mix) * sin(t) + W(t) - 1 if p.smooth else W(t) * sin(t)

    def C(t):
        return (1 - p.mix) * cos(t) + W(t + pi / 2) - 1 if p.smooth else W(t + pi / 2) * cos(t)
    alpha, rp, near_one = pi * (2 * draw() - 1), r**p.power, 1 + p.power * (u + v - 1) / 10
    s, t, half = (u + v + xi / 500) / 2.002, 2 * asin(2 * xi - 1), phi / 2 + pi * (u < 0.5)
    ring = r * (2 - p.power**2) - 2 * p.power**2 * floor((r + p.power**2) / (2 * p.power**2))
    return {
        0: lambda: times(r * rp, phi) * from_y(phi),
        1: lambda: times(4 * r / (r * r + 4), phi) * from_y(phi),
        2: lambda: s * times(s**p.power, alpha) * from_y(alpha),
        3: lambda: times(((u + v) / 2) ** -p.power, alpha) * from_y(alpha),
        4: lambda: xy(t / pi, times(near_one, t) - 1),
        5: lambda: times(r, phi) * from_y(phi),
        6: lambda: xy(times(x, y), y),
        7: lambda: xy(x, times(y, x)),
        8: lambda: xy(times(x, y), times(y, x)),
        9: lambda: z + W(y) - 1,
        10: lambda: z + xy(0, W(x) - 1),
        11: lambda: z + xy(W(y) - 1, W(x) - 1),
        12: lambda: times(near_one, alpha) * from_y(alpha),
        13: lambda: (W(alpha) + u**p.power / 10) * from_y(alpha),
        14: lambda: rp * from_y(phi + W(rp) - 1),
        15: lambda: z + (W(rp) - 1) * cis(-phi),
        16: lambda: r * from_y(phi + W(rp) - 1),
        17: lambda: xy(x, 2 * W(x) - 2 - y),
        18: lambda: xy(2 * W(y) - 2 - x, 2 * W(x) - 2 - y),
        19: lambda: times(r, phi) ** p.power * from_y(phi),
        1001: lambda: xy(W(x) - 1, W(y) - 1) + (1 - p.mix) * xy(sin(x), sin(y)),
        1002: lambda: z * xy(S(rp), C(rp)),
        1003: lambda: xy(S(phi) / rp, C(phi) * rp),
        1004: lambda: sqrt(rp) * xy(C(half), S(half)),
        1005: lambda: xy(S(pi * rp), C(pi * rp)) * phi / pi,
        1006: lambda: ring * xy(S(phi), C(phi)),
        1007: lambda: rp * xy(S(x), y),
        1008: lambda: phi * xy(S(ring), C(ring)),
    }[SYNTH_MODE_OF_FRACTORIUM.get(p.mode, p.mode) if FR else p.mode]()
