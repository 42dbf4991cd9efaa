"""The UNI-T UT61E+, which tells its name and answers each request with its display."""

from time import perf_counter, sleep

from ...vocabulary.errors import quote
from ...vocabulary.language import _
from .display import Display
from .framing import ask
from .meter import FrameMeter
from .ut61e_plus_frames import ASK_NAME, name_in

# It answers ten times a second but measures two or three times: asked sooner, it repeats itself.
DISPLAY_SECONDS = 0.5


class Ut61ePlus(FrameMeter):
    _renewed = 0.0

    def _greet(self) -> None:
        name = ask(self._link, self._format, ASK_NAME, name_in)
        # The UT61B+ and UT61D+ send the same frames with other ranges, and so other prefixes.
        if not name.startswith("UT61E"):
            raise self._link.fail(
                "identity",
                _(
                    "{address} answers {identity}, so it is not a {model}. Check the address and "
                    "the model.",
                    address=self._link.address.typed,
                    identity=quote(name),
                    model=self.model.name,
                ),
            )

    def _display(self) -> Display:
        if self._link.address.kind == "hid":  # a simulator measures when it is asked
            sleep(max(self._renewed - perf_counter(), 0))
            self._renewed = perf_counter() + DISPLAY_SECONDS
        return super()._display()
