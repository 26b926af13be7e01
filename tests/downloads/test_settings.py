"""What the config may say of a remote source. Nothing is fetched here."""

import pytest

from hydrofreq.core.errors import UsageError
from hydrofreq.project.config import Config, Source
from hydrofreq.project.loading import load_project
from hydrofreq.readers import ReadOptions
from tests.downloads.helpers import configure

URL = "https://gauge.invalid/peaks.csv"
USGS = {"service": "usgs", "stations": ["01134500"]}


def test_a_file_is_written_down_with_the_keys_that_it_always_had():
    source = Source.model_validate("data/a.csv")
    assert source.path == "data/a.csv"
    assert list(source.model_dump(mode="json")) == [*ReadOptions.model_fields, "path"]


def test_one_word_stands_for_a_source():
    words = ["usgs:01134500,USGS-01135000", "Canada:05bb001", "hubeau:Y046403001", "nrfa:072007"]
    config = load_project([*words, "https://gauge.invalid/a.yaml"]).config
    assert [download.label for download in config.to_fetch] == [
        *("usgs:01134500", "usgs:01135000", "canada:05BB001", "hubeau:Y046403001", "nrfa:72007"),
        "https://gauge.invalid/a.yaml",
    ]
    assert config.snapshot_path(config.to_fetch[0]) == "downloads/usgs/usgs-01134500-peaks.zip"


def test_a_config_without_its_secrets_still_leads_to_the_same_snapshots():
    url = "https://me:s3cret@gauge.invalid/../a%2F..%2Fb.csv?site=1&api_key=s3cret"
    config = Config.model_validate({"sources": [{"url": url, "headers": {"Key": "s3cret"}}, USGS]})
    assert "s3cret" not in config.model_dump_json() + repr(config)
    again = Config.model_validate(config.model_dump(mode="json"))
    assert again.file_sources == config.file_sources
    assert ".." not in config.file_sources[0].path


@pytest.mark.parametrize(
    ("sources", "why"),
    [
        ([{"unit": "m3/s"}], "give one of path, url, service and database"),
        ([{"url": URL, "path": "a.csv"}], "give one of"),
        (["ftp://me:s3cret@gauge.invalid/a.csv"], "starts with https://"),
        ([{"url": "https://me:s3cret@gauge.invalid:x/a"}], "starts with https://"),
        ([{"path": "a.csv", "timeout": 5}], "`timeout` does not apply to a source with `path`"),
        ([{"url": URL, "headers": {"Key": "RIVER_KEY"}}], "as .\\${NAME}"),
        ([{"url": URL, "headers": "Key: s3cret"}], "headers: should be"),
        ([f"{URL}?key=s3cret", f"{URL}?key=other"], "would share one snapshot"),
        ([{"service": "usgs"}], "needs `stations`"),
        ([USGS | {"service": "bom"}], "should be 'usgs', 'canada', 'hubeau' or 'nrfa'"),
        (["usgs:1134500"], "with the leading zero"),
        (["nrfa:../39001"], "is no station number of the NRFA"),
        ([USGS | {"variable": "level"}], "gives flows"),
        ([USGS | {"unit": "m3/s"}], "`unit` does not apply"),
        ([USGS | {"stations": ["01134500", "01135000"], "station": "a"}], "gives one id"),
        ([USGS | {"base_url": f"{URL}?key=s3cret"}], "goes under `headers`"),
        ([{"database": "postgresql://me:s3cret@h/d", "query": "select 1"}], "name of an environ"),
        ([{"database": "DB"}], "needs a `query`"),
        ([{"database": "DB", "query": "delete from daily"}], "one statement"),
        ([{"database": "DB", "query": "select 1; commit; drop table daily"}], "one statement"),
    ],
)
def test_a_wrong_source_is_refused_without_showing_a_secret(tmp_path, sources, why):
    configure(tmp_path, *sources)
    with pytest.raises(UsageError, match=why) as refusal:
        load_project([tmp_path / "config.yaml"])
    assert "s3cret" not in str(refusal.value)
