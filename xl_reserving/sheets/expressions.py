"""Expressions that can be written both as a cell's formula and as the words of a footnote."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from xl_reserving.sheets.titles import PageTitle

Key: TypeAlias = int | str
Term: TypeAlias = "Expr | float | str | None"

_ATOM = 9
_PRECEDENCE = {"=": 1, "<>": 1, "<": 1, "<=": 1, ">": 1, "&": 2, "+": 3, "-": 3, "*": 4, "/": 4}
_PRECEDENCE |= {"^": 5}
_SIGNS = {"-": "−", "*": "×"}


@dataclass(frozen=True)
class Site:
    """Where an expression stands. In an array formula, references are whole ranges."""

    page: PageTitle
    row: Key | None = None
    column: Key | None = None
    array: bool = False
    in_words: bool = False


def _operator(sign: str, reverse: bool = False) -> Callable[[Expr, Term], Expr]:
    def apply(self: Expr, other: Term) -> Expr:
        left, right = (term(other), self) if reverse else (self, term(other))
        return Operation(left, sign, right)

    return apply


class Expr(ABC):
    @abstractmethod
    def write(self, site: Site) -> str: ...

    def precedence(self, site: Site) -> int:
        return _ATOM

    @property
    def calls_python(self) -> bool:
        """Whether it calls an XLR_ function, and so is written once, as an array formula."""
        return False

    __add__, __radd__ = _operator("+"), _operator("+", reverse=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reverse=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reverse=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reverse=True)
    __pow__, __rpow__ = _operator("^"), _operator("^", reverse=True)
    __and__ = _operator("&")
    __lt__, __le__, __gt__ = _operator("<"), _operator("<="), _operator(">")
    equals, differs = _operator("="), _operator("<>")


@dataclass(frozen=True, eq=False)
class Constant(Expr):
    """A number or a text, or None for an omitted argument."""

    value: float | str | None

    def write(self, site: Site) -> str:
        if isinstance(self.value, str):
            return '"{}"'.format(self.value.replace('"', '""'))
        return "" if self.value is None else str(self.value).upper()


@dataclass(frozen=True, eq=False)
class Operation(Expr):
    left: Expr
    sign: str
    right: Expr

    def write(self, site: Site) -> str:
        own = self.precedence(site)
        left = self._operand(self.left, site, self.left.precedence(site) < own)
        right = self._operand(self.right, site, self.right.precedence(site) <= own)
        sign = f" {_SIGNS.get(self.sign, self.sign)} " if site.in_words else self.sign
        return left + sign + right

    def precedence(self, site: Site) -> int:
        return _PRECEDENCE[self.sign]

    @property
    def calls_python(self) -> bool:
        return self.left.calls_python or self.right.calls_python

    @staticmethod
    def _operand(operand: Expr, site: Site, bracketed: bool) -> str:
        brackets = "[{}]" if site.in_words else "({})"
        return brackets.format(operand.write(site)) if bracketed else operand.write(site)


@dataclass(frozen=True, eq=False)
class Function(Expr):
    name: str
    arguments: tuple[Expr, ...]

    def write(self, site: Site) -> str:
        if self.name.startswith("XLR_"):
            site = replace(site, array=True)
        parts = [argument.write(site) for argument in self.arguments]
        while parts and not parts[-1]:
            parts.pop()
        return f"{self.name}({(', ' if site.in_words else ',').join(parts)})"

    @property
    def calls_python(self) -> bool:
        return self.name.startswith("XLR_") or any(each.calls_python for each in self.arguments)


@dataclass(frozen=True, eq=False)
class Words(Expr):
    """A footnote in plain words, for use in `Worded`."""

    text: str

    def write(self, site: Site) -> str:
        return self.text


@dataclass(frozen=True, eq=False)
class Worded(Expr):
    """A formula whose footnote reads as something simpler, such as a ratio without its guard."""

    expression: Expr
    words: Expr

    def write(self, site: Site) -> str:
        return (self.words if site.in_words else self.expression).write(site)

    def precedence(self, site: Site) -> int:
        return (self.words if site.in_words else self.expression).precedence(site)

    @property
    def calls_python(self) -> bool:
        return self.expression.calls_python


class _Functions:
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def __getattr__(self, name: str) -> Callable[..., Expr]:
        return lambda *arguments: Function(self._prefix + name, tuple(map(term, arguments)))


XLR = _Functions("XLR_")
EXCEL = _Functions("")
BLANK = Constant("")


def term(value: Term) -> Expr:
    return value if isinstance(value, Expr) else Constant(value)


def blank_unless(condition: Expr, expression: Expr) -> Expr:
    return Worded(EXCEL.IF(condition, expression, BLANK), expression)


def when_given(value: Expr, expression: Expr) -> Expr:
    """Return the expression, or a blank where the value is blank."""
    return blank_unless(EXCEL.ISNUMBER(value), expression)


def blank_on_error(expression: Expr) -> Expr:
    return Worded(EXCEL.IFERROR(expression, BLANK), expression)


def described(expression: Expr, words: str) -> Expr:
    """Give a formula words of its own, where it would make a poor footnote."""
    return Worded(expression, Words(words))


def when_nonzero(divisor: Expr, expression: Expr) -> Expr:
    """Return the expression, or a blank where the divisor is zero or blank."""
    return blank_unless(
        (divisor if isinstance(divisor, Operation) else EXCEL.N(divisor)).differs(0), expression
    )


def ratio(top: Expr, bottom: Expr) -> Expr:
    return when_nonzero(bottom, top / bottom)


def override(entered: Expr, default: Expr) -> Expr:
    """The entered value if there is one. Text counts as one, so a slip shows up as an error."""
    return Worded(EXCEL.IF(entered.equals(""), default, entered), _Otherwise(entered, default))


@dataclass(frozen=True, eq=False)
class _Otherwise(Expr):
    first: Expr
    second: Expr

    def write(self, site: Site) -> str:
        return f"{self.first.write(site)} if given, otherwise {self.second.write(site)}"

    def precedence(self, site: Site) -> int:
        return 0
