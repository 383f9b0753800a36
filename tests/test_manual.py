"""The manual says what the program does."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image
from support import PROGRAM, ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB"), float)


def test_tutorial_gives_what_it_shows():
    done = subprocess.run(["sh", ROOT / "scripts/tutorial.sh", PROGRAM], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    page = (ROOT / "docs/tutorial.md").read_text()
    for line in re.search(r"```text\n(.*?)```", page, re.DOTALL)[1].splitlines():
        assert line in done.stdout
    for name in re.findall(r"\(pictures/tutorial/(.*?)\)", page):
        made, = Path().rglob(name)
        # Another C library may give another plan, and so other grain.
        assert np.abs(pixels(made) - pixels(ROOT / "docs/pictures/tutorial" / name)).mean() < 1, name
    run("render", "wreath.tif", "-o", "again.tif")
    assert np.array_equal(tifffile.imread("again.tif"), tifffile.imread("wreath.tif"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_source_files_that_a_page_names_exist(page):
    paths = re.findall(r"`((?:host|kernels|tests|scripts|configs|bench|python|docs)/[\w./*-]*)`", page.read_text())
    assert [path for path in paths if not list(ROOT.glob(path.rstrip("/")))] == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{path}#{anchor}"
