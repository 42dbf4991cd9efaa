"""The `mesurage` program: find the command, and turn every failure into one message."""

import logging
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import PurePath

import click

from ..vocabulary.errors import InputError, MesurageError, quote, suggest
from ..vocabulary.language import LANGUAGES, _, language
from ..vocabulary.passwords import hide_passwords
from ..vocabulary.version import VERSION
from .console import err, out, prepare_streams

# Each command, and its file in commands/.
COMMANDS = {
    "demo": "acquiring",
    "measure": "acquiring",
    "run": "acquiring",
    "capture": "capture",
    "status": "status",
    "runs": "stored",
    "show": "stored",
    "export": "export",
    "report": "report",
    "import": "importing",
    "exclude": "exclude",
    "sync": "sync",
    "series": "series",
    "calc": "calc",
    "compare": "compare",
    "fit": "fit",
    "instruments": "instruments",
    "scan": "connecting",
    "doctor": "connecting",
    "simulate": "simulate",
    "serve": "serve",
}


def main() -> None:
    # Our products are small: NumPy's spare threads only spin, and slow a busy computer.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    prepare_streams()
    sys.exit(run(sys.argv[1:]))


def run(argv: Sequence[str]) -> int:
    """0: a result; 1: it could not be done; 2: wrong usage."""
    logger, handler = logging.getLogger("mesurage"), _Messages()
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    with language(_asked_language(argv)):
        try:
            _dispatch(list(argv))
            sys.stdout.flush()
        except click.exceptions.Exit as done:
            return done.exit_code
        except MesurageError as error:
            err(_("Error: {problem}", problem=_without_passwords(str(error), argv)))
            return 2 if isinstance(error, InputError) else 1
        except KeyboardInterrupt:
            err(_("Interrupted."))
            return 1
        except BrokenPipeError:
            # The reader left, as `head` does. Python would complain when it flushes at exit.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        finally:
            logger.removeHandler(handler)
    return 0


def _without_passwords(message: str, argv: Sequence[str]) -> str:
    """A URL that was typed in the place of a file is repeated, as a path."""
    for word in [*argv, *(word.partition("=")[2] for word in argv)]:
        for spelling in (word, str(PurePath(word))):
            message = message.replace(spelling, hide_passwords(spelling))
    return message


def _dispatch(words: list[str]) -> None:
    first = words[0] if words else "--help"
    if first == "help" and words[1:2] and words[1] in COMMANDS:
        first, words = words[1], [*words[1:], "--help"]
    if first in COMMANDS:
        command = find_command(first)
        with command.make_context(f"mesurage {first}", words[1:]) as context:
            command.invoke(context)
    elif first == "--version":
        out(f"mesurage {VERSION}")
    elif first.startswith("-") and COMMANDS.keys() & set(words):
        raise InputError(_("Options go after the command, as in: mesurage demo --lang fr"))
    elif first in ("-h", "--help", "help") or first.startswith("--lang"):
        out(_overview())
    else:
        problem = _("The command {name} is unknown.", name=quote(first))
        raise InputError(f"{problem} {suggest(first, COMMANDS)}")


def find_command(name: str) -> click.Command:
    module = import_module(f".commands.{COMMANDS[name]}", __package__)
    return next(c for c in vars(module).values() if isinstance(c, click.Command) and c.name == name)


def _overview() -> str:
    formatter = click.HelpFormatter(max_width=100)
    formatter.write_usage("mesurage", _("COMMAND [OPTIONS]"), _("Usage: "))
    formatter.write_paragraph()
    formatter.write_text(_("From a lab instrument to a correctly written result."))
    with formatter.section(_("Commands")):
        formatter.write_dl([(name, _(find_command(name).help or "")) for name in COMMANDS])
    formatter.write_paragraph()
    formatter.write_text(_("Start with: mesurage demo. Each command has its own --help."))
    return formatter.getvalue().rstrip()


def _asked_language(argv: Sequence[str]) -> str | None:
    """Known before parsing, so that help and usage errors speak it too."""
    words = [part for word in argv for part in word.split("=", 1)]
    asked = [words[i + 1] for i, word in enumerate(words[:-1]) if word == "--lang"]
    return asked[-1] if asked and asked[-1] in LANGUAGES else None


class _Messages(logging.Handler):
    """What happens during a run, with the time: it may be read days later."""

    def emit(self, record: logging.LogRecord) -> None:
        from datetime import UTC, datetime

        with suppress(OSError):  # a closed log must not stop a run
            when = datetime.fromtimestamp(record.created, UTC)
            err(f"{when:%Y-%m-%dT%H:%M:%SZ} {record.getMessage()}")
