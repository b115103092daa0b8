"""Forecasts on a suite of pipelines: on listed outcomes, on drawn ones, and against 1,000 that they never saw."""

import argparse
import csv
import resource
from pathlib import Path
from statistics import fmean, median

import numpy as np
from forecast_peer import highs_value
from suite import checker, markdown

import clusterhire
from clusterhire.model.api import data_of

TERMS = {"open_rate": 1400, "threads": 2}
OTHER_OUTCOMES = 1000


def others(problem, found, seed, seconds):
    """The same decision's values on other outcomes. They are drawn here, with each deal in its share."""
    rng, chances = np.random.default_rng([seed, 99]), data_of(problem).bids.probability
    won = np.array([rng.permutation(OTHER_OUTCOMES) + 0.5 < OTHER_OUTCOMES * chance for chance in chances]).T
    outcomes = [[name for name, wins in zip(problem.projects, row, strict=True) if wins] for row in won]
    pins = {"hire": found.hires, "exclude": [one.name for one in found.vacancies if not one.yes]}
    pins |= {"require": found.bids, "skip": [one.name for one in found.deals if not one.yes]}
    return clusterhire.forecast(problem, outcomes=outcomes, time_limit=seconds, **pins, **TERMS).values


def against(values, reference):
    return [f"{pick(values) / float(reference) - 1:+.2%}" for pick in (median, min)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", type=Path, help="suite-forecasts.csv, beside its folders and score_forecast.py")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument(
        "--other-seconds", type=float, default=60, help="for the 1,000 other outcomes; 0 leaves them out"
    )
    parser.add_argument("--peer-seconds", type=float, default=120, help="0 leaves HiGHS out")
    arguments = parser.parse_args()

    root, listed_rows, drawn_rows = arguments.suite.parent, [], []
    for case in csv.DictReader(arguments.suite.read_text("utf-8").splitlines()):
        folder, listed, drawn = root / case["folder"], [], []
        problem = clusterhire.read(folder, calendar=True)
        for seed in range(arguments.seeds):
            options = TERMS | {"seed": seed, "time_limit": arguments.seconds}
            listed.append(clusterhire.forecast(problem, outcomes=folder / "outcomes.csv", **options))
            if faults := checker(root / "score_forecast.py").score(folder, listed[-1].to_dict())[1]:
                raise SystemExit(f"{folder.name}, seed {seed}: {faults[:5]}")
            drawn.append(clusterhire.forecast(problem, **options))
        gap, peer = median(one.value_bound / one.value - 1 for one in listed), ""
        if arguments.peer_seconds:
            value = highs_value(folder, TERMS["open_rate"], arguments.peer_seconds)
            peer = "no plan" if value is None else against([value], case["best_value"])[0]
        listed_rows.append(
            [folder.name, *against([one.value for one in listed], case["best_value"]), f"{gap:.0%}", peer]
        )
        values, honesty = [one.value for one in drawn], ["", ""]
        if arguments.other_seconds:
            middle = sorted(drawn, key=lambda one: one.value)[len(drawn) // 2]
            theirs = others(problem, middle, middle.seed, arguments.other_seconds)
            within = fmean(middle.low <= value <= middle.high for value in theirs)
            honesty = [f"{middle.value / fmean(theirs) - 1:+.2%}", f"{within:.1%}"]
        gains = (against(values, case[key])[0] for key in ("fresh_on_expected_profits", "fresh_best_rule_of_thumb"))
        error = f"{median(one.error / one.value for one in drawn):.2%}"
        drawn_rows.append([folder.name, *against(values, case["fresh_value"]), error, *gains, *honesty])
        print(*listed_rows[-1], "|", *drawn_rows[-1], flush=True)
    print(markdown(["Listed", "Median", "Worst", "Ceiling above value", "HiGHS"], listed_rows))
    headers = ["Drawn", "Median", "Worst", "Error", "Over expected profits", "Over a rule of thumb"]
    print(markdown([*headers, "Over 1,000 others", "Of those, in the range"], drawn_rows))
    print(f"Peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")


if __name__ == "__main__":
    main()
