"""Reads made-up firms in disguise, and counts those read rightly, those that get a question, and those misread.

Usage: disguised.py FIRST_SEED COUNT [-v]
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from disguises import outcome

if __name__ == "__main__":
    first, count, found = int(sys.argv[1]), int(sys.argv[2]), Counter()
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as folder:
            result, case, said = outcome(seed, Path(folder))
        found[result] += 1
        if result != "right" and "-v" in sys.argv:
            print(seed, result, said.replace(folder, "")[:300], "|", " ".join(case.choices))
    labels = {"right": "right", "refused": "asked", "warned": "wrong, with a warning", "silent": "silently wrong"}
    print("; ".join(f"{label}: {found[result] / count:.1%} ({found[result]})" for result, label in labels.items()))
