"""The variations of host/model/variation/tiles.inc."""

from math import cos, floor, fmod, log, pi, sin, sqrt, trunc

import numpy as np

from .common import (Result, any_whole, cis, clamp, dot, formula, formulas, from_y, in_space, lattice_noise, root_of,
                     sign, xy)
from .flam3 import about_grid_point
from .space import moved_in_ball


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
def bwraps(z, a, b, c, d, e, prefixed, JW9):
    middle, radius = middle_of_cell(z, a), a / (2 + 2 * b * b)
    gain = c * c / (a if JW9 and prefixed else 1) + 1e-6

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


def in_honeycomb(z, a, b, c, d):
    """The image, and how far out in its cell the point lies."""
    site = nearest(z, [a * xy(3 * (j - k), sqrt(3) * (j + k)) / 2 for j in range(-9, 10) for k in range(-9, 10)])
    neighbours = [a * sqrt(3) * from_y(pi * k / 3) for k in range(6)]
    t = (z - site) * cis(-2 * pi * c)
    before, after = share_of_cell(z - site, neighbours), share_of_cell(t, neighbours)
    k = clamp((max(before, after) - 0.5) / 0.3, 0, 1)
    return site + d * t * before**b * ((1 - k) / before + k / after), max(before, after)


@formula
def hexes(z, a, b, c, d, preserved, JW9):
    return Result(in_honeycomb(z, a, b, c, d)[0], 0 if preserved and JW9 else None)


@formula
def dc_hexes_wf(z, a, b, c, d, e, f, preserved):
    image, out = in_honeycomb(z, a, b, c, d)
    return Result(image, 0 if preserved else None, clamp(e * out + f, 0, 1))


@formula
def crackle(a, b, c, d, e, u, v, xi, draw, preserved, JW9):
    size, q = abs(a) / 2, ((u + v) / 2 + (xi - 0.5) / 4) * from_y(2 * pi * draw())

    def site(j, k):
        key = 57 * j + 1031 * k + floor(7919 * e)
        return size * (xy(j, k) + 1.1 * c * xy(lattice_noise(key) - 0.5, lattice_noise(key + 500009) - 0.5))
    j, k = min(((floor(q.real / size) + j, floor(q.imag / size) + k) for j, k in AROUND), key=lambda at: abs(site(*at) - q))
    share = share_of_cell(q - site(j, k), [site(j + m, k + n) - site(j, k) for m, n in AROUND if m or n])
    return Result(site(j, k) + d * (q - site(j, k)) * abs(share) ** b / share, 0 if preserved and JW9 else None)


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
def Truchet(x, y, depth, color, p, w, preserved, FR, JW9):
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
                  w * depth * (abs(second - 0.5) < width) if preserved and JW9 else None,
                  color=clamp(shades[-1], 0, 1) if shades and p.direct_color else color)


def hyperbolic_step_in_space(P, p, angle):
    size = (1 - cos(2 * pi / p.p)) / (cos(2 * pi / p.p) + cos(2 * pi / p.q) + 1e-300)
    size = 1 / sqrt(1 + size) if size > 0 else 1
    K = size * np.array([cos(angle), -sin(angle), 0])
    return in_space(((1 - K @ K) * P + (1 + P @ P + 2 * K @ P) * K) / (1 + 2 * K @ P + (K @ K) * (P @ P)))


formulas(
    hypertile3D=lambda P, p: hyperbolic_step_in_space(P, p, 2 * pi * p.n / p.p),
    hypertile3D1=lambda P, p, draw: hyperbolic_step_in_space(P, p, 2 * pi * any_whole(draw, p.p) / p.p),
    checks=lambda z, x, y, p, u, v: z + (xy(p.x, p.y + p.rnd * v) if (round(x / p.size) + round(y / p.size)) % 2
                                         else xy(p.rnd * u - p.x, -p.y)),
)


@formula
def hypershift(z, r, a, b, w):
    moved = z / r**2 + a
    image = w * (1 - a * a) * moved / abs(moved) ** 2
    return xy(image.real + a, b * image.imag)
