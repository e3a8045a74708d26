"""Reads rules/*.txt and grows random trees from them.

A line such as "expression int:" starts a kind, and each indented line below is one way
to write it. The first way is the simplest, which shrinking aims for.

    $int, ${int}      a hole for that kind, or for a function in data.LEAVES
    ${body+loop-m1}   the same, with features switched on and off inside it
    3x ...            three times as likely
    ?loop ...         only where that feature is on
    !b1 ...           at most once in a file
    ⏎ ␍ ⇥ ␣ ∅         line feed, carriage return, tab, space, nothing

A kind belongs to a family. Expressions and statements nest to a limited depth, so each of
their kinds needs a way that leads to no more of its family. "part" and "tags" count
against no depth; the latter may hold {% %} and {{ }}, as statements do.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from generator.data import LEAVES

HEADING = re.compile(r"(expression|statement|tags|part) (\w+):")
CONDITION = re.compile(r"(?:(\d+)x|\?(\w+)|!(\w+)) +")
HOLE = re.compile(r"\$(\w+)|\$\{(\w+)((?:[+-]\w+)*)\}")
BRACKETED = re.compile(r"\([^()]*\)|\[[^][]*\]|\{[^{}]*\}|\"[^\"]*\"|'[^']*'")
VISIBLE_SPACE = str.maketrans("⏎␍⇥␣", "\n\r\t ", "∅")
WITH_TAGS = ("statement", "tags")
NESTING = ("statement", "expression")
# These become holes, so that every tag may carry whitespace control.
TAGS = {
    "{%": "${block_open}", "%}": "${block_close}", "{{": "${print_open}", "}}": "${print_close}",
}
TAG = re.compile(r"\$\{[^}]*\}|" + "|".join(map(re.escape, TAGS)))


@dataclass(frozen=True)
class Node:
    kind: str
    parts: tuple[str | Node, ...]
    family: str = "part"
    has_operator: bool = False

    def text(self, is_operand: bool = False) -> str:
        has_operands = is_operand if len(self.parts) == 1 else self.family not in WITH_TAGS
        inner = "".join(
            part if isinstance(part, str) else part.text(has_operands) for part in self.parts
        )
        return f"({inner})" if is_operand and self.has_operator else inner


@dataclass(frozen=True)
class Hole:
    kind: str
    on: frozenset[str]
    off: frozenset[str]


@dataclass
class Rule:
    parts: list[str | Hole] = field(default_factory=list)
    weight: int = 1
    needs: set[str] = field(default_factory=set)
    once: str | None = None
    has_operator: bool = False
    nests: bool = False


def has_operator(source: str) -> bool:
    while BRACKETED.search(source):
        source = BRACKETED.sub("", source)
    return re.search(r"[ |-]", source) is not None


def parse_rule(line: str, family: str) -> Rule:
    rule = Rule()
    while condition := CONDITION.match(line):
        weight, feature, once = condition.groups()
        rule.weight = int(weight or rule.weight)
        rule.needs |= {feature} if feature else set()
        rule.once = once or rule.once
        line = line[condition.end():]
    if family in WITH_TAGS:
        line = TAG.sub(lambda found: TAGS.get(found[0], found[0]), line)
    rule.has_operator = family == "expression" and has_operator(line)
    at = 0
    for hole in HOLE.finditer(line):
        on, off = (frozenset(re.findall(sign + r"(\w+)", hole[3] or "")) for sign in (r"\+", "-"))
        rule.parts.append(line[at:hole.start()].translate(VISIBLE_SPACE))
        rule.parts.append(Hole(hole[1] or hole[2], on, off))
        at = hole.end()
    rule.parts.append(line[at:].translate(VISIBLE_SPACE))
    rule.parts = [part for part in rule.parts if part]
    return rule


class Grammar:
    def __init__(self, folder: Path = Path(__file__).with_name("rules")) -> None:
        self.rules: dict[str, list[Rule]] = {}
        self.family = dict.fromkeys(LEAVES, "part")
        for path in sorted(folder.glob("*.txt")):
            self._read(path)
        for kind, rules in self.rules.items():
            for rule in rules:
                rule.nests = self._nests(kind, rule)

    def _read(self, path: Path) -> None:
        kind = ""
        for line in path.read_text(encoding="utf-8").split("\n"):
            if heading := HEADING.fullmatch(line):
                kind = heading[2]
                self.family[kind], self.rules[kind] = heading[1], []
            elif line.startswith(" "):
                self.rules[kind].append(parse_rule(line.strip(), self.family[kind]))
            elif line and not line.startswith("#"):
                raise ValueError(f"{path}: cannot read {line!r}")

    def _reaches(self, rule: Rule, family: str) -> bool:
        kinds = [part.kind for part in rule.parts if isinstance(part, Hole)]
        return any(self.family[kind] == family for kind in kinds) or any(
            self._reaches(inner, family)
            for kind in kinds
            if self.family[kind] not in NESTING
            for inner in self.rules.get(kind, ())
        )

    def _nests(self, kind: str, rule: Rule) -> bool:
        family = self.family[kind]
        families = [self.family[part.kind] if isinstance(part, Hole) else "" for part in rule.parts]
        is_alias = families == [family]
        return family in NESTING and not is_alias and self._reaches(rule, family)

    def node(self, kind: str, rule: Rule, parts: list[str | Node]) -> Node:
        return Node(kind, tuple(parts), self.family[kind], rule.has_operator)

    def simplest(self, kind: str, features: frozenset[str]) -> Node:
        if kind in LEAVES:
            return Node(kind, (LEAVES[kind](Random(0)),))
        rule = next(rule for rule in self.rules[kind] if rule.needs <= features)
        parts: list[str | Node] = [
            part if isinstance(part, str) else self.simplest(part.kind, features)
            for part in rule.parts
        ]
        return self.node(kind, rule, parts)


@dataclass
class Grower:
    """Grows the tree of one file."""

    grammar: Grammar
    random: Random
    used: set[str] = field(default_factory=set)

    def grow(self, kind: str, features: frozenset[str], depths: dict[str, int]) -> Node:
        """`depths` says how many more levels each family may nest."""
        if kind in LEAVES:
            return Node(kind, (LEAVES[kind](self.random),))
        family = self.grammar.family[kind]
        depth = depths.get(family, 1)
        rule = self._choose(kind, features, may_nest=depth > 0)
        parts: list[str | Node] = []
        for part in rule.parts:
            if isinstance(part, str):
                parts.append(part)
                continue
            inner = depths
            if rule.nests:
                inner = {**depths, family: depth - self.random.choice((1, 1, 2))}
            parts.append(self.grow(part.kind, (features | part.on) - part.off, inner))
        return self.grammar.node(kind, rule, parts)

    def _choose(self, kind: str, features: frozenset[str], may_nest: bool) -> Rule:
        rules = [
            rule
            for rule in self.grammar.rules[kind]
            if rule.needs <= features and rule.once not in self.used
            if may_nest or not rule.nests
        ]
        rule = self.random.choices(rules, [rule.weight for rule in rules])[0]
        if rule.once:
            self.used.add(rule.once)
        return rule
