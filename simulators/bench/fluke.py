"""The Fluke 8845A and 8846A, which measure only once they are in remote."""

from functools import partial

from ..scpi import Handler
from .scpi import ScpiMeter


class Fluke88(ScpiMeter):
    _remote = False

    def handlers(self) -> dict[str, Handler]:
        return super().handlers() | {
            "SYSTem:REMote": partial(self._set_remote, True),
            "SYSTem:LOCal": partial(self._set_remote, False),
        }

    def answer(self, command: bytes) -> bytes:
        return super().answer(command).replace(b"\n", b"\r\n")

    def _set_remote(self, remote: bool) -> None:
        self._remote = remote

    def _read(self) -> str:
        return super()._read() if self._remote else '+550,"Command not allowed in local"'

    def _write_reading(self, value: float) -> str:
        return f"{value:.8E}" if value > 9e37 else super()._write_reading(value)
