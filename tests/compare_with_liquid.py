#!/usr/bin/python3
"""Render random templates with platen and with Ruby's Liquid, and list those that differ.

Each difference is shrunk and printed as a case for tests/cases/, with Ruby's result. What
platen did instead, and the totals, go to standard error. The same seed gives the same templates.

Every fourth template escapes its values. Its output must be Ruby's once that is undone, which
shows that filters and comparisons see through the escaping in captured text.
"""

from __future__ import annotations

import html
import json
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path
from random import Random

import case_files
from case_files import Case
from generator.comparison import argument_parser, print_outcomes, print_totals
from generator.grammar import Grammar, Grower, Node
from generator.runner import Outcome, render_many, render_one
from generator.samples import FOLDER
from generator.shrink import shrink_tree

GENERATOR = Path(__file__).with_name("generator")
BATCH_SIZE = 500
CONTEXT = {
    "s": "hello", "sentence": " One two,  three\r\nfour\n", "blank_text": " ", "digits": "42",
    "html": "<p>Tom & 'Jo'</p><!-- > --><script>x</script>", "key": "name", "with-dash": 7,
    "i": 3, "r": 2.5, "price": 19.99, "yes": True, "no": False, "null_value": None,
    "created": "2020-03-04T05:06:07+02:00", "none": [], "empty_hash": {},
    "numbers": [3, 1, 2, 2, 10], "words": ["b", "A", "it's", "a"],
    "mixed": [1, "a", None, [2.0, [3]], {"q": 1e20}, True],
    "user": {"name": "Ada O'Neil", "tags": ["x", "y"]},
    "people": [{"name": "Cy", "age": 2, "admin": True}, {"name": "al", "age": None},
               {"name": "Bo", "age": 1, "admin": False}, {"name": "Al", "age": 2}],
}

Trees = dict[str, Node]


class Ruby:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        assert process.stdin and process.stdout
        self.questions, self.answers = process.stdin, process.stdout

    def render(self, case: Case) -> Outcome:
        print(json.dumps(case), file=self.questions, flush=True)
        return Outcome(*json.loads(self.answers.readline()))


def grow(grammar: Grammar, name: str, escapes: bool) -> Trees:
    """The name is the seed."""
    random = Random(name)
    extension = ".html.liquid" if escapes else ".txt.liquid"
    features = {"includes"} if escapes else {"includes", "verbatim"}
    depths = {"main": random.choice((0, 1, 2)), "part": 1, "leaf": 0}
    return {
        FOLDER + role + extension: Grower(grammar, random).grow(
            f"{role}_file", frozenset(features | {role, "leaps"}), {"statement": depth}
        )
        for role, depth in depths.items()
    }


def case_of(name: str, trees: Trees) -> Case:
    files: dict[str, str] = {}
    for file, tree in trees.items():
        if not files or any(file.partition(".")[0] in source for source in files.values()):
            files[file] = tree.text()
    context = {key: value for key, value in CONTEXT.items() if key in "".join(files.values())}
    return {"name": name, "files": files, "template": next(iter(files)), "context": context,
            "options": {"undefined": "lenient", "escape": "plain"}}


def agree(case: Case, wanted: Outcome, got: Outcome) -> bool:
    if ".html" in case["template"]:
        got = Outcome(got.kind, html.unescape(got.text))
    return got.agrees_with(wanted)


def shrink(grammar: Grammar, trees: Trees, holds: Callable[[Trees], bool]) -> Trees:
    def holds_with(file: str, tree: Node) -> bool:
        return holds({**trees, file: tree})

    simplest = partial(grammar.simplest, features=frozenset())
    for file in 2 * list(trees):
        trees = {**trees, file: shrink_tree(simplest, trees[file], partial(holds_with, file))}
    return trees


def report(grammar: Grammar, ruby: Ruby, platen: str, name: str, trees: Trees) -> None:
    def differs(smaller: Trees) -> bool:
        case = case_of(name, smaller)
        return not agree(case, ruby.render(case), render_one(platen, case))

    case = case_of(name, shrink(grammar, trees, differs))
    wanted, got = ruby.render(case), render_one(platen, case)
    error = {"code": "render_failed", "place": "", "message": ""}
    result: Case = {"expect": wanted.text} if wanted.kind == "output" else {"error": error}
    print(case_files.dump({**case, **result}), flush=True)
    print_outcomes("Ruby", wanted, got)


def compare(ruby: Ruby, platen: str, seed: str, count: int, most_shown: int) -> Counter[str]:
    grammar = Grammar(GENERATOR / "liquid_rules")
    totals: Counter[str] = Counter()
    for start in range(0, count, BATCH_SIZE):
        samples = {
            (name := f"generated/{seed}-{number}"): grow(grammar, name, escapes=number % 4 == 3)
            for number in range(start, min(start + BATCH_SIZE, count))
        }
        cases = [case_of(name, trees) for name, trees in samples.items()]
        for case, got in zip(cases, render_many(platen, cases)):
            wanted = ruby.render(case)
            totals[wanted.kind] += 1
            if not agree(case, wanted, got):
                totals["differences"] += 1
                if totals["differences"] <= most_shown:
                    report(grammar, ruby, platen, case["name"], samples[case["name"]])
    return totals


def main() -> int:
    args = argument_parser(__doc__).parse_args()

    with subprocess.Popen(["ruby", GENERATOR / "liquid_engine.rb"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, encoding="utf-8") as process:
        totals = compare(Ruby(process), args.platen, args.seed, args.count, args.show)
    print_totals("Ruby", totals)
    return 1 if totals["differences"] else 0


if __name__ == "__main__":
    sys.exit(main())
