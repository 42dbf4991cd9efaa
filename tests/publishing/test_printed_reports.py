"""LaTeX and PDF reports compile whatever they hold, and print it as it was written."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mesurage.analysis.formula.parser import parse_formula
from mesurage.publishing.plots.canvas import drawing
from mesurage.publishing.reports import latex, latex_layout, latex_text, latex_tree, pdf
from mesurage.publishing.reports.latex_result import result
from mesurage.publishing.reports.model import (
    Chapter,
    Facts,
    Headline,
    Plot,
    Report,
    Section,
    TextTable,
)
from mesurage.publishing.working import maths
from mesurage.publishing.working.blocks import Equation, Prose, Table
from mesurage.publishing.working.typeset import typeset
from mesurage.vocabulary.errors import InputError
from mesurage.vocabulary.language import language
from mesurage.vocabulary.writing import choose_style, lay_out, write_result

NAMES = ("=1+1", "<script>", r"\input{x}", '#read("x")', "$", "^^5c", "[a]*b*_%&~--", "12:30")
FOREIGN = "Ω µ α m² x₁ é Ő ß œ 中 😀 Ж \x00 \ud800"
RESULTS = [
    ("gum", 523.5, 0.1, "Ω", "(523,50 ± 0,10) Ω", r"\qty{523.50 +- 0.10}{\ohm}"),
    ("cpge", 4.7e-3, 1.21e-5, "A", "4,700 mA avec u(x) = 0,013 mA", r"\qty{0.013}{\milli\ampere}"),
    ("concise", 12.3, 1.2, "m/s²", "12,3(12) m/s", r"{12.3(12)}{\text{m/s\textsuperscript{2}}}"),
    ("gum", -3e-9, 1.2e-8, "", "(−3 ± 12) × 10−9", r"\num{-3 +- 12e-9}"),
    ("gum", 4.712, 1.2e-4, "V", "(4,712 00 ± 0,000 12) V", r"[group-digits=all]{4.71200 +- "),
    ("gum", 0, 0.12, "°C", "(0,00 ± 0,12) °C", r"\qty{0.00 +- 0.12}{\degreeCelsius}"),
]
CONSTRUCTS = [
    typeset(parse_formula("-(a + b)^2 * sqrt(x) / cbrt(y) - abs(z) + log10(pi)")),
    maths.row(*maths.COMMANDS, between=" "),
    maths.Math("sum", r"2 \sum_{i<j} c_i c_j \,\mathrm{cov}(i, j)"),
    maths.row(maths.symbol("u_A"), " = ", maths.words("-1.5 × 10⁻⁷ µΩ·m² °C")),
]
LONG = maths.equation("u", maths.quadrature(*(maths.words(f"7{i:03} mV") for i in range(30))))


def headline(convention, value, u, unit):
    style = choose_style("fr", convention)
    text = write_result("x", value, u, unit, style, measured=True)
    written = lay_out(value, u, unit, style, measured=True)
    return Headline(text, "label", ("verdict",), "x", written, convention=convention)


def awkward():
    with drawing(2) as figure:
        figure.add_subplot().plot([0, 1])
    texts = (*NAMES, FOREIGN)
    blocks = (
        *(Prose(f"prose {text}") for text in texts),
        *(maths.equation("y", maths.symbol(text), caption=f"note {text}") for text in texts),
        *(Equation(*construct) for construct in CONSTRUCTS),
        LONG,
        Equation(*typeset(parse_formula("/".join("a" * 45)))),
        Table(tuple("abcdefghijklmno"), (("a", *["-0.7664"] * 14),)),
        TextTable(("empty", ""), ()),
        Plot(figure, " ".join(NAMES), "time"),
        Facts(tuple((text, f"fact {text}") for text in texts)),
        TextTable(NAMES[:2], (("w" * 150, "long words " * 30),)),
        Table(("Source", "Share"), tuple((f"row{i}", "-1") for i in range(70))),
    )
    chapters = (Chapter(" ".join(texts), (Section(" ".join(texts), blocks),)),)
    headlines = tuple(headline(*case[:4]) for case in RESULTS)
    return Report("fr", " ".join(texts), ("Acquisition 1 (simulée)",), headlines, texts, chapters)


def run(*command, folder):
    if not shutil.which(command[0]):
        pytest.skip(f"{command[0]} is not installed")
    done = subprocess.run(
        command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace", check=False
    )
    assert done.returncode == 0, done.stdout[-2000:]
    return done.stdout


def squeezed(text):
    return "".join(text.split()).replace("\u2126", "Ω").replace("◦", "°").replace("𝑦", "y")


def check_printed(folder):
    text = run("pdftotext", "-layout", "-enc", "UTF-8", "report.pdf", "-", folder=folder)
    whole, pages = squeezed(text), text.split("\f")[:-1]
    for name in NAMES:
        for place in ("prose", "y=", "note", "fact"):
            assert place + name in whole
    assert "prose 12:30" in text
    for *_given, printed, _source in RESULTS:
        assert squeezed(printed) in whole
    assert text.split().count("−0.7664") == 14
    assert "[U+4E2D][U+1F600]" in whole
    assert all(f"7{i:03}mV" in whole for i in range(30))
    assert all("(simulée)" in page for page in pages)
    assert ["Share" in page for page in pages if "row" in page] in ([True] * 2, [True] * 3)


def test_latex_compiles_even_without_its_plots_and_text_stays_text(tmp_path):
    with language("fr"):
        files = latex.render(awkward(), "TP n°1 %")
    [plot] = set(files) - {""}
    assert re.fullmatch(r"[A-Za-z0-9-]+\.pdf", plot)
    assert files[plot].startswith(b"%PDF")
    (tmp_path / "report.tex").write_bytes(files[""])
    log = run("pdflatex", "-interaction=nonstopmode", "report.tex", folder=tmp_path)
    assert "Overfull" not in log
    check_printed(tmp_path)


def test_pdf_text_stays_text(tmp_path):
    pytest.importorskip("typst")
    with language("fr"):
        (tmp_path / "report.pdf").write_bytes(pdf.render(awkward(), "report")[""])
    check_printed(tmp_path)


def test_a_missing_typst_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "typst", None)
    with pytest.raises(InputError, match=r'pip install "mesurage\[pdf\]"'):
        pdf.render(Report("en", "", (), (), (), ()), "report")


@pytest.mark.parametrize("case", RESULTS)
def test_results_go_through_siunitx(case):
    with language("fr"):
        assert case[-1] in result(headline(*case[:4]))


def test_every_command_that_the_working_writes_is_understood():
    sources = "".join(path.read_text("utf-8") for path in Path(maths.__file__).parent.glob("*.py"))
    tried = "".join(construct.latex for construct in CONSTRUCTS) + maths.words("\\^~<>|").latex
    command = re.compile(r"\\[A-Za-z]{2,}")
    assert {name for name in command.findall(sources) if not name.startswith(r"\u")} <= set(
        command.findall(tried)
    )
    assert latex_tree.parse(tried)


@pytest.mark.parametrize("latex", [r"\input{x}", "{a", "a}", r"\left(a", "^2"])
def test_an_equation_in_other_latex_is_shown_in_its_plain_form(latex):
    assert latex_layout.lines(Equation("plain", latex)) == [(latex_tree.Node("text", "plain"),)]


def test_a_long_root_is_broken_before_its_plus_signs_and_keeps_its_meaning():
    first, *others = map(latex_text.formula, latex_layout.lines(LONG))
    assert first.startswith("u=[")
    assert len(others) > 2
    assert all(line.startswith("+") for line in others)
    assert others[-1].endswith("{]}^{1/2}")
    squared = latex_layout.lines(Equation("", f"{{{LONG.latex.partition('=')[2]}}}^{{2}}"))
    assert latex_text.formula(squared[-1]).endswith("{]}^{1/2}{]}^{2}")


@settings(max_examples=100, derandomize=True)
@given(st.text(st.sampled_from("\\{}^_$%#&~<>| ab")))
def test_words_are_read_back_as_they_were(text):
    assert "".join(node.text for node in latex_tree.parse(maths.words(text).latex)) == text
