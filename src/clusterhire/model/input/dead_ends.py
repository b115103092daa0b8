"""Projects that two rows of the rules keep out of every plan, which is seldom what was meant."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from clusterhire.messages import Message, Subject
from clusterhire.model.primitives import NEVER_TOGETHER, Primitives
from clusterhire.model.table_rule import RowRule

if TYPE_CHECKING:
    from clusterhire.model.problem import Data


def dead_ends(data: "Data") -> Iterator[Message]:
    """One project needs another, and a link between the two cannot be met by any starts. `explain` finds the rest."""
    links = [rule for rule in data.rules if isinstance(rule, RowRule) and rule.subject_kind == "project"]
    if not any(rule.needs_object for rule in links):
        return
    primitives, needed_by, unmet = Primitives(data), dict[tuple[int, int], RowRule](), []
    for rule in links:
        rule.impose(data, primitives)
        needed_by.update(dict.fromkeys(primitives.needs, rule))
        unmet += [(a, b, lag, rule) for a, b, lag in primitives.lags if lag > primitives.last_slip[a]]
        primitives.needs, primitives.lags = [], []
    told = set()
    for a, b, lag, rule in unmet:
        for project, other in ((a, b), (b, a)):
            if (need := needed_by.get((project, other))) and project not in told:
                told.add(project)
                name = data.projects.names[project]
                text = f"No plan can take {name}: {need.words} (row {need.place.row}), but {rule.words}"
                if lag >= NEVER_TOGETHER:
                    text += ". Correct one of the two rows."
                else:
                    text += (
                        f", which the latest start of {data.projects.names[a]} does not allow. Move that, or a rule."
                    )
                yield rule.at_its_row("dead-end", text, Subject("project", name))
