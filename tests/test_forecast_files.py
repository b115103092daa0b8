"""What a forecast reads, and what it writes."""

import json

import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

import clusterhire
from clusterhire.cli.app import app
from clusterhire.model.api import data_of

PEOPLE = "name,kind,skills,rate,cost\nAda,staff,SQL,317,0\n<b>Bo</b>,candidate,SQL,213,0\n"
DATES = "SQL,2027-02-01,2027-02-26"


def tables(folder, header, *cells, **others):
    rows = [f"{name},18000,{DATES},{cell}" for name, cell in zip(("Atlas", "=Borealis"), cells, strict=True)]
    files = {"experts": PEOPLE, "projects": "\n".join([f"name,profit,skills,start,end,{header}", *rows]), **others}
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text)
    return folder


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def bids_in(folder):
    bids = data_of(clusterhire.read(folder, calendar=True)).bids
    return bids.probability.tolist()[::-1], bids.cost.tolist()[::-1]


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("probability,bid_cost", ("40%,500", ","), ([0.4, 1], [50_000, 0])),
        ("Win %,Pursuit cost", ('40,"$1200"', "5,n/a"), ([0.4, 0.05], [120_000, 0])),
        ("Likelihood,status", ("0.4,", "0.2,signed"), ([0.4, 1], [0, 0])),
    ],
)
def test_probabilities_and_bid_costs_are_kept_through_tidy(tmp_path, header, cells, expected):
    assert bids_in(tables(tmp_path, header, *cells)) == expected
    assert run("tidy", tmp_path, "--calendar", "--out", tmp_path / "tidy").exit_code == 0
    assert bids_in(tmp_path / "tidy") == expected


def test_a_stage_stands_for_a_probability_unless_the_deal_has_its_own(tmp_path):
    stages = "Stage,Probability\nLead,10%\nProposal,50%\nClosed Won,100%\nClosed Lost,0%\n"
    assert bids_in(tables(tmp_path, "Stage,Probability", "proposal,", "Lead,35%", stages=stages))[0] == [0.5, 0.35]
    assert clusterhire.read(tmp_path, calendar=True).warnings == ()
    refused = run("forecast", tables(tmp_path, "Stage", "Proposal", "Pitch"))
    assert refused.exit_code == 2 and "row 3" in refused.stderr and '"Pitch" has no probability' in refused.stderr


@pytest.mark.parametrize("cell", ["120%", "-5%", "high"])
def test_a_bad_probability_stops_a_forecast_at_its_row_but_not_a_plan(tmp_path, cell):
    refused = run("forecast", tables(tmp_path, "probability", "50%", cell))
    assert refused.exit_code == 2 and "projects.csv, row 3" in refused.stderr and "0% to 100%" in refused.stderr
    assert clusterhire.read(tmp_path, calendar=True).projects


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--outcomes", "0"], "whole number"),
        (["--outcomes", "2.5"], "whole number"),
        (["--outcomes", "nowhere.csv"], "No such file"),
        (["--caution", "2"], "over 1"),
        (["--min-profit", "5"], "Leave out --min-profit"),
        (["--method", "exact"], "Leave out --method"),
        (["--person", "Ada"], "a forecast has many"),
    ],
)
def test_options_that_will_not_do_are_refused(tmp_path, options, words):
    refused = run("forecast", tables(tmp_path, "probability", "50%", "50%"), *options)
    assert refused.exit_code == 2 and words in refused.stderr


def test_an_outcome_that_names_no_project_is_refused_at_its_row(tmp_path):
    tables(tmp_path, "probability", "50%", "50%", outcomes="outcome,project\nA,\nB,Atlas\nB,Atlsa\n")
    refused = run("forecast", tmp_path, "--outcomes", tmp_path / "outcomes.csv")
    assert refused.exit_code == 2 and "row 4" in refused.stderr and 'Did you mean "Atlas"' in refused.stderr
    tables(tmp_path, "probability", "50%", "50%", outcomes="outcome,project\nA,\nB,Atlas\n")
    done = run("forecast", tmp_path, "--outcomes", tmp_path / "outcomes.csv", "--json")
    assert json.loads(done.stdout)["value"] == 9000 and "Warning" not in done.stderr


def test_every_file_keeps_text_as_text_and_can_hide_pay(tmp_path):
    problem = clusterhire.read(tables(tmp_path, "probability", "50%", "50%"), calendar=True)
    found = clusterhire.forecast(problem, outcomes=[[], ["Atlas", "=Borealis"]], open_rate=1013)
    (out := tmp_path / "out").mkdir()

    def saved(extension, **options):
        clusterhire.save(problem, found, out / f"forecast.{extension}", **options)
        if extension != "xlsx":
            return (out / f"forecast.{extension}").read_text()
        book = CalamineWorkbook.from_path(out / "forecast.xlsx")
        return str([book.get_sheet_by_name(name, load_merged_cells=False).to_python() for name in book.sheet_names])

    assert "&lt;b&gt;Bo" in saved("html") and "<b>" not in saved("html") and saved("html").count("<svg") == 2
    assert "'=Borealis" in saved("csv") and "'=Borealis'" in saved("xlsx")
    for extension in ("html", "xlsx", "csv"):
        assert "4260" in saved(extension).replace(",", "")  # Bo's 20 days
        assert not any(
            pay in saved(extension, hide_pay=True).replace(",", "") for pay in ("4260<", "4260.0", "6340", "1013 ")
        )
    saved("json")
    with pytest.raises(clusterhire.InputError, match="This is a forecast"):
        clusterhire.read_plan(out / "forecast.json")
