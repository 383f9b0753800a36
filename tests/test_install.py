"""The installed program needs nothing of the checkout."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from support import BUILD, ROOT


def test_make_install(tmp_path):
    subprocess.run(["make", "-C", ROOT, "install", f"BUILD={BUILD}", f"DESTDIR={tmp_path}/a b", "PREFIX=/opt/cw",
                    "-o", f"{BUILD}/chaoswalk"], check=True, capture_output=True)
    prefix = tmp_path / "a b/opt/cw"
    subprocess.run([prefix / "bin/chaoswalk", "render", "fern", "--size", "300x260", "--samples", "1e5"], check=True)
    assert Path("fern.tif").read_bytes()[:2] == b"II"
    for name in ("man/man1/chaoswalk.1", "bash-completion/completions/chaoswalk", "chaoswalk/scene.schema.json"):
        assert (prefix / "share" / name).stat().st_size > 1000


@pytest.mark.skipif(not shutil.which("lintian") or "sanitize" in BUILD.name, reason="needs lintian, without ASan")
def test_debian_package_passes_lintian():
    subprocess.run(["make", "-C", ROOT, "deb", f"BUILD={BUILD}", "-o", f"{BUILD}/chaoswalk"], check=True,
                   capture_output=True)
    package = max(BUILD.glob("chaoswalk_*.deb"), key=os.path.getmtime)
    done = subprocess.run(["lintian", "--fail-on", "error,warning", package], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
