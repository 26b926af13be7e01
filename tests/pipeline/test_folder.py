import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from hydrofreq.pipeline.execution.jobs import chunk_size
from hydrofreq.pipeline.results.folder import slug


@given(st.sets(st.text(), min_size=2))
@example(
    {"01013500", "NO", "no", "a/b", "a-b", "..", "Río 1", "A1", "a1", "con", slug("A1").lower()}
)
def test_slugs_are_safe_and_distinct_whatever_the_case(ids):
    slugs = [slug(station) for station in ids]
    assert len({name.lower() for name in slugs}) == len(ids)
    assert all(re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}", name) for name in slugs)
    assert "con" not in slugs


def test_a_plain_id_is_its_own_folder_name():
    assert slug("01013500") == "01013500"


def test_five_thousand_stations_make_tens_of_cluster_chunks():
    assert 10 <= 5000 / chunk_size(5000, cluster=True) < 100


@pytest.mark.parametrize("cores", [1, 2, 64])
def test_a_large_local_run_makes_some_twenty_chunks_for_each_core(cores):
    assert 15 <= 5000 / chunk_size(5000, cluster=False, cores=cores) / cores <= 20
    assert chunk_size(20, cluster=False, cores=cores) == 1
