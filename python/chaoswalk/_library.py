"""The declarations of chaoswalk.h, for ctypes. Every call through them releases the GIL."""

import ctypes
import sys
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_int, c_size_t, c_uint64, c_void_p
from enum import IntEnum
from pathlib import Path


class Product(IntEnum):
    HISTOGRAM = 0
    COUNTS = 1
    PICTURE = 2
    PREVIEW = 3
    SCENE = 4
    PIXELS = 5


class Status(IntEnum):
    OK = 0
    FAILED = 1
    BAD_INPUT = 2
    NO_DEVICE = 3
    NO_MEMORY = 4
    CANCELLED = 75


LEVEL_WARNING = 1

# NumPy's name for each chaoswalk_type.
DTYPES = ("uint8", "uint16", "uint64", "float32", "float64", "uint8")


class Array(ctypes.Structure):
    _fields_ = [("data", c_void_p), ("size", c_size_t), ("type", c_int),
                ("rows", c_size_t), ("columns", c_size_t), ("channels", c_size_t)]


LogCallback = CFUNCTYPE(None, c_void_p, c_int, c_char_p)
ProgressCallback = CFUNCTYPE(None, c_void_p, c_uint64, c_uint64)
CancelCallback = CFUNCTYPE(c_int, c_void_p)

# The type that each function returns, and those of its arguments.
_PROTOTYPES = {
    "version": (c_char_p,),
    "session_new": (c_void_p,),
    "job_new": (c_void_p, c_char_p),
    "job_free": (None, c_void_p),
    "job_set": (None, c_void_p, c_char_p, c_char_p),
    "job_add_file": (None, c_void_p, c_char_p),
    "job_add_bytes": (None, c_void_p, c_char_p, c_char_p, c_size_t),
    "job_keep": (None, c_void_p, c_int),
    "job_on_log": (None, c_void_p, LogCallback, c_void_p),
    "job_on_progress": (None, c_void_p, ProgressCallback, c_void_p),
    "job_on_cancel": (None, c_void_p, CancelCallback, c_void_p),
    "job_run": (c_int, c_void_p, c_void_p),
    "job_error": (c_char_p, c_void_p),
    "job_errno": (c_int, c_void_p),
    "job_error_path": (c_char_p, c_void_p),
    "job_report": (c_char_p, c_void_p),
    "job_result": (POINTER(Array), c_void_p, c_int),
}


def _load() -> ctypes.CDLL:
    name = "chaoswalk.dll" if sys.platform == "win32" else "libchaoswalk.so"
    try:
        library = ctypes.CDLL(str(Path(__file__).with_name(name)))
    except OSError as error:
        raise ImportError(f"chaoswalk cannot load its library: {error}. Install the package with pip, on a system "
                          "that has the libraries which scripts/setup.sh names") from None
    for name, (returned, *arguments) in _PROTOTYPES.items():
        function = getattr(library, f"chaoswalk_{name}")
        function.restype, function.argtypes = returned, arguments
    return library


c = _load()


def version() -> str:
    return str(c.chaoswalk_version(), "ascii")
