#!/usr/bin/env python3
"""Makes the tables of docs/bench.md from the runs in bench/results/."""

import argparse
import json
import re
import sys
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parent.parent
BEGIN, END = "<!-- tables -->", "<!-- end of tables -->"


class Entry(NamedTuple):
    """One device of one run."""

    file: str
    run: dict[str, Any]
    device: dict[str, Any]


def read_entries(path: Path) -> list[Entry]:
    try:
        run = json.loads(path.read_bytes())
        entries = [Entry(path.name, run, device) for device in run["devices"]]
        is_scored = run["score"] is not None and "rates" not in run
    except (ValueError, KeyError, TypeError) as cause:
        sys.exit(f"{path} is no run of suite 3 or later that `chaoswalk bench -o` saved: {cause!r}")
    if not is_scored:
        sys.exit(f"{path} is a burn, or has no score; only runs of the suite are kept")
    return entries


def escaped(text: str) -> str:
    """A driver's or a file's name, as text in a cell of Markdown."""
    return re.sub(r"[\\|`*_<>\[\]]", r"\\\g<0>", " ".join(text.split()))


def table(headings: list[str], figures_from: int, rows: list[list[str]]) -> str:
    rule = ["---" if column < figures_from else "--:" for column in range(len(headings))]
    return "\n".join("| " + " | ".join(map(escaped, row)) + " |" for row in [headings, rule, *rows])


def score_row(entry: Entry) -> list[str]:
    file, run, device = entry
    spread = max(result["spread"] for result in device["results"] if result["scored"])
    driver, system = "{platform} {driver}".format(**device), "{name} {architecture}".format(**run["system"])
    return [device["name"], driver, system, run["date"][:10], file + (" (quick)" if run["quick"] else ""),
            str(device["units"]), f"{device['memory'] / 2**30:.1f}", f"{spread:.0%}", f"{device['score']:.0f}"]


def score_tables(entries: list[Entry]) -> list[str]:
    """One for each version of the score, since those do not compare."""
    tables = []
    for version in sorted({entry.run["score_version"] for entry in entries}, reverse=True):
        ranked = [entry for entry in entries if entry.run["score_version"] == version]
        ranked.sort(key=lambda entry: float(entry.device["score"]), reverse=True)
        headings = ["device", "driver", "system", "date", "run", "units", "GiB", "spread", f"score, version {version}"]
        tables.append(table(headings, 5, [score_row(entry) for entry in ranked]))
    return tables


def case_row(result: dict[str, Any]) -> list[str]:
    width, height = result["size"].split("x")
    clean = result["seconds_to_clean"]
    return [result["scene"], f"{width}²" if width == height else result["size"], result["color"], result["sampling"],
            result["kernel"], f"{result['samples_per_second'] / 1e6:.0f}", f"{result['spread']:.0%}",
            "" if clean is None else f"{float(f'{clean:.2g}'):g}"]


def case_tables(entries: list[Entry]) -> list[str]:
    """The cases of the newest full run of a GPU, and those of a CPU."""
    parts = []
    full = sorted((entry for entry in entries if not entry.run["quick"]), key=lambda entry: str(entry.run["date"]))
    newest = {entry.device["type"]: entry for entry in full}
    for _, (file, _, device) in sorted(newest.items(), reverse=True):
        walk, scatter = (device["ceilings"][name] / 1e6 for name in ("walk", "scatter"))
        parts.append(f"These are the cases of {escaped(file)}, on {escaped(device['name'])}.\n"
                     f"Walking alone reached {walk:.0f} million samples a second, "
                     f"and scattering alone {scatter:.0f} million.")
        headings = ["scene", "size", "colour", "sampling", "kernel", "M samples/s", "spread", "seconds to clean"]
        parts.append(table(headings, 5, [case_row(result) for result in device["results"]]))
    return parts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, default=ROOT / "bench/results", help="the folder of runs")
    parser.add_argument("--page", type=Path, default=ROOT / "docs/bench.md", help="the page whose tables are replaced")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if the page is out of date")
    options = parser.parse_args()
    page = options.page.read_text(encoding="utf-8")
    before, _, rest = page.partition(BEGIN)
    _, end, after = rest.partition(END)
    if not end:
        sys.exit(f"{options.page} must have {BEGIN} and then {END}")
    entries = [entry for path in sorted(options.results.glob("*.json")) for entry in read_entries(path)]
    if not entries:
        print(f"{options.results} has no runs, so {options.page} stays as it is")
        return
    fresh = "\n\n".join([before + BEGIN, *score_tables(entries), *case_tables(entries), END + after])
    if not options.check:
        options.page.write_text(fresh, encoding="utf-8")
    elif fresh != page:
        sys.exit(f"{options.page} is out of date; run bench/tables.py")


if __name__ == "__main__":
    main()
