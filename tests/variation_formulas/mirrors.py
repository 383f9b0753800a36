"""The variations of host/model/variation/mirrors.inc."""

from math import cos, floor, pi, sqrt

import numpy as np
from scipy.spatial.transform import Rotation

from .common import formula, in_space, sign, xy


@formula
def sym_ng12(z, p, u, v, xi):
    moved = z + xy(p.space, p.space)
    first, second = (moved.real, moved.imag) if xi < 0.5 else (moved.imag, moved.real)
    return xy(sign(u < 0.5) * (first + p.spacex), sign(v < 0.5) * (second + p.spacey))


@formula
def sym_ng15(x, y, p, u, v):
    c, s = 0.866, 0.5
    matrix = [[[0, 1], [-1, 0]], [[0, -1], [-1, 0]], [[c, -s], [s, c]], [[c, s], [s, -c]], [[-c, -s], [s, -c]],
              [[-c, s], [s, c]]][floor(6 * u)]
    return xy(*(matrix @ (np.array([x, y]) + p.radius / sqrt(2)))) + sign(v < 0.5) * xy(p.stepx, p.stepy) / 2


@formula
def prepost_mobius(z, p, w, post):
    matrix = np.array([[xy(p.re_a, p.im_a), xy(p.re_b, p.im_b)], [xy(p.re_c, p.im_c), xy(p.re_d, p.im_d)]])
    top, bottom = (matrix if post else np.linalg.inv(matrix)) @ [z, 1]
    return top / bottom * (w if post else 1 / w)


@formula
def prepost_circlize(z, theta, p, w, post):
    polygon = cos(pi / p.n) / max(cos(theta - p.rotation * pi / 180 - pi * (2 * k + 1) / p.n) for k in range(p.n))
    return (1 - w) * z + w * z * polygon ** sign(post != bool(p.reverse))


@formula
def prepost_affine(P, p, w, post):
    turn = Rotation.from_euler("zxy", [p.yaw, p.pitch, -p.roll], degrees=True).as_matrix()
    matrix, move = turn @ np.diag([p.scale_x, p.scale_y, p.scale_z]) * w, [p.move_x, p.move_y, p.move_z]
    return in_space(matrix @ P + move if post else np.linalg.solve(matrix, P - move))
