"""The installed program needs nothing of the checkout."""

import subprocess
from pathlib import Path

from support import BUILD, ROOT


def test_make_install(tmp_path):
    subprocess.run(["make", "-C", ROOT, "install", f"BUILD={BUILD}", f"DESTDIR={tmp_path}/a b", "PREFIX=/opt/cw",
                    "-o", f"{BUILD}/chaoswalk"], check=True, capture_output=True)
    prefix = tmp_path / "a b/opt/cw"
    subprocess.run([prefix / "bin/chaoswalk", "render", "fern", "--size", "300x260", "--samples", "1e5"], check=True)
    assert Path("fern.tif").read_bytes()[:2] == b"II"
    for name in ("man/man1/chaoswalk.1", "bash-completion/completions/chaoswalk", "chaoswalk/scene.schema.json"):
        assert (prefix / "share" / name).stat().st_size > 1000
