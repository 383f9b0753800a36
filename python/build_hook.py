"""Has the Makefile build libchaoswalk and the program, and puts them in the wheel."""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The package loads it by this name on every system.
LIBRARY = "chaoswalk/libchaoswalk.so"
# The library runs it to compile kernels, so that a compiler's crash does not end Python.
PROGRAM = "chaoswalk/chaoswalk"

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


class LibraryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        library = Path(build_library(self.root))
        for built, name in ((library, LIBRARY), (library.with_name("chaoswalk"), PROGRAM)):
            if version == "editable":
                shutil.copy(built, Path(self.root, "python", name))
            else:
                build_data["force_include"][str(built)] = name
        # The library is loaded with ctypes, so one wheel serves every version of Python.
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["pure_python"] = False
