"""Monte Carlo."""

from typing import Any

from ...analysis.monte_carlo.summary import MonteCarlo


def monte_carlo_record(found: MonteCarlo) -> dict[str, Any]:
    record = {
        "mean": found.mean,
        "u": found.u,
        "interval_95": list(found.interval_95),
        "shortest_95": list(found.shortest_95),
        "draws": found.draws,
        "seed": found.seed,
        "outside": found.outside,
        "histogram": {"edges": list(found.edges), "counts": list(found.counts)},
    }
    if found.first_order_95:
        record["validation"] = {
            "validated": found.agreement == "validated",
            "agreement": found.agreement,
            "first_order_95": list(found.first_order_95),
            "delta": found.delta,
        }
    return record
