"""A command that is given no file reads the one that is piped into it."""

import sys

import click


def or_pipe(given: str | None, argument: str) -> str:
    if given is not None:
        return given
    if sys.stdin and not sys.stdin.isatty():
        return "-"
    context = click.get_current_context()
    wanted = next(one for one in context.command.params if one.name == argument)
    raise click.MissingParameter(ctx=context, param=wanted)
