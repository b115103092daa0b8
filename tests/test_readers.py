import itertools
import random
import zipfile
from collections import Counter
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from effort import some_of
from firms import random_firm
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes import content, messy_firm, write_messy, write_workbook

from clusterhire import InputError, Problem, read
from clusterhire.readers.files import workbooks
from clusterhire.readers.source import read_files
from clusterhire.readers.tables.discovery.folder import File
from clusterhire.readers.tables.network import history
from clusterhire.readers.tables.sheets.reading import Reading
from clusterhire.writers.tidy import write_tidy

PROJECTS = "name,profit,skills\nP,9,SQL\n"
EXPERTS = "name,cost,skills\nAda,1,SQL\nBo,2,SQL\n"


def from_text(reading=None, **texts):
    texts = {"experts": EXPERTS, "projects": PROJECTS} | texts
    encoded = {
        name: text.encode() if isinstance(text, str) else text for name, text in texts.items() if text is not None
    }
    return read_files(
        [File(f"{name}.csv", lambda data=data: data) for name, data in encoded.items()], reading or Reading(), {}
    )


@pytest.mark.parametrize("seed", range(120))
def test_a_firm_reads_the_same_in_any_shape(seed, tmp_path):
    rng = random.Random(seed)
    firm = messy_firm(rng)
    assert content(read(write_messy(firm, rng, tmp_path))) == content(firm.problem())


@pytest.mark.parametrize("seed", range(15))
def test_tidy_tables_read_back_as_the_same_problem(seed, tmp_path):
    problem = random_firm(seed).problem()
    write_tidy(tmp_path, problem._data)
    assert content(read(tmp_path)) == content(problem)


def test_awkward_text_survives_tidy_and_is_no_formula(tmp_path):
    skills = ["Health, Safety", "@home", "Go (2)", "none", "a|b"]
    names = ["=1+1", "'+x", "Total", "# 1", 'Say "hi"', "name", "007"]
    experts = [(name, 5, None, skills[at : at + 1] if name != "Total" else []) for at, name in enumerate(names)]
    problem = Problem(experts, [("-P", 1, skills)], None, [("=1+1", "007", 1.125), ("x", "x", 1)])
    write_tidy(tmp_path, problem._data)
    assert content(read(tmp_path)) == content(problem)
    assert "\n'=1+1," in (tmp_path / "experts.csv").read_text()


@pytest.mark.parametrize(
    ("cells", "cents", "warned"),
    [
        (["12k", "1.5M"], [1_200_000, 150_000_000], False),
        (["1,234", "5"], [123_400, 500], True),
        (["1.234 €", "5 €"], [123_400, 500], True),
        (["1.234", "5,5"], [123_400, 550], False),
        (["₹1,20,000", "1e3"], [12_000_000, 100_000], False),
        (["80/h", "90 per hour"], [8000, 9000], True),
    ],
)
def test_a_column_of_money_has_one_convention(cells, cents, warned):
    experts = 'name,cost,skills\nA,"{}",SQL\nB,"{}",SQL\n'.format(*cells)
    problem = from_text(experts=experts, projects="name,profit,skills\nP,90000,SQL\n")
    assert (problem._data.experts.cost.tolist(), bool(problem.warnings)) == (cents, warned)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"experts": 'name,cost,skills\nA,1.5,x\nB,"2,5",x\n'}, "row 3, column B .*decimal marks"),
        ({"experts": "name,cost,skills\nA,$1,x\nB,2 GBP,x\n"}, r"row 3.*GBP.*\$"),
        ({"experts": "name,cost (EUR),skills\nA,1,x\n", "projects": "name,profit,skills\nP,$9,x\n"}, "one currency"),
        ({"experts": "name,rate,unit,skills\nA,1,hourly,x\nB,2,day,x\n"}, "per day.*per hour|per hour.*per day"),
        ({"experts": "name,cost,capacity,skills\nA,1,80%,x\n"}, '"80%" is not a number of tasks'),
        ({"experts": "name,cost,capacity (%),skills\nA,1,80,x\n"}, "not a number of tasks"),
        ({"experts": "name,cost,skills\nA,(5),x\nB,soon,x\n"}, "(?s)row 2.*negative.*row 3.*soon"),
        ({"experts": "name,cost,skills\nA,9,000,x\n"}, "row 2: The row has more cells"),
        ({"experts": 'name,cost,skills\nA,9,"x\nB,2,y\n'}, "row 2: A quote"),
        ({"experts": "name,salary,day rate,skills\nA,1,2,x\n"}, "could each be the cost"),
        ({"experts": "name,skill,cost\nA,x,1\nA,y,2\n"}, '"1" in row 2 and "2" in row 3'),
        ({"experts": "name,cost,SQL\nA,1,x\nB,1,maybe\n"}, 'row 3, column C .*"maybe"'),
        ({"experts": 'name,cost,skills\nA,1,"[\'x]"\n'}, "not a valid list"),
        ({"experts": f"name,cost,skills\nA,1,{'x' * 1_000_001}\n"}, "over the limit"),
        ({"experts": ""}, "empty"),
        ({"experts": b"\x89PNG\0\0\x01" + b"abc" * 50}, "not a text file"),
        ({"experts": b"PK\x03\x04 cut short"}, "damaged"),
        ({"experts": None, "staff": EXPERTS, "people": EXPERTS}, "could each be the experts"),
        ({"collaborations": "a,b,weight\nAda,Bo,3\n"}, "near or far.*--column count=weight"),
        ({"history": "person,project\nAda,\n"}, "row 2, column B"),
    ],
)
def test_what_is_unclear_is_refused_with_its_place(tables, words):
    with pytest.raises(InputError, match=words):
        from_text(**tables)


def test_columns_and_defaults_settle_what_is_missing():
    reading = Reading({"cost": "tjm", "count": "Weight"}, default_cost="2k", default_capacity=3)
    problem = from_text(reading, experts="name,TJM,SQL\nAda,5,x\nBo,,x\n", collaborations="a,b,weight\nAda,Bo,4\n")
    assert content(problem)[0] == [("Ada", 500, 3), ("Bo", 200_000, 3)]
    assert content(problem)[4] == {("Ada", "Bo", 0.25)}
    with pytest.raises(InputError, match="matches no column"):
        from_text(Reading({"cost": "tjm"}))


@pytest.mark.parametrize("card", ["Consultant,Day rate\nbo,7\nAda,5\n", "Grade,Day rate\nSenior,5\nJunior,7\n"])
def test_a_rate_card_gives_a_skills_matrix_its_costs(card):
    problem = from_text(experts=None, skills_matrix="Name,Grade,SQL\nAda,Senior,3\nBo,Junior,1\n", rate_card=card)
    assert problem._data.experts.cost.tolist() == [500, 700]


def test_a_header_of_two_rows_and_an_index_column():
    problem = from_text(experts=",Name,Cost,Skills,\n,,,SQL,Go\n0,Ada,1,x,\n1,Bo,2,,2\n")
    assert content(problem)[1] == {("Ada", "SQL", 1), ("Bo", "Go", 2)}


@pytest.mark.parametrize(("name", "page"), [("Łukasz Wałęsa", "cp1250"), ("Мария Иванова", "cp1251")])
def test_a_code_page_is_guessed_aloud_or_given(name, page):
    text = f"name,cost,skills\n{name},1,SQL\n".encode(page)
    assert "--encoding" in from_text(experts=text).warnings[0]
    assert from_text(Reading(encoding=page), experts=text).experts == (name,)


def test_near_misses_are_warned_of_and_never_merged():
    problem = from_text(
        experts="name,cost,skills\nRavi Iyer,1,Statistics\nBo,1,\n",
        projects="name,profit,skills\nP,1,Statistcs\n",
        collaborations="a,b\nRavi Iyre,Bo\nSomeone Else,Bo\n",
    )
    assert [('"Statistics"' in text, '"Ravi Iyer"' in text) for text in problem.warnings[-2:]] == [
        (True, False),
        (False, True),
    ]
    assert "2 go-betweens" in problem.notes[3]
    assert problem._data.node.tolist() == [0, -1]


def test_large_projects_need_few_links_and_change_no_distance(monkeypatch):
    rng, names = random.Random(1), [f"N{number}" for number in range(40)]
    teams = [rng.sample(names, size) for size in (30, 25, 20, 3, 3, 4, 2)]
    tables = {
        "experts": "name,cost,skills\n" + "".join(f"{name},1,SQL\n" for name in names),
        "history": "person,project\n" + "".join(f"{who},J{at}\n" for at, team in enumerate(teams) for who in team),
    }
    direct = from_text(**tables)._data
    monkeypatch.setattr(history, "LARGE_PROJECT", 10)
    with_hubs = from_text(**tables)._data
    joint = Counter(pair for team in teams for pair in itertools.combinations(sorted(team), 2))
    assert with_hubs.network.link_count < 200 < direct.network.link_count == len(joint)
    tables = [
        data.distances(99).table(np.arange(40), np.arange(40)) * data.network.unit for data in (direct, with_hubs)
    ]
    assert np.allclose(*tables)


def edited_workbook(tmp_path, edit):
    rows = {"experts": [["name", "cost", "capacity", "skill"], ["Ada", 5, 1, "SQL"], ["Bo", 6, 1, "Go"]]}
    path = write_workbook(rows | {"projects": [["name", "profit", "skills"], ["P", 9, "SQL"]]}, tmp_path / "firm.xlsx")
    book = openpyxl.load_workbook(path)
    edit(book["experts"])
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda sheet: sheet.cell(3, 3, "=1+1"), "row 3, column C .*formula with no saved value"),
        (lambda sheet: sheet.cell(3, 3, "#REF!"), "row 3, column C .*error value"),
        (lambda sheet: setattr(sheet["C2"], "number_format", "0%"), '"100%" is not a number of tasks'),
        (
            lambda sheet: [
                setattr(sheet[f"B{at}"], "number_format", f'"{sign}"0') for at, sign in ((2, "$"), (3, "£"))
            ],
            "one currency",
        ),
        (lambda sheet: sheet.cell(1_000_000, 16_000, "stray"), "over the limit"),
    ],
)
def test_a_workbook_hides_nothing(tmp_path, edit, words):
    with pytest.raises(InputError, match=words):
        read(edited_workbook(tmp_path, edit))


def test_merged_cells_and_far_formatting(tmp_path):
    def edit(sheet):
        for column in "ABC":
            sheet.merge_cells(f"{column}2:{column}3")
        sheet.cell(1_048_576, 16_000).number_format = "0.00"

    assert content(read(edited_workbook(tmp_path, edit)))[1] == {("Ada", "SQL", 1), ("Ada", "Go", 1)}


def test_a_workbook_that_unpacks_too_large_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "MOST_WORKBOOK_BYTES", 2**20)
    path = edited_workbook(tmp_path, id)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2**21))
    with pytest.raises(InputError, match="unpacks"):
        read(path)


@pytest.mark.parametrize(("typed", "shown"), [("40k", "40,000"), ("$40,000", "40,000"), ("1.234,50 €", "1,234.50")])
def test_the_budget_is_read_as_typed(run, firm, typed, shown):
    assert f"budget of {shown}." in run("solve", firm, "--budget", typed).stdout


def test_tidy_never_writes_over_its_input(run, firm):
    assert run("tidy", firm, "--out", firm).exit_code == 2


PIECES = [
    "name",
    "cost",
    "skills",
    "Skill 1",
    "level",
    "a",
    "b",
    "project",
    "person",
    "profit",
    "Total",
    "first",
    "last",
]
PIECES += [
    "1",
    "2,5",
    "²",
    "٣",
    "1e999",
    "$",
    "k",
    " x ",
    "=",
    ">=",
    "[",
    "]",
    "{",
    "}",
    "'",
    ":",
    "(",
    ")",
    "-",
    ".",
    ";",
    " ",
    "x",
]
CELLS = st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=3).map("".join)
HEADERS = st.sampled_from(
    [["name", "cost", "skills"], ["name", "profit", "x"], ["a", "b", "count"], ["project", "members"]]
)


@settings(max_examples=some_of(500))
@given(
    st.sampled_from(["experts", "projects", "collaborations", "history", "other"]),
    HEADERS | st.lists(CELLS, max_size=4),
    st.lists(st.lists(CELLS, max_size=3), max_size=3),
)
def test_any_cells_end_in_a_problem_or_a_clear_error(name, header, rows):
    text = "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in [header, *rows])
    with suppress(InputError):
        assert from_text(**{name: text}).experts
