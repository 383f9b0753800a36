"""Sweeps."""

import csv
import fcntl
import html
import json
import os
import shutil
import zlib
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx
from support import built_in, counts, refusal, report, run, start, write

QUICK = ["--size", "64x64", "--samples", "1e5", "--format", "npy"]
AWKWARD = "=it's a \"$(touch oops)\" <b>"


def manifest(folder):
    return list(csv.DictReader(Path(folder, "manifest.csv").open()))


def test_grid_figures_and_doing_only_what_is_needed():
    common = ["sweep", write("s.yaml", built_in("interval")), "--vary", "eps=-0.3:0.3:3", *QUICK, "-o", "out"]
    assert report(*common, "--shard", "1/2")["rendered"] == 1
    assert [row["status"] for row in manifest("out")] == ["pending", "done", "pending"]
    assert report("status", "out")["runs"][0]["done"] == 1
    assert report(*common)["rendered"] == 2
    rows = manifest("out")
    assert [row["eps"] for row in rows] == ["-0.3", "0", "0.3"]
    assert [float(rows[1][key]) for key in ("mean_x", "variance_x", "exponent", "covered")] == \
        approx([1 / 2, 1 / 12, -np.log(2), 64], abs=0.01)
    assert np.array_equal(np.load("out/" + rows[2]["file"]), counts("s.yaml", "--set", "eps=0.3", *QUICK[:4]))
    os.remove("out/" + rows[0]["file"])
    assert report(*common)["rendered"] == 1
    write("s.yaml", built_in("interval") | {"view": {"x": [0, 2]}})
    assert report(*common)["rendered"] == 3


@pytest.mark.parametrize("before, after", [(1, 100001), (100001, 1)])
def test_the_manifest_finds_frames_when_their_padding_has_changed(before, after):
    def sweep(jobs, *options, status=0):
        rows = write("r.csv", "eps\n" + "0.1\n" * jobs)
        run("sweep", "interval", "--rows", rows, *QUICK, "-o", "out", *options, status=status)

    sweep(before, "--shard", f"0/{before}", "--no-manifest")
    sweep(after, "--collect", status=int(after > 1))
    first = manifest("out")[0]
    assert first["status"] == "done" and Path("out", first["file"]).exists()
    assert f'href="{first["file"]}"' in Path("out/index.html").read_text()


def test_a_warning_about_the_scene_is_said_once():
    scene = write("s.yaml", built_in("fern") | {"driver": {"type": "champernowne"}})
    for command in (["sweep", scene, "--vary", "lean=0,0.01,0.02", "--fixed", *QUICK, "-o", "out"],
                    ["analyze", scene, "--derivative", "lean"], ["convert", scene, "--set", "image.gamma=2"]):
        assert run(*command).stderr.count("takes no notice") == 1


def test_failed_job_is_recorded_and_text_stays_text():
    scene = write("s.yaml", built_in("interval") | {"name": AWKWARD})
    run("sweep", scene, "--vary", "eps=0.7,=<i>,0.1", *QUICK, "-o", AWKWARD, status=1)
    rows, page = manifest(AWKWARD), Path(AWKWARD, "index.html").read_text()
    assert [row["status"] for row in rows] == ["failed", "failed", "done"] and "negative" in rows[0]["message"]
    assert rows[1]["eps"] == "'=<i>"
    assert "<b>" not in page and "<i>" not in page and AWKWARD in html.unescape(page)


@pytest.mark.parametrize("content", [
    'a,b\r\n-0.4,0.5\r\n"0,1",0.2\r\n,\r\n'.encode("utf-8-sig"), "a\tb\n\u22120.4\t0.5\n0.1\t0.2".encode("utf-16"),
    b"sep=;\nA;;B;\n-0,4;;0,5;\n\n0,1;;0,2;\n", b' "a" , b\r-0.4, 0.5\r0.1, 0.2\r'])
def test_rows_as_spreadsheets_save_them(content):
    run("sweep", "julia", "--rows", write("ROWS.CSV", content), "--collect", "-o", "out", status=1)
    assert [(row["a"], row["b"]) for row in manifest("out")] == [("-0.4", "0.5"), ("0.1", "0.2")]


@pytest.mark.parametrize("content, words", [("a,b\n1,2\n0,5,1\n", "r.csv:3"), ('a\n"1\n', "never closed"),
                                            ("a,b\n1\n", "no value for 'b'"), ("c\n1\n", "no parameter 'c'"),
                                            ("a\n(0.4)\n", "negative")])
def test_bad_rows(content, words):
    assert words in refusal("sweep", "julia", "--rows", write("r.csv", content), "-o", "out")
    assert not os.path.exists("out")


def test_fixed_view_and_exposure():
    run("sweep", "fern", "--vary", "lean=-0.1,0.1", *QUICK, "--format", "cwh", "--fixed", "-o", "out")
    a, b = (yaml.safe_load(run("convert", f"out/frame-0000{k}.cwh").stdout) for k in (0, 1))
    assert a["view"] == b["view"] and a["image"] == b["image"] and a["image"]["brightness"] > 0


def test_processes_share_a_folder():
    common = ["sweep", "interval", "--vary", "eps=-0.4:0.4:24", *QUICK, "-o", "out"]
    assert [job.wait(200) for job in [start(*common) for _ in range(3)]] == [0, 0, 0]
    assert [row["status"] for row in manifest("out")] == ["done"] * 24
    assert not list(Path("out").rglob("*.lock"))


def sweep_of_eps(values, formats, *more, scene="interval", status=0):
    return run("sweep", scene, "--vary", f"eps={values}", *QUICK, "--format", formats, "-o", "out", *more,
               status=status)


def frames():
    return sorted(path.name.removeprefix("frame-0000") for path in Path("out").glob("frame-*"))


def test_smaller_sweep_leaves_no_old_frame():
    sweep_of_eps("0,0.1,0.2,0.3", "npy,png")
    sweep_of_eps("0", "npy,png", "--collect")
    assert len(frames()) == 8
    assert "2 more jobs" in sweep_of_eps("0,0.1", "npy,png").stderr
    assert frames() == ["0.npy", "0.png", "1.npy", "1.png"]
    assert len(os.listdir("out/jobs")) == len(os.listdir("out/thumbnails")) == 2
    sweep_of_eps("0,0.1", "tif,png")
    assert frames() == ["0.png", "0.tif", "1.png", "1.tif"]
    sweep_of_eps("0,0.7", "tif", status=1)
    assert frames() == ["0.tif"] and os.listdir("out/thumbnails") == ["00000.png"]


def test_smaller_sweep_keeps_what_is_the_users_own():
    write("older.tif", "mine")
    write("outside.tif", "mine")
    sweep_of_eps("0,0.1,0.2,0.3,0.4", "tif")
    record = json.loads(Path("out/jobs/00004.json").read_text())
    record["files"].append("../outside.tif")
    record["checksums"]["../outside.tif"] = [4, zlib.crc32(b"mine")]
    write("out/jobs/00004.json", json.dumps(record))
    for name in ("frame-00001.tif", "frame-00001.jpg", "frame-00009.tif"):
        write(f"out/{name}", "mine")
    os.replace("older.tif", "out/frame-00002.tif")
    said = sweep_of_eps("0", "npy", scene="out/frame-00003.tif").stderr
    assert frames() == ["0.npy", "1.jpg", "1.tif", "2.tif", "3.tif", "9.tif"] and os.path.exists("outside.tif")
    assert "frame-00001.tif" in said and "frame-00002.tif" in said


@pytest.mark.parametrize("records_first", [True, False])
def test_frames_of_a_copied_folder_are_judged_by_their_contents(records_first):
    sweep_of_eps("0,0.1,0.2,0.3", "npy")
    edited = bytearray(Path("out/frame-00002.npy").read_bytes())
    edited[-1] ^= 1
    write("out/frame-00002.npy", bytes(edited))
    older = json.loads(Path("out/jobs/00003.json").read_text())
    del older["checksums"]
    write("out/jobs/00003.json", json.dumps(older))
    os.rename("out", "original")
    for path in sorted(Path("original").rglob("*.*"), key=lambda path: (path.suffix == ".json") != records_first):
        copy = Path("out", *path.parts[1:])
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(path, copy)
    said = sweep_of_eps("0", "npy").stderr
    assert frames() == ["0.npy", "2.npy", "3.npy"]
    assert sorted(os.listdir("out/jobs")) == ["00000.json", "00002.json", "00003.json"]
    assert "1 more job," in said and "frame-00002.npy" in said and "frame-00003.npy" in said


def test_jobs_under_noise_have_locks_of_their_own():
    os.makedirs("out/jobs")
    with open("out/jobs/00000.json.lock", "w") as lock:
        fcntl.lockf(lock, fcntl.LOCK_EX)
        run("sweep", "fern", "--vary", "image.gamma=2,3", "--size", "32x32", "--noise", 20, "--shard", "1/2",
            "-o", "out")
    assert frames() == ["1.tif"]
