"""The stages of a forecast, and their shares of the effort."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from clusterhire.arrays import Flags, Floats, Ints
from clusterhire.solvers.dated.instance.formulation import Schedule
from clusterhire.solvers.forecast import leaning
from clusterhire.solvers.forecast.choices import Choices
from clusterhire.solvers.forecast.crew import Crew
from clusterhire.solvers.forecast.neighbours import Neighbours, Other
from clusterhire.solvers.forecast.outcomes import drawn, worth
from clusterhire.solvers.forecast.pricing import Book, climbed, every_decision

# Each stage ends when this share of all the effort has gone. One that has no need of its share passes it on.
UNTIL_PRICED = 0.03
_UNTIL_SETTLED, _UNTIL_SETTLED_FOR_GOOD, _UNTIL_CLIMBED = 0.18, 0.33, 0.6
_SHARE_TO_BEGIN, _SHARE_FOR_A_CAUTION, _SHARE_TO_PROBE, _SHARE_TO_COMPARE = 0.03, 0.025, 0.06, 0.16
_SHARE_FOR_A_RUN_OFF, _RIVALS_IN_A_RUN_OFF = 0.12, 3
_LEAST_CARE_IN_A_RUN_OFF, _MOST_CARE_IN_A_RUN_OFF = 3.0, 15.0  # times the usual
_USUAL_CAUTIONS = 0.0, 0.5, 1.0

# Care is the work that a staffing gets for each seat.
_LEAST_CARE, _CARE_TO_COMPARE, _MOST_CARE, _MORE_CARE_TO_REPORT = 2e3, 8e3, 5e5, 2.5
_WORK_FOR_A_SEAT, _LEAST_WORK, _MOST_WORK = 5e6, 6e7, 5e9  # in all, where no limit is given
_MORE_CARE_WITH_ROOM = 5.0  # at most, where every decision is priced with work to spare
_FEW_SEATS = 70  # with fewer, each needs less care
_FEW_CHOICES, _WORK_FOR_A_DECISION = 8, 6e5  # so few get the work to try every decision
_WORK_TO_SETTLE_A_CHOICE = 5e6  # a search that gets this much gains little from more
_LEAST_SWEEPS = 0.5  # the share of all neighbours that could be priced, for a climb to be worth its time
_LITTLE_WORK = 1e7
_PLAINLY = 3.0  # standard errors
_FEW_DEALS = 6  # so few fall in so few ways that more outcomes cost nothing
_MOST_NEIGHBOURS = 50  # for each to be priced in full
BATCH = 20  # fresh outcomes that are drawn together; the batches are independent, which gives the mean's error
_FEWEST_FRESH, _FRESH_IF_STOPPED, _MOST_FRESH = 200, 2 * BATCH, 1000
_FEWEST_DRAWN, _MOST_DRAWN = 40, 200


@dataclass(frozen=True, eq=False)
class Decided:
    """All that a forecast found."""

    decision: Flags
    chosen_on: int  # outcomes
    won: Flags  # the outcomes that are reported
    schedules: list[Schedule]
    is_exhaustive: bool  # every decision was priced
    choices: Ints  # the subjects that `other` is by
    other: Other
    by_caution: dict[float, Flags]
    # The values of the decision, of those for each caution, and of the rival, on some of the reported outcomes.
    compared: dict[bytes, Floats]


def seats_in_an_outcome(choices: Choices) -> float:
    """If four in five of the deals were bid for."""
    share = np.where(choices.fixed, 1, 0.8 * np.isin(np.arange(len(choices.fixed)), choices.free)) * choices.chance
    return max(1.0, float(choices.instance.seats_by_project @ share[choices.people :]))


def usual_work(choices: Choices, outcomes: int) -> float:
    """For a run with no limit given."""
    seats, free = seats_in_an_outcome(choices), len(choices.free)
    work = min(_MOST_WORK, max(_LEAST_WORK, _WORK_FOR_A_SEAT * seats * min(1, 2 * seats / _FEW_SEATS)))
    work = max(work, _WORK_FOR_A_DECISION * 2**free) if free <= _FEW_CHOICES else work
    return work * max(1, outcomes / _MOST_DRAWN)


@dataclass(eq=False)
class Pipeline:
    """One forecast. `listed` are the outcomes if they were given, and `count` is how many to draw if that was."""

    crew: Crew
    guess: Floats  # at each subject's gain
    caution: float
    listed: Flags | None
    count: int | None
    rival: Flags | None  # a decision to compare with
    in_question: Ints  # the free choices, and those that are pinned
    seed: int

    def __post_init__(self) -> None:
        self.choices, self.effort = self.crew.staffer.choices, self.crew.effort
        self.seats, self.rng = seats_in_an_outcome(self.choices), np.random.default_rng([self.seed, 0])
        self.book = Book(self.crew, _CARE_TO_COMPARE * float(np.clip(self.seats / _FEW_SEATS, 0.25, 1)))
        self.search: leaning.Leanings | None = None
        self.cautions = sorted({*_USUAL_CAUTIONS, self.caution})
        affordable = _UNTIL_SETTLED * self.effort.whole_work / (leaning.ROUNDS * self._work_for_an_outcome(1e3))
        usual = int(np.clip(affordable // BATCH * BATCH, _FEWEST_DRAWN, _MOST_DRAWN))
        if ((self.choices.probability > 0) & (self.choices.probability < 1)).sum() <= _FEW_DEALS:
            usual = _MOST_DRAWN
        self.won = (
            drawn(self.choices.probability, self.count or usual, self.rng) if self.listed is None else self.listed
        )
        # Leanings need many rounds more than many outcomes.
        self.searched = self.won[self.rng.permutation(len(self.won))[: max(2 * usual, int(2 * affordable))]]

    def _work_for_an_outcome(self, care: float) -> float:
        return self.crew.staffer.work_to_set_up + care * self.seats

    def _after(self, share: float, latest: float = 1.0) -> float:
        return min(latest, self.effort.share_used + share)

    def _fresh(self, stream: int) -> Flags:
        rng = np.random.default_rng([self.seed, stream])
        if self.listed is not None:
            return self.listed
        return np.concatenate([drawn(self.choices.probability, BATCH, rng) for _ in range(_MOST_FRESH // BATCH)])

    def run(self) -> Decided:
        self.effort.control.report(stage="deciding")
        by_caution, is_exhaustive = self._decisions()
        self.effort.control.report(stage="comparing")
        known = {one.tobytes(): one for one in (*by_caution.values(), self.rival) if one is not None}
        compared = self._compared(list(known.values()), self._fresh(2))
        if compared and not is_exhaustive:
            by_caution = {caution: _unbeaten(own, known, compared, caution) for caution, own in by_caution.items()}
        decision = by_caution[self.caution]
        self.effort.control.report(stage="pricing the other choices")
        other = self._other(decision)
        self.effort.control.report(stage="staffing the outcomes")
        schedules = self._staffed(decision, reported := self._fresh(1))
        won = reported[: len(schedules)]
        if len(known) > 1 and self.book.work_for(list(known.values()), won) < _LITTLE_WORK * (
            not self.effort.should_stop()
        ):
            compared = {key: self.book.values(one, won) for key, one in known.items()}
        return Decided(
            decision, len(self.won), won, schedules, is_exhaustive, self.in_question, other, by_caution, compared
        )

    def _decisions(self) -> tuple[dict[float, Flags], bool]:
        """The best that is found for each caution, and whether every decision was tried."""
        choices, book, effort = self.choices, self.book, self.effort
        if not len(choices.free):
            return dict.fromkeys(self.cautions, choices.fixed), True
        room = effort.work_until(_UNTIL_CLIMBED)
        if len(choices.free) < np.log2(max(1.0, room / self._work_for_an_outcome(book.care / 2))):
            decisions = every_decision(choices)
            if (work := book.work_for(decisions, self.won)) < room:
                book.care *= float(np.clip(room / max(1.0, 2 * work), 1, _MORE_CARE_WITH_ROOM))
                return {one: book.best(decisions, self.won, one) for one in self.cautions}, not effort.should_stop()
        sweeps = (_UNTIL_CLIMBED - _UNTIL_SETTLED) * effort.whole_work / self._work_for_a_sweep()
        until = _UNTIL_SETTLED_FOR_GOOD if sweeps < _LEAST_SWEEPS else _UNTIL_SETTLED
        runs = int(np.clip(_UNTIL_SETTLED * effort.whole_work / (_WORK_TO_SETTLE_A_CHOICE * len(choices.free)), 1, 3))
        runs = 1 if sweeps < _LEAST_SWEEPS else runs
        searches = [self._settled(self._after((until - effort.share_used) / left)) for left in range(runs, 0, -1)]
        self.search, found = searches[0], {self.caution: searches[0].decision}
        for caution in (one for one in self.cautions if one != self.caution):
            looser = self.search.loosened()
            leaning.settle(self.crew, looser, caution, self._after(_SHARE_FOR_A_CAUTION), done=0.8)
            found[caution] = looser.decision
        if effort.should_stop():
            return {self.caution: found[self.caution]}, False
        if sweeps < _LEAST_SWEEPS:
            return found, False
        tried = [*found.values(), *(one.decision for one in searches), *([] if self.rival is None else [self.rival])]
        # Vacancies come first, since the leanings know least about them.
        doubt = np.abs(self.search.gains(self.caution).gain) / choices.clear_gain * (choices.free >= choices.people)
        tried += climbed(book, book.best(tried, self.won, self.caution), self.won, self.caution, doubt, _UNTIL_CLIMBED)
        found = {caution: book.best(tried, self.won, caution) for caution in self.cautions}
        return found | ({} if self.listed is None else {self.caution: self._run_off(found[self.caution], tried)}), False

    def _run_off(self, best: Flags, tried: Sequence[Flags]) -> Flags:
        """The best few again, with more care. Little care flatters a decision with less work.

        Among drawn outcomes it would gain nothing, since their own error is larger.
        """
        others = {one.tobytes(): one for one in tried if not np.array_equal(one, best)}.values()
        ranked = sorted(others, key=lambda one: -worth(self.book.values(one, self.won), self.caution))
        finalists, book = [best, *ranked[:_RIVALS_IN_A_RUN_OFF]], Book(self.crew, self.book.care)
        times = self.effort.work_until(self._after(_SHARE_FOR_A_RUN_OFF)) / max(1.0, book.work_for(finalists, self.won))
        if times < _LEAST_CARE_IN_A_RUN_OFF or self.effort.should_stop():
            return best
        book.care *= min(times, _MOST_CARE_IN_A_RUN_OFF)
        winner = book.best(finalists, self.won, self.caution)
        return best if self.effort.should_stop() else winner

    def _work_for_a_sweep(self) -> float:
        """To price every neighbour of a decision."""
        distinct = len(np.unique(self.choices.active(np.ones(len(self.guess), bool), self.won), axis=0))
        return (
            float(self.choices.chance[self.choices.free].sum() + 1)
            * distinct
            * self._work_for_an_outcome(self.book.care)
        )

    def _settled(self, until: float) -> leaning.Leanings:
        work = min(_SHARE_TO_BEGIN * self.effort.whole_work, self.effort.work_until(until) / 8)
        search = leaning.begun(self.crew, self.searched, self.guess, max(0.0, work), self.rng)
        leaning.settle(self.crew, search, self.caution, until)
        return search

    def _other(self, decision: Flags) -> Other:
        """By pricing each neighbour where there is time, and otherwise from switches in single outcomes."""
        fixed = self.choices.fixed.copy()
        fixed[self.in_question] = False
        near = Neighbours(replace(self.choices, fixed=fixed, free=self.in_question, budget=np.inf), decision)
        if self.effort.should_stop() or not len(self.in_question):
            return near.unknown()
        if len(self.in_question) < _MOST_NEIGHBOURS:
            work = max(2 * _LITTLE_WORK, self.effort.work_until(self._after(2.5 * _SHARE_TO_PROBE, 0.85)))
            if self.book.work_for([decision, *near.allowed], self.won) < work:
                return near.priced(self.book, self.won, self.caution, self.listed is None)
        search, until = self.search, self._after(_SHARE_TO_PROBE * (1 if self.search else 3))
        if search is None or len(self.in_question) > len(self.choices.free):
            care = np.clip(self.effort.work_until(until) / 4 / len(self.searched) / self.seats, 0, self.book.care)
            schedules = Book(self.crew, float(care)).schedules(decision, self.searched)
            search = leaning.fixed_at(near.choices, decision, self.searched, schedules, self.crew.new_stream())
        return near.estimated(leaning.probed(self.crew, search, decision, self.caution, until))

    def _compared(self, decisions: Sequence[Flags], won: Flags) -> dict[bytes, Floats]:
        """All with the same care, on as many of these outcomes as there is time for."""
        if self.effort.should_stop():
            return {}
        if len(decisions) == 1:
            return {decisions[0].tobytes(): np.zeros(0)}
        work, book = self.effort.work_until(self._after(_SHARE_TO_COMPARE)), self.book
        count = len(won) if self.listed is not None else _MOST_DRAWN
        while self.listed is None and count > 2 * BATCH and book.work_for(decisions, won[:count]) > work:
            count -= BATCH
        if (needed := book.work_for(decisions, won[:count])) > work:
            book = Book(self.crew, max(_LEAST_CARE / 2, book.care * work / needed))
        book.staff(decisions, won[:count])
        return {} if self.effort.should_stop() else {one.tobytes(): book.values(one, won[:count]) for one in decisions}

    def _staffed(self, decision: Flags, won: Flags) -> list[Schedule]:
        """With all the effort that is left. Of fresh outcomes, only as many as that is enough for."""
        effort, choices = self.effort, self.choices
        active = choices.active(decision, won)
        if self.listed is None:
            distinct = np.zeros(len(won))
            distinct[np.unique(active, axis=0, return_index=True)[1]] = self._work_for_an_outcome(
                _MORE_CARE_TO_REPORT * self.book.care
            )
            affordable = int(np.searchsorted(np.cumsum(distinct), effort.work_until(1), "right")) // BATCH * BATCH
            active = active[: max(affordable, _FEWEST_FRESH)]
        book, found = Book(self.crew, 0.0), list[Schedule]()
        for first in range(0, len(active), BATCH):
            if self.listed is None and effort.should_stop() and first >= _FRESH_IF_STOPPED:
                break
            book.care = 0.0
            overhead = book.work_for([decision], active[first:])
            book.care = 1.0
            seats = book.work_for([decision], active[first:]) - overhead
            most = max(2 * self.book.care, _MOST_CARE * min(1, self.seats / _FEW_SEATS) ** 3)
            book.care = float(np.clip((effort.work_until(1) - overhead) / max(1.0, seats), _LEAST_CARE, most))
            found += book.schedules(decision, active[first : first + BATCH])
        return found


def _unbeaten(own: Flags, known: Mapping[bytes, Flags], values: Mapping[bytes, Floats], caution: float) -> Flags:
    """A decision gives way to one that has done plainly better on the same outcomes."""
    ours = values[own.tobytes()]
    if len(known) == 1 or not np.isfinite(list(values.values())).all():
        return own
    best = max(known, key=lambda key: worth(values[key], caution))
    error = np.std(values[best] - ours) / np.sqrt(len(ours))
    return known[best] if worth(values[best], caution) - worth(ours, caution) > _PLAINLY * error else own
