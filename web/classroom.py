"""A class: who has joined, and the hidden circuit that all its groups measure."""

import secrets
import threading
import time
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from ..vocabulary.errors import quote
from ..vocabulary.language import _
from .answers import Refusal

MAX_GROUPS = 40
MAX_NAME = 30
MAX_ATTEMPTS = 20  # wrong codes from one address, within the window
ATTEMPT_WINDOW = 60.0
_CODE_LETTERS = "ABCDEFGHJKMNPQRSTUVWXYZ23456789"  # none that reads like another on a projector
_CODE_LENGTH = 6


def _seed() -> int:
    return secrets.randbits(62)


def same_secret(given: str, known: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), known.encode())


class Attempt(NamedTuple):
    """A group's run of an experiment, and the circuit that it measured."""

    run: int
    experiment: str
    circuit_seed: int


@dataclass(eq=False)
class Group:
    """Students at one bench. `seed` fixes the hidden errors of their instruments."""

    id: int
    name: str
    seed: int = field(default_factory=_seed, repr=False)
    token: str = field(default_factory=lambda: secrets.token_urlsafe(16), repr=False)
    runs: list[int] = field(default_factory=list)
    attempts: list[Attempt] = field(default_factory=list, repr=False)
    removed: bool = False
    expected: bool = False  # whether the next to join under its name becomes this group

    def add_run(self, run: int, experiment: str | None, circuit_seed: int) -> None:
        """Only the run of an experiment is pooled: a lone meter has no circuit."""
        self.runs.append(run)
        if experiment:
            self.attempts.append(Attempt(run, experiment, circuit_seed))


class Classroom:
    """The groups of one server. Any thread may call any method."""

    def __init__(self) -> None:
        self.code = "".join(secrets.choice(_CODE_LETTERS) for _letter in range(_CODE_LENGTH))
        self.circuit_seed = _seed()
        self.experiment: str | None = None
        self.open = True  # to new groups
        self.revealed: set[tuple[str, int]] = set()  # experiments, each with its circuit's seed
        self._groups: dict[int, Group] = {}
        self._joined = 0
        self._wrong_codes: list[tuple[float, str]] = []
        self._lock = threading.Lock()

    def groups(self) -> list[Group]:
        """In the order in which they joined, with those that were removed."""
        with self._lock:
            return list(self._groups.values())

    def group_of(self, token: str) -> Group | None:
        """The group that holds this token; the time taken does not depend on the token."""
        found = [group for group in self.groups() if same_secret(token, group.token)]
        return found[0] if found and not found[0].removed else None

    def group_of_run(self, run: int) -> Group | None:
        return next((group for group in self.groups() if run in group.runs), None)

    def may_run(self, bench_id: str) -> bool:
        """Whether a group may start this experiment: any, until the teacher chooses one."""
        return self.experiment in (None, bench_id)

    def new_circuit(self) -> None:
        """Other true values; the groups keep their instruments."""
        self.circuit_seed = _seed()

    def join(self, code: str, name: str, address: str) -> Group:
        """`address` is where the request came from, to count its wrong codes."""
        with self._lock:
            self._check_code(code, address)
            name = _clean(name)
            for group in self._groups.values():
                if _key(group.name) == _key(name):
                    return _claim(group)
            if not self.open:
                raise Refusal(403, _("The class is closed. Ask your teacher to open it."))
            self._check_room()
            self._joined += 1
            group = self._groups[self._joined] = Group(self._joined, name)
            return group

    def remove(self, number: int) -> Group:
        with self._lock:
            group = self._find(number)
            group.removed, group.expected = True, False
            others = [one for one in self._groups.values() if one.removed and one is not group]
            if len(others) >= MAX_GROUPS:
                del self._groups[others[0].id]
            return group

    def admit(self, number: int) -> Group:
        """Undo a removal; or, for a group that is in, let one more device join under its name."""
        with self._lock:
            group = self._find(number)
            if group.removed:
                self._check_room()
            group.removed, group.expected = False, not group.removed
            return group

    def _find(self, number: int) -> Group:
        if number not in self._groups:
            raise Refusal(404, _("This class has no such group. Reload the page."))
        return self._groups[number]

    def _check_room(self) -> None:
        if sum(not group.removed for group in self._groups.values()) >= MAX_GROUPS:
            message = _(
                "The class is full: it has {limit} groups. The teacher can remove one.",
                limit=MAX_GROUPS,
            )
            raise Refusal(429, message)

    def _check_code(self, code: str, address: str) -> None:
        now = time.monotonic()
        recent = [wrong for wrong in self._wrong_codes if now - wrong[0] < ATTEMPT_WINDOW]
        self._wrong_codes = recent
        if sum(sender == address for _time, sender in recent) >= MAX_ATTEMPTS:
            raise Refusal(429, _("Too many wrong codes. Wait a minute, then try again."))
        if not same_secret("".join(code.upper().replace("-", " ").split()), self.code):
            recent.append((now, address))
            raise Refusal(403, _("This is not the class's code. Check it on the board."))


def _claim(group: Group) -> Group:
    if group.removed:
        message = _("{name} was removed. Ask your teacher to let it in.", name=quote(group.name))
        raise Refusal(403, message)
    if not group.expected:
        message = _(
            "A group is already called {name}. Choose another name or, if it is yours, ask your "
            "teacher to let this device in.",
            name=quote(group.name),
        )
        raise Refusal(409, message)
    group.expected = False
    return group


def _clean(name: str) -> str:
    """One line, without the controls that would hide or reverse what follows it."""
    kept = (c if c.isprintable() or c == "\u200d" else " " for c in name)  # emoji need the joiner
    name = unicodedata.normalize("NFC", " ".join("".join(kept).split()))
    if not _key(name) or len(name) > MAX_NAME:
        raise Refusal(400, _("Give a group name of 1 to {limit} characters.", limit=MAX_NAME))
    return name


def _key(name: str) -> str:
    """The same for names that would be taken for each other on the board."""
    plain = unicodedata.normalize("NFKD", name).casefold()
    return "".join(c for c in plain if unicodedata.category(c)[0] not in "MCZ")
