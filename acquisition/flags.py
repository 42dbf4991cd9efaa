"""What to tell a person about readings that entered no result."""

from collections.abc import Mapping

from ..config.bench import Measured
from ..vocabulary.language import N_, _
from ..vocabulary.notice import Notice
from ..vocabulary.reading import Status, status_words

_ADVICE = {
    Status.OVERLOAD: N_("The input is beyond the range: choose a higher one, and check the leads."),
    Status.INVALID: N_("The instrument could not measure: check the signal."),
    Status.HELD: N_("The display is frozen: turn HOLD, MIN, MAX and PEAK off."),
    Status.RELATIVE: N_("The meter shows a relative value: turn REL, or its maths, off."),
    Status.WRONG_FUNCTION: N_("The meter is on another function: turn its dial to {function}."),
    Status.CLIPPED: N_("The trace leaves the screen: choose more volts per division."),
    Status.STALE: N_("The instrument repeats an old reading: check its trigger."),
    Status.GAP: N_("Contact was lost: check the cable."),
    Status.UNCONFIRMED: N_("The source did not hold its setting: check it, and its cable."),
    Status.LIMITED: N_("The supply is at its limit: check the circuit, and the fixed settings."),
}


def no_usable_reading(quantity: Measured, flagged: Mapping[Status, int], excluded: int) -> Notice:
    if excluded:
        return Notice("no-result", _("Every reading of {name} is excluded.", name=quantity.name))
    if not flagged:
        return Notice("no-result", _("No reading of {name} was taken.", name=quantity.name))
    problem = _(
        "{name} has no usable reading ({counts}).", name=quantity.name, counts=_counts(flagged)
    )
    advice = _ADVICE[max(flagged, key=lambda status: flagged[status])]
    return Notice("no-result", f"{problem} {_(advice, function=quantity.setup.function)}")


def flag_notices(name: str, flagged: Mapping[Status, int], used: int) -> list[Notice]:
    notices = []
    delivered: dict[Status, int] = {s: n for s, n in flagged.items() if s != Status.GAP}
    if delivered:
        message = _(
            "Readings of {name} left out: {left} of {all} ({counts}).",
            name=name,
            left=sum(delivered.values()),
            all=sum(delivered.values()) + used,
            counts=_counts(delivered),
        )
        if Status.OVERLOAD in delivered or Status.CLIPPED in delivered:
            message += " " + _("They were the largest, so the mean of the others may be biased.")
        notices.append(Notice("readings-left-out", message))
    if gaps := flagged.get(Status.GAP):
        message = _("Gaps in the readings of {name}: {count}.", name=name, count=gaps)
        notices.append(Notice("gaps", message))
    return notices


def _counts(flagged: Mapping[Status, int]) -> str:
    return ", ".join(f"{count} × {status_words(status)}" for status, count in flagged.items())
