"""The benchmark's reports and checks. No test looks at a speed."""

import csv
import json
import subprocess
import sys
from datetime import datetime
from pathlib import Path
from statistics import geometric_mean, median
from xml.etree import ElementTree

import pytest
from pytest import approx
from support import BUILD, FIXTURES, ROOT, TWO_DEVICES, fault, refusal, report, run, write

OLD = FIXTURES / "bench-2.json"
RELEASED_COLUMNS = """scene size color sampling kernel samples_per_second slowest fastest share_of_walk share_of_scatter
    compile_seconds write_seconds verified device platform driver version suite seconds_to_clean""".split()
CURVED_LINE = {"maps": [{"formula": ["x*x/3"]}, {"formula": ["(x + 1)/2"]}]}  # which has only plain sampling


def tired(name):
    return {"LD_PRELOAD": str(BUILD / "tests" / "pretended_gpu.so"), "GPU_TIRES": name}


def burn_on_both(seconds):
    return ["bench", write("line.yaml", CURVED_LINE), "--size", "1024x64", "--device", "0,1", "--burn", seconds]


def make_tables(*arguments):
    return subprocess.run([sys.executable, ROOT / "bench/tables.py", *arguments], capture_output=True, text=True)


def changed(name, factors=(1, 1), each=(), **keys):
    """The released run, with its rates multiplied and some keys replaced."""
    saved = {**json.loads(OLD.read_text()), **keys}
    for result, factor in zip(saved["results"], factors):
        result.update({key: result[key] * factor for key in ("samples_per_second", "slowest", "fastest")}, **dict(each))
    return write(name, json.dumps(saved))


def test_quick_suite_and_its_reports():
    got = report("bench", "--quick", "-o", "run.json", "-o", "run.csv", "-o", "run.svg")
    old, (device,) = json.loads(OLD.read_text()), got["devices"]
    assert got == json.loads(Path("run.json").read_text()) and (got["suite"], got["score_version"]) == (3, 1)
    assert got.keys() >= old.keys() and got["results"] == device["results"]
    assert datetime.strptime(got["date"], "%Y-%m-%dT%H:%M:%SZ") and got["system"]["name"]
    assert device["units"] and device["memory"]
    for result, row in zip(got["results"], csv.DictReader(open("run.csv")), strict=True):
        timings = result["timings"]
        assert result.keys() >= old["results"][0].keys() and list(row)[:len(RELEASED_COLUMNS)] == RELEASED_COLUMNS
        assert (result["slowest"], result["fastest"]) == (min(timings), max(timings))
        assert result["samples_per_second"] == median(timings)
        assert result["share_of_walk"] == approx(float(row["samples_per_second"]) / got["ceilings"]["walk"])
        assert result["verified"] == "counts" and result["timed_samples"] % result["samples"] == 0
        assert (row["device"], row["checksum"]) == (got["device"], result["checksum"])
    scored = [result for result in got["results"] if result["scored"]]
    assert got["score"] == device["score"] == approx(geometric_mean(result["samples_per_second"] for result in scored) / 1e6)
    manual = (ROOT / "docs/bench.md").read_text()
    assert len(scored) == 4 and all(f"{result['samples']:,} | `{result['checksum']}`" in manual for result in scored)
    assert bool(got["warnings"]) == any(result["spread"] > 0.15 for result in got["results"])
    flame = {result["sampling"]: result for result in got["results"] if result["scene"] == "flame"}
    needed = {name: result["seconds_to_clean"] * result["samples_per_second"] for name, result in flame.items()}
    assert needed["guided"] < needed["plain"] / 1.5
    assert len(ElementTree.parse("run.svg").findall("{*}polyline")) == 2
    assert len(report("bench", "--compare", OLD, "run.json")["results"]) == 2

    page = write("page.md", "before\n<!-- tables -->\nstale\n<!-- end of tables -->\nafter\n")
    assert make_tables("--results", ".", "--page", page, "--check").returncode == 1
    assert make_tables("--results", ".", "--page", page).returncode == 0
    text = Path(page).read_text()
    assert f"| {got['score']:.0f} |" in text and "stale" not in text
    assert text.startswith("before") and text.endswith("after\n")


def test_the_manual_has_the_tables_of_the_kept_runs():
    done = make_tables("--check")
    assert done.returncode == 0, done.stderr


def test_a_burn_loads_each_device():
    got = report(*burn_on_both(0.5), "-o", "burn.csv", "-o", "burn.svg", env=TWO_DEVICES)
    assert {lap["device"] for lap in got["rates"]} == {0, 1} and got["score"] is None
    times = [float(row["seconds"]) for row in csv.DictReader(open("burn.csv"))]
    assert times == approx([lap["seconds"] for lap in got["rates"]])
    assert len(ElementTree.parse("burn.svg").findall("{*}polyline")) == 2
    for total, first, second in zip(got["results"], *(device["results"] for device in got["devices"]), strict=True):
        assert total["checksum"] == first["checksum"] == second["checksum"] and int(total["checksum"], 16)
        assert total["samples_per_second"] == approx(first["samples_per_second"] + second["samples_per_second"])


def test_a_burn_names_the_device_that_misplaces_hits():
    env = {**TWO_DEVICES, **tired("pthread")}
    message = refusal(*burn_on_both(20), "--quiet", status=3, env=env)
    assert "pthread" in message and "basic" not in message and "wrong checksum" in message


def test_fast_wrong_device_fails():
    assert "wrong counts" in refusal("bench", "fern", "--quick", status=3, env=fault("corrupt", 4096))


def test_any_number_of_runs_compare():
    runs = [OLD, changed("first.json", (2, 8), suite=1), changed("gpu.json", (9, 1), {"kernel": "portable"}, device="card")]
    got = report("bench", "--compare", *runs)
    assert [each["ratio"] for each in got["runs"]] == approx([1, 4, 3])
    assert got["ratio"] == approx(3) and got["after"] == "card"
    assert [(row["ratio"], row["beyond_spread"]) for row in got["results"]] == [(approx(9), True), (1, False)]
    shown = run("bench", "--compare", *runs)
    assert "4.00  cases   first.json" in shown.stdout
    assert "first.json and the first run are of different versions" in shown.stderr


def test_scores_compare_only_within_a_version():
    versions = {100: 1, 250: 1, 900: 2}
    runs = [changed(f"{score}.json", score=score, score_version=version) for score, version in versions.items()]
    later = report("bench", "--compare", *runs)["runs"][1:]
    assert [(each["ratio"], each["ratio_of"]) for each in later] == [(2.5, "scores"), (1, "cases")]


def test_comparing_warns_of_runs_that_are_unlike():
    runs = [changed("a.json", each={"checksum": "1"}), changed("b.json", each={"checksum": "2"}, warnings=["wide spread"]),
            changed("c.json", each={"scene": "other"})]
    done = run("bench", "--compare", *runs, "--json")
    assert json.loads(done.stdout)["ratio"] is None
    assert all(words in done.stderr for words in ("another checksum", "b.json: wide spread", "c.json has no case in common"))


@pytest.mark.parametrize("arguments, words", [
    (["--compare"], "takes saved runs"), (["--compare", OLD, "zero.json"], "zero.json: result 2"),
    (["--compare", OLD, "--burn", 1], "does not go with"), (["--burn", 0], "--burn"), (["--burn", "soon"], "--burn")])
def test_bad_usage(arguments, words):
    changed("zero.json", (1, 0))
    assert words in refusal("bench", *arguments)
