"""Pictures made small, for a page that embeds them or a repository that keeps every version."""

import io

from PIL import Image

_WIDEST = 1600  # pixels: twice a column of text, for dense screens


def small_png(png: bytes) -> tuple[bytes, int, int]:
    """The picture in a ``png``, narrowed and given a palette; and its new width and height."""
    image = Image.open(io.BytesIO(png)).convert("RGB")
    image.thumbnail((_WIDEST, image.height), Image.Resampling.LANCZOS)
    buffer = io.BytesIO()
    # This method keeps white white, and the colour of a thin line.
    image.quantize(method=Image.Quantize.MAXCOVERAGE).save(buffer, "png")
    return buffer.getvalue(), image.width, image.height
