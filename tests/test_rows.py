"""A sweep's CSV, as spreadsheets and programs save it."""

import csv
import os
import re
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


NAMED = "name,n,lean\nfirst,1,0.1\nsecond,2,0.25\nthird,4,0.05\n"
BARE = "n,lean\n1,0.1\n2,0.25\n4,0.05\n"


def jobs_and_warnings(text):
    said = run(*command(text), status=1).stderr
    warned = [int(line) for line in re.findall(r"r\.csv:(\d+):", said)]
    return [float(row["n"]) for row in csv.DictReader(Path("out/manifest.csv").open())], warned


@pytest.mark.parametrize("text, lines", [
    *((NAMED + f"{label},7,0.4\n", [5]) for label in (
        "Total", "GRAND TOTAL:", "Summe", "Total général", "ИТОГО", "Yhteensä", "合计", "Σ", "Total of all runs")),
    (NAMED + "Average,2.33,0.13\n", [5]),
    (NAMED + "Total,3,0.133\n", [5]),
    (NAMED + "Total,,0.4\n", [5]),
    (NAMED + "Total,=SUM(B2:B4),=SUM(C2:C4)\n", [5]),
    (NAMED + "\nSum,7,0.4\nMean,2.3,0.1\nMedian,2,0.1\nStd dev,1.5,0.1\nMax,4,0.25\n", [6, 7, 8, 9, 10]),
    (BARE + "Total,0.4\n", [5]),
    ("image.color,n\ngray,1\ngray,2\ngray,4\nTotal,7\n", [5]),
    (BARE + "=SUM(A2:A4),=SUM(B2:B4)\n", [5]),
    (BARE + "7,0.4,<- total\n", [5]),
    ("name,n,lean\nTotal,7,0.4\na,1,0.1\nb,2,0.25\nc,4,0.05\n", [2]),
    ("name,n,lean\na,1,0.1\na,2,0.25\na Total,3,0.35\nb,4,0.05\nb Total,4,0.05\nGrand Total,7,0.4\n", [4, 6, 7]),
    ("Name;n;lean\na;1;10 %\nb;2;0,25\nc;4;0,05\nMittelwert;2,333;0,13\n", [5]),
    (",n,lean\n0,1,0.1\n1,2,0.25\n2,4,0.05\nTotal,7,0.4\n", [5]),
])
def test_summaries_are_passed_over_with_a_warning(text, lines):
    assert jobs_and_warnings(text) == ([1, 2, 4], lines)


@pytest.mark.parametrize("text, words", [
    (BARE + "7,0.4\n", "totals"), (BARE + "7,0.4\n8,0.1\n", "totals"), (NAMED + "Iomlán,7,0.4\n", "totals"),
    ("name,n\na,1\nb,2\nc,4\n,7\n", "totals"), (NAMED + "Total,9,0.7\n", "does not add up")])
def test_probable_totals_are_refused(text, words):
    message = refusal(*command(text))
    assert "r.csv:5:" in message and words in message


@pytest.mark.parametrize("text, jobs, lines", [
    ("n,lean\n1,0.1\n2,0.2\n3,0.3\n", [1, 2, 3], [4]),
    ("n,lean\n1,0.1\n2,0.2\n3,0.3\n4,0.4\n", [1, 2, 3, 4], []),
    ("n,lean\n0,0\n0,1\n1,0\n1,1\n", [0, 0, 1, 1], [5]),
    ("n,lean\n1,0\n3,0\n1,1\n3,1\n2,0.5\n", [1, 3, 1, 3, 2], [6]),
    ("n\n1\n2\n4\n7\n", [1, 2, 4, 7], [5]),
    (NAMED + "average,3,0.3\n", [1, 2, 4, 3], [5]),
    (NAMED + "total eclipse,3,0.3\nmax lean,1,0.25\n", [1, 2, 4, 3, 1], []),
    (BARE + '3,"max(0.1, 0.2)"\n', [1, 2, 4, 3], []),
])
def test_jobs_that_only_look_like_summaries_are_kept(text, jobs, lines):
    assert jobs_and_warnings(text) == (jobs, lines)


@pytest.mark.parametrize("name, values", [
    ("maps", ["[{affine: [[0.5, 0]]}, {affine: [[0.5, 0.5]]}]", '[{"affine": [[0.3, 0]]}, {"affine": [[0.3, 1]]}]']),
    ("view", ["{x: [0, 1]}", "{x: [0, 2]}"]), ("start", ["0.1", "0.2"]), ("dialect", ["plain", "apophysis"])])
def test_rows_take_the_keys_that_vary_takes(name, values):
    rows = "".join('{},"{}"\n'.format(f"{k}.png", value.replace('"', '""')) for k, value in enumerate(values))
    run(*command(f"Runs of May\nimage,{name.title()}\n{rows}"), status=1)
    run("sweep", "s.yaml", "--vary", f"{name}={','.join(values)}", "--collect", "-o", "varied", status=1)
    assert Path("out/sweep.json").read_text() == Path("varied/sweep.json").read_text()
