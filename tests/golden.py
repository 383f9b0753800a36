"""
The cases whose counts are pinned in golden.json. Run as a script, this adds the cases that the
file lacks, such as those of a new scene. It never changes an entry: a released sampler keeps its counts.

The first 107 variations have a checksum each. The later ones have one for each group of them.
"""

import hashlib
import json
import os
import re
import tempfile
import zlib

import cwh
import variations_page
from support import ROOT, run, write

PINNED = ROOT / "tests" / "golden.json"
SETTINGS = ["--size", "150x110", "--samples", 200_003, "--seed", 7]
VARIATIONS_A_KERNEL = 9
VARIATIONS_A_GROUP = 11
BEYOND_FLAM3 = ["hemisphere", "spherical3D", "sineblur", "blur_circle", "blur_zoom", "blur_linear", "glynnia", "bwraps"]
LATER_PARAMETERS = {"elliptic_mode", "log_base", "waves2_scalez", "waves2_freqz", "pre_blur_disc", "splits_lshear",
                    "splits_rshear", "splits_ushear", "splits_dshear"}

# Parameters that choose a case or count something keep their defaults, but for those that are chosen here.
SWITCHES = """circumCircle adjustToLinear equalBlur exactCalc invert invert_distance type blur_type blur_shape overwrite
    clamp axis xaxis zero compensation cropmode static dual_t outside Num extended direct_color use_cos_x use_cos_y
    cont smooth b_type c_type d_type e_type f_type b_layer c_layer d_layer e_layer f_layer func_id color_mode
    solid cylindrical parity mode z_logscale dc number_of_stripes reverse modus_blur symmetry_z""".split()
CHOSEN_PARAMETERS = {"mandelbrot": {"iter": 12, "skin": 0.7}, "nBlur": {"numStripes": 2},
                     "fract_julia_wf": {"max_iter": 16}}


def scene_cases():
    """Every built-in scene as it comes. Plain sampling of affine systems is tried on one of each kind."""
    cases = {path.stem: [path.stem] for path in sorted((ROOT / "configs").glob("*.yaml"))}
    for name in ("fern", "nordic-leaf", "recurrent", "graph", "graph-one", "graph-joint", "snowflake", "heavy-hold"):
        cases[f"{name}, plain"] = [name, "--sampling", "plain"]
    for name in ("julia", "nordic-leaf"):
        cases[f"{name}, guided"] = [name, "--sampling", "guided"]
    # The only one whose walkers are sorted by shape.
    for sampling in ("plain", "guided"):
        cases[f"flame, {sampling}"] = [ROOT / "bench/suite/flame.yaml", "--sampling", sampling]
    return cases


def variations():
    """The first 107 variations, with the parameters that they had when their counts were pinned."""
    source = "".join(path.read_text() for path in sorted((ROOT / "host/model/variation").glob("*.inc")))
    found = dict(re.findall(r'^    \{"(\w+)",\s+"([^"]*)"', source, re.M))
    names = re.findall(r'^    \{"(\w+)"', (ROOT / "host/model/variation/flam3.inc").read_text(), re.M) + BEYOND_FLAM3
    keys = {name: [word.split("=")[0] for word in found[name].split()] for name in names}
    return {name: [key for key in keys[name] if f"{name}_{key}" not in LATER_PARAMETERS] for name in names}


def case_of_maps(maps):
    scene = {"maps": maps, "view": {"x": [-2, 2], "y": [-2, 2]}, "image": {"brightness": 1},
             "walk": {"scatter": 1, "burn_in": 20, "escape": 1e10}}
    return [write("variation.yaml", scene), "--sampling", "plain", "--kernel", "portable"]


def variation_case(name):
    """A scene has several variations, to save compiling, and gives all but one of them no chance."""
    parameters = variations()
    names = list(parameters)
    first = names.index(name) // VARIATIONS_A_KERNEL * VARIATIONS_A_KERNEL
    maps = [{"p": 1, "affine": [[0.5, 0.1, x], [-0.1, 0.5, y]]} for x, y in ((-0.6, 0.5), (0.5, -0.6))]
    for other in names[first:first + VARIATIONS_A_KERNEL]:
        values = {key: 0.7 + 0.6 * k for k, key in enumerate(parameters[other])}
        maps.append({"p": int(other == name), "color": 1, "affine": [[0.8, 0.3, 0.2], [-0.2, 0.9, 0.1]],
                     "variations": {other: {"w": 0.6, **values}}})
    return case_of_maps(maps)


def group_parameters(name, words):
    """
    A default of 0 or 1 would hide terms of the formula, so a number from 0.3 to 0.9 takes its place.
    A parameter that is added later belongs in LATER_PARAMETERS.
    """
    defaults = (word.partition("=")[::2] for word in words)
    values = {key: 0.3 + zlib.crc32(f"{name}.{key}".encode()) % 61 / 100 for key, default in defaults
              if float(default or 0) in (0, 1) and key not in SWITCHES and f"{name}_{key}" not in LATER_PARAMETERS}
    return {**values, **CHOSEN_PARAMETERS.get(name, {})}


def group_case(group):
    """
    The group's names are parted by spaces, and each gets a map. The maps turn depth into the plane,
    so that a variation which changes only the depth or the colour shows too.
    """
    known = variations_page.variations()
    maps = [{"p": 4, "color": 0, "affine": [[0.5, 0.1, 0.2, x], [-0.1, 0.5, 0.1, y], [0.2, -0.1, 0.4, 0.1]]}
            for x, y in ((-0.6, 0.5), (0.5, -0.6))]
    for name in group.split():
        maps.append({"p": 1, "color": 1, "affine": [[0.8, 0.3, 0.1, 0.2], [-0.2, 0.9, 0.2, 0.1], [0.1, 0.3, 0.7, -0.2]],
                     "variations": {name: {"w": 0.6, **group_parameters(name, known[name][0])}}})
    return case_of_maps(maps)


def checksum_of(path):
    """Of every sum of every cell, colours too."""
    sums = cwh.sums_of(path)
    assert sums[0].sum() > 10_000
    return hashlib.sha256(sums.astype("<u8").tobytes()).hexdigest()[:16]


def checksum(arguments):
    run("render", *arguments, *SETTINGS, "-o", "golden.cwh")
    return checksum_of("golden.cwh")


def scene_entry(name):
    """The plan's names are pinned too, since stored checkpoints resume only while those hold."""
    counts = checksum(scene_cases()[name])
    record = cwh.record_of("golden.cwh")
    return {"counts": counts, **{key: record[key] for key in ("fingerprint", "plan") if key in record}}


def unpinned_variations(pinned):
    done = {*pinned["variations"], *" ".join(pinned["groups"]).split()}
    return [name for name in variations_page.variations() if name not in done]


def add_missing():
    pinned = json.loads(PINNED.read_text())
    for name in scene_cases():
        if "plan" not in pinned["scenes"].get(name, {}):
            pinned["scenes"][name] = {**scene_entry(name), **pinned["scenes"].get(name, {})}
    while group := " ".join(unpinned_variations(pinned)[:VARIATIONS_A_GROUP]):
        pinned["groups"][group] = checksum(group_case(group))
    lines = {kind: ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry, sort_keys=True)}"
                              for name, entry in entries.items())
             for kind, entries in pinned.items()}
    PINNED.write_text("{" + ",\n".join(f'"{kind}": {{\n{text}\n}}' for kind, text in lines.items()) + "}\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        add_missing()
