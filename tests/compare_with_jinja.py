#!/usr/bin/python3
"""Render random templates with platen and with real Jinja2, and list those that differ.

Each difference is shrunk and printed as a case for tests/cases/, with Jinja2's result.
What platen did instead, and the totals, go to standard error. The same seed gives the
same templates.
"""

from __future__ import annotations

import sys
import warnings
from collections import Counter
from collections.abc import Iterator
from random import Random

import case_files
import jinja_oracle
from generator import data
from generator.comparison import argument_parser, print_outcomes, print_totals
from generator.grammar import Grammar
from generator.runner import DaemonFailed, Outcome, render_many, render_one
from generator.samples import Sample, make_sample
from generator.shrink import shrink

# Each batch has its own daemon and settings.
BATCH_SIZE = 100


def render_with_jinja(sample: Sample) -> Outcome:
    try:
        return Outcome("output", jinja_oracle.render(sample.case()))
    except jinja_oracle.RenderError as error:
        return Outcome("error", str(error))


def batches(grammar: Grammar, seed: str, count: int) -> Iterator[list[Sample]]:
    for start in range(0, count, BATCH_SIZE):
        settings = data.settings(Random(f"{seed}/{start}"))
        numbers = range(start, min(start + BATCH_SIZE, count))
        yield [make_sample(grammar, f"generated/{seed}-{number}", settings) for number in numbers]


def report(grammar: Grammar, platen: str, sample: Sample, wanted: Outcome, got: Outcome) -> None:
    def differs_alike(smaller: Sample) -> bool:
        ours = render_one(platen, smaller.case())
        if ours.kind != got.kind:
            return False
        theirs = render_with_jinja(smaller)
        return theirs.kind == wanted.kind and not theirs.agrees_with(ours)

    if differs_alike(sample):
        sample = shrink(grammar, sample, differs_alike)
        wanted, got = render_with_jinja(sample), render_one(platen, sample.case())
    print(case_files.dump(jinja_oracle.resolve(sample.case())), flush=True)
    print_outcomes("Jinja2", wanted, got)


def compare(platen: str, seed: str, count: int, most_shown: int) -> Counter[str]:
    grammar = Grammar()
    totals: Counter[str] = Counter()
    for samples in batches(grammar, seed, count):
        cases = [sample.case() for sample in samples]
        try:
            outcomes = render_many(platen, cases)
        except DaemonFailed as error:
            print(f"the daemon failed from {samples[0].name} on: {error}", file=sys.stderr)
            totals["daemon failures"] += 1
            outcomes = [render_one(platen, case) for case in cases]
        for sample, got in zip(samples, outcomes):
            wanted = render_with_jinja(sample)
            totals[wanted.kind] += 1
            if not got.agrees_with(wanted):
                totals["differences"] += 1
                if totals["differences"] <= most_shown:
                    report(grammar, platen, sample, wanted, got)
    return totals


def main() -> int:
    args = argument_parser(__doc__).parse_args()

    # Python remarks on the code that Jinja2 makes of templates such as `1[0]`.
    warnings.simplefilter("ignore", SyntaxWarning)
    totals = compare(args.platen, args.seed, args.count, args.show)
    print_totals("Jinja2", totals)
    return 1 if totals["differences"] or totals["daemon failures"] else 0


if __name__ == "__main__":
    sys.exit(main())
