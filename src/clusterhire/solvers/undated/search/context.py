"""What the stages of one search hand on to each other."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property, partial

from clusterhire.model.draft import Draft
from clusterhire.solvers.undated.bounds.lagrangian import Duals, Lagrangian
from clusterhire.solvers.undated.instance.formulation import Formulation, Solution
from clusterhire.solvers.undated.instance.optimisation import Optimisation
from clusterhire.solvers.undated.search.annealing_rounds import Annealer
from clusterhire.solvers.undated.search.large import LongRunAnnealer, is_large
from clusterhire.solvers.undated.search.portfolio import Portfolio

GreedyPlans = Callable[[Callable[[], bool]], Iterable[Draft]]

# Each annealer draws from a random stream of its own.
FOR_PROFIT, FOR_VALUE, FOR_TIES, FOR_THE_REST = range(4)


@dataclass(eq=False)
class Search:
    """One search in progress: its multipliers, the plans to start from, and its annealers."""

    optimisation: Optimisation
    given: tuple[Solution, ...] = ()  # the caller's plans to start from
    greedy_plans: GreedyPlans | None = None
    share: float = 1.0  # of the optimisation's effort
    branching_effort: float = 1.0  # multiplies the work allowed to branch and bound
    duals: Duals = field(init=False)

    def __post_init__(self) -> None:
        self.lagrangian = Lagrangian(self.optimisation.instance, self.optimisation.formulation)
        self.starts = list(self.given)
        self.sought_minimum_profit = False
        self._portfolios: dict[Annealer, Portfolio] = {}

    def portfolio_of(self, annealer: Annealer) -> Portfolio:
        if annealer not in self._portfolios:
            self._portfolios[annealer] = Portfolio(annealer)
        return self._portfolios[annealer]

    @cached_property
    def for_profit(self) -> Annealer:
        return self.annealer(self.optimisation.formulation.for_profit(), FOR_PROFIT)

    @cached_property
    def main(self) -> Annealer:
        """The annealer that gets most of the effort. It is made when first used, from the starts known by then."""
        formulation = self.optimisation.formulation
        return self.for_profit if formulation.is_profit_alone else self.annealer(formulation, FOR_VALUE)

    def annealer(self, formulation: Formulation, stream: int) -> Annealer:
        kind = LongRunAnnealer if is_large(self.optimisation.instance) else Annealer
        return kind(self.optimisation, formulation, self.duals, list(self.starts), stream)

    def anneal(
        self, annealer: Annealer, until: float, enough: Callable[[], bool] = bool, until_proved: bool = True
    ) -> None:
        """Run the annealer's portfolio up to the share `until` of the search's effort, or until `enough` says so."""
        optimisation, weighs_distance = self.optimisation, annealer.formulation.scoring.weighs_distance

        def done() -> bool:
            at_bound = not weighs_distance and annealer.best.rank[0] >= optimisation.value_bound
            return optimisation.impossible or enough() or (until_proved and (optimisation.proved or at_bound))

        self.portfolio_of(annealer).run_until(self.share * until, partial(self.report, annealer), done)
        if annealer.elite and not weighs_distance:
            optimisation.offer(annealer.best.team, annealer.best.projects)

    def report(self, annealer: Annealer, solution: Solution) -> None:
        """Pass on an annealer's new best plan. If it is without its distances, measuring them may be put off."""
        optimisation = self.optimisation
        can_wait = optimisation.formulation.scoring.per_distance == 0 or is_large(optimisation.instance)
        if annealer.formulation.scoring.weighs_distance:
            optimisation.offer(solution.team, solution.projects, solution.communication)
        elif not optimisation.distances.present or not optimisation.best.feasible:
            optimisation.offer(solution.team, solution.projects)
        elif can_wait and solution.rank[0] > optimisation.best.rank[0]:
            optimisation.announce(solution, None)  # its distances are measured when the stage ends
