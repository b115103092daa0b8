import signal

import pytest
from effort import IS_THOROUGH, some_of
from hypothesis import settings
from serving import Served
from typer.testing import CliRunner

from clusterhire.cli.app import app

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=some_of(60, 0.5), database=None)
settings.load_profile("seeded")
# A shell makes its background jobs ignore Ctrl-C, and the tests of it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not IS_THOROUGH:
        pytest.skip("it is slow; set SLOW_TESTS=1")


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for all the tests of the page, since it takes seconds to start."""
    with Served(tmp_path_factory.mktemp("work")) as served:
        yield served


@pytest.fixture
def run():
    """Run the command line. A traceback fails the test."""

    def invoke(*words):
        return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)

    return invoke


@pytest.fixture
def firm(tmp_path):
    """Ada and Bo can do Churn for 30. Adding Cy, at 0.10, also staffs Portal."""
    folder = tmp_path / "firm"
    folder.mkdir()
    (folder / "experts.csv").write_text(
        "name,cost,capacity,skills\nAda,20,2,Python=3;SQL\nBo,10,,SQL;Design\nCy,0.10,1,python\n"
    )
    (folder / "projects.csv").write_text("name,profit,skills\nChurn,100,Python>=2;2 x SQL\nPortal,40,Design;Python\n")
    (folder / "collaborations.csv").write_text("a,b,distance\nAda,Bo,0.5\nBo,Gil,1\nGil,Cy,2\n")
    return folder
