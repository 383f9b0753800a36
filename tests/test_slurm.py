"""Renders and sweeps on a real Slurm, which runs on this machine's loopback."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pytest
import yaml
from support import FIXTURES, PROGRAM, ROOT, SMALL, counts, refusal, report, run, start, write

QUICK = ["--size", "64x64", "--samples", "1e5", "--format", "npy"]
AWKWARD = "=it's a \"$(touch oops)\" <b> 100%a %j"
RENDER = ["render", "fern", *SMALL]


def test_dry_run_fits_ten_thousand_jobs_in_an_array():
    got = report("sweep", "julia", "--vary", "a=0:1:100", "--vary", "b=0:1:100", "-o", AWKWARD, "--slurm", "--dry-run")
    assert "--array=0-999\n" in got["task_script"] and os.listdir() == []
    subprocess.run(["bash", "-n", write("task.sh", got["task_script"])], check=True)


@pytest.fixture
def submitted(tmp_path):
    """Submits to a stand-in for sbatch, and gives each call's options and SBATCH_ variables."""
    os.chmod(write("sbatch", '#!/bin/bash\necho "${@:4:$#-4}" "${!SBATCH_@}" >> calls\necho "sbatch: 1 note" >&2\n'
                             'echo "${!SLURM_@}" "${!CUDA_VISIBLE@}" >> variables\n'
                             'echo "$(wc -l < calls);far"\n'), 0o755)

    def submit(*options, **variables):
        run(*RENDER, "-o", "a.tif", "--slurm", "--shards", 8, *options,
            env={"PATH": f"{tmp_path}:{os.environ['PATH']}", **variables})
        return [line.split() for line in Path("calls").read_text().splitlines()]

    return submit


@pytest.mark.parametrize("given, tasks, gathering", [
    ("--gres=gpu:1 --time=5 --gpus-per-task 1 -G2 --mem-per-gpu=1G -p big", None, "--time=5 -p big"),
    ("--gpus 1 --gpu-b=closest --cpus-per-gpu=2 --cpus-per-task=2 -H -d after:7", None, "--cpus-per-task=2"),
    ("--quiet -Q --qui --qos=low", "--qos=low", "--qos=low"),
    ("-a0-7%2", "--array=0-7%2", ""), ("--arr 1,3", "--array=1,3", ""), ("-vQa %4", "-v --array=0-7%4", "-v")])
def test_each_job_gets_the_options_that_suit_it(given, tasks, gathering, submitted):
    assert submitted(*(f"--sbatch={word}" for word in given.split())) == \
        [(tasks or given).split(), [*gathering.split(), "--dependency=afterany:1"]]


def test_variables_and_options_for_the_gathering(submitted):
    assert submitted("--sbatch-gather=--gres=scratch:1", SBATCH_GRES="gpu:1", SBATCH_ARRAY_INX="0", SBATCH_QOS="q") == \
        [["SBATCH_GRES", "SBATCH_QOS"], ["--gres=scratch:1", "--dependency=afterany:1", "SBATCH_QOS"]]


@pytest.mark.parametrize("given, variables", [
    ("--clusters=near,far", {}), ("-M near,far", {}), ("-Mall", {}), ("--cluster=near,far", {}),
    ("", {"SBATCH_CLUSTERS": "near,far"}), ("", {"SLURM_CLUSTERS": "near,far"})])
def test_later_jobs_go_to_the_cluster_that_took_the_tasks(given, variables, submitted):
    calls = submitted("--fan-in", 4, *(f"--sbatch={word}" for word in given.split()), **variables)
    assert calls[0][:len(given.split())] == given.split()
    assert calls[1:] == [["--clusters=far", f"--dependency=afterany:{job}"] for job in (1, 2)]
    assert "SLURM_CLUSTERS" not in Path("variables").read_text().partition("\n")[2]


def test_no_job_inherits_the_allocation_that_submitted_it(submitted):
    allocation = ["SLURM_JOB_ID", "SLURM_MEM_PER_NODE", "SLURM_MEM_PER_CPU", "SLURM_MEM_PER_GPU", "SLURM_CPUS_PER_TASK",
                  "SLURM_CPUS_ON_NODE", "SLURM_GPUS_ON_NODE", "SLURM_ARRAY_TASK_ID", "CUDA_VISIBLE_DEVICES"]
    submitted(SLURM_CONF="site.conf", **dict.fromkeys(allocation, "4096"))
    for seen in Path("variables").read_text().splitlines():
        assert "SLURM_CONF" in seen.split() and not set(allocation) & set(seen.split())
    assert "#SBATCH --propagate=NONE\n" in Path("a.tif.shards/task.sh").read_text()


@pytest.mark.parametrize("option", ["--sbatch=--test-only", "--sbatch=time=5", "--sbatch=-a", "--sbatch-gather=-a1",
                                    "--sbatch-gather=--clusters=other"])
def test_options_that_would_break_the_submission(option):
    assert "sbatch" in refusal(*RENDER, "-o", "a.tif", "--slurm", "--shards", 2, option, "--dry-run")


def test_many_plain_shards_are_merged_in_a_tree():
    def levels(sampling):
        got = report(*RENDER, "--sampling", sampling, "-o", "a.tif", "--slurm", "--shards", 1000, "--dry-run")
        return [merge["tasks"] for merge in got["merges"]]

    assert levels("plain") == [63, 4] and levels("focused") == [] and os.listdir() == []


def recipe_of(path):
    return yaml.safe_load(run("convert", path).stdout)


def status_of(path):
    got = report("status", path)["runs"][0]
    return got["done"], got["total"], pytest.approx(got["share"]), got["ignored"]


def test_status_counts_each_shard_of_the_latest_render_once():
    os.mkdir("parts")
    run(*RENDER, "--shard", "0/3", "-o", "parts/old.cwh")
    run(*RENDER, "--shard", "1/2", "--seed", 1, "-o", "parts/other.cwh")
    for name in ("old", "other"):
        os.utime(f"parts/{name}.cwh", (0, 0))
    run(*RENDER, "--shard", "0/2", "-o", "parts/0.cwh", "-o", "parts/copy.cwh")
    assert status_of("parts") == (1, 2, 0.5, 2)
    run(*RENDER, "--shard", "1/2", "-o", "parts/1.cwh")
    run("merge", "parts/0.cwh", "parts/1.cwh", "-o", "parts/all.cwh")
    assert status_of("parts") == (2, 2, 1, 2)
    shutil.copy(FIXTURES / "shards-1.json", "parts/shards.json")
    assert status_of("parts") == (0, 2, 0.25, 2)
    write("parts/shards.json", '{"version": 2}')
    assert "upgrade" in refusal("status", "parts")


def test_merge_refuses_shards_that_are_not_of_its_scene():
    run(*RENDER, "-o", "a.cwh")
    for change, words in ((["--seed", 1], "not of"), (["--samples", "2e6"], "asks for 2000000")):
        run("convert", "a.cwh", *change, "-o", "s.yaml")
        assert words in refusal("merge", "a.cwh", "--scene", "s.yaml", "-o", "a.tif")
    assert not os.path.exists("a.tif")


def test_picture_of_an_unfinished_render_claims_only_its_samples():
    job = start(*RENDER, "--samples", "1e14", "--checkpoint", "c.cwh", "--checkpoint-every", 0)
    wait_until(lambda: os.path.exists("c.cwh") or job.poll() is not None)
    job.terminate()
    assert job.wait(60) == 75
    done = run("merge", "c.cwh", "-o", "a.tif", "--json")
    assert "unfinished" in done.stderr
    assert recipe_of("a.tif")["render"]["samples"] == json.loads(done.stdout)["samples"] < 1e14


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def slurm(cluster, *words):
    return subprocess.run(words, env={**os.environ, **cluster}, capture_output=True, text=True).stdout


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
    within_small_job = {**cluster, "SLURM_JOB_ID": "999", "SLURM_MEM_PER_CPU": "1", "SLURM_CPUS_PER_TASK": "64"}
    run(*common, "-o", AWKWARD, "--slurm", "--shards", 2, "--sbatch=--time=10", "--wait", env=within_small_job)
    assert report(*common, "-o", AWKWARD)["rendered"] == 0 and not os.path.exists("oops")
    assert np.array_equal(np.load(Path(AWKWARD, "frame-00002.npy")), counts("interval", "--set", "eps=0.3", *QUICK[:4]))


def test_sharded_render_on_slurm_with_a_task_requeued(cluster):
    size, out = ["--size", "300x260", "--samples", "3e9"], AWKWARD + ".npy"
    job = report("render", "fern", *size, "-o", out, "--slurm", "--shards", 2, "--checkpoint-every", 0, env=cluster)
    task, log = job["array_job"] + "_0", Path(job["folder"], "task-0.log")
    wait_until(Path(job["folder"], "part-0-of-2.cwh").exists)
    slurm(cluster, "scancel", "--batch", "--signal=USR1", task)
    wait_until(lambda: not slurm(cluster, "squeue", "-h"))
    assert "stopped, with the work saved" in log.read_text() and "wrote" in log.read_text()
    assert report("status", job["folder"])["runs"][0]["done"] == 2
    assert np.array_equal(np.load(out), counts("fern", *size))


def test_render_that_is_submitted_again_fails_or_is_cancelled(cluster):
    def cancel_while_waiting(*names):
        job = subprocess.Popen([PROGRAM, *longer, "--sbatch=--hold"], env={**os.environ, **cluster},
                               stderr=subprocess.PIPE, text=True)
        wait_until(lambda: "chaoswalk-gather" in slurm(cluster, "squeue", "-h", "--format=%j"))
        for name in names:
            slurm(cluster, "scancel", f"--name={name}")
        message = job.communicate(timeout=240)[1]
        assert job.returncode == 1
        return message

    common = [*RENDER, "-o", "a.tif", "--slurm", "--shards", "1", "--wait", "--sbatch=--quiet"]
    longer = [*common, "--samples", "4000012"]
    run(*common, "--gamma", 4, env=cluster)
    run(*common, "--exposure", 1, env=cluster)
    run(*RENDER, "--exposure", 1, "-o", "here.tif")
    poster = Path("a.tif").read_bytes()
    assert poster == Path("here.tif").read_bytes()
    written = os.stat("a.tif").st_mtime_ns

    assert "0 of 1 shards are finished" in refusal(*longer, "--device", "no such device", status=1, env=cluster)
    assert "no such device" in Path("a.tif.shards/task-0.log").read_text()
    assert "asks for 4000012" in cancel_while_waiting("chaoswalk")
    assert "cancelled" in cancel_while_waiting("chaoswalk-gather", "chaoswalk")
    assert os.stat("a.tif").st_mtime_ns == written and status_of("a.tif.shards") == (0, 1, 0.25, 0)


def test_tree_of_merges_in_a_folder_with_a_backslash(cluster):
    out = "back\\slash %a.npy"
    got = report(*RENDER, "--sampling", "plain", "-o", out, "--slurm", "--shards", 3, "--fan-in", 2, "--wait",
                 "--sbatch=-a%2", env=cluster)
    assert [merge["tasks"] for merge in got["merges"]] == [2]
    assert np.array_equal(np.load(out), counts("fern", "--sampling", "plain"))
    assert Path(got["folder"], "task.log").read_text().count("wrote") == 3
    assert not Path(got["folder"], "merged").exists()


def test_refused_submission_is_explained_and_leaves_no_job(cluster):
    common = [*RENDER, "-o", "a.tif", "--slurm"]
    assert "--shards 1001 or fewer" in refusal(*common, "--shards", 1002, env=cluster)
    message = refusal(*common, "--shards", 2, "--sbatch=--hold", "--sbatch-gather=--partition=nowhere", status=1,
                      env=cluster)
    assert "nvalid partition" in message and not slurm(cluster, "squeue", "-h")
