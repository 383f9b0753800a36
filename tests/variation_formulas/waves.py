"""The variations of host/model/variation/waves.inc."""

from math import asin, cos, exp, floor, fmod, pi, sin, sqrt

import numpy as np
from scipy import special

from .common import cis, dot, formula, formulas, from_y, in_space, sign, xy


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


@formula
def waves22(z, x, y, p):
    def wave(t, raised, power):
        return ((1 + sin(t)) / 2 if raised else sin(t)) ** int(power)
    return z + xy(p.scalex * wave(p.freqx * y, p.modex, p.powerx), p.scaley * wave(p.freqy * x, p.modey, p.powery))


def question_mark(t):
    """Minkowski's function, from the continued fraction."""
    total, exponent, side = 0, 1, 1
    while t > 1e-9 and exponent > -40:
        exponent -= floor(1 / t)
        total, side, t = total + side * 2.0**exponent, -side, 1 / t % 1
    return total


@formula
def minkowskope(z, x, y, p):
    def wave(t):
        rise = abs((t + 1) % 2 - 1)
        return -sign(t % 4 < 2) * (question_mark(rise) - (rise if p.frequencyx <= 0 else 0))
    height = wave(p.frequencyx * x / 2 + p.perturbation * wave(p.frequencyy * y / 2) - 1)
    return z * sign(abs(y) > p.separation + p.amplitude * exp(-p.damping * abs(x)) * height)
