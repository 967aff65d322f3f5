"""From text to a tree. What could be meant in two ways is refused, never guessed."""

from __future__ import annotations

import re
from collections.abc import Collection
from fractions import Fraction

from poisson.errors import PoissonError
from poisson.notation.dialects import tokens_of
from poisson.notation.spelling import Speller, unknown
from poisson.notation.tokens import Token, number_value
from poisson.notation.tree import (
    DEEPEST_NESTING,
    EULER,
    IMAGINARY_UNIT,
    PI,
    REMAINDER,
    ROOT_OF_MINUS_ONE,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    negated,
    quote,
    too_deep,
)

_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_CLOSERS = _BRACKETS | {"<": ">"}
_STARTS_FACTOR = ("number", "fraction", "name", *_CLOSERS)
_SCIENTIFIC = re.compile(r"(?P<mantissa>[0-9.]+)(?P<letter>[eE])(?P<exponent>[-+][0-9]+)")
_NO_LABEL = re.compile(r"(?<!\\)[+,;%#<>!]|[-*/~]$|\S\s+[A-Za-z]{2}|(?:In|Out)\[")
# Fortran writes the exponent of a double with a D, and Maxima that of a long float with a b.
_EXPONENT_LETTER = re.compile(r"([DdbEe])([0-9]*)")


def read_tree(
    text: str,
    names: Collection[str],
    functions: Collection[str],
    *,
    any_name: bool = False,
    exact: bool = True,
) -> Node:
    """The tree of a formula in the given names; with `any_name`, in others too."""
    if not isinstance(text, str):
        raise PoissonError(f"a formula is text, not {type(text).__name__}")
    left, _, right = text.partition("=")
    if right and "=" not in right and not any_name and _could_be_label(left):
        try:
            _Reader(left, names, functions, any_name, exact).formula()
        except PoissonError:
            # The left side only names the formula.
            text = " " * len(left + "=") + right
        else:
            raise PoissonError(f"{quote(text)} is an equation between two formulas: give one side")
    return _Reader(text, names, functions, any_name, exact).formula()


def _could_be_label(left: str) -> bool:
    """Not a sentence, a comment or half an inequality. The dialects take care of Out[1]=."""
    return bool(left.strip()) and not _NO_LABEL.search(re.sub(r"\([^()]*\)|\{[^{}]*\}", "()", left))


class _Reader:
    def __init__(
        self, text: str, names: Collection[str], functions: Collection[str], any_name: bool, exact: bool
    ) -> None:
        self.speller = Speller(names, is_loose=not any_name)
        self.names = self.speller.names
        self.functions = functions
        self.any_name = any_name
        self.exact = exact
        self.text, self.tokens = tokens_of(text, self.names, functions, any_name)
        self.calls = 0
        self.position = 0
        self.depth = 0

    @property
    def ahead(self) -> Token:
        return self.tokens[self.position]

    def take(self) -> Token:
        self.position += 1
        return self.tokens[self.position - 1]

    def error(self, problem: str, token: Token) -> PoissonError:
        if token.kind == "end":
            return PoissonError(f"{problem} at the end of the formula")
        return PoissonError(f"{problem} at character {token.start + 1}: {quote(self.text[token.start :])}")

    def formula(self) -> Node:
        if self.ahead.kind == "end":
            raise PoissonError("the formula is empty")
        tree = self.sum()
        if self.ahead.kind != "end":
            raise self.error(f"unexpected {self.ahead.text!r}", self.ahead)
        return tree

    def sum(self) -> Node:
        terms = [self.product()]
        while self.ahead.kind in ("+", "-"):
            is_negative = self.take().kind == "-"
            if self.ahead.text in (REMAINDER, "O") and self.is_remainder():
                terms.append(self.remainder())
            else:
                terms.append(negated(self.product()) if is_negative else self.product())
        return terms[0] if len(terms) == 1 else Sum(tuple(terms))

    def is_remainder(self) -> bool:
        return REMAINDER in self.functions and not self.depth and self.ahead.text not in self.names

    def remainder(self) -> Node:
        """O(6), O(e^6), O((e, ep)^6) or O[e]^6, as a call with the first degree left out, then the names."""
        start = self.take()
        if self.ahead.kind not in _BRACKETS:
            raise self.error("put the argument of O in brackets", start)
        opener = self.take()
        parts = self.bracketed_arguments() if self.ahead.kind == "(" else (self.atom(),)
        degree = self.exponent()
        self.close(opener)
        degree = degree or self.exponent()
        if all(isinstance(part, Name) for part in parts):
            return Call(REMAINDER, (degree or Number(Fraction(1)), *parts))
        if degree or parts[1:]:
            raise self.error("a remainder is written as O(6) or O(e^6),", start)
        return Call(REMAINDER, parts)

    def exponent(self) -> Node | None:
        if self.ahead.kind != "^":
            return None
        self.take()
        return self.factor()

    def product(self) -> Node:
        factors, divisors = [self.factor()], []
        while True:
            if self.ahead.kind == "/":
                self.take()
                divisors.append(self.factor())
                if self.ahead.kind in _STARTS_FACTOR and self.ahead.touches_previous:
                    raise self.error("x/2y can be read in two ways: write x/2*y or x/(2*y),", self.ahead)
            elif self.ahead.kind == "*":
                self.take()
                factors.append(self.factor())
            elif self.ahead.kind == "number" and self.tokens[self.position - 1].kind not in _CLOSERS.values():
                raise self.error("an operator is missing", self.ahead)
            elif self.ahead.kind == "fraction" and self.follows_plain_number():
                raise self.error("a number and a fraction can be read in two ways: add + or *,", self.ahead)
            elif self.ahead.kind in _STARTS_FACTOR:
                factors.append(self.factor())
            else:
                return Product(tuple(factors), tuple(divisors)) if factors[1:] or divisors else factors[0]

    def follows_plain_number(self) -> bool:
        before = [token.kind for token in self.tokens[max(self.position - 2, 0) : self.position]]
        return before[-1] == "number" and before[0] != "^"

    def factor(self) -> Node:
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            raise too_deep()
        is_negative = self.signs()
        node = self.atom()
        exponent = self.exponent()
        if isinstance(node, Name) and node.name == EULER:
            node = Call("exp", (exponent or Number(Fraction(1)),))
        elif exponent:
            node = Power(node, exponent)
        self.depth -= 1
        return negated(node) if is_negative else node

    def signs(self) -> bool:
        is_negative = False
        while self.ahead.kind in ("+", "-"):
            is_negative ^= self.take().kind == "-"
        return is_negative

    def atom(self) -> Node:
        token = self.take()
        if token.kind in ("number", "fraction"):
            return self.number(token)
        if token.kind in _CLOSERS:
            inner = self.sum()
            self.close(token)
            return inner
        if token.kind != "name":
            raise self.error("a number, a name or a bracket is missing", token)
        if token.text in (PI, EULER, IMAGINARY_UNIT):
            return ROOT_OF_MINUS_ONE if token.text == IMAGINARY_UNIT else Name(token.text)
        if token.text == REMAINDER:
            raise self.error("O(...) can only be added to the whole formula of a series,", token)
        opens = self.ahead.kind in _BRACKETS
        if token.text in self.functions and (opens or token.text not in self.names):
            return self.call(token)
        name = self.speller.spelling(token.text)
        if name not in self.names:
            if opens and self.ahead.touches_previous:
                raise unknown("function", name, self.functions)
            if not self.any_name:
                raise unknown("name", name, self.names, self.functions)
        return Name(name)

    def number(self, token: Token) -> Number:
        found = _SCIENTIFIC.fullmatch(token.text)
        if found and found["letter"] in self.names:
            mantissa, letter, exponent = found.groups()
            runs_on = self.ahead.kind in ("^", *_STARTS_FACTOR) and self.ahead.touches_previous
            looks_like_sum = self.exact and mantissa.isdigit() and mantissa != "1"
            if runs_on or looks_like_sum:
                as_sum = f"{mantissa}*{letter} {exponent[0]} {exponent[1:]}"
                as_number = f"{mantissa}*10**{exponent.lstrip('+')}"
                advice = f"write {quote(as_sum)} or {quote(as_number)}"
                raise PoissonError(f"{quote(token.text)} can be read in two ways: {advice}")
        if self.ahead.kind == "name" and self.ahead.touches_previous and not found:
            return Number(number_value(token.text + self.lettered_exponent(token)))
        return Number(number_value(token.text))

    def lettered_exponent(self, mantissa: Token) -> str:
        """The exponent of 1.5D-3, if one follows. With no decimal point, 2D-1 is a difference."""
        word, *rest = self.tokens[self.position : self.position + 4]
        found = _EXPONENT_LETTER.fullmatch(word.text)
        if not found or not mantissa.text.replace(".", "").isdigit():
            return ""
        is_symbol = word.text in self.names
        is_symbol |= self.any_name and not found[2]
        if "." not in mantissa.text or (
            found[1] == "b" and (is_symbol or self.any_name) and "%" not in self.text
        ):
            return ""
        exponent, length = found[2], 1
        if not exponent:
            if len(rest) < 3 or rest[0].kind not in ("+", "-") or not rest[1].text.isdigit():
                return ""
            if not (rest[0].touches_previous and rest[1].touches_previous):
                return ""
            exponent, length = rest[0].kind + rest[1].text, 3
            is_multiple = self.calls and rest[2].kind == "name" and rest[2].touches_previous
            if is_multiple and is_symbol and number_value(mantissa.text).denominator == 1:
                return ""
        # Nobody writes a term of a sum with a leading zero.
        if is_symbol and (length == 1 or exponent[1] != "0"):
            written = mantissa.text + found[1] + exponent
            as_symbol = f"{mantissa.text}*{word.text}" + (
                f" {exponent[0]} {exponent[1:]}" if length > 1 else ""
            )
            advice = f"write {quote(as_symbol)} or {quote(mantissa.text + '*10**' + exponent.lstrip('+'))}"
            raise PoissonError(f"{quote(written)} can be read in two ways: {advice}")
        self.position += length
        return "e" + exponent

    def close(self, opener: Token) -> None:
        if self.ahead.kind == "end":
            raise self.error(f"the bracket {opener.text!r} is never closed, opened", opener)
        if self.ahead.kind != _CLOSERS[opener.kind]:
            raise self.error(f"expected {_CLOSERS[opener.kind]!r}", self.ahead)
        self.take()

    def call(self, function: Token) -> Node:
        """cos(2*f), cos 2f, cos^2(f) or cos^2 f."""
        power = None
        if self.ahead.kind == "^":
            self.take()
            opener = self.take() if self.ahead.kind == "{" else None
            if self.ahead.kind != "number":
                raise self.error(f"write the power after the bracket, as {function.text}(x)**n,", self.ahead)
            power = self.number(self.take())
            if opener:
                self.close(opener)
        self.calls += 1
        arguments = (
            self.bracketed_arguments() if self.ahead.kind in _BRACKETS else (self.bare_argument(function),)
        )
        self.calls -= 1
        call = Call(function.text, arguments)
        return call if power is None else Power(call, power)

    def bracketed_arguments(self) -> tuple[Node, ...]:
        opener = self.take()
        arguments = [self.sum()]
        while self.ahead.kind == ",":
            self.take()
            arguments.append(self.sum())
        self.close(opener)
        return tuple(arguments)

    def bare_argument(self, function: Token) -> Node:
        factors: list[Node] = [self.number(self.take())] if self.ahead.kind in ("number", "fraction") else []
        if self.ahead.kind in _CLOSERS:
            self.depth += 1
            factors.append(self.atom())
            self.depth -= 1
        elif self.ahead.kind == "name" and self.ahead.text not in self.functions:
            factors.append(self.atom())
        runs_on = self.ahead.kind in ("^", "/", *_STARTS_FACTOR) and self.ahead.text not in self.functions
        if not factors or runs_on:
            raise self.error(f"put the argument of {function.text} in brackets", function)
        return Product(tuple(factors))
