"""Runs one command in the library, and turns what it says into logs, warnings and exceptions."""

import ctypes
import json
import logging
import os
import queue
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._errors import exception_for
from ._library import DTYPES, LEVEL_WARNING, CancelCallback, LogCallback, Product, ProgressCallback, Status, c

if sys.platform == "win32":
    from ._signals_windows import handlers
else:
    from ._signals import handlers

Progress = Callable[[int, int], object]
Report = dict[str, Any]


class ChaoswalkWarning(UserWarning):
    """What the program prints as a warning."""


class MemoryFile(NamedTuple):
    """Bytes that the library reads as a file. The ending of the name says what kind it is."""

    name: str
    content: bytes


Operand = Union[str, MemoryFile]

# Keeps the devices open and their kernels compiled, for as long as the process lives.
_session = c.chaoswalk_session_new()

_logger = logging.getLogger("chaoswalk")


def _c_string(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{text!r} has a NUL character in it")
    return os.fsencode(text)


def _warn(message: str) -> None:
    """Attributes the warning to the nearest caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ChaoswalkWarning, stacklevel=level)


def _pass_on(level: int, message: str) -> None:
    if level == LEVEL_WARNING:
        _warn(message)
    else:
        _logger.info(message)


class Job:
    """A chaoswalk_job. It is freed when neither it nor any array of its results is in use."""

    def __init__(self, command: str, operands: Iterable[Operand] = (), options: Iterable[tuple[str, str]] = (),
                 keep: Iterable[Product] = ()) -> None:
        self._handle = c.chaoswalk_job_new(_c_string(command))
        # At exit a daemon thread may still be running the job.
        weakref.finalize(self, c.chaoswalk_job_free, self._handle).atexit = False
        for operand in operands:
            if isinstance(operand, MemoryFile):
                c.chaoswalk_job_add_bytes(self._handle, _c_string(operand.name), operand.content, len(operand.content))
            else:
                c.chaoswalk_job_add_file(self._handle, _c_string(operand))
        for name, value in options:
            c.chaoswalk_job_set(self._handle, _c_string(name), _c_string(value))
        for product in keep:
            c.chaoswalk_job_keep(self._handle, product)

    def run(self, progress: Optional[Progress] = None) -> Report:
        status = _Run(self, progress).wait()
        report: Report = json.loads(c.chaoswalk_job_report(self._handle) or "{}")
        if status == Status.OK:
            return report
        message = c.chaoswalk_job_error(self._handle).decode(errors="replace")
        path = c.chaoswalk_job_error_path(self._handle)
        error = exception_for(status, c.chaoswalk_job_errno(self._handle), message, path and os.fsdecode(path))
        setattr(error, "report", report or None)
        raise error

    def array(self, product: Product) -> NDArray[Any]:
        """A view of the job's own memory, of shape (rows, columns) or (rows, columns, channels)."""
        found = c.chaoswalk_job_result(self._handle, product).contents
        memory = (ctypes.c_char * found.size).from_address(found.data)
        setattr(memory, "owner", self)  # the array keeps `memory` alive, and that keeps the job
        shape = (found.rows, found.columns) + ((found.channels,) if found.channels > 1 else ())
        return np.frombuffer(memory, DTYPES[found.type]).reshape(shape)

    def content(self, product: Product) -> bytes:
        return self.array(product).tobytes()


class _Run:
    """Runs a job on a thread of its own, while the thread that asked for it waits in Python.

    ctypes drops any exception that is raised in a callback, and that is where a KeyboardInterrupt
    would be raised if the main thread called the library. So callbacks only queue their work. The
    waiting thread does it, and whatever that thread raises cancels the job.
    """

    def __init__(self, job: Job, progress: Optional[Progress]) -> None:
        self._job = job
        self._progress = progress
        self._calls: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._progress_is_queued = False
        self._samples = (0, 0)
        self._is_cancelled = False
        self._status: Optional[Status] = None

    def wait(self) -> Status:
        thread = threading.Thread(target=self._call_library, name="chaoswalk")
        try:
            thread.start()
            while self._status is None:
                self._next_call()()
            return self._status
        finally:
            self._is_cancelled = True
            if thread.is_alive():
                thread.join()  # a checkpoint is saved by then

    def _next_call(self) -> Callable[[], object]:
        # Python acts on a signal that another thread received only once the main thread wakes.
        while True:
            try:
                return self._calls.get(timeout=0.1)
            except queue.Empty:
                pass

    def _show_progress(self, progress: Progress) -> None:
        self._progress_is_queued = False
        progress(*self._samples)

    # The rest runs on the job's thread.

    def _on_log(self, _: object, level: int, message: bytes) -> None:
        self._calls.put(partial(_pass_on, level, message.decode(errors="replace")))

    def _on_progress(self, _: object, done: int, total: int) -> None:
        # At most one call is queued, so a slow function skips figures and does not fall behind.
        self._samples = (done, total)
        if self._progress is not None and not self._progress_is_queued:
            self._progress_is_queued = True
            self._calls.put(partial(self._show_progress, self._progress))

    def _on_cancel(self, _: object) -> bool:
        handlers.restore()  # this is called often, and a long render must not leave a signal unheard
        return self._is_cancelled

    def _call_library(self) -> None:
        handle, status = self._job._handle, Status.FAILED
        try:
            log, progress = LogCallback(self._on_log), ProgressCallback(self._on_progress)
            cancel = CancelCallback(self._on_cancel)
            c.chaoswalk_job_on_log(handle, log, None)
            c.chaoswalk_job_on_progress(handle, progress, None)
            c.chaoswalk_job_on_cancel(handle, cancel, None)
            with handlers:
                status = Status(c.chaoswalk_job_run(handle, _session))
        finally:
            # The callbacks are in a cycle with this object. The job's memory must not wait for the collector.
            del self._job
            self._calls.put(partial(setattr, self, "_status", status))
