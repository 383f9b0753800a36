"""Shows that a run used the kernels that a test means it to. tests/observer.c notes which were compiled."""

import json
import os
import re
from pathlib import Path

from support import BUILD, ROOT, run

# A kernel is one file from each of three folders. These two are the benchmark's, and give no counts.
FOR_TIMING = {"walks/pretended", "splats/nowhere"}
PARTS = {f"{path.parent.name}/{path.stem}" for folder in ("drivers", "walks", "splats")
         for path in (ROOT / "kernels" / folder).glob("*.cl")} - FOR_TIMING

# The parts that each kind of device is given: a CPU on either kernel, and a GPU.
ONLY_ON_CPU = {"walks/sorted", "walks/guided", "splats/patch", "splats/buckets"}
ONLY_ON_GPU = {"walks/sorted_in_group"}
ONLY_PORTABLE = {"walks/guided_in_group", "splats/portable"}
PARTS_OF = {"cpu": PARTS - ONLY_PORTABLE - ONLY_ON_GPU, "portable": PARTS - ONLY_ON_CPU - ONLY_ON_GPU,
            "gpu": PARTS - ONLY_ON_CPU}


def observed(disguise=None):
    """An environment with an empty cache, so that every kernel is compiled. The disguise is "cpu" or "gpu"."""
    return {"LD_PRELOAD": str(BUILD / "tests/observer.so"), "XDG_CACHE_HOME": os.path.abspath("cache"),
            **({"OBSERVED_AS": disguise} if disguise else {})}


def parts_compiled():
    return PARTS & set(re.findall(r'^#line 1 "kernels/(.*)\.cl"', Path("compiled.cl").read_text(), re.M))


def report_without_warning(*arguments, env):
    """A fall back to another kernel comes with a warning. What Oclgrind finds counts as one too."""
    done = run(*arguments, "--json", env=env)
    assert not re.search(r"^chaoswalk: (?!wrote )|Entity:|error detected", done.stderr, re.M), done.stderr
    return json.loads(done.stdout)
