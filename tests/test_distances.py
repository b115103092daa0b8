from contextlib import contextmanager
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest
from firms import Firm
from hypothesis import given
from hypothesis import strategies as st

from clusterhire.network.distances import Distances
from clusterhire.network.row_cache import RowCache, add_row

NAMES = [f"N{number}" for number in range(9)]
LENGTHS = st.sampled_from([[1], [2.5], [0], [0, 0.1, 1 / 3, 4]])
LINKS = LENGTHS.flatmap(
    lambda lengths: st.lists(
        st.tuples(st.sampled_from(NAMES), st.sampled_from(NAMES), st.sampled_from(lengths)), min_size=1
    )
)


def firm_of(names, links):
    return Firm({name: (1, 1, {"x": 1}) for name in names}, {"P": (1, {"x": (0, 1)})}, links, 1)


def assert_matches_networkx(firm, threads=1):
    distances = firm.problem()._data.distances(99, threads)
    between, names = firm.distance(99), sorted(firm.experts)
    truth = np.array([[between(a, b) for b in names] for a in names])
    everyone = np.arange(len(names))
    assert np.allclose(distances.table(everyone, everyone) * distances.unit, truth)
    assert np.allclose(distances.sums(everyone[::2], everyone[1:]) * distances.unit, truth[::2, 1:].sum(axis=0))
    assert distances.communication(everyone) == (pytest.approx(truth.sum() / 2), (truth == 99).sum() // 2)
    assert distances.communication(everyone[1:])[0] == pytest.approx(truth[1:, 1:].sum() / 2)
    cache, sums = RowCache.among(distances, everyone, memory_cap=16 * len(names)), np.zeros(len(names))
    for person in [*everyone, *everyone[::-1]]:
        add_row(cache, person, sums)
    assert len(cache.rows) == 2
    assert np.allclose(sums * distances.unit, 2 * truth.sum(axis=0))


@given(LINKS)
def test_distances_are_those_of_networkx(links):
    assert_matches_networkx(firm_of(NAMES[:6], links))


@contextmanager
def meeting_half_way(marks):
    """As in a vast network, with so many nodes kept around each target."""
    with (
        patch.object(Distances, "is_vast", True),
        patch.object(Distances, "work_per_member", return_value=0),
        patch.object(Distances, "_marks_each", return_value=marks),
    ):
        yield


@given(LINKS, st.integers(1, 10))
def test_searches_that_meet_find_the_same(links, marks):
    with meeting_half_way(marks):
        assert_matches_networkx(firm_of(NAMES[:6], links))


@pytest.mark.parametrize("lengths", [[1], [1, 0.3, 2, 0, 9]])
@pytest.mark.parametrize("graph", [nx.gnm_random_graph(1500, 2200, seed=1), nx.lollipop_graph(20, 400)])
def test_searches_meet_where_they_can_stop_early(graph, lengths):
    links = [(f"N{a}", f"N{b}", lengths[(a + b) % len(lengths)] * 0.13) for a, b in graph.edges]
    with meeting_half_way(40):
        assert_matches_networkx(firm_of([f"N{number}" for number in range(0, 450, 5)], links))


@pytest.mark.parametrize("lengths", [[1], [1, 0.3, 2]])
def test_many_sources_on_several_threads(lengths):
    graph = nx.gnm_random_graph(700, 10_500, seed=1)
    links = [(f"N{a}", f"N{b}", lengths[(a + b) % len(lengths)]) for a, b in graph.edges]
    assert_matches_networkx(firm_of([f"N{number}" for number in range(560, 705)], links), threads=2)


@given(LINKS)
def test_the_default_unreachable_distance_is_just_past_every_path(links):
    firm = firm_of(NAMES[:3], links)
    longest = max(max(row.values()) for _, row in nx.all_pairs_dijkstra_path_length(firm.graph()))
    default = firm.problem()._data.distances().unreachable
    assert longest < default <= (2.2 * longest + 1e-9 if longest else 4)
    assert default == firm_of(NAMES[5:], links).problem()._data.distances().unreachable
