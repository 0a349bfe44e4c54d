"""A shapefile's names, in whatever encoding."""

import pytest

from tests.geography import load, zipped

POLISH = ["Łódź", "Białystok", "Płock", "Gdańsk"]
RUSSIAN = ["Москва", "Новосибирская область", "Республика Татарстан", "Пермский край"]
JAPANESE = ["北海道", "東京都", "さいたま市", "神奈川県"]


@pytest.mark.parametrize(
    ("names", "encoding", "cpg", "chosen", "is_guessed"),
    [
        (POLISH, "cp1250", "ANSI 1250", None, False),
        (POLISH, "iso-8859-2", "88592", None, False),
        (POLISH, "utf-8", "65001", None, False),
        (POLISH, "utf-8", "ISO-8859-1", None, False),
        (POLISH, "cp1250", "1252", "cp1250", False),
        (POLISH, "cp1250", "UTF-8", None, True),
        (POLISH, "cp1250", None, None, True),
        (RUSSIAN, "cp1251", None, None, True),
        (JAPANESE, "cp932", None, None, True),
        (JAPANESE, "cp932", "SJIS", None, False),
    ],
)
def test_names_come_out_right(frame, parts, names, encoding, cpg, chosen, is_guessed):
    files = parts(frame.assign(name=names), encoding=encoding) | {".cpg": cpg}
    archive = zipped({f"areas{ending}": content for ending, content in files.items() if content})
    areas, notices = load(archive, encoding=chosen)
    assert list(areas.names) == names
    assert ("does not state its encoding" in notices) == is_guessed
