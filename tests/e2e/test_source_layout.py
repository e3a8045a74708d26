"""The source is laid out as docs/architecture.md says."""

import re

import pytest
from harness import ROOT

FOLDERS = re.findall(r"^\| `((?:engine|server)/\w+)/` \|",
                     (ROOT / "docs/architecture.md").read_text(), re.MULTILINE)


def sources(folder):
    return sorted((ROOT / folder).rglob("*.[ch]"))


def test_the_table_has_every_folder():
    found = [path for top in ("engine", "server") for path in (ROOT / top).iterdir()]
    assert {ROOT / folder for folder in FOLDERS} == {path for path in found if path.is_dir()}


@pytest.mark.parametrize("folder", FOLDERS)
def test_includes_run_one_way(folder):
    allowed = FOLDERS[:FOLDERS.index(folder) + 1]
    for path in sources(folder):
        for included in re.findall(r'^#include "(\w+)/', path.read_text(), re.MULTILINE):
            assert f"{folder.split('/')[0]}/{included}" in allowed, path


def test_every_file_begins_by_saying_what_it_is_for():
    assert [path for path in sources("engine") + sources("server")
            if not path.read_text().startswith("/*")] == []
