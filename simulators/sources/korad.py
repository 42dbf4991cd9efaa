"""Korad's KA3005P, which ends nothing that it sends and ignores what it does not understand."""

import re

from ..instrument import World
from .panel import SimulatedSource

# The real one ends a command at a silence. A socket keeps none, so commands are known by shape.
_COMMAND = re.compile(
    rb"\*IDN\?|STATUS\?|[VI](?:SET|OUT)1\?|OUT[01]|[VI]SET1:(?:\d{1,2}\.\d+|\d{1,2}(?![.\d]))"
)
_LONGEST = 16
_SETTINGS = {"V": ("voltage", "05.2f"), "I": ("current", "05.3f")}
_BEEP = 0x10


class Korad(SimulatedSource):
    address = "socket://{host}:{port}"

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.reset()
        identity = world.model.simulator.text("identity", "KORADKA3005PV2.0")
        self._identity = identity.replace("{serial}", world.serial)
        self._stray = ""

    def split(self, data: bytes) -> list[bytes]:
        return [*_COMMAND.findall(data), _COMMAND.split(data)[-1][-_LONGEST:]]

    def answer(self, command: bytes) -> bytes:
        return self._reply(command.decode("ascii")).encode("latin-1", "replace")

    def _reply(self, command: str) -> str:
        channel = self.channels["1"]
        if command == "*IDN?":
            self._stray = self._identity[5:6]  # from now on, it follows the current
            return self._identity
        if command == "STATUS?":
            return chr(_BEEP | (not channel.limiting()) | channel.on << 6)
        if command.startswith("OUT"):
            channel.switch(command == "OUT1")
            return ""
        setting, form = _SETTINGS[command[0]]
        if command[1:] == "OUT1?":
            return format(channel.delivered()[setting == "current"], form)
        if command[1:] == "SET1?":
            return format(channel.shown(setting), form) + self._stray * (setting == "current")
        if (value := float(command[6:])) <= channel.bounds(setting)[1]:
            channel.set(setting, value)
        return ""
