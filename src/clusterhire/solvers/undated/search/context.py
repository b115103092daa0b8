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
from clusterhire.solvers.undated.search.turns import Turns

GreedyPlans = Callable[[Callable[[], bool]], Iterable[Draft]]

# Each annealer draws from a random stream of its own.
FOR_PROFIT, FOR_VALUE, FOR_TIES, FOR_THE_REST = range(4)


@dataclass(eq=False)
class Search:
    optimisation: Optimisation
    given: tuple[Solution, ...] = ()  # the caller's plans to start from
    greedy_plans: GreedyPlans | None = None
    share: float = 1.0  # of the optimisation's effort
    patience: float = 1.0  # scales the work of branch and bound
    duals: Duals = field(init=False)

    def __post_init__(self) -> None:
        self.lagrangian = Lagrangian(self.optimisation.instance, self.optimisation.formulation)
        self.starts = list(self.given)
        self.went_for_minimum = False
        self._turns: dict[Annealer, Turns] = {}

    def turns_of(self, annealer: Annealer) -> Turns:
        if annealer not in self._turns:
            self._turns[annealer] = Turns(annealer)
        return self._turns[annealer]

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
        optimisation, weighs_distance = self.optimisation, annealer.formulation.scoring.weighs_distance

        def done() -> bool:
            at_bound = not weighs_distance and annealer.leader.rank[0] >= optimisation.value_bound
            return optimisation.impossible or enough() or (until_proved and (optimisation.proved or at_bound))

        self.turns_of(annealer).run_until(self.share * until, partial(self.report, annealer), done)
        if annealer.elite and not weighs_distance:
            optimisation.offer(annealer.leader.team, annealer.leader.projects)

    def report(self, annealer: Annealer, solution: Solution) -> None:
        optimisation = self.optimisation
        can_wait = optimisation.formulation.scoring.per_distance == 0 or is_large(optimisation.instance)
        if annealer.formulation.scoring.weighs_distance:
            optimisation.offer(solution.team, solution.projects, solution.communication)
        elif not optimisation.distances.present or not optimisation.best.feasible:
            optimisation.offer(solution.team, solution.projects)
        elif can_wait and solution.rank[0] > optimisation.best.rank[0]:
            optimisation.announce(solution, None)  # its distances are measured when the stage ends
