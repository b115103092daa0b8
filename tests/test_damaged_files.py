"""A damaged kernel cache is made again, and a damaged plan gets a message."""

import json
from functools import reduce
from operator import getitem

import numpy as np
import pytest

import clusterhire
from clusterhire.compiled import kernel, kernels, on_compile
from clusterhire.compiled.cache import LONGEST_NAME


def _total(numbers):
    return numbers.sum()


def test_a_damaged_kernel_is_compiled_again(tmp_path, monkeypatch):
    def has_to_compile():
        compiled = []
        with on_compile(lambda: compiled.append(True)):
            assert kernel(_total)(np.arange(4)) == 6
        return bool(compiled)

    monkeypatch.setattr(kernels, "cache_folder", lambda: tmp_path)
    assert [has_to_compile(), has_to_compile()] == [True, False]
    (file,) = (path for path in tmp_path.rglob("*") if path.is_file())
    assert len(str(file.relative_to(tmp_path))) <= LONGEST_NAME
    whole = file.read_bytes()
    for damaged in (whole[: len(whole) // 2], whole[:999] + bytes([whole[999] ^ 1]) + whole[1000:]):
        file.write_bytes(damaged)
        assert [has_to_compile(), has_to_compile()] == [True, False]


@pytest.fixture
def replan_with(run, tmp_path):
    """Replans from a plan in which one key has another value, or with None is gone."""
    (firm := tmp_path / "firm").mkdir()
    (firm / "experts.csv").write_text("name,skills,rate\nAnn,A,1\nBob,B,1\n")
    (firm / "projects.csv").write_text("name,profit,skills,start,end\nAudit,900,A;B,2027-01-04,2027-01-29\n")
    (firm / "collaborations.csv").write_text("a,b\nAnn,Bob\n")
    content = clusterhire.solve(clusterhire.read(firm, calendar=True), net=True).to_dict() | {"changes": {"taken": []}}

    def replan(path, value, *flags):
        holder = reduce(getitem, path[:-1], content)
        holder.pop(path[-1]) if value is None else holder.update({path[-1]: value})
        (tmp_path / "plan.json").write_text(json.dumps(content))
        return run("replan", firm, tmp_path / "plan.json", "--out", tmp_path / "new.xlsx", *flags)

    return replan


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("starts", "Audit"), None, '"starts" has no date for "Audit"'),
        (("starts",), None, '"starts" is missing'),
        (("hired",), ["\ud800"], '"hired" has a wrong value'),
        (("assignments", 0, "end"), "9999-12-31", '"assignments" has a wrong value'),
        (("changes", "moved"), [{"project": 7}], '"moved" has a wrong value'),
        (("changes", "shifted"), [{}], '"shifted" has a wrong value'),
    ],
)
def test_a_damaged_plan_is_refused_by_its_key(replan_with, path, value, words):
    result = replan_with(path, value, "--as-of", "2027-01-12")
    assert result.exit_code == 2 and f"plan.json: The plan is damaged: {words}." in result.stderr


def test_a_figure_that_follows_from_the_decisions_may_be_missing(replan_with):
    assert "every pair has a path" in replan_with(("unreachable_pairs",), None).stdout
