"""The installed program and library need nothing of the checkout."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BUILD, ROOT, counts, fault, run, write

without_asan = pytest.mark.skipif("sanitize" in BUILD.name, reason="needs a build without ASan")


def make(*arguments):
    """Uses the files that are built already, whatever flags they were built with."""
    subprocess.run(["make", "-C", ROOT, *arguments, f"BUILD={BUILD}", "-o", f"{BUILD}/chaoswalk",
                    "-o", f"{BUILD}/libchaoswalk.so.1"], check=True, capture_output=True)


def output_of(*command, **env):
    return subprocess.check_output(command, text=True, env={**os.environ, **env})


def test_make_install(tmp_path):
    make("install", f"DESTDIR={tmp_path}/a b", "PREFIX=/opt/cw")
    prefix = tmp_path / "a b/opt/cw"
    subprocess.run([prefix / "bin/chaoswalk", "render", "fern", "--size", "300x260", "--samples", "1e5"], check=True)
    assert Path("fern.tif").read_bytes()[:2] == b"II"
    for name in ("man/man1/chaoswalk.1", "bash-completion/completions/chaoswalk", "chaoswalk/scene.schema.json"):
        assert (prefix / "share" / name).stat().st_size > 1000


def build_example(compiler, standard, name):
    """The program of docs/library.md, against an installed library."""
    prefix = Path("a b").resolve()
    make("install", f"PREFIX={prefix}")
    flags = output_of("pkg-config", "--cflags", "--libs", "chaoswalk", PKG_CONFIG_PATH=f"{prefix}/lib/pkgconfig")
    source = re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.DOTALL)[1]
    subprocess.run([compiler, f"-std={standard}", "-pedantic", "-Wall", "-Wextra", "-Werror", write(name, source),
                    "-o", "lit", *shlex.split(flags), f"-Wl,-rpath,{prefix}/lib"], check=True)


@without_asan
@pytest.mark.parametrize("language", [("cc", "c99", "lit.c"), ("c++", "c++11", "lit.cc")])
def test_example_of_the_library(language):
    build_example(*language)
    want = (counts("fern", "--set", "lean=0.07", "--samples", "1e6") > 0).sum()
    done = subprocess.run(["./lit", "leen=1", "lean=0.07"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (1, f"{want}\n")
    assert f"chaoswalk: {done.stderr}" == run("render", "fern", "--set", "leen=1", status=2).stderr


@without_asan
@pytest.mark.parametrize("smallest_that_fails", [20000, 100000])
def test_failed_allocation_does_not_end_the_host(smallest_that_fails):
    build_example("cc", "c99", "lit.c")
    done = subprocess.run(["./lit", "lean=0", "lean=0.07"], capture_output=True, text=True, timeout=120,
                          env={**os.environ, **fault("calloc", smallest_that_fails)})
    assert done.returncode == 1 and done.stderr.count("out of memory") == 2


@without_asan
def test_library_exports_its_header_and_leaves_the_process_alone():
    def names(which):
        lines = output_of("nm", "-D", which, BUILD / "libchaoswalk.so.1").splitlines()
        return {line.split()[-1].split("@")[0] for line in lines}
    header = (ROOT / "host/work/library/chaoswalk.h").read_text()
    declared = re.findall(r"^(?!typedef)\w.*?(chaoswalk_\w+)\(", header, re.MULTILINE)
    assert names("--defined-only") == set(declared)
    assert not names("--undefined-only") & {
        "exit", "_exit", "abort", "signal", "sigaction", "setrlimit", "setlocale", "setenv", "chdir", "umask", "srand",
        "stdout", "stderr", "printf", "puts", "perror", "TIFFSetErrorHandler", "TIFFSetWarningHandler"}


@without_asan
@pytest.mark.skipif(not shutil.which("lintian"), reason="needs lintian")
def test_debian_packages_pass_lintian():
    make("deb")
    packages = [max(BUILD.glob(f"{name}_*.deb"), key=os.path.getmtime)
                for name in ("chaoswalk", "libchaoswalk1", "libchaoswalk-dev")]
    done = subprocess.run(["lintian", "--fail-on", "error,warning", *packages], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
