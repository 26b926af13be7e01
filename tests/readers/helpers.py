"""Write a small file and read it back."""

import re

import openpyxl
import pytest

from hydrofreq.readers import ReadError, read

YEARS = list(range(2001, 2016))
A = [212, 340, 187, 455, 298, 263, 610, 231, 375, 320, 280, 198, 520, 305, 248]
B = [41.5, 77.25, 39.0, 58.1, 90.4, 47.7, 66.6, 35.2, 71.9, 52.3, 84.8, 44.4, 61.0, 49.5, 55.5]


def lines(pattern, header=None, count=15):
    """Series A and B, a line for each year. `m` and `d` make a date, and `r` is the rank in A."""
    rows = [
        pattern.format(
            y=y, z=y + 1, yy=y % 100, zz=(y + 1) % 100, a=a, b=b, c=str(b).replace(".", ","),
            i=i + 1, m=i % 9 + 1, d=13 + i, r=sorted(A, reverse=True).index(a) + 1,
            p=round((sorted(A).index(a) + 1) / 16, 4),
        )
        for i, (y, a, b) in enumerate(zip(YEARS[:count], A, B, strict=False))
    ]  # fmt: skip
    return "\n".join(([header] if header else []) + rows) + "\n"


class Files:
    def __init__(self, folder):
        self.folder = folder

    def write(self, content, name="gauge.csv"):
        """Text, bytes, or a workbook as {sheet: rows}."""
        path = self.folder / name
        if isinstance(content, dict):
            path = path.with_suffix(".xlsx")
            book = openpyxl.Workbook()
            book.remove(book.active)
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def all(self, content, name="gauge.csv", **options):
        return {r.station.id: r for r in read(self.write(content, name), **options)}

    def one(self, content, name="gauge.csv", **options):
        (record,) = read(self.write(content, name), **options)
        return record

    def refusal(self, content, name="gauge.csv", **options):
        path = self.write(content, name)
        with pytest.raises(ReadError) as caught:
            read(path, **options)
        text = str(caught.value)
        assert text.startswith(path.name)
        assert str(self.folder) not in text
        assert "not understood" not in text, caught.value.__cause__
        for advice in settings_advised(text):
            assert all(len(record.values) for record in read(path, **options | advice)), advice
        return text


def settings_advised(refusal):
    """Every setting that a refusal offers by name. Each must lead to a file that is read."""
    offers = (
        (r"columns (.*?)(?:\. Set| give .*) columns\.value to one of them", "columns"),
        (r"columns\.value to one of: (.*?)\.(?: The file has|$)", "columns"),
        (r"sheets (.*?)\. Set sheet", "sheet"),
        (r"(?<=Set sheet to one of: )(.*)\.$", "sheet"),
        (r"Set member to one of: (.*\.csv)", "member"),
        (r"layout to (wide|grid)", "layout"),
        (r'Set decimal to "(.)"', "decimal"),
    )
    for pattern, key in offers:
        if match := re.search(pattern, refusal):
            for name in match[1].split(", "):
                yield {key: {"value": name} if key == "columns" else name}


def pairs(record):
    return [(year, peak.value) for year, peak in zip(record.years, record.peaks, strict=True)]


def roles(record):
    """The roles of each flagged year."""
    role = {flag.code: flag.role for flag in record.flags}
    flagged = zip(record.years, record.peaks, strict=True)
    return {year: {role[code] for code in peak.flags} for year, peak in flagged if peak.flags}


def told(record):
    return " ".join(map(str, [*record.reading, *(notice.message for notice in record.notices)]))
