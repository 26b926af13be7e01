"""Follow docs/tutorial.md as written, and remake the pictures in docs/images from its results.

The pictures need pdftoppm (from poppler-utils) and chromium. The tests use `follow` alone.
"""

import contextlib
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

DOCS = Path(__file__).resolve().parents[1] / "docs"
PAGE = DOCS / "tutorial.md"


def blocks(page: Path, *languages: str) -> list[tuple[str, str]]:
    """The language and text of the page's fenced blocks in these languages, in order."""
    found = re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)
    return [(language, text) for language, text in found if language in languages]


def run_python(page: Path, folder: Path) -> dict:
    """Run the page's Python blocks as one session in `folder`, and return its variables."""
    variables: dict = {}
    with contextlib.chdir(folder):
        for number, (_, code) in enumerate(blocks(page, "python"), 1):
            exec(compile(code, f"{page.name}, Python block {number}", "exec"), variables)
    return variables


def follow(folder: Path) -> tuple[str, dict]:
    """What the tutorial's commands print, and the variables that its Python leaves.

    A YAML block is saved under the name in its first line.
    """
    script = [f'hydrofreq() {{ {shlex.quote(sys.executable)} -m hydrofreq "$@"; }}']
    for language, text in blocks(PAGE, "sh", "yaml"):
        name = text.splitlines()[0].removeprefix("# ")
        script.append(text if language == "sh" else f"printf %s {shlex.quote(text)} > {name}")
    done = subprocess.run(
        ["bash", "-exc", "\n".join(script)], cwd=folder, capture_output=True, text=True
    )
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)
    return done.stdout + done.stderr, run_python(PAGE, folder)


def photograph(page: Path, picture: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1100, "height": 520})
        tab.goto(page.as_uri())
        tab.locator("#stations").evaluate("table => table.scrollIntoView()")
        tab.screenshot(path=picture)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        follow(folder)
        report = folder / "rivers/results/stations/01134500/report.pdf"
        subprocess.run(
            ["pdftoppm", "-png", "-r", "110", "-singlefile", report, folder / "page-one"],
            check=True,
        )
        photograph(folder / "lakes/results/index.html", folder / "network.png")
        for name in ("page-one.png", "network.png", "prior.png", "shape.png"):
            framed = ImageOps.expand(Image.open(folder / name).convert("RGB"), 1, "#c8cdd2")
            small = framed.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            small.save(DOCS / "images" / name, optimize=True)


if __name__ == "__main__":
    main()
