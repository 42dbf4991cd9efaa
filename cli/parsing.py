"""Click's commands, with help and usage errors in the user's language."""

import re
from collections.abc import Callable
from typing import Any

import click

from ..vocabulary.errors import InputError, quote, suggest
from ..vocabulary.language import _

Action = Callable[..., None]


class Command(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # A leading space keeps a negative value from being taken for an option.
        shielded = [f" {word}" if re.match(r"-[0-9.,]", word) else word for word in args]
        ctx.allow_extra_args = True
        try:
            extra = super().parse_args(ctx, shielded)
        except click.UsageError as error:
            raise self._misuse(ctx, self._explain(ctx, error)) from error
        if extra:
            problem = _(
                "{text} was not expected. Put quotes around anything that holds a space.",
                text=quote(extra[0]),
            )
            raise self._misuse(ctx, problem)
        ctx.params = {name: _unshielded(value) for name, value in ctx.params.items()}
        return extra

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        arguments = [p.metavar or "" for p in self.params if isinstance(p, click.Argument)]
        formatter.write_usage(ctx.command_path, " ".join([*arguments, "[OPTIONS]"]), _("Usage: "))
        formatter.write_paragraph()
        formatter.write_text(_(self.help or ""))
        options = [p for p in self.params if isinstance(p, click.Option)]
        with formatter.section(_("Options")):
            formatter.write_dl([(_spelling(option), _(option.help or "")) for option in options])
        if self.epilog:
            with formatter.section(_("Examples")):
                formatter.write("".join(f"  mesurage {e}\n" for e in self.epilog.splitlines()))

    def _explain(self, ctx: click.Context, error: click.UsageError) -> str:
        if isinstance(error, click.NoSuchOption):
            known = [name for p in self.get_params(ctx) for name in p.opts if name[0] == "-"]
            problem = _("The option {option} is unknown.", option=quote(error.option_name))
            return f"{problem} {suggest(error.option_name, known)}"
        if isinstance(error, click.BadOptionUsage):
            flags = [p.opts for p in self.params if isinstance(p, click.Option) and p.is_flag]
            if any(error.option_name in names for names in flags):
                return _("{option} takes no value.", option=error.option_name)
            return _("{option} needs a value.", option=error.option_name)
        if isinstance(error, click.MissingParameter) and (param := error.param):
            name = param.opts[0] if isinstance(param, click.Option) else param.metavar
            return _("{name} is missing.", name=name)
        if isinstance(error, click.BadParameter) and error.param:
            return _("{where}: {problem}", where=error.param.opts[0], problem=error.message)
        return error.format_message()

    def _misuse(self, ctx: click.Context, problem: str) -> InputError:
        return InputError(f"{problem} {_('See: {command} --help', command=ctx.command_path)}")


def command(name: str, summary: str, *examples: str) -> Callable[[Action], click.Command]:
    settings = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
    return click.command(
        name, cls=Command, help=summary, epilog="\n".join(examples), context_settings=settings
    )


def number(text: str) -> float:
    """An option's type: either decimal mark."""
    from ..vocabulary.numbers import parse_number

    try:
        return parse_number(str(text).strip().removesuffix("%"))
    except InputError as error:
        raise click.BadParameter(str(error)) from error


def whole(text: str) -> int:
    """An option's type, which also reads 1e6."""
    if re.fullmatch("[0-9]{1,19}", str(text)):
        return int(text)
    if (value := number(text)) % 1:
        raise click.BadParameter(_("{text} is not a whole number.", text=quote(text)))
    return int(value)


def _spelling(option: click.Option) -> str:
    return " ".join(filter(None, (", ".join(option.opts), option.metavar)))


def _unshielded(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_unshielded, value))
    return value[1:] if isinstance(value, str) and re.match(r" -[0-9.,]", value) else value
