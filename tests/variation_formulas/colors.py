"""The variations of host/model/variation/colors.inc."""

from math import cos, floor, fmod, pi, sin

import numpy as np

from .common import EPS, Result, cis, clamp, dot, each_axis, formula, sign, xy


@formula
def dc_linear(z, a, b, c, w):
    return Result(w * z, color=abs(1 + (dot(w * z, cis(b)) + a) / c) / 2 % 1)


@formula
def dc_ztransl(z, depth, color, p, prefixed, JW9):
    low, high = sorted(clamp(t, 0, 1) if JW9 and prefixed else t for t in (p.x0, p.x1))
    height = p.factor * (color - low) / max(high - low, EPS)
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


@formula
def dc_bubble(z, r, p, w):
    divisor = r * r / 4 + 1
    return Result(w * z / divisor, w * (2 / (w / divisor if p.invert else divisor) - 1),
                  abs(w * z / divisor + xy(p.centerx, p.centery)) ** 2 / p.scale % 1)


@formula
def colorscale_wf(x, y, depth, color, p, u, w, prefixed):
    height = w * p.scale_z * color + p.offset_z - (depth if prefixed and p.reset_z else 0)
    return Result(w * xy(p.scale_x * x, p.scale_y * y), height * (u if p.sides and not p.reset_z else 1))


@formula
def dc_dmodulus(z, memory, p, u):
    def wrapped(point):
        return each_axis(lambda t, k: np.sign(t) * ((abs(t) + k) % (2 * k) - k), point.real, point.imag, [p.x], [p.y])
    c, s, inside = cos(p.angle * pi / 180), sin(p.angle * pi / 180), wrapped(z)
    if u < c * c:
        image, color, speed = inside * xy(c * c, -s * c) + xy(p.x, -p.y), p.color1, p.speed1
    else:
        image, color, speed = inside * xy(s * c, -s * s), p.color2, p.speed2
    image, own = image + xy(p.shiftx, p.shifty), ((1 + speed) * (memory[0] + 0.5) + (1 - speed) * color) / 2
    return Result(wrapped(image) if p.square else image, color=fmod(own, 1), memory=[own - 0.5, *memory[1:]])
