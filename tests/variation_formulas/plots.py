"""The variations of host/model/variation/plots.inc."""

from math import cos, exp, floor, log10, pi, sin, tan, tanh

import numpy as np
from scipy import special

from .common import Result, cis, clamp, dot, formula, xy


def between(ends, share):
    return min(ends) + share * abs(ends[1] - ends[0])


def plot_color(p, choices):
    return clamp(choices[min(p.color_mode, len(choices)) - 1], 0, 1) if p.direct_color and p.color_mode else None


@formula
def parplot2d_wf(x, y, p, u, v):
    """The plots are tried here with their default formulas."""
    u, v = (u, v) if p.solid else (x, y)
    return Result(cis(between([p.umin, p.umax], u)), between([p.vmin, p.vmax], v), plot_color(p, [u, v, u * v]))


@formula
def polarplot2d_wf(p, u, v):
    t = between([p.tmin, p.tmax], u)
    return Result(sin(3 * t) * cis(t), between([p.zmin, p.zmax], v),
                  plot_color(p, [u, (sin(3 * t) - min(p.rmin, p.rmax)) / abs(p.rmax - p.rmin)]))


@formula
def polarplot3d_wf(p, u, v):
    t, s = between([p.tmin, p.tmax], u), between([p.umin, p.umax], v)
    radius = sin(3 * t) + s
    color = plot_color(p, [u, v, (radius - min(p.rmin, p.rmax)) / abs(p.rmax - p.rmin), u * v])
    return Result(radius * cis(t), s, color) if p.cylindrical else Result(radius * sin(s) * cis(t), radius * cos(s), color)


def signal(p, time):
    t, a, b, j = pi * time, p.a, p.b, np.arange(1, p.k + 1)
    odd, eight, middle = np.array([1, 3, 5, 7]), np.arange(1, 9), time - 0.5
    return [
        lambda: 50 * sin(4 * t) + 25 * sin(40 * t), lambda: 50 * sin(5 * t) * sin(15 * t),
        lambda: 50 * cos(24 * t + 5 * sin(6 * t)), lambda: 50 * (sin(20 * t) - sin(22 * t)),
        lambda: 50 * sin(20 * t) + 10 * sin(22 * t), lambda: 50 * sin(a * t + sin(a * t)),
        lambda: a * special.expit(b * middle), lambda: 400 / pi * sum(np.sin(2 * odd * t) / odd),
        lambda: 400 * sum(np.sin(2 * odd * t) / odd**2 * [1, -1, 1, -1]), lambda: tanh(a * t), lambda: tan(a * t),
        lambda: -200 / pi * sum(np.sin(2 * eight * t) / eight), lambda: 50 * (sin(40 * t) + sin(44 * t)),
        lambda: 50 * (sin(40 * t) - sin(44 * t)), lambda: 100 * sin(16 * t) + time * p.Density / 4,
        lambda: 100 * sin(16 * t), lambda: 1 / cos(a * t), lambda: 50 * cos(50 * t + 25 * sin(t)),
        lambda: a * exp(-b * (2 * a * middle) ** 2),
        lambda: 500 * sin(10 * t) * exp(-5 * time), lambda: 500 * sin(20 * t) * exp(-3 * time), lambda: 50 * tan(2 * t),
        lambda: a * special.eval_legendre(int(b), 2 * middle),
        lambda: 4 * a / pi * sum(np.sin(2 * (2 * j - 1) * b * t) / (2 * j - 1)),
        lambda: 2 * a / pi * sum(np.sin(2 * j * b * t) / j),
        lambda: 4 * a / pi * sum(np.cos(4 * j * b * t) / (4 * j * j - 1)),
        lambda: 4 * a * sum((-1.0) ** j * np.cos(2 * j * b * t) / j**2), lambda: a * np.sinc(b * middle),
        lambda: a * exp(-b * middle**2) * cos(2 * p.k * t), lambda: a * special.eval_chebyt(p.k, 2 * middle)][p.func_id]()


@formula
def recurrenceplot(memory, p, u, v, w, preserved):
    times, depth = [floor(p.Density * t) / p.Density for t in (u, v)], 0 if preserved else None
    if abs(signal(p, times[0]) - signal(p, times[1])) >= p.tolerance:
        return Result(xy(*memory[:2]), depth)
    point = w * (xy(*times) - xy(0.5, 0.5))
    colors = [None, abs(point.real * point.imag / p.scale / 2 + p.offset) % 1,
              abs((dot(point, cis(int(p.angle))) + p.offset) / p.scale + 1) / 2 % 1]
    return Result(point, depth, colors[p.dc], [point.real, point.imag, *memory[2:]])


def escape_time(z, p):
    """Counted as JWildfire does: it sees an escape one step late, and counts from 1."""
    for k in range(p.max_iter - 1):
        if abs(z) >= 2:
            return k + 2
        z = z**p.power + xy(p.xseed, p.yseed)
    return p.max_iter + 1


@formula
def fract_julia_wf(color, p, u, v, draw, JW):
    def height(time):
        return p.scalez / 10 * (log10(1 + time / p.max_iter) if p.z_logscale else time / p.max_iter)
    for _ in range(p.max_clip_iter):
        start = xy(np.interp(draw(), [0, 1], [p.xmin, p.xmax]), np.interp(draw(), [0, 1], [p.ymin, p.ymax]))
        time = escape_time(start, p)
        if p.clip_iter_min < time and (p.clip_iter_max >= 0 or time < p.max_iter + p.clip_iter_max):
            depth = np.interp(v * (u < p.z_fill), [0, 1], [height(time), height(time - 1)]) + p.offsetz
            moved = color + time / p.max_iter
            return Result(p.scale * (start + xy(p.offsetx, p.offsety)), p.scale * depth,
                          min(moved - (moved > 1), 1) if p.direct_color else None)
    return Result(0, 0, hidden=JW)
