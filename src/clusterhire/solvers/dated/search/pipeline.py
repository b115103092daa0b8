"""The order of the stages over dates, and their shares of the effort."""

from clusterhire.solvers.dated.instance.arrays import DatedInstance
from clusterhire.solvers.dated.search import stages
from clusterhire.solvers.dated.search.context import Search, work_for_a_chain
from clusterhire.solvers.dated.search.pricing import price
from clusterhire.solvers.dated.search.ties import break_ties
from clusterhire.solvers.runtime.stages import Stage

# Each stage ends when its share of all the effort has gone.
_BEGIN = (Stage(stages.survey), Stage(stages.prove_if_small, 0.4))
SEARCH = (
    *_BEGIN,
    Stage(price, 0.25),
    Stage(stages.anneal, 0.82),
    Stage(stages.solve_cores_or_prove, 0.98),
    Stage(break_ties),
)
# The search only has to give HiGHS a good start.
EXACT = (
    *_BEGIN,
    Stage(price, 0.05),
    Stage(stages.anneal, 0.2),
    Stage(stages.prove, 0.97),
    Stage(break_ties),
)
# An aim before value has no ties, and is most often met in full at once.
_BEGIN_AN_AIM = (*_BEGIN, Stage(stages.sketch, 0.1))
AIM = (*_BEGIN_AN_AIM, Stage(price, 0.15), Stage(stages.anneal_for_an_aim, 0.95), Stage(stages.solve_cores))
EXACT_AIM = (*_BEGIN_AN_AIM, Stage(price, 0.15), Stage(stages.anneal, 0.4), Stage(stages.prove))
# For a conflict, it matters only whether any plan exists.
ANY_PLAN = (*_BEGIN, Stage(price, 0.3), Stage(stages.look_for_any_plan))


def usual_work(instance: DatedInstance) -> float:
    """For a run with no limit given. It grows with the problem, from a blink to about a minute."""
    size = instance.placement_count + len(instance.first) * instance.has_parts
    return min(5e9, max(min(6e8, 2e6 + 1e5 * size), 2e5 * instance.seat_count))


def usual_patience(instance: DatedInstance) -> float:
    return max(1e8, 7 * work_for_a_chain(instance))


def improve(search: Search) -> None:
    """Raise the value, and lower its ceiling."""
    plain, exact = (SEARCH, EXACT) if search.has_ties else (AIM, EXACT_AIM)
    for stage in exact if search.is_exact else plain:
        if not search.optimisation.impossible:
            stage.step(search, stage.until)


def find_any(search: Search) -> None:
    """Stop at the first plan that meets the constraints, or at a proof that none does."""
    for stage in ANY_PLAN:
        if not (search.optimisation.impossible or search.optimisation.best.feasible):
            stage.step(search, stage.until)
