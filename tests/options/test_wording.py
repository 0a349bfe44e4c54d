"""A remedy is told as flags and as keywords, and either then makes its change."""

import json
import shlex
import sys

import pytest

import core
from core.api.keywords import analysing
from core.base.notices import Remedy, warning
from core.cli import _parser, main
from core.cli.flags import analysis_of
from core.options.commands import COMPARE, MORAN
from core.options.wording import Flags, Keywords
from core.settings.data import Filter, Window
from tests.options.test_keywords import FILES
from tests.released import SMALL

FLAGS, KEYWORDS = Flags(COMPARE.flags), Keywords(COMPARE.flags)


@pytest.mark.parametrize(
    ("changes", "flags", "keywords"),
    [
        ({"weights.kind": "queen"}, "--weights queen", "weights='queen'"),
        ({"weights.kind": "knn", "weights.neighbours": 6}, "--weights knn:6", "weights='knn:6'"),
        (
            {"weights.kind": "rook", "weights.islands": "link"},
            "--weights rook and --islands link",
            "weights='rook' and islands='link'",
        ),
        ({"model.huber": (1.4, 2.4, 1.4)}, "--huber 1.4,2.4,1.4", "huber=[1.4, 2.4, 1.4]"),
        ({"data.curves.0.log": True}, "--curves-log", "curves_log=True"),
        ({"data.outcome.id_columns": ("a", "b")}, "--outcome-id a+b", "outcome_id='a+b'"),
        ({"data.train": Window(start="0.2")}, "--train 0.2:", "train='0.2:'"),
        (
            {"data.where": (Filter(column="age", values=("0-4", "5 up")),)},
            "--where age=0-4 --where 'age=5 up'",
            "where=['age=0-4', 'age=5 up']",
        ),
        ({"view.requested": ("fits", "forms")}, "--compare-forms", "compare_forms=True"),
        ({"view.requested": ("fits", "validation")}, "--folds 5", "folds=5"),
    ],
)
def test_the_named_options_make_the_change(changes, flags, keywords):
    remedy = Remedy("Do it", changes)
    assert (FLAGS.remedy(remedy), KEYWORDS.remedy(remedy)) == (f"Use {flags}.", f"Use {keywords}.")

    def by_flags(line):
        words = ["compare", *SMALL, *shlex.split(line.replace(" and ", " "))]
        return analysis_of(_parser(words).parse_args(words)).settings

    wanted = by_flags("")
    for path, value in changes.items():
        wanted = wanted.changed(path, value)
    given = eval(f"dict({keywords.replace(' and ', ', ')})")
    with analysing(COMPARE, {"keywords": FILES | given}) as (analysis, _):
        assert analysis.settings == by_flags(flags) == wanted


def test_a_switch_to_leave_out_and_a_change_that_has_no_flag():
    off = Remedy("Do it", {"data.outcome.new_counts": False, "model.components": None})
    assert FLAGS.remedy(off) == "Leave out --outcome-new-counts and --components."
    assert Flags(MORAN.flags).warnings(["A note.", warning("Bad.", off)]) == ["Bad."]


def test_a_guess_names_both_answers():
    summed, risen = (Remedy(way, {"data.count_total": way}) for way in ("sum", "rise"))
    assert FLAGS.warnings([warning("Unsure.", Remedy("", risen.changes, summed))]) == [
        "Unsure. To confirm this reading, use --count-total sum. For the other, use --count-total "
        "rise."
    ]


def test_a_warning_comes_last_with_its_remedy(capsys, monkeypatch):
    grave = warning("Mind this.", Remedy("Do it", {"weights.kind": "queen"}))
    monkeypatch.setattr("core.analysis.Analysis.notices", lambda _: [grave, "A note."])
    words = ["compare", *SMALL, "--weights=rook", "--methods=FPC"]
    assert main([*words, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["notices"][:2] == ["Mind this.", "A note."]
    assert printed["warnings"][0] == "Mind this. Use --weights queen."
    assert "A note." not in printed["warnings"]

    monkeypatch.setattr("sys.stderr", sys.stdout)
    assert main(words) == 0
    text = capsys.readouterr().out
    places = [
        text.index(part) for part in ("Note: A note.", "160 areas", "Warning: Mind this. Use")
    ]
    assert places == sorted(places) and text.count("Mind this.") == 1

    results = core.analyse(**FILES, weights="rook", methods="FPC")
    assert results.warnings[0] == "Mind this. Use weights='queen'."
    assert "Warning: Mind this." in repr(results)
    assert core.compare(results._analysis.settings)["warnings"][0] == (
        "Mind this. Use settings.changed('weights.kind', 'queen')."
    )
