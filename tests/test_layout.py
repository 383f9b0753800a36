"""Includes point one way: a folder of host/ uses only those before it."""

import re

from support import ROOT

FOLDERS = """system base
    model/expr model/variation model/scene model/theory
    readers/scene readers/flame readers/files readers/grid
    picture/histogram picture/tone picture/formats picture/grain
    engine/plan engine/version1 engine/reference engine/opencl engine/kernel engine/samplers engine/store engine/device
    work/render work/analysis work/sweep work/slurm work/status work/bench work/command work/cli work/library""".split()


def place_of(path):
    return next(k for k, folder in enumerate(FOLDERS) if path.startswith(folder + "/"))


def test_includes_point_one_way():
    wrong = []
    for file in sorted((ROOT / "host").rglob("*.[ch]")):
        path = file.relative_to(ROOT / "host").as_posix()
        wrong += [f"{path} includes {used}" for used in re.findall(r'#include "((?!kernels/)\w+/[^"]+)"', file.read_text())
                  if place_of(used) > place_of(path)]
    assert not wrong, "\n".join(wrong)
