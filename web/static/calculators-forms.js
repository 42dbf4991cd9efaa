// The fields of each calculator. A field's key is that of the request, and of the command's option.

import { t } from "./i18n.js";

// Kinds: text (default), area, check, choice, number; "lines" and "list" are sent as lists.
const pasted = (label, hint) => ({ key: "text", kind: "area", rows: 8, label, hint, required: true });
const threshold = () => ({ key: "threshold", kind: "number", label: t("Threshold"), half: true, placeholder: "2" });
const reference = () => ({ key: "reference", label: t("Reference value"), hint: t("As in 470 Ω ± 1 % rect.") });
const tolerance = () => ({ key: "tolerance", label: t("Tolerance"), hint: t("To judge conformity: 470 Ω ± 1 %, or < 5 V.") });
const independent = () => ({ key: "independent", kind: "check", label: t("Take all errors as independent, as a course does") });
const monteCarlo = () => ({ key: "mc", kind: "check", label: t("Check by Monte Carlo") });
const draws = () => [
  { key: "draws", kind: "number", label: t("Draws"), half: true, placeholder: "100000" },
  { key: "seed", kind: "number", label: t("Seed"), half: true },
];
const reading = () => [
  {
    key: "decimal",
    kind: "choice",
    label: t("Decimal mark"),
    half: true,
    choices: [["", t("Detected")], ["comma", t("Comma")], ["point", t("Full stop")]],
  },
  {
    key: "separator",
    kind: "choice",
    label: t("Between cells"),
    half: true,
    choices: [["", t("Detected")], ["tab", t("Tab")], [";", t("Semicolon")], [",", t("Comma")], ["space", t("Space")]],
  },
  { key: "header", kind: "number", label: t("Line of the headings"), hint: t("0 if there are none.") },
];

/** These go in the query, as for every route that gives results. */
export const writing = () => [
  {
    key: "convention",
    kind: "choice",
    label: t("Convention"),
    half: true,
    choices: [["", t("Usual")], ["gum", "GUM"], ["cpge", "CPGE"], ["one-digit", t("One digit")], ["concise", t("Concise")]],
  },
  {
    key: "expansion",
    kind: "choice",
    label: t("Uncertainty"),
    half: true,
    choices: [["", "k = 1"], ["k=2", "k = 2"], ["coverage=95", "95\u00a0%"]],
  },
];

export const calculators = () => ({
  series: {
    title: t("Series"),
    summary: t("The mean of repeated readings, with types A and B."),
    fields: [
      pasted(t("Readings"), t("Type them on one line, or paste columns from a spreadsheet, with or without headings.")),
      { key: "name", label: t("Name"), half: true },
      { key: "unit", label: t("Unit"), half: true },
      { key: "accuracy", label: t("Accuracy"), hint: t("From the instrument's manual, as in 0.5 % + 2 digits.") },
      { key: "range", label: t("Range"), half: true },
      { key: "resolution", label: t("Resolution"), half: true },
    ],
    more: [
      { key: "model", label: t("Model"), half: true, placeholder: "34401a" },
      { key: "function", label: t("Function"), half: true, placeholder: "dcv" },
      { key: "sources", kind: "lines", rows: 2, flag: "source", label: t("Other sources of uncertainty"), hint: t("One on each line, as in leads: 0.1 Ω rect.") },
      { key: "column", label: t("Column"), hint: t("Leave it empty to evaluate each column.") },
      { key: "exclude", kind: "numbers", label: t("Readings to exclude"), half: true, placeholder: "3 7" },
      { key: "reason", label: t("Reason"), half: true },
      reference(),
      tolerance(),
      { key: "groups", kind: "check", label: t("The columns are series of the same quantity") },
      independent(),
      ...reading(),
    ],
    example: {
      text: "R (Ω)\n523.6\n523.4\n523.7\n523.5\n523.9\n523.6\n523.3\n523.6\n523.8\n523.5\n523.7\n523.6",
      accuracy: "0.05 % + 2 digits",
      resolution: "0.1 Ω",
    },
  },
  calc: {
    title: t("Formula"),
    summary: t("Propagate uncertainties through formulas."),
    fields: [
      { key: "formulas", into: "items", kind: "lines", rows: 2, required: true, label: t("Formulas"), hint: t("One on each line, as in R = U/I. A product needs its *.") },
      { key: "inputs", into: "items", kind: "lines", rows: 4, label: t("Inputs"), hint: t("One on each line, as in U = 12.1 +- 0.5 V. This is a standard uncertainty; add rect for a half-width.") },
      { key: "unit", kind: "list", label: t("Unit of the result"), half: true },
      { ...reference(), half: true, hint: null },
      monteCarlo(),
    ],
    more: [
      { key: "correlate", kind: "lines", rows: 2, label: t("Correlations"), hint: t("One on each line, as in U,I=0.5.") },
      tolerance(),
      {
        key: "assume",
        kind: "choice",
        label: t("Law of an input that names none"),
        choices: [["", t("That of the convention")], ["normal", t("Normal")], ["rect", t("Rectangular")]],
      },
      ...draws(),
    ],
    example: { formulas: "g = 4*pi^2*L/T^2", inputs: "L = 99.5 ± 0.2 cm rect\nT = 2.003 ± 0.004 s", reference: "9.81 m/s²" },
  },
  compare: {
    title: t("Compare"),
    summary: t("Tell whether two values agree."),
    fields: [
      { key: "a", required: true, label: t("First value"), hint: t("With its standard uncertainty, as in 332 +- 24 m/s.") },
      { key: "b", required: true, label: t("Second value"), hint: t("Another result, or an exact reference.") },
    ],
    more: [threshold()],
    example: { a: "c1 = 338.2 ± 2.4 m/s", b: "c2 = 343.5 ± 1.5 m/s" },
  },
  fit: {
    title: t("Fit"),
    summary: t("Fit an equation to points, and see whether the residuals support it."),
    fields: [
      pasted(t("Table"), t("Paste the columns with their headings, as in I (mA). A column u(I) gives the uncertainties of I.")),
      {
        key: "equation",
        label: t("Equation"),
        hint: t("As in U = R*I, or a word from the list. Empty: a straight line."),
        suggestions: t("line, proportional, poly2, exponential, power, sine, lowpass, highpass").split(", "),
      },
      { key: "ux", kind: "list", label: t("Uncertainty of x"), half: true },
      { key: "uy", kind: "list", label: t("Uncertainty of y"), half: true },
      { kind: "note", hint: t("A standard uncertainty (0.02 V), an accuracy (0.5 % + 2 digits), or a column's name.") },
    ],
    more: [
      { key: "x", label: t("Column for x"), half: true, placeholder: "1/T" },
      { key: "y", label: t("Column for y"), half: true, placeholder: "ln(U)" },
      { key: "range", kind: "list", label: t("Range"), half: true },
      { key: "resolution", kind: "list", label: t("Resolution"), half: true },
      { key: "start", kind: "list", label: t("Starting values"), hint: t("If the fit does not converge, as in a=5 tau=2 ms.") },
      { key: "at", kind: "list", label: t("Read y at x ="), half: true },
      { key: "inverse", kind: "list", label: t("Read x at y ="), half: true },
      { ...reference(), kind: "list", hint: t("As in R = 470 Ω ± 1 % rect. In these fields, a semicolon separates several entries.") },
      independent(),
      monteCarlo(),
      ...draws(),
      ...reading(),
    ],
    example: {
      text: "I (mA)\tU (V)\n2.01\t0.95\n4.02\t1.90\n5.98\t2.79\n8.03\t3.77\n10.00\t4.72\n12.02\t5.64\n13.97\t6.56",
      equation: "U = R*I",
      ux: "0.02",
      uy: "0.5 % + 2 digits",
    },
  },
});
