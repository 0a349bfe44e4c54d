"""CurveMap beside spreg and esda: times, ratios and peak memory. Run it on an idle machine."""

import argparse
import json
import os
import platform
import subprocess
import sys
from importlib.util import find_spec
from tempfile import TemporaryDirectory

from .jobs import CHANGES
from .repaint import CURVE
from .studies import shared_folder
from .tour import tour

STEP_TARGETS = {
    "open Explore: the clusters": 1.5,
    "change the variable: the clusters": 1.5,
    "change K": 0.8,
    "prepare the report": 2.5,
    "prepare the figures": 10,
}


def job(*words: str, module: str = "jobs") -> dict[str, float]:
    command = [sys.executable, "-m", f"benchmarks.{module}", *words]
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return json.loads(printed.splitlines()[-1])


def row(
    work: str, seconds: float, gigabytes: float | None, note: str = "", met: bool | None = None
) -> None:
    memory = "" if gigabytes is None else f"{gigabytes:.2f} GB"
    verdict = {None: "", True: "met", False: "MISSED"}[met]
    print(f"{work:<52}{seconds:8.2f} s {memory:>8}  {verdict:<7}{note}", flush=True)


def faster(work: str, seconds: float, gigabytes: float | None, rival: float, target: int) -> None:
    ratio = rival / seconds
    row(work, seconds, gigabytes, f"{ratio:.1f} times faster; target {target}", ratio >= target)


def within(
    work: str, seconds: float, gigabytes: float | None, limit: float, slowest: float = 0
) -> None:
    note = f"target {limit:g} s" + (f"; the slowest took {slowest:.2f} s" if slowest else "")
    row(work, seconds, gigabytes, note, seconds <= limit)


def counties() -> None:
    spreg = job("spreg_fit")
    note = f"its ρ is {spreg['rho_gap']:.0e} from ours"
    row("spreg ML_Lag, one fit", spreg["seconds"], spreg["gigabytes"], note)
    for work, name, target in (
        ("W, four fits and the table, from arrays", "county_fits", 25),
        ("the whole compare command", "command", 8),
    ):
        ours = job(name)
        faster(work, ours["seconds"], ours["gigabytes"], spreg["seconds"], target)
    smooth = job("smooth_fits")
    within("FGP and RFGP, on top of the four", smooth["seconds"], smooth["gigabytes"], 1)
    refits = job("refits")
    for what in CHANGES:
        slowest = refits[f"slowest {what}"]
        within(f"refit after changing {what}", refits[what], refits["gigabytes"], 0.5, slowest)
    row("standard errors after a refit", refits["errors"], refits["gigabytes"])


def moran() -> None:
    esda, ours = job("esda_moran"), job("local_moran")
    row("esda Moran_Local, 999 permutations", esda["seconds"], esda["gigabytes"])
    faster("local Moran, 999 permutations", ours["999"], ours["gigabytes"], esda["seconds"], 150)
    within("local Moran, 9,999 permutations", ours["9999"], ours["gigabytes"], 5)
    found = job("new_variable")
    for kind, limit in (("queen", 0.7), ("knn", 0.7), ("inverse-distance", 1.5)):
        within(f"clusters of a new variable, {kind}", found[kind], None, limit)
        row("    without stopping early", found[f"{kind}, in full"], None)
    row("    the local Geary, inverse distance", found["geary"], None)


def _tract_row(count: int, kind: str, seconds: float | None = None, memory: float = 0) -> float:
    found = job("tract_fits", str(count), kind)
    note = f"then errors {found['errors']:.1f} s, local Moran {found['moran']:.1f} s"
    note += f", ρ within {found['rho_error']:.0e}" if found["rho_error"] else ""
    met = None
    if seconds:
        note = f"target {seconds:.1f} s and {memory:g} GB; {note}"
        met = found["seconds"] <= seconds and found["gigabytes"] <= memory
    row(f"{count:,} areas, {kind}, four fits", found["seconds"], found["gigabytes"], note, met)
    return found["seconds"]


def tracts() -> None:
    for kind in ("knn", "queen"):
        _tract_row(31_000, kind, 15 * _tract_row(3100, kind), 1.5)
        _tract_row(85_000, kind, 60, 4)
    smooth = job("smooth_fits", "85000")
    within("85,000 areas, knn, FGP and RFGP on top", smooth["seconds"], smooth["gigabytes"], 10)
    _tract_row(31_000, "inverse-distance", 180, 5)


def counts() -> None:
    found = job("count_fits")
    limits = {"the risk map": 0.7, "the first result": 2, "all six": 6}
    gigabytes = found.pop("gigabytes")
    for what, seconds in found.items():
        within(f"counts on the counties: {what}", seconds, gigabytes, limits.get(what, 3))
    large = job("tract_risks")
    is_met = large["seconds"] <= 120 and large["gigabytes"] <= 3
    row(
        "the risk map of 85,000 tracts",
        large["seconds"],
        large["gigabytes"],
        "target 120 s and 3 GB",
        is_met,
    )
    if find_spec("numpyro") is None:
        print("To time MCMC beside the risk map, install numpyro.")
        return
    mcmc = job("mcmc")
    gaps = (mcmc[f"{which} gap in risk"] for which in ("median", "largest"))
    note = "risks differ by {:.1%} at the median, {:.1%} at most".format(*gaps)
    row("NumPyro, one chain of 500 + 1,000", mcmc["MCMC seconds"], mcmc["gigabytes"], note)
    faster("the same risk map here", mcmc["seconds"], None, mcmc["MCMC seconds"], 50)


def delays() -> None:
    one = job("one_fit", module="delay_speed")
    if "pyfixest" in one:
        note = f"its coefficients are {one['gap']:.0e} from ours"
        row("pyfixest fepois, one fit of Brazil", one["pyfixest"], None, note)
        faster("the same fit here", one["seconds"], None, one["pyfixest"], 5)
    else:
        row("delays: one fit of Brazil", one["seconds"], None, "install pyfixest to compare")
    for work, name, seconds, gigabytes in (
        ("Brazil, both methods, intervals and map", "brazil", 3, 1),
        ("US counties, 104 weeks", "counties", 8, 1),
        ("1,000 areas, 10 years of days, spline", "days", 120, 4),
    ):
        ours = job(name, module="delay_speed")
        is_met = ours["seconds"] <= seconds and ours["gigabytes"] <= gigabytes
        note = f"target {seconds} s and {gigabytes} GB"
        row(f"delays: {work}", ours["seconds"], ours["gigabytes"], note, is_met)


def browser() -> None:
    for what, seconds in job("repaint").items():
        if what == CURVE:
            within(what, seconds, None, 0.15)
        elif what != "gigabytes":
            within(what, seconds, None, 0.5)
    first = job("first_map")
    within(
        "server start to the simulated example's first map",
        first["seconds"],
        None,
        4,
        first["slowest"],
    )


def visitors() -> None:
    for what, seconds in job("visitors").items():
        if what != "gigabytes":
            row(f"the simulated example on the server: {what}", seconds, None)


def before(commit: str, part: str) -> None:
    """The same part of that commit's benchmark, so that both meet the machine in one state."""
    with TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", commit], check=True, stdout=subprocess.PIPE)
        subprocess.run(["tar", "-x", "-C", folder], check=True, input=archive.stdout)
        print(f"At {commit}:", flush=True)
        command = [sys.executable, "-m", "benchmarks.speed", "--only", part]
        subprocess.run(
            command, cwd=folder, env=os.environ | {"CURVEMAP_SHARED": str(shared_folder())}
        )
    print("Now:", flush=True)


def steps() -> None:
    for count, title in ((None, "counties"), (85_000, "85,000 tracts")):
        for what, seconds in tour(count):
            if count is None and what in STEP_TARGETS:
                within(f"{title}: {what}", seconds, None, STEP_TARGETS[what])
            else:
                row(f"{title}: {what}", seconds, None)


def main() -> None:
    every = (counties, moran, tracts, counts, delays, browser, visitors, steps)
    parts = {part.__name__: part for part in every}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="run this part alone")
    parser.add_argument("--before", metavar="COMMIT", help="first run each part at this commit")
    arguments = parser.parse_args()
    shared_folder()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for name in arguments.only or parts:
        if arguments.before:
            before(arguments.before, name)
        parts[name]()


if __name__ == "__main__":
    main()
