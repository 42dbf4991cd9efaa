"""Tell which program wrote a file, from its first lines."""

from ..table import ReadOptions, Table
from . import (
    benchvue,
    keithley,
    keysight,
    latispro,
    pymeasure,
    regressi,
    rigol,
    siglent,
    sigrok,
    smuview,
    tektronix,
    ut61e,
)
from .mesurage import recognise as own_export
from .sheet import sheets

_READERS = (
    keithley.read,
    keysight.read_meter,
    keysight.read_scope,
    benchvue.read,
    rigol.read,
    tektronix.read_beside,
    tektronix.read_below,
    siglent.read,
    sigrok.read,
    smuview.read,
    ut61e.read_dmm_tools,
    ut61e.read_es51922,
    pymeasure.read,
    latispro.read,
)


def recognise(data: bytes, options: ReadOptions) -> Table | None:
    """None for an ordinary table, at the cost of reading its head only."""
    if table := regressi.recognise(data, options) or own_export(data, options):
        return table
    if options.header is not None or options.across:
        return None  # the user describes the layout
    tables = (read(sheet) for sheet in sheets(data, options) for read in _READERS)
    return next(filter(None, tables), None)
