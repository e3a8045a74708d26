"""`platen dump`, held to the snapshots in tests/snapshots/, which show changes to the compiler.

After a deliberate change, write one anew and read the difference:

    build/platen dump NAME --templates tests/snapshots > tests/snapshots/NAME.dump
"""

import pytest
from harness import ROOT, run_platen

SNAPSHOTS = ROOT / "tests/snapshots"


@pytest.mark.parametrize("snapshot", sorted(SNAPSHOTS.glob("*.dump")), ids=lambda path: path.stem)
def test_snapshot(snapshot):
    assert run_platen("dump", snapshot.stem, templates=SNAPSHOTS).out == snapshot.read_text()


def test_a_template_that_is_broken_or_absent(cli):
    broken = cli("dump", "a.txt", files={"a.txt": "\n{% if %}"})
    assert (broken.status, broken.out) == (1, "") and broken.err.startswith("a.txt:2:")
    absent = cli("dump", "b.txt")
    assert absent.status == 1 and "did you mean 'a.txt'" in absent.err
