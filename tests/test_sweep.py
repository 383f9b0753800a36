"""Sweeps, here and on a real Slurm."""

import csv
import html
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import yaml
from pytest import approx
from support import ROOT, built_in, counts, refusal, report, run, start, write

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


def test_dry_run_fits_ten_thousand_jobs_in_an_array():
    got = report("sweep", "julia", "--vary", "a=0:1:100", "--vary", "b=0:1:100", "-o", AWKWARD, "--slurm", "--dry-run")
    assert "--array=0-999\n" in got["task_script"] and os.listdir() == []
    subprocess.run(["bash", "-n", write("task.sh", got["task_script"])], check=True)


@pytest.fixture(scope="module")
def cluster():
    if not shutil.which("slurmctld") or os.geteuid():
        pytest.skip("needs Slurm, and root")
    with tempfile.TemporaryDirectory() as folder:
        script = ["bash", ROOT / "scripts/slurm-cluster.sh"]
        try:
            subprocess.run([*script, "start", folder], check=True, stdout=subprocess.DEVNULL)
            yield {"SLURM_CONF": f"{folder}/slurm.conf"}
        finally:
            subprocess.run([*script, "stop", folder], check=True)


def test_sweep_on_slurm(cluster):
    common = ["sweep", "interval", "--rows", write("r.csv", "eps\n0.1\n0.2\n0.3\n"), *QUICK]
    run(*common, "-o", AWKWARD, "--slurm", "--shards", 2, "--sbatch=--time=10", "--wait", env=cluster)
    assert report(*common, "-o", AWKWARD)["rendered"] == 0 and not os.path.exists("oops")
    assert np.array_equal(np.load(Path(AWKWARD, "frame-00002.npy")), counts("interval", "--set", "eps=0.3", *QUICK[:4]))


def test_sharded_render_on_slurm_with_a_task_requeued(cluster):
    def slurm(*words):
        return subprocess.run(words, env={**os.environ, **cluster}, capture_output=True, text=True).stdout

    size, out = ["--size", "300x260", "--samples", "3e9"], AWKWARD + ".npy"
    job = report("render", "fern", *size, "-o", out, "--slurm", "--shards", 2, "--checkpoint-every", 0, env=cluster)
    task, log = job["array_job"] + "_0", Path(job["folder"], "task-0.log")
    deadline = time.monotonic() + 240
    while not Path(job["folder"], "part-0-of-2.cwh").exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    slurm("scancel", "--batch", "--signal=USR1", task)
    while slurm("squeue", "-h") and time.monotonic() < deadline:
        time.sleep(0.5)
    assert "stopped, with the work saved" in log.read_text() and "wrote" in log.read_text()
    assert report("status", job["folder"])["runs"][0]["done"] == 2
    assert np.array_equal(np.load(out), counts("fern", *size))
