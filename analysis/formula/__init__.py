"""One formula, parsed once and never run as code, for units, propagation, draws and fits."""
