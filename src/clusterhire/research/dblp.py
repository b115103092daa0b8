"""Builds the network of experts in section 4 of the paper from dblp."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

import numpy as np

from clusterhire.research.dblp_records import Person, records_in
from clusterhire.research.projects import draw_projects
from clusterhire.writers.files import claim_folder
from clusterhire.writers.tidy import TABLE_FILES, write_tables

CONFERENCES = ("sigmod", "vldb", "icde", "icdt", "edbt", "pods", "kdd", "www", "sdm", "pkdd", "cikm", "icdm")
# The journals in which VLDB, SIGMOD and PODS now publish.
JOURNALS = ("pvldb", "pacmmod")

_WORD = re.compile(r"[^\W\d_][^\W_]{2,}")
_STOP_WORDS = frozenset(
    re.findall(
        r"\w+",
        "about abstract across after against all among and any approach approaches are based before between beyond "
        "but can case does extended for from has have how into its more new non not novel off one our out over study "
        "than that the their them this through toward towards two under use using versus very via what when where "
        "which who why will with within without you your ",
    )
)


@dataclass(frozen=True)
class Recipe:
    venues: Sequence[str] = (*CONFERENCES, *JOURNALS)
    first_year: int | None = None
    last_year: int | None = None
    min_papers: int = 1
    min_joint: int = 2
    min_titles: int = 2
    weighted: bool = False
    projects: int = 25
    seed: int = 0

    @property
    def prefixes(self) -> list[str]:
        names = [venue.strip().strip("/") for venue in self.venues]
        return [f"{name}/" if "/" in name else _usual_prefix(name.lower()) for name in names]

    def covers(self, year: int | None) -> bool:
        if year is None:
            return self.first_year is None and self.last_year is None
        return (self.first_year or year) <= year <= (self.last_year or year)


def _usual_prefix(venue: str) -> str:
    return f"{'journals' if venue in JOURNALS else 'conf'}/{venue}/"


def import_dblp(path: Path, folder: Path, recipe: Recipe, progress: Callable[[float], object]) -> dict[str, int]:
    """Write the tidy tables, and return their counts."""
    claim_folder(folder, TABLE_FILES)
    titles: dict[str, list[tuple[str, ...]]] = defaultdict(list)
    joint: Counter[tuple[str, str]] = Counter()
    papers = _papers(path, recipe, progress)
    for names, words in papers:
        for author in names:
            titles[author].append(words)
        joint.update(combinations(names, 2))
    authors = sorted(author for author, own in titles.items() if len(own) >= recipe.min_papers)
    skills = [
        sorted(
            word
            for word, uses in Counter(word for title in titles[author] for word in title).items()
            if uses >= recipe.min_titles
        )
        for author in authors
    ]
    holders, rng = Counter(skill for held in skills for skill in held), np.random.default_rng(recipe.seed)
    capacities = rng.integers(5, 16, len(authors)).tolist()
    links = [
        (a, b, 1 / shared if recipe.weighted else 1)
        for (a, b), shared in sorted(joint.items())
        if shared >= recipe.min_joint
    ]
    projects = draw_projects(sorted(holders), None, recipe.projects, rng)
    experts = zip(authors, (len(titles[author]) for author in authors), capacities, map(";".join, skills), strict=True)
    write_tables(folder, experts, ((name, profit, ";".join(wanted)) for name, profit, wanted in projects), links)
    return {
        "papers": len(papers),
        "authors": len(authors),
        "links": len(links),
        "skills": len(holders),
        "projects": len(projects),
    }


def _papers(path: Path, recipe: Recipe, progress: Callable[[float], object]) -> list[tuple[list[str], tuple[str, ...]]]:
    """Each paper's authors, sorted and under their primary names, and the words of its title."""
    found = []
    primary: dict[str, str] = {}
    known: dict[str, str] = {}  # one copy of each word and name
    for record in records_in(path, recipe.prefixes, progress):
        if isinstance(record, Person):
            primary |= dict.fromkeys(record.aliases, record.name)
        elif recipe.covers(record.year):
            words = set(_WORD.findall(record.title.casefold())) - _STOP_WORDS
            found.append([tuple(known.setdefault(text, text) for text in texts) for texts in (record.authors, words)])
    # A person's record may come before or after their papers.
    return [(sorted({primary.get(name, name) for name in names}), words) for names, words in found]
