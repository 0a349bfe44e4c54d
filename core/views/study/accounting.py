"""The accounting as tables and JSON."""

from typing import Any

import pandas as pd

from ...study import Study
from ...study.accounting import Accounting


def accountings(study: Study) -> list[Accounting]:
    return [one for one in (study.accounting, study.people_accounting) if one]


def accounting_table(accounting: Accounting) -> pd.DataFrame:
    """What goes out is negative, so the column adds up to its last row."""
    when = accounting.when and f", {accounting.when}"
    rows = [
        ("In the file", accounting.in_file),
        *((reason, -amount) for reason, amount in accounting.steps),
        (f"Used{when}", accounting.used),
    ]
    return pd.DataFrame([(step, round(n)) for step, n in rows], columns=[accounting.name, "Number"])


def accounting_sheets(study: Study, prefix: str = "") -> dict[str, pd.DataFrame]:
    steps = [
        (one.name, *row) for one in accountings(study) for row in accounting_table(one).to_numpy()
    ]
    entries = [
        (one.name, line.reason, *entry)
        for one in accountings(study)
        for line in one.lines
        for entry in line.entries.items()
    ]
    return {
        f"{prefix}Accounting": pd.DataFrame(steps, columns=["Of", "Step", "Number"]),
        f"{prefix}Not used": pd.DataFrame(entries, columns=["Of", "Step", "Rows", "Number"]),
    }


def accounting_json(study: Study) -> dict[str, Any]:
    """For a study of counts. The population's is within the events'."""
    if not (study.kind.is_count and study.accounting):
        return {}
    people = study.people_accounting
    population = people and people.json("people") | {"when": people.when or None}
    return {"accounting": study.accounting.json() | {"population": population}}
