"""The sentence that repeats how a typed quantity was read."""

from collections.abc import Sequence

from ..vocabulary.language import N_, _
from ..vocabulary.writing import write_number, write_percent
from .effect_facts import Contribution

LAWS = {
    "rect": N_("rectangular law"),
    "tri": N_("triangular law"),
    "arcsine": N_("arcsine law"),
    "normal": N_("normal law"),
}


def describe(contributions: Sequence[Contribution], u: float, unit: str) -> str:
    if not u:
        return _("exact")
    text = f" {_('and')} ".join(
        describe_source(contribution, unit) for contribution in contributions
    )
    if [(c.statement.kind, c.statement.twice) for c in contributions] == [("stated", False)]:
        return text
    return _("{sources}, so u = {u}", sources=text, u=write_number(u, 5, unit))


def describe_source(contribution: Contribution, unit: str) -> str:
    said = contribution.statement
    amount, step = (write_number(x, 5, unit) for x in (contribution.amount, said.step or 0.0))
    details = [] if said.law == "normal" else [_(LAWS[said.law])]
    if said.kind == "stated":
        text = _("standard uncertainty {amount}", amount=amount)
    elif said.law == "normal":
        text = _("expanded uncertainty {amount}", amount=amount)
        details.append(f"k = {write_number(said.k)}")
    else:
        text = _("half-width {amount}", amount=amount)
    if said.coverage:
        details.append(write_percent(said.coverage, 6))
    if said.kind == "graduation":
        details.append(_("graduation of {step}", step=step))
    elif said.size.digits:
        details.append(_("digit of {step}", step=step))
    if said.twice:
        details.append(_("read twice"))
    if said.dof < float("inf"):
        details.append(f"ν = {write_number(said.dof)}")
    return f"{text} ({', '.join(details)})" if details else text
