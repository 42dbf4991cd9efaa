import re
import runpy
from pathlib import Path
from string import Formatter

import polib
import pytest
from mesurage.vocabulary.language import _, language

SCRIPT = runpy.run_path(str(Path(__file__).parent.parent / "scripts" / "translations.py"))
SOURCE = SCRIPT["source_messages"]()
FRENCH = {
    path.stem: {entry.msgid: entry.msgstr for entry in polib.pofile(str(path))}
    for path in sorted(SCRIPT["CATALOGUES"].glob("*.po"))
}


def fields(message):
    return {field[1:] for field in Formatter().parse(message) if field[1] is not None}


def options(message):
    return set(re.findall(r"(?<![\w-])--[a-z]+(?:-[a-z]+)*", message))


@pytest.mark.parametrize("package", sorted({*SOURCE, *FRENCH}))
def test_catalogue_follows_the_source(package):
    """`python scripts/translations.py` brings it in line."""
    messages, french = SOURCE.get(package, []), FRENCH.get(package, {})
    assert [text for text in messages if not french.get(text)] == [], "untranslated"
    assert [text for text in french if text not in messages] == [], "stale"


@pytest.mark.parametrize("package", FRENCH)
def test_french_is_served_with_the_same_fields_and_options(package):
    for english, french in FRENCH[package].items():
        if french:
            assert fields(french) == fields(english), english
            assert options(french) == options(english), english
            with language("fr"):
                assert _(english) == french, "two packages translate it differently"


def test_messages_are_found_wherever_they_stand():
    source = """x = f"{_('one')}", _("two {a}", a=_("three")), N_("fo" "ur"), _(x), f("no")"""
    assert sorted(SCRIPT["messages_in"](source)) == ["four", "one", "three", "two {a}"]
