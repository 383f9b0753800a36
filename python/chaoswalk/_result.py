"""The result of a render, and where its counts and pictures come from."""

import os
from collections.abc import Iterable
from typing import Any, Optional, Union

from numpy.typing import NDArray

from ._errors import KeywordError
from ._job import Job, MemoryFile, Operand, Report
from ._library import Product
from ._options import Option, Path, has_option, spell_options, takes_options_of


class HistogramInMemory:
    def __init__(self, content: bytes) -> None:
        self._content = content

    def operand(self, name: str) -> Operand:
        return MemoryFile(f"<{name}>.cwh", self._content)


class HistogramOnDisk:
    """A .cwh that is read each time it is needed, since it may be larger than memory."""

    def __init__(self, path: Path) -> None:
        self._path = os.path.join(os.getcwd(), os.fsdecode(path))
        self._version = self._current_version()

    def _current_version(self) -> tuple[int, int, int]:
        about = os.stat(self._path)
        return about.st_ino, about.st_size, about.st_mtime_ns

    def operand(self, name: str) -> Operand:
        if self._current_version() != self._version:
            raise OSError(f"{self._path} has been replaced since this result was made; open it again")
        return self._path


class Rerun:
    """Stands in for a histogram that was not kept. Renders are exact, so a second one gives the same."""

    # The scene's text holds every other option that matters.
    _OPTIONS = ("method", "rounds", "shard", "guide", "device", "kernel", "memory")

    def __init__(self, options: Iterable[tuple[str, str]]) -> None:
        self.options = [(name, value) for name, value in options if name in self._OPTIONS]


Histogram = Union[HistogramInMemory, HistogramOnDisk]


class Result:
    """What `render`, `open` and `merge` return. Jupyter shows it as a picture."""

    report: Report
    """What the program prints for --json."""

    scene: str
    """The scene with all its options, as YAML. `render` takes it and gives the same counts."""

    def __init__(self, report: Report, scene: str, source: Union[Histogram, Rerun, None]) -> None:
        self.report = report
        self.scene = scene
        self._source = source
        self._counts: Optional[NDArray[Any]] = None
        self._preview: Optional[bytes] = None

    @property
    def counts(self) -> NDArray[Any]:
        """The hits of each pixel, of shape (H, W), as in an .npy. Row 0 is the top.

        They are uint64, except that guided sampling and the operators give float64.
        """
        if self._counts is None:
            self._counts = self._make([Product.COUNTS]).array(Product.COUNTS)
        return self._counts

    @takes_options_of("develop", but=("output",))
    def picture(self, **look: Option) -> NDArray[Any]:
        """The picture as uint16, of shape (H, W, 3).

        With transparent=True it has four channels. With depth=8 it is uint8, and with depth=32 linear float32.
        """
        return self._make([Product.PIXELS], **look).array(Product.PIXELS)

    @takes_options_of("develop", but=("output",))
    def save(self, *paths: Path, **look: Option) -> None:
        """Writes each .tif, .png, .npy or .cwh."""
        if not paths:
            raise ValueError("name a file to write")
        self._make([], output=paths, **look)

    def _histogram(self, name: str) -> Optional[Operand]:
        return None if self._source is None or isinstance(self._source, Rerun) else self._source.operand(name)

    def _make(self, products: list[Product], **options: Option) -> Job:
        if self._source is None:
            raise ValueError("a dry run has only its report")
        for keyword in options:
            if has_option("render", keyword) and not has_option("develop", keyword):
                raise KeywordError(f"{keyword} is no part of a picture's look; give it to render")
        if isinstance(self._source, Rerun):
            scene = MemoryFile("<scene>", self.scene.encode(errors="surrogateescape"))
            job = Job("render", [scene], self._source.options + spell_options("render", options), products)
        else:
            job = Job("develop", [self._source.operand("result")], spell_options("develop", options), products)
        job.run()
        return job

    def _repr_png_(self) -> Optional[bytes]:
        if self._preview is None and self._source is not None:
            self._preview = self._make([Product.PREVIEW]).content(Product.PREVIEW)
        return self._preview

    def __repr__(self) -> str:
        figures = (f"{key}={self.report[key]}" for key in ("method", "sampling", "samples", "hits") if key in self.report)
        return f"<chaoswalk.Result {' '.join(figures)}>"
