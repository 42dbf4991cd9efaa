"""Reports. Importing this module is cheap: the renderers load when one is asked for."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..vocabulary.errors import InputError, MesurageError, quote
from ..vocabulary.files import replacing
from ..vocabulary.language import _, language

if TYPE_CHECKING:
    from ..acquisition.store.database import Location
    from ..acquisition.store.runs import Run
    from ..publishing.result import Result
    from ..publishing.results import Results

RENDERERS = {".html": "html", ".htm": "html", ".pdf": "pdf", ".tex": "latex", ".md": "markdown"}
LONGEST_TEXT = 300


def check_name(path: str | os.PathLike[str]) -> str:
    """The name of the renderer that the file's extension asks for."""
    if not (renderer := RENDERERS.get(Path(path).suffix.lower())):
        raise InputError(
            _(
                "{name} is not a report's name. End it with .html, .pdf, .tex or .md.",
                name=quote(path),
            )
        )
    return renderer


def report(
    what: "int | str | Result | Results",
    output: str | os.PathLike[str],
    *,
    title: str | None = None,
    author: str | None = None,
    independent: bool = False,
    mc: bool = False,
    draws: int | None = None,
    seed: int | None = None,
    db: "Location" = None,
    lang: str | None = None,
    convention: str | None = None,
    notation: str | None = None,
    k: float | None = None,
    coverage: float | None = None,
) -> list[Path]:
    """Write a report on a stored run or on results, as .html, .pdf, .tex or .md.

    Results are reported as they are: the options of analysis and style are for a run's number, or
    "last". Returns the files written, the report first.
    """
    method = {"independent": independent, "mc": mc, "draws": draws, "seed": seed}
    style = {"convention": convention, "notation": notation, "k": k, "coverage": coverage}
    path = Path(output)
    files = report_files(what, path, title=title, author=author, db=db, lang=lang, **method | style)
    paths = {name: path.parent / name if name else path for name in sorted(files)}
    # No file takes its place until all are written, and the report does so last.
    with language(lang), ExitStack() as drafts:
        for name, target in paths.items():
            drafts.enter_context(replacing(target)).write(files[name])
    return list(paths.values())


def report_files(
    what: "int | str | Result | Results",
    name: str | os.PathLike[str],
    *,
    title: str | None = None,
    author: str | None = None,
    db: "Location" = None,
    **options: Any,
) -> dict[str, bytes]:
    """A report's bytes under "", and those of its side files. `options` are those of `show`."""
    with language(options.get("lang")):
        check_name(name)
        if max(len(title or ""), len(author or "")) > LONGEST_TEXT:
            problem = _("A title or an author has {most} characters at most.", most=LONGEST_TEXT)
            raise InputError(problem)
        results = _results(what, db, options)
    with language(results.style.lang), _stored(results, db, Path(name)) as run:
        return render_report(results, run, Path(name), title=title, author=author)


def render_report(
    results: "Results",
    run: "Run | None",
    name: Path,
    *,
    title: str | None = None,
    author: str | None = None,
) -> dict[str, bytes]:
    """As `report_files`, for a caller that already holds the run."""
    from ..publishing.reports.build import build

    render = import_module(f"..publishing.reports.{check_name(name)}", __package__).render
    files: dict[str, bytes] = render(build(results, run, title=title, author=author), name.stem)
    return files


def _results(what: object, db: "Location", options: dict[str, Any]) -> "Results":
    from ..publishing.result import Result
    from ..publishing.results import Results
    from .stored import show

    if isinstance(what, int | str):
        return show(what, db=db, **options)
    what = getattr(what, "results", what)  # a capture holds its own
    if isinstance(what, Result):
        what = Results([what], what.style, run=what.run)
    if not isinstance(what, Results):
        raise InputError(_("A report needs a run's number, last, or a result."))
    for key, value in options.items():
        if value is not None and value is not False and value != getattr(what.style, key, None):
            raise InputError(
                _(
                    "These results are already worked out. Give {option} where they are made.",
                    option=key,
                )
            )
    return what


@contextmanager
def _stored(results: "Results", db: "Location", output: Path) -> Iterator["Run | None"]:
    """The results' run. Another database may have one of that number, which must not be used."""
    from ..acquisition.store.database import Database
    from ..acquisition.store.runs import find_run

    with ExitStack() as opened:
        run = None
        if results.run is not None:
            try:
                run = find_run(opened.enter_context(Database(db)), results.run)
            except MesurageError:
                if db is not None:
                    raise
        if run and output.resolve() == run.database.path:
            raise InputError(_("That file is the database itself. Choose another name."))
        yield run if run and _comes_from(results, run, named=db is not None) else None


def _comes_from(results: "Results", run: "Run", *, named: bool) -> bool:
    """`named` says that the caller chose the database."""
    from ..acquisition.limits import gain_key
    from ..acquisition.store.readings import iso_time, series_of
    from ..publishing.fit_results import FitResults

    if started := results.details.get("started"):
        return bool(started == iso_time(run.started))
    keys = {source.key for result in results for source in result.evaluation.estimate.terms}
    if not isinstance(results, FitResults):
        return any(run.uid in key for key in keys)
    # A fit keeps only the run's number and title, and the meters that its points came from.
    gains = {
        gain_key(run, run.bench.measured[series.name], scale)
        for series in series_of(run)
        for scale in series.scales().values()
    }
    alike = (results.title, results.simulated) == (run.title, run.simulated)
    return alike and (named or bool(keys & gains))
