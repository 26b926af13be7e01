#!/usr/bin/env bash
# Install the lowest version that pyproject.toml allows of each dependency. With them, run the
# tests of the library, the workflow and the lock, and the example as PDF/A with a logo.
set -euo pipefail
cd "$(dirname "$0")/.."
unset PYTHONPATH PYTHONDONTWRITEBYTECODE
python=$PWD/.venv/bin/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$python" -m hydrofreq.pango
"$python" - >"$scratch/floors.txt" <<'PYTHON'
import re, tomllib

with open("pyproject.toml", "rb") as file:
    for requirement in tomllib.load(file)["project"]["dependencies"]:
        print("==".join(re.match(r"([\w-]+)>=([\d.]+)", requirement).groups()))
PYTHON
"$python" -m venv --without-pip "$scratch/venv"
"$python" -m pip --python "$scratch/venv/bin/python" install --quiet --no-compile \
    -c "$scratch/floors.txt" . cftime hypothesis psutil pypdf pytest xarray

# Old releases call what their own, newer dependencies have since deprecated.
PYTHONPATH=$PWD "$scratch/venv/bin/python" -m pytest -q -ra -W ignore::DeprecationWarning tests/api \
    tests/pipeline/test_workflow.py \
    tests/pipeline/test_faults.py::test_a_second_run_stops_and_a_dead_worker_is_replaced

cd "$scratch"
venv/bin/python -c 'from PIL import Image; Image.new("RGB", (40, 20), "teal").save("logo.png")'
venv/bin/hydrofreq init project
venv/bin/hydrofreq run project/config.yaml --out results \
    --set report.pdfa=true --set "report.logo=$scratch/logo.png"
"$python" - results/stations/*/report.pdf <<'PYTHON'
import sys

from pypdf import PdfReader

for path in sys.argv[1:]:
    if not PdfReader(path).pages[0].images:
        sys.exit(f"{path} has no logo.")
PYTHON
echo "The library and the example run with: $(paste -sd ' ' floors.txt)"
