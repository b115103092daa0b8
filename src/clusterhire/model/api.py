"""All that the packages above may use of the model. It is internal: users get `clusterhire.__all__`."""

from clusterhire.model.calendar import (
    EVERYONE,
    FULL_DAY,
    MOST_LEAVE,
    NEVER,
    TOLERANCE,
    Calendar,
    in_batches,
    pay_for,
    summed_by_day,
    ticks,
)
from clusterhire.model.dated_staffing import DatedStaffing
from clusterhire.model.draft import Draft
from clusterhire.model.evaluate import Evaluator, check_same_kind, with_every_figure
from clusterhire.model.input.assemble_calendar import MOST_YEARS
from clusterhire.model.input.dated_columns import typed_day
from clusterhire.model.input.selector import header_key
from clusterhire.model.input.table import CALENDAR_FIELDS, FIELDS, RULE_FIELDS, SETTINGS_FORMAT, Findings
from clusterhire.model.names import Directory
from clusterhire.model.objective import DEFAULT_TRADEOFF, PAPER_TRADEOFF
from clusterhire.model.parts import Experts, Projects
from clusterhire.model.plan import (
    OPPOSITE,
    Assignment,
    Changes,
    Constraints,
    DatedAssignment,
    Move,
    Plan,
    Shift,
    Task,
    begun_under,
    dated_tasks,
    profit_word,
    tolerance,
)
from clusterhire.model.primitives import NEVER_TOGETHER, Primitives
from clusterhire.model.problem import Data, Problem, data_of, findings_of, problem_of
from clusterhire.model.rule import PlanView, Rule
from clusterhire.model.rules import (
    column_kinds,
    conditions,
    pins_of,
    primitives_of,
    row_kinds,
    rule_columns,
    rules_under,
)
from clusterhire.model.series import Series
from clusterhire.model.table_rule import ColumnRule, RowRule, TableRule
from clusterhire.model.tags import Kind, Selection
from clusterhire.model.values import NO_LIMIT, Skill, cents, fold, money, number, option
from clusterhire.model.workweek import date_of, day_of, iso

__all__ = [
    "CALENDAR_FIELDS",
    "DEFAULT_TRADEOFF",
    "EVERYONE",
    "FIELDS",
    "FULL_DAY",
    "MOST_LEAVE",
    "MOST_YEARS",
    "NEVER",
    "NEVER_TOGETHER",
    "NO_LIMIT",
    "OPPOSITE",
    "PAPER_TRADEOFF",
    "RULE_FIELDS",
    "SETTINGS_FORMAT",
    "TOLERANCE",
    "Assignment",
    "Calendar",
    "Changes",
    "ColumnRule",
    "Constraints",
    "Data",
    "DatedAssignment",
    "DatedStaffing",
    "Directory",
    "Draft",
    "Evaluator",
    "Experts",
    "Findings",
    "Kind",
    "Move",
    "Plan",
    "PlanView",
    "Primitives",
    "Problem",
    "Projects",
    "RowRule",
    "Rule",
    "Selection",
    "Series",
    "Shift",
    "Skill",
    "TableRule",
    "Task",
    "begun_under",
    "cents",
    "check_same_kind",
    "column_kinds",
    "conditions",
    "data_of",
    "date_of",
    "dated_tasks",
    "day_of",
    "findings_of",
    "fold",
    "header_key",
    "in_batches",
    "iso",
    "money",
    "number",
    "option",
    "pay_for",
    "pins_of",
    "primitives_of",
    "problem_of",
    "profit_word",
    "row_kinds",
    "rule_columns",
    "rules_under",
    "summed_by_day",
    "ticks",
    "tolerance",
    "typed_day",
    "with_every_figure",
]
