"""Every YAML example of the manual runs through to an HTML report, on made-up data."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hydrofreq
from hydrofreq.project.document import parse_document
from tests.catchments import made_up_network
from tests.command import in_process
from tests.rain import maxima

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("config/*.md")])
PAGES.remove(ROOT / "docs/downloads.md")  # Its examples need servers: see tests/downloads.
EXAMPLES = {
    f"{page.stem}-{number}": text
    for page in PAGES
    for number, text in enumerate(
        re.findall(r"^```yaml\n(.*?)^```$", page.read_text("utf-8"), re.DOTALL | re.MULTILINE), 1
    )
}
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>'


def daily_flows(stations):
    days = pd.date_range("1930-01-01", "1960-12-31")
    flows = np.random.default_rng(0).lognormal(3.5, 0.7, (len(stations), len(days))).round(1)
    index = pd.MultiIndex.from_product([stations, days], names=["station", "date"])
    return pd.Series(flows.ravel(), index, name="flow (m3/s)").reset_index()


def write_source(folder, source, stations):
    """A file such as the source describes."""
    source = {"path": source} if isinstance(source, str) else source
    table = daily_flows(stations)
    table = table.rename(
        columns={"flow (m3/s)": source.get("columns", {}).get("value", "flow (m3/s)")}
    )
    path = folder / source["path"].replace("*", "gauges")
    path.parent.mkdir(exist_ok=True)
    if path.stem == "rain":
        table = maxima().reset_index()
    if path.suffix == ".xlsx":
        write_workbook(path, source, table)
    else:
        table.to_csv(path, index=False, date_format=source.get("date_format"))


def write_workbook(path, source, daily):
    """Annual peaks on the source's sheet, from the first row of its range."""
    years = daily.pop("date").dt.year.rename("year")
    peaks = daily.groupby(["station", years]).max().reset_index()
    first_row = int(re.search(r"\d+", source.get("range", "1"))[0])
    sheet = source.get("sheet", "Sheet1")
    peaks.to_excel(path, sheet_name=sheet, startrow=first_row - 1, index=False)


def write_other_files(folder, config, stations):
    report = config.get("report", {})
    years = range(1929, 1962)
    soi = np.random.default_rng(1).normal(size=len(years)).round(2)
    files = {
        config.get("station_sheet"): f"station,name\n{stations[0]},A river\n",
        config.get("covariates"): pd.DataFrame({"year": years, "soi": soi}).to_csv(index=False),
        report.get("logo"): LOGO,
        report.get("templates") and f"{report['templates']}/style.css": "h1 { color: navy }",
    }
    for name, content in files.items():
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(content)


def check_example_with_sites(folder, text, config):
    """Sites need a network, whose stations' reports would be slow."""
    network = made_up_network(12, 0)
    sheet, peaks = network.sheet(), network.peaks()
    sheet[["latitude", "longitude"]] += np.array([2, -87.5])
    source = config["sources"][0]
    paths = (config["station_sheet"], source if isinstance(source, str) else source["path"])
    (folder / "data").mkdir()
    for table, path in zip((sheet, peaks), paths, strict=True):
        table.replace({"station": {"00000": "04122500"}}).to_csv(folder / path, index=False)
    (folder / "config.yaml").write_text(text, "utf-8")
    in_process(folder, "run", "--set=analysis.draws=200", "--set=report.formats=[]")
    assert set(hydrofreq.load(folder / "results").sites.site) == set(config["sites"])


def test_the_manual_has_examples():
    assert len(EXAMPLES) > 10


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_runs_to_a_report(name, tmp_path):
    text = EXAMPLES[name]
    if "sources:" not in text:
        text += "sources: [gauges.csv]\n"
    config = parse_document(text, name).settings
    if "sites" in config:
        check_example_with_sites(tmp_path, text, config)
        return
    stations = list(config.get("stations", ["gauge"]))
    for source in config["sources"]:
        write_source(tmp_path, source, stations)
    write_other_files(tmp_path, config, stations)
    (tmp_path / "config.yaml").write_text(text, "utf-8")
    quick = ("analysis.draws=200", "analysis.comparison_draws=100", "report.formats=[html]")
    in_process(tmp_path, "run", *(f"--set={key}" for key in quick))
    found = hydrofreq.load(tmp_path / "results").stations
    assert set(found.status) == {"ok"}
    assert len(list((tmp_path / "results").glob("**/report.html"))) == len(found)
