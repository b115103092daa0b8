"""Long tidy files are read by column. That must give just what the usual reader gives."""

import csv
import io

import pytest
from effort import some_of
from firms import random_firm
from hypothesis import given, settings
from hypothesis import strategies as st

import clusterhire
from clusterhire.model.values import Skill
from clusterhire.readers.cells.skills import SkillLists
from clusterhire.readers.files import columnar, text_files
from clusterhire.readers.files.columnar import columnar_rows

CELLS = st.text(alphabet='ab é😀,"\r\n', max_size=4)


def by_the_csv_module(text):
    return list(csv.reader(io.StringIO(text, newline=""), skipinitialspace=True, strict=True))


@given(st.lists(st.tuples(CELLS, CELLS, CELLS), min_size=1), st.sampled_from(["\n", "\r\n"]), st.booleans())
def test_it_reads_what_the_csv_module_writes(rows, ending, ends_a_line):
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL, lineterminator=ending).writerows(rows)
    text = f"a,b,c{ending}{file.getvalue()}".removesuffix("" if ends_a_line else ending)
    found, expected = columnar_rows(text), [["a", "b", "c"], *map(list, rows)]
    assert list(found) == found[:] == expected
    assert (list(found[1:]), found[-1]) == (expected[1:], expected[-1])


@settings(max_examples=some_of(1500))
@given(
    st.lists(st.sampled_from(["x", "x,y\n", ",", ",", '"', '"x"', " ", "\n", "\r\n", "\r"]), max_size=8).map("".join)
)
def test_on_any_text_it_agrees_or_gives_up(body):
    found = columnar_rows(f"a,b\n{body}")
    assert found is None or list(found) == by_the_csv_module(f"a,b\n{body}")


def outcome(folder):
    try:
        problem = clusterhire.read(folder)
    except clusterhire.InputError as error:
        return str(error)
    return problem._data.digest, problem.notes, problem.warnings


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("experts", ""),
        ("experts", '"Nair, Priya ","1,200.50",,s01; s02\n'),
        ("experts", "E001,7,1,s01\n"),
        ("experts", "Zoe,lots,1,s01\n"),
        ("experts", "Zoe,1,1,s01=high?\n"),
        ("experts", "name,cost,capacity,skills\n"),
        ("projects", ",,\n"),
        ("projects", "'=P,5,s01\n"),
        ("collaborations", "e001 ,Somebody,\n"),
        ("collaborations", ",E002,1\n"),
        ("collaborations", "E001,E002,-1\n"),
        ("collaborations", "E001,E002,1,more\n"),
    ],
)
def test_problems_notes_and_faults_are_the_same(name, row, tmp_path, monkeypatch):
    random_firm(3, experts=40, projects=8).write(tmp_path)
    with open(tmp_path / f"{name}.csv", "a", encoding="utf-8") as file:
        file.write(row)
    usual, read = outcome(tmp_path), []
    monkeypatch.setattr(text_files, "LONG_TEXT", 0)
    monkeypatch.setattr(columnar, "columnar_rows", lambda text: read.append(columnar_rows(text)) or read[-1])
    assert outcome(tmp_path) == usual
    assert sum(map(bool, read)) >= 2


def test_many_distinct_cells_keep_their_rows():
    text = "a,b\n" + "".join(f"E{at * at % 9001},{at % 3}\n" for at in range(20_000))
    assert list(columnar_rows(text)) == columnar_rows(text)[:] == by_the_csv_module(text)


@given(
    st.lists(st.lists(st.sampled_from(["go", "x 2", "2 x ", "0", ";", ";", " ", "=", ","]), max_size=6).map("".join))
)
def test_lists_parsed_all_at_once_are_those_parsed_one_by_one(cells):
    for cell, skills in SkillLists({}).parse_plain(cells).items():
        assert SkillLists({}).parse(cell) == skills


def test_only_plain_lists_are_parsed_all_at_once():
    assert SkillLists({}).parse_plain(["go; sql=3", "go"]) == {"go; sql=3": (Skill("go"), Skill("sql", 3))}
    assert SkillLists({}).parse_plain(["go;sql", "go;sql|java"]) == {}
