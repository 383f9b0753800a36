"""Only host/system may know the operating system."""

import re
import subprocess

from support import BUILD, ROOT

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


def test_plans_use_only_the_mathematics_that_windows_has_too():
    """host/system/windows/math.c tells which that is. Any other function would be MinGW's there, with other last bits."""
    others = "tan asin acos cosh tanh asinh acosh atanh expm1 log10 cbrt hypot erf erfc lgamma tgamma".split()
    in_double = "exp exp2 log log2 log1p pow sin cos atan atan2 sinh".split()
    forbidden = {*others, *(name + kind for name in others + in_double for kind in "fl")}
    for source in (path for tier in ("base", "model", "readers", "engine") for path in (ROOT / "host" / tier).rglob("*.c")):
        if source.name.startswith("export"):  # writing a flame makes no plan
            continue
        built = BUILD / source.relative_to(ROOT).with_suffix(".o")
        called = subprocess.run(["nm", "--undefined-only", built], check=True, capture_output=True, text=True).stdout
        assert not forbidden & set(called.split()), source
