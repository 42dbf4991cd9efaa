"""Results as programs and people receive them. The figures are the course's worked examples."""

import json
from dataclasses import replace
from html.parser import HTMLParser

import pytest
from mesurage.api.series import series
from mesurage.publishing.result import Result
from mesurage.publishing.results import Results
from mesurage.vocabulary.language import language
from mesurage.vocabulary.notice import Notice

TEN = "523.6 523.5 523.4 523.5 523.6 523.4 523.5 523.5 523.6 523.4"


def ten(name="R", lang="en", **options):
    known = {"unit": "Ω", "accuracy": "0,5%L + 2 dgt", "resolution": 0.1}
    return series(TEN, name=name, lang=lang, **known, **options)


def near(number):
    return pytest.approx(number, rel=1e-4, abs=5e-6)


def test_the_json_of_the_ten_readings():
    record = json.loads(json.dumps(ten(lang="fr").as_dict(), allow_nan=False))
    (used,) = record.pop("ranges")
    assert (used["half_width"], used["status"], used["n"]) == (near(2.8175), "user", 10)
    further = {"minimum": 523.4, "median": 523.5, "maximum": 523.6, "mode": 523.5, "n_eff": 10}
    further |= {"s_population": near(0.07746), "u_a_independent": near(0.02582), "exclusions": []}
    assert record == further | {
        "name": "R",
        "unit": "Ω",
        "value": near(523.5),
        "u": near(1.62689),
        "u_a": near(0.02582),
        "u_b": near(1.62668),
        "s": near(0.08165),
        "n": 10,
        "excluded": 0,
        "dof": near(1.4186e8),
        "k": 1,
        "U": near(1.62689),
        "interval_95": pytest.approx([520.82, 526.18], abs=0.005),
        "text": "R = 523,5 Ω avec u(R) = 1,7 Ω",
        "budget": [
            {"source": "accuracy", "type": "B", "u": near(1.62668), "share": near(0.99975)},
            {"source": "repeatability", "type": "A", "u": near(0.02582), "share": near(0.00025)},
        ],
        "warnings": [],
        "left_out": {},
    }


def test_infinite_degrees_of_freedom_are_null():
    assert series("2 V").as_dict()["dof"] is None


@pytest.mark.parametrize(
    ("convention", "text", "label"),
    [
        ("gum", "R = (523.5 ± 1.6) Ω", "standard"),
        ("one-digit", "R = (524 ± 2) Ω", "standard"),
        ("concise", "R = 523.5(16) Ω", "standard"),
        ("expanded", "R = (523.5 ± 3.2) Ω (k = 1.96, 95 %)", "expanded"),
    ],
)
def test_the_label_stands_beside_the_text(convention, text, label):
    assert str(ten(convention=convention)).splitlines()[:2] == [text, f"({label} uncertainty)"]


def test_students_factor_is_applied_once():
    result = series(TEN, coverage=95)
    assert (result.k, result.U) == (near(2.2622), near(0.058409))


def test_a_gap_is_left_out_but_was_never_delivered():
    result = ten()
    facts = replace(result.evaluation.series, left_out={"held": 2, "gap": 3})
    flagged = Result(replace(result.evaluation, series=facts), result.style)
    assert flagged.excluded == 2
    assert "Left out: 2 (display on hold), 3 (never received)." in str(flagged)


def test_a_result_keeps_its_language():
    french, english = ten(lang="fr"), ten()
    with language("en"):
        assert "Δ = 0,5 % × 523,5 Ω + 2 × 0,1 Ω = 2,8175 Ω" in str(french)
        assert "Bilan d’incertitudes" in french._repr_html_()
    with language("fr"):
        assert "Uncertainty budget" in str(english)


def test_results_are_indexed_by_position_and_name():
    results = Results([ten("A"), ten("B")], ten().style)
    assert results["B"] is results[1]
    assert [result.name for result in results] == ["A", "B"]
    assert "A" in results and "C" not in results
    with pytest.raises(KeyError, match="No result is named"):
        results["C"]


def test_the_record_of_a_run():
    result, notices = ten(), [Notice("stopped", "Stopped early.")]
    results = Results([result], result.style, run=7, notices=notices, details={"state": "done"})
    assert results.as_dict() == {
        "run": 7,
        "title": "",
        "simulated": False,
        "state": "done",
        "results": [result.as_dict()],
        "warnings": [{"code": "stopped", "message": "Stopped early."}],
    }
    assert "Stopped early." in str(results)


def test_a_simulated_run_is_marked_wherever_it_is_shown():
    real = ten()
    results = Results([real], real.style, run=7, simulated=True)
    for shown in (results, results["R"]):
        assert shown.as_dict()["simulated"] is True
        for text in (str(shown), repr(shown), shown._repr_html_()):
            assert "simulated" in text.lower()
    assert "simulated" not in str(real).lower()


def test_a_users_text_stays_text():
    result = ten("<i>R</i>\x1b[2J\n")
    results = Results([result, ten()], result.style, title="<em>&")
    tags, parser = set(), HTMLParser()
    parser.handle_starttag = lambda tag, _attributes: tags.add(tag)
    parser.feed(results._repr_html_())
    assert "table" in tags and not tags & {"i", "em"}
    assert "\x1b" not in str(results) + repr(results)
