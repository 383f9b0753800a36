"""The table of docs/variations.md, from the program's own list. Run this file to write it anew."""

import subprocess

from support import BUILD, ROOT

PAGE = ROOT / "docs/variations.md"
PROBE = BUILD / "tests/variation_values"
HEADING = "| variation | parameters, with defaults other than 0 | marks |\n| --- | --- | --- |\n"


def variations():
    """The parameters of each, as words like `power=2`, and its marks."""
    lines = subprocess.run([PROBE, "list"], capture_output=True, text=True, check=True).stdout.splitlines()
    return {name: (parameters.split(), marks.split()) for name, parameters, marks in (line.split("\t") for line in lines)}


def parameter_cell(words):
    parts = (word.partition("=") for word in words)
    return ", ".join(f"`{name}` {float(usual):.6g}" if usual else f"`{name}`" for name, _, usual in parts)


def page():
    rows = [f"| `{name}` | {parameter_cell(parameters)} | {', '.join(marks)} |\n"
            for name, (parameters, marks) in sorted(variations().items(), key=lambda item: item[0].lower())]
    return PAGE.read_text().partition(HEADING)[0] + HEADING + "".join(rows)


if __name__ == "__main__":
    PAGE.write_text(page())
