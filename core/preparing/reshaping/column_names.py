"""What a column's name says that it holds: a population, expected counts or a rate."""

import re

from ...reading.tables.table import Table
from ...reading.values.words import plain, words_of
from .layout import holds_numbers

_LETTER = re.compile(r"[^\W\d_]")
_POPULATION = {
    *("population", "pop", "popestimate", "totpop", "inhabitants", "residents", "einwohner"),
    *("bevolkerung", "ewz", "habitants", "poblacion", "habitantes", "populacao", "popolazione"),
    *("inwoners", "bevolking", "befolkning", "folkmangd", "ludnosc", "население", "人口"),
}
_BESIDE_POPULATION = {
    *("total", "tot", "est", "estimate", "estimated", "destatis", "resident", "residente"),
    *("data", "size", "count", "census"),
}
_UNITS = {
    100_000: re.compile(r"hundred.?thousands?|(?<![\d,.])100[,. ]?000s?(?!\d)|lakhs?"),
    10_000: re.compile(r"ten.?thousands?|(?<![\d,.])10[,. ]?000s?(?!\d)|万人"),
    1_000: re.compile(
        r"thousands?|tausend|tsd|milliers?|\bmiles\b|milhares|migliaia|duizend|千人"
        r"|(?<![\d,.])1?[,.' ’]?000(?![\d,.]| \d)s?|[(\[_]k[)\]]?$"
    ),
    1_000_000: re.compile(r"mill?ion(s|en|es)?|millones|\bmio\b|\bmln\b"),
}
_EXPECTED = {"expected", "erwartet", "attendus", "esperados", "attesi", "verwacht"}
_BESIDE_EXPECTED = {"cases", "count", "counts", "deaths", "events", "number", "of", "n"}
_RATE = {
    *("rate", "rates", "ratio", "percent", "percentage", "pct", "proportion", "share", "mean"),
    *("average", "avg", "median", "incidence", "prevalence", "density", "smr", "sir", "rr"),
    *("inzidenz", "quote", "anteil", "taux", "tasa", "taxa", "tasso", "incidencia", "incidenza"),
    *("positivity", "coverage", "temperature", "humidity"),
}
_PER_PEOPLE = re.compile(r"%|(per|pro|pour|por|je|/)[ _.]?(10|1[,. ]000|capita|mill|thous|hundred)")
_GROUPS_OF_PEOPLE = {
    *("sex", "sexe", "sexo", "sesso", "gender", "geschlecht", "geslacht", "race", "ethnicity"),
    *("age", "ages", "agegroup", "agegrp", "ageband", "alter", "altersgruppe", "edad", "idade"),
    *("eta", "leeftijd", "stratum", "strata"),
}


def population_columns(table: Table) -> list[str]:
    return _columns_named(table, _POPULATION, _BESIDE_POPULATION | {"in", "en", "x"})


def people_per_unit(column: str) -> int:
    """1,000 for a column like "Population (thousands)"."""
    return next((size for size, unit in _UNITS.items() if unit.search(plain(column))), 1)


def expected_columns(table: Table) -> list[str]:
    return _columns_named(table, _EXPECTED, _BESIDE_EXPECTED)


def _columns_named(table: Table, names: set[str], beside: set[str]) -> list[str]:
    def fits(column: str) -> bool:
        bare = column
        if (size := people_per_unit(column)) > 1:
            bare = _UNITS[size].sub(" ", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column)))
        words = words_of(bare.rstrip(". )").rpartition(".")[2]) - beside
        return len(words) == 1 and words <= names and holds_numbers(table, column)

    # Most columns of a wide table are dates, which have no letters.
    return list(filter(fits, filter(_LETTER.search, table.columns)))


def is_named_like_rate(name: str) -> bool:
    """True for rates, shares and means: values that cannot be added up like counts."""
    return bool(words_of(name) & _RATE or _PER_PEOPLE.search(plain(name)))


def divides_people(column: str) -> bool:
    """True for sex or age, whose rows hold different people; false for a cause of death."""
    return bool(words_of(column) & _GROUPS_OF_PEOPLE)
