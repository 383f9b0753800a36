"""Keeps the process's signal handlers, which an OpenCL driver replaces as it loads and compiles.

The module `signal` cannot do this. It only remembers what it set itself, and works only on the main thread.
"""

import ctypes
import os
import signal
import threading
from typing import Optional

_libc = ctypes.CDLL(None)


class _Action(ctypes.Structure):
    """A struct sigaction. It begins with the handler, and the rest is only copied."""

    _fields_ = [("handler", ctypes.c_void_p), ("rest", ctypes.c_char * 248)]


class _Place(ctypes.Structure):
    """A Dl_info."""

    _fields_ = [(name, ctypes.c_void_p) for name in ("file_name", "file_start", "symbol_name", "symbol_start")]


def _action_of(number: int) -> _Action:
    action = _Action()
    _libc.sigaction(number, None, ctypes.byref(action))
    return action


def _file_of(address: Optional[int]) -> Optional[int]:
    """Where the program or library that has this address is loaded. None for SIG_DFL and SIG_IGN."""
    place = _Place()
    return int(place.file_start) if _libc.dladdr(ctypes.c_void_p(address), ctypes.byref(place)) else None


_PYTHON = _file_of(ctypes.cast(ctypes.pythonapi.Py_IsInitialized, ctypes.c_void_p).value)


class _Keeper:
    """A context for a job. Jobs that overlap share one record, or one might record the driver's handlers."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._lock = threading.RLock()
        self._jobs = 0
        self._actions: dict[int, _Action] = {}

    def __enter__(self) -> None:
        with self._lock:
            if not self._jobs:
                self._actions = {int(number): _action_of(number) for number in signal.valid_signals()}
            self._jobs += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self.restore()
            self._jobs -= 1

    def restore(self) -> None:
        """Undoes the driver's changes, and records those that Python has made meanwhile."""
        with self._lock:
            for number, kept in self._actions.items():
                now = _action_of(number)
                if now.handler == kept.handler:
                    continue
                # PoCL's handler lets a kernel divide by zero, as OpenCL allows. It may stay if it displaces none.
                if _file_of(now.handler) in (None, _PYTHON) or (number == signal.SIGFPE and not kept.handler):
                    self._actions[number] = now
                else:
                    _libc.sigaction(number, ctypes.byref(kept), None)


handlers = _Keeper()
os.register_at_fork(after_in_child=handlers.reset)
