"""An annealing run's totals, and the penalised value that it maximises."""

from clusterhire.compiled import inline


class Totals:
    """The current plan's totals, and the weights that turn them into its penalised value."""

    profit: float
    spend: float
    communication: float
    charges: float
    # What one more unit costs just now, with the penalties:
    spend_weight: float
    distance_weight: float
    # The penalty for each unit over each limit, and the shape of `_violation`:
    budget_penalty: float
    profit_penalty: float
    distance_penalty: float
    slack_reward: float
    stiffness: float
    # A copy of the `Scoring`, so that valuing a plan reads only this record:
    per_profit: float
    per_spend: float
    per_distance: float
    net: float
    budget: float
    min_profit: float
    max_communication: float
    # The lengths of the lists and the journal:
    team: int
    taken: int
    changed: int
    maybe_spare: int
    steps: int
    trial: int  # the number of the current trial


@inline
def _violation(now: Totals, excess: float, limit: float) -> float:
    """What a limit's penalty is multiplied by. With depth = stiffness × excess / limit, it is

    excess × (1 + depth / 2 + depth² / 2)    over the limit, which steepens
    excess × slack_reward / (1 - depth)      under it, which is a reward that levels off
    """
    depth = now.stiffness * excess / max(limit, 1.0)
    return excess * (1 + depth * (1 + depth) / 2 if excess > 0 else now.slack_reward / (1 - depth))


@inline
def penalised_value(now: Totals, profit: float, spend: float, communication: float) -> float:
    """What annealing maximises: value - Σ penalty × violation, over the budget, minimum profit and cap on distance."""
    total = now.per_profit * profit - now.per_spend * spend - now.per_distance * communication - now.charges
    total -= now.budget_penalty * _violation(now, spend - now.budget, now.budget)
    if now.profit_penalty > 0:
        total -= now.profit_penalty * _violation(now, now.min_profit - profit, now.min_profit)
    if now.distance_penalty > 0:
        total -= now.distance_penalty * _violation(now, communication - now.max_communication, now.max_communication)
    return total
