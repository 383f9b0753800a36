"""Plays the chaos game on any OpenCL device, with the same counts on all of them.

    result = chaoswalk.render("fern", set={"lean": 0.07}, size=(300, 200), samples=2e6)
    result.counts            # the hits of each pixel
    result.picture(gamma=4)  # 16-bit RGB
    result.save("fern.tif")

Each function is a command of the program `chaoswalk`, and each keyword is one of its options.
"""

from ._commands import analyze, collage, convert, devices, distance, merge, open, orbit, render, run, scenes, sweep
from ._errors import DeviceError
from ._job import ChaoswalkWarning
from ._library import version as _version
from ._result import Result

__version__: str = _version()

__all__ = ["ChaoswalkWarning", "DeviceError", "Result", "analyze", "collage", "convert", "devices", "distance",
           "merge", "open", "orbit", "render", "run", "scenes", "sweep"]
