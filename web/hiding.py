"""What a group may not learn from its own run."""

from dataclasses import replace

from ..acquisition.store.runs import Run


def without_truth(run: Run) -> Run:
    """The seed gives the instruments' hidden errors, and the file's text their circuit."""
    return replace(run, seed=None, bench_text="")
