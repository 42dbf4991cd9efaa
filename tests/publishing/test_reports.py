import re
from html.parser import HTMLParser
from xml.etree.ElementTree import fromstring

import mesurage
import numpy as np
import pytest
from filled import START, fill
from hypothesis import given, settings
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mesurage.api.figures import figures
from mesurage.api.report import report, report_files
from mesurage.publishing.reports import html, markdown
from mesurage.publishing.reports.build import build
from mesurage.publishing.reports.mathml import typeset
from mesurage.publishing.reports.model import (
    Chapter,
    Facts,
    Headline,
    Plot,
    Report,
    Section,
    TextTable,
)
from mesurage.publishing.working.blocks import Prose
from mesurage.publishing.working.maths import equation, fraction, root, words
from mesurage.vocabulary.errors import InputError, MesurageError
from mesurage.vocabulary.reading import Status
from program import cli

AWKWARD = [
    "<script>alert(1)</script>",
    "a | b $x$ [x](y) ![x](y) *c* _d_ `e` &lt; www.example.org",
    r"}\href{javascript:x}{y}\text{",
    "&#x3C;img src=x&#x3E;",
    "1. list",
    "- list",
    "# title",
]


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(re.sub("(?s)<style>.*?</style>", "", source))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        self.text += data.replace("\u00a0", " ")


def page_of(what, **options):
    return Page(report_files(what, "r.html", **options)[""].decode())


def in_order(text, *parts):
    return re.search(".*".join(map(re.escape, parts)), text, re.DOTALL)


def plots(content):
    blocks = (b for chapter in content.chapters for s in chapter.sections for b in s.blocks)
    return {block.name: block.figure for block in blocks if isinstance(block, Plot)}


def holding(text):
    blocks = (
        Prose(text),
        equation("x", words(text), caption=text),
        TextTable((text, "b"), ((text, text),)),
        Facts(((text, text),)),
    )
    chapter = Chapter(text, (Section(text, blocks),))
    headline = Headline(text, text, (text,), text, None)
    return Report("en", text, (text, text), (headline,), (text,), (chapter,), text)


@pytest.fixture
def db(tmp_path):
    return fill(tmp_path / "m.db", [4.71, 4.72, Status.GAP, 4.70, Status.OVERLOAD, 9.0, 4.71])


def test_a_run_gives_its_result_then_its_working_then_its_origin(db, tmp_path):
    assert cli("exclude last U 6 --reason slipped --db", db).code == 0
    output = tmp_path / "r.html"
    assert cli("report --title Ohm --author Ada --lang en --db", db, "-o", output).code == 0
    page = Page(output.read_text(encoding="utf-8"))
    assert in_order(
        page.text,
        *("Ohm", "Ada", "Run 1", "SIMULATED", "U = (4.7100 ± 0.0041) V", "Gaps in the readings"),
        *("U against time", "Readings (type A)", "Uncertainty budget", "MY123", "sim:34461a"),
        *("range = 10", "0.0035 % of reading + 0.0005 % of range", "cross-checked", "Seen in"),
        *("slipped", "Acquired with"),
    )
    assert {"mfrac", "msqrt"} <= set(page.tags)
    assert not {"script", "link", "a", "iframe"} & set(page.tags)
    sources = [value for key, value in page.attributes if key in ("src", "href")]
    assert [source[:11] for source in sources] == ["data:image/"] * 2


def test_markdown_in_french_has_its_plots_beside_it(db, tmp_path):
    main, *sides = report("last", tmp_path / "mon TP (1).md", db=db, lang="fr")
    text = main.read_text(encoding="utf-8")
    assert in_order(
        text, "# Compte rendu de mesure", "avec u(U)", r"\frac{s}{\sqrt{n}}", "Réglages"
    )
    links = re.findall(r'src="([^"]+)"', MarkdownIt().render(text))
    names = ("budget", "histogram", "time")
    assert sorted(links) == [f"mon%20TP%20%281%29-{name}-1.svg" for name in names]
    assert [fromstring(side.read_bytes()).tag[-3:] for side in sides] == ["svg"] * 3


def test_a_result_finds_its_run_and_never_another_of_that_number(db, tmp_path, monkeypatch):
    results = mesurage.show(db=db, lang="en")
    monkeypatch.setenv("MESURAGE_DB", str(db))
    assert "MY123" in page_of(results["U"]).text
    other = fill(tmp_path / "other.db", [1.0, 2.0], started=START + 1, identity="Stranger")
    monkeypatch.setenv("MESURAGE_DB", str(other))
    for page in (page_of(results, db=other), page_of(results["U"], db=other)):
        assert "Stranger" not in page.text
        assert "was not at hand" in page.text


def test_a_fit_a_calculation_and_a_comparison():
    fitted = mesurage.fit([1, 2, 3, 4], [2.1, 3.9, 6.1, 7.9], uy=[0.2] * 4, lang="en")
    assert in_order(page_of(fitted).text, "y = a·x + b", "valid", "a = 1.960 ± 0.089", "Figure 1")
    calculated = mesurage.calc("R = U/I", U="5 V +- 0.03", I="2 A +- 0.016", mc=True, lang="en")
    assert in_order(page_of(calculated).text, "(2.500 ± 0.025)", "Propagation", "Monte Carlo draws")
    compared = mesurage.compare("10 +- 3", "20 +- 4", lang="en")
    assert in_order(page_of(compared).text, "Comparison of two values", compared.text, "Values")


def test_a_long_series_stays_light_with_its_spike_in_view(tmp_path):
    values = np.random.default_rng(1).normal(5, 1e-3, 50_000).round(5)
    values[31_416] = 5.5
    results = mesurage.show(db=fill(tmp_path / "m.db", values.tolist()), lang="en")
    content = build(results)
    (strokes,) = plots(content)["readings-1"].axes[0].collections
    assert len(strokes.get_segments()) == 600
    assert max(segment[1, 1] for segment in strokes.get_segments()) == 5.5
    assert "allan-1" in plots(content)
    assert len(html.render(content, "r")[""]) < 600_000


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_in_html(text):
    page, plain = (Page(html.render(holding(t), "r")[""].decode()) for t in (text, "plain"))
    assert page.tags == plain.tags
    assert page.text.count(text) == plain.text.count("plain")


@pytest.mark.parametrize("text", AWKWARD)
def test_text_stays_text_in_markdown(text):
    reader = MarkdownIt().enable(["table", "strikethrough"])
    sources = (markdown.render(holding(t), "r")[""].decode() for t in (text, "plain"))
    page, plain = (Page(reader.render(source)) for source in sources)
    assert page.tags == plain.tags
    assert page.text.count(text) == plain.text.count("plain")


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.text("ab1<>&#;$%_^~|{}\\\"'/Ωµ", min_size=1, max_size=20))
def test_any_text_comes_out_of_a_formula_as_it_went_in(text):
    (piece,) = typeset(equation(fraction(words(f"k{text}"), root("3"))))
    assert [e.text for e in fromstring(piece).iter() if e.text] == [f"k{text}", "3"]


def test_a_percent_sign_survives_github():
    source = markdown.render(holding("5 %"), "r")[""].decode()
    assert r"$`x = \text{5 \%}`$" in source


def test_refusals_write_nothing(db, tmp_path):
    wrong = cli("report --lang en --db", db, "-o", tmp_path / "r.docx")
    assert wrong.code == 2
    assert ".html, .pdf, .tex or .md" in wrong.err
    results = mesurage.show(db=db)
    with pytest.raises(InputError, match="coverage"):
        report(results, tmp_path / "r.html", coverage=95)
    with pytest.raises(InputError):
        report(results, tmp_path / "r.html", title="x" * 301)
    with pytest.raises(InputError):
        report(2.5, tmp_path / "r.html")
    assert not list(tmp_path.glob("r.*"))


def test_an_older_report_is_untouched_if_a_plot_cannot_be_written(db, tmp_path):
    (tmp_path / "r.md").write_text("older", encoding="utf-8")
    (tmp_path / "r-time-1.svg").mkdir()
    with pytest.raises(MesurageError, match="r-time-1"):
        report("last", tmp_path / "r.md", db=db)
    assert (tmp_path / "r.md").read_text(encoding="utf-8") == "older"
    assert not [*tmp_path.glob(".*.tmp"), *tmp_path.glob("r-budget*")]


def test_a_fit_of_a_run_names_its_instrument_and_accuracy(tmp_path, monkeypatch):
    monkeypatch.setenv("MESURAGE_DB", str(fill(tmp_path / "m.db", [1.0, 2.001, 2.999, 4.0])))
    text = page_of(mesurage.fit("last", lang="en")).text
    assert in_order(text, "Least-squares fit", "MY123", "0.0035 % of reading")


def test_significant_figures_are_not_given_an_uncertainty():
    (headline,) = build(figures("2.50 * 3.0", lang="en")).headlines
    assert headline.text.endswith("= 7.5")
    assert headline.written is None
