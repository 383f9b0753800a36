"""A function for each command."""

import os
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._job import Job, Operand, Progress, Report
from ._library import Product
from ._measures import Measure, measure_operand, view_of_counts
from ._options import Option, Path, Scene, scene_operand, spell_options, takes_options_of
from ._result import Histogram, HistogramInMemory, HistogramOnDisk, Rerun, Result


def _scene_of(job: Job) -> str:
    return job.content(Product.SCENE).decode(errors="surrogateescape")


def _stored_histogram(options: list[tuple[str, str]]) -> Optional[str]:
    """The .cwh that a command with these options writes, if any."""
    outputs = [value for name, value in options if name == "output" and value.lower().endswith(".cwh")]
    return outputs[0] if outputs else dict(options).get("checkpoint")


def _run_keeping_histogram(command: str, operands: list[Operand], options: list[tuple[str, str]],
                           progress: Optional[Progress] = None) -> Result:
    """The result reads the .cwh that the command writes. If there is none, it has one in memory."""
    path = _stored_histogram(options)
    job = Job(command, operands, options, [Product.SCENE] if path else [Product.SCENE, Product.HISTOGRAM])
    report = job.run(progress)
    histogram: Histogram = HistogramOnDisk(path) if path else HistogramInMemory(job.content(Product.HISTOGRAM))
    return Result(report, _scene_of(job), histogram)


def _render_without_histogram(scene: Operand, options: list[tuple[str, str]], progress: Optional[Progress]) -> Result:
    """Keeps what is sure to be small, or was the only thing asked for."""
    keeps_counts = "output" not in dict(options)
    job = Job("render", [scene], options, [Product.SCENE, Product.PREVIEW] + [Product.COUNTS] * keeps_counts)
    result = Result(job.run(progress), _scene_of(job), Rerun(options))
    result._preview = job.content(Product.PREVIEW)
    result._counts = job.array(Product.COUNTS) if keeps_counts else None
    return result


@takes_options_of("render")
def render(scene: Scene, *, progress: Optional[Progress] = None, **options: Option) -> Result:
    """Plays the chaos game.

    `scene` is the name of a built-in scene, a path, a dict, or YAML text of several lines.
    `progress(done, total)` is called now and then with numbers of samples.
    No file is written unless `output` or `checkpoint` names it.
    """
    operand, spelled = scene_operand(scene), spell_options("render", options)
    given = {name: value.lower() for name, value in spelled}
    if given.get("entry") == "all":
        raise ValueError('entry="all" has no single result; use chaoswalk.run("render", path, entry="all", output=...)')
    if given.get("dry-run") == "true":
        job = Job("render", [operand], spelled, [Product.SCENE])
        return Result(job.run(), _scene_of(job), None)
    # A histogram would make a poster need memory for all its pixels, and a crop walk the whole picture.
    avoids_histogram = "output" in given or "crop" in given or given.get("method", "chaos") != "chaos"
    if avoids_histogram and not _stored_histogram(spelled):
        return _render_without_histogram(operand, spelled, progress)
    return _run_keeping_histogram("render", [operand], spelled, progress)


def open(path: Path) -> Result:
    """Checks a stored histogram, a .cwh. The file is read again whenever counts or pictures are made."""
    job = Job("develop", [os.fsdecode(path)], keep=[Product.SCENE])
    return Result(job.run(), _scene_of(job), HistogramOnDisk(path))


def _shard_operand(shard: Union[Result, Path], number: int) -> Operand:
    operand = shard._histogram(f"shard {number}") if isinstance(shard, Result) else os.fsdecode(shard)
    if operand is None:
        raise ValueError(f"result {number} has no histogram to merge; render it with no output, or with a .cwh")
    return operand


@takes_options_of("merge")
def merge(*shards: Union[Result, Path], **options: Option) -> Result:
    """Adds up the shards of one render, which are results or .cwh files."""
    operands = [_shard_operand(shard, number) for number, shard in enumerate(shards, 1)]
    return _run_keeping_histogram("merge", operands, spell_options("merge", options))


def run(command: str, /, *operands: Scene, progress: Optional[Progress] = None, **options: Option) -> Report:
    """Runs any command but `bench` for its files and its report, and keeps nothing else in memory."""
    return Job(command, map(scene_operand, operands), spell_options(command, options)).run(progress)


@takes_options_of("sweep")
def sweep(scene: Scene, *, progress: Optional[Progress] = None, **options: Option) -> Report:
    """Renders a grid of values into the folder `output`, skipping the jobs that are done.

    `vary` is a dict from each parameter or path to its values. `progress` starts afresh with each job.
    If a job fails the others go on, and the OSError at the end has the report as its `report`.
    """
    return run("sweep", scene, progress=progress, **options)


@takes_options_of("analyze")
def analyze(scene: Scene, **options: Option) -> Report:
    """What the theory says of a system: its stationary law, exponent, dimension and moments."""
    return run("analyze", scene, progress=None, **options)


@takes_options_of("convert")
def convert(scene: Scene, **options: Option) -> str:
    """Any scene, flame, .ifs entry or poster's recipe as YAML text."""
    return str(run("convert", scene, progress=None, **options)["scene"])


def orbit(scene: Scene, **options: Option) -> dict[str, NDArray[Any]]:
    """One walker's path, as a column for each of "step", "map" and the coordinates.

    Options: steps, seed, set, entry and skip_unknown.
    """
    if options.get("output") is not None:
        raise ValueError('to draw an orbit, use chaoswalk.run("orbit", scene, output=...)')
    report = run("orbit", scene, progress=None, **options)
    table = np.array(report["rows"], float).reshape(-1, len(report["columns"]))
    return {name: table[:, k].astype(np.int64 if k < 2 else float) for k, name in enumerate(report["columns"])}


@takes_options_of("distance")
def distance(a: Measure, b: Measure, **options: Option) -> Report:
    """The Hutchinson and Hausdorff distances between two results, arrays or files of one size and view.

    Give `view` unless one of them is a .cwh, or a result that is not cropped.
    """
    operands = [measure_operand(a, "a"), measure_operand(b, "b")]
    options["view"] = view_of_counts([a, b], options.get("view"))
    return Job("distance", operands, spell_options("distance", options)).run()


@takes_options_of("collage")
def collage(scene: Scene, *targets: Measure, **options: Option) -> Report:
    """Bounds the distance of the scene's measure from the targets: one for each state, or one in all."""
    operands = [measure_operand(target, f"target {number}") for number, target in enumerate(targets, 1)]
    options["view"] = view_of_counts(targets, options.get("view"))
    return Job("collage", [scene_operand(scene), *operands], spell_options("collage", options)).run()


@takes_options_of("devices")
def devices(**options: Option) -> list[Report]:
    """Describes each OpenCL device."""
    return list(run("devices", progress=None, **options)["devices"])


def scenes(path: Optional[Path] = None) -> dict[str, str]:
    """The titles of the built-in scenes by name, or of a file's entries by number."""
    report = run("scenes") if path is None else run("scenes", path)
    return {scene["name"]: scene["title"] for scene in report["scenes"]}
