"""A sweep's CSV, as spreadsheets and programs save it."""

import csv
import os
from pathlib import Path

import pytest
from support import refusal, run, write

SCENE = {"params": {"n": 1, "lean": 0.1}, "maps": [{"affine": [[0.5, "lean/n"]]}, {"affine": [[0.5, 0.5]]}]}
BOTH = {"n": ["1", "2"], "lean": ["0.1", "0.25"]}


def command(text):
    return "sweep", write("s.yaml", SCENE), "--rows", write("r.csv", text), "--collect", "-o", "out"


@pytest.mark.parametrize("text, want", [
    ('n,lean\n"2,500",0.1\n"10,000",0.25\n', {**BOTH, "n": ["2500", "10000"]}),
    ("n;lean\n2.500;0,1\n30.000;0,25\n", {**BOTH, "n": ["2500", "30000"]}),
    ("n;lean\n2,500;0,1\n1.234,5;0,25\n", {**BOTH, "n": ["2.500", "1234.5"]}),
    ("n;lean\n2\u00a0500;10 %\n1'000'000;2,5E-01\n", {"n": ["2500", "1000000"], "lean": ["0.1", "2.5E-01"]}),
    ("n,lean\n1.125,2.500\n", {"n": ["1.125"], "lean": ["2.500"]}),
    ("lean\n0,1\n0,25\n", {"lean": BOTH["lean"]}),
    ("Runs, of May\n\nlean\n0,1\n0,25\n", {"lean": BOTH["lean"]}),
    ("Runs for May,\n,\nn,lean\n1,0.1\n2,0.25\n", BOTH),
    ("lean\nby me, in 2024\nn;lean\n1;0,1\n2;0,25\n", BOTH),
    ("lean,0.5\n\nn,lean\n1,0.1\n2,0.25\n", BOTH),
    ("n,lean,Remarks\n1,0.1,first try\n2,0.25,\n", BOTH),
    ('Bemerkung;n;lean\n"gut;\nso";1;0,1\n;2;0,25\n', BOTH),
    ("run,n,lean,name\n7,1,0.1,a\n8,2,0.25,b\n", BOTH),
    (",n,lean\n0,1,0.1\n1,2,0.25,no name above this\n", BOTH),
    ('# n|lean\n1|="0.1"\n# n|lean\n# second file\n2|\'0.25\n', BOTH),
    ("Image.Color,maps.1.affine.1.1\ngray,1/3\n", {"image.color": ["gray"], "maps.1.affine.1.1": ["1/3"]}),
    ("```csv\nlean\n0,1-\n2-1\n```\n", {"lean": ["-0.1", "2-1"]}),
    ("lean\n0.1\nn\n", {"lean": ["0.1", "n"]}),
])
def test_values(text, want):
    run(*command(text), status=1)
    rows = list(csv.DictReader(Path("out/manifest.csv").open()))
    names = list(rows[0])
    assert {name: [row[name] for row in rows] for name in names[:names.index("file")]} == want


@pytest.mark.parametrize("text, line, words", [
    ('n,lean\n"2,500",1\n', 2, "2500 or 2.500"),
    ("n\n2,500\n", 2, "2500 or 2.500"),
    ("n;lean\n1;2\n30.000;1\n", 3, "30.000 or 30000"),
    ("n;lean\n0.5;1\n0,5;1\n1.500;1\n", 4, "line 2 has a decimal point and line 3"),
    ("lean\n0,1\n0,1,2\n", 3, "no number"),
    ("lean\n0,5*n\n", 2, "decimal comma"),
    ("n,lean\n1,01/02/2024\n", 2, "date"),
    ("n,lean\n1,0,25\n", 2, "decimal comma"),
    ("n,lean,remarks\n1,0,25\n", 2, "0,25"),
    ("n,laen\n1,0.1\n", 1, "did you mean 'lean'"),
    ("n,laen\n1,n/2\n", 1, "did you mean 'lean'"),
    ("n,tilt\n1,pi/4\n", 1, "no parameter 'tilt'"),
    ("Title\nm;laen\n1;0,1\n", 2, "no parameter 'm'"),
    ("n,palette\n1,ember\n", 1, "did you mean 'image.palette'"),
    ("n,image.colour\n1,gray\n", 1, "did you mean 'image.color'"),
    ("n,lean\n1,0.1\nlean,n\n0.25,2\n", 3, "differs from the one in line 1"),
    ("lean\n0.1\n0.2\n\nlean,n\n0.3,5\n", 1, "differs from the one in line 5"),
    ("n,lean,remarks\n1,,forgotten\n", 2, "no value for 'lean'"),
])
def test_what_is_ambiguous_or_misspelt_is_refused(text, line, words):
    message = refusal(*command(text))
    assert f"r.csv:{line}:" in message and words in message
    assert not os.path.exists("out")
