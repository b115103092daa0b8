"""Times `exact` and CP-SAT as each proves the whole objective on made-up firms of 30 experts and 8 projects."""

import csv
import random
import tempfile
from pathlib import Path
from statistics import geometric_mean

from suite import markdown, run_peer

import clusterhire

BUDGET, PRICE, UNREACHABLE = 70, 0.5, 12
SEEDS, SECONDS = 5, 15


def write_firm(folder: Path, seed: int) -> None:
    rng, skills = random.Random(seed), [f"s{number}" for number in range(12)]

    def some(least: int, most: int) -> str:
        return ";".join(rng.sample(skills, rng.randint(least, most)))

    tables = {
        "experts": [("name", "cost", "capacity", "skills")]
        + [(f"E{at}", rng.randint(4, 15), rng.randint(2, 5), some(1, 4)) for at in range(30)],
        "projects": [("name", "profit", "skills")] + [(f"P{at}", rng.randint(50, 100), some(3, 6)) for at in range(8)],
        "collaborations": [("a", "b"), *{(f"E{rng.randrange(30)}", f"E{rng.randrange(30)}"): 0 for _ in range(50)}],
    }
    for name, rows in tables.items():
        with open(folder / f"{name}.csv", "w", newline="") as file:
            csv.writer(file).writerows(rows)


def main() -> None:
    rows, ratios = [], []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for seed in range(SEEDS):
            write_firm(folder, seed)
            terms = {"distance_price": PRICE, "unreachable_distance": UNREACHABLE}
            plan = clusterhire.solve(clusterhire.read(folder, BUDGET), method="exact", threads=2, **terms)
            peer = run_peer("cp-sat", folder, folder / "projects.csv", BUDGET, SECONDS, PRICE, UNREACHABLE)
            if plan.status != "optimal" or (peer["proved"] and abs(peer["found"][-1][1] - plan.value) > 1e-6):
                raise SystemExit(f"Seed {seed}: {plan} against {peer}")
            ratios.append(peer["seconds"] / plan.seconds)
            rows.append([seed, plan.value, f"{plan.seconds:.3f}", f"{peer['seconds']:.3f}"])
    print(markdown(["Seed", "Value", "exact, s", "CP-SAT, s"], rows))
    print(f"CP-SAT takes {geometric_mean(ratios):.1f} times as long on geometric mean, and at least {min(ratios):.1f}.")


if __name__ == "__main__":
    main()
