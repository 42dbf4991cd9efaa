"""A fit from plain lists and text."""

import numpy as np
from mesurage.analysis.fitting.curve import fit_curve
from mesurage.analysis.fitting.types import Points
from mesurage.analysis.formula.parser import parse_formula


def fitted(equation, x, y, ux=None, uy=None, **options):
    return fit_curve(parse_formula(equation), "x", _axis(x, ux), _axis(y, uy), key="fit", **options)


def _axis(values, u):
    if isinstance(values, Points):
        return values
    values = np.array(values, dtype=float)
    return Points(values, None if u is None else np.broadcast_to(u, values.shape))
