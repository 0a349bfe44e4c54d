"""How tables with agencies' habits are read: python -m benchmarks.publishing [CASES [SEED]]."""

import sys
from collections import Counter

from tests.agency_tables import FORMS, HABITS, VERDICTS, published, verdict


def main(count: int = 3000, first: int = 0) -> int:
    """Every fifth table is clean, and must be right without a word."""
    tally, failures = Counter[tuple[bool, str]](), 0
    for seed in range(first, first + count):
        case = published(seed, HABITS if seed % 5 else FORMS)
        result, words = verdict(case)
        is_clean = case.habits <= FORMS
        tally[is_clean, result] += 1
        if result == "silent" or (is_clean and result != "right"):
            failures += 1
            print(f"seed {seed}, {sorted(case.habits)}: {result}: {words}", flush=True)
    print("| result | clean tables | messy tables |\n| --- | --- | --- |")
    for result in VERDICTS:
        print(f"| {result} | {tally[True, result]:,} | {tally[False, result]:,} |")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
