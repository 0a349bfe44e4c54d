"""One label of time, taken apart. What it means is settled later, from the whole column."""

import datetime
import re
from typing import Literal, NamedTuple

from ..values.words import plain

Kind = Literal["date", "unordered", "week", "month", "quarter", "pair", "number"]

_MONTH_NAMES = (
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei maj",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus augusti",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre desember",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"
}
_YEAR = r"(?P<year>(?:1[6-9]|2[01])\d\d)"
_ANY_YEAR = r"(?P<year>\d{4}|\d\d)"
_GAP = r"[-/._ ,]*"
_MARK = r"(?:[-/._]|\. )"
_WEEK_WORDS = "w|wk|week|kw|cw|ew|s|se|semaine|semana|settimana|woche|v|vecka|u|uge|uke|viikko"
_WEEK = rf"(?:{_WEEK_WORDS}){_GAP}(?P<part>\d\d?)"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_NAME = r"(?P<name>[a-z]{3,10})"
_FORMS: list[tuple[Kind, re.Pattern[str]]] = [
    (kind, re.compile(pattern))  # type: ignore[misc]
    for kind, pattern in [
        ("date", rf"{_YEAR}{_MARK}(?P<part>\d\d?){_MARK}{_DAY}\.?"),
        ("date", rf"{_YEAR}[年년] ?(?P<part>\d\d?)[月월] ?{_DAY}[日일]"),
        ("unordered", rf"(?P<part>\d\d?){_MARK}{_DAY}{_MARK}{_ANY_YEAR}\.?"),
        ("date", rf"{_DAY}{_GAP}(?:de )?{_NAME}{_GAP}(?:de )?{_ANY_YEAR}"),
        ("date", rf"{_NAME}{_GAP}{_DAY}[-/._ ,]+{_ANY_YEAR}"),
        ("date", rf"{_YEAR}{_GAP}{_NAME}{_GAP}{_DAY}"),
        ("week", rf"{_YEAR}{_GAP}{_WEEK}(?:-[1-7])?"),
        ("week", rf"{_WEEK}[-/._ ,]+{_YEAR}"),
        ("week", r"(?P<year>\d\d)-?w(?P<part>\d\d)"),
        ("week", rf"{_YEAR}[年년] ?第?(?P<part>\d\d?)[週周주]"),
        ("month", rf"{_YEAR}{_GAP}(?:mm?|年)(?P<part>\d\d?)月?"),
        ("month", rf"{_NAME}{_GAP}(?:de )?{_ANY_YEAR}"),
        ("month", rf"{_YEAR}{_GAP}{_NAME}"),
        ("quarter", rf"{_YEAR}{_GAP}[qtk](?P<part>[1-4])"),
        ("quarter", rf"[qt](?P<part>[1-4])[-/._ ]+{_YEAR}"),
        ("pair", rf"{_YEAR}(?:[-–/_ ]| [-–] | to )(?P<part>\d\d?|\d{{4}})"),
        ("pair", rf"(?P<part>\d\d?)[-/_ ]{_YEAR}"),
    ]
]
_CLOCK = re.compile(
    r"(?<=\d)(?:t|,? +|[:._])(\d\d?)[:.](\d\d)(?:[:.](\d\d)(?:\.\d+)?)?"
    r" ?([ap]m)? ?(?:z|[a-z]{3,4}|[+-]\d\d(?::?\d\d)?)?$"
)
_DIGIT = re.compile(r"\d")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]{0,3}day)?[.,]* ")
_REMARK = re.compile(r" *(?:\([^\d]*\)|\[.*\]|\*+|(?<=^\d{4}) ?[epr]|(?<=\d{4}) \d\))$")
_NUMBER = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[+-]?\d\d?)?")
_THROUGH = re.compile(r" ?[-–/~] ?| (?:to|bis|au|al?) ")
# As DHIS2 names periods: 2021SunW1, 2021BiW1, W1 2021-01-04 - 2021-01-10, January - March 2021.
_WEEK_STARTS = {"bi": 0, "wed": 2, "thu": 3, "fri": 4, "sat": 5, "sun": 6}
_OTHER_WEEK = re.compile(rf"{_YEAR}(?P<start>{'|'.join(_WEEK_STARTS)})w(?P<part>\d\d?)")
_WEEK_BEFORE_DATES = re.compile(rf"(?:bi-?)?{_WEEK}:? \(?(?P<dates>\d.{{7,}}?)\)?")
_MONTHS_OF_YEAR = re.compile(rf"{_NAME}(?: ?[-–] ?| to )(?P<last>[a-z]{{3,10}}) {_YEAR}")
_LAST_TWO_DIGIT_YEAR = 49


class TimeLabel(NamedTuple):
    """An "unordered" date has its first two numbers in `part` and `day`, as they were written."""

    kind: Kind
    year: int = 0
    part: int = 1
    """The month, week or quarter."""
    day: int = 1
    number: float = 0.0
    """A number's value, or the share of its day that a timestamp has reached."""
    text: str = ""


def full_year(year: int) -> int:
    return year if year > 99 else year + (2000 if year <= _LAST_TWO_DIGIT_YEAR else 1900)


def month_number(text: str) -> int | None:
    return _MONTHS.get(plain(text).rstrip("."))


def read_time_label(label: str) -> TimeLabel | None:
    if not _DIGIT.search(label):
        return None
    text = _WEEKDAY.sub("", _REMARK.sub("", plain(label)))
    if _NUMBER.fullmatch(text):
        return TimeLabel("number", number=float(text.replace(",", ".")), text=text)
    if time_label := _calendar(text, 0.0) or _start_of_range(text) or _named_period(text):
        return time_label
    if not (clock := _CLOCK.search(text)):
        return None
    hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
    seconds = 3600 * hour + 60 * int(clock[2]) + int(clock[3] or 0)
    return _calendar(text[: clock.start()], seconds / 86_400)


def _calendar(text: str, share_of_day: float) -> TimeLabel | None:
    for kind, form in _FORMS:
        if match := form.fullmatch(text):
            parts = match.groupdict()
            part = _MONTHS.get(parts["name"]) if "name" in parts else int(parts["part"])
            if part is not None:
                day = int(parts.get("day", 1))
                return TimeLabel(kind, full_year(int(parts["year"])), part, day, share_of_day, text)
    return None


def _start_of_range(text: str) -> TimeLabel | None:
    """A period written as two dates goes by the first."""
    for mark in _THROUGH.finditer(text, 6, len(text) - 6):
        start, end = _calendar(text[: mark.start()], 0.0), _calendar(text[mark.end() :], 0.0)
        if start and end and start.kind == end.kind:
            return start
    return None


def _named_period(text: str) -> TimeLabel | None:
    """A week that starts on another day, or a run of weeks or months, goes by its first day."""
    if match := _WEEK_BEFORE_DATES.fullmatch(text):
        return _start_of_range(match["dates"]) or _calendar(match["dates"], 0.0)
    if match := _MONTHS_OF_YEAR.fullmatch(text):
        first, last = month_number(match["name"]), month_number(match["last"])
        if first and last:
            return TimeLabel("month", int(match["year"]) - (last < first), first, text=text)
    if match := _OTHER_WEEK.fullmatch(text):
        fourth = datetime.date(int(match["year"]), 1, 4)
        days = (14 if match["start"] == "bi" else 7) * (int(match["part"]) - 1)
        days -= (fourth.weekday() - _WEEK_STARTS[match["start"]]) % 7
        start = fourth + datetime.timedelta(days)
        if (start + datetime.timedelta(3)).year == fourth.year:
            return TimeLabel("date", start.year, start.month, start.day, text=text)
    return None


def split_label(label: str) -> tuple[str, TimeLabel] | None:
    """The words round a time, and the time: cases_2021-01-31, X1.31.21 or "Week 5"."""
    if time_label := read_time_label(label):
        return "", time_label
    if len(label) > 80 or not (last := re.search(r"\d(?=\D*$)", label)):
        return None
    for token in re.finditer(r"(?<![^\W\d_])[^\W\d_]+|\d+", label):
        start = token.start()
        # The 25 of pm25_2020 belongs to the name.
        if label[start - 2 : start].isalpha() and re.match(r"\d\d?[_ ]\d{4}", label[start:]):
            continue
        # The sign of "day -5" belongs to the time.
        if label[:start].endswith((" -", "_-")) and re.fullmatch(r"\d{1,3}", label[start:]):
            start -= 1
        for stop in (len(label), last.end()):
            if start < stop and (time_label := read_time_label(label[start:stop])):
                words = f"{label[:start].strip(' _.-:')} {label[stop:].strip(' _.-:')}"
                return words.strip(), time_label
    return None
