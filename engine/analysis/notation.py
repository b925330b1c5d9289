"""Inequalities as text, such as `x({1,2,3}) + 2 x(4,1) <= 3`. Text is parsed, never evaluated.

    inequality = sum ("<=" | ">=" | "=") sum
    sum        = term {("+" | "-") term}
    term       = fraction | [fraction ["*"]] (arcs | "|" set "|")
    fraction   = number ["/" number]
    arcs       = "x(" stop "," stop ")" | "x(" set ")" | "x(" side ":" side ")"
               | "x(" delta ")" | delta
    delta      = "delta" ["+" | "-"] "(" (set | stop {"," stop}) ")"
    side       = stop | set
    set        = "{" stop {"," stop} "}" | name

delta+(S) are the arcs that leave S, delta-(S) those that enter it, and delta(S) both. A set gets a
name by a definition such as `S = {1,2,3}`, before or after the inequality. If only one set is
written, S stands for it without a definition, as in `x({1,2,3}) <= |S| - 1`.

As in the papers, no arc enters the depot 0, and no arc leaves its copy E. So x({0,1}) is only the
arc from 0 to 1. Where 0 is written as the head of an arc, it is read as E.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NoReturn

from engine.analysis.inequality import Inequality
from engine.analysis.spellings import DELTA, spelled_out
from engine.cuts.cut import Arcs, Cut
from engine.errors import InputError
from engine.preprocess.graph import Graph
from engine.problem.instance import Instance
from engine.problem.network import Arc

MAX_TERMS = 1_000_000
MAX_WEIGHT = 10_000
"""The limit on the weights once they are scaled to integers. With larger ones, the solver's
tolerances could decide whether an inequality is called valid."""
END = -1
"""The number that stands for E while parsing."""

_TOKEN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+|[<>=]=|=[<>]|\S")
_SYNONYMS = {
    "≤": "<=",
    "=<": "<=",
    "≥": ">=",
    "=>": ">=",
    "==": "=",
    "⁺": "+",
    "⁻": "-",
    "[": "(",
    "]": ")",
    "X": "x",
    "e": "E",
    "\N{MINUS SIGN}": "-",
    "\N{EN DASH}": "-",
    "·": "*",
    "\N{MULTIPLICATION SIGN}": "*",
}


def parse_inequality(text: str, instance: Instance) -> Inequality:
    """Parse an inequality on this instance, or raise an InputError that says what is wrong."""
    return _checked(_Parser(spelled_out(text), instance).inequality(), "inequality")


def parse_expression(text: str, instance: Instance) -> Inequality:
    """Parse a sum of arcs, such as `x(0,1) + x({2,3})`. Return the inequality `sum <= 0`."""
    return _checked(_Parser(spelled_out(text), instance).expression(), "expression")


def _checked(inequality: Inequality, what: str) -> Inequality:
    if not inequality.weights:
        raise InputError(f"The {what} has no arc left in it. An arc is written as x(1,2).")
    if max(abs(weight) for _, weight in inequality.with_integer_weights().weights) > MAX_WEIGHT:
        raise InputError(
            f"When they are scaled to integers, the weights exceed {MAX_WEIGHT:,}, so the result "
            "could not be trusted. Use simpler weights, or fractions such as 1/3."
        )
    return inequality


def write_inequality(inequality: Inequality, depot: int) -> str:
    """Return an inequality as text, arc by arc."""
    terms = []
    for (i, j), weight in inequality.weights:
        sign = "-" if weight < 0 else "+"
        coefficient = "" if abs(weight) == 1 else f"{abs(weight)} "
        terms.append(f"{sign} {coefficient}x({i},{'E' if j == depot else j})")
    left_side = " ".join(terms).removeprefix("+ ") or "0"
    return f"{left_side} {inequality.relation} {inequality.limit}"


def write_cut(cut: Cut, graph: Graph) -> str:
    """Return a cut as text. It must have only arc variables, and the graph no added stops."""
    terms = []
    for block in cut.arcs:
        coefficient = "" if block.weight == 1 else f"{block.weight:g} "
        if block.one_to_one:
            parts = [Arcs([i], [j]) for i, j in zip(block.tails, block.heads, strict=True)]
        else:
            parts = [block]
        for part in parts:
            if arcs := _write_arcs(part.tails, part.heads, graph):
                terms.append(f"{coefficient}x({arcs})")
    left_side = " + ".join(terms) or "0"
    return f"{left_side} <= {cut.limit:g}"


def _write_arcs(tails: Sequence[int], heads: Sequence[int], graph: Graph) -> str:
    """Return what goes inside x(...) for these tails and heads, or "" if they have no arc."""
    if list(tails) == list(heads):
        return _write_side(tails, graph) if len(tails) > 1 else ""
    tails = [i for i in tails if i != graph.end]
    heads = [j for j in heads if j != graph.start]
    if not tails or not heads:
        return ""
    separator = "," if len(tails) == len(heads) == 1 else ":"
    return _write_side(tails, graph) + separator + _write_side(heads, graph)


def _write_side(nodes: Sequence[int], graph: Graph) -> str:
    """Return one node as its number, or several as a set in braces."""
    names = ["E" if node == graph.end else str(node) for node in sorted(nodes)]
    return names[0] if len(names) == 1 else "{" + ",".join(names) + "}"


class _Parser:
    """A recursive-descent parser for the grammar at the top of this module."""

    def __init__(self, text: str, instance: Instance) -> None:
        self._instance = instance
        self._depot = instance.depots[0]
        self._tokens = [_SYNONYMS.get(token, token) for token in _TOKEN.findall(text)]
        self._position = 0
        self._term_count = 0
        self._weights: dict[Arc, Fraction] = defaultdict(Fraction)

    def inequality(self) -> Inequality:
        """Parse the whole text, with the arcs moved to the left and the constants to the right."""
        constant = self._sum(1)
        if self._next in ("<", ">"):
            raise InputError(f"Write {self._next}= in place of {self._next}.")
        relation = self._expect("<=", ">=", "=", wanted="+, -, <=, >= or =")
        constant += self._sum(-1)
        self._expect("", wanted="+, - or the end")
        return Inequality(self._nonzero_weights(), -constant, relation == ">=", relation == "=")

    def expression(self) -> Inequality:
        """Parse the whole text as one sum of arcs."""
        if self._sum(1):
            raise InputError("The expression must be a sum of arcs, without a constant.")
        self._expect("", wanted="+, - or the end")
        return Inequality(self._nonzero_weights(), Fraction())

    def _nonzero_weights(self) -> tuple[tuple[Arc, Fraction], ...]:
        return tuple((arc, w) for arc, w in sorted(self._weights.items()) if w)

    def _sum(self, factor: int) -> Fraction:
        """Parse one side, add its arcs to the weights, and return the sum of its constants.

        Every term is multiplied by `factor`, which is -1 to move the right side to the left.
        """
        constant = Fraction()
        sign = self._take("+", "-") or "+"
        while sign:
            has_number = self._next[:1] in tuple(".0123456789")
            weight = self._fraction() if has_number else Fraction(1)
            weight *= -factor if sign == "-" else factor
            is_product = has_number and self._take("*")
            if self._take("|"):
                constant += weight * self._set_size()
            elif is_product or not has_number or self._next in ("x", DELTA):
                for arc in self._arcs():
                    self._weights[arc] += weight
            else:
                constant += weight
            sign = self._take("+", "-")
        return constant

    def _fraction(self) -> Fraction:
        numerator = self._number()
        denominator = self._number() if self._take("/") else 1
        if denominator == 0:
            raise InputError("The inequality divides by 0.")
        return numerator / denominator

    def _number(self) -> Fraction:
        if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]{0,9})?|\.[0-9]{1,9}", self._next):
            self._fail("a number with at most 9 digits before and after the decimal point")
        return Fraction(self._take(self._next))

    def _set_size(self) -> int:
        """Parse what follows the first bar of |{1,2,3}|."""
        if self._next != "{":
            self._fail("a set such as {1,2,3}")
        size = len(self._side())
        self._expect("|")
        return size

    def _arcs(self) -> list[Arc]:
        """Parse x(...), and return its arcs with the depot's number in place of E."""
        if self._take(DELTA):
            return self._delta()
        self._expect("x", wanted="a number, or arcs such as x(1,2)")
        self._expect("(")
        if self._take(DELTA):
            arcs = self._delta()
            self._expect(")")
            return arcs
        is_set = self._next == "{"
        tails = self._side()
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
            if tails == {self._depot} and heads == {END}:
                raise InputError("There is no arc from 0 to E. An unused vehicle has no route.")
        return self._between(tails, heads)

    def _delta(self) -> list[Arc]:
        """Parse what follows the word delta, and return the arcs that leave or enter its set."""
        direction = self._take("+", "-")
        self._expect("(", wanted="'(' or, before it, + or -")
        S = self._side()
        while self._expect(",", ")", wanted="a comma or ')'") == ",":
            S.add(self._stop())
        stops = set(self._instance.stops)
        arcs = []
        if direction != "-":
            arcs += self._between(S, (stops | {END}) - S)
        if direction != "+":
            # The depot alone is entered at the end of a route, so here 0 is read as E.
            heads = {END} if {self._depot} == S else S - {self._depot}
            arcs += self._between((stops | {self._depot}) - S, heads)
        return arcs

    def _between(self, tails: set[int], heads: set[int]) -> list[Arc]:
        self._term_count += len(tails) * len(heads)
        if self._term_count > MAX_TERMS:
            raise InputError(f"The inequality has more than {MAX_TERMS:,} terms.")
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
        """The next token, or "" at the end of the text."""
        return self._tokens[self._position] if self._position < len(self._tokens) else ""

    def _take(self, *tokens: str) -> str:
        """Consume and return the next token if it is one of these. Otherwise return ""."""
        token = self._next
        if not token or token not in tokens:
            return ""
        self._position += 1
        return token

    def _expect(self, *tokens: str, wanted: str = "") -> str:
        """Consume one of these tokens, or fail with `wanted` as their description."""
        if self._next not in tokens:
            self._fail(wanted or repr(tokens[0]))
        return self._take(*tokens)

    def _fail(self, wanted: str) -> NoReturn:
        """Raise an InputError that quotes the last few tokens and says what should follow them."""
        before = "".join(self._tokens[max(0, self._position - 7) : self._position])
        where = f"After {before[-30:]!r}" if before else "At the start"
        found = repr(self._next[:20]) if self._next else "the end"
        raise InputError(f"{where}, expected {wanted}, but found {found}.")
