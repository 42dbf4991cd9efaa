"""A report as one HTML file, which needs nothing else and runs nothing."""

from base64 import b64encode
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from ...vocabulary.language import _
from ...vocabulary.text import printable
from .images import image
from .mathml import typeset
from .model import Files, Plot, Report


def render(report: Report, stem: str) -> Files:
    environment = Environment(
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    page = environment.from_string(_resource("page.html")).render(
        report=report,
        style=Markup(_resource("page.css")),
        kind=lambda block: type(block).__name__,
        typeset=lambda equation: [Markup(piece) for piece in typeset(equation)],
        address=_address,
        figure=_("Figure"),
    )
    return {"": page.encode()}


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _address(plot: Plot) -> Markup:
    kind, data = image(plot)
    media = "image/svg+xml" if kind == "svg" else "image/png"
    return Markup(f"data:{media};base64,{b64encode(data).decode()}")
