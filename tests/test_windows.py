"""What only the build for Windows does. `make test-windows` runs these, with Wine's program in place of ours."""

import fcntl
import json
import os
import pty
import re
import shutil
import struct
import subprocess
import termios
import time
from pathlib import Path

import cwh
import numpy as np
import pytest
from support import BUILD, PROGRAM, ROOT, SMALL, counts, refusal, report, run, start, write

ON_LINUX = os.environ.get("CHAOSWALK_ON_LINUX")
pytestmark = pytest.mark.skipif(not ON_LINUX, reason="`make test-windows` runs these")

FERN = (ROOT / "configs/fern.yaml").read_text()
ENDLESS = ["render", "fern", "--size", "300x260", "--samples", "1e13"]


def on_linux(*arguments):
    return subprocess.run([ON_LINUX, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def as_windows_has_it(path):
    return "Z:" + os.path.abspath(path).replace("/", "\\")


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def drafts():
    return list(Path().glob(".chaoswalk-*"))


def test_the_zip_has_the_library_and_the_licences():
    folder = next((BUILD / "Program Files").iterdir())
    assert all((folder / name).exists() for name in ("chaoswalk.dll", "library/chaoswalk.h", "LICENSE.txt"))
    licences = {path.stem: path.read_text(errors="replace") for path in (folder / "licences").iterdir()}
    assert {"tiff", "libarchive", "musl", "mingw-w64"} <= set(licences)
    assert not [name for name, text in licences.items() if "gnu general public" in " ".join(text.lower().split())]


def test_a_render_begins_on_one_system_and_ends_on_the_other():
    scene = ["render", "medusa", *SMALL]
    on_linux(*scene, "-o", "whole.npy")
    run(*scene, "--shard", "0/2", "-o", "part-0.cwh")
    on_linux(*scene, "--shard", "1/2", "-o", "part-1.cwh")
    run("merge", "PART-?.*", "-o", "merged.npy")
    on_linux(*scene, "--samples", "1e5", "--checkpoint", "c.cwh", "-o", "early.npy")
    run(*scene, "--samples", "5e5", "--checkpoint", "c.cwh", "-o", "later.npy")
    on_linux(*scene, "--checkpoint", "c.cwh", "-o", "resumed.npy")
    assert all(np.array_equal(np.load(name), np.load("whole.npy")) for name in ("merged.npy", "resumed.npy"))
    assert not drafts() and not list(Path().glob("*.lock"))


def test_paths_with_drives_backslashes_and_any_script():
    folder = Path("Meine Entwürfe", *["長" * 30] * 9)  # over the old limit of 260 characters
    folder.mkdir(parents=True)
    write(folder / "葉.yaml", FERN)
    for _ in range(2):
        run("render", as_windows_has_it(folder / "葉.yaml"), *SMALL, "-o", str(folder / "Blüte.TIF").replace("/", "\\"))
    assert sorted(os.listdir(folder)) == ["Blüte.TIF", "葉.yaml"]
    run("sweep", "fern", "--vary", "lean=0,0.1", *SMALL, "-o", r"Meine Entwürfe\new\grid")
    assert json.loads(on_linux("status", "Meine Entwürfe/new/grid", "--json"))["runs"][0]["done"] == 2


def test_the_default_output_is_named_for_the_scene_without_its_folder():
    os.mkdir("v1.2")
    write("v1.2/leaf.yaml", FERN)
    run("render", r"v1.2\leaf.yaml", *SMALL)
    assert os.path.exists("leaf.tif")


def test_wildcards_in_folders_and_without_a_match():
    for shard in range(2):
        os.mkdir(f"run {shard}")
        run("render", "fern", *SMALL, "--shard", f"{shard}/2", "-o", f"run {shard}/a.cwh")
    run("merge", r"run*\*.cwh", "-o", "merged.npy")
    assert np.array_equal(np.load("merged.npy"), counts("fern"))
    assert "cannot read none*.cwh: No such file" in refusal("merge", "none*.cwh", "-o", "a.npy")


@pytest.mark.parametrize("name", ["a?b.tif", "12:30.tif", "a|b.tif"])
def test_a_name_that_windows_forbids_is_refused_at_once(name):
    assert "does not allow such a name" in refusal(*ENDLESS, "-o", name, status=1)


def test_a_name_that_is_too_long_is_refused_at_once():
    assert "too long" in refusal(*ENDLESS, "-o", "x" * 252 + ".tif", status=1)


def test_text_passes_through_unchanged():
    scene = FERN + "\n# 葉\x1a"
    done = subprocess.run([PROGRAM, "convert", "-"], input=scene.encode("utf-16"), capture_output=True, check=True)
    assert done.stdout == on_linux("convert", "fern").encode()


def test_the_cache_is_in_the_users_local_data():
    run("render", "fern", *SMALL, "-o", "a.npy")
    assert list(Path(os.environ["WINEPREFIX"]).glob("drive_c/users/*/AppData/Local/chaoswalk/*"))


def test_without_opencl_it_says_what_to_install_and_does_the_rest():
    without = {"WINEDLLOVERRIDES": "mscoree,mshtml,opencl="}
    assert "driver of your graphics card" in refusal("render", "fern", *SMALL, status=3, env=without)
    assert report("analyze", "interval", env=without) == json.loads(on_linux("analyze", "interval", "--json"))


class Console:
    """The program on a terminal of its own, which Wine makes a console of."""

    def __init__(self, *arguments):
        self.terminal, theirs = pty.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 120, 0, 0))
        os.set_blocking(self.terminal, False)
        self.shown = b""
        self.process = subprocess.Popen(["setsid", "--ctty", PROGRAM, *arguments],
                                        stdin=theirs, stdout=theirs, stderr=theirs)
        os.close(theirs)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        os.close(self.terminal)

    def shows(self, text):
        try:
            self.shown += os.read(self.terminal, 1 << 16)
        except OSError:
            pass
        return text in self.shown

    def press_ctrl_c_while_it_walks(self):
        wait_for(lambda: self.shows(b"samples/s"))
        os.write(self.terminal, b"\3")
        wait_for(lambda: self.shows(b"\0\0") or self.process.poll() is not None)
        return self.process.returncode


def test_ctrl_c_saves_a_checkpoint_which_is_locked_until_then():
    with Console(*ENDLESS, "--checkpoint", "c.cwh", "-o", "a.tif") as console:
        wait_for(lambda: console.shows(b"samples/s"))
        assert "c.cwh" in refusal(*ENDLESS, "--checkpoint", "c.cwh", "-o", "b.tif", status=1)
        assert console.press_ctrl_c_while_it_walks() == 75
    assert cwh.sums_of("c.cwh")[0].sum() > 0 and sorted(os.listdir()) == ["c.cwh"]


def test_ctrl_c_without_a_checkpoint_leaves_the_old_picture_and_no_draft():
    write("a.tif", "old")
    with Console(*ENDLESS, "-o", "a.tif") as console:
        assert console.press_ctrl_c_while_it_walks() != 0
    assert os.listdir() == ["a.tif"] and Path("a.tif").read_text() == "old"


def test_the_drafts_of_a_killed_process_are_deleted_by_the_next():
    process = start("render", "fern", "--size", "40000x40000", "--samples", "1e5", "-o", "a.tif")
    wait_for(lambda: any(entry.stat().st_size > 1 for entry in drafts() if entry.exists()))
    process.kill()
    process.wait()
    assert drafts()
    wait_for(lambda: run("convert", "fern", "-o", "b.yaml") and not drafts())


def test_kernels_are_compiled_by_another_process():
    for cache in Path(os.environ["WINEPREFIX"]).glob("drive_c/users/*/AppData/Local/chaoswalk"):
        shutil.rmtree(cache)
    said = run("render", "fern", *SMALL, "-o", "a.npy", env={"WINEDEBUG": "-all,trace+opencl,+pid"}).stderr
    loader, compiler = (set(re.findall(rf"^(\w+):.*clCreateProgramWith{kind}", said, re.M)) for kind in ("Binary", "Source"))
    assert loader and compiler and not loader & compiler


def test_a_plan_that_follows_a_chaotic_orbit_is_never_mixed_with_another():
    """The last bit of a sine decides its starting points, unless it is told where to start."""
    chaotic = {"maps": [{"formula": ["sin(-2.2*y) - cos(2.4*x)", "sin(1.9*x) - cos(-2.1*y)"]}] * 2}
    told = {**chaotic, "view": {"x": [-2, 2], "y": [-2, 2]}, "walk": {"scatter": 1, "burn_in": 20}}
    for name, scene in (("chaotic", chaotic), ("told", told)):
        run("render", write("scene.yaml", scene), *SMALL, "--shard", "0/2", "-o", f"{name}-0.cwh")
        on_linux("render", "scene.yaml", *SMALL, "--shard", "1/2", "-o", f"{name}-1.cwh")
    assert "different renders" in refusal("merge", "chaotic-?.cwh", "-o", "a.npy")
    run("merge", "told-?.cwh", "-o", "merged.npy")
    on_linux("render", "scene.yaml", *SMALL, "-o", "whole.npy")
    assert np.array_equal(np.load("merged.npy"), np.load("whole.npy"))


def test_slurm_is_refused():
    assert "does not work on Windows" in refusal("render", "fern", "--slurm")
