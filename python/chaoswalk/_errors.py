"""The exceptions for what the library refuses. All bad input is a ValueError, whatever else it is."""

import errno
from typing import Optional

from ._library import Status


class DeviceError(RuntimeError):
    """There is no usable OpenCL device, or it failed."""


class KeywordError(TypeError, ValueError):
    """A keyword is no option of the command."""


class _InputError(OSError, ValueError):
    def __str__(self) -> str:
        """The library's message, which has the reason and the file in it already."""
        return self.strerror or super().__str__()


class InputNotFoundError(_InputError, FileNotFoundError):
    """A file that is to be read does not exist."""


class InputPermissionError(_InputError, PermissionError):
    """A file that is to be read is not ours to read."""


class InputIsADirectoryError(_InputError, IsADirectoryError):
    """A file that is to be read is a folder."""


class InputNotADirectoryError(_InputError, NotADirectoryError):
    """The path of a file that is to be read leads through another file."""


_BY_STATUS: dict[Status, type[Exception]] = {
    Status.BAD_INPUT: ValueError, Status.NO_DEVICE: DeviceError, Status.NO_MEMORY: MemoryError}

_BAD_INPUT_BY_ERRNO: dict[int, type[Exception]] = {
    errno.ENOENT: InputNotFoundError, errno.EACCES: InputPermissionError, errno.EPERM: InputPermissionError,
    errno.EISDIR: InputIsADirectoryError, errno.ENOTDIR: InputNotADirectoryError}


def exception_for(status: Status, cause: int, message: str, path: Optional[str]) -> Exception:
    """`cause` is an errno, or 0, and `path` is the file that it is about."""
    if status == Status.BAD_INPUT and cause in _BAD_INPUT_BY_ERRNO:
        kind = _BAD_INPUT_BY_ERRNO[cause]
    else:
        kind = _BY_STATUS.get(status) or type(OSError(cause, ""))  # OSError picks its subclass by the errno
    if cause and path and issubclass(kind, OSError):
        return kind(cause, message, path)
    error = kind(message)
    if cause and isinstance(error, OSError):
        error.errno = cause
    return error
