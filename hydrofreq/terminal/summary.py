"""What a run would do, and what it did."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from hydrofreq.audit.edition import table_rows
from hydrofreq.audit.manifest import INCOMPLETE, in_analysis
from hydrofreq.core import errors
from hydrofreq.core.messages import Message
from hydrofreq.core.record import Station
from hydrofreq.core.storage import load
from hydrofreq.pipeline.planning.plan import Plan
from hydrofreq.pipeline.planning.specs import StudySpec
from hydrofreq.pipeline.results.folder import (
    EDITION,
    Advice,
    ResultsFolder,
    station_folder,
    work_file,
)
from hydrofreq.pipeline.results.safeguards import loss_lines
from hydrofreq.report.review import REVIEW_FILE, Review
from hydrofreq.studies import study_named
from hydrofreq.terminal.text import counted, say

_LISTED = 10


@dataclass(frozen=True)
class _Outcome:
    """The opening fields of a study's result, which can be read without loading the study."""

    subject: Station
    status: str
    reason: Message | None = None


def print_dry_run(plan: Plan) -> None:
    for warning in plan.warnings:
        say(f"Warning: {warning}", err=True)
    for line in loss_lines(plan):
        say(line, err=True)
    certain = [spec for spec in plan.stations_due.values() if spec.reason]
    for spec in certain:
        name = in_analysis(spec.analysis_name, spec.station)
        say(f"{name}: {', '.join(spec.due)} ({spec.reason})")
    if waiting := len(plan.stations_due) - len(certain):
        say(f"{counted(waiting, 'station')}: only if what they borrow or build on has changed")
    for key, other in plan.specs.items():
        if isinstance(other, StudySpec) and other.reason:
            say(f"{key}: {', '.join(other.due)} ({other.reason})")
    for key in plan.removed:
        say(f"{key}: to be removed, and its reports retired (no source holds this station)")
    for name, fault in plan.network.failed_sources:
        say(f"{name}: cannot be read ({fault})")
    if plan.is_up_to_date:
        say("Nothing to do: the results are up to date.")
    else:
        reason = (
            "stations changed" if plan.stations_due or plan.removed else plan.network.task.reason
        )
        say(f"network: tables, index.html and manifest ({reason})")
        total = counted(len(plan.stations), "station")
        say(f"{len(certain):,} of {total} would be redone. Nothing was written.")


def print_summary(plan: Plan, out: Path) -> int:
    """Say how the stations fared and where the reports are. Return the exit status."""
    stamp = ResultsFolder(out).tasks / EDITION / plan.network.task.stamp
    if (out / INCOMPLETE).exists() or not stamp.exists():
        say(f"Snakemake stopped before the end, as asked: {out} is not a finished edition.")
        return errors.DONE
    counts = sum(
        (_print_analysis(plan, out, name) for name in plan.network.analyses), Counter[str]()
    )
    failed_subjects = sum(_print_subjects(plan, out, name) for name in plan.network.analyses)
    _print_reviews(plan, out)
    if any("`" in str(fault) for _, fault in plan.network.failed_sources):
        say("A source's settings go under `sources:` in the config, or in --set sources.KEY=VALUE.")
    for line in load(Advice, out / work_file(EDITION, "advice")).lines:
        say(line)
    say(f"Overview and tables: {out / 'index.html'}")
    is_stale = bool(plan.network.manifest.stale)
    has_failures = counts["failed"] or not counts["ok"] or failed_subjects or is_stale
    return errors.FINISHED_WITH_FAILURES if has_failures else errors.DONE


def _print_reviews(plan: Plan, out: Path) -> None:
    approved = (key for key, spec in plan.specs.items() if spec.approval)
    states = Counter(load(Review, out / key / REVIEW_FILE).state for key in approved)
    if states["lapsed"]:
        say(
            f"Warning: {counted(states['lapsed'], 'approval')} lapsed, and {states['approved']:,} "
            "still stand. The front page says what needs a new look.",
            err=True,
        )
    elif states:
        say(f"Approved: {states['approved']:,}. No approval has lapsed.")


def _print_subjects(plan: Plan, out: Path, analysis: str) -> int:
    """Say how the subjects of an analysis's network studies fared. Return how many failed."""
    failed = 0
    for study, keys in plan.network.analyses[analysis].studies.items():
        if not keys:
            continue
        file = study_named(study).result_file
        results = [load(_Outcome, out / key / file) for key in keys]
        counts = Counter(result.status for result in results)
        say(f"{in_analysis(analysis, study)}: {_tally(counts)}")
        for status, label in (("failed", "Failed"), ("not_fitted", "Not fitted")):
            own = (result for result in results if result.status == status)
            _list([{"station": r.subject.id, "reason": str(r.reason)} for r in own], label)
        failed += counts["failed"]
    return failed


def _tally(counts: Counter[str]) -> str:
    return f"{counts['ok']:,} ok, {counts['not_fitted']:,} not fitted, {counts['failed']:,} failed."


def _print_analysis(plan: Plan, out: Path, name: str) -> Counter[str]:
    rows = list(table_rows((out / name / "stations.csv").read_bytes()))
    counts = Counter(row["status"] for row in rows)
    tally = _tally(counts)
    say(f"{name}: {tally}" if name else tally)
    _list([row for row in rows if row["status"] == "failed"], "Failed")
    if counts["not_fitted"] <= _LISTED or not counts["ok"]:
        _list([row for row in rows if row["status"] == "not_fitted"], "Not fitted")
    fitted = (row for row in rows if row["status"] == "ok")
    if warned := sum(row["severity"] in ("critical", "caution") for row in fitted):
        say(f"Warnings at {counted(warned, 'station')}: read them before using the figures.")
    report = plan.project.config.report
    formats = [f"{end}.{kind}"[1:] for end in report.suffixes.values() for kind in report.formats]
    if len(rows) == 1 and rows[0]["status"] != "failed":
        for kind in formats:
            say(f"Report: {out / station_folder(rows[0]['station'], name) / f'report.{kind}'}")
    elif formats and plan.stations:
        say(f"Reports: {out / name / 'stations'}/*/report.{{{','.join(formats)}}}")
    return counts


def _list(rows: list[dict[str, str]], label: str) -> None:
    for row in rows[:_LISTED]:
        say(f"  {label}: {row['station']}: {row['reason']}", err=label == "Failed")
    if rows[_LISTED:]:
        say(f"  and {len(rows) - _LISTED:,} more, on the front page")
