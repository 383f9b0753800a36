"""A machine that lets us down gives a clear message or a recovery, and never a wrong result."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from support import BUILD, NO_DEVICE, SMALL, counts, fault, refusal, report, run

RENDER = ["render", "fern", *SMALL, "-o", "a.tif"]


@pytest.mark.parametrize("name, at, status, words", [
    ("launch", 2, 3, "cannot launch"), ("skip", 2, 3, "were asked for"), ("corrupt", 4096, 3, "histogram holds"),
    ("buffer", 4096, 3, "out of device memory"), ("calloc", 1_500_000, 1, "out of memory")])
def test_fault_ends_in_a_message_and_keeps_the_old_file(name, at, status, words):
    run(*RENDER)
    before = Path("a.tif").read_bytes()
    assert words in refusal(*RENDER, "--seed", 1, status=status, env=fault(name, at))
    assert Path("a.tif").read_bytes() == before and os.listdir() == ["a.tif"]


def test_device_with_less_memory_than_it_claims_gets_smaller_bands():
    # The buffers in which the CPU kernel sorts grow with the cores, and may pass the limit themselves.
    big = ["--size", "3500x3500", "--sampling", "plain", "--kernel", "portable"]
    assert np.array_equal(counts("fern", *big, env=fault("buffer", 60_000_000)), counts("fern", *big))


@pytest.mark.parametrize("name", ["a.tif", "a.png", "a.npy", "a.cwh"])
def test_full_disk(name):
    common = ["render", "square", "--size", "2500x2500", "--samples", "3e7", "-o", name]
    run(*common)
    before = Path(name).read_bytes()
    assert name in refusal(*common, "--seed", 1, status=1, prefix=["prlimit", f"--fsize={len(before) // 2}"])
    assert Path(name).read_bytes() == before and os.listdir() == [name]


def test_unwritable_output_fails_before_any_device_is_needed():
    assert "no/such" in refusal("render", "fern", "-o", "no/such/a.tif", status=1, env=NO_DEVICE)


def test_no_driver_says_what_to_install():
    assert "pocl-opencl-icd" in refusal(*RENDER, status=3, env=NO_DEVICE)


def test_any_damage_to_a_histogram_is_noticed():
    run("render", "fern", *SMALL, "-o", "good.cwh")
    good = Path("good.cwh").read_bytes()
    for place in [0, 8, 12, len(good) // 2, *range(len(good) - 700, len(good), 37), len(good) - 1]:
        for damaged in (good[:place], good[:place] + bytes([good[place] ^ 16]) + good[place + 1:]):
            Path("bad.cwh").write_bytes(damaged)
            assert "bad.cwh" in refusal("develop", "bad.cwh", "-o", "a.npy")
    assert not os.path.exists("a.npy")


def test_kernel_cache_serves_new_numbers_and_survives_damage(tmp_path):
    own = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "POCL_CACHE_DIR": os.environ["XDG_CACHE_HOME"] + "/pocl"}
    want = counts("fern", env=own)
    run(*RENDER, "--set", "lean=0", "--seed", 4, "--size", "500x400", env={**own, **fault("compile", 1)})
    for entry in (tmp_path / "cache/chaoswalk").iterdir():
        entry.write_bytes(entry.read_bytes().replace(b"ELF", b"ELG"))
    refusal(*RENDER, status=3, env={**own, **fault("compile", 1)})
    assert np.array_equal(counts("fern", env=own), want)


def test_home_that_cannot_be_written(tmp_path):
    nowhere = {"XDG_CACHE_HOME": "", "HOME": "/proc/nonexistent", "TMPDIR": str(tmp_path)}
    assert np.array_equal(counts("fern", env=nowhere), counts("fern"))


@pytest.mark.skipif(not shutil.which("oclgrind") or "sanitize" in BUILD.name, reason="needs Oclgrind, without ASan")
@pytest.mark.parametrize("scene", ["nordic-leaf --sampling focused", "graph-joint --sampling plain", "silk",
                                   "disc-champernowne", "place-dependent"])
def test_oclgrind_finds_nothing(scene):
    done = run("render", *scene.split(), "--size", "40x40", "--samples", 500, "-o", "a.npy", "--quiet",
               prefix=["oclgrind", "--data-races", "--check-api"])
    assert "Entity:" not in done.stderr and "rror" not in done.stderr
    assert np.array_equal(np.load("a.npy"), counts(*scene.split(), "--size", "40x40", "--samples", 500))


def control_group(own, files):
    """The environment of a process whose /proc/self/cgroup says `own`."""
    for name, content in {"self": own, **files}.items():
        Path("cgroup", name).parent.mkdir(parents=True, exist_ok=True)
        Path("cgroup", name).write_text(content + "\n")
    return fault("none", 0, FAULT_CGROUP=os.path.abspath("cgroup"))


def driver_threads(**options):
    return next(device["units"] for device in report("devices", **options)["devices"]
                if "Portable" in device["platform"])


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
def test_only_the_cores_that_were_given_are_used():
    assert driver_threads(env={"SLURM_CPUS_PER_TASK": "1", "SLURM_CPUS_ON_NODE": "2"}) == 1
    assert driver_threads(env={"SLURM_CPUS_ON_NODE": "1"}) == 1
    assert driver_threads(env={"SLURM_CPUS_PER_TASK": "1", "POCL_MAX_PTHREAD_COUNT": "2"}) == 2
    assert driver_threads(env={"SLURM_CPUS_PER_TASK": "many"}) == driver_threads() > 1
    assert driver_threads(prefix=["taskset", "-c", str(min(os.sched_getaffinity(0)))]) == 1
    for quota, cores in (("50000", 1), ("150000", 2)):
        version_2 = {"job/cpu.max": f"{quota} 100000", "job/step/cpu.max": "max 100000"}
        version_1 = {"cpu/old/cpu.cfs_quota_us": quota, "cpu/old/cpu.cfs_period_us": "100000",
                     "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}
        assert driver_threads(env=control_group("0::/job/step", version_2)) == cores
        assert driver_threads(env=control_group("3:cpuset:/\n2:cpu,cpuacct:/old", version_1)) == cores


def test_only_the_memory_that_was_given_is_used():
    for job in ({"SLURM_MEM_PER_NODE": "40"}, {"SLURM_MEM_PER_CPU": "20", "SLURM_CPUS_PER_TASK": "2"},
                {"SLURM_MEM_PER_GPU": "10", "SLURM_GPUS_ON_NODE": "4"},
                control_group("0::/job/step", {"job/memory.max": str(40 << 20), "job/step/memory.max": "max"})):
        assert "the machine has 32 MiB" in refusal(*RENDER, status=1, env=job)
    run(*RENDER, env={"SLURM_MEM_PER_NODE": "0"})
