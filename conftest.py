import shutil

import pytest
from hypothesis import settings

from chy_symbolic.formulas.random_points import CHANCE

settings.register_profile(
    "seeded", derandomize=True, max_examples=100, deadline=None, database=None
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _random_checks_are_seeded(request):
    """Let a test draw the same points in every run, so that a failure can be repeated."""
    CHANCE.seed(request.node.nodeid)


@pytest.fixture(autouse=True)
def _docstrings_save_to_a_temporary_folder(request, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(request.config.rootpath / "examples", folder / "examples")
        monkeypatch.chdir(folder)
