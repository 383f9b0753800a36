"""Turns the measures that `distance` and `collage` compare into operands."""

import io
import os
from collections.abc import Sequence
from typing import Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from ._job import Job, MemoryFile, Operand
from ._options import Option, Path
from ._result import Rerun, Result

Measure = Union[Result, Path, ArrayLike]
View = dict[str, list[float]]


def measure_operand(measure: Measure, name: str) -> Operand:
    if isinstance(measure, (str, os.PathLike)):
        return os.fsdecode(measure)
    if isinstance(measure, Result):
        return measure._histogram(name) or measure_operand(measure.counts, name)
    file = io.BytesIO()
    np.save(file, np.asarray(measure, float))
    return MemoryFile(f"<{name}>.npy", file.getvalue())


def _is_cropped(result: Result) -> bool:
    width, height = result.report["size"]
    return result.counts.shape != (height if "y" in result.report["view"] else 1, width)


def _view_of(measure: Measure) -> Optional[View]:
    """None for an array, and for a file that stores no view."""
    if isinstance(measure, Result):
        return dict(measure.report["view"])
    if isinstance(measure, (str, os.PathLike)) and os.fsdecode(measure).lower().endswith(".cwh"):
        return dict(Job("develop", [os.fsdecode(measure)]).run()["view"])
    return None


def _are_same(a: View, b: View) -> bool:
    """A view that is passed from one render to the next may be rounded on the way."""
    tolerance = 1e-7 * (a["x"][1] - a["x"][0])
    return a.keys() == b.keys() and all(np.allclose(a[axis], b[axis], rtol=1e-15, atol=tolerance) for axis in a)


def view_of_counts(measures: Sequence[Measure], given: Option) -> Option:
    """The option `view` for these measures.

    A result with no histogram reaches the library as bare counts, which do not say what they show.
    So its view is compared with the others here, and passed on.
    """
    bare = [measure for measure in measures if isinstance(measure, Result) and isinstance(measure._source, Rerun)]
    if not bare:
        return given
    if any(map(_is_cropped, bare)):
        if given is None:
            raise ValueError("a cropped result shows only a part of its view; give that part as `view`")
        return given
    first, *others = filter(None, map(_view_of, measures))
    if not all(_are_same(first, other) for other in others):
        raise ValueError("the results show different views; render them with the same `view`")
    return first
