"""Has the Makefile build libchaoswalk and the program, and puts them in the wheel.

If CHAOSWALK_BUILT names a folder, they are taken from there, with the licences of the libraries that they carry.
"""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ADVICE = """libchaoswalk could not be built; the messages above say why. It needs make, a C compiler and
some libraries. In a checkout of chaoswalk, `sh scripts/setup.sh` installs them on Debian and Ubuntu,
and names them elsewhere."""


def build_library(root: str) -> str:
    make = ["make", "--silent", "--no-print-directory", "-C", root]
    try:
        subprocess.run([*make, f"-j{min(os.cpu_count() or 1, 16)}", "all"], check=True)
        return subprocess.check_output([*make, "library-path"], text=True).strip()
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"{error}\n{ADVICE}") from None


def files_in(built: Path) -> dict[str, Path]:
    """By their names in the package. The program is also the library's compiler process."""
    if (built / "chaoswalk.exe").exists():
        return {name: built / name for name in ("chaoswalk.dll", "chaoswalk.exe", "licences")}
    return {"libchaoswalk.so": next(built.glob("libchaoswalk.so.*")), "chaoswalk": built / "chaoswalk",
            "licences": built / "licences"}


def build_files(root: str) -> dict[str, Path]:
    library = Path(build_library(root))
    return {"libchaoswalk.so": library, "chaoswalk": library.with_name("chaoswalk")}


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        built = os.environ.get("CHAOSWALK_BUILT")
        files = files_in(Path(built)) if built else build_files(self.root)
        for name, file in files.items():
            if version == "editable":
                shutil.copy(file, Path(self.root, "python/chaoswalk", name))
            else:
                build_data["force_include"][str(file)] = f"chaoswalk/{name}"
        # The library is loaded with ctypes, so one wheel serves every version of Python.
        platform = "win-amd64" if "chaoswalk.exe" in files else sysconfig.get_platform()
        build_data["tag"] = "py3-none-" + platform.replace("-", "_").replace(".", "_")
        build_data["pure_python"] = False
