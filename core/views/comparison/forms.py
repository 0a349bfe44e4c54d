"""The comparison of forms, as tables and as a sentence."""

import pandas as pd

from ...analysis import Analysis
from ...analysis.steps import FORM_COMPARISON
from ...base.text import format_number, join_words
from ...models.evaluation.form_comparison import REFERENCE, TEST_NAMES, FormComparison

# Differences of AIC under this are no evidence either way.
CLOSE = 2
TESTS_NOTE = (
    "AIC is Akaike's information criterion; lower is better. "
    f"Rao's score (Lagrange multiplier) tests start from {REFERENCE} with no neighbours. A small p "
    "calls for that kind of dependence; the last two tests tell the kinds apart."
)


def score_test_table(forms: FormComparison) -> pd.DataFrame:
    table = forms.score_tests.rename(index=TEST_NAMES, columns={"statistic": "χ² (1 d.f.)"})
    return table.reset_index(names="Test")


def forms_table(analysis: Analysis) -> pd.DataFrame:
    """By form, trim and method."""
    forms = analysis.run(FORM_COMPARISON)
    table = forms.table(analysis.study(), analysis.settings.compare.trims)
    return table.join(forms.likelihoods()).reorder_levels(table.index.names).loc[table.index]


def forms_sentence(forms: FormComparison) -> str:
    aic = forms.likelihoods()["AIC"].xs(REFERENCE, level="method").sort_values()
    close, p = aic.index[aic <= aic.iloc[0] + CLOSE], forms.score_tests["p"]
    if len(aic) == 1:
        sentence = f"Only one form could be fitted by {REFERENCE}: {aic.index[0]}."
    elif len(close) > 1:
        sentence = (
            f"The data do not choose between {join_words(close)}: their AIC under "
            f"{REFERENCE} is within {CLOSE}."
        )
    else:
        lead = format_number(aic.iloc[1] - aic.iloc[0], 2)
        sentence = (
            f"The data favour {close[0]}: its AIC under {REFERENCE} is the lowest, by {lead}."
        )
    if min(p["LMlag"], p["LMerr"]) > 0.05:
        sentence += " Neither score test finds spatial dependence, so the choice matters little."
    if forms.has_heavy_tails:
        sentence += (
            " AIC and the tests assume normal errors, which these are far from, so take this as a "
            "hint and compare the robust methods' errors too."
        )
    return sentence
