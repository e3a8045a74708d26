"""Whole cases: the trees of their files, a context and settings."""

from __future__ import annotations

import re
from dataclasses import dataclass
from random import Random
from typing import Any

from generator import data
from generator.grammar import Grammar, Grower, Node
from case_files import Case

# Every file lies in this folder, which the runner renames to put many cases side by side.
FOLDER = "case/"
FILE_NAME = re.compile(FOLDER + r"(main|page|middle|base|part|lib)\.(?:txt|html)")


@dataclass(frozen=True)
class Sample:
    name: str
    template: str
    trees: dict[str, Node]
    context: dict[str, Any]
    options: dict[str, Any]
    features: frozenset[str]

    def files(self) -> dict[str, str]:
        """The template and the files that it can reach."""
        files: dict[str, str] = {}
        names = [self.template]
        for name in names:
            if name in self.trees and name not in files:
                files[name] = self.trees[name].text()
                names += names_in(files[name])
        return files

    def case(self) -> Case:
        return {
            "name": self.name,
            "files": self.files(),
            "template": self.template,
            "context": self.context,
            "options": {**self.options, "escape": "plain"},
        }


def names_in(source: str) -> list[str]:
    return [found[0] for found in FILE_NAME.finditer(source)]


def make_sample(grammar: Grammar, name: str, settings: dict[str, Any]) -> Sample:
    """The name is the seed."""
    random = Random(name)
    features = frozenset({
        "direct",
        "lines" if "line_statement_prefix" in settings else "no_lines",
        "angles" if "block_start_string" in settings else "braces",
    })
    # Half of the cases are a few deep expressions, the others many statements with shallow ones.
    role, depths = random.choice((
        ("main", {"statement": 0, "expression": 3}), ("page", {"statement": 2, "expression": 1}),
    ))
    names = [f"{FOLDER}{role}.{random.choice(('txt', 'html'))}"]
    trees: dict[str, Node] = {}
    for file in names:
        if file not in trees:
            kind = file.removeprefix(FOLDER).partition(".")[0] + "_file"
            trees[file] = Grower(grammar, random).grow(kind, features, depths)
            names += names_in(trees[file].text())
            depths = {**depths, "statement": 1}
    options = {**settings, "undefined": data.undefined_mode(random)}
    return Sample(name, names[0], trees, data.context(random), options, features)
