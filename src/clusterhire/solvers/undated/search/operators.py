"""The annealer's ruin-and-recreate operators. Each changes the plan, and returns False if it is left unstaffable.

To add one, write it here and list it in OPERATORS. The run rolls back a trial that fails or is rejected. Any list may
be empty, even that of the projects, and a kernel does not check its indices: so check before drawing from one.
"""

from clusterhire.compiled import inline, inner
from clusterhire.solvers.runtime.rng import below, uniform
from clusterhire.solvers.runtime.selection import one_of
from clusterhire.solvers.undated.search import balance
from clusterhire.solvers.undated.search.repair import can_hire, hire_until_staffed, prune
from clusterhire.solvers.undated.search.state import TEAM, State, fire, hire


@inline
def _few(state: State, more: float) -> int:
    """A geometric random number from 1 to 8: each further 1 is added with probability `more`."""
    count = 1
    while count < 8 and uniform(state.rng) < more:
        count += 1
    return count


@inline
def _some_project(state: State) -> int:
    """A project drawn at random, or -1 if there is none."""
    project = below(state.rng, len(state.projects))
    return project if len(state.projects) else -1


@inline
def _some_need(state: State, expert: int) -> int:
    """One of the expert's needs, or -1."""
    person = state.staffing.experts[expert]
    if person.first == person.last:
        return -1
    return state.staffing.arcs[person.first + below(state.rng, person.last - person.first)].need


@inline
def _some_holder(state: State, need: int) -> int:
    """A holder drawn at random, with a bias toward high reduced profit. There must be one."""
    place = int(state.needs[need].holders * uniform(state.rng) ** 2)
    return int(state.holders[state.staffing.needs[need].first + place])


@inline
def _some_hired_holder(state: State, need: int) -> int:
    """A hired holder. There must be one."""
    staffing, served = state.staffing, state.staffing.needs[need]
    return staffing.arcs[int(staffing.serving[served.first + below(state.rng, served.members)])].expert


@inline
def _release(state: State, expert: int, barred: bool) -> None:
    """Let a member go unless they must be hired. If `barred`, they cannot be hired again in this trial."""
    if state.staffing.experts[expert].hired and not state.people[expert].forced:
        fire(state, expert)
        if barred:
            state.people[expert].barred = state.now[0].trial


@inner
def _replace_members(state: State) -> bool:
    """Let go of a member and a few others whom one person could replace together, and restaff the same projects."""
    if state.now[0].team == 0:
        return False
    first = state.lists[TEAM, below(state.rng, state.now[0].team)]
    expert, need = first, _some_need(state, first)
    if need < 0 or state.needs[need].holders == 1:
        return False
    _release(state, expert, True)
    for _ in range(3 * (_few(state, 0.4) - 1)):
        need = _some_need(state, _some_holder(state, _some_need(state, expert)))
        if state.staffing.needs[need].members:
            expert = _some_hired_holder(state, need)
            _release(state, expert, False)
    return hire_until_staffed(state)


@inner
def _bring_in_outsider(state: State) -> bool:
    """Hire someone, and let go of members whose tasks they could take over."""
    staffing = state.staffing
    if state.now[0].team == 0:
        return False
    need = _some_need(state, state.lists[TEAM, below(state.rng, state.now[0].team)])
    if need < 0 or not staffing.needs[need].demand:
        return False
    expert = _some_holder(state, need)
    if not can_hire(state, expert):
        return False
    share = 0.5 + uniform(state.rng)
    for arc in range(staffing.experts[expert].first, staffing.experts[expert].last):
        other = staffing.arcs[arc].need
        if (
            staffing.needs[other].members
            and staffing.needs[other].demand
            and (other == need or uniform(state.rng) < share)
        ):
            member = _some_hired_holder(state, other)
            if (
                staffing.experts[member].capacity - staffing.experts[member].spare < 2 + 3 * uniform(state.rng)
                or other == need
            ):
                _release(state, member, False)
    hire(state, expert)
    return hire_until_staffed(state)


@inner
def _swap_projects_out(state: State) -> bool:
    """Drop a few projects, and fill the room with others."""
    for _ in range(_few(state, 0.4)):
        project = balance.worst_project(state, _few(state, 0.6))
        if project >= 0:
            balance.remove_project(state, project)
    balance.grow(state, False)
    return True


@inner
def _swap_project_in(state: State) -> bool:
    """Add a project whatever it costs, and make room for it."""
    project = balance.best_project(state, 1.5 * uniform(state.rng), False)
    if uniform(state.rng) < 0.2:
        project = _some_project(state)
        if project < 0 or not balance.can_take(state, project):
            return False
    if project < 0 or not balance.add_project(state, project):
        return False
    balance.shrink(state, False)
    balance.grow(state, False)
    return True


@inner
def _swap_experts_out(state: State) -> bool:
    """Let go of a few members, drop the projects that depend on them, and hire others with the money."""
    for _ in range(_few(state, 0.4)):
        expert = balance.worst_expert(state, _few(state, 0.6))
        if expert >= 0 and not balance.remove_expert(state, expert):
            return False
    balance.grow(state, True)
    return True


@inner
def _swap_expert_in(state: State) -> bool:
    """Hire someone for the projects that they unlock, and make room for them."""
    expert = balance.best_expert(state, 0.4 * uniform(state.rng), False)
    if expert < 0:
        return False
    balance.add_expert(state, expert)
    if not state.staffing.experts[expert].hired:
        return False
    balance.shrink(state, True)
    return True


OPERATORS = (
    _replace_members,
    _bring_in_outsider,
    _swap_projects_out,
    _swap_project_in,
    _swap_experts_out,
    _swap_expert_in,
)
_apply = one_of(OPERATORS)


@inner
def apply_operator(state: State, choice: int) -> bool:
    """Apply one of OPERATORS, then let go of whoever is spare and take the projects that come free."""
    staffed = _apply(state, choice)
    if staffed:
        prune(state)
        balance.take_free(state)
    return staffed
