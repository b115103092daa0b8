"""All that the packages above may use of the model. It is internal: users get `clusterhire.__all__`."""

from clusterhire.model.draft import Draft
from clusterhire.model.evaluate import Evaluator
from clusterhire.model.objective import DEFAULT_TRADEOFF, PAPER_TRADEOFF
from clusterhire.model.parts import Projects
from clusterhire.model.plan import OPPOSITE, Assignment, Changes, Constraints, Move, Plan
from clusterhire.model.problem import Data, Problem, data_of, findings_of, problem_of
from clusterhire.model.series import Series
from clusterhire.model.table import FIELDS, Findings
from clusterhire.model.values import NO_LIMIT, Skill, cents, fold, money, number, option

__all__ = [
    "DEFAULT_TRADEOFF",
    "FIELDS",
    "NO_LIMIT",
    "OPPOSITE",
    "PAPER_TRADEOFF",
    "Assignment",
    "Changes",
    "Constraints",
    "Data",
    "Draft",
    "Evaluator",
    "Findings",
    "Move",
    "Plan",
    "Problem",
    "Projects",
    "Series",
    "Skill",
    "cents",
    "data_of",
    "findings_of",
    "fold",
    "money",
    "number",
    "option",
    "problem_of",
]
