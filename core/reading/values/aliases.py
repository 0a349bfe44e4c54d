"""Other spellings of an area's name or code, which an areas file may list beside it."""

from collections.abc import Iterable, Mapping

from ..tables.table import Table
from .ids import id_key

SEPARATOR = "|"
_ENDING = "_aliases"


def alias_column(column: str) -> str:
    return column + _ENDING


def with_aliases(columns: Iterable[str]) -> list[str]:
    """Those of the columns whose other spellings are in another of them."""
    present = list(columns)
    lists = {column for column in present if column.endswith(_ENDING)}
    return [column for column in present if alias_column(column) in lists]


def read_aliases(areas: Table, columns: tuple[str, ...]) -> dict[str, str]:
    """By `id_key`, the id that each alias stands for. One that fits two areas stands for none."""
    if len(columns) != 1 or alias_column(columns[0]) not in areas.columns:
        return {}
    ids, lists = areas.levels(columns[0]), areas.levels(alias_column(columns[0]))
    meanings: dict[str, set[str]] = {}
    for id_code, listed in set(zip(ids.codes, lists.codes, strict=True)):
        for alias in [ids.texts[id_code], *lists.texts[listed].split(SEPARATOR)]:
            meanings.setdefault(id_key(alias), set()).add(ids.texts[id_code])
    return {key: areas.pop() for key, areas in meanings.items() if key and len(areas) == 1}


def respelled(texts: list[str], aliases: Mapping[str, str]) -> list[str]:
    """The ids as the areas file spells them."""
    return [aliases.get(id_key(text), text) for text in texts] if aliases else texts
