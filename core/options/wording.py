"""Naming options to users: as flags on the command line, and as keywords in Python."""

import json
import re
import shlex
from collections.abc import Iterable, Iterator
from typing import Any

from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.notices import Remedy, warnings_among
from ..base.text import join_words
from ..settings.data import Filter, Match, Window
from ..settings.declarations import Flag
from .values import AFTER_COLON, listed

# Where a question about a table's field can be settled in more than one way.
_ADVICE = {
    "where": (
        "{where} or {SERIES_sum_rows} ({SERIES_mean_rows} for rates; {TABLE_where} for this file "
        "alone)"
    ),
    "sheet": "{sheet} or {TABLE_sheet}",
    "mean_rows": "{TABLE_mean_rows} ({TABLE_where} keeps some rows instead)",
    "id_columns": "{TABLE_id} or {lookup}",
}


class Keywords:
    """The words for a Python caller. `Flags` has those for the command line."""

    def __init__(self, flags: Iterable[Flag]) -> None:
        self.flags = {flag.keyword: flag for flag in flags}
        self._by_path = {flag.path: flag for flag in self.flags.values() if flag.path}

    def name(self, keyword: str) -> str:
        return keyword

    def usage(self, keyword: str) -> str:
        choices = "|".join(self.flags[keyword].choices)
        return f"the keyword {keyword}" + (f" ({choices})" if choices else "")

    def given(self, keyword: str, value: Any) -> str:
        shown = repr(value)
        return f"{keyword}={shown if len(shown) < 200 else f'<{type(value).__name__}>'}"

    def error(self, error: CurveMapError) -> str:
        """The message. For a `ChoiceNeeded`, it also names the option that makes the choice."""
        if isinstance(error, ChoiceNeeded):
            for advice in self._advice(_without_numbers(error.setting)):
                if set(keywords := re.findall(r"{(\w+)}", advice)) <= set(self.flags):
                    return f"{error} Use {advice.format(**{k: self.usage(k) for k in keywords})}."
        return str(error)

    def plain(self, summary: dict[str, Any]) -> dict[str, Any]:
        """A result as strict JSON holds it, with its `warnings`. An undefined number is None."""
        grave = {"warnings": self.warnings(summary["notices"])} if "notices" in summary else {}
        return json.loads(json.dumps(summary | grave), parse_constant=lambda _: None)

    def warnings(self, notices: Iterable[str]) -> list[str]:
        """The grave notices, each with the options of its remedy."""
        return [f"{one} {self._answers(one.remedy)}".strip() for one in warnings_among(notices)]

    def _answers(self, remedy: Remedy | None) -> str:
        if remedy is None or remedy.confirmation is None:
            return self.remedy(remedy) if remedy else ""
        keep, change = self.remedy(remedy.confirmation), self.remedy(remedy)
        ways = {"To confirm this reading": keep, "For the other": change}.items()
        return " ".join(f"{aim}, {how[0].lower()}{how[1:]}" for aim, how in ways if how)

    def remedy(self, remedy: Remedy) -> str:
        """Such as "Use --weights queen.", or nothing if these options cannot make the change."""
        used, dropped = [], []
        for path, value in _as_options(remedy):
            if path == "view.requested":
                steps = (f for f in self.flags.values() if f.requests in value)
                used += [self.given(f.keyword, f.default or True) for f in steps]
            elif (flag := self._by_path.get(path)) is None:
                return ""
            elif value in (None, ()) or (flag.is_switch and value == flag.default):
                dropped.append(self.name(flag.keyword))
            else:
                plain = "+".join(value) if flag.separator == "+" else _plain(value)
                used.append(self.given(flag.keyword, flag.is_switch or plain))
        parts = {"Use": used, "Leave out": dropped}.items()
        return " ".join(f"{do} {join_words(dict.fromkeys(what))}." for do, what in parts if what)

    def _advice(self, path: str) -> Iterator[str]:
        """Ways to settle a question about a setting, the best first, with keywords in braces."""
        root, table, field = [*path.split("."), "", ""][:3]
        if root == "data" and field in _ADVICE:
            series = "" if table in ("curves", "outcome") else f"{table}_"
            yield _ADVICE[field].replace("TABLE", table).replace("SERIES_", series)
        if flag := self._by_path.get(path):
            shared = flag.keyword.removeprefix(f"{table}_")
            if flag.shared and not flag.is_switch and field != "suppressed_below":
                yield f"{{{flag.keyword}}} for this file alone, or {{{shared}}} for all files"
            if not field and f"{table}_value" in self.flags:
                yield f"{{{table}}} or {{{table}_value}}"
            yield f"{{{flag.keyword}}}"
        if root == "data":
            yield f"{{{field}}}"
            yield "{covariate} and {covariates}" if table == "covariates" else f"{{{table}}}"
        yield f"{{{root}}}"


class Flags(Keywords):
    def name(self, keyword: str) -> str:
        return self.flags[keyword].name

    def usage(self, keyword: str) -> str:
        return f"{self.name(keyword)} {self.flags[keyword].placeholder}".strip()

    def given(self, keyword: str, value: Any) -> str:
        flag, items = self.flags[keyword], [str(one) for one in listed(value)]
        if flag.is_switch:
            return flag.name
        words = items if flag.repeats else [flag.separator.join(items)]
        return " ".join(f"{flag.name} {shlex.quote(one)}" for one in words)


class Paths(Keywords):
    """The words for a caller who has `Settings`."""

    def remedy(self, remedy: Remedy) -> str:
        changes = (f".changed({path!r}, {value!r})" for path, value in remedy.changes.items())
        return f"Use settings{''.join(changes)}."


def _without_numbers(path: str) -> str:
    return re.sub(r"\.\d+", "", path)


def _as_options(remedy: Remedy) -> Iterator[tuple[str, Any]]:
    """The changes by the paths of flags. The kind of weights and its number share one flag."""
    changes: dict[str, Any] = {_without_numbers(k): one for k, one in remedy.changes.items()}
    if kind := changes.pop("weights.kind", None):
        numbers = {name: changes.pop(f"weights.{name}", None) for name in {*AFTER_COLON.values()}}
        number = numbers.get(AFTER_COLON.get(kind, ""))
        yield "weights", f"{kind}:{number:g}" if number else kind
    yield from changes.items()


def _plain(value: Any) -> Any:
    """A setting as a flag or a keyword takes it."""
    match value:
        case Window():
            return f"{value.start}:{value.end}"
        case Filter():
            return [f"{value.column}={one}" for one in value.values]
        case Match():
            return f"{value.label}={value.area}"
        case tuple() | list():
            return [part for one in value for part in listed(_plain(one))]
    return value
