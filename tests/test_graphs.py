"""The graphs that users get, each against another route to the same facts."""

import sys

import networkx
import pytest
from helpers import at, generic

from chy_symbolic import ChyError, Process


def test_an_entry_has_the_ancestors_of_its_name():
    g = Process(7, 3).right_inverse(inverse="recursive")
    graph, entry = g.definition_graph(), g.entry(1543267, 1234567)
    ancestors = networkx.ancestors(graph, "G_1543267_1234567")
    assert networkx.is_directed_acyclic_graph(graph) and len(ancestors) > 1
    assert ancestors | {"G_1543267_1234567"} == {x.name for x, _ in entry.definitions}


def test_the_nesting_of_lines():
    process = Process(8, 4)
    for word in process.words("W3"):
        spans = {a: set(word[word.index(a) + 1 : word.index(9 - a)]) for a in range(1, 5)}
        inside = networkx.DiGraph((a, b) for a in spans for b in spans if b in spans[a])
        for ordering in (word, word[3:] + word[:3], word[::-1]):
            graph = process.nesting_graph(ordering)
            assert set(graph.edges) == set(networkx.transitive_reduction(inside).edges)
            assert dict(graph.nodes("level")) == networkx.shortest_path_length(graph, 1)
    with pytest.raises(ChyError, match="crossed"):
        Process(6, 3).nesting_graph(132456)


def test_the_order_of_blocks():
    process = Process(7, 3)
    graph, f = process.block_graph(), process.bcj_matrix(at=at(generic(7)))
    blocks = dict(graph.nodes(data=True))
    assert sorted(w for block in blocks.values() for w in block["rows"]) == list(process.basis)
    assert networkx.is_directed_acyclic_graph(graph)
    assert set(graph.edges) == {
        (a, b)
        for a in blocks
        for b in blocks
        if a != b and any(f[w, u] for w in blocks[a]["rows"] for u in blocks[b]["columns"])
    }


def test_a_lack_of_matplotlib_is_told_before_the_blocks_are_computed(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    monkeypatch.delattr("chy_symbolic.rank.structure._pattern")
    with pytest.raises(ChyError, match=r"\[plot\]"):
        Process(10, 3).plot_blocks()
