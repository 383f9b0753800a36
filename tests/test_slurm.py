"""Renders and sweeps on a real Slurm, which runs on this machine's loopback."""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
from support import ROOT, counts, report, run, write

QUICK = ["--size", "64x64", "--samples", "1e5", "--format", "npy"]
AWKWARD = "=it's a \"$(touch oops)\" <b>"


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
