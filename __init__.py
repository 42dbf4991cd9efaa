"""From a lab instrument to a stored series to a correctly written result."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .vocabulary.version import VERSION

if TYPE_CHECKING:
    from .api.acquiring import measure, run
    from .api.calc import calc
    from .api.calc_table import calc_table
    from .api.capture import capture
    from .api.compare import compare
    from .api.doctor import doctor
    from .api.exclusions import exclude
    from .api.exporting import export
    from .api.figures import figures
    from .api.fit import fit
    from .api.importing import import_file
    from .api.instruments import instruments
    from .api.readings import readings
    from .api.report import report
    from .api.scan import scan
    from .api.series import series
    from .api.status import status
    from .api.stored import runs, show
    from .api.sync import sync
    from .drivers.driver import Driver
    from .publishing.result import Result
    from .publishing.results import Results
    from .vocabulary.errors import InputError, InstrumentError, MesurageError, StoreError
    from .vocabulary.reading import Reading, Scale, Status

__version__ = VERSION

# The public names, each loaded on first use so that a short command starts quickly.
_HOMES = {
    "api.acquiring": ("measure", "run"),
    "api.calc": ("calc",),
    "api.compare": ("compare",),
    "api.exclusions": ("exclude",),
    "api.exporting": ("export",),
    "api.figures": ("figures",),
    "api.fit": ("fit",),
    "api.series": ("series",),
    "api.status": ("status",),
    "api.stored": ("runs", "show"),
    "api.sync": ("sync",),
    "api.capture": ("capture",),
    "api.doctor": ("doctor",),
    "api.instruments": ("instruments",),
    "api.calc_table": ("calc_table",),
    "api.importing": ("import_file",),
    "api.readings": ("readings",),
    "api.report": ("report",),
    "api.scan": ("scan",),
    "drivers.driver": ("Driver",),
    "vocabulary.reading": ("Reading", "Scale", "Status"),
    "publishing.result": ("Result",),
    "publishing.results": ("Results",),
    "vocabulary.errors": ("InputError", "InstrumentError", "MesurageError", "StoreError"),
}
__all__ = [
    "Driver",
    "InputError",
    "InstrumentError",
    "MesurageError",
    "Reading",
    "Result",
    "Results",
    "Scale",
    "Status",
    "StoreError",
    "calc",
    "calc_table",
    "capture",
    "compare",
    "doctor",
    "exclude",
    "export",
    "figures",
    "fit",
    "import_file",
    "instruments",
    "measure",
    "readings",
    "report",
    "run",
    "runs",
    "scan",
    "series",
    "show",
    "status",
    "sync",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
