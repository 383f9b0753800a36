"""The exceptions for what the library refuses. All bad input is a ValueError, whatever else it is."""

import errno

from ._library import Status


class DeviceError(RuntimeError):
    """There is no usable OpenCL device, or it failed."""


class KeywordError(TypeError, ValueError):
    """A keyword is no option of the command."""


class InputNotFoundError(FileNotFoundError, ValueError):
    """A file that is to be read does not exist."""


class InputPermissionError(PermissionError, ValueError):
    """A file that is to be read is not ours to read."""


class InputIsADirectoryError(IsADirectoryError, ValueError):
    """A file that is to be read is a folder."""


class InputNotADirectoryError(NotADirectoryError, ValueError):
    """The path of a file that is to be read leads through another file."""


_BY_STATUS: dict[Status, type[Exception]] = {
    Status.BAD_INPUT: ValueError, Status.NO_DEVICE: DeviceError, Status.NO_MEMORY: MemoryError}

_BAD_INPUT_BY_ERRNO: dict[int, type[Exception]] = {
    errno.ENOENT: InputNotFoundError, errno.EACCES: InputPermissionError, errno.EPERM: InputPermissionError,
    errno.EISDIR: InputIsADirectoryError, errno.ENOTDIR: InputNotADirectoryError}


def exception_for(status: Status, cause: int, message: str) -> Exception:
    """`cause` is an errno, or 0."""
    if status == Status.BAD_INPUT and cause in _BAD_INPUT_BY_ERRNO:
        kind = _BAD_INPUT_BY_ERRNO[cause]
    else:
        kind = _BY_STATUS.get(status) or type(OSError(cause, ""))  # OSError picks its subclass by the errno
    error = kind(message)
    if cause and isinstance(error, OSError):
        error.errno = cause
    return error
