"""The variations of host/model/variation/space.inc."""

import cmath
from math import acos, atan2, cos, cosh, floor, hypot, log, pi, sin, sinh, sqrt, tan

import numpy as np

from .blurs import on_sphere
from .common import Result, cis, clamp, each_axis, formula, formulas, from_y, in_space, real, root_of, sign, xy
from .plane import petal_of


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
    taurus=lambda x, y, a, b, c, d, w, FR, JW9: Result(w * (a * c + a * (1 - c) * cos(b * x) + sin(y)) * cis(x),
                                                       w * d * cos(y) + (1 if FR or JW9 else w) * (1 - d) * y),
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
def curl3D(P, a, b, c, w, post, APO, JW, JW9):
    inner, outer = (w, 1) if post and (APO or JW) else (1, w)
    K = inner * np.array([a, -b, c])
    return in_space(outer * (P + (P @ P) * K * [1, -1 if post and JW9 else 1, 1]) / (1 + 2 * K @ P + (P @ P) * (K @ K)))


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


def of_quaternion(function):
    """The function's value at x + yi + depth j, whose imaginary part is taken as one complex axis."""
    def variation(x, y, depth):
        across = hypot(y, depth)
        value = function(xy(x, across))
        return in_space([value.real, value.imag * y / across, value.imag * depth / across])
    return variation


formulas(
    estiq=of_quaternion(cmath.exp),
    secq=of_quaternion(lambda q: abs(cmath.cos(q) / q) ** 2 / cmath.cos(q)),
    cschq=of_quaternion(lambda q: abs(cmath.sinh(q) / q) ** 2 / cmath.sinh(q)),
    cotq=of_quaternion(lambda q: abs(cmath.sin(q) / q) ** 2 / cmath.tan(q)),
    tanhq=of_quaternion(lambda q: abs(cmath.cosh(q) / q) ** 2 * cmath.tanh(q)),
    sph3D=lambda P, a, b, c, FR: in_space(P / np.sum((P * [a, b, c if FR else a]) ** 2)),
    blade3D=lambda x, y, r, u, w: Result(w * x * (1 + 1j) * cis(-w * r * u), w * y * (sin(w * r * u) - cos(w * r * u))),
    dinis_surface_wf=lambda x, y, a, b: Result(a * sin(y) * cis(x), -a * (cos(y) + real(log, tan(y / 2))) - b * x),
    whitney_umbrella=lambda x, y: in_space([x * y, x, y * y]),
    inflateZ_3=lambda z, x, y, theta, w, prefixed: Result(z * prefixed, w * (pi - theta) / 5 * cos(3 * theta + y - x)),
    disc3d=lambda r, phi, depth, a: Result(phi / a * from_y(a * r), phi / a * r * cos(depth)),
)


@formula
def cone(x, y, phi, p, u):
    size, t = p.size2 / sqrt(p.warp * x * x + y * y + p.size1), p.radius1 * phi + pi * p.radius2 * floor(p.weight * u)
    return in_space(size * np.array([cos(p.xwave * t), sin(p.ywave * t), p.height]))


@formula
def ennepers2(x, y, r, a, b, c):
    saddle = (a * x) ** 2 - (b * y) ** 2
    return Result(each_axis(lambda t, k: t * (k * k - saddle / r**2 - c * sqrt(abs(t))), x, y, [a], [b]), saddle / r / 2)


@formula
def ho(x, y, depth, a, b, c):
    on_ball, powers = np.array([cos(x) * cos(y), sin(x) * cos(y), sin(y)]), np.array([a, b, c])
    return in_space(on_ball**powers + on_ball * powers + np.array([atan2(y * y, depth**2), atan2(x * x, depth**2), 0]) / 4)


@formula
def loonie_3D(P, w):
    return in_space(w * P * [1, 1, 0.5] * (sqrt(w * w / (P @ P) - 1) if P @ P < w * w else 1))


@formula
def octagon(P, x, y, depth, a, b, c, w, preserved):
    first = w / (x**4 + y**4 + 2 * depth**2)
    second = w / (abs(x) + abs(y) + 2 * real(sqrt, depth))
    inverted = first * P if first < 2 else w * P * [1, 1, preserved]
    return in_space(inverted + second * P + w * (P + np.sign(P) * [a, b, c]))


@formula
def petal3D_apo(x, y, p, w):
    flat = w * xy(petal_of(x, y).real, p.width * petal_of(x, y).imag)
    bow = (max(p.scale1 - 1, 0) * x - sin(pi * p.scale1 * x)) / 2
    ridged, smooth = bow + sin(abs(pi * p.scale2 * y)), (bow + flat.imag * p.scale2 / 2) * np.sign(p.style)
    return Result(flat, w * p.Zshape * np.interp(p.style**2, [0, 0.5], [ridged, smooth]))


@formula
def popcorn2_3D(z, x, y, depth, theta, p, w):
    lift = min(w, w * w) * sin(tan(p.c))
    return Result(w / 2 * (z + xy(p.x * sin(tan(p.c * y)), p.y * sin(tan(p.c * x)))), lift * (theta + p.z * depth))


@formula
def cubic3D(P, x, y, depth, p, u, v, xi, w):
    fill, style = min(p.xpand, sqrt(p.xpand)) / 2, min(p.style, 1 + (p.style - 1) / 4)
    kx, ky = (1 - style * (1 - t) for t in (depth / hypot(x, depth), y / hypot(y, depth)))
    kz = 1 - style * (1 - (kx + ky) / 2 * max(style, 1))
    return in_space(min(2 * w, 1) * fill * P * [kx, ky, kz] + w / 2 * np.array([sign(t < 0.5) for t in (u, v, xi)]))


def between_stripes(z, phi, p):
    """Where bubbleT3D sends a point before it wraps it round the ball."""
    period = 2 * pi / max(p.number_of_stripes, 1)
    width, t = p.ratio_of_stripes * period / 2, phi % period
    if not p.number_of_stripes or t <= width:
        return z
    return p.modus_blur * z * cis(period / 2 if p.ratio_of_stripes == 1 else t - width * (t - width) / (period - width))


@formula
def bubbleT3D(z, r, phi, p):
    flat, height = between_stripes(z, phi, p) / (r * r / 4 + 1), 2 / (r * r / 4 + 1) ** p.exponent_z - 1
    if not flat:
        return Result(0, 0)
    up, hole = pi - acos(clamp(height / (abs(flat) ** 2 + height**2), -1, 1)), abs(p.angle_of_hole) * pi / 360
    if p.symmetry_z:
        ends = ([pi - hole, pi], [pi - hole, hole]) if up > pi / 2 else ([0, hole], [pi - hole, hole])
    else:
        ends = ([pi - hole, pi], [pi - hole, 0]) if p.angle_of_hole >= 0 else ([0, hole], [pi, pi - hole**2 / (pi - hole)])
    if not ends[0][0] < up < ends[0][1]:
        return Result(flat, height)
    to = np.interp(up, *ends)
    moves = p.modus_blur and p.exponent_z == 1
    return Result(flat * sin(to) / sin(up), height * cos(to) / cos(up)) if moves else Result(0, 0)
