"""Archives, files that are cut short, and the limits on what is read."""

import gzip
import io
import subprocess
import sys
import zipfile

import pytest

from hydrofreq.readers import ReadError
from hydrofreq.readers.last_line import cut_short
from tests.readers import samples
from tests.readers.helpers import A, B, lines, told
from tests.readers.series_files import codes, daily

PLAIN, OTHER = lines("{y},{a}", "year,flow"), lines("{y},{b}", "year,flow")


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def test_gz(files):
    record = files.one(gzip.compress(PLAIN.encode()), "nidd.csv.gz")
    assert (record.station.id, record.named_by_file, list(record.values)) == ("nidd", True, A)


def test_a_zip_is_read_as_its_files_would_be(files):
    book = files.write({"Data": [["year", "flow"], [2001, 5], [2002, 6]]}).read_bytes()
    members = {
        "nidd/peaks.csv": PLAIN,
        "ouse/peaks.csv": OTHER,
        "../aire.xlsx": book,
        "inner.zip": zipped({"wharfe.csv": PLAIN}),
        "README.txt": "Flows of 2001 to 2015",
        "__MACOSX/._peaks.csv": "\0\0",
    }
    records = files.all(zipped(members), "all.zip")
    values = {name: list(record.values) for name, record in records.items()}
    assert values == {"aire": [5, 6], "wharfe": A, "nidd/peaks.csv": A, "ouse/peaks.csv": B}
    assert records["wharfe"].source == "all.zip/inner.zip/wharfe.csv"
    assert "not read: README.txt" in told(records["aire"])
    assert list(files.one(zipped(members), station="wharfe").values) == A


def test_a_member_that_fails_is_named_and_can_be_left_out(files):
    content = zipped({"a.csv": PLAIN, "notes.txt": "None of this is data."})
    records = files.all(content, "all.zip")
    assert str(records["notes"].failure).startswith("all.zip/notes.txt: ")
    assert "set member" in str(records["notes"].failure)
    assert list(files.one(content, member="*.csv").values) == A
    assert "a.csv, notes.txt" in files.refusal(content, member="*.dat")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(PLAIN.encode())[:-20], "cut short"),
        (zipped({"a.csv": PLAIN})[:-30], "cut short"),
        (zipped({"a.csv": PLAIN}).replace(b"a.csv", b"b.csv", 1), "damaged"),
        (zipped({"a.csv": PLAIN}, zipfile.ZIP_BZIP2), "Unpack it first"),
        (zipped({}), "empty"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1")))), "too deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_archives_that_cannot_be_read(files, content, cause):
    assert cause in files.refusal(content)


def test_the_size_limit_holds_for_all_members_together(files):
    inner = gzip.compress(b"\n" * 600_000 + PLAIN.encode())
    content = zipped({"a.gz": inner, "b.gz": inner})
    assert "limit of 1 MB" in files.refusal(content, max_megabytes=1)


CAPPED = """
import resource, sys, time
from hydrofreq.readers import ReadError, read
resource.setrlimit(resource.RLIMIT_DATA, (10**9, 10**9))
for path in sys.argv[1:]:
    start = time.process_time()
    try:
        read(path, max_megabytes=250)
    except ReadError as error:
        print(time.process_time() - start < 5, error)
"""


def test_what_passes_a_limit_is_refused_quickly_and_in_little_memory(files):
    line = files.write(b"year,flow\n2001,", "line.csv")
    with line.open("ab") as file:
        file.writelines([b"1," * 500_000] * 200)
    # One entry over and over: the directory of a zip of 150,000 files.
    one = zipped({"xl/a": ""})
    start, end = one.index(b"PK\x01\x02"), one.index(b"PK\x05\x06")
    many = one[:start] + one[start:end] * 150_000 + one[end:]
    limits = {
        line: "line 2: this line is longer than the limit of 500000 bytes",
        files.write(("1," * 200_000 + "\n") * 100, "wide.csv"): "limit of 20000",
        files.write(many, "many.xlsx"): "limit of 10000",
        files.write(gzip.compress(b"\n" * 10**6) * 2000, "bomb.gz"): "limit of 250 MB",
    }
    command = [sys.executable, "-c", CAPPED, *limits]
    environment = {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run(command, capture_output=True, text=True, check=True, env=environment)
    line.unlink()
    for answer, limit in zip(done.stdout.splitlines(), limits.values(), strict=True):
        assert answer.startswith("True") and limit in answer


@pytest.mark.parametrize(
    ("whole", "lost"),
    [
        (PLAIN, 1),
        (PLAIN, 2),
        (PLAIN, 3),
        (PLAIN, 5),
        (lines("Nidd,{y},{a}", "station,year,flow"), 11),
        (lines("{y},{b:.2f}", "year,flow"), 1),
        (lines("{y},{b}", "year,flow"), 1),
        (lines("{y};{b:.2f}", "year;flow").replace(".", ","), 3),
        (lines("{y},{a},A", "year,flow,flag"), 3),
        (lines('"{y}","{a}"', "year,flow"), 1),
        (daily("{d}\t{x:.2f}\tA", "date\tflow\tflag"), 4),
    ],
    ids=lambda value: value if isinstance(value, int) else "",
)
def test_a_last_line_that_is_cut_short(files, whole, lost):
    assert not codes(files.one(whole)) | codes(files.one(whole[:-1]))
    try:
        record = files.one(whole[: -1 - lost])
    except ReadError as error:
        assert f"line {whole.count(chr(10))}" in str(error)
    else:
        assert codes(record) == {"cut-short"}
        assert "cut-short" not in codes(files.one(whole[: -1 - lost] + "\n"))


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + "2016,95",
        PLAIN + "Source: the agency",
        PLAIN + "Mean,32",
        OTHER.replace("39.0", "39") + "2016,55",
        lines("{y};{c}").replace("39,0", "39,1") + "2016;55",
        lines("{c}").replace("39,0", "39,1") + "55",
        lines("{y},{a},E") + "2016,300,",
        *(getattr(samples, name).rstrip("\n") for name in samples.SAMPLES),
    ],
    ids=lambda text: repr(text[-12:]),
)
def test_a_whole_file_may_lack_its_final_newline(text):
    assert cut_short(text.encode()) == []


def test_no_real_file_looks_cut_short(agency_data):
    texts = [p for p in agency_data.glob("*/*") if p.suffix not in (".xls", ".nc", ".sqlite3")]
    assert len(texts) > 200
    assert [p.name for p in texts if cut_short(p.read_bytes().rstrip(b"\r\n"))] == []
