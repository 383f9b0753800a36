"""The variations of host/model/variation/crops.inc."""

from math import atan, cos, fmod, pi, sin, tan

from .common import Result, cis, clamp, formula, sign, xy


@formula
def crop(z, x, y, a, b, c, d, e, f, u, v, JW):
    def inside(t, ends, s):
        low, high = sorted(ends)
        return low + s * e * (high - low) / 2 if t < low else high - s * e * (high - low) / 2 if t > high else t
    image = xy(inside(x, (a, c), u), inside(y, (b, d), v))
    vanishes = bool(f) and image != z
    return Result(0 if vanishes else image, hidden=vanishes if JW else None)


@formula
def circlecrop(z, depth, a, b, c, d, e, u, w, prefixed, JW, JW9):
    offset = z - xy(b, c)
    cut = abs(offset) > a
    plane = xy(b, c) + w * (offset / abs(offset) * (a + u * clamp(d, -1, 1) / 2) if cut else offset)
    vanishes = cut and e == 1
    return Result(0 if vanishes else plane, depth if prefixed else None if JW9 else w * depth,
                  hidden=vanishes if JW else None)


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
