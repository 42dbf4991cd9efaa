import sys
from pathlib import Path

import pytest
from doc_examples import broken_links, run_examples

ROOT = Path(__file__).resolve().parent.parent
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda p: p.relative_to(ROOT).as_posix())


@pytest.fixture(autouse=True)
def empty_folder(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")


@each_page
def test_examples(page):
    from mesurage.cli.main import run

    run_examples(page.read_text(encoding="utf-8"), run)


@each_page
def test_links(page):
    assert broken_links(page) == []


def echo(arguments):
    print("R = 1\u202f432,3\u00a0Ω")
    print(*arguments, file=sys.stderr)
    return int("wrong" in arguments)


def test_runner_follows_a_page():
    page = """
        ```toml
        # bench.toml
        title = "Ω"
        ```
        ```csv title="values.csv"
        1;2
        ```
        ```sh
        not run
        ```
        ```console
        $ mesurage say "a b" \\
            c
        R = 1 4… Ω
        …
        say a b c
        $ mesurage wrong > out.txt  # exit 1
        ```
        ```pycon
        >>> names = ["bench.toml", "values.csv", "out.txt"]
        ```
        ```pycon
        >>> from pathlib import Path
        >>> print(*(Path(name).read_text("utf-8") for name in names))
        # bench.toml title = "Ω" 1;2 R = …
        ```
    """
    run_examples(page, echo)
    assert Path("out.txt").read_text(encoding="utf-8") == "R = 1\u202f432,3\u00a0Ω\n"


@pytest.mark.parametrize(
    "block",
    [
        "console\n$ mesurage say\nR = 1 432,4 Ω",
        "console\n$ mesurage say\nR = 1 432",
        "console\n$ mesurage say\nsay\nR = …",
        "console\n$ mesurage wrong",
        "console\n$ rm file",
        "console\nmesurage say",
        "pycon\n>>> 1 + 1\n3",
    ],
)
def test_runner_fails_on_a_wrong_example(block):
    with pytest.raises(AssertionError):
        run_examples(f"```{block}\n```\n", echo)


def test_broken_links_are_found(tmp_path):
    page = tmp_path / "page.md"
    links = "[a](page.md#the-title) [b](#gone) ![c](gone.png) [d](https://example.org) `[e](f)`"
    page.write_text(f"# The `title`\n{links}\n", encoding="utf-8")
    assert broken_links(page) == ["#gone", "gone.png"]
