import pytest
from mesurage.vocabulary.errors import InputError, quote
from mesurage.vocabulary.language import current_language, language
from mesurage.vocabulary.text import printable, read_bytes


def test_unreadable_file_names_the_cause(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml cannot be read \(no such file"):
        read_bytes(tmp_path / "absent.toml", 2**20)
    (tmp_path / "big").write_bytes(bytes(2**20 + 1))
    with pytest.raises(InputError, match="limit of 1 MiB"):
        read_bytes(tmp_path / "big", 2**20)


def test_control_characters_never_reach_the_terminal():
    assert printable("a\x1b[2J\nb") == "a [2J b"
    assert quote("a\x1b[2J\nb") == '"a?[2J b"'
    assert quote("x" * 500) == '"' + "x" * 60 + '…"'


def test_language_follows_the_option_then_the_system(monkeypatch):
    monkeypatch.setenv("LC_ALL", "fr_FR.UTF-8")
    assert current_language() == "en"
    monkeypatch.delenv("MESURAGE_LANG")
    assert current_language() == "fr"
    with language("en"), language(None):
        assert current_language() == "en"
