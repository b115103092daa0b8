"""Messages are records: the terminal words a remedy as a flag, and the page as a control."""

import ast
import pickle
import re
from pathlib import Path

import pytest

import clusterhire
from clusterhire.messages import Cell, Message, Remedy
from clusterhire.readers.cells.headers import DATED_KINDS, TIDY_KINDS
from clusterhire.workbench.wording import control_for, for_the_page

PACKAGE = Path(clusterhire.__file__).parent
FLAG = re.compile(r"(?<![\w(-])--([a-z][a-z-]*|$)")  # at the end of a text, an f-string goes on with the name
# The page has no control for these, and never does what a message about one of them is for.
TERMINAL_OPTIONS = {
    "as-of",
    "budgets",
    "hide-pay",
    "json",
    "layout",
    "method",
    "out",
    "person",
    "port",
    "scheduler",
    "workspace",
}
TERMINAL_MODULES = {"cli", "research", "availability", "terminal", "template", "messages"}


def nodes():
    """All of the source that the page can show messages from, without its docstrings."""
    for path in PACKAGE.rglob("*.py"):
        if TERMINAL_MODULES.isdisjoint(path.relative_to(PACKAGE).with_suffix("").parts):
            found = list(ast.walk(ast.parse(path.read_text("utf-8"))))
            alone = (node.value for node in found if isinstance(node, ast.Expr))
            docstrings = {node for node in alone if isinstance(node, ast.Constant)}
            yield from ((f"{path.name}:{getattr(node, 'lineno', 0)}", node) for node in found if node not in docstrings)


def calls_of(name):
    return [(at, node) for at, node in nodes() if isinstance(node, ast.Call) and ast.unparse(node.func) == name]


def test_no_message_that_the_page_can_show_has_a_flag_as_bare_text():
    texts = [(at, node.value) for at, node in nodes() if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    flags = {(at, text): set(FLAG.findall(text)) for at, text in texts if text != "--"}
    assert len(texts) > 1000
    assert [place for place, own in flags.items() if own and own.isdisjoint(TERMINAL_OPTIONS)] == []


def test_the_page_has_words_for_every_remedy():
    options = {
        call.args[0].value
        for _, call in calls_of("Remedy")
        if isinstance(call.args[0], ast.Constant)
        if len(call.args) < 3 and "label" not in [keyword.arg for keyword in call.keywords]
    }
    assert len(options) > 15
    options |= {*TIDY_KINDS, *DATED_KINDS, "default-cost", "default-profit"}  # whose names are put together
    assert [option for option in options - TERMINAL_OPTIONS if "--" in control_for(Remedy(option))] == []


def test_codes_are_in_kebab_case():
    codes = {call.args[0].value for _, call in calls_of("Message") if isinstance(call.args[0], ast.Constant)}
    assert len(codes) > 50
    assert [code for code in codes if not re.fullmatch("[a-z]+(-[a-z]+)*", code)] == []


@pytest.mark.parametrize(
    ("remedy", "in_terminal", "on_page"),
    [
        (Remedy("column", "cost=Day rate"), "--column cost=Day rate", "the menu on the column"),
        (Remedy("dates", "dmy", alternatives=("mdy",)), "--dates dmy or --dates mdy", "the setting “Order of dates”"),
        (Remedy("expected", off=True), "leave out --expected", "turn off the setting “Weigh profits by their chances”"),
        (Remedy("hire", "Ada", "Hire Ada"), "--hire Ada", "Hire Ada"),
    ],
)
def test_a_remedy_is_a_flag_or_a_control(remedy, in_terminal, on_page):
    message = Message("example", "Try this: ", remedy, ".", source="a.csv", row=2)
    assert str(message) == f"a.csv, row 2: Try this: {in_terminal}."
    assert for_the_page(message) == f"a.csv, row 2: Try this: {on_page}."


def test_a_users_text_is_never_taken_for_a_flag():
    with pytest.raises(clusterhire.InputError) as caught:
        clusterhire.Problem([("Ada", "use --calendar", 1, "SQL")], [("Audit", 1, "SQL")])
    assert '"use --calendar" is not a number' in for_the_page(caught.value.faults[0])


def test_a_parsers_code_and_remedy_reach_the_fault_with_its_cell(tmp_path):
    (tmp_path / "experts.csv").write_text("name,cost,skills\nAda,1,SQL\n")
    (tmp_path / "projects.csv").write_text("Name,Profit,Skills,Duration (weeks)\nAudit,9,SQL,3\n")
    with pytest.raises(clusterhire.InputError) as caught:
        clusterhire.read(tmp_path, calendar=True)
    (fault,) = pickle.loads(pickle.dumps(caught.value)).faults
    assert (fault.code, fault.remedies) == ("duration-without-start", (Remedy("from"),))
    assert (fault.column, fault.cell) == ("D (Duration (weeks))", Cell(str(tmp_path / "projects.csv"), 2, 3))
