"""What the columns of an areas file are: coordinates, names, ids."""

import re
import unicodedata
from collections.abc import Iterable

import pandas as pd

from ...base.errors import ChoiceNeeded
from ...base.text import join_words

# Each is tried in turn against a column's name, written as lower-case words.
LATITUDE = (
    r"lat|latitude?|latitud(ine)?|breite(ngrad)?|breedtegraad",
    r"intptlat\d*|(.* )?lat( .*)?|.*latitude.*|(cent|centroid|pop|point)lat",
)
LONGITUDE = (
    r"lon|long|lng|longitude?|longitud(ine)?|la?e?nge(ngrad)?|lengtegraad",
    r"intptlon\d*|(.* )?(lon|long|lng)( .*)?|.*longitude.*|(cent|centroid|pop|point)long?",
)
NORTHING = (r"y|northings?|north|bng n", r"(point|coord|centroid) y|y ?(coord\w*|centroid|utm)")
EASTING = (r"x|eastings?|east|bng e", r"(point|coord|centroid) x|x ?(coord\w*|centroid|utm)")
NAMES = (
    r"name|nom|nombre|nome|naam|navn|namn|nazwa|gen|label|libelle",
    r".*(name|naam|navn|namn).*|(.* )?(nom|nombre|nome|den|nm|lib|libelle)( .*)?|\w+\d\dnm",
    r"county|district|municipality|region|province|state|country|area|city|place|admin\d?",
)
REGIONS = (r"state|province|region|state name|province state|stusps|state abbr|state code",)
ID_LIKE = re.compile(r".*(\bid|id\d*$|fips|code|\bcod|\bkey|\bags\b|zip|fp\d*$).*")


def _words(label: object) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(label))
    plain = unicodedata.normalize("NFKD", spaced).encode("ascii", "ignore").decode()
    return re.sub(r"[^a-z0-9]+", " ", plain.lower()).strip()


def matching(frame: pd.DataFrame, patterns: Iterable[str]) -> list[str]:
    """The columns that fit the first pattern that any column fits."""
    for pattern in patterns:
        labels = [label for label in frame if re.fullmatch(pattern, _words(label))]
        if labels:
            return labels
    return []


def require(frame: pd.DataFrame, label: str, name: str, setting: str) -> str:
    """The column that the user named, in any case."""
    for column in sorted(frame, key=lambda column: column != label):
        if column.casefold() == label.casefold():
            return column
    raise ChoiceNeeded(
        f"{name} has no column named {label}. Choose one of {join_words(frame, 12)}.",
        f"data.areas.{setting}",
        tuple(frame),
    )


def as_text(column: pd.Series) -> pd.Series:
    """Trimmed text, with "" for a blank, and whole numbers without the ".0" of a float."""
    if column.dtype == "str":
        text = column.fillna("")
    else:
        text = column.astype(object).where(column.notna(), "").map(str).astype(str)
    return text.str.strip().str.replace(r"^(\d+)\.0$", r"\1", regex=True)


def tidied(frame: pd.DataFrame) -> pd.DataFrame:
    """Measurements as numbers; ids, and all else, as text."""
    columns = {}
    for label, column in frame.items():
        kind = pd.api.types.infer_dtype(column)
        numeric = kind in ("integer", "floating", "mixed-integer-float", "integer-na", "decimal")
        if numeric and not ID_LIKE.fullmatch(_words(label)):
            columns[str(label)] = pd.to_numeric(column, errors="coerce")
        elif kind != "bytes":
            columns[str(label)] = as_text(column).where(column.notna())
    return pd.DataFrame(columns, index=frame.index)


def name_column(frame: pd.DataFrame) -> str | None:
    """The column most like names: so labelled, made of words, and the most varied."""
    variety = {}
    for rank, pattern in enumerate(NAMES):
        for label in matching(frame, [pattern]):
            text = as_text(frame[label])
            text = text[text != ""]
            if label not in variety and text.str.contains(r"[^\d\s.,-]").mean() > 0.5:
                variety[label] = text.nunique() * 0.5**rank
    best = max(variety, key=variety.__getitem__, default=None)
    # A few values shared by all the rows name regions, not the areas in them.
    return best if best and frame[best].nunique() > len(frame) / 4 else None


def display_names(frame: pd.DataFrame, column: str | None) -> pd.Index:
    """Names for a frame indexed by id. Where they repeat, each gains its state or region."""
    ids = frame.index.to_series()
    if column is None:
        return frame.index
    names = as_text(frame[column]).str.replace(r"[\x00-\x20]+", " ", regex=True).str.strip()
    names = names.where(names != "", ids)
    if not names.is_unique:
        for label in matching(frame.drop(columns=column), REGIONS):
            region = as_text(frame[label])
            if not region.str.fullmatch(r"\d*").all():
                names = names.where(region == "", names + ", " + region)
                break
    return pd.Index(names.to_numpy(), dtype=str)
