"""Made-up firms as plain data, and the truth about them from NetworkX."""

import csv
import itertools
import random
from dataclasses import dataclass

import networkx as nx

import clusterhire


@dataclass
class Firm:
    experts: dict  # name: (cost, capacity or None, {skill: level})
    projects: dict  # name: (profit, {skill: (minimum level, headcount)})
    links: list  # (a, b, distance)
    budget: float

    def rows(self):
        experts = [
            (name, cost, capacity, ";".join(f"{skill}={level}" for skill, level in held.items()))
            for name, (cost, capacity, held) in self.experts.items()
        ]
        projects = [
            (
                name,
                profit,
                ";".join(f"{heads} x {skill}" + f">={level}" * bool(level) for skill, (level, heads) in wanted.items()),
            )
            for name, (profit, wanted) in self.projects.items()
        ]
        return experts, projects, list(self.links)

    def problem(self):
        experts, projects, links = self.rows()
        return clusterhire.Problem(experts, projects, self.budget, links)

    def write(self, folder):
        headers = {
            "experts": "name cost capacity skills",
            "projects": "name profit skills",
            "collaborations": "a b distance",
        }
        for (name, header), rows in zip(headers.items(), self.rows(), strict=True):
            with open(folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([header.split(), *rows])
        return folder

    def graph(self):
        graph = nx.Graph()
        graph.add_nodes_from(self.experts)
        for a, b, length in sorted(self.links, key=lambda link: -link[2]):
            if a != b:
                graph.add_edge(a, b, weight=length)
        return graph

    def distance(self, unreachable):
        """A function of two names, which searches from a person the first time that they are asked about."""
        graph, rows = self.graph(), {}

        def between(a, b):
            if a not in rows:
                rows[a] = nx.single_source_dijkstra_path_length(graph, a)
            return rows[a].get(b, unreachable) if self.links else 0

        return between

    def communication(self, team, unreachable):
        return sum(itertools.starmap(self.distance(unreachable), itertools.combinations(team, 2)))

    def can_fill(self, expert, project, skill):
        level = self.experts[expert][2].get(skill, 0)
        return level > 0 and level >= self.projects[project][1][skill][0]

    def can_staff(self, team, projects):
        flow, heads = nx.DiGraph(), 0
        flow.add_nodes_from(["source", "sink"])
        for project in projects:
            for skill, (_, headcount) in self.projects[project][1].items():
                holders = [expert for expert in team if self.can_fill(expert, project, skill)]
                if len(holders) < headcount:
                    return False
                heads += headcount
                flow.add_edge("source", (project, skill), capacity=headcount)
                flow.add_edges_from((((project, skill), expert) for expert in holders), capacity=1)
        for expert in team:
            capacity = self.experts[expert][1]
            flow.add_edge(expert, "sink", capacity=heads if capacity is None else capacity)
        return nx.maximum_flow_value(flow, "source", "sink") == heads


def random_firm(seed, experts=12, projects=5, skills=6, go_betweens=2):
    """A firm that may have every feature: levels, headcounts, free people, links of length 0, no network."""
    rng = random.Random(seed)
    names = [f"E{number:03}" for number in range(experts)]
    known = [f"s{number:02}" for number in range(skills)]
    people = {
        name: (
            0 if rng.random() < 0.04 else rng.choice([rng.randint(1, 9), rng.randint(100, 900) / 100]),
            rng.choice([None, 1, 1, 2, 2, 3, 4, 0 if rng.random() < 0.3 else 2]),
            {skill: rng.randint(1, 3) for skill in rng.sample(known, rng.randint(0 if rng.random() < 0.2 else 1, 3))},
        )
        for name in names
    }
    work = {
        f"P{number:03}": (
            rng.choice([rng.randint(5, 30), rng.randint(500, 3000) / 100, 10]),
            {
                skill: (rng.choice([0, 0, 0, 1, 2]), rng.choice([1, 1, 1, 1, 2]))
                for skill in rng.sample(known, rng.randint(0 if rng.random() < 0.1 else 1, 3))
            },
        )
        for number in range(projects)
    }
    everyone = names + [f"G{number}" for number in range(go_betweens)]
    lengths = rng.choice([[1], [2.5], [0, 0.5, 1, 2], [1 / 3, 0.1, 0.2, 1, 7], []])
    count = rng.choice([experts // 2, experts, 2 * experts]) if lengths else 0
    links = [(rng.choice(everyone), rng.choice(everyone), rng.choice(lengths)) for _ in range(count)]
    return Firm(people, work, links, rng.randint(3, 3 * min(experts, 3 * projects)))
