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
from collections.abc import Callable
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


def run_command(folder: Path, *arguments: str) -> str:
    """Run `hydrofreq` in `folder`, and return all that it printed."""
    return _output_of([sys.executable, "-m", "hydrofreq", *arguments], folder)


def follow(folder: Path, hydrofreq: Callable[..., str] = run_command) -> tuple[str, dict]:
    """What the tutorial's commands print, and the variables that its Python leaves.

    A YAML block is saved under the name in its first line. `hydrofreq` runs that command.
    """
    here, printed = folder, ""
    for language, text in blocks(PAGE, "sh", "yaml"):
        if language == "yaml":
            (here / text.splitlines()[0].removeprefix("# ")).write_text(text, "utf-8")
            continue
        for line in text.replace("\\\n", "").splitlines():
            match shlex.split(line, comments=True):
                case ["hydrofreq", *arguments]:
                    printed += hydrofreq(here, *arguments)
                case ["cd", path]:
                    here = (here / path).resolve(strict=True)
                case _:
                    printed += _output_of(["bash", "-ec", line], here)
    return printed, run_python(PAGE, folder)


def _output_of(command: list[str], folder: Path) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stdout + done.stderr)
    return done.stdout + done.stderr


def photograph(page: Path, picture: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1100, "height": 700})
        tab.goto(page.as_uri())
        tab.wait_for_selector(".chart[data-view]")
        tab.screenshot(path=picture, clip={"x": 0, "y": 0, "width": 1100, "height": 656})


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
