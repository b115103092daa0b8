"""Rules, tags, delay costs and office holidays, from files and back out. Each case can be checked on paper."""

import csv
import json

import openpyxl
import pytest
from test_readers import from_text

from clusterhire import InputError, NoPlanError, read, read_plan, solve
from clusterhire.errors import SCREENFUL
from clusterhire.model.api import RowRule, data_of, findings_of, iso, row_kinds
from clusterhire.model.input import assemble_rules, spans
from clusterhire.readers.cells.vocabulary import VOCABULARY, entries
from clusterhire.readers.files.grid import Grid
from clusterhire.readers.source import read_files, reading_for
from clusterhire.writers.tidy import tidy_tables, write_tidy

PEOPLE = """Emp ID,First name,Last name,Day rate,Skills,Office,Status
E1,Priya,Nair,100,SQL,Oslo,Active
E2,Tom,Berg,110,SQL,Rome,Active
E3,Uma,Shah,120,SQL,Rome,Active
E4,Vik,Lund,90,SQL,Bergen,Left
"""
# Each takes one person for the five days from Monday 1 March.
WORK = """Project ID,Project,Profit,Skills,Start,End,Latest start,Client,Stage
P1,Audit,1000,SQL,2027-03-01,2027-03-05,,Acme,Verbal
P2,Build,2000,SQL,2027-03-01,2027-03-05,2027-03-29,Acme,Proposal
P3,Care,3000,SQL,2027-03-01,2027-03-05,,Bolt,Proposal
P4,Deal,4000,SQL,2027-03-01,2027-03-05,,Crux,Lost
P5,Early,500,SQL,2027-03-01,2027-03-05,,Bolt,Lost
"""
HEADER = "subject,rule,object,amount\n"
PLAIN_RULES = HEADER + "Build,after,Audit,1.5\nBuild,requires,Audit,\nPriya Nair,avoids,client=Bolt,60.5\n"
ITS_CONTENT = [
    ("after", ("Build",), 1.5, ("Audit",)),
    ("avoids", ("Priya Nair",), 60.5, ("Care",)),
    ("requires", ("Build",), 0, ("Audit",)),
]


def dated(options=None, **texts):
    return from_text(
        reading_for(None, calendar=True, **(options or {})), **{"experts": PEOPLE, "projects": WORK} | texts
    )


def content(problem):
    return sorted(rule.content for rule in data_of(problem).rules)


def codes(problem):
    return [warning.code for warning in findings_of(problem).warnings]


def faults(**texts):
    with pytest.raises(InputError) as caught:
        dated(**texts)
    return caught.value.faults


def absences(problem):
    leave = data_of(problem).dated.leave
    return [(problem.experts[who] if who >= 0 else "", iso(day)) for who, day in zip(*leave[:2], strict=True)]


def with_column(table, header, *cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(table.splitlines(), (header, *cells), strict=True))


def rows_in(path):
    return list(csv.reader(path.read_text("utf-8").splitlines()))


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "firm").mkdir()
    for name, text in {"experts": PEOPLE, "projects": WORK, "rules": PLAIN_RULES}.items():
        (tmp_path / "firm" / f"{name}.csv").write_text(text)
    return tmp_path / "firm"


SHAPES = {
    "rules": PLAIN_RULES,
    "Constraints": "Who;Rule;What;Amount;Note\n\nbuild;Follows;AUDIT;1,5 weeks;agreed\n;;;;\n"
    "Build;DEPENDS ON;Audit;-;\nNair, Priya;avoids;Client = bolt;€60,50/day;\n",
    "export": "Project,Relation,Other project,Gap (weeks),Cost per day\n"
    "P2,starts after,P1,1.5,\nP2,needs,P1,,\nE1,should avoid,client=Bolt,,$60.50\n",
    "numbered": "Our rules\n\nRule,This,Must,That,Amount\n1,Build,after,Audit,1.5\n2,Build,requires,Audit,\n"
    ",Travel,,,\n3,Priya Nair,avoids,Care,60.50 per day\n4,,,,\n",
    "Person and project": "Person,Rule,Project,Amount\n" + PLAIN_RULES.removeprefix(HEADER),
    "Project dependencies": "Project,Type,Project,Value\n" + PLAIN_RULES.removeprefix(HEADER),
}


@pytest.mark.parametrize("name", SHAPES)
def test_rules_read_the_same_in_any_shape(name):
    problem = dated(**{name: SHAPES[name]})
    assert (content(problem), codes(problem), data_of(problem).network) == (ITS_CONTENT, [], None)


def test_a_table_with_no_header_keeps_its_first_rule():
    problem = dated(rules=PLAIN_RULES.removeprefix(HEADER))
    assert (content(problem), codes(problem)) == (ITS_CONTENT, ["no-header"])


@pytest.mark.parametrize("word", row_kinds())
def test_every_rule_answers_to_its_word_and_its_synonyms(word):
    kind = row_kinds()[word]
    subject = "Tom Berg" if kind.subject_kind == "expert" else "Build"
    for phrase in (word.upper(), *filter(None, entries(VOCABULARY["rules"].get(word, "")))):
        problem = dated(rules=f"{HEADER}{subject},{phrase},Audit,{2 if kind.amount_is else ''}\n")
        assert [type(rule) for rule in data_of(problem).rules] == [kind]


def test_rules_come_from_a_flag_a_sheet_or_the_settings(folder, tmp_path, run):
    book = openpyxl.Workbook()
    book.active.append(["Nothing", "here"])
    sheet = book.create_sheet("Constraints")
    for row in rows_in(folder / "rules.csv"):
        sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    (folder / "rules.csv").write_text(HEADER + "Audit,excludes,Care,\n")
    assert content(read(folder, calendar=True, rules=tmp_path / "book.xlsx")) == ITS_CONTENT
    assert run("tidy", folder, "--calendar", "--rules", tmp_path / "book.xlsx", "--out", tmp_path / "a").exit_code == 0
    assert content(read(tmp_path / "a", calendar=True)) == ITS_CONTENT

    assert run("tidy", folder, "--calendar", "--out", tmp_path / "b").exit_code == 0
    (folder / "more rules.csv").write_text(PLAIN_RULES)
    again = read(folder, settings=tmp_path / "b" / "settings.json")
    assert (len(content(again)), codes(again)) == (1, ["rules-not-used"])


@pytest.mark.parametrize(
    ("row", "code", "column", "words"),
    [
        ("Biuld,requires,Audit,", "unknown-name", "A (subject)", 'Did you mean "Build"?'),
        ("Build,requires,client=Acne,", "unknown-tag", "C (object)", 'Did you mean "Client=Acme"?'),
        ("ofice=Oslo,avoids,Audit,5", "unknown-tag", "A (subject)", 'Did you mean "Office=Oslo"?'),
        ("Build,requirs,Audit,", "unknown-rule", "B (rule)", 'Did you mean "requires"?'),
        ("Build,,,", "unknown-rule", "B (rule)", "The rule is missing"),
        ("Tom Berg,excludes,Audit,", "wrong-kind-of-name", "A (subject)", "is a person"),
        ("Build,avoids,Audit,5", "wrong-kind-of-name", "A (subject)", "is a project"),
        ("Tom Berg,avoids,Audit,", "missing-value", "D (amount)", "missing"),
        ("Tom Berg,avoids,Audit,-5", "negative-number", "D (amount)", "negative"),
        ("Build,excludes,Audit,5", "needless-amount", "D (amount)", "takes no amount"),
        ("Build,after,Audit,10 days", "wrong-unit", "D (amount)", "in weeks"),
        ("Build,after,Audit,€2", "wrong-unit", "D (amount)", "in weeks"),
        ("Tom Berg,avoids,Audit,8 per hour", "wrong-unit", "D (amount)", "a day"),
        ("Care,after,Build,", "circle-of-after", "", "rows 2 and 3"),
        ("Priya,never,Care,", "unknown-name", "A (subject)", 'Give the whole name: "Priya Nair".'),
        ("Rome,never,Care,", "unknown-name", "A (subject)", 'Did you mean the tag "Office=Rome"?'),
        ("Tom Berg,never,client: acme,", "unknown-name", "C (object)", 'Did you mean the tag "Client=Acme"?'),
        ("Build,requires,Audit & Care,", "unknown-name", "C (object)", "Give each name a row of its own"),
        ("Office!=Rome,never,Care,", "unknown-tag", "A (subject)", "can only say column=value"),
        ("Deal,excludes,Adit,", "unknown-name", "C (object)", 'Did you mean "Audit"?'),
    ],
)
def test_a_bad_rule_gets_its_file_row_column_and_fix(row, code, column, words):
    (fault,) = faults(rules=f"{HEADER}Build,after,Care,\n{row}\n")
    assert (fault.code, fault.source, fault.row, fault.column) == (code, "rules.csv", 3, column)
    assert words in fault.message


def test_one_known_rule_among_unknown_ones_is_enough_to_be_told():
    found = faults(
        export="Project,Relation,Other project\nAudit,precedes,Build\nAudit,precedes,Care\nCare,follows,Build\n"
    )
    assert [(fault.code, fault.row) for fault in found] == [("unknown-rule", 2), ("unknown-rule", 3)]


def test_an_amount_in_the_other_column_is_refused():
    for row in ("Build,after,Audit,,60", "Tom Berg,avoids,Audit,,lots"):
        (fault,) = faults(rules=f"Who,Rule,What,Gap,Cost\nCare,after,Audit,1,\n{row}\n")
        assert (fault.row, fault.column) == (3, "E (Cost)")


def test_too_many_pairs_are_refused_before_any_is_made(monkeypatch):
    size = int(assemble_rules.MOST_PAIRS["project"] ** 0.5) + 1
    work = "name,profit,skills,start,end,client\n" + "".join(
        f"P{at},9,SQL,2027-03-01,2027-03-05,Acme\n" for at in range(size)
    )
    monkeypatch.delattr(RowRule, "project_pairs")
    (fault,) = faults(projects=work, rules=HEADER + "P1,requires,P2,\nclient=Acme,after,client=Acme,\n")
    assert (fault.code, fault.row) == ("too-many-pairs", 3)
    monkeypatch.setattr(spans, "MOST_SPANS_OF_LEAVE", 1)
    assert faults(leave="person,start,end\noffice=Rome,2027-03-01,\n")[0].code == "too-many-pairs"


@pytest.mark.parametrize(
    "row",
    [
        "Audit,excludes,Deal,",
        "Build,after,client=Crux,",
        "Deal,requires,Audit,",
        "E4,avoids,Audit,5",
        "office=Bergen,prefers,Audit,5",
    ],
)
def test_a_rule_about_a_lost_deal_or_a_leaver_lapses_with_a_note(row):
    problem = dated(rules=f"{HEADER}{row}\n")
    assert (content(problem), codes(problem), problem.projects) == ([], [], ("Audit", "Build", "Care"))
    assert [note.cell.row for note in findings_of(problem).notes if note.code == "rows-lapsed"] == [2]
    assert len(content(dated({"keep_all_rows": True}, rules=f"{HEADER}{row}\n"))) == 1


@pytest.mark.parametrize("lost", ["Deal", "client=Crux"])
def test_what_requires_a_lost_deal_is_left_out_too(lost):
    roles = "project,role,skills\nBuild,Lead,SQL\n"
    problem = dated(rules=f"{HEADER}Care,requires,Build,\nBuild,requires,{lost},\n", roles=roles)
    assert (problem.projects, content(problem)) == (("Audit",), [])
    assert [(one.code, one.row) for one in findings_of(problem).warnings] == [("needs-left-out", row) for row in (3, 2)]


def test_a_required_tag_that_lost_some_of_its_rows_asks_for_the_rest():
    problem = dated(rules=HEADER + "Audit,requires,client=Bolt,\n")
    assert (content(problem), codes(problem)) == ([("requires", ("Audit",), 0, ("Care",))], ["needs-partly-left-out"])


def test_a_tag_may_name_a_column_of_a_joined_table():
    problem = dated(
        languages="Employee,Language\nE1,Hindi\nE2,German\nE3,Hindi\nE4,Sami\n",
        accounts="Client,Sector\nAcme,Banks\nBolt,Retail\nCrux,Mining\n",
        rules=HEADER
        + "language=Hindi,prefers,sector=Banks,5\nlanguage=Sami,avoids,Care,5\nAudit,after,sector=Mining,\n",
    )
    assert content(problem) == [("prefers", ("Priya Nair", "Uma Shah"), 5, ("Audit", "Build"))]
    assert not problem.warnings
    assert not any("Not used" in note or "(Sector)" in note for note in problem.notes)


def test_a_tag_may_name_a_column_of_a_rate_card():
    people = "Name,Grade,Skills\nAda,Senior,SQL\nBo,Junior,SQL\n"
    card = "Grade,Day rate,Track\nSenior,900,Lead\nJunior,400,Core\n"
    problem = dated(experts=people, rates=card, rules=HEADER + "track=Core,avoids,Audit,5\n")
    assert content(problem) == [("avoids", ("Bo",), 5, ("Audit",))]


def test_only_a_column_that_no_tag_names_is_reported_as_ignored():
    assert "(Office)" in dated().notes[0]
    assert "(Office)" not in dated(rules=HEADER + "office=Oslo,avoids,Audit,5\n").notes[0]


def test_a_tag_gives_one_office_its_holiday():
    leave = "Who,From,To\nE1,2027-04-05,2027-04-06\noffice=Bergen,2027-05-17,2027-05-17\nOffice = rome,2027-06-02,\n"
    assert absences(dated(leave=leave)) == [
        ("Priya Nair", "2027-04-05"),
        ("Tom Berg", "2027-06-02"),
        ("Uma Shah", "2027-06-02"),
    ]
    (fault,) = faults(leave="person,start,end\noffice=Rom,2027-06-02,2027-06-02\n")
    assert (fault.row, fault.column, "Office=Rome" in fault.message) == (2, "A (person)", True)


def test_a_column_of_offices_beside_holidays_says_whose_they_are():
    holidays = "Date,Holiday,Office\n2027-05-17,National day,Oslo\n2027-12-24,Christmas,All\n"
    for options in ({}, {"columns": {"holidays.person": "Office"}}):
        assert absences(dated(options, holidays=holidays)) == [("", "2027-12-24"), ("Priya Nair", "2027-05-17")]


@pytest.mark.parametrize(
    ("header", "cell", "warnings"),
    [
        ("delay_cost", "1250.5", []),
        ("Delay cost per week", '"€1.250,50"', []),
        ("Late penalty", "1250.50/week", []),
        ("Late penalty", "1250.50", ["rate-without-unit"]),
    ],
)
def test_a_delay_cost_is_read_under_its_usual_headers(header, cell, warnings):
    problem = dated(projects=with_column(WORK, header, "", cell, "0", "", ""))
    assert (content(problem), codes(problem)) == ([("delay_cost", ("Build",), 1250.5)], warnings)


def test_a_delay_cost_may_have_a_table_of_its_own():
    problem = dated(contracts="Project ID,Delay cost\nP2,70\nP4,90\n")
    assert (content(problem), codes(problem)) == ([("delay_cost", ("Build",), 70)], [])


def test_a_delay_cost_that_is_not_money_for_a_week_is_not_guessed_at():
    (fault,) = faults(projects=with_column(WORK, "Delay cost per day", "", "50", "", "", ""))
    assert (fault.code, fault.row) == ("wrong-unit", 3)
    problem = dated(projects=with_column(WORK, "Late penalty", "", "see contract", "", "", ""))
    assert (content(problem), codes(problem)) == ([], ["rule-column-not-used"])


@pytest.mark.parametrize(
    "tables",
    [
        {"rules": "Topic,Text\nTravel,Nobody flies on Mondays\n"},
        {"Conflicts": "Person A,Person B\nTom Berg,Uma Shah\n"},
        {"Restrictions": "Person,Project\nTom Berg,Audit\nUma Shah,Audit\n"},
        {"Staffing constraints": "Person,Project\nTom Berg,Audit\nUma Shah,Audit\n"},
        {"rules": ""},
        {"rules": "rule,object\nrequires,Audit\n"},
        {"export": "Predecessor,Successor\nAudit,Build\n"},
        {"export": "Project,Depends on\nBuild,Audit\n"},
    ],
)
def test_what_only_looks_like_rules_gets_a_warning_and_links_nobody(tables):
    problem = dated(**tables)
    assert (codes(problem), content(problem), data_of(problem).network) == (["rules-not-used"], [], None)


def test_a_level_called_never_does_not_make_the_people_a_table_of_rules():
    matrix = "Name,Day rate,Go,SQL\nAda,100,Never,Lots\nBo,90,Never,A bit\nCy,80,Lots,Never\n"
    problem = dated({"levels": ["Never", "A bit", "Lots"]}, experts=matrix)
    assert (list(problem.experts), content(problem)) == (["Ada", "Bo", "Cy"], [])


def test_people_who_follow_each_other_are_no_rules():
    problem = dated(network="From,Relation,To\nTom Berg,follows,Uma Shah\n")
    assert (content(problem), data_of(problem).network.link_count) == ([], 1)


@pytest.mark.parametrize("name", SHAPES)
def test_without_a_calendar_rules_change_nothing_and_offer_one(name):
    plain = from_text(experts=PEOPLE, projects=WORK)
    problem = from_text(experts=PEOPLE, projects=WORK, **{name: SHAPES[name]})
    first, *rest = findings_of(problem).warnings
    assert (first.code, first.remedies[0].option) == ("rules-need-calendar", "calendar")
    assert (rest, data_of(problem).digest) == (findings_of(plain).warnings, data_of(plain).digest)
    assert data_of(problem).tag_columns == {}


def test_rules_alone_offer_the_calendar(firm, tmp_path):
    (tmp_path / "ours.csv").write_text(HEADER + "Churn,excludes,Portal,\n")
    named = read(firm, rules=tmp_path / "ours.csv")
    (tmp_path / "ours.csv").rename(firm / "rules.csv")
    for problem in (named, read(firm)):
        assert codes(problem) == ["rules-need-calendar"]
        assert findings_of(problem).notes[-1].code == "calendar-offered"


# Their skills are in a table of roles, where tidy puts them, so that the digests can be compared.
IN_ROLES = {
    "projects": WORK.replace(",SQL,", ",,"),
    "roles": "project,role,skills\nAudit,Lead,SQL\nBuild,Lead,SQL\nCare,Lead,SQL\nDeal,Lead,SQL\nEarly,Lead,SQL\n",
    "collaborations": "a,b\nTom Berg,Uma Shah\n",
}


def test_tidy_keeps_the_columns_that_are_used_and_tagged_leave_as_one_row(tmp_path):
    work = with_column(IN_ROLES["projects"], "Delay cost", "", "70", "", "", "")
    leave = "person,start,end\n" + "office=Rome,2027-06-02,2027-06-02\n" * 2
    problem = dated(**IN_ROLES | {"projects": work}, rules=PLAIN_RULES, leave=leave)
    write_tidy(tmp_path, data_of(problem))
    assert rows_in(tmp_path / "experts.csv")[0][7:] == ["until", "Office", "id"]
    assert [row[7:9] for row in rows_in(tmp_path / "projects.csv")[:3]] == [
        ["delay_cost", "Client"],
        ["", "Acme"],
        ["70", "Acme"],
    ]
    assert rows_in(tmp_path / "leave.csv")[1:] == [["Office=Rome", "2027-06-02", "2027-06-02"]] * 2
    assert (tmp_path / "rules.csv").read_text() == PLAIN_RULES.replace("client", "Client")
    again = read(tmp_path, calendar=True)
    assert (data_of(again).digest, again.warnings) == (data_of(problem).digest, ())


def test_tidy_adds_nothing_where_no_rule_is_used():
    data = data_of(dated())
    assert [len(header) for header, _ in tidy_tables(data).values()] == [9, 8, 3, 8, 4, 3]  # with the ids
    everything = tidy_tables(data, every_tag_column=True)
    assert everything["projects"][0][7:] == ("delay_cost", "status", "probability", "bid_cost", "Client", "Stage", "id")
    assert list(everything["rules"][1]) == []


LEFT_OVER = {
    "Charge": ("10%", "20%"),
    "Salary": ("50000", "60000"),
    "Status": ("Lost", "Left"),
    "State of play": ("On hold", "Open"),
    "Hire date": ("2027-03-03", "2020-01-01"),
    "Exit date": ("2020-01-01", ""),
    "Tasks": ("0", "1"),
    "Level": ("0", "3"),
    "Job title": ("Lead", "Go"),
    "Go": ("x", ""),
    "Soft skills": ("Go", "SQL"),
    "Unit": ("hour", "week"),
    "Currency": ("EUR", "USD"),
    "Late penalty": ("5", "6"),
    "Load": ("10%", "20%"),
    "=Odd, one": ("=1+1", "a=b"),
}


@pytest.mark.parametrize("header", LEFT_OVER)
@pytest.mark.parametrize("every_tag_column", [False, True])
def test_a_column_that_is_carried_along_is_never_taken_for_a_field(header, every_tag_column):
    """The column comes from a table of its own, where the first reading takes it for nothing."""
    first, second = LEFT_OVER[header]
    of_projects = "Note" if header in ("Job title", "Soft skills") else header  # or it would be a table of roles
    people = "Name,Day rate,Skills\nAda,100,SQL\nBo,110,SQL\n"
    work = "Project,Profit,Start,End\nAudit,1000,2027-03-01,2027-03-05\nBuild,2000,2027-03-01,2027-03-05\n"
    problem = dated(
        {"keep_all_rows": True},
        experts=people,
        projects=work,
        roles="project,role,skills\nAudit,Lead,SQL\nBuild,Lead,Go\n",
        a=f'Name,Floor,"{header}"\nAda,First,{first}\nBo,Second,{second}\n',
        b=f'Project,Wing,"{of_projects}"\nAudit,East,{first}\nBuild,West,{second}\n',
        rules=f'{HEADER}floor=First,prefers,wing=East,9\n"{header}={first}",avoids,"{of_projects}={first}",5\n',
    )
    grids = {
        kind: [Grid(kind, kind, [list(columns), *([*map(str, row)] for row in rows)])]
        for kind, (columns, rows) in tidy_tables(data_of(problem), every_tag_column).items()
        if kind != "collaborations"
    }
    again = read_files([], reading_for(None, calendar=True), grids)
    assert data_of(again).digest == data_of(problem).digest
    assert set(codes(again)) <= set(codes(problem))


def test_a_status_added_to_the_tidy_columns_still_leaves_out_lost_deals():
    work = "name,profit,skills,start,end,latest_start,load,Status\n" + "".join(
        f"{name},9,SQL,2027-03-01,2027-03-05,,,{status}\n" for name, status in (("Audit", "Won"), ("Deal", "Lost"))
    )
    assert dated(projects=work).projects == ("Audit",)


def test_a_tag_on_a_field_is_written_name_by_name(tmp_path):
    rules = HEADER + "skills=SQL,avoids,Audit,5\nstart=2027-03-01,requires,Audit,\n"
    problem = dated(rules=rules, leave="person,start,end\nday rate=110,2027-06-02,2027-06-02\n", **IN_ROLES)
    write_tidy(tmp_path, data_of(problem))
    assert [row[:2] for row in rows_in(tmp_path / "rules.csv")[1:]] == [
        *([name, "avoids"] for name in problem.experts),
        *([name, "requires"] for name in ("Build", "Care")),
    ]
    assert rows_in(tmp_path / "leave.csv")[1][0] == "Tom Berg"
    again = read(tmp_path, calendar=True)
    assert again.warnings == ()
    assert solve(again, net=True, distance_price=0).value == solve(problem, net=True, distance_price=0).value


def test_a_filled_in_template_reads_back(run, tmp_path):
    run("template", "--out", tmp_path / "firm.xlsx")
    book = openpyxl.load_workbook(tmp_path / "firm.xlsx")
    menus = [rule.formula1 for rule in book["Rules"].data_validations.dataValidation if "B2" in rule.sqref]
    assert menus == [f'"{",".join(row_kinds())}"']
    assert "rules-need-calendar" not in codes(read(tmp_path / "firm.xlsx"))
    book["Experts"]["K2"], book["Projects"]["H2"], book["Projects"]["J3"] = "Oslo", 300, "Acme"
    for column, cell in enumerate(["office=Oslo", "avoids", "client=Acme", 60], 1):
        book["Rules"].cell(2, column, cell)
    book.save(tmp_path / "firm.xlsx")
    problem = read(tmp_path / "firm.xlsx", calendar=True)
    assert problem.warnings == ()
    assert content(problem) == [
        ("avoids", ("Ines (example)",), 60, ("Data audit (example)",)),
        ("delay_cost", ("Churn model (example)",), 300),
    ]


def test_a_plan_with_rules_is_written_read_and_checked(run, folder, tmp_path):
    """Priya does all that she can. Build slips three weeks, and Tom takes Care, where she would be charged."""
    (folder / "projects.csv").write_text(with_column(WORK, "delay_cost", "", "70", "", "", ""))
    path = tmp_path / "plan.json"
    assert run("solve", folder, "--calendar", "--net", "--out", path).exit_code == 0
    saved = json.loads(path.read_text())
    assert (saved["format"], saved["starts"]["Build"]) == (3, "2027-03-22")
    assert (saved["spend"], saved["charges"], saved["value"]) == (1550, 210, 6000 - 1550 - 210)
    assert read_plan(path).to_dict() == saved
    checked = run("check", folder, path)
    assert (checked.exit_code, "Warning" in checked.stderr) == (0, False)

    path.write_text(json.dumps(saved | {"charges": 0}))
    checked = run("check", folder, path)
    assert (checked.exit_code, "charges" in checked.stdout) == (1, True)


def test_leaving_out_the_rules_that_a_plan_was_made_under_gets_a_warning(run, folder, tmp_path):
    rules, path = (folder / "rules.csv").rename(tmp_path / "house.csv"), tmp_path / "plan.json"
    run("solve", folder, "--rules", rules, "--calendar", "--net", "--out", path)
    assert "made under 3 rules" in " ".join(run("replan", folder, path).stderr.split())
    assert "made under" not in run("replan", folder, path, "--rules", rules).stderr


def doubts(messages):
    return [one.code for one in messages if one.code.startswith(("tag-", "dead-"))]


@pytest.mark.parametrize(
    ("cell", "is_near"),
    [(near, True) for near in ("Dubln", "Dulbin", "Dublim", "Dublin; Oslo", "Dublin Ltd.", "Dub-lin")]
    + [(other, False) for other in ("dublin ", "Lublin", "Dublin 2", "South Dublin", "Durban")],
)
def test_a_cell_that_a_tag_nearly_covers_gets_a_warning(cell, is_near):
    people = f"name,rate,skills,office\nAda,1,SQL,Dublin\nBo,1,SQL,{cell}\nCy,1,SQL,\n"
    findings = findings_of(dated(experts=people, rules=f"{HEADER}office=Dublin,never,Audit,\n"))
    assert (doubts(findings.warnings), doubts(findings.notes)) == (["tag-near-miss"] * is_near, ["tag-blank"])


def test_a_tag_on_skills_warns_of_those_who_have_that_skill_among_others():
    people = "name,rate,skills\nAda,1,SQL\nBo,1,Go;SQL=3\nCy,1,NoSQL\n"
    warnings = dated(experts=people, rules=f"{HEADER}skills=SQL,never,Audit,\n").warnings
    assert [text[:30] for text in warnings if "whole cell" in text] == ["skills=SQL does not cover Bo, "]


@pytest.mark.parametrize(
    ("row", "is_dead"),
    [("Audit,excludes,Build,", True), ("Build,after,Audit,4", True), ("Build,after,Audit,3", False)],
)
def test_a_project_that_no_plan_can_take_gets_a_warning(row, is_dead):
    problem = dated(rules=f"{HEADER}Build,requires,Audit,\n{row}\n")
    assert doubts(findings_of(problem).warnings) == ["dead-end"] * is_dead
    assert ("Build" in solve(problem, net=True).projects) != is_dead


def test_check_says_that_an_older_plan_is_not_held_to_the_rules(run, folder, tmp_path):
    (folder / "rules.csv").unlink()
    run("solve", folder, "--calendar", "--net", "--out", tmp_path / "plan.json")
    assert "Warning" not in run("check", folder, tmp_path / "plan.json").stderr
    (folder / "rules.csv").write_text(HEADER + "Audit,excludes,Care,\n")
    checked = run("check", folder, tmp_path / "plan.json")
    assert (checked.exit_code, "1 rule, which this plan is not held to" in checked.stderr) == (0, True)


def test_a_long_conflict_is_cut_to_a_screenful_and_kept_whole():
    error = NoPlanError([f"row {number}" for number in range(3000)], proved=True)
    assert (len(str(error).splitlines()), len(error.conflict)) == (SCREENFUL + 2, 3000)
    assert str(error).endswith(f"{3000 - SCREENFUL:,} more.")


@pytest.mark.parametrize("size", [1, 3, 120])
def test_generate_adds_rules_to_the_same_firm(size, run, tmp_path):
    sizes = "--calendar", "--experts", size, "--projects", size
    run("generate", *sizes, "--out", tmp_path / "plain")
    run("generate", *sizes, "--rules", "--out", tmp_path / "ruled")
    plain, ruled = (read(tmp_path / name, calendar=True) for name in ("plain", "ruled"))
    assert codes(ruled) == codes(plain)
    assert (tmp_path / "ruled" / "roles.csv").read_bytes() == (tmp_path / "plain" / "roles.csv").read_bytes()
    assert size < 120 or {rule.word for rule in data_of(ruled).rules} > row_kinds().keys()
