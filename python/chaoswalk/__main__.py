"""`chaoswalk` and `python -m chaoswalk` run the program that the package carries."""

import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn


def main() -> NoReturn:
    program = Path(__file__).with_name("chaoswalk")
    if sys.platform == "win32":
        # Windows cannot replace a process. Ctrl-C reaches both, and the program may need time to save.
        for number in (signal.SIGINT, signal.SIGBREAK):
            signal.signal(number, lambda *_: None)
        sys.exit(subprocess.call([program.with_suffix(".exe"), *sys.argv[1:]]))
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["chaoswalk", *sys.argv[1:]])


if __name__ == "__main__":
    main()
