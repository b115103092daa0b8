"""Times import-dblp against a bare lxml pass on a made-up dump. Usage: dblp_import.py [GIGABYTES]"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

BARE = """
import sys
from lxml import etree
for _, record in etree.iterparse(sys.argv[1], tag=("article", "inproceedings", "www"), resolve_entities=False):
    record.clear()
    while record.getprevious() is not None:
        del record.getparent()[0]
"""


def record(rng: random.Random, kind: str, key: str) -> str:
    group = rng.randrange(40_000)
    authors = "".join(
        f"<author>M&uuml;ller {4 * group + rng.randrange(6)}</author>\n" for _ in range(rng.randint(1, 5))
    )
    title = " ".join(f"word{int(rng.paretovariate(0.5)) % 30_000}" for _ in range(9))
    return (
        f'<{kind} mdate="2020-01-01" key="{key}/{group}">\n{authors}<title>{title}.</title>\n<pages>1-12</pages>\n'
        f"<year>{rng.randint(1980, 2025)}</year>\n<booktitle>Venue</booktitle>\n"
        f"<ee>doi:10.0000/made-up.{group:012}</ee>\n"
        f"<crossref>{key}/2020</crossref>\n<url>db/{key}/venue2020.html#{group}</url>\n</{kind}>\n"
    )


def write_dump(path: Path, size: float) -> None:
    """One record in a hundred is from the paper's venues."""
    rng = random.Random(0)
    others = "".join(record(rng, rng.choice(["article", "inproceedings", "www"]), "conf/other") for _ in range(9900))
    with open(path, "w", encoding="latin-1") as file:
        file.write('<?xml version="1.0" encoding="ISO-8859-1"?>\n<!DOCTYPE dblp SYSTEM "dblp.dtd">\n<dblp>\n')
        while file.tell() < size:
            file.write(others + "".join(record(rng, "inproceedings", "conf/kdd") for _ in range(100)))
        file.write("</dblp>\n")


def measured(*arguments: object) -> tuple[float, float]:
    """The seconds of processor time and the peak megabytes of a Python process."""
    _, status, usage = os.wait4(subprocess.Popen([sys.executable, *map(str, arguments)]).pid, 0)
    if status:
        raise SystemExit("The measured process failed.")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        dump = Path(folder, "dblp.xml")
        write_dump(dump, float(sys.argv[1] if sys.argv[1:] else 4) * 1e9)
        bare, _ = measured("-c", BARE, dump)
        seconds, memory = measured("-m", "clusterhire", "import-dblp", dump, "--out", Path(folder, "out"))
    print(f"import-dblp takes {seconds:.0f} s, {seconds / bare:.2f} times a bare lxml pass, and {memory:.0f} MB.")
