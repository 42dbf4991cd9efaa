"""What a run asks of a person. Its threads ask; whoever supervises it passes the answers on."""

import threading
from queue import Empty, SimpleQueue


class Unanswered(Exception):
    """The run was stopped, or the person has nothing more to give."""


class Questions:
    def __init__(self, stop: threading.Event) -> None:
        self.open: str | None = None
        self._stop = stop
        self._one_at_a_time = threading.Lock()
        self._answers: SimpleQueue[str | None] = SimpleQueue()

    def ask(self, prompt: str) -> str:
        with self._one_at_a_time:
            self.open = None if self._stop.is_set() else prompt
            while True:
                try:
                    answer = self._answers.get(timeout=0.05)
                except Empty:
                    if not self._stop.is_set():
                        continue
                    answer, self.open = None, None
                if answer is None:
                    self._stop.set()
                    raise Unanswered
                return answer

    def answer(self, text: str | None) -> None:
        """None ends the run, with what it has."""
        if self.open is not None:
            self.open = None
            self._answers.put(text)
