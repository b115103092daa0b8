"""The firm's columns as `tidy`, the template and `generate` write them."""

import csv

import openpyxl
import pytest
from calendars import problem_for
from going_concerns import going_concern
from test_firm_tables import AS_IT_IS, PEOPLE, PLAIN, ROLES, WORK, facts, firm, noted, plus, warned

from clusterhire import Problem, read, solve
from clusterhire.model.api import CALENDAR_FIELDS, CANDIDATE, STAFF, YES, RowRule, data_of
from clusterhire.writers.tidy import tidy_tables, write_tidy

RULES = "subject,rule,object,amount\n"


def rows_in(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.reader(file))


def read_back(problem, folder, **options):
    write_tidy(folder, data_of(problem))
    again = read(folder, calendar=True, **options)
    assert data_of(again).digest == data_of(problem).digest
    return again


@pytest.mark.parametrize("seed", range(25))
def test_a_going_concern_reads_back_the_same(seed, tmp_path):
    drawn = going_concern(seed)[0]
    read_back(problem_for(drawn), tmp_path, workweek=drawn["workweek"])


@pytest.mark.parametrize(
    "names", [["A;B", "C"], ["A", "B"], ["Nair, Priya", "R&D and co"], ["TBD", "n/a"], ["=1", "[2]"]]
)
def test_any_names_of_incumbents_read_back(names, tmp_path):
    people = [{"name": name, "skills": "SQL", "rate": 1} for name in sorted({*names, "A;B"})]
    work = [{"name": "Total", "profit": 9, "skills": "", "start": "2027-03-01", "end": "2027-03-05"}]
    roles = [{"project": "Total", "skills": "SQL", "headcount": 2, "person": names}]
    roles += [{"project": "Total", "role": "Total", "skills": "SQL", "person": names[:1]}]
    again = read_back(Problem(people, work, roles=roles, calendar=True), tmp_path)
    assert (facts(again)["incumbents"], warned(again)) == ([sorted(names), names[:1]], ["no-links"])


def added(problem):
    tables = tidy_tables(data_of(problem))
    return [name for kind, fields in CALENDAR_FIELDS.items() for name in tables[kind][0][len(fields) :]]


def test_a_column_is_written_only_where_it_is_used():
    assert added(firm()) == ["kind", "target", "id", "status", "person", "split"]
    assert added(firm(experts=PEOPLE.replace(",70,", ",80,"), roles=PLAIN["roles"])) == ["kind", "id", "status"]
    assert added(firm(**PLAIN | {"experts": plus(PLAIN["experts"], "Kind", "contractor", "", "")})) == []


def test_tags_on_kinds_and_statuses_hold_and_stay_tags(tmp_path):
    rules = RULES + "kind=contractor,never,status=signed,\nkind=staff,prefers,status=bid,5\n"
    problem = firm(rules=rules, leave="person,start,end\nkind=staff,2027-06-02,2027-06-02\n")
    covered = [(rule.subject.names, rule.object.names) for rule in data_of(problem).rules]
    assert covered == [(("Tom Berg",), ("Audit",)), (("Priya Nair",), ("Build",))]
    assert warned(read_back(problem, tmp_path)) == ["no-links"]
    assert (tmp_path / "rules.csv").read_text().lower() == rules
    assert rows_in(tmp_path / "leave.csv")[1][0].lower() == "kind=staff"
    assert [row[7:] for row in rows_in(tmp_path / "projects.csv")] == [["status"], ["SIGNED"], ["Bid"]]


@pytest.mark.parametrize(
    ("options", "texts"),
    [
        ({"columns": {"kind": "", "status": ""}}, {}),
        ({"columns": {"status": "Stage"}}, {"projects": plus(WORK, "Stage", "", "signed", "")}),
        ({"keep_all_rows": True}, {}),
        ({}, {"experts": PEOPLE.replace("E2,,", "E2,Freelancer,")}),
        ({"columns": {"status": ""}}, {"projects": WORK.replace("Status", "Statut")}),
    ],
)
def test_a_tag_never_brings_in_a_column_that_would_be_read_otherwise(options, texts, tmp_path):
    header = texts.get("projects", WORK).partition(",")[0]
    problem = firm(options, rules=f"{RULES}kind=staff,prefers,{header}=signed,5\n", **texts)
    assert facts(read_back(problem, tmp_path)) == facts(problem)


def test_settings_replay_the_columns_and_what_was_turned_off(run, tmp_path):
    (source := tmp_path / "source").mkdir()
    for name, text in {"experts": PEOPLE, "projects": WORK, "roles": ROLES}.items():
        (source / f"{name}.csv").write_text(text)
    assert run("tidy", source, "--calendar", "--column", "split=", "--out", tmp_path / "out").exit_code == 0
    again = read(source, settings=tmp_path / "out" / "settings.json")
    assert (facts(again), again.warnings) == (AS_IT_IS | {"split": [0, 0]}, ())
    (source / "projects.csv").write_text(WORK.replace("SIGNED", "Bid"))
    (source / "experts.csv").write_text(PEOPLE.replace("KIND", "Sort"))
    later = read(source, settings=tmp_path / "out" / "settings.json")
    assert [one.partition(", but")[0] for one in later.warnings if "settings" in one[:13]][:2] == [
        'The settings have "KIND" for experts.kind',
        'The settings have "Target %" for experts.target',
    ]


def test_the_template_has_a_menu_for_each_word_and_examples_of_all(run, tmp_path):
    run("template", "--out", tmp_path / "firm.xlsx")
    book = openpyxl.load_workbook(tmp_path / "firm.xlsx")
    menus = {
        (sheet.title, rule.promptTitle): rule.formula1
        for sheet in book
        for rule in sheet.data_validations.dataValidation
    }
    assert (menus["Experts", "kind"], menus["Roles", "split"]) == ('"contractor,staff,candidate"', '"yes,no"')
    assert ("signed" in menus["Projects", "status"], "Experts!" in menus["Roles", "person"]) == (True, True)
    problem = read(tmp_path / "firm.xlsx", calendar=True)
    assert facts(problem)["kind"] == ["staff", "contractor", "candidate"]
    assert (len(noted(problem, "firm-column-read")), data_of(problem).dated.roles.floats.sum()) == (5, 1)
    reviewer = [task for task in solve(problem, net=True, iterations=200).assignments if task.role == "Reviewer"]
    assert [task.expert for task in reviewer] == ["Ines (example)"]


def generated(run, folder, *flags):
    assert run("generate", "--calendar", "--staff", *flags, "--out", folder).exit_code == 0
    return read(folder, calendar=True)


def test_generate_makes_a_going_concern_by_its_seed(run, tmp_path):
    sizes = "--experts", 90, "--projects", 70
    a, b, c = (data_of(generated(run, tmp_path / str(at), *sizes, "--seed", seed)) for at, seed in enumerate((1, 1, 2)))
    assert a.digest == b.digest != c.digest
    calendar, roles = a.dated, a.dated.roles
    assert (calendar.kind == STAFF).sum() > 45 > (calendar.kind == 0).sum() > (calendar.kind == CANDIDATE).sum() > 0
    assert (20 < calendar.signed.sum() <= 28, "Grade" in a.skills) == (True, True)
    assert set(calendar.kind[roles.incumbents.items]) == {STAFF}
    assert calendar.signed[roles.project[roles.incumbents.owners()]].all()
    assert all(0 < some.mean() < 0.2 for some in (roles.floats, roles.split == YES))
    assert (calendar.leave.end - calendar.leave.start >= 18).any()
    assert run("generate", "--staff", "--out", tmp_path / "undated").exit_code == 2


@pytest.mark.parametrize(("experts", "projects", "weeks"), [(1, 1, 4), (3, 40, 26), (40, 30, 4), (40, 30, 100)])
def test_a_generated_firm_of_any_size_has_a_plan_even_with_rules(experts, projects, weeks, run, tmp_path):
    problem = generated(run, tmp_path, "--rules", "--experts", experts, "--projects", projects, "--weeks", weeks)
    assert experts < 40 or set(warned(problem)) <= {"overbooked"}
    assert experts < 40 or any(isinstance(rule, RowRule) for rule in data_of(problem).rules)
    assert set(facts(problem)["signed"]) <= set(solve(problem, net=True, iterations=100).projects)
