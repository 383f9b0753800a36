"""The benchmark's reports. No test looks at a speed."""

import csv
import json
from pathlib import Path
from xml.etree import ElementTree

from pytest import approx
from support import fault, refusal, report, write


def test_quick_suite_and_its_reports():
    got = report("bench", "--quick", "-o", "run.json", "-o", "run.csv", "-o", "run.svg")
    assert got == json.loads(Path("run.json").read_text()) and got["driver"] and got["suite"] == 2
    for result, row in zip(got["results"], csv.DictReader(open("run.csv")), strict=True):
        assert 0 < result["slowest"] <= result["samples_per_second"] <= result["fastest"]
        assert result["share_of_walk"] == approx(float(row["samples_per_second"]) / got["ceilings"]["walk"])
        assert result["verified"] == "counts" and row["device"] == got["device"]
    flame = {result["sampling"]: result for result in got["results"] if result["scene"] == "flame"}
    needed = {name: result["seconds_to_clean"] * result["samples_per_second"] for name, result in flame.items()}
    assert needed["guided"] < needed["plain"] / 1.5
    assert len(ElementTree.parse("run.svg").findall("{*}polyline")) == 2
    got["results"][0]["samples_per_second"] *= 2
    compared = report("bench", "--compare", "run.json", write("new.json", json.dumps(got)))
    assert [row["ratio"] for row in compared["results"]] == [2] + [1] * (len(got["results"]) - 1)


def test_fast_wrong_device_fails():
    assert "wrong counts" in refusal("bench", "fern", "--quick", status=3, env=fault("corrupt", 4096))
