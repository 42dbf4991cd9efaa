"""The speed table, in Markdown. The peers come with: pip install -e ".[bench]"."""

import argparse
import os
import sys

import speed_acquisition
import speed_analysis


def main() -> int:
    rows = speed_acquisition.ROWS | speed_analysis.ROWS
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="ROW", help=f"{', '.join(rows)}. Default: all.")
    names = parser.parse_args().names or list(rows)
    if unknown := [name for name in names if name not in rows]:
        parser.error(f"{unknown[0]} is not one of {', '.join(rows)}")
    # An installed package has its bytecode, as the peers do; a checkout must be let to write it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print("| Work | Peers | Mesurage | Target | |\n|---|---|---|---|---|", flush=True)
    missed = False
    for name in names:
        for row in rows[name]():
            cells = (row.work, row.peers, row.figure, row.target, "met" if row.met else "missed")
            print(f"| {' | '.join(cells)} |", flush=True)
            missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
