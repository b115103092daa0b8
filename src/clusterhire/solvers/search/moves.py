"""The moves. Each ruins part of the plan and recreates it, and returns False if it left no staffable plan."""

from clusterhire.compiled import inline, inner
from clusterhire.solvers.chance import below, uniform
from clusterhire.solvers.search import balance
from clusterhire.solvers.search.repair import can_hire, cover, prune
from clusterhire.solvers.search.walk import TEAM, Walk, fire, hire

MOVES = 6


@inline
def _few(w: Walk, more: float) -> int:
    """1, and then one more for as long as a draw falls under `more`."""
    count = 1
    while count < 8 and uniform(w.chance) < more:
        count += 1
    return count


@inline
def _some_need(w: Walk, expert: int) -> int:
    """One of the expert's needs, or -1."""
    person = w.s.experts[expert]
    if person.first == person.last:
        return -1
    return w.s.arcs[person.first + below(w.chance, person.last - person.first)].need  # type: ignore[no-any-return]


@inline
def _some_holder(w: Walk, need: int) -> int:
    """A holder, more likely a promising one."""
    return w.holders[w.s.needs[need].first + int(w.needs[need].holders * uniform(w.chance) ** 2)]  # type: ignore[no-any-return]


@inline
def _some_server(w: Walk, need: int) -> int:
    """A hired holder. There must be one."""
    served = w.s.needs[need]
    return w.s.arcs[w.s.serving[served.first + below(w.chance, served.members)]].expert  # type: ignore[no-any-return]


@inline
def _release(w: Walk, expert: int, barred: bool) -> None:
    if w.s.experts[expert].hired and not w.people[expert].forced:
        fire(w, expert)
        if barred:
            w.people[expert].barred = w.now[0].trial


@inner
def _replace_members(w: Walk) -> bool:
    """Let go of a member and of others whose work one outsider could join with theirs, and keep the projects."""
    if w.now[0].team == 0:
        return False
    first = w.lists[TEAM, below(w.chance, w.now[0].team)]
    expert, need = first, _some_need(w, first)
    if need < 0 or w.needs[need].holders == 1:
        return False
    _release(w, expert, True)
    for _ in range(3 * (_few(w, 0.4) - 1)):
        need = _some_need(w, _some_holder(w, _some_need(w, expert)))
        if w.s.needs[need].members:
            expert = _some_server(w, need)
            _release(w, expert, False)
    return cover(w)


@inner
def _bring_in_outsider(w: Walk) -> bool:
    """Hire someone, and let go of members whose work they can share."""
    s = w.s
    if w.now[0].team == 0:
        return False
    need = _some_need(w, w.lists[TEAM, below(w.chance, w.now[0].team)])
    if need < 0 or not s.needs[need].demand:
        return False
    expert = _some_holder(w, need)
    if not can_hire(w, expert):
        return False
    share = 0.5 + uniform(w.chance)
    for arc in range(s.experts[expert].first, s.experts[expert].last):
        other = s.arcs[arc].need
        if s.needs[other].members and s.needs[other].demand and (other == need or uniform(w.chance) < share):
            member = _some_server(w, other)
            if s.experts[member].capacity - s.experts[member].spare < 2 + 3 * uniform(w.chance) or other == need:
                _release(w, member, False)
    hire(w, expert)
    return cover(w)


@inner
def _swap_projects_out(w: Walk) -> bool:
    """Drop a few projects, and fill the room with others."""
    for _ in range(_few(w, 0.4)):
        project = balance.worst_project(w, _few(w, 0.6))
        if project >= 0:
            balance.remove_project(w, project)
    balance.grow(w, False)
    return True


@inner
def _swap_project_in(w: Walk) -> bool:
    """Add a project whatever it costs, and make room for it."""
    project = balance.best_project(w, 1.5 * uniform(w.chance), False)
    if uniform(w.chance) < 0.2:
        project = below(w.chance, len(w.projects))
        if not balance.can_take(w, project):
            return False
    if project < 0 or not balance.add_project(w, project):
        return False
    balance.shrink(w, False)
    balance.grow(w, False)
    return True


@inner
def _swap_experts_out(w: Walk) -> bool:
    """Let go of a few members with the projects that rest on them, and fill the room with others."""
    for _ in range(_few(w, 0.4)):
        expert = balance.worst_expert(w, _few(w, 0.6))
        if expert >= 0 and not balance.remove_expert(w, expert):
            return False
    balance.grow(w, True)
    return True


@inner
def _swap_expert_in(w: Walk) -> bool:
    """Hire someone for the projects that they unlock, and make room for them."""
    expert = balance.best_expert(w, 0.4 * uniform(w.chance), False)
    if expert < 0:
        return False
    balance.add_expert(w, expert)
    if not w.s.experts[expert].hired:
        return False
    balance.shrink(w, True)
    return True


@inner
def make_move(w: Walk, move: int) -> bool:
    if move == 0:
        staffed = _replace_members(w)
    elif move == 1:
        staffed = _bring_in_outsider(w)
    elif move == 2:
        staffed = _swap_projects_out(w)
    elif move == 3:
        staffed = _swap_project_in(w)
    elif move == 4:
        staffed = _swap_experts_out(w)
    else:
        staffed = _swap_expert_in(w)
    if staffed:
        prune(w)
        balance.take_free(w)
    return staffed
