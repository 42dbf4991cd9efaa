"""Runs the examples of a Markdown page, in order, in the current folder.

- ```console: each `$ mesurage …` is run, and the lines shown under it must appear in its output,
  in order; `…` matches anything. It must succeed, unless the line ends with `# exit N`.
  `> FILE` keeps its standard output.
- ```toml whose first line is `# name.toml`, or any block with title="name": written to that file.
- ```pycon: a doctest. Names carry over from one block to the next.
"""

import doctest
import io
import re
import shlex
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from urllib.parse import unquote

BLOCK = re.compile(r"^( *)```(\w*)([^\n]*)\n(.*?)^\1```[ ]*$", re.MULTILINE | re.DOTALL)


def run_examples(page, run):
    names = {}
    for _indent, kind, options, indented in BLOCK.findall(page):
        body = textwrap.dedent(indented)
        titled = re.search(r'title="([^"]+)"', options)
        if file := titled or (kind == "toml" and re.match(r"# (\S+\.toml)\n", body)):
            Path(file[1]).parent.mkdir(parents=True, exist_ok=True)
            Path(file[1]).write_text(body, encoding="utf-8")
        elif kind == "console":
            before, *examples = re.split(r"(?m)^\$ ", body.replace("\\\n", " "))
            assert examples and not before.strip(), f"A console block starts with $:\n{body}"
            for example in examples:
                command, *shown = example.split("\n")
                check_output(shown, run_command(command, run), command)
        elif kind == "pycon":
            names = run_doctest(body, names)


def run_command(command, run):
    program, *arguments = shlex.split(command, comments=True)
    assert program == "mesurage", f"Only mesurage is run; use an sh block for: {command}"
    saved = None
    if arguments[-2:-1] == [">"]:
        *arguments, _sign, saved = arguments
    both = io.BytesIO()
    out, err = stream(io.BytesIO() if saved else both), stream(both)
    with redirect_stdout(out), redirect_stderr(err):
        code = run(arguments)
    if saved:
        Path(saved).write_bytes(out.buffer.getvalue())
    output, wanted = both.getvalue().decode(), re.search(r"# exit (\d+)$", command)
    assert code == (int(wanted[1]) if wanted else 0), f"$ {command}\n{output}\nexit {code}"
    return output


def stream(buffer):
    return io.TextIOWrapper(buffer, encoding="utf-8", newline="", write_through=True)


def check_output(shown, output, command):
    """Lines may wrap anywhere, but a word or a number must be whole: 1.6 is not 1.63."""
    rest = plain(output)
    for line in filter(None, map(plain, shown)):
        pattern = ".*?".join(re.escape(part.strip()) for part in line.split("…"))
        start = "" if line.startswith("…") else r"(?<!\S)"
        end = "" if line.endswith("…") else r"(?!\S)"
        found = re.search(start + pattern + end, rest)
        assert found, f"$ {command}\n{output}\ndoes not show, in its place:\n{line}"
        rest = rest[found.end() :]


def plain(text):
    return " ".join(text.split())


class Checker(doctest.OutputChecker):
    def check_output(self, want, got, optionflags):
        return super().check_output(plain(want).replace("…", "..."), plain(got), optionflags)


def run_doctest(body, names):
    test, report = doctest.DocTestParser().get_doctest(body, names, "page", None, 0), []
    runner = doctest.DocTestRunner(Checker(), verbose=False, optionflags=doctest.ELLIPSIS)
    assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
    return test.globs


def broken_links(path):
    """The relative links of a page that lead to no file, or to no heading in it."""
    text = re.sub(r"`[^`\n]*`", "", prose(path))
    inline, defined = r"\]\(([^)\s]+)", r"^\[[^\]^]+\]: +(\S+)"
    found = re.findall(rf'{inline}|{defined}|(?:src|href)="([^"]+)', text, re.MULTILINE)
    links = [link for link in map("".join, found) if not re.match(r"[a-z]+:", link)]
    return [link for link in links if not resolves(path, unquote(link))]


def resolves(page, link):
    name, _sign, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not (anchor and target.suffix == ".md" and target.exists()):
        return target.exists()
    headings = re.findall(r"(?m)^#+ +(.+)", prose(target))
    return anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def prose(path):
    return BLOCK.sub("", path.read_text(encoding="utf-8"))
