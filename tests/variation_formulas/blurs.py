"""The variations of host/model/variation/blurs.inc."""

from math import acos, asin, asinh, atan, atan2, cos, exp, floor, fmod, hypot, log, pi, sin, sinh, sqrt, tan

import numpy as np

from .common import Result, cis, each_axis, formula, formulas, from_y, in_space, java_uniforms, sign, xy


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
def nBlur(depth, p, u, v, xi, draw, preserved, JW9):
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
    return Result(radius / width * from_y(t + side * floor(draw() * n)) * cis(side / 2),
                  depth / width if preserved and JW9 else None)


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
def falloff2(P, color, p, draw, post, APO, JW, JW9):
    K, q = np.array([p.mul_x, p.mul_y, p.mul_z]), np.array([draw() - (0 if APO or JW else 0.5) for _ in range(4)])
    D = falloff_strength(np.linalg.norm(P - [p.x0, p.y0, p.z0]), p.scatter, p.mindist, p.invert)
    image = blurred(["box", "polar", "round"][p.type], P, D, K, q[:3])
    if p.type == 1 and (APO or JW):
        image[2] = sin(asin(P[2] / np.linalg.norm(P)) + D * K[2] * q[2])
    return in_space(image, color=abs(fmod(color + p.mul_c * D * q[3], 1)), adds=post and JW9)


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


@formula
def blur3D(u, v, xi, g, draw, prefixed, JW9):
    radius = g + xi + draw() - 1 if JW9 and prefixed else g
    return Result(radius * sin(pi * v) * cis(2 * pi * u), radius * cos(pi * v))


def direction_in_space(u, v):
    return np.array([sin(2 * pi * v) * cos(2 * pi * u), sin(2 * pi * v) * sin(2 * pi * u), cos(2 * pi * v)])


@formula
def exblur(P, p, u, v, g):
    offset = P - [p.x_origin, -p.y_origin, p.z_origin]
    length = np.linalg.norm(offset)
    return in_space(g * length ** (2 * p.dist) * (offset / length + p.r * direction_in_space(u, v)))


@formula
def farblur(P, p, u, v, g, prefixed, JW):
    offset = (P if JW or prefixed else np.zeros(3)) - [p.x_origin, p.y_origin, p.z_origin]
    return in_space(g * (offset @ offset) * direction_in_space(u, v) * [p.x, p.y, p.z])


@formula
def pre_stabilize(z, depth, color, memory, p, u, v, w):
    if memory[0] and v >= p.p / 1000:
        return Result(z, depth, memory=[1, *memory[1:]])
    numbers = java_uniforms(p.seed)
    places = [xy(2 * next(numbers) - 1, 2 * next(numbers) - 1) for _ in range(p.n)]
    colors = [k / 2**level for level in range(1, 6) for k in range(1, 2**level, 2)]
    return Result(places[floor(u * p.n)], 0, colors[floor(u * p.n)] if p.dc else color, [1, *memory[1:]])
