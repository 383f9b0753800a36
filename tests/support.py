"""Runs the program, and reads what it writes."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import yaml

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("CHAOSWALK_BUILD", ROOT / "build"))
PROGRAM = str(BUILD / "chaoswalk")
FIXTURES = ROOT / "tests" / "fixtures"
NO_DEVICE = {"OCL_ICD_VENDORS": "/nonexistent"}
TWO_DEVICES = {"POCL_DEVICES": "pthread basic"}
SMALL = ["--size", "300x260", "--samples", "1000003"]


def run(*arguments, status=0, env=None, prefix=()):
    if env is NO_DEVICE or arguments[0] not in ("render", "sweep", "bench", "devices"):
        env = {**(env or {}), "LSAN_OPTIONS": "detect_leaks=1"}
    done = subprocess.run([*prefix, PROGRAM, *map(str, arguments)], capture_output=True, text=True,
                          errors="replace", env={**os.environ, **(env or {})}, timeout=300)
    assert done.returncode == status, done.stderr[-2000:]
    return done


def start(*arguments):
    return subprocess.Popen([PROGRAM, *map(str, arguments)], stderr=subprocess.DEVNULL)


def report(*arguments, **options):
    return json.loads(run(*arguments, "--json", **options).stdout)


def two_device_names():
    """They differ between versions of PoCL."""
    return [device["name"] for device in report("devices", env=TWO_DEVICES)["devices"] if "Portable" in device["platform"]]


def refusal(*arguments, status=2, **options):
    return run(*arguments, status=status, **options).stderr


def counts(scene, *arguments, **options):
    run("render", scene, *SMALL, "-o", "counts.npy", *arguments, **options)
    return np.load("counts.npy")


def fault(name, at, **more):
    return {"LD_PRELOAD": str(BUILD / "tests" / "faults.so"), "FAULT": name, "FAULT_AT": str(at), **more}


def write(name, content):
    """Saves a scene (a dict), text or bytes."""
    if isinstance(content, dict):
        content = yaml.safe_dump(content, sort_keys=False)
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return name


def built_in(name):
    return yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text())


def moments_of(hits, view):
    """E[x], E[y], E[xx], E[xy] and E[yy] of a histogram."""
    height, width = hits.shape
    x = np.interp(np.arange(width) + 0.5, [0, width], view["x"])[None, :]
    y = np.interp(np.arange(height) + 0.5, [0, height], view.get("y", [0, 0])[::-1])[:, None]
    return np.array([(hits * f).sum() / hits.sum() for f in (x, y, x * x, x * y, y * y)])


def rendered_moments(scene, *arguments):
    view = report("render", scene, "--size", "512x512", "--samples", "2e7", "-o", "m.npy", *arguments)["view"]
    return moments_of(np.load("m.npy"), view)
