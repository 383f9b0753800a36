"""Disks that a cluster shares: without locks or nameless files, and with reads that fail."""

import os
import signal
import struct
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
from support import PROGRAM, SMALL, counts, fault, refusal, report, run, write

NFS, NO_LOCKS = "tmpfile", "flock fcntl"
CHECKPOINTED = ["render", "fern", *SMALL, "--checkpoint", "c.cwh", "-o", "a.npy"]
ENDLESS = [*CHECKPOINTED, "--samples", "1e14", "--checkpoint-every", 0]


def disk_without(features):
    return fault("none", 0, FAULT_DISK=features)


@pytest.fixture
def running():
    """Starts the program, and returns once a file that matches the pattern is under way."""
    jobs = []

    def start(arguments, env, pattern, **options):
        jobs.append(subprocess.Popen([PROGRAM, *map(str, arguments)], env={**os.environ, **env},
                                     stderr=subprocess.DEVNULL, **options))
        while not any(is_under_way(path) for path in Path().glob(pattern)):
            assert jobs[-1].poll() is None
            time.sleep(0.01)
        return jobs[-1]

    yield start
    for job in jobs:
        job.kill()
        job.wait()


def is_under_way(path):
    """The trial files that precede a render are smaller."""
    try:
        return path.stat().st_size > 4096
    except FileNotFoundError:
        return False


@pytest.mark.parametrize("lacking", ["flock", NO_LOCKS])
def test_checkpoint_has_one_user_and_outlives_kill(lacking, running):
    disk = disk_without(lacking)
    job = running(ENDLESS, disk, "c.cwh")
    assert "another process" in refusal(*ENDLESS, status=1, env=disk)
    job.kill()
    job.wait()
    os.remove("c.cwh")
    run(*CHECKPOINTED, env=disk)
    assert sorted(os.listdir()) == ["a.npy", "c.cwh"]


def test_lease_of_another_machine_holds_until_it_expires():
    write("c.cwh.lease", "0123456789abcdef-1")
    assert "another process" in refusal(*CHECKPOINTED, status=1, env=disk_without(NO_LOCKS))
    os.utime("c.cwh.lease", (time.time() - 100,) * 2)
    run(*CHECKPOINTED, env=disk_without(NO_LOCKS))
    assert sorted(os.listdir()) == ["a.npy", "c.cwh"]


def test_processes_share_a_sweep_without_locks():
    sweep = [PROGRAM, "sweep", "fern", "--vary", "lean=0:0.1:8", *SMALL, "--format", "npy", "-o", "out", "--quiet"]
    jobs = [subprocess.Popen(sweep, env={**os.environ, **disk_without(f"{NO_LOCKS} {NFS}")}) for _ in range(2)]
    assert [job.wait(200) for job in jobs] == [0, 0]
    assert report("status", "out")["runs"][0]["done"] == 8
    assert not [path for path in Path("out").rglob("*") if path.suffix in (".lock", ".lease", ".guard", ".part")]


POSTER = ["render", "fern", "--size", "30000x30000", "--samples", "1e6", "-o", "big.tif"]
DRAFTS = ".chaoswalk-*.part"


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_signal_leaves_no_partial_file(number, running):
    job = running(POSTER, disk_without(NFS), DRAFTS, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    job.send_signal(number)
    assert job.wait(60) == -number and os.listdir() == []


def test_ignored_signal_stays_ignored(running):
    job = running(ENDLESS, {}, "c.cwh", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
    job.send_signal(signal.SIGHUP)
    job.send_signal(signal.SIGTERM)
    assert job.wait(60) == 75


def test_next_writer_deletes_only_abandoned_partial_files(running):
    job = running(POSTER, disk_without(NFS), DRAFTS)
    job.send_signal(signal.SIGSTOP)
    [live] = os.listdir()
    recent, old = write(".chaoswalk-node7-12-0.part", "x"), write(".chaoswalk-node7-13-0.part", "x")
    for name in (old, write("mine.part", "x")):
        os.utime(name, (time.time() - 8 * 24 * 3600,) * 2)
    run("convert", "fern", "-o", "a.yaml", env=disk_without(NFS))
    assert set(os.listdir()) == {live, recent, "mine.part", "a.yaml"}
    job.kill()
    job.wait()
    run("convert", "fern", "-o", "a.yaml", env=disk_without(NFS))
    assert set(os.listdir()) == {recent, "mine.part", "a.yaml"}


@pytest.mark.parametrize("lacking", ["", NFS])
def test_replacing_a_file_keeps_its_permissions(lacking):
    modes = {"a.tif": 0o600, "a.png": 0o664, "a.npy": 0o440, "a.cwh": 0o666}
    owner = (1234, 5678) if os.geteuid() == 0 else (os.geteuid(), os.getegid())
    for name, mode in modes.items():
        os.chown(write(name, "old"), *owner)
        os.chmod(name, mode)
    run("render", "fern", *SMALL, "-o", "new.tif", *[f"--output={name}" for name in modes], env=disk_without(lacking))
    for name, mode in modes.items():
        about = os.stat(name)
        assert (about.st_mode & 0o777, about.st_uid, about.st_gid) == (mode, *owner) and about.st_size > 3
    assert os.stat("new.tif").st_mode == os.stat(write("usual", "")).st_mode


def test_replacing_a_file_keeps_its_access_list():
    owner, user, group, mask, others, nobody = 1, 2, 4, 16, 32, 0xffffffff
    entries = [(owner, 6, nobody), (user, 4, 1234), (group, 0, nobody), (mask, 4, nobody), (others, 0, nobody)]
    access_list = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.setxattr(write("a.yaml", "old"), "system.posix_acl_access", access_list)
    except OSError:
        pytest.skip("needs a disk with access control lists")
    run("convert", "fern", "-o", "a.yaml")
    assert os.getxattr("a.yaml", "system.posix_acl_access") == access_list


def test_read_error_is_not_damage():
    run(*CHECKPOINTED)
    before = Path("c.cwh").read_bytes()
    head, foot, index, strip = 1, 2, 3, 5
    for read in (head, foot, index, strip):
        for command in (["develop", "c.cwh", "-o", "b.npy"], CHECKPOINTED):
            message = refusal(*command, status=1, env=fault("stale", read, FAULT_FILE="c.cwh"))
            assert "c.cwh: Stale file handle" in message and "damaged" not in message
    assert Path("c.cwh").read_bytes() == before
    run("convert", "fern", "-o", "s.yaml")
    assert "Stale file handle" in refusal("convert", "s.yaml", status=1, env=fault("stale", 1, FAULT_FILE="s.yaml"))


@pytest.mark.parametrize("name", ["sweep.json", "jobs/00001.json"])
def test_failing_read_in_a_sweep_is_neither_damage_nor_work_to_do(name):
    sweep = ["sweep", "fern", *SMALL, "--vary", "lean=0,0.1", "-o", "grid"]
    run(*sweep)
    before = {path: path.stat().st_mtime_ns for path in Path("grid").rglob("*.*")}
    for command in sweep, [*sweep, "--collect"], ["status", "grid"]:
        message = refusal(*command, status=1, env=fault("stale", 1, FAULT_FILE=name))
        assert f"{name}: Stale file handle" in message and "damaged" not in message
    assert before == {path: path.stat().st_mtime_ns for path in Path("grid").rglob("*.*")}
    assert report(*sweep, env=fault("replaced", 1, FAULT_FILE=name))["rendered"] == 0
    write("grid/sweep.json", "{")
    assert "damaged" in refusal("status", "grid")


def test_file_that_another_node_replaces_is_read_again():
    run(*CHECKPOINTED)
    assert report("status", "c.cwh", env=fault("replaced", 3, FAULT_FILE="c.cwh"))["runs"][0]["share"] == 1
    run("convert", "fern", "-o", "s.yaml")
    assert np.array_equal(counts("s.yaml", env=fault("replaced", 2, FAULT_FILE="s.yaml")), np.load("a.npy"))


def test_checkpoint_that_cannot_be_seen_is_not_begun_again():
    run(*CHECKPOINTED)
    assert "another render" in refusal(*CHECKPOINTED, "--seed", 1, env=fault("unseen", 1, FAULT_FILE="c.cwh"))
