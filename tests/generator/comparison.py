"""What the compare_with_*.py scripts share: their flags, and the way they report."""

from __future__ import annotations

import argparse
import sys
from collections import Counter

from generator.runner import Outcome


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--platen", default="build/platen")
    parser.add_argument("--seed", default="1")
    parser.add_argument("--count", type=int, default=1000, help="templates to compare")
    parser.add_argument("--show", type=int, default=20, help="differences to shrink and print")
    return parser


def print_outcomes(original: str, wanted: Outcome, got: Outcome) -> None:
    for engine, outcome in ((original, wanted), ("platen", got)):
        print(f"    {engine}: {outcome.kind} {outcome.text[:300]!a}", file=sys.stderr)


def print_totals(original: str, totals: Counter[str]) -> None:
    """`totals` counts the original engine's outcomes by kind, and the "differences"."""
    print(f"{totals['output'] + totals['error']} compared, "
          f"{totals['output']} rendered by {original}, {totals['differences']} differed",
          file=sys.stderr)
