"""LaTeX source as the tokens of the grammar. As in TeX, each letter is a symbol, and a script takes one."""

from __future__ import annotations

import re
from collections.abc import Collection

from poisson.errors import PoissonError
from poisson.notation import greek
from poisson.notation.escaping import escape
from poisson.notation.tokens import PLAIN, PRIMES, VULGAR, Token, add_vulgar_fraction, tokenize, unreadable
from poisson.notation.tree import DEEPEST_NESTING, EULER, REMAINDER, quote, too_deep

_LAYOUT = re.compile(
    r"""(?:\s|[~&$]|%(?!(?:pi|e|i)\b)[^\n]*|\{\}|\\\\\*?(?:\[[-0-9.]+[a-z]{2}\])?|\\[\s,;:!()\[\]]
      | \\(?:begin|end|label|tag|[hv]?phantom|hspace)\*?\{(?:[^{}]|\{[^{}]*\})*\}
      | \\(?:left|right)\.
      | \\(?:left|right|[Bb]igg?[lrm]?|q?quad|(?:display|text)style|nonumber|notag|allowbreak
           |(?:begin|end)group|allowdisplaybreaks)(?![A-Za-z]))*""",
    re.VERBOSE,
)
_COMMAND = re.compile(r"\\([A-Za-z]+|.?)")
_NUMBER = re.compile(r"\.?[0-9](?:[0-9.]|\s*\\allowbreak\s*(?=[0-9.])|\\,(?=[0-9]{3}))*")
_DECIMAL = re.compile(r"[0-9]+(?:\.[0-9]*)?|\.[0-9]+")
_EXPONENT = re.compile(r"([eE])[-+]?[0-9]+")
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,99}(?![\w{])")
_LETTERS = re.compile(r"[A-Za-z]{1,20}")
_RAISED_PRIMES = re.compile(r"\^\s*(?:\\prime|\{(?:\s*\\prime)+\s*(?P<power>[0-9]*)\s*\})")
_FONT = re.compile(r"\\(?:math(?:rm|it)|text(?:rm|it)?|rm|it|operatorname)(?![A-Za-z])|[{}\s]|\\[,!]")
_REPEATED_MINUS = re.compile(r"-[\s{}]*\\\\[\s&{}]*-")
_ORDER = re.compile(r"\\mathcal\s*(?:\{O\}|O)|\{\\cal O\}")
_ROMAN = re.compile(r"\{\\(?:rm|it)\b")
_LOWERED = re.compile("[₀-₉]+")
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+")
_SIGNS = {"times": "*", "cdot": "*", "ast": "*", "div": "/", "{": "{", "}": "}", "lbrack": "[", "rbrack": "]"}
_FONTS = ("mathrm", "mathit", "text", "textrm", "textit", "operatorname")
_ACCENTS = {name: name for name in ("dot", "ddot", "bar", "hat", "tilde")}
_ACCENTS |= {"overline": "bar", "widehat": "hat", "widetilde": "tilde"}
_SYMBOLS = (*greek.LETTERS, "ell")
_INVERSES = ("arcsin", "arccos", "arctan")


def latex_tokens(text: str, names: Collection[str], functions: Collection[str]) -> list[Token]:
    if _REPEATED_MINUS.search(text):
        raise PoissonError("a minus on both sides of a line break can be read in two ways: keep one")
    source = _Source(text.translate(PLAIN), names, functions)
    tokens = source.group(None)
    # The sentence around a displayed formula ends inside it.
    if tokens and tokens[-1].kind in (",", ".", ";"):
        tokens.pop()
    return [*tokens, Token("end", "", len(text), False)]


class _Source:
    def __init__(self, text: str, names: Collection[str], functions: Collection[str]) -> None:
        self.text = text
        self.names = names
        self.functions = functions
        self.spelled_out = {escape(name): name for name in names} if r"\textit" in text else {}
        self.position = 0
        self.depth = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.text, self.position)
        if found:
            self.position = found.end()
        return found

    def ahead(self) -> str:
        """The next character that prints."""
        self.take(_LAYOUT)
        return self.text[self.position : self.position + 1]

    def token(self, kind: str, text: str = "", touches: bool = True) -> Token:
        return Token(kind, text or kind, max(self.position - 1, 0), touches)

    def missing(self, what: str) -> PoissonError:
        return PoissonError(f"{what} is missing at character {self.position + 1} of the formula")

    def group(self, closer: str | None) -> list[Token]:
        tokens: list[Token] = []
        above = None
        while True:
            end = self.position
            character = self.ahead()
            if character == (closer or ""):
                self.position += 1
                return tokens if above is None else self.fraction(above, tokens)
            if not character:
                raise self.missing(repr(closer))
            if above is None and re.match(
                r"\\over(?![A-Za-z])", self.text[self.position : self.position + 6]
            ):
                self.position += len(r"\over")
                above, tokens = tokens, []
                continue
            start = self.position
            if character in VULGAR:
                self.position += 1
                add_vulgar_fraction(tokens, Token("fraction", character, start, start == end))
                continue
            first, *rest = self.piece()
            tokens += [first._replace(start=start, touches_previous=start == end), *rest]

    def piece(self, is_single: bool = False) -> list[Token]:
        self.depth += 1
        if self.depth > DEEPEST_NESTING:
            raise too_deep()
        tokens = self.number(is_single) or self.symbol(is_single) or self.structure()
        self.depth -= 1
        return tokens

    def argument(self) -> list[Token]:
        """What a command or a script applies to: a group, or one character."""
        if not self.ahead():
            raise self.missing("an argument")
        return self.piece(is_single=True)

    def number(self, is_single: bool) -> list[Token]:
        start = self.position
        if not (found := self.take(_NUMBER)):
            return []
        digits = re.sub(r"[^0-9.]", "", found[0])
        if is_single:
            digits, self.position = digits[0], start + 1
        if not _DECIMAL.fullmatch(digits):
            raise unreadable(digits, start)
        exponent = None if is_single else _EXPONENT.match(self.text, self.position)
        if exponent and exponent[1] not in self.names and "." in digits:
            digits, self.position = digits + exponent[0], exponent.end()
        elif exponent and digits == "1":
            raise PoissonError(f"{quote('1' + exponent[0])} can be read in two ways: in LaTeX write 10^{{n}}")
        return [self.token("number", digits)]

    def symbol(self, is_single: bool) -> list[Token]:
        """A name with its subscripts and primes, which may stand on either side of its power."""
        name = self.stem(is_single)
        if name is None:
            return []
        power: list[Token] = []
        primes = ""
        while not is_single:
            end = self.position
            character = self.ahead()
            if character and character in PRIMES:
                self.position += 1
                primes += "'" * max(1, PRIMES.index(character))
            elif character == "_":
                self.position += 1
                name += "_" + self.word().replace(",", "_")
            elif found := self.take(_LOWERED):
                name += found[0]
            elif not power and (found := self.take(_RAISED_PRIMES)):
                primes += "'" * found[0].count("prime")
                power = [self.token("^"), self.token("number", found["power"])] if found["power"] else []
            elif character == "^" and not power:
                self.position += 1
                power = [self.token("^"), *self.argument()]
            else:
                self.position = end
                break
        if name == EULER and "e" in self.names and not any(token.kind == "name" for token in power):
            raise PoissonError(r"\mathrm{e} can be read in two ways: write e for the symbol, or \exp(1)")
        if name in self.names and name in self.functions:
            return [self.token("<"), self.token("name", name + primes), self.token(">"), *power]
        return [self.token("name", name + primes), *power]

    def stem(self, is_single: bool) -> str | None:
        start = self.position
        if self.text[start].isalpha():
            return self.letters(is_single)
        if _ROMAN.match(self.text, start):
            return self.upright(self.word())
        if self.take(_ORDER):
            return REMAINDER
        found = self.take(_COMMAND)
        command = found[1] if found else ""
        if command in _SYMBOLS:
            return letter if (letter := greek.LETTERS.get(command, command)) in self.names else command
        if command in _FONTS:
            return self.word() if command.endswith("it") else self.upright(self.word())
        if command in _ACCENTS:
            inner = [token for token in self.argument() if token.kind not in ("{", "}")]
            if [token.kind for token in inner] != ["name"]:
                raise PoissonError(f"\\{command} at character {start + 1} must stand over one symbol")
            stem = inner[0].text.rstrip("'")
            return f"{stem}_{_ACCENTS[command]}{inner[0].text[len(stem) :]}"
        self.position = start
        return None

    @staticmethod
    def upright(word: str) -> str:
        return EULER if word == "e" else word

    def letters(self, is_single: bool) -> str:
        """One letter, unless the run of them is a known name."""
        for pattern in () if is_single else (_WORD, _LETTERS):
            found = pattern.match(self.text, self.position)
            if found and len(word := found[0]) > 1 and (word in self.names or word in self.functions):
                if all(letter in self.names for letter in word):
                    raise PoissonError(
                        f"{quote(word)} can be read in two ways: write {' '.join(word)} or \\mathit{{{word}}}"
                    )
                self.position = found.end()
                return word
        self.position += 1
        return self.text[self.position - 1]

    def word(self) -> str:
        """The argument of a font or a subscript, as part of a name."""
        self.ahead()
        start = self.position
        if found := self.take(_COMMAND):
            if found[1] in _FONTS and self.ahead() == "{":
                self.braces()
        elif self.text[start : start + 1] == "{":
            self.braces()
        else:
            self.position += 1
        source = self.text[start : self.position]
        if source[1:-1] in self.spelled_out:
            return self.spelled_out[source[1:-1]]
        word = _FONT.sub("", _COMMAND.sub(_character, source))
        if not word or not ("_" + word.replace(",", "")).isidentifier():
            raise unreadable(source, start)
        return word

    def braces(self) -> None:
        depth = 0
        for index in range(self.position, len(self.text)):
            depth += {"{": 1, "}": -1}.get(self.text[index], 0)
            if not depth:
                self.position = index + 1
                return
        raise self.missing("'}'")

    def structure(self) -> list[Token]:
        start = self.position
        if found := self.take(_RAISED):
            return [token._replace(start=start) for token in tokenize(found[0])[:-1]]
        if not (found := self.take(_COMMAND)):
            character = self.text[start]
            self.position += 1
            if character == "{":
                inner = self.group("}")
                # Braces do not print, so those of \sin{1 \over 2}I do not end the argument.
                if len(inner) == 1 and inner[0].kind in ("number", "fraction"):
                    return inner
                return [self.token("{"), *inner, self.token("}")]
            if character == "^":
                return [self.token("^"), *self.argument()]
            if character in "+-*/()[],.;":
                return [self.token(character)]
            raise unreadable(character, start)
        command = found[1]
        if command in _SIGNS:
            return [self.token(_SIGNS[command])]
        if command in ("frac", "dfrac", "tfrac", "cfrac"):
            return self.fraction(self.argument(), self.argument())
        if command == "sqrt":
            return self.root()
        if command in self.functions or command in _INVERSES:
            return [self.token("name", command)]
        raise unreadable(found[0], start)

    def fraction(self, above: list[Token], below: list[Token]) -> list[Token]:
        parts = [[token for token in side if token.kind not in ("{", "}")] for side in (above, below)]
        if all(len(part) == 1 and part[0].kind == "number" for part in parts):
            return [self.token("fraction", f"{parts[0][0].text}/{parts[1][0].text}")]
        inner = [*self.bracketed(above), self.token("/"), *self.bracketed(below)]
        return [self.token("<"), *inner, self.token(">")]

    def root(self) -> list[Token]:
        if self.ahead() != "[":
            return [self.token("name", "sqrt"), *self.bracketed(self.argument())]
        self.position += 1
        degree = self.fraction([self.token("number", "1")], self.group("]"))
        return [self.token("<"), *self.bracketed(self.argument()), self.token("^"), *degree, self.token(">")]

    def bracketed(self, tokens: list[Token]) -> list[Token]:
        if tokens and tokens[0].kind == "{" and sum(token.kind == "{" for token in tokens) == 1:
            tokens = tokens[1:-1] if tokens[-1].kind == "}" else tokens
        return [self.token("{"), *tokens, self.token("}")]


def _character(command: re.Match[str]) -> str:
    return "ell" if command[1] == "ell" else greek.LETTERS.get(command[1], command[0])
