"""The order of the search's stages, for each kind of problem. The stages themselves are in `stages`."""

from clusterhire.solvers.runtime.stages import Stage
from clusterhire.solvers.undated.exact.branch_and_bound import is_small
from clusterhire.solvers.undated.search import stages
from clusterhire.solvers.undated.search.context import Search
from clusterhire.solvers.undated.search.large import is_large

# Each number is the share of all the effort by which a stage must end.
_MINIMUM = Stage(stages.reach_minimum_profit, 0.06)  # short, since it only gives the main search a start
_OPENING = 0.12  # for the first annealing: enough for a plan that the bound can prune against
_GREEDY = Stage(stages.offer_greedy_plans, 0.2)  # a fall-back, which must not use up a short time limit
_GIVE_UP = 0.6  # with no plan by now, the rest is better spent on naming the conflict
_BEFORE_TIES = 0.85  # ties are broken with the value fixed, which is a much smaller search
_FINISH = (
    Stage(stages.find_a_valid_plan, _GIVE_UP),
    Stage(stages.anneal_for_value, _BEFORE_TIES),
)
_BEGIN = (Stage(stages.find_multipliers), Stage(stages.refine_multipliers, _GIVE_UP), Stage(stages.choose_starts))

SMALL = (
    *_BEGIN,
    _MINIMUM,
    Stage(stages.anneal_one_round, _OPENING),
    Stage(stages.prove_by_branching),
    _GREEDY,
    Stage(stages.tighten_bound),
    *_FINISH,
)
ORDINARY = (
    *_BEGIN,
    _MINIMUM,
    Stage(stages.anneal, _OPENING),
    _GREEDY,
    Stage(stages.tighten_bound),
    *_FINISH,
)
# Branching on a few of so many projects would hardly lower the bound, so it has no such stage.
LARGE = (
    *_BEGIN,
    _MINIMUM,
    Stage(stages.anneal_on_estimated_distances, 0.4),  # the greater part is left for exact distances
    _GREEDY,
    *_FINISH,
)
# For a conflict, it matters only whether any plan exists.
ANY_PLAN = (*_BEGIN, Stage(stages.look_for_any_plan))


def improve(search: Search) -> None:
    """Raise the value, and lower its ceiling."""
    instance = search.optimisation.instance
    _follow(search, LARGE if is_large(instance) else SMALL if is_small(instance) else ORDINARY)


def find_any(search: Search) -> None:
    """Stop at the first plan that meets the constraints, or at a proof that none does."""
    _follow(search, ANY_PLAN)


def _follow(search: Search, pipeline: tuple[Stage[Search], ...]) -> None:
    for stage in pipeline:
        if search.optimisation.impossible:
            return
        stage.step(search, stage.until)
