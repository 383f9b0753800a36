"""Scenes and options: good ones in any form, and bad ones with a message that helps."""

import json
import re
import subprocess
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from support import FIXTURES, NO_DEVICE, ROOT, built_in, counts, refusal, report, run, write

HALVES = "maps:\n  - {affine: [[0.5, 0]]}\n  - {affine: [[0.5, 0.5]]}\n"
SCHEMA = json.loads((ROOT / "docs/scene.schema.json").read_text())
ALIAS_BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}, *a{k}]\n" for k in range(60))


@pytest.mark.parametrize("text, line, words", [
    (HALVES + "drivr: {}\n", 4, "did you mean 'driver'"),
    (HALVES + "driver: {type: markov, transition: [[0.5, 0.2], [0.5, 0.5]]}\n", 4, "0.7"),
    (HALVES + "version: 99\n", 4, "upgrade"),
    (HALVES + HALVES, 4, "twice"),
    ("maps:\n  - {affine: [[0,5, 0,25]]}\n", 2, "comma"),
    ("maps:\n\t- {affine: [[0.5, 0]]}\n", 2, "tab"),
    ("maps:\n  - {formula: [max(x, 0)/2]}\n", 2, "quote"),
    ("maps:\n  - {affine: [[0.5, shift]]}\n", 2, "shift"),
    ("maps:\n  - {count: inf, weight: 1/i, formula: x/2}\n", 2, "no finite sum"),
    ("maps:\n  - {variations: {sphericall: 1}}\n", 2, "spherical'"),
    ("maps: " + "[" * 100_000, 1, "nest"),
    (ALIAS_BOMB, None, "alias"),
    (f"x-text: &t {'a' * 10**6}\ndescription: [{'*t, ' * 1000}]\n" + HALVES, 2, "MiB of text"),
    (f"x-key: &k {'a' * 10**6}\ndescription: [{'{*k : 1}, ' * 1000}]\n" + HALVES, 2, "MiB of text"),
    ("name: \u00e9\u00e9\nmaps:\n  - affine: [[0.5, 0]]\n    color: #ff8800\n", 4, "needs quotes"),
    ("maps:\n  - {affine: [[0.5, 0]], p: 0,5}\n", 2, "comma"),
    ("maps:\n  - variations:\n      swirl:\n", 3, "empty"),
    ("maps:\n  - {affine: [[0.5, null]]}\n", 2, "null"),
    (f"maps: [{{count: 256, name: {'a' * 10**5}, formula: x/2}}]", 1, "name has at most"),
    (HALVES + "---\n" + HALVES, 5, "second YAML document"),
    ("maps:\n" + "  - {affine: [[0.5, 0]]}\n" * 5000, None, "4096"),
    ("maps:\n  - {affine: [[2, 1]]}\n  - {affine: [[3, 0]]}\n", None, "diverge"),
], ids=lambda value: str(value)[-20:])
def test_bad_scene_names_file_line_and_cause(text, line, words):
    message = refusal("render", write("bad.yaml", text), env=NO_DEVICE)
    assert (f"bad.yaml:{line}:" if line else "bad.yaml") in message and words in message


@pytest.mark.parametrize("option, words", [
    ("--size 0x10", "--size"), ("--samples 1e30", "--samples"), ("--set nope=1", "lean"), ("--shard 3/3", "K/N"),
    ("--view 1:1,0:1", "--view"), ("-o a.bmp", ".tif"), ("--state nope", "stem"), ("--sampels 5", "'samples'"),
    ("--kernel gpu", "portable"), ("--gamma", "needs a value"), ("--wait", "--slurm"), ("--palette mud", "ember")])
def test_bad_option(option, words):
    assert words in refusal("render", "fern", *option.split(), env=NO_DEVICE)


@pytest.mark.parametrize("name", ["scene-1.yaml", "pack.ifs", "pack.flame"])
def test_files_as_people_save_them(name):
    text, ending = (FIXTURES / name).read_text(), Path(name).suffix

    def maps(path):
        return yaml.safe_load(run("convert", path).stdout)["maps"]

    want = maps(FIXTURES / name)
    for content in (text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"), text.encode("cp1252"),
                    text.replace("\n", "\r\n"), text.replace("\n", "\r"), text.replace("-0.", "\u22120.")):
        assert maps(write("SAVED AS" + ending.upper(), content)) == want


SEEDED = HALVES + "render: {seed: 1000}\n"


@pytest.mark.parametrize("text", [
    json.dumps({"$schema": "scene.schema.json", "view": None, "name": None, **yaml.safe_load(SEEDED)}),
    '// mine\n{"maps"\n\t: [{"affine": [[0.5, 0]], "p": null}, /* two */ {"affine": [[0.5, 0.5]]},],\n'
    '\t"render": {"seed": 1000}}\n\t\n',
    "%YAML 1.1\n---\n" + SEEDED + "view: ~\nfinal:\nplot: # none\nstart: !!null ''\n...\n---\n",
    "x-a: &a {affine: [[0.5, 0]], p: 1}\nx-b: &b {affine: [[0.5, 0.5]]}\n"
    "maps: [{<<: *a, p: null}, {<<: [*b, *a], p: ~}]\nrender: {seed: 1000}\n",
    "!!omap\n- maps: [!!omap [affine: [[0.5, 0]]], {affine: [[!!float '0.5', 0.5]]}]\n- render: {seed: 1000}\n",
    f"```yaml\n{SEEDED}```\n",
], ids=range(6))
def test_scenes_as_other_tools_write_them(text):
    assert yaml.safe_load(run("convert", write("s.yaml", text)).stdout) == yaml.safe_load(SEEDED) | {"version": 1}


def test_numbers_flags_and_texts_of_yaml():
    def orbit(seed, shift, more):
        scene = f"maps: [{{affine: [[0.5, 0]]}}, {{affine: [[0.5, {shift}]]}}]\nrender: {{seed: {seed}}}\n{more}"
        return run("orbit", write("s.yaml", scene), "--steps", 40).stdout

    want = orbit(1000, -1000, "symmetry: {mirror: true}")
    for number in ("1_000", "0x3E8", "0o1750", "0b11_1110_1000", "1000.0", "1.0e+3"):
        assert orbit(number, "-" + number, "symmetry:\n  mirror: >\n    Y\nimage: {depth: 8.0}") == want


@pytest.mark.parametrize("name", ["leaf \U0001F33F", "null", "a // b", r"\ud83c\udf3f"])
def test_a_name_survives_json_and_the_recipe(name):
    run("convert", write("s.json", json.dumps({"name": name, **yaml.safe_load(HALVES)})), "-o", "s.yaml")
    assert yaml.safe_load(run("convert", "s.yaml").stdout)["name"] == name


def test_a_state_may_be_called_null():
    scene = "driver: {type: recurrent}\nmaps: [{from: null, to: null, p: 1, affine: [[0.5, 0]]}]\n"
    assert "from: null" in run("convert", write("s.yaml", scene), "--state", "null").stdout


def test_json_with_tabs_and_rows_that_nearly_sum_to_one():
    scene = built_in("square-no-repeat")
    want = counts("square-no-repeat")
    assert np.array_equal(counts(write("s.json", json.dumps(scene, indent="\t").replace('"1/3"', "0.333"))), want)


def test_built_in_scenes_are_listed_described_and_fit_the_schema():
    listed = report("scenes")["scenes"]
    assert sorted(scene["name"] for scene in listed) == sorted(p.stem for p in (ROOT / "configs").glob("*.yaml"))
    for scene in listed:
        assert scene["title"] and len(run("orbit", scene["name"], "--steps", 3).stdout.splitlines()) == 4
        jsonschema.validate(built_in(scene["name"]), SCHEMA)
    jsonschema.validate(yaml.safe_load(run("convert", FIXTURES / "pack.flame").stdout), SCHEMA)


def offered_by_reader(scene):
    """The keys or the words that the reader lists when it meets a wrong one."""
    return set(re.search(r"there are: (.*)", refusal("convert", write("s.yaml", scene)))[1].split(", "))


def test_schema_has_the_readers_keys_and_words():
    good, top = yaml.safe_load(HALVES), SCHEMA["properties"]
    assert offered_by_reader({**good, "?": 1}) == set(top)
    assert offered_by_reader({"maps": [{"?": 1}]}) == set(top["maps"]["items"]["properties"])
    for section in ("walk", "view", "image", "render", "symmetry", "final"):
        assert offered_by_reader({**good, section: {"?": 1}}) == set(top[section]["properties"])
    for section in ("image", "render", "driver"):
        for key, rule in top[section]["properties"].items():
            if "enum" in rule and key != "update":
                assert offered_by_reader({**good, section: {key: "?"}}) == set(map(str, rule["enum"]))
    keys = [offered_by_reader({**good, "driver": {"type": kind, "?": 1}})
            for kind in top["driver"]["properties"]["type"]["enum"]]
    assert set().union(*keys) == set(top["driver"]["properties"])


def test_each_key_of_the_look_has_a_flag():
    flags = report("help")["commands"]["render"]
    assert {key.replace("_", "-") for key in SCHEMA["properties"]["image"]["properties"]} <= set(flags)


def test_help_manual_page_and_completion_cover_every_option():
    page = run("help", "--man").stdout.replace("\\-", "-")
    write("completion", run("help", "--completion").stdout)
    for command, options in report("help")["commands"].items():
        script = f"source completion; COMP_WORDS=(chaoswalk {command} x --); COMP_CWORD=3; _chaoswalk;"
        offered = subprocess.check_output(["bash", "-c", script + 'echo "${COMPREPLY[@]}"'], text=True)
        described = run(command, "--help").stdout
        assert all(f"--{option}" in text for option in options for text in (page, offered, described))
