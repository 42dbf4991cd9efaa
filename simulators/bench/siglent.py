"""The Siglent SDM series: the 34401A's commands, with a null for each function."""

from ..scpi import Handler, ignore
from .scpi import ScpiMeter


class SiglentMeter(ScpiMeter):
    error_form = '{code},"{text}"'

    def handlers(self) -> dict[str, Handler]:
        usual = {form: act for form, act in super().handlers().items() if "CALC" not in form}
        usual |= {"CALCulate:SCALe[:STATe]": ignore, "CALCulate:SCALe[:STATe]?": lambda: "0"}
        return usual | self._null_handlers("NULL[:STATe]")

    def _configuration(self) -> str:
        """It has no resolution field."""
        return super()._configuration().strip('"').partition(",")[0].join('""')
