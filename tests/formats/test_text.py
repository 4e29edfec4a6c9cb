import pytest

import aed
from aed.formats.text import decode

LATIN = "Müller, Øye et Laliberté: 25 °C\r\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_is_read_without_a_word(encoding):
    assert decode(LATIN.encode(encoding), "a") == LATIN.replace("\r", "")


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp1252", LATIN),
        ("mac_roman", LATIN),
        ("cp850", LATIN),
        ("cp1251", "TI  - Теплопроводность водных растворов солей, кислот и щелочей\n"),
    ],
)
def test_an_older_encoding_is_inferred_and_named(encoding, text):
    with pytest.warns(aed.AedWarning, match=f"line 1: not UTF-8, so read as {encoding}"):
        assert decode(text.encode(encoding), "a") == text.replace("\r", "")


def test_a_stray_byte_does_not_spoil_the_rest():
    with pytest.warns(aed.AedWarning, match="line 2"):
        assert decode("Müller Øye\n".encode() + b"Zo\xeb", "a") == "Müller Øye\nZoë"
