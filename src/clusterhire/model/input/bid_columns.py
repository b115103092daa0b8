"""The projects' columns `probability` and `bid_cost`."""

from decimal import Decimal

import numpy as np

from clusterhire.arrays import Flags, ints
from clusterhire.errors import BadValueError, quoted
from clusterhire.model import values
from clusterhire.model.bids import Bids
from clusterhire.model.input.table import Findings, Table


def probability(cell: object) -> float:
    """From a percentage such as 40%, or a fraction such as 0.4. A blank is certain."""
    text = "" if values.is_blank(cell) else str(cell).strip()
    try:
        share = values.exact_number(text.removesuffix("%")) / (100 if text.endswith("%") else 1) if text else Decimal(1)
    except ValueError:
        share = None
    if share is None or share > 1:
        raise BadValueError("bad-percentage", f"{quoted(cell)} is not a probability. Give one from 0% to 100%.")
    return float(share)


def bids_in(work: Table, signed: Flags) -> Bids:
    """`signed` is in the order of the projects' names, as the result is."""
    doubts = Findings()
    order = np.argsort(np.array(work.names("name", doubts), object))
    chance = np.array(work.parsed("probability", probability, 1.0, doubts))[order]
    cost = ints(work.parsed("bid_cost", lambda cell: 0 if values.is_blank(cell) else values.cents(cell), 0, doubts))
    return Bids(np.where(signed, 1.0, chance), np.where(signed, 0, cost[order]), tuple(doubts.faults))
