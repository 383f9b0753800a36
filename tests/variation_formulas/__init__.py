"""
Each variation once more, in plain Python, as the reference for test_variations.py.

A formula takes by name whatever it needs of what host/model/variation/variation.h lists; `p` has the
parameters by their names. It returns its contribution in the plane, or a Result. The weight
multiplies the plane's part and the depth, unless the formula takes `w` itself.
"""

from . import blurs, colors, crops, flam3, mirrors, plane, plots, shapes, space, tiles, waves  # noqa: F401
from .common import FORMULAS, Result  # noqa: F401
