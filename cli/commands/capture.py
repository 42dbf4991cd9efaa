"""capture."""

from typing import Any

import click

from ...vocabulary.language import N_
from .. import options
from ..options import option
from ..parsing import command, whole


@command(
    "capture",
    N_("Store an oscilloscope's waveforms."),
    "capture sim:ds1054z --channel 1 --channel 2 -o traces.csv",
    "capture --run last --plot traces.png",
)
@click.argument("address", metavar="[ADDRESS]", required=False)
@option("--model NAME", N_("Needed for an instrument that cannot name itself."))
@option("--channel N", N_("Can be repeated. Default: 1."), "channels", type=whole, multiple=True)
@option("-n --count N", N_("Number of records. Default: 1."), "n", type=whole)
@option("--range VALUE", N_("The height of the screen's eight divisions, as in 8V."))
@option("--timebase TIME", N_("Time per division, as in 1ms."))
@option("--probe N", N_("The probe's ratio, as in 10."))
@option("--offset VALUE", N_("The voltage at the centre of the screen."))
@option("--timeout TIME", N_("How long a record is awaited. Halfway, the trigger is forced."))
@option("--run RUN", N_("Give a stored run's waveforms again: its number, or last."))
@option("-o --output FILE", N_("Write the samples to this CSV file."))
@options.plot
@options.seed
@options.db
@options.lang
@options.as_json
def capture(
    channels: tuple[int, ...], output: str | None, plot: str | None, as_json: bool, **given: Any
) -> None:
    from ...api import capture as api
    from .. import display
    from ..console import print_json

    taken = api.capture(channels=channels or None, **given)
    if as_json:
        print_json(taken.as_dict())
    else:
        display.show(taken.results, as_json=False)
    if output:
        taken.export(output)
    if plot:
        taken.plot(plot)
