"""Replies of real instruments, for a ScriptedServer. Each says where it was seen."""

IDN_34401A = "HEWLETT-PACKARD,34401A,0,7-5-2"  # terminal log, PY1CX/HP-34401A-Python
IDN_DS1054Z = "RIGOL TECHNOLOGIES,DS1054Z,DS1ZA116171318,00.04.03"  # pklaus/ds1054z

METER = {
    "*IDN?": IDN_34401A,
    "READ?": "+7.27080000E-05",  # the same terminal log
    "FUNC?": '"VOLT"',  # bench report, jcgutierrezg/SMUniversal_Lab_Suite
    # These follow the User's Guide.
    "SYST:ERR?": '+0,"No error"',
    "VOLT:DC:RANG?": "+1.00000000E+01",
    "VOLT:DC:NPLC?": "+1.00000000E+01",
    "CALC:STAT?": "0",
}

# The number style is a DS1000Z's (1.600000e+01); the values are ours: 2 Vpp at 0.5 V/div.
SCOPE = {
    "*IDN?": IDN_DS1054Z,
    ":SYST:ERR?": '0,"No error"',
    # AUTO was seen at https://github.com/ngscopeclient/scopehal-apps/issues/790
    ":TRIG:STAT?": ["AUTO", "STOP"],
    ":ACQ:TYPE?": "NORM",
    ":TIM:MAIN:SCAL?": "1.000000e-03",
    **{
        query.format(number): reply
        for number in (1, 2)
        for query, reply in {
            ":CHAN{}:SCAL?": "5.000000e-01",
            ":CHAN{}:INV?": "0",
            ":CHAN{}:OFFS?": "0.000000e+00",
            ":CHAN{}:PROB?": "1.000000e+01",
            ":CHAN{}:COUP?": "DC",
            ":MEAS:ITEM? VPP,CHAN{}": "2.000000e+00",
            ":MEAS:ITEM? VMAX,CHAN{}": "1.000000e+00",
            ":MEAS:ITEM? VMIN,CHAN{}": "-1.000000e+00",
        }.items()
    },
}
