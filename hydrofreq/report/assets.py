"""The fonts and the logo: the only files that a page may hold beside its own text."""

import base64
import io
from contextlib import suppress
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

from hydrofreq.core.bundle import bundled
from hydrofreq.core.messages import HydrofreqError, msg

FACES = {
    "sans": ("Hydrofreq Sans", 400),
    "sans-semibold": ("Hydrofreq Sans", 600),
    "serif": ("Hydrofreq Serif", 400),
}

# The small web fonts hold these. A page with any other character embeds the whole fonts.
COMMON_CHARACTERS = frozenset(map(chr, [*range(0x20, 0x7F), *range(0xA0, 0x100)])).union(
    "\nŒœŸ–—‘’“”•…‰−≤≥≈∞√→↑↓αβγζκλμξστχΔ₀₁₂₃₄\u2009\u2011\u202f"
)

MAX_LOGO_BYTES = 2_000_000


def data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


@cache
def font_file(name: str) -> bytes:
    return (bundled("templates") / "fonts" / name).read_bytes()


def text_width(text: str, face: str = "sans") -> float:
    """In ems, without kerning. A character that the font lacks counts as one em."""
    advances = _advances(face)
    return sum(advances.get(character, 1) for character in text)


@cache
def _advances(face: str) -> dict[str, float]:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    font = TTFont(io.BytesIO(font_file(f"{face}.ttf")))
    em = font["head"].unitsPerEm
    return {chr(code): font["hmtx"][glyph][0] / em for code, glyph in font.getBestCmap().items()}


def print_fonts() -> str:
    """The `@font-face` rules of a page to be printed; `report.pdf` serves their addresses."""
    return _font_faces({stem: f"font:{stem}.ttf" for stem in FACES})


def web_fonts(page: str) -> str:
    """The `@font-face` rules that carry the fonts which `page` needs."""
    kind = "woff2" if COMMON_CHARACTERS.issuperset(page) else "ttf"
    return _font_faces(
        {stem: data_url(f"font/{kind}", font_file(f"{stem}.{kind}")) for stem in FACES}
    )


def _font_faces(addresses: dict[str, str]) -> str:
    return "\n".join(
        f'@font-face{{font-family:"{family}";font-weight:{weight};src:url({addresses[stem]})}}'
        for stem, (family, weight) in FACES.items()
    )


def logo_url(path: Path) -> str:
    """The logo as a data address. Its kind is judged by its content."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_LOGO_BYTES + 1)
    except OSError as error:
        raise HydrofreqError(
            msg("The logo {name} cannot be read. Check report.logo.", name=path.name)
        ) from error
    if len(content) > MAX_LOGO_BYTES:
        raise HydrofreqError(
            msg(
                "The logo {name} is larger than {limit} MB, and every report would hold a copy. "
                "Use a smaller image.",
                name=path.name,
                limit=MAX_LOGO_BYTES // 1_000_000,
            )
        )
    media_type = _svg_type(content) or _raster_type(content)
    if media_type is None:
        raise HydrofreqError(
            msg("The logo {name} is not a sound PNG, JPEG or SVG image.", name=path.name)
        )
    return data_url(media_type, content)


def in_rgb(content: bytes) -> bytes | None:
    """A CMYK image as a PNG in sRGB, through its own colour profile if it has a sound one.

    None for anything else.
    """
    from PIL import Image, ImageCms, ImageOps

    try:
        image = Image.open(io.BytesIO(content), formats=("JPEG", "TIFF"))
    except OSError:
        return None
    with image:
        if image.mode != "CMYK":
            return None
        upright = ImageOps.exif_transpose(image)
        converted = None
        if profile := image.info.get("icc_profile"):
            with suppress(ImageCms.PyCMSError):
                own, srgb = io.BytesIO(profile), ImageCms.createProfile("sRGB")
                converted = ImageCms.profileToProfile(upright, own, srgb, outputMode="RGB")
        file = io.BytesIO()
        (converted or upright.convert("RGB")).save(file, "PNG", icc_profile=None)
    return file.getvalue()


def _svg_type(content: bytes) -> str | None:
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError, ValueError):
        return None
    return "image/svg+xml" if root.tag == "{http://www.w3.org/2000/svg}svg" else None


def _raster_type(content: bytes) -> str | None:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as image:
            image.load()
            return "image/png" if image.format == "PNG" else "image/jpeg"
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        return None
