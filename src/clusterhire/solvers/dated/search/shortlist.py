"""What the search reads and never changes: the instance as records, with each slot's most promising people."""

from typing import NamedTuple

from clusterhire.arrays import Array, Floats, Ints
from clusterhire.compiled import Float32, Int32, Records
from clusterhire.solvers.dated.instance.arrays import Absences
from clusterhire.solvers.dated.instance.formulation import Shortfall

HOPELESS = 0.15  # a start that loses this share of a mean profit at the multipliers is not offered freed time
FOLLOWS, PRECEDES, NEEDS, NEEDED_BY, RIVAL = range(5)


class Project:
    """A project, with its ranges of roles, home seats and starts. A range runs from `first_` up to `after_`."""

    first_role: Int32
    after_role: Int32
    first_seat: Int32
    after_seat: Int32
    first_start: Int32
    after_start: Int32
    first_link: Int32
    after_lag: Int32  # its lags come first among its links
    after_link: Int32
    heads: Int32
    profit: float
    split_credit: float
    claim: int


class Start:
    """A project with one slip."""

    project: Int32
    slip: Int32
    first: Int32  # the periods that its roles span
    after: Int32
    charge: float
    margin: float  # profit less pay, charges and time costs, at the multipliers


class Link:
    """A link as one of its two projects sees it. In a lag, the follower's slip is at least `weeks` more."""

    kind: Int32
    other: Int32
    weeks: Int32


class Role:
    """A role, with its range of home seats. Those of its pins come first."""

    project: Int32
    heads: Int32  # without those that are pinned whole
    load: Int32
    half_load: Int32
    size: Int32  # this and the next are columns of `Shortlist.time_cost`
    half_size: Int32
    may_split: Int32
    may_halve: Int32
    open_pair: Int32  # or NOBODY
    has_incumbents: Int32
    length: Int32
    offsets: Int32
    first_seat: Int32
    after_seat: Int32
    first_pair: Int32
    after_pair: Int32
    slot_less_start: Int32  # its first slot at a start is this plus the start times `offsets`
    worth: Float32  # a seat's share of the project's profit
    share: float  # its load, in days
    weight: float
    split_charge: float  # for each of its tasks; 0 if it may not be split
    split_guide: float  # the same, but never so low that repair cuts it for no gain


class Home:
    """A seat that belongs to one role for good. Each head has one, and each pinned part."""

    pin: Int32  # the only pair that may have it, or NOBODY
    first_day: Int32  # this and the next two are set only for a pinned part
    after_day: Int32
    halves: Int32


class Slot:
    """A role at one start: its periods, and its range of choices. Those who could do all of it come first."""

    role: Int32
    start: Int32
    first: Int32
    after: Int32
    first_day: Int32
    first_choice: Int32
    after_whole: Int32
    after_choice: Int32
    cost: Float32  # the least at the multipliers, and infinite if it cannot be staffed


class Pair:
    """A role and someone who may fill it."""

    person: Int32
    is_incumbent: Int32
    is_settled: Int32  # an incumbent who must stay, so that moving their task is of no use
    first_kept: Int32  # its rows of `Shortlist.kept`
    after_kept: Int32
    pay: float  # this and the next two are for a whole seat
    charge: float
    steering: float
    day_charge: float


class Choice:
    """One of a slot's most promising people."""

    person: Int32
    pair: Int32
    pay: Float32
    charge: Float32  # with the steering
    time_cost: Float32


class PersonChoice:
    """A choice, filed under its person, to find the work that their freed time could go to."""

    first: Int32
    after: Int32
    reach: Int32  # the latest `after` of this one and the person's earlier ones
    load: Int32  # the least of it that they could take
    project: Int32
    start: Int32
    slot: Int32
    pair: Int32


class Shortlist(NamedTuple):
    """The instance as records for the kernels. Each slot lists only the people who look cheapest."""

    projects: Records[Project]
    starts: Records[Start]
    links: Records[Link]
    roles: Records[Role]
    homes: Records[Home]
    slots: Records[Slot]
    pairs: Records[Pair]
    choices: Records[Choice]
    person_choices: Records[PersonChoice]  # by person, and then by first period
    person_choice_start: Ints
    fee: Floats
    hire_charge: Floats
    day_pay: Floats
    open_person: int
    period_at: Array
    priced_period_at: Array  # this and the next are the relaxation's, and the next is empty without shaping
    time_cost: Floats
    days_a_week: int
    absences: Absences
    kept: Ints  # as in the formulation, as are the next two
    penalty: float
    thrift: float
    steering: Shortfall
    use_per_day: Floats  # this and the next are the instance's workloads, and empty until ties are settled
    spare_levels: Floats
    distance: Floats  # empty where it is not weighed
    start_draws: Array  # starts, each as often as it should be tried. Projects with the same people are together
    role_draws: Array  # in the same order, each once for each head
    part: float  # the share of those that the operators draw from at one time
    sweep_work: float  # in which that part moves once through them all
    required: Ints  # all that a state may require
    with_lags: Ints  # projects that can start
    with_rivals: Ints
    lag_density: float  # these two are from `link_densities`
    rival_density: float
    longest: int  # slot, in periods
    mean_profit: float
    mean_pay: float  # of a project, with its cheapest people
    mean_fee: float
