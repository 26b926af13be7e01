"""The page's own server on a free port of loopback, with made-up files to give it."""

import html
import io
import re
import threading
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import requests

from hydrofreq.web.config_file import ConfigFile
from hydrofreq.web.server import listening
from hydrofreq.web.session import Session
from tests.command import FLOODS

QUICK = "analysis:\n  candidates: [gev/lmoments, gumbel/lmoments]\n  draws: 500\n"
PEAKS = "year,flow (m3/s)\n" + "".join(f"{y},{v}\n" for y, v in enumerate(FLOODS, 2001))
CONFIG = f"sources:\n  - path: peaks.csv\n{QUICK}report:\n  formats: []\n"


@dataclass
class Served:
    """A client that sends forms as the page's script does."""

    address: str
    session: Session

    @property
    def folder(self) -> Path:
        return self.session.folder.root

    @property
    def config(self):
        return (self.folder / "config.yaml").read_text("utf-8")

    def get(self, path="", status=200, **options):
        answer = requests.get(self.address + path, timeout=60, **options)
        assert answer.status_code == status, answer.text
        return answer

    def text(self, path="", status=200):
        """What a page says, without its markup."""
        bare = re.sub(r"<[^>]+>", " ", self.get(path, status).text)
        return " ".join(html.unescape(bare).split())

    def version(self):
        return ConfigFile.read(self.session.folder).version

    def post(self, path, status=200, files=None, **fields):
        answer = requests.post(
            self.address + path,
            {"version": self.version(), **fields},
            files=files,
            headers={"Accept": "application/json"},
            timeout=60,
        )
        assert answer.status_code == status, answer.text
        return answer.json()

    def upload(self, name, content, status=200):
        return self.post("files", status, files={"files": (name, content)})


@contextmanager
def served(folder):
    with Session(folder) as session, listening(session) as (server, address):
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield Served(address, session)
        finally:
            server.shutdown()
            thread.join()


def design_table(page_html):
    """The figures of the first design table in a page or a report."""
    table = re.search(r'<div class="table design.*?<tbody>(.*?)</tbody>', page_html, re.DOTALL)
    rows = re.findall(r"<tr.*?</tr>", table[1], re.DOTALL)
    return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in rows]


def workbook():
    """Annual peaks in B4:C19 of the second sheet, between a title and a column of working."""
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active.append(["Checked by the district office"])
    sheet = book.create_sheet("Peaks")
    sheet.append(["Annual maximum flows"])
    sheet.append([])
    sheet.append([])
    sheet.append([None, "Year", "Peak flow (m3/s)", "Rank"])
    for year, flood in enumerate(FLOODS, 2001):
        sheet.append([None, year, flood, sorted(FLOODS, reverse=True).index(flood) + 1])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def daily(years=14):
    days = pd.date_range("2000-10-01", f"{2000 + years}-09-30")
    noise = np.convolve(
        np.random.default_rng(4).normal(size=len(days)), 0.7 ** np.arange(9), "same"
    )
    flows = pd.Series(np.exp(3 + 0.5 * noise).round(2), days.rename("date"), name="flow (m3/s)")
    return flows.to_csv(lineterminator="\n")


def among_other_things():
    """Peaks in lines 42 to 57, beside a column like them, with no unit, below other numbers."""
    others = "".join(f"{i}.5,{i + 3}.25,{2 * i}.75\n" for i in range(40))
    rows = "".join(f"{y},{v / 100},{v}\n" for y, v in enumerate(FLOODS, 2001))
    return f"{others}\nyear,reading,value\n{rows}"
