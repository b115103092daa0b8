"""From the table of rules, and the rules' own columns, to rules."""

from collections import Counter
from collections.abc import Iterator, Mapping

from clusterhire.errors import BadValueError, InputError, message_of, quoted
from clusterhire.messages import Message
from clusterhire.model import values
from clusterhire.model.input.selector import Selector
from clusterhire.model.input.table import Findings, Table
from clusterhire.model.names import nearest
from clusterhire.model.rules import column_kinds, row_kinds
from clusterhire.model.table_rule import RowRule, TableRule
from clusterhire.model.tags import Kind, Selection
from clusterhire.words import listing

# By the kind of subject. A link between two projects is a row of a program, and so takes far more memory.
MOST_PAIRS: dict[Kind, int] = {"expert": 50_000_000, "project": 500_000}
_PAIRS_OF = {"expert": "a person and a project", "project": "projects"}


def assemble_rules(
    table: Table | None, selectors: Mapping[Kind, Selector], findings: Findings
) -> tuple[TableRule, ...]:
    rows = [] if table is None else list(_row_rules(table, selectors, findings))
    in_columns = list(_column_rules(selectors, findings))
    findings.raise_faults()
    _check_size(rows)
    for kind in row_kinds().values():
        findings.faults += kind.faults_among([rule for rule in rows if type(rule) is kind])
    findings.raise_faults()
    findings.warnings += _doubts(rows)
    return *rows, *in_columns


def _row_rules(table: Table, selectors: Mapping[Kind, Selector], findings: Findings) -> Iterator[RowRule]:
    kinds: list[type[RowRule] | None] = table.parsed("rule", _kind_called, None, findings)
    amounts = table.columns.get("amount", [""] * len(table.rows))
    for at, kind in enumerate(kinds):
        if kind is None:
            continue
        column = "subject"
        try:
            subject = _selected(table.columns[column][at], kind, kind.subject_kind, selectors)
            column = "object"
            projects = _selected(table.columns[column][at], kind, "project", selectors)
            column = "amount"
            yield kind(table.cell(at, "rule"), subject, _amount(kind, amounts[at]), projects)
        except ValueError as error:
            findings.faults.append(table.located(at, column, message_of(error)))


def _kind_called(cell: object) -> type[RowRule]:
    word, kinds = values.fold(values.name_text(cell)), row_kinds()
    if word in kinds:
        return kinds[word]
    near = nearest(word, list(kinds), 0.5)
    fix = f"The rules are: {listing(list(kinds), 20)}." if near is None else f"Did you mean {quoted(near)}?"
    raise BadValueError(
        "unknown-rule", f"{quoted(cell)} is not a rule. {fix}" if word else f"the rule is missing. {fix}"
    )


def _selected(cell: object, rule: type[RowRule], kind: Kind, selectors: Mapping[Kind, Selector]) -> Selection:
    try:
        return selectors[kind].select(cell)
    except InputError:
        if selectors["project" if kind == "expert" else "expert"].directory.find(cell) is None:
            raise
    given = "a project" if kind == "expert" else "a person"
    takes = "a person, and then a project" if rule.subject_kind == "expert" else "two projects"
    text = f"{quoted(cell)} is {given}, but {rule.word} takes {takes}. Correct the name, or choose another rule."
    raise BadValueError("wrong-kind-of-name", text)


def _amount(rule: type[RowRule], cell: object) -> float:
    if rule.amount_is:
        return rule.checked_amount(cell)
    if values.name_text(cell) not in ("", "0"):
        raise BadValueError(
            "needless-amount", f"{rule.word} takes no amount. Clear {quoted(cell)}, or choose another rule."
        )
    return 0


def _column_rules(selectors: Mapping[Kind, Selector], findings: Findings) -> Iterator[TableRule]:
    for kind in column_kinds():
        selector = selectors[kind.subject_kind]
        table = selector.table
        amounts = table.parsed(kind.word, lambda cell: 0 if values.is_blank(cell) else values.cents(cell), 0, findings)
        for at in (at for at, cents in enumerate(amounts) if cents):
            yield kind(table.cell(at, kind.word), selector.select(table.columns["name"][at]), values.money(amounts[at]))


def _check_size(rules: list[RowRule]) -> None:
    """The pairs are only counted here, so that a tag which covers too many is refused at once."""
    for kind, most in MOST_PAIRS.items():
        pairs = [(len(one.subject.names) * len(one.object.names), one) for one in rules if one.subject_kind == kind]
        if (total := sum(count for count, _ in pairs)) > most:
            count, widest = max(pairs, key=lambda pair: pair[0])
            text = (
                f"The rules cover {total:,} pairs of {_PAIRS_OF[kind]}, over the limit of {most:,}. "
                f"This row has the most, {count:,}. Use narrower tags, or plan one part of the firm."
            )
            raise InputError(widest.at_its_row("too-many-pairs", text))


def _doubts(rules: list[RowRule]) -> Iterator[Message]:
    seen = Counter[tuple[object, ...]]()
    for rule in rules:
        if rule.subject_kind == "project" and len(rule.subject.names) == 1 and rule.subject.names == rule.object.names:
            text = f"{rule.words} has no effect, since both stand for the same project. Correct one of them."
            yield rule.at_its_row("rule-with-itself", text)
        if not rule.is_hard:
            seen[rule.content] += 1
            if seen[rule.content] == 2:
                text = f"{rule.words} repeats an earlier row, and their amounts add up. If that is a slip, delete one."
                yield rule.at_its_row("repeated-rule", text)
