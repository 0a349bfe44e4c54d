"""The study's data in brief, and what was left out."""

import pandas as pd

from ...analysis import Analysis
from ...base.text import count_noun
from ...preparing.matching.report import NOT_CHOSEN


def facts(analysis: Analysis) -> dict[str, str]:
    study = analysis.study()
    curves = [f"{c.name}, {len(c.t):,} time points" for c in study.train.curves]
    texts = {
        "Areas": f"{len(study.ids):,}",
        "Curves": "; ".join(curves),
        "Outcome": str(study.train.outcome.name),
        "Covariates": ", ".join(map(str, study.covariates.columns)),
        "Training window": study.train.label,
        "Test window": study.test.label if study.test else "",
        "Weights": analysis.weights().description,
    }
    return {name: text for name, text in texts.items() if text}


def inclusion_sentences(analysis: Analysis) -> str:
    report, kept = analysis.loaded().report, analysis.study().ids
    lost = (report.status != NOT_CHOSEN).sum() - len(kept)
    strays = len(report.unmatched.drop_duplicates(["id", "name"]))
    flagged = len(kept.intersection(report.faults["id"]))
    sentences = {
        f"The study has {count_noun(len(kept), analysis.study().area_noun)}.": True,
        f"{count_noun(lost, 'other was', 'others were')} left out.": lost,
        f"{count_noun(strays, 'entry', 'entries')} in the data matched no area.": strays,
        "Every area has data, and all data have an area.": not lost and not strays,
        f"{count_noun(flagged, 'area')} with signs of faulty reporting stayed in.": flagged,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def left_out_table(analysis: Analysis) -> pd.DataFrame:
    """What did not match, and the islands that the weights dropped."""
    loaded = analysis.loaded()
    names = loaded.study.areas.named.drop(analysis.study().ids)
    islands = {"file": "Areas", "id": names.index, "name": names.array, "reason": "No neighbours"}
    table = pd.concat([loaded.report.left_out, pd.DataFrame(islands)], ignore_index=True)
    return table.rename(columns=str.capitalize)
