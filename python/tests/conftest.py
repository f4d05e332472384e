import doctest
import os
import re
import subprocess
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[2]
# With no desktop, Mesa's device-selection layer prints errors that mean nothing.
os.environ.setdefault("NODEVICE_SELECT", "1")


def right_labels(pairs, vertices=()):
    """The smallest id of each id's component, by NetworkX."""
    pairs, graph = list(pairs), nx.Graph()
    graph.add_nodes_from([*vertices, *(end for pair in pairs for end in pair if end is not None)])
    graph.add_edges_from(pair for pair in pairs if None not in pair)
    labelled = ((min(members), members) for members in nx.connected_components(graph))
    return {vertex: label for label, members in labelled for vertex in members}


@pytest.fixture(scope="session")
def reference_graphs():
    folder = Path(os.environ.get("SSCC_GRAPHS", ROOT.parent / "shared/graphs"))
    if not (folder / "expected.tsv").exists():
        assert os.environ.get("SSCC_REQUIRE_GRAPHS") != "1", f"no reference graphs in {folder}"
        pytest.skip("no reference graphs; see docs/testing.md")
    return folder


@pytest.fixture(scope="session")
def command():
    """The `sscc` command, built from this checkout."""
    if "SSCC_COMMAND" in os.environ:
        return os.environ["SSCC_COMMAND"]
    subprocess.run(["cargo", "build", "--locked", "--quiet"], check=True, cwd=ROOT)
    return Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug/sscc"


def run_examples(page, folder, **names):
    """Runs a page's `pycon` blocks in `folder`, with these `names` defined."""
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    text = "\n".join(blocks)
    (folder / "graphs").symlink_to(ROOT / "graphs")
    test, before = doctest.DocTestParser().get_doctest(text, names, page, page, 0), Path.cwd()
    os.chdir(folder)
    try:
        results = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS).run(test)
    finally:
        os.chdir(before)
    assert results.attempted and not results.failed
