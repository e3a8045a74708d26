#!/usr/bin/python3
"""Render random Handlebars or Mustache templates with platen and with npm's engine of that name.

Each difference is shrunk and printed as a case for tests/cases/, with the other engine's result.
The same seed gives the same templates. With --cases, it checks the outputs in case files against
that engine instead, but for cases whose remark begins with "platen".
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Any

import case_files
from case_files import Case
from generator import logicless
from generator.comparison import argument_parser, print_outcomes, print_totals
from generator.logicless import Piece, text_of
from generator.runner import Outcome, render_many, render_one
from generator.samples import FOLDER
from generator.shrink import smaller_values

TESTS = Path(__file__).resolve().parent
BATCH_SIZE = 250
# The original's outcome for a template, and whether ours agrees.
Verdict = tuple[Outcome, bool]


class Reference:
    """npm's engines, in one process of Node.js."""

    def __init__(self) -> None:
        modules = TESTS.parent / "build/test-packages/node_modules"
        self.process = subprocess.Popen(
            ["node", TESTS / "generator/javascript_engines.cjs"], encoding="utf-8",
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            env={**os.environ, "NODE_PATH": str(modules)},
        )

    def render(self, case: Case) -> Outcome:
        assert self.process.stdin and self.process.stdout
        files = {name.removeprefix(FOLDER): source for name, source in case["files"].items()}
        template = case["template"].removeprefix(FOLDER)
        request = {"files": files, "template": template, "context": case.get("context", {})}
        print(json.dumps(request), file=self.process.stdin, flush=True)
        ((kind, text),) = json.loads(self.process.stdout.readline()).items()
        return Outcome(kind, text)

    def close(self) -> None:
        self.process.communicate()


@dataclass(frozen=True)
class Sample:
    name: str
    syntax: str
    trees: dict[str, Piece]
    context: dict[str, Any]

    def case(self) -> Case:
        extension = logicless.WRITERS[self.syntax].extension
        files = {FOLDER + name + extension: text_of(tree) for name, tree in self.trees.items()}
        options = {"syntax": self.syntax, "escape": "plain", "undefined": "lenient"}
        return {"name": self.name, "files": files, "template": next(iter(files)),
                "context": self.context, "options": options}

    def smaller(self) -> Iterator[Sample]:
        for name, tree in self.trees.items():
            pieces: list[Piece] = [[], *logicless.smaller_pieces(tree)] if tree else []
            for piece in pieces:
                yield replace(self, trees={**self.trees, name: piece})
        yield from (replace(self, context=context) for context in smaller_values(self.context))


def make_sample(syntax: str, name: str) -> Sample:
    random = Random(name)
    trees = logicless.WRITERS[syntax](random).files()
    return Sample(name, syntax, trees, logicless.make_context(random))


def shrink(sample: Sample, holds: Callable[[Sample], bool]) -> Sample:
    while smaller := next(filter(holds, sample.smaller()), None):
        sample = smaller
    return sample


def report(reference: Reference, platen: str, sample: Sample) -> None:
    kind = reference.render(sample.case()).kind

    def differs(smaller: Sample) -> bool:
        wanted = reference.render(smaller.case())
        return wanted.kind == kind and not wanted.agrees_with(render_one(platen, smaller.case()))

    case = shrink(sample, differs).case()
    wanted, got = reference.render(case), render_one(platen, case)
    print(case_files.dump({**case, "expect": wanted.text}), flush=True)
    print_outcomes("npm", wanted, got)


def compare_random(reference: Reference, args: argparse.Namespace) -> Iterator[Verdict]:
    shown = 0
    for start in range(0, args.count, BATCH_SIZE):
        numbers = range(start, min(start + BATCH_SIZE, args.count))
        samples = [make_sample(args.syntax, f"generated/{args.seed}-{n}") for n in numbers]
        cases = [sample.case() for sample in samples]
        for sample, case, got in zip(samples, cases, render_many(args.platen, cases)):
            wanted = reference.render(case)
            if not wanted.agrees_with(got) and shown < args.show:
                shown += 1
                report(reference, args.platen, sample)
            yield wanted, wanted.agrees_with(got)


def compare_cases(reference: Reference, paths: list[Path]) -> Iterator[Verdict]:
    for case in (case for path in paths for case in case_files.load(path)):
        if not case.get("remark", "").startswith("platen"):
            wanted = reference.render(case)
            written = Outcome("output" if "expect" in case else "error", case.get("expect", ""))
            if not wanted.agrees_with(written):
                print(f"{case['name']}: npm gives {wanted.kind} {wanted.text[:300]!a}")
            yield wanted, wanted.agrees_with(written)


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--syntax", choices=logicless.WRITERS, default="handlebars")
    parser.add_argument("--cases", type=Path, nargs="+", help="case files to check instead")
    args = parser.parse_args()

    reference = Reference()
    try:
        results = list(
            compare_cases(reference, args.cases) if args.cases else compare_random(reference, args)
        )
    finally:
        reference.close()
    totals = Counter(wanted.kind for wanted, _ in results)
    totals["differences"] = sum(not agrees for _, agrees in results)
    print_totals("npm", totals)
    return 1 if totals["differences"] else 0


if __name__ == "__main__":
    sys.exit(main())
