"""Programs written against a release keep working: additions pass, and a removal fails."""

import json

import pytest
from helpers import DATA, ROOT
from released_surface import surface

from chy_symbolic import Process

RELEASES = sorted(DATA.glob("surface_*.json"))


def losses(released, current, path=""):
    if not isinstance(released, dict) or not isinstance(current, dict):
        is_now_optional = released == "KEYWORD_ONLY _empty" and current == "KEYWORD_ONLY None"
        return [] if released == current or is_now_optional else [path]
    found = [
        x for key in released for x in losses(released[key], current.get(key), f"{path}/{key}")
    ]
    # A new parameter is an addition only if old calls can leave it out.
    return found + [
        f"{path}/{key}" for key in current if key not in released and _is_required(current[key])
    ]


def _is_required(description):
    return isinstance(description, str) and " _empty" in description and "VAR_" not in description


@pytest.fixture(autouse=True)
def _in_the_clone(monkeypatch):
    monkeypatch.chdir(ROOT)


def test_nothing_released_is_gone():
    current = surface()
    assert RELEASES and [losses(json.loads(x.read_text()), current) for x in RELEASES] == [
        []
    ] * len(RELEASES)


def test_a_removal_and_a_changed_signature_are_noticed(monkeypatch):
    monkeypatch.delattr(Process, "phi")
    monkeypatch.setattr(Process.rank, "__kwdefaults__", {"at": 1})
    monkeypatch.setattr(Process, "extra", Process.kernel, raising=False)
    monkeypatch.setattr(Process, "sectors", Process.names)
    assert losses(json.loads(RELEASES[0].read_text()), surface()) == [
        "/python/Process/phi",
        "/python/Process/rank/at",
        "/python/Process/sectors/word",
    ]
