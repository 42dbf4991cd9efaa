"""What a page needs to know before anything else."""

from typing import Any

from fastapi import APIRouter

from ...vocabulary.language import catalogue, current_language
from ...vocabulary.version import VERSION
from ..access import Visitor
from ..limits import stated
from ..state import State

router = APIRouter(prefix="/api", tags=["server"])


@router.get("/session")
async def session(state: State, visitor: Visitor) -> dict[str, Any]:
    """Who the caller is, and the limits that apply. It needs no token."""
    group = visitor.group if visitor else None
    return {
        "role": visitor.role if visitor else None,
        "group": group.name if group else None,
        "class": state.classroom is not None,
        "central": state.database.server is not None,
        "version": VERSION,
        "lang": current_language(),
        "limits": stated(group=group is not None),
    }


@router.get("/messages")
def messages() -> dict[str, str]:
    """The translation of each English message. It needs no token."""
    return catalogue(current_language())
