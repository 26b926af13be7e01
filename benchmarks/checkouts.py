"""Run the command of any checkout of hydrofreq, in this Python environment."""

import compileall
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from measure import measure

THIS_CHECKOUT = Path(__file__).resolve().parents[1]
TABLES_ONLY = "report.formats=[]"
CORES = 2


@dataclass(frozen=True)
class Checkout:
    root: Path

    @classmethod
    def copy_of(cls, source, folder):
        """A copy with its bytecode compiled, as an installed package has it."""
        unused = shutil.ignore_patterns(".*", "__pycache__", "docs", "tests")
        shutil.copytree(source, folder, ignore=unused, copy_function=shutil.copyfile)
        for path in (folder, *folder.glob("**/")):
            path.chmod(0o755)
        if not (folder / "hydrofreq/cli.py").is_file():
            raise SystemExit(f"{source} is not a checkout of hydrofreq.")
        compileall.compile_dir(folder / "hydrofreq", quiet=1)
        return cls(folder)

    def python(self, *arguments, cwd=None):
        """The cost of a Python process that imports hydrofreq from this checkout."""
        command = ["env", f"PYTHONPATH={self.root}", sys.executable, *arguments]
        return measure(command, cwd=cwd or self.root)

    def run(self, data, out, *assignments):
        """The cost of `hydrofreq run`. The paths must be absolute."""
        settings = [f"--set={assignment}" for assignment in assignments]
        options = ["--out", out, f"--cores={CORES}", *settings]
        return self.python("-m", "hydrofreq", "run", data, *options)


def thinned(data, every, folder):
    """Copy one station in `every` from CSV files in the layout of the USGS peak service."""
    folder.mkdir()
    for path in data.glob("*.csv"):
        peaks = pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")
        kept = peaks["site_no"].isin(peaks["site_no"].unique()[::every])
        peaks[kept].to_csv(folder / path.name, index=False)
    return folder


def stations_in(out):
    return len(list((out / "stations").iterdir()))
