"""From a lab instrument to a stored series to a correctly written result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .vocabulary.version import VERSION

if TYPE_CHECKING:
    from .api.acquiring import measure, run
    from .api.calc import calc
    from .api.compare import compare
    from .api.exclusions import exclude
    from .api.figures import figures
    from .api.fit import fit
    from .api.series import series
    from .api.status import status
    from .api.stored import export, runs, show
    from .publishing.result import Result
    from .publishing.results import Results
    from .vocabulary.errors import InputError, InstrumentError, MesurageError, StoreError

__version__ = VERSION

# The public names, each loaded on first use so that a short command starts quickly.
_HOMES = {
    "api.acquiring": ("measure", "run"),
    "api.calc": ("calc",),
    "api.compare": ("compare",),
    "api.exclusions": ("exclude",),
    "api.figures": ("figures",),
    "api.fit": ("fit",),
    "api.series": ("series",),
    "api.status": ("status",),
    "api.stored": ("export", "runs", "show"),
    "publishing.result": ("Result",),
    "publishing.results": ("Results",),
    "vocabulary.errors": ("InputError", "InstrumentError", "MesurageError", "StoreError"),
}
__all__ = [
    "InputError",
    "InstrumentError",
    "MesurageError",
    "Result",
    "Results",
    "StoreError",
    "calc",
    "compare",
    "exclude",
    "export",
    "figures",
    "fit",
    "measure",
    "run",
    "runs",
    "series",
    "show",
    "status",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
