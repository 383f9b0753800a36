"""Stands in for _signals.py on Windows, where a driver's handler of Ctrl-C does not replace Python's."""

from contextlib import nullcontext


class _Keeper(nullcontext[None]):
    def restore(self) -> None:
        pass


handlers = _Keeper()
