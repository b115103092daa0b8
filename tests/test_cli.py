import json
import os
import subprocess
import sys

import openpyxl
import pytest


@pytest.fixture
def saved(run, firm, tmp_path):
    path = tmp_path / "plan.json"
    assert run("solve", firm, "--budget", 31, "--tradeoff", 1, "--out", path).exit_code == 0
    return path


def test_the_demo_writes_a_template_that_solves_and_is_never_overwritten(run, tmp_path):
    shown = run("demo", "--out", tmp_path / "mine")
    assert run("solve", tmp_path / "mine", "--budget", 150000).stdout.splitlines()[0] == shown.stdout.splitlines()[0]
    assert run("demo", "--out", tmp_path / "mine").exit_code == 2


def test_the_answer_comes_first(run, firm):
    lines = run("solve", firm, "--budget", 31, "--tradeoff", 1).stdout.splitlines()
    assert lines[:3] == [
        "Profit 140 from 2 of 2 projects, with a team of 3.",
        "Spend 30.10 of a budget of 31.",
        "Teammates are 2.33 apart on average, and every pair has a path (communication cost 7).",
    ]


def test_an_empty_plan_says_why(run, firm):
    assert "Portal, can be staffed with a budget of 10.10" in run("solve", firm, "--budget", 5).stdout
    assert "needs Design, which nobody" in run("solve", firm, "--budget", 99, "--exclude", "Bo").stdout


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("Bo,10", "Bo,-10", ["row 3", "cost", "negative"]),
        ("Bo,10", "Bo,ten", ["row 3", "cost", '"ten"']),
        ("Bo,10", "Bo,NaN", ["row 3", "cost", "not a number"]),
        ("Bo,10", "Bo,inf", ["row 3", "cost", "not a number"]),
        ("Bo,10", "Bo,", ["row 3", "cost", "missing"]),
        ("Ada,20,2", "Ada,20,2.5", ["row 2", "capacity", "whole number"]),
        ("Cy,", "Ada,", ["row 2", "row 4", "Ada"]),
        ("cost", "tjm", ["cost", "tjm"]),
    ],
)
def test_a_bad_table_gets_its_place_and_status_2(run, firm, old, new, words):
    table = firm / "experts.csv"
    table.write_text(table.read_text().replace(old, new))
    result = run("solve", firm, "--budget", 31)
    assert (result.exit_code, result.stdout) == (2, "")
    assert all(word in result.stderr for word in ["experts.csv", *words])


@pytest.mark.parametrize(
    "flags",
    [
        ["--tradeoff", 1.5],
        ["--tradeoff", "nan"],
        ["--tradeoff", 1, "--distance-price", 2],
        ["--budget", -1],
        ["--method", "best"],
        ["--exclude", "Nobody"],
        ["--projects", "missing.csv"],
        ["--seed", -1],
        ["--out", "missing/plan.json"],
    ],
)
def test_a_bad_option_gets_status_2(run, firm, flags):
    result = run("solve", firm, "--budget", 31, *flags)
    assert (result.exit_code, result.stdout, result.stderr.count("Error")) == (2, "", 1)


def test_check_passes_a_true_plan(run, firm, saved):
    assert run("check", firm, saved).stdout.startswith("The plan is valid: profit 140")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda plan: plan.update(budget=30.09), "over the budget"),
        (lambda plan: plan.update(profit=140.01), "gives profit"),
        (lambda plan: plan.update(communication_cost=6), "gives communication_cost"),
        (lambda plan: plan["hired"].remove("Cy"), "not hired"),
        (lambda plan: plan["hired"].append("Cy"), "listed twice"),
        (lambda plan: plan["hired"].append("Gil"), "no expert called"),
        (lambda plan: plan["projects"].remove("Portal"), "not taken"),
        (lambda plan: plan["assignments"].pop(), "has nobody"),
        (lambda plan: plan["assignments"][0].update(expert="Cy"), "cannot fill Python at level 2"),
        (lambda plan: plan["assignments"][1].update(expert="Bo"), "needs 2 x SQL, and has Bo, Bo"),
        (lambda plan: plan["assignments"][-1].update(expert="Ada"), "over a capacity of 2"),
        (lambda plan: plan["constraints"].update(exclude=["Bo"]), "excluded"),
    ],
)
def test_check_finds_each_kind_of_fault(run, firm, saved, damage, words):
    plan = json.loads(saved.read_text())
    damage(plan)
    saved.write_text(json.dumps(plan))
    result = run("check", firm, saved)
    assert result.exit_code == 1
    assert words in result.stdout


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text[:90], "damaged"),
        (lambda text: "[]", "not a plan"),
        (lambda text: text.replace('"format": 1', '"format": 4'), "newer"),
        (lambda text: text.replace('"budget": 31', '"budget": NaN'), '"budget"'),
        (lambda text: text.replace('"expert": "Cy"', '"expert": 3'), '"assignments"'),
    ],
)
def test_a_damaged_plan_gets_status_2(run, firm, saved, damage, words):
    saved.write_text(damage(saved.read_text()))
    result = run("check", firm, saved)
    assert result.exit_code == 2
    assert words in result.stderr


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "clusterhire", "solve", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "typer" in result.stderr
    assert not any(name in result.stderr for name in ("scipy", "numpy", "numba", "clusterhire.solvers"))


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_the_plan_is_saved_though_nobody_reads_the_output(firm, tmp_path, flags):
    path, (reading, writing) = tmp_path / "plan.json", os.pipe()
    os.close(reading)  # as `| head` does
    words = ["solve", firm, "--budget", "31", "--tradeoff", "1", "--out", path, *flags]
    result = subprocess.run([sys.executable, "-um", "clusterhire", *words], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert json.loads(path.read_text())["profit"] == 140
    assert b"Traceback" not in result.stderr


def test_the_demo_gives_the_true_maximum_and_what_closeness_costs(run):
    shown = run("demo").stdout
    assert "10,000 less than the richest plan, for a smaller or closer team" in shown
    assert "within this budget; on those terms no plan can earn more than 635,000" in shown


def test_every_claim_names_the_pins_and_the_cap(run, firm, tmp_path):
    flags, terms = ["--budget", 31, "--exclude", "Cy", "--max-communication", 1], "with Cy excluded and a communication"
    shown = [run("solve", firm, *flags, "--out", tmp_path / f"plan.{kind}").stdout for kind in ("html", "xlsx", "json")]
    cells = [str(cell) for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values for cell in row]
    claims = [cell for cell in cells if "can earn" in cell]
    explained = run("explain", firm, tmp_path / "plan.json").stdout.splitlines()[0]
    assert len(claims) == 2
    assert all(terms in text for text in (shown[0], (tmp_path / "plan.html").read_text("utf-8"), explained, *claims))


@pytest.mark.parametrize("command", [["solve", "--budget", 31], ["sweep", "--budgets", "20,31"]])
@pytest.mark.parametrize("kind", ["xlsx", "csv", "json", "html"])
def test_our_own_output_is_refused_as_a_source_and_passed_over_in_one(run, firm, command, kind):
    (firm / "collaborations.csv").unlink()
    before = run("solve", firm, "--budget", 31).stdout.splitlines()[:2]
    assert run(command[0], firm, *command[1:], "--out", firm / f"result.{kind}").exit_code == 0
    refused = run("solve", firm / f"result.{kind}", "--budget", 31)
    assert (refused.exit_code, "that clusterhire wrote" in refused.stderr) == (2, True)
    again = run("solve", firm, "--budget", 31)
    assert again.stdout.splitlines()[:2] == before
    assert "There is no network" in again.stderr


@pytest.mark.parametrize("command", [[], ["solve"], ["serve"], ["replan"]])
def test_help_gives_a_flag_no_type(run, command):
    shown = run(*command, "--help").stdout
    assert "--help" in shown and "bool" not in shown.lower()
