"""Real files of other programs. The figures below were read in the files themselves."""

from math import nan

import numpy as np
import pytest
from mesurage.exchange.tables import read_table
from numpy.testing import assert_allclose

# For each file: its program, then for some columns the unit, count, first and last number.
SAMPLES = {
    "excel_fr_bom_rows.csv": ("", {"m": ("mg", 5, 262, 260)}),
    "keithley_dmm_defbuffer1.csv": (
        "Keithley",
        {
            "t": ("s", 295, 0, 7.222735485),
            "Reading": ("V", 295, 0.0007333024182928, 5.289045683115e-05),
        },
    ),
    "keysight_scope.csv": (
        "Keysight",
        {"t": ("s", 2000, -0.002, 0.01799), "CH1": ("V", 2000, -0.8538788, 8.9868325)},
    ),
    "latispro_bode_semicolon.txt": (
        "LatisPro",
        {"f": ("", 17, 32764.1, 32763.2), "Vs{2}": ("", 17, 1.636, 0.32)},
    ),
    "latispro_one_curve.csv": (
        "LatisPro",
        {
            "Temps": ("s", 1500, 0, 2.998),
            "EA4": ("", 1500, 0.0789454996120185, -0.0144960844190791),
        },
    ),
    "latispro_ragged_cp1252.csv": (
        "LatisPro",
        {
            "Temps": ("s", 374, 0, 0.0373),
            "EA1": ("", 374, -0.0299649201333523, -0.0249708145856857),
            "THETA": ("", 10, 0, 18 * np.pi),
            "Modèle de THETA{4}": ("", 60, -0.0108831877456899, 31.4329709),
        },
    ),
    "latispro_tab_point.txt": (
        "LatisPro",
        {
            "Temps": ("s", 260, 0, 1.295),
            "Pendule{2}": ("", 260, -6.38078604172915, -5.61635068478063),
        },
    ),
    "pymeasure_results.csv": (
        "PyMeasure",
        {"Random Number": ("", 202, 0.003436653809785084, 0.7022065356996623)},
    ),
    "regavi_tab_comma.txt": ("", {"t": ("s", 11, 0, 0.4), "x": ("m", 11, -1.68889, -0.0277778)}),
    "regressi_formula_only_uncert.rw3": (
        "Regressi",
        {"U": ("V", 7, 0.00957, 0.06659), "distance": ("m", 7, 0.4, 2.8)},
    ),
    "regressi_layout_tab_point.csv": (
        "",
        {"f": ("Hz", 17, 10.011, 100790), "phi": ("°", 17, -0.3, -91.3)},
    ),
    "regressi_photodiode_greek_ohm.rw3": (
        "Regressi",
        {
            "λspectro": ("nm", 17, 250, 550),
            "R": ("Ω", 17, 1e7, 1e7),
            "P": ("W", 16, 1.402e-7, 1.18e-6),
        },
    ),
    "rigol_ds1054z.csv": (
        "Rigol",
        {
            "t": ("s", 1200, -3e-7, 2.995e-7),
            "CH1": ("V", 1200, 3.28, 4.08),
            "CH4": ("V", 1200, 0, -0.2),
        },
    ),
    "rigol_ds1102e.csv": (
        "Rigol",
        {"t": ("s", 600, -5.9999998e-6, 5.98e-6), "CH1": ("V", 600, 4.4, -1.36)},
    ),
    "siglent_sds1202xe.csv": (
        "Siglent",
        {"t": ("s", 839, 0, 0.001676), "CH1": ("V", 839, 1.16, -1.5)},
    ),
    "sigrok_cli_demo_time.csv": ("sigrok-cli", {"t": ("s", 20, 0.1, 2), "A0": ("V", 20, -10, 10)}),
    "sigrok_cli_demo_two_channels.csv": (
        "sigrok-cli",
        {"A0": ("V", 20, -10, 10), "A1": ("V", 20, 0, -3.09017)},
    ),
    "smuview_combined_absolute.csv": (
        "SmuView",
        {"t": ("s", 6, 0, 0.601), "A1": ("V", 4, 0, 8.09017), "A3": ("V", 4, 0, 3)},
    ),
    "smuview_separate_times.csv": (
        "SmuView",
        {"t_A2": ("s", 4, 0.36, 0.941), "A2": ("V", 4, 0, 6)},
    ),
    "spreadsheet_fr_quoted_commas.csv": (
        "",
        {"Mean": ("", 16, 94.094, 84.851), "Length": ("", 16, 0.396, 0.402)},
    ),
    "spreadsheet_semicolon_point_ucol.csv": ("", {"h": ("", 123, 0.057523282, 0)}),
    "tektronix_mso3012.csv": (
        "Tektronix",
        {
            "t": ("s", 618, -2e-4, -1.7532e-4),
            "CH1": ("V", 618, -0.00190625, 0.0483984),
            "CH2": ("", 618, 0.00609375, -1.05281),
        },
    ),
    "tektronix_tbs1022.csv": (
        "Tektronix",
        {"t": ("s", 626, -0.00048, 0.00077), "CH2": ("V", 626, -0.86, 0.56)},
    ),
    "voltnut_3458a_units_in_cells.csv": (
        "",
        {
            "Arroyo TECSource Chamber Temp": ("°C", 1221, 14.9626667, 35.044),
            "3458A Vz": ("", 1221, 9.9706317, 9.9706275),
        },
    ),
}


@pytest.fixture
def sample(corpus):
    return lambda name: read_table(corpus / "samples" / name)


def test_every_sample_has_an_expectation(corpus):
    assert {path.name for path in (corpus / "samples").iterdir()} - {"SOURCES.md"} == set(SAMPLES)


@pytest.mark.parametrize("name", SAMPLES)
def test_sample(sample, name):
    table, (program, columns) = sample(name), SAMPLES[name]
    assert table.program == program
    for heading, (unit, count, first, last) in columns.items():
        column = table.column(heading)
        values = column.values[np.isfinite(column.values)]
        assert (column.name, column.unit, len(values)) == (heading, unit, count)
        assert_allclose(values[[0, -1]], [first, last], rtol=1e-8)


def test_uncertainties(sample):
    formulas = sample("regressi_formula_only_uncert.rw3")
    assert_allclose([column.u[0] for column in formulas.numeric], [9.57e-6, 0.005])
    assert_allclose(sample("regressi_photodiode_greek_ohm.rw3").column("P").u[:2], [nan, 1.402e-9])
    assert_allclose(sample("spreadsheet_semicolon_point_ucol.csv").column("h").u, 0.00019)


@pytest.mark.parametrize(
    ("name", "model", "span"),
    [
        ("keithley_dmm_defbuffer1.csv", "", 0.1),
        ("siglent_sds1202xe.csv", "sds1000x-e", 4),
        ("tektronix_mso3012.csv", "", 0.4),
        ("tektronix_tbs1022.csv", "tbs1000", 4),
    ],
)
def test_ranges_and_models_of_files_that_were_cut(sample, name, model, span):
    table = sample(name)
    assert (table.model, table.numeric[1].ranges[0]) == (model, span)
    assert "cut-short" in [notice.code for notice in table.notices]
