"""Inequalities as text, such as `x({1,2,3}) + 2 x(4,1) <= 3`. It is parsed, never evaluated.

    inequality = sum ("<=" | ">=") sum
    sum        = term {("+" | "-") term}
    term       = number ["*"] arcs | number | arcs
    arcs       = "x(" stop "," stop ")" | "x(" set ")" | "x(" side ":" side ")"

As in the papers, no arc enters the depot 0 and none leaves its copy E, which matters within one
set. As the head of an arc, 0 is read as E.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NoReturn

from engine.cuts.cut import Cut
from engine.errors import InputError
from engine.inquiry.inequality import Inequality
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.problem.network import Arc

LONGEST_TEXT, MOST_TERMS = 60_000, 1_000_000
LARGEST_WEIGHT = 10_000
"""In whole numbers. Beyond it, a solver's tolerances could decide the verdict."""
END = -1

_TOKEN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+|[<>]=|=[<>]|\S")
_SPELLINGS = {"≤": "<=", "=<": "<=", "≥": ">=", "=>": ">=", "[": "(", "]": ")", "X": "x", "e": "E"}
_SPELLINGS |= {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "·": "*", "\N{MULTIPLICATION SIGN}": "*"}
_SUBSCRIPTS = re.compile(r"[xX]_(?:\{(\w{1,9}), ?(\w{1,9})\}|([0-9]{1,9})_([0-9]{1,9}|E))")


def parse_inequality(text: str, instance: Instance) -> Inequality:
    """Raises InputError, which says where the text goes wrong."""
    if len(text) > LONGEST_TEXT:
        raise InputError(f"The inequality is longer than {LONGEST_TEXT:,} characters.")
    text = _SUBSCRIPTS.sub(lambda m: f"x({m[1] or m[3]},{m[2] or m[4]})", text)
    inequality = _Parser(text, instance).inequality()
    if not inequality.weights:
        raise InputError("The inequality has no arc left in it. An arc is written as x(1,2).")
    if max(abs(weight) for _, weight in inequality.in_whole_numbers().weights) > LARGEST_WEIGHT:
        raise InputError(
            f"As whole numbers, the weights exceed {LARGEST_WEIGHT:,}, so the verdict could not "
            "be trusted. Use rounder weights, or fractions such as 1/3."
        )
    return inequality


def write_cut(cut: Cut, graph: Graph) -> str:
    """A cut on the arcs of a graph that has no stand-ins."""

    def side(nodes: Sequence[int]) -> str:
        names = ["E" if node == graph.end else str(node) for node in sorted(nodes)]
        return names[0] if len(names) == 1 else "{" + ",".join(names) + "}"

    def blocks() -> Iterator[tuple[float, str]]:
        for S, T, weight, one_to_one in cut.arcs:
            pairs = [([i], [j]) for i, j in zip(S, T, strict=True)] if one_to_one else [(S, T)]
            for tails, heads in pairs:
                if list(tails) == list(heads):
                    yield from [(weight, side(tails))] * (len(tails) > 1)
                    continue
                tails = [i for i in tails if i != graph.end]
                heads = [j for j in heads if j != graph.start]
                if tails and heads:
                    mark = "," if len(tails) == len(heads) == 1 else ":"
                    yield weight, side(tails) + mark + side(heads)

    terms = (f"{'' if weight == 1 else f'{weight:g} '}x({arcs})" for weight, arcs in blocks())
    return f"{' + '.join(terms) or 0} <= {cut.limit:g}"


class _Parser:
    def __init__(self, text: str, instance: Instance) -> None:
        self._instance, self._depot = instance, instance.depots[0]
        self._tokens = [_SPELLINGS.get(token, token) for token in _TOKEN.findall(text)]
        self._at = self._terms = 0
        self._weights: dict[Arc, Fraction] = defaultdict(Fraction)

    def inequality(self) -> Inequality:
        constant = self._sum(1)
        if self._next in ("<", ">", "="):
            raise InputError(f"Write <= or >= in place of {self._next}.")
        relation = self._expect("<=", ">=", wanted="+, -, <= or >=")
        constant += self._sum(-1)
        self._expect("", wanted="+, - or the end")
        weights = tuple((arc, w) for arc, w in sorted(self._weights.items()) if w)
        return Inequality(weights, -constant, at_least=relation == ">=")

    def _sum(self, side: int) -> Fraction:
        """Notes the arcs, as if moved to the left, and returns the constants likewise."""
        constant, sign = Fraction(), self._take("+", "-") or "+"
        while sign:
            has_number = self._next[:1] in tuple(".0123456789")
            weight = (self._fraction() if has_number else Fraction(1)) * side
            weight = -weight if sign == "-" else weight
            if not has_number or self._take("*") or self._next == "x":
                for arc in self._arcs():
                    self._weights[arc] += weight
            else:
                constant += weight
            sign = self._take("+", "-")
        return constant

    def _fraction(self) -> Fraction:
        above, below = self._number(), self._number() if self._take("/") else 1
        if not below:
            raise InputError("The inequality divides by 0.")
        return above / below

    def _number(self) -> Fraction:
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{0,9})?|\.[0-9]{1,9}", self._next):
            self._fail("a number with at most 9 digits before and after its point")
        return Fraction(self._take(self._next))

    def _arcs(self) -> list[Arc]:
        self._expect("x", wanted="a number, or arcs such as x(1,2)")
        self._expect("(")
        is_set, tails = self._next == "{", self._side()
        if is_set and self._take(")"):
            heads = tails - {self._depot}
        else:
            self._expect(",", ":", wanted="a comma or a colon")
            heads = self._side()
            if self._next == ",":
                raise InputError("An arc has two stops. A set is written in braces: x({1,2,3}).")
            self._expect(")")
            if tails == {END} or (tails == heads and len(tails) == 1):
                raise InputError("No arc leaves E, and none goes from a stop to itself.")
        self._terms += len(tails) * len(heads)
        if self._terms > MOST_TERMS:
            raise InputError(f"The inequality has more than {MOST_TERMS:,} terms.")
        heads = {self._depot if j == END else j for j in heads}
        return [(i, j) for i in tails - {END} for j in heads if i != j]

    def _side(self) -> set[int]:
        if not self._take("{"):
            return {self._stop()}
        stops = {self._stop()}
        while self._expect(",", "}", wanted="a comma or '}'") == ",":
            stops.add(self._stop())
        return stops

    def _stop(self) -> int:
        if self._take("E"):
            return END
        if not re.fullmatch("[0-9]{1,9}", self._next):
            self._fail("the number of a stop, or E")
        stop = int(self._take(self._next))
        if stop != self._depot and stop not in self._instance.request_of:
            raise InputError(f"This instance has no stop {stop}.")
        return stop

    @property
    def _next(self) -> str:
        return self._tokens[self._at] if self._at < len(self._tokens) else ""

    def _take(self, *tokens: str) -> str:
        token = self._next if self._next in tokens else ""
        self._at += bool(token)
        return token

    def _expect(self, *tokens: str, wanted: str = "") -> str:
        if self._next not in tokens:
            self._fail(wanted or repr(tokens[0]))
        return self._take(*tokens)

    def _fail(self, wanted: str) -> NoReturn:
        before = "".join(self._tokens[max(0, self._at - 7) : self._at])
        where = f"After {before[-30:]!r}" if before else "At the start"
        found = repr(self._next[:20]) if self._next else "the end"
        raise InputError(f"{where}, expected {wanted}, but found {found}.")
