"""Build assets/boundaries/world.parquet from the npm packages world-atlas and i18n-iso-countries.

npm pack world-atlas@2.0.2 i18n-iso-countries@7.14.0
python -m scripts.build_world world-atlas-2.0.2.tgz i18n-iso-countries-7.14.0.tgz
"""

import argparse
import json
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from core.reading.areas.built_in import WORLD
from core.reading.areas.features import Shapes
from core.reading.areas.geojson import read_json
from core.reading.areas.shapes import united
from core.reading.values.aliases import SEPARATOR, alias_column
from core.reading.values.ids import id_key

from .atlas import packaged_text, valid_shapes, write_boundaries

NAMES = Path(__file__).with_name("country_names.txt")
# Shapes that have no ISO code in world-atlas, and the country whose statistics cover each.
UNCODED = {
    "Kosovo": "XKX",
    "Somaliland": "SOM",
    "N. Cyprus": "CYP",
    "Indian Ocean Ter.": "CCK",
}
# Parts that ISO 3166 counts apart from the shape they are drawn with: west, south, east, north.
REASSIGNED = (
    ("FRA", "GUF", (-55, 1, -51, 7)),
    ("FRA", "GLP", (-62, 15.5, -60, 17)),
    ("FRA", "MTQ", (-62, 14, -60, 15.2)),
    ("FRA", "MYT", (44, -14, 46, -12)),
    ("FRA", "REU", (55, -22, 56, -20)),
    ("NLD", "BES", (-69, 11, -62, 18)),
    ("NZL", "TKL", (-173, -10, -171, -8)),
    ("CCK", "CXR", (105, -11, 106, -10)),
    ("RUS", "UKR", (32, 44, 36.7, 46.5)),
)
ONLY_AT_FINER_SCALE = ("GIB", "TUV")
OTHER_CODES = {
    "iso3": {"XKX": ["OWID_KOS", "XKK", "KOS", "KSV"], "ROU": ["ROM"], "COD": ["ZAR"]},
    "iso2": {"GBR": ["UK"], "GRC": ["EL"]},
}
# In degrees. Island countries smaller than SMALL, in square degrees, keep every corner.
TOLERANCE, SMALL, GRID = 0.08, 1.0, 2**-10


def iso_codes(package: str) -> pd.DataFrame:
    rows = [row[:3] for row in json.loads(packaged_text(package, "codes.json"))]
    codes = pd.DataFrame(rows, columns=["iso2", "iso3", "iso_numeric"]).set_index("iso3")
    # Kosovo has no ISO code. These are the World Bank's.
    codes.loc["XKX"] = ["XK", ""]
    return codes


def countries_at(package: str, scale: str, codes: pd.DataFrame) -> pd.DataFrame:
    """A row for each polygon, with its country's code and Natural Earth's name."""
    text = packaged_text(package, f"countries-{scale}.json")
    drawn = read_json("world-atlas", text, "countries")
    names, by_number = drawn.attributes["name"], pd.Series(codes.index, codes["iso_numeric"])
    iso3 = names.map(UNCODED).fillna(drawn.attributes["id"].map(by_number))
    parts, owners = shapely.get_parts(valid_shapes(drawn.shapes), return_index=True)
    # Somaliland is no name for Somalia, and Micronesia is also the name of a region.
    own_names = names.mask(names.isin([*UNCODED, "Micronesia"]))
    table = pd.DataFrame({"iso3": iso3, "name": own_names}).iloc[owners].assign(shape=parts)
    return table[table["iso3"].notna() & (table["iso3"] != "ATA")].reset_index(drop=True)


def reassigned(parts: pd.DataFrame) -> pd.DataFrame:
    parts = parts.copy()
    for old, new, bounds in REASSIGNED:
        moved = (parts["iso3"] == old) & shapely.within(parts["shape"], shapely.box(*bounds))
        assert moved.any(), new
        parts.loc[moved, ["iso3", "name"]] = [new, None]
    return parts


def simplified(shapes: Shapes) -> Shapes:
    """Shared borders stay shared, and no island is lost."""
    is_alone = np.bincount(shapely.STRtree(shapes).query(shapes, "intersects")[0]) == 1
    kept = is_alone & (shapely.area(shapes) < SMALL)
    simple = shapes.copy()
    simple[~kept] = shapely.coverage_simplify(shapes[~kept], TOLERANCE)
    # Binary fractions compress well.
    return valid_shapes(shapely.transform(simple, lambda xy: np.round(xy / GRID) * GRID))


def spellings(names: list[str]) -> list[str]:
    """The names, also with St and &, less those that match an earlier one as they are."""
    for long, short in (("Saint ", "St "), (" and ", " & ")):
        names = names + [name.replace(long, short) for name in names]
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(id_key(name), name)
    return list(first.values())


def country_columns(drawn_names: pd.Series, codes: pd.DataFrame) -> pd.DataFrame:
    lines = [line for line in NAMES.read_text("utf-8").splitlines() if not line.startswith("#")]
    listed = {line[:3]: line[4:].split("|") for line in lines}
    names = [
        spellings(listed.get(iso3, []) + ([] if pd.isna(drawn) else [drawn]))
        for iso3, drawn in drawn_names.items()
    ]
    table = codes.loc[drawn_names.index].reset_index()
    table.insert(1, "name", [own[0] for own in names])
    table[alias_column("name")] = [SEPARATOR.join(own[1:]) for own in names]
    for column, others in OTHER_CODES.items():
        table[alias_column(column)] = [SEPARATOR.join(others.get(c, [])) for c in table["iso3"]]
    return table


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the built-in countries of the world.")
    parser.add_argument("atlas", help="the .tgz file of world-atlas")
    parser.add_argument("codes", help="the .tgz file of i18n-iso-countries")
    arguments = parser.parse_args()
    codes = iso_codes(arguments.codes)
    coarse, fine = (countries_at(arguments.atlas, scale, codes) for scale in ("50m", "10m"))
    parts = pd.concat([reassigned(coarse), fine[fine["iso3"].isin(ONLY_AT_FINER_SCALE)]])
    groups = pd.factorize(parts["iso3"], sort=True)[0]
    shapes = simplified(united(parts["shape"].to_numpy(), groups))
    columns = country_columns(parts.groupby("iso3")["name"].first(), codes)
    write_boundaries(columns, shapes, "EPSG:4326", WORLD)


if __name__ == "__main__":
    main()
