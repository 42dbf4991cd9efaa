"""What the server refuses to go past. docs/http.md states each of these."""

from .classroom import MAX_GROUPS

MAX_REQUEST_BYTES = 1_000_000
MAX_DRAWS = 1_000_000
MAX_RUNNING = 16  # the owner's runs at one time; a group has one
MAX_STREAMS = 32  # the owner's
MAX_PAGE = 10_000  # readings in one answer
MAX_DOWNLOADS = 2  # being prepared for one caller

CALCULATORS = 2  # processes
MAX_CALCULATIONS = 4  # of one caller, under way or waiting
MAX_CALCULATION_SECONDS = 30
MAX_PASTED = 200_000  # characters
MAX_SERIES = 12  # columns evaluated at once
MAX_FIT_POINTS = 5000
MAX_FIT_WORK = 20_000_000  # points times draws

MAX_GROUP_RUNS = 100
MAX_GROUP_READINGS = 10_000  # of each quantity, in one run
MAX_GROUP_POINTS = 100  # in one sweep
MAX_GROUP_SPEED = 1000
MAX_GROUP_STREAMS = 8
MAX_GROUP_REQUESTS = 16  # being answered at one time


def stated(*, group: bool) -> dict[str, int]:
    common = {"request_bytes": MAX_REQUEST_BYTES, "draws": MAX_DRAWS, "groups": MAX_GROUPS}
    if not group:
        return common | {"running": MAX_RUNNING, "streams": MAX_STREAMS}
    return common | {
        "running": 1,
        "streams": MAX_GROUP_STREAMS,
        "runs": MAX_GROUP_RUNS,
        "readings": MAX_GROUP_READINGS,
        "points": MAX_GROUP_POINTS,
        "speed": MAX_GROUP_SPEED,
    }
