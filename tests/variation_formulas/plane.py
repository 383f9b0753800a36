"""The variations of host/model/variation/plane.inc."""

import cmath
from math import acos, acosh, atan2, cos, cosh, exp, floor, fmod, hypot, log, pi, sin, sinh, sqrt, tan, tanh

import numpy as np

from .common import (Result, any_whole, cis, clamp, dot, each_axis, formula, formulas, from_y, mean_focal_distance,
                     real, root_of, sign, xy)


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


def collided(t, n, shift):
    k = floor(t * n / pi)
    return k * pi / n + fmod(t + (-1) ** k * shift * pi / n, pi / n)


def binet(z, size, power):
    terms = [log((1 + sqrt(5)) / 2) * z, -xy(log((1 + sqrt(5)) / 2), pi) * z]
    first, second = (cmath.exp(xy(power * t.real, t.imag)) for t in terms)
    return size * (first - second) / sqrt(5)


def petal_of(x, y):
    return cos(x) * xy((cos(x) * cos(y)) ** 3, (sin(x) * cos(y)) ** 3)


def logistic(t, shift):
    steepness = 1 / shift if abs(shift) < 1 else shift
    return 2 * (-1 if -1 < shift < 0 else 1) / (1 + exp(-5 * steepness * t)) - 1


formulas(
    acoth=lambda z: 2j / pi * cmath.atanh(1 / z).conjugate(),
    bi_linear=lambda x, y: xy(y, x),
    flipy=lambda x, y: xy(x, -y if x > 0 else y),
    shift=lambda z, a, b, c: z + xy(a, -b) * cis(-c * pi / 180),
    collideoscope=lambda r, theta, p: r * cis(sign(theta >= 0) * collided(abs(theta), p.num, p.a)),
    cardioid=lambda r, theta, a: sqrt(r * r + sin(a * theta) + 1) * cis(theta),
    fibonacci=lambda z: binet(z, 1, 1),
    fibonacci2=lambda z, a, b: binet(z, a, b),
    funnel=lambda x, y, a: each_axis(lambda t: tanh(t) * (1 / cos(t) + a * pi), x, y, [], []),
    layered_spiral=lambda x, r, a: a * x * cis(r * r),
    petal=petal_of,
    rays1=lambda x, y, r, w: w * (1 / tan(r) + 4 * w / pi**2) * r * r * xy(1 / x, 1 / y),
    rays2=lambda x, y, r: r * r / cos(r * r * tan(r**-2)) * xy(1 / x, 1 / y) / 10,
    cos2_bs=lambda x, y, p: xy(cos(p.x2 * x) * cosh(p.y2 * y), -sin(p.x1 * x) * sinh(p.y1 * y)),
    sec2_bs=lambda x, y, p: (2 * xy(cos(p.x2 * x) * cosh(p.y2 * y), sin(p.x1 * x) * sinh(p.y1 * y))
                             / (cos(2 * x) + cosh(2 * y))),
    exp2_bs=lambda x, y, p: exp(p.x1 * x) * xy(cos(p.y2 * y), sin(p.y1 * y)),
    sigmoid=lambda x, y, a, b, w: abs(w) * each_axis(logistic, x, y, [a], [b]),
    sphericalN=lambda r, theta, a, b, u: cis(theta + 2 * pi * floor(a * u) / floor(a)) / r**b,
    tancos=lambda x, y, r: 2 * xy(x * tanh(r * r), y * cos(r * r)) / r**2,
)


@formula
def GlynnSim3(z, r, p, u, v, draw):
    outer = p.radius + p.thickness
    if r < outer:
        return (outer if u < outer**2 / (outer**2 + p.radius**2) else p.radius**2 / outer) * cis(2 * pi * v)
    return z if draw() > p.contrast * (p.radius / r) ** p.pow else z * (p.radius / r) ** 2


@formula
def asteria(z, a, u, w):
    p = w * z
    if abs(p) >= 1 or (hypot(abs(p.real) - 1, abs(p.imag) - 1) < 1 and u > 0.35):
        return p
    q = p * cis(pi * a)
    return xy(q.real * (1 - sqrt(abs(q.imag) * (2 - abs(q.imag)))) / sqrt(1 - q.imag**2), q.imag) * cis(-pi * a)


@formula
def bCollide(z, p):
    bipolar = cmath.log((z + 1) / (z - 1))
    return 1 / cmath.tanh(xy(bipolar.real, -collided(-bipolar.imag % (2 * pi), p.num, p.a)) / 2)


@formula
def eScale(z, a, b):
    elliptic = cmath.acosh(z)
    return cmath.cosh(xy(a * elliptic.real, a * ((elliptic.imag + pi + b) % (2 * pi) - pi) - b))


@formula
def eclipse(z, x, y, r, a, w):
    return w * (z if r > w else z + a * w if abs(z + a * w) < w else xy(-x, y))


@formula
def invsquircular(x, y, r, w):
    return real(sqrt, (r * r - r * real(sqrt, (w * w * r * r - 4 * x * x * y * y) / w)) / 2) * xy(1 / x, 1 / y)


@formula
def joukowski(z, p):
    middle = xy(-p.P2, 0.2)
    return max(np.roots([1, -z, p.P1**2]) - middle, key=abs) if p.inverse else z + middle + p.P1**2 / (z + middle)


@formula
def lazyjess(z, r, p, w):
    def inside(q):
        if p.n == 2:
            return abs(q.real) < w
        return max(dot(q, cis(2 * pi * k / p.n)) for k in range(p.n)) < w * sqrt(2) * cos(pi / p.n)
    if not inside(z):
        return w * z * (1 + p.space / r)
    if inside(w * z * cis(p.spin)):
        return w * z * cis(p.spin)
    return (w ** (1 if p.n == 2 else 2) * z * cis(2 * pi * (p.corner - 1) / p.n)).conjugate()


@formula
def loonie2(z, r, p, w):
    turned = [z * cis(2 * pi * k / p.sides) for k in range(p.sides)]
    reach = max(dot(xy(q.real, abs(q.imag)), cis(-pi / 2 * p.star)) for q in turned)
    reach = dot(xy(reach, r), cis(pi / 2 * p.circle))
    if p.sides <= 2 and reach < 0:
        return w * z / real(sqrt, (w / reach) ** 2 - 1)
    return w * z * (sqrt((w / reach) ** 2 - 1) if abs(reach) < w else 1)


@formula
def npolar(z, r, phi, p, w, draw):
    if p.parity % 2:
        return p.parity * w * root_of(z, p.n, 1, draw())
    root = w * root_of(w / pi * xy(phi, log(r)), p.n, 1, draw())
    return w / pi * xy(log(abs(root)), atan2(root.real, root.imag))


@formula
def pTransform(x, r, theta, p):
    shift = p.move + p.split * sign(x >= 0)
    return (r ** (1 / p.power) * exp(shift) if p.use_log else r / p.power + shift) * cis(theta + p.rotate)


@formula
def stwin(z, x, y, p, w):
    first, second = (w * x / 20) ** 2 + p.offset_x2 / 10000, (w * y / 20) ** 2 + p.offset_y2 / 10000
    wave = sin(2 * pi * p.distort * (w * (x + y) / 20 + p.offset_xy / 10))
    return w * z + (1 + 1j) * (first - second) / (first + second) * wave


@formula
def target_sp(z, r, theta, p, w):
    t = p.tightness * log(r) + p.n_of_sp * (theta + pi) / pi
    return z * cis(pi * (p.twist - (abs(t - p.size / 2 * (t < 0)) % p.size >= p.size / 2)))
