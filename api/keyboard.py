"""Putting a run's questions to the person at the terminal or the notebook."""

import sys

from ..acquisition.session import Session


def answer_questions(session: Session, _final: bool) -> None:
    """On the supervising thread, the only one that a notebook or Ctrl-C can reach."""
    if (prompt := session.questions.open) is None:
        return
    try:
        if "ipykernel" in sys.modules:
            typed = input(prompt)
        else:  # standard output is for results
            print(prompt, end="", file=sys.stderr, flush=True)
            typed = input()
    except (EOFError, OSError):
        typed = "q"
    if sys.stdin and not sys.stdin.isatty():
        print(file=sys.stderr)
    typed = typed.lstrip("\ufeff")  # PowerShell starts a pipe with one
    session.questions.answer(None if typed.strip().lower() == "q" else typed)
