"""Paths into a scene, for --set and for sweeps; and jobs that share a walk or run side by side."""

import csv
import json
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import FIXTURES, PROGRAM, built_in, counts, refusal, report, run, start, write

QUICK = ["--size", "64x64", "--samples", "1e5"]
FLAME = {"params": {"Lean": 0.1},
         "maps": [{"name": "tip", "variations": {"julian": {"w": 0.5, "power": 2}}},
                  {"affine": [[0.5, "Lean", 0], [0, 0.5, 1]], "variations": {"linear": 1, "curl": 0.25}}],
         "render": {"quality": 5}}


@pytest.mark.parametrize("setting, keys, want", [
    ("params.Lean=0.3", ["params"], {"Lean": 0.3}),
    ("maps.2.affine.2.3=7", ["maps", 1, "affine", 1], [0, 0.5, 7]),
    ("maps.tip.variations.julian.dist=3", ["maps", 0, "variations", "julian"], {"w": 0.5, "power": 2, "dist": 3}),
    ("maps.1.variations.julian=1", ["maps", 0, "variations", "julian"], {"w": 1, "power": 2}),
    ("maps.2.variations.curl.c1=2", ["maps", 1, "variations", "curl"], {"w": 0.25, "c1": 2}),
    ("maps.2.variations.swirl=2", ["maps", 1, "variations"], {"linear": 1, "curl": 0.25, "swirl": 2}),
    ("maps.1.color=#ff8800", ["maps", 0, "color"], "#ff8800"),
    ("image.filter=box", ["image"], {"filter": "box"}),
    ("render.samples=100", ["render"], {"samples": 100}),
    ("view={x: [0, 1], y: [2, 3]}", ["view", "y"], [2, 3]),
])
def test_set(setting, keys, want):
    value = yaml.safe_load(run("convert", write("s.yaml", FLAME), "--set", setting).stdout)
    for key in keys:
        value = value[key]
    assert value == want


@pytest.mark.parametrize("name", ["pack.ifs", "pack.flame"])
def test_imported_scenes_have_paths(name):
    scene = yaml.safe_load(run("convert", FIXTURES / name, "--set", "maps.2.affine.1.3=9").stdout)
    assert scene["maps"][1]["affine"][0][2] == 9


@pytest.mark.parametrize("path, words", [
    ("image.gama", "'image.gamma'?"), ("imge.gamma", "'image.gamma'?"), ("gamma", "'image.gamma'?"),
    ("image.seed", "'render.seed'?"), ("Laen", "'Lean'?"), ("params.new", "has Lean"), ("map.1.p", "'maps.1.p'?"),
    ("maps.0.p", "items 1 to 2"), ("maps.3.p", "items 1 to 2"), ("maps.1.name.x", "single value"),
    ("maps.2.variations.julian.power", "'maps.1.variations.julian.power'?"),
    ("maps.1.variations.julian.powr", "'maps.1.variations.julian.power'?"),
    ("maps.1.variations.swril", "'maps.1.variations.swirl'?"), ("maps..p", "no 'maps..p'")])
def test_wrong_path_suggests_the_nearest(path, words):
    assert words in refusal("convert", write("s.yaml", FLAME), "--set", f"{path}=1")
    assert words in refusal("sweep", "s.yaml", "--vary", f"{path}=1,2", "-o", "out")
    assert not Path("out").exists()


def test_one_value_cannot_be_varied_twice():
    for first, second, words in (("lean", "params.lean", "twice"), ("maps.stem.p", "maps.1.p", "twice"),
                                 ("render.samples", "render.quality", "not both"),
                                 ("render.noise", "render.samples", "not both")):
        assert words in refusal("sweep", "fern", "--vary", f"{first}=1", "--vary", f"{second}=1", "-o", "out")


def picture_of_fern(*settings):
    run("render", "fern", *QUICK, *(f"--set={setting}" for setting in settings), "-o", "alone.tif")
    return Path("alone.tif").read_bytes()


@pytest.mark.parametrize("inner, outer", [
    ("maps.2.affine.1.3=0.25", "maps.2.affine=[[0.85, 0.04, 0], [-0.04, 0.85, 1.5]]"),
    ("image.palette_steps=true", "image.palette=ember")])
def test_no_varied_value_undoes_another(inner, outer):
    run("sweep", "fern", "--vary", inner, "--vary", outer, *QUICK, "-o", "out")
    assert Path("out/frame-00000.tif").read_bytes() == picture_of_fern(outer, inner)


def test_palettes_do_not_silently_reset_their_steps():
    def steps(image, *options):
        write("s.yaml", FLAME | {"image": image})
        return yaml.safe_load(run("convert", "s.yaml", *options).stdout)["image"].get("palette_steps")

    ink, option = "--set=image.palette=ink", "--set=image.palette_steps=true"
    assert steps({"palette": "gold", "palette_steps": True}, ink) is None
    assert steps({"palette_steps": True}, ink) and steps({"palette": "gold"}, option, ink)


def test_steps_from_an_option_outlast_a_varied_palette_here_and_in_the_copy_for_slurm():
    def steps(folder):
        return yaml.safe_load(run("convert", f"{folder}/frame-00001.cwh").stdout)["image"].get("palette_steps")

    scene = write("s.yaml", built_in("fern") | {"image": {"palette": "gold"}})
    jobs = ["--vary", "image.palette=ember,ink", "--format", "cwh"]
    run("sweep", scene, *QUICK, "--palette-steps", "true", *jobs, "-o", "here")
    assert steps("here") is True
    # With no sbatch to be found, the copy is saved and nothing is submitted.
    run("sweep", scene, *QUICK, "--palette-steps", "true", *jobs, "-o", "there", "--slurm", env={"PATH": "/none"},
        status=1)
    keys = Path("there/sweep.json").read_text()
    run("sweep", *Path("there/slurm").glob("input-*.yaml"), *jobs, "-o", "there")
    assert steps("there") is True and Path("there/sweep.json").read_text() == keys


def test_palette_files_are_swept_and_watched():
    command = ["sweep", "fern", "--vary", "image.palette=a.map,ember", *QUICK, "-o", "out"]
    for last, rendered in (("255 0 0", 2), ("255 0 0", 0), ("0 0 255", 1)):
        write("a.map", f"0 0 0\n90 90 90\n{last}\n")
        assert report(*command)["rendered"] == rendered
    assert Path("out/frame-00000.tif").read_bytes() == picture_of_fern("image.palette=a.map")


def test_a_range_keeps_every_digit_of_a_seed():
    run("sweep", "fern", "--vary", f"render.seed={10**15}:{10**15 + 2}:3", *QUICK, "-o", "out")
    seeds = [row["render.seed"] for row in csv.DictReader(Path("out/manifest.csv").open())]
    assert seeds == [str(10**15 + k) for k in range(3)]


def test_each_job_is_the_render_with_its_values():
    done = report("sweep", "fern", "--vary", "render.seed=0:3:4", "--vary", "maps.2.p=max(0.5, 0),0.9",
                  "--vary", "render.sampling=plain,focused", *QUICK, "--format", "npy", "-o", "out")
    assert done["walks"] == 16
    for row in list(csv.DictReader(Path("out/manifest.csv").open()))[::3]:
        want = counts("fern", *QUICK, "--seed", row["render.seed"], "--sampling", row["render.sampling"],
                      "--set", "maps.2.p=" + row["maps.2.p"])
        assert np.array_equal(np.load("out/" + row["file"]), want)


@pytest.mark.parametrize("variations, walks", [
    (["image.gamma=1,2,4"], 1), (["g=1,3", "lean=0,0.1"], 2), (["image.color=gray,map,density"], 2),
    (["image.color=state", "image.palette=ember,ink", "image.exposure=0,1"], 2),
    (["image.mix=coordinate", "image.background=dark,light"], 1), (["image.brightness=0,2,3"], 2),
    (["image.crop=none,20x9+5+30", "image.line_weight=0,1", "image.bleed=0,3px"], 2)])
def test_jobs_that_differ_in_their_look_share_a_walk(variations, walks):
    fern = built_in("fern")
    write("s.yaml", fern | {"params": fern["params"] | {"g": 2}, "image": {"gamma": "g"}})
    assert report("sweep", "s.yaml", *(f"--vary={v}" for v in variations), *QUICK, "-o", "out")["walks"] == walks
    for row in csv.DictReader(Path("out/manifest.csv").open()):
        names = [variation.split("=")[0] for variation in variations]
        run("render", "s.yaml", *QUICK, *(f"--set={name}={row[name]}" for name in names), "-o", "alone.tif")
        assert Path("out", row["file"]).read_bytes() == Path("alone.tif").read_bytes()
    assert {path.suffix for path in Path("out/jobs").iterdir()} == {".json"}


def test_shards_share_a_walk_too():
    common = ["sweep", "fern", "--vary", "image.gamma=1,2,-1,4", *QUICK, "-o", "out", "--json"]
    shards = [subprocess.Popen([PROGRAM, *common, f"--shard={k}/3"], stdout=subprocess.PIPE) for k in range(3)]
    reports = [json.loads(shard.communicate(timeout=200)[0]) for shard in shards]
    assert [sum(done[key] for done in reports) for key in ("walks", "rendered")] == [1, 3]
    assert {path.suffix for path in Path("out/jobs").iterdir()} == {".json"}


def test_a_signal_stops_jobs_that_run_side_by_side():
    common = ["sweep", "fern", "--vary", "render.seed=0:9999:10000", *QUICK, "--format", "npy", "-o", "out"]
    sweep = start(*common)
    while sweep.poll() is None and len(list(Path("out").glob("*.npy"))) < 6:
        time.sleep(0.01)
    sweep.send_signal(signal.SIGTERM)
    assert sweep.wait(200) == 75
    rows = list(csv.DictReader(Path("out/manifest.csv").open()))
    assert {row["status"] for row in rows} == {"done", "pending"}
    assert {row["file"] for row in rows if row["file"]} == {path.name for path in Path("out").glob("*.npy")}


def test_a_bleed_is_not_mistaken_for_a_larger_size():
    """Two of these jobs are 60 pixels wide."""
    assert report("sweep", "fern", "--size", "1x1in", "--samples", "1e5", "--vary", "image.dpi=50,60",
                  "--vary", "image.bleed=0,5px", "-o", "out")["walks"] == 4
