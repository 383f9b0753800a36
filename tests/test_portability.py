"""Only host/system may know the operating system."""

import re

from support import ROOT

# Not <signal.h>, <locale.h>, <threads.h> or <wctype.h>: what they do differs between systems.
ISO_C = "assert ctype errno fenv float inttypes limits math setjmp stdalign stdarg stdatomic stdbool stddef stdint " \
        "stdio stdlib string time"
LIBRARIES = "CL/cl archive archive_entry expat isa-l/igzip_lib jansson lcms2 libdeflate png tiffio yaml"
# ISO C's headers declare these too. They take paths, which on Windows would not be UTF-8, or are POSIX's own.
CALLS = "fopen freopen rename remove tmpfile realpath mkstemp popen system setenv putenv fileno getline " \
        "clock_gettime nanosleep localtime_r gmtime_r strsignal pthread_\\w+"


def portable_files():
    files = [path for path in (ROOT / "host").rglob("*.[ch]") if ROOT / "host/system" not in path.parents]
    assert len(files) > 100
    return {str(path.relative_to(ROOT)): path.read_text() for path in files}


def test_no_other_file_includes_a_systems_header():
    allowed = {f"{name}.h" for name in f"{ISO_C} {LIBRARIES}".split()}
    assert not [(path, header) for path, text in portable_files().items()
                for header in re.findall(r'# *include *(?:<|"(?=system/\w+/))([^>"]+)', text) if header not in allowed]


def test_no_other_file_calls_the_system_or_asks_which_it_is():
    pattern = rf"(?<![\w>.])(?:{CALLS.replace(' ', '|')})\(|\b(?:_WIN32|__APPLE__|__linux__)\b"
    assert not [(path, found) for path, text in portable_files().items() for found in re.findall(pattern, text)]
