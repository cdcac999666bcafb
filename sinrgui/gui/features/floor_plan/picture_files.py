"""A floor plan from a file: a picture as it is, or a page of a PDF as a picture. This is work for a worker."""

import io
import math
import threading
from pathlib import Path

from sinrgui.model import Background, InputError, limits

_PDF_SIDE = 4_000  # pixels along the longer side of a page
_PDF_DEPTH = 40  # to which PDFium itself follows forms within forms
_pdfium = threading.Lock()  # it allows one call at a time in a process


class SeveralPages(InputError):
    def __init__(self, count: int) -> None:
        super().__init__(f"the PDF has {count:,} pages")
        self.count = count


def read_plan(path: Path, page: int | None = None) -> tuple[Background, str]:
    """The plan, and a note if it lacks something. `page` counts from 1; without it, several raise SeveralPages."""
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not a file")
        limits.PICTURE_BYTES.check(path.stat().st_size)
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None
    picture = _pdf_page(data, page) if b"%PDF-" in data[:1024] else data
    plan = Background.of(picture)
    return (
        plan,
        "" if plan.data is picture else f"{path.name} refers to other files or addresses, which are not loaded.",
    )


def _pdf_page(data: bytes, number: int | None) -> bytes:
    """As a PNG. Forms are not set up, so no script in the file runs."""
    import pypdfium2 as pdfium

    png = io.BytesIO()
    with _pdfium:
        try:
            document = pdfium.PdfDocument(data)
            try:
                if number is None and len(document) > 1:
                    raise SeveralPages(len(document))
                page = document[(number or 1) - 1]
                images = page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE], _PDF_DEPTH)
                limits.PICTURE_PIXELS.check(max((math.prod(image.get_px_size()) for image in images), default=0))
                page.render(_PDF_SIDE / max(page.get_size())).to_pil().save(png, "PNG")
            finally:
                document.close()
        except pdfium.PdfiumError as error:
            cause = "needs a password" if "password" in str(error).lower() else "is damaged"
            raise InputError(f"the PDF {cause}") from None
    return png.getvalue()
