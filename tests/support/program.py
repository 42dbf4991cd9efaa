"""Running `mesurage`, in this process or in its own."""

import io
import json
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from mesurage.cli.main import run


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)

    def result(self, name=None):
        return next(r for r in self.json["results"] if name in (None, r["name"]))


def cli(line, *more):
    """`more` is passed whole, so paths need no quoting."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = run([*shlex.split(line), *map(str, more)])
    return Outcome(code, out.getvalue(), err.getvalue())


def spawn(line, *more, **options):
    words = [sys.executable, "-m", "mesurage", *shlex.split(line), *map(str, more)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(words, encoding="utf-8", **pipes | options)


def write(folder, text, name="bench.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def codes(record):
    return [warning["code"] for warning in record["warnings"]]
