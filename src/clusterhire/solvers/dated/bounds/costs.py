"""What one person costs in one slot at the multipliers, and what giving it to them adds to the demand for time."""

from clusterhire.arrays import Floats
from clusterhire.compiled import Records, inline
from clusterhire.solvers.dated.bounds.lagrangian import PEOPLE_WITH_CLIQUES, RankedPerson, Relaxation


@inline
def money_cost(relaxation: Relaxation, role_at: int, rank: int) -> float:
    """The pay and the charges for a whole seat, less what an incumbent earns by keeping it."""
    role, totals = relaxation.roles[role_at], relaxation.totals[0]
    cost = (totals.per_spend + totals.budget_multiplier) * relaxation.pay[role.pair + rank]
    cost += relaxation.charge[role.pair + rank]
    if totals.most_reward and relaxation.is_incumbent[role.pair + rank]:
        cost -= relaxation.claims[role.project].value * role.load * role.length
    if role.may_be_open and rank == role.width - 1:
        cost += totals.open_multiplier * role.load * role.length
    return float(cost)


@inline
def time_cost_between(time_cost: Floats, person: int, first: int, after: int, size: int, load: float) -> float:
    """`time_cost` is a relaxation's."""
    last = time_cost.shape[2] - 1
    total = time_cost[person, after, size] - time_cost[person, first, size]
    return float(total + load * (time_cost[person, after, last] - time_cost[person, first, last]))


@inline
def time_cost_of(relaxation: Relaxation, role_at: int, slot_at: int, rank: int) -> float:
    """What the time that this person would spend in this slot is worth, at the multipliers."""
    role, slot = relaxation.roles[role_at], relaxation.slots[slot_at]
    total = time_cost_between(
        relaxation.time_cost, relaxation.person[role.pair + rank], slot.first, slot.after, role.size, role.load
    )
    if relaxation.has_cliques[role.pair + rank]:
        for check in range(slot.first_check, slot.after_check):
            total += relaxation.cliques[role.clique + rank * role.checks + check].value
    return float(total)


@inline
def insert(cheapest: Records[RankedPerson], first: int, at: int, rank: int, cost: float) -> None:
    """Put a person at or before `at`, keeping the cheapest first."""
    while at > first and cost < cheapest[at - 1].cost:
        cheapest[at].rank, cheapest[at].cost = cheapest[at - 1].rank, cheapest[at - 1].cost
        at -= 1
    cheapest[at].rank, cheapest[at].cost = rank, cost


@inline
def insert_if_among(cheapest: Records[RankedPerson], first: int, count: int, at: int, rank: int, cost: float) -> None:
    """The same where only the first `count` are kept in order."""
    last = first + count - 1
    if at > last and cost >= cheapest[last].cost:
        cheapest[at].rank, cheapest[at].cost = rank, cost
        return
    if at > last:
        cheapest[at].rank, cheapest[at].cost = cheapest[last].rank, cheapest[last].cost
    insert(cheapest, first, min(at, last), rank, cost)


@inline
def use_time(relaxation: Relaxation, person: int, first: int, after: int, size: int, load: float, tasks: float) -> None:
    last = relaxation.use.shape[2] - 1
    relaxation.use[person, first, size] += tasks
    relaxation.use[person, after, size] -= tasks
    relaxation.use[person, first, last] += tasks * load
    relaxation.use[person, after, last] -= tasks * load


@inline
def use_money(relaxation: Relaxation, role_at: int, rank: int, seats: float) -> None:
    role, totals = relaxation.roles[role_at], relaxation.totals[0]
    totals.spend += seats * relaxation.pay[role.pair + rank]
    if role.may_be_open and rank == role.width - 1:
        totals.open += seats * role.load * role.length
    if totals.most_reward and relaxation.is_incumbent[role.pair + rank]:
        relaxation.claims[role.project].lacking -= seats * role.load * role.length


@inline
def use_seat(relaxation: Relaxation, role_at: int, slot_at: int, rank: int, share: float) -> None:
    role, slot, totals = relaxation.roles[role_at], relaxation.slots[slot_at], relaxation.totals[0]
    person = relaxation.person[role.pair + rank]
    use_money(relaxation, role_at, rank, share)
    totals.work += 1
    if person == totals.open_person:
        return
    use_time(relaxation, person, slot.first, slot.after, role.size, role.load, share)
    if rank < PEOPLE_WITH_CLIQUES and role.checks and (share > 0.03 or relaxation.has_cliques[role.pair + rank]):
        relaxation.has_cliques[role.pair + rank] = True
        for check in range(slot.first_check, slot.after_check):
            relaxation.clique_use[role.clique + rank * role.checks + check] += share
