from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest

from clusterhire import InputError, Problem, read, solve

PROJECTS = [("P", 5, "x;y")]


def test_money_is_exact_to_the_cent():
    problem = Problem([("A", 0.1, 1, "x"), ("B", 0.2, 1, "y")], PROJECTS, budget=0.3)
    assert (solve(problem).spend, solve(problem).profit) == (0.3, 5)
    assert solve(problem.replace(budget=0.29)).profit == 0
    assert problem.budget == 0.3


def test_frames_objects_and_graphs_give_the_problem_in_the_files(firm):
    expected = solve(read(firm, budget=31), tradeoff=1)
    graph = nx.Graph([("Ada", "Bo", {"distance": 0.5}), ("Bo", "Gil"), ("Gil", "Cy", {"weight": 2})])
    experts = [
        SimpleNamespace(name="Cy", cost="0.10", capacity=1, skills=["python"]),
        {"name": "Ada", "cost": 20, "capacity": 2, "skills": {"Python": 3, "SQL": None, "Design": 0}},
        ("Bo", 10, None, {"SQL", "Design"}),
    ]
    frames = [pd.read_csv(firm / f"{name}.csv") for name in ("experts", "projects", "collaborations")]
    for problem in (
        Problem(experts, frames[1], 31, graph),
        Problem(frames[0].set_index("name"), frames[1], 31, frames[2]),
    ):
        plan = solve(problem, tradeoff=1)
        assert (plan.assignments, plan.communication_cost) == (expected.assignments, 0.5 + 3 + 3.5)


def test_a_problem_is_read_only(firm):
    problem = read(firm, budget=1)
    with pytest.raises(AttributeError):
        problem.budget = 2
    with pytest.raises(ValueError, match="read-only"):
        problem._data.experts.cost[0] = 0


def test_names_match_loosely_only_where_that_picks_out_one_person():
    experts = [("Zoë  A", 1, 1, "x"), ("bo", 1, 1, "y"), ("Bo", 9, 1, "")]
    linked = Problem(experts, PROJECTS, 2, [("zoe\u0308 a", "bo", 3)])
    assert solve(linked, tradeoff=1).communication_cost == 3
    assert solve(Problem(experts, PROJECTS, 2, [("Zoë  A", "BO", 3)]), tradeoff=1).unreachable_pairs == 1


def test_a_project_with_no_requirements_is_taken_with_a_warning():
    problem = Problem([("A", 1, 1, "x")], [("Gift", 3, "")], 0)
    assert "Gift" in problem.warnings[0]
    assert solve(problem).projects == ("Gift",)


def test_a_fraction_of_a_cent_is_not_rounded_in_silence():
    assert "rounded" in Problem([("A", 1 / 3, 1, "x;y")], PROJECTS).warnings[0]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("A", float("nan"), 1, "x"), "column cost"),
        (("A", True, 1, "x"), "not a number"),
        (("A", 1, 1, "x=high"), "not a level"),
        (("A", 1, 1, "x=1;X=2"), "listed twice"),
        (("A", 1, 1, "2 x y"), "belongs in a project"),
        ({"name": "A", "skills": "x"}, "No cost"),
    ],
)
def test_bad_objects_are_named_by_row(row, words):
    with pytest.raises(InputError, match=f"row 2.*{words}"):
        Problem([("B", 5, 1, "y"), row], PROJECTS)


@pytest.mark.parametrize(
    "form",
    [
        lambda frame: frame.set_index(frame.columns[0], drop=False),
        lambda frame: frame.rename(columns=str.title).set_index(frame.columns[0].title()),
        lambda frame: frame.iterrows(),
        lambda frame: [row for _, row in frame.iterrows()],
        lambda frame: frame.itertuples(),
        lambda frame: pl.DataFrame(frame.to_dict("list"), strict=False),
        lambda frame: pl.LazyFrame(frame.to_dict("list"), strict=False),
    ],
)
def test_every_form_of_a_frame_gives_the_same_problem(firm, form):
    experts, projects, links = (pd.read_csv(firm / f"{name}.csv") for name in ("experts", "projects", "collaborations"))
    assert Problem(form(experts), form(projects), 31, form(links))._data.digest == read(firm)._data.digest


def test_ids_that_became_floats_are_still_the_same_people():
    experts = pd.DataFrame({"name": [101, 102], "cost": [1, 1], "skills": ["x", "y"]})
    links = pd.DataFrame({"a": [101.0], "b": np.float32([102]), "distance": [0.5]})
    plan = solve(Problem(experts, [("P", 9, "x;y")], 2, links.iterrows()), hire=[101.0])
    assert (plan.hired, plan.communication_cost) == (("101", "102"), 0.5)


@pytest.mark.parametrize(("attribute", "distance", "warnings"), [("Distance", 3, 0), ("WEIGHT", 3, 0), ("km", 1, 1)])
def test_a_links_length_is_never_ignored_in_silence(attribute, distance, warnings):
    graph = nx.Graph([("A", "B", {attribute: 3})])
    problem = Problem([("A", 1, 1, "x"), ("B", 1, 1, "y")], [("P", 9, "x;y")], 2, graph)
    assert (solve(problem).communication_cost, len(problem.warnings)) == (distance, warnings)
