from tests.command import (
    ONE_WORKER,
    ROWS,
    contents,
    hydrofreq,
    in_subprocess,
    make_project,
    rows_of,
    write_network,
)

REPORTS = "--set=report={formats: [html, pdf], detail: sheet}"


def test_snakemake_gives_the_same_bytes_as_one_process(tmp_path):
    """With every rule: two analyses, of which one has a pool. The other tests rely on this."""
    make_project(tmp_path, ROWS + rows_of("Río/1"))
    settings = (
        "--set=analysis={draws: 200, comparison_draws: 100, candidates: [gev/lmoments]}",
        "--set=analyses={alone: {}, pooled: {preset: network}}",
        "--set=report.formats=[html]",
    )
    in_subprocess(tmp_path, "run", "data/network.csv", *settings, "--out=by-rules", "--cores=2")
    log = (tmp_path / "by-rules/.hydrofreq/run.log").read_text()
    assert "rule evidence:" in log and "rule pool:" in log
    hydrofreq(tmp_path, "run", "data/network.csv", *settings, "--out=in-one")
    assert contents(tmp_path / "by-rules") == contents(tmp_path / "in-one")


def test_same_bytes_from_this_process_and_from_cron_and_whatever_the_neighbours(tmp_path):
    here = make_project(tmp_path / "here", ROWS[:30])
    hydrofreq(here, "run", REPORTS)
    first = contents(here / "results")
    assert {"stations/b/report.pdf", "results.xlsx", "stations/b/fit.json"} <= first.keys()

    # Nobody, not even root, can write beneath a plain file: it stands for a read-only home.
    (tmp_path / "home").write_text("")
    cron = {"HOME": str(tmp_path / "home"), "TZ": "Pacific/Auckland", "LC_ALL": "POSIX"}
    there = make_project(tmp_path / "far/away", ROWS[15:30] + ROWS[:15])
    in_subprocess(
        "/", "run", there / "config.yaml", "--out", there / "out", REPORTS, "--cores=1", env=cron
    )
    second = contents(there / "out")
    assert second.keys() == first.keys()
    assert [name for name in first if first[name] != second[name]] == ["manifest.json"]

    write_network(there, rows_of("a", range(1, 31)) + ROWS[15:30])
    in_subprocess(there, "run", "--out=third", REPORTS, "--batch-size=2", ONE_WORKER, env={})
    assert contents(there / "third/stations/b") == contents(here / "results/stations/b")
