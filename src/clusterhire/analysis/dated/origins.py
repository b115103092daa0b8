"""Which rule of the tables asked for which primitive, so that an answer can cite its row without knowing its kind."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.model.api import Data, Primitives, Rule


class Restriction(NamedTuple):
    """A rule that bars some people from some roles, or charges their days there."""

    rule: Rule
    people: frozenset[int]
    roles: list[int]
    day_charge: float | None  # in cents; None for a bar


class _Recorder(Primitives):
    """What one rule imposes. It lists the bars and charges, which `Primitives` only answers questions about."""

    def __init__(self, data: Data, rule: Rule) -> None:
        super().__init__(data)
        self.rule, self.restrictions = rule, list[Restriction]()
        rule.impose(data, self)

    def bar(self, people: Iterable[int], roles: Iterable[int]) -> None:
        self.restrictions.append(Restriction(self.rule, frozenset(people), list(roles), None))

    def charge_days(self, people: Iterable[int], roles: Iterable[int], amount: float) -> None:
        self.restrictions.append(Restriction(self.rule, frozenset(people), list(roles), amount))


class Origins:
    """The rules by what they impose, each list in the order of their rows."""

    def __init__(self, what_if: WhatIf) -> None:
        data = what_if.data
        self.of_link = defaultdict[tuple[int, ...], list[Rule]](list)  # by `Link.primitive`
        self.of_slip_limit = defaultdict[int, list[Rule]](list)  # by project
        self.of_slip_charge = defaultdict[int, list[Rule]](list)
        self.restrictions: list[Restriction] = []
        self.on_role = defaultdict[int, list[Restriction]](list)
        for rule in data.rules:
            own = _Recorder(data, rule)
            for primitive in (*own.needs, *own.lags):
                self.of_link[primitive].append(rule)
            for project in np.flatnonzero((own.first_slip > 0) | (own.last_slip < data.dated.most_slip)).tolist():
                self.of_slip_limit[project].append(rule)
            for project in np.flatnonzero(own.slip_charge > 0).tolist():
                self.of_slip_charge[project].append(rule)
            self.restrictions += own.restrictions
        for restriction in self.restrictions:
            for role in restriction.roles:
                self.on_role[role].append(restriction)
