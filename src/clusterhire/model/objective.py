"""What makes one plan better than another."""

from dataclasses import dataclass

PAPER_TRADEOFF = 0.5
DEFAULT_TRADEOFF = 0.9


@dataclass(frozen=True)
class Objective:
    """value = profit - distance_price × communication cost - charges, less the spend if `net`. It is not in cents."""

    distance_price: float = 0.0
    net: bool = False
    tradeoff: float | None = None  # what the price was derived from, if it was
    paper_tradeoff: float = PAPER_TRADEOFF

    @property
    def closest_first(self) -> bool:
        return self.tradeoff == 0

    def value(self, profit: float, spend: float, communication: float, charges: float = 0.0) -> float:
        return profit - spend * self.net - self.distance_price * communication - charges

    def paper_value(self, profit_share: float, communication_in_units: float) -> float:
        """Problem 1 of the paper, normalised: λ·profit + (1-λ)/CC, with the second term capped at 1."""
        return self.paper_tradeoff * profit_share + (1 - self.paper_tradeoff) / max(1.0, communication_in_units)


def derived_price(tradeoff: float, profit: float, communication: float, all_profit: float, unit: float) -> float:
    """(1-λ)/λ × profit / communication cost of Project-Pick's plan at λ = 1, for λ above 0.

    A profit of 0 falls back on that of all projects, and a communication cost of 0 on `unit`.
    """
    return (1 - tradeoff) / tradeoff * (profit or all_profit) / (communication or unit)


def overriding_price(money_at_stake: float, distance: float) -> float:
    """The price for λ = 0, at which this distance outweighs all the money."""
    return 2 * money_at_stake / distance
