"""Who is closest to a hire."""

from clusterhire.analysis.shared.account import MOST_SHOWN, Account
from clusterhire.analysis.shared.what_if import WhatIf
from clusterhire.arrays import Ints
from clusterhire.network.routes import nearest_teammates
from clusterhire.words import figure, listing


def closest_teammates(what_if: WhatIf, expert: int, team: Ints) -> Account:
    closest = nearest_teammates(what_if.request.distances, expert, team, MOST_SHOWN)
    facts = {"closest": [{"name": path[-1], "distance": apart, "path": path} for apart, path in closest]}
    if closest:
        ways = [f"{path[-1]} ({figure(apart)}, {_way(path)})" for apart, path in closest]
        return Account(facts, [f"Closest teammates, by distance in the network: {listing(ways)}."])
    is_cut_off = what_if.request.distances.present and len(team) > 1
    return Account(facts, ["They have no path to any teammate."] if is_cut_off else [])


def _way(path: list[str]) -> str:
    return f"through {' → '.join(path[1:-1])}" if path[2:] else "directly"
