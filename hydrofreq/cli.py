"""The `hydrofreq` command. Each subcommand imports what it needs, so that `--help` is instant."""

import atexit
import gc
import signal
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from datetime import datetime
from pathlib import Path
from typing import Any, Literal, TypeVar

import click

from hydrofreq import __version__
from hydrofreq.core import errors
from hydrofreq.downloads.shorthand import remote_keys
from hydrofreq.pipeline.execution.environment import available_cores, use_one_thread
from hydrofreq.terminal.text import say


class _PathOrRemote(click.Path):
    """Leaves an address or `usgs:01134500` as text, since a `Path` would drop a slash of `//`."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return value if remote_keys(str(value)) else super().convert(value, param, ctx)


Command = TypeVar("Command", bound=Callable[..., Any])

_DATA = _PathOrRemote(path_type=Path)
_EXISTING_DATA = _PathOrRemote(exists=True, path_type=Path)
_EXISTING = click.Path(exists=True, path_type=Path)
_ANY = click.Path(path_type=Path)

_set_option = click.option(
    "--set",
    "assignments",
    multiple=True,
    metavar="KEY=VALUE",
    help="Override a config key: a dotted key and a YAML value. Repeatable.",
)
_cores_option = click.option(
    "--cores",
    type=click.IntRange(min=1),
    default=available_cores,
    metavar="N",
    help="Worker processes.  [default: all cores]",
)
_project_option = click.option(
    "--project",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The folder that input paths start from, if it has moved.",
)


def _out_option(default: str, help: str) -> Callable[[Command], Command]:
    folder = click.Path(file_okay=False, path_type=Path)
    return click.option("--out", type=folder, default=default, show_default=True, help=help)


class _Commands(click.Group):
    """Turns a command's return value, or its fault, into the exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        use_one_thread()
        atexit.register(gc.freeze)  # Spares the collections with which Python would end.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            status = super().invoke(ctx)
        except errors.CommandError as error:
            say(str(error), err=True)
            status = error.exit_status
        except BrokenPipeError:
            raise
        except OSError as error:
            where = f" ({error.filename})" if error.filename else ""
            say(
                f"Stopped: {error.strerror or error}{where}. Put that right and run again.",
                err=True,
            )
            status = errors.BROKE
        except KeyboardInterrupt:
            say("\nInterrupted. The same command will go on from here.", err=True)
            status = errors.BROKE
        sys.exit(status or errors.DONE)


class _PassesOn(click.Command):
    """Keeps what follows `--` for Snakemake."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        cut = args.index("--") if "--" in args else len(args)
        ctx.obj = tuple(args[cut + 1 :])
        return super().parse_args(ctx, args[:cut])


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="hydrofreq", message="%(prog)s %(version)s")
def main() -> None:
    """Flood-frequency reports from river-gauge records.

    Start with `hydrofreq run FILE`, or `hydrofreq init DIR` for a project to edit.

    \b
    Exit status:
      0  done
      1  the run broke, or verification found a difference
      2  wrong usage or config; nothing ran
      3  finished, but a download, source or station failed, or no station could be fitted
    """


@main.command(cls=_PassesOn, options_metavar="[OPTIONS]")
@click.argument(
    "files", nargs=-1, type=_DATA, metavar="[CONFIG.yaml | DATA...] [-- SNAKEMAKE_ARGS]"
)
@_out_option("results", "The results folder.")
@_cores_option
@_set_option
@click.option("--dry-run", "-n", is_flag=True, help="Say what would be redone, and why.")
@click.option("--force", is_flag=True, help="Redo every station.")
@click.option("--offline", is_flag=True, help="Fetch nothing: use the snapshots as they are.")
@click.option("--accept-loss", is_flag=True, help="Go on this once, despite `on_loss: stop`.")
@click.option(
    "--profile",
    default="default",
    metavar="NAME",
    help="`slurm` to run on a cluster, or the folder of your own cluster profile.",
)
@click.option("--batch-size", type=click.IntRange(min=1), metavar="N", help="Stations to a job.")
@click.pass_obj
def run(
    snakemake_arguments: tuple[str, ...],
    files: tuple[Path | str, ...],
    out: Path,
    cores: int,
    assignments: tuple[str, ...],
    dry_run: bool,
    force: bool,
    offline: bool,
    accept_loss: bool,
    profile: str,
    batch_size: int | None,
) -> int:
    """Analyse stations and write their reports.

    Give a config, or data files alone. With neither, config.yaml or config/config.yaml is used.
    Data may also be an address, or a station of a service: usgs:01134500, canada:05BB001,
    hubeau:Y046403001 or nrfa:39001. Only what has changed since the last run is redone.
    """
    if not (dry_run or snakemake_arguments) and profile == "default" and cores > 1:
        click.get_current_context().with_resource(_early_worker(files))

    from hydrofreq.pipeline import run as running
    from hydrofreq.project.inputs import NoDataError, find_inputs
    from hydrofreq.project.loading import load_project
    from hydrofreq.terminal import downloads, progress, summary

    project = load_project(files, assignments)
    how = running.Execution(cores, profile, batch_size, force, snakemake_arguments, accept_loss)
    is_dry = dry_run or how.flags.runs_no_job
    fetches = bool(project.config.to_fetch) and not offline
    if fetches and dry_run:
        downloads.print_not_fetched(project)
    elif fetches and not is_dry:
        downloads.fetch_before_run(project, out)
    try:
        inputs = find_inputs(project)
    except NoDataError:
        if not (fetches and dry_run):
            raise
        say("There is no snapshot yet, so every station would be computed. Nothing was written.")
        return errors.DONE
    if is_dry:
        plan = running.dry_run(project, inputs, out, how)
        if dry_run:
            summary.print_dry_run(plan)
        return errors.DONE
    plan = running.run(project, inputs, out, how, progress.watch, lambda line: say(line, err=True))
    return summary.print_summary(plan, out)


def _early_worker(files: tuple[Path | str, ...]) -> AbstractContextManager[None]:
    """Start a worker for what may be a single gauge, before this process loads anything slow.

    One data file is taken as the sign of it. If the run has no use for the worker, it stops it.
    """
    from hydrofreq.pipeline.execution.workers import STATION_MODULE, spare_worker

    only = files[0] if len(files) == 1 else None
    if isinstance(only, Path) and only.is_file() and only.suffix not in (".yaml", ".yml"):
        return spare_worker([STATION_MODULE])
    return nullcontext()


@main.command()
@click.argument("files", nargs=-1, type=_DATA, metavar="[CONFIG.yaml | DATA...]")
@_set_option
@click.option("--force", is_flag=True, help="Ask for everything in full, changed or not.")
def fetch(files: tuple[Path | str, ...], assignments: tuple[str, ...], force: bool) -> int:
    """Download the sources that have a url, a service or a database.

    Each answer is saved as a snapshot in the downloads folder. `run` does this first by itself.
    """
    from hydrofreq.project.loading import load_project
    from hydrofreq.terminal.downloads import print_fetch

    return print_fetch(load_project(files, assignments), force=force)


@main.command()
@click.argument("files", nargs=-1, type=_DATA, metavar="[CONFIG.yaml | DATA...]")
@_out_option("backtest", "The folder for backtest.csv and backtest.html.")
@click.option(
    "--split",
    type=click.Choice(["random", "last"]),
    default="random",
    show_default=True,
    help="Test on random halves of the years, or on the latest years.",
)
@_cores_option
@_set_option
def backtest(
    files: tuple[Path | str, ...],
    out: Path,
    split: Literal["random", "last"],
    cores: int,
    assignments: tuple[str, ...],
) -> int:
    """Score the methods on your own network: fit on some years, and test on the others."""
    from hydrofreq.project.loading import load_project
    from hydrofreq.terminal.backtest import print_backtest

    return print_backtest(load_project(files, assignments), out, split, cores)


@main.command()
@click.argument("folder", type=_ANY, default=".", metavar="[DIR]")
@click.option(
    "--example",
    type=click.Choice(["stations", "network", "rainfall"]),
    default="stations",
    show_default=True,
    help="Unrelated stations of several kinds, a network that learns its prior, or a rain gauge.",
)
def init(folder: Path, example: str) -> None:
    """Write a project to edit: a commented config and example data."""
    from hydrofreq.project.example import copy_example

    copy_example(folder, example)
    say(f"Wrote {folder / 'config.yaml'} and example data. Next:\n  cd {folder} && hydrofreq run")


@main.command()
@click.argument(
    "folder", type=click.Path(file_okay=False, path_type=Path), default=".", metavar="[DIR]"
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port to listen on.  [default: 0, which takes a free one]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def serve(folder: Path, port: int, no_browser: bool) -> None:
    """Open a page in your browser that goes from a data file to a report.

    It keeps the project in DIR, and answers only this computer.
    """
    from hydrofreq.web.server import serve as serve_page

    serve_page(folder, port, open_browser=not no_browser)


@main.command()
@click.argument("files", nargs=-1, required=True, type=_EXISTING_DATA, metavar="FILE...")
@_set_option
@click.option("--values", is_flag=True, help="List every year, not only those left out.")
def inspect(files: tuple[Path | str, ...], assignments: tuple[str, ...], values: bool) -> int:
    """Show how a data file, or a config's sources, would be read."""
    from hydrofreq.project.loading import load_project
    from hydrofreq.terminal.inspection import inspect_project

    return inspect_project(load_project(files, assignments), values=values)


@main.command()
@click.argument("words", nargs=-1, metavar="[CONFIG.yaml]")
@click.option("--by", required=True, metavar="NAME", help="Who approves.")
@click.option(
    "--station",
    "--site",
    "ids",
    multiple=True,
    metavar="ID...",
    help="Stations or sites to approve.",
)
@click.option("--all", "everything", is_flag=True, help="Approve all that have design values.")
@click.option("--analysis", metavar="NAME", help="Approve in this one of `analyses` only.")
@click.option("--comment", default="", metavar="TEXT", help="Printed with the approval.")
@click.option("--date", type=click.DateTime(["%Y-%m-%d"]), help="By default today.")
@_out_option("results", "The results that were reviewed.")
def approve(
    words: tuple[str, ...],
    by: str,
    ids: tuple[str, ...],
    everything: bool,
    analysis: str | None,
    comment: str,
    date: datetime | None,
    out: Path,
) -> None:
    """Record who accepts the data and design values of stations or sites.

    The approval goes in approvals.yaml, beside the config, and lapses when those change. It is a
    record, not a cryptographic signature.
    """
    from hydrofreq.terminal.approval import approve as record

    configs = [Path(word) for word in words if word.lower().endswith((".yaml", ".yml"))]
    further_ids = [word for word in words if Path(word) not in configs]
    if bool(ids) == everything or configs[1:] or (further_ids and not ids):
        raise click.UsageError("Give at most one config, and either --station ID... or --all.")
    if not by.strip():
        raise click.UsageError("--by needs the name of whoever approves.")
    record(
        configs[0] if configs else None,
        out,
        ids=None if everything else [*ids, *further_ids],
        analysis=analysis,
        by=by.strip(),
        date=(date or datetime.now().astimezone()).date(),
        comment=comment.strip(),
    )


@main.command()
@click.argument("results", type=_EXISTING, metavar="DIR")
@click.argument("target", type=click.Path(dir_okay=False, path_type=Path), metavar="OUT.zip")
@click.option("--date", type=click.DateTime(["%Y-%m-%d"]), help="Date of publication to record.")
@click.option("--licence", help="Licence to record, as a name or an address.")
@_project_option
def archive(
    results: Path, target: Path, date: datetime | None, licence: str | None, project: Path | None
) -> None:
    """Freeze an edition in a zip: inputs, config, results and manifest."""
    from hydrofreq.audit.archive import archive as write_archive
    from hydrofreq.audit.edition import open_edition
    from hydrofreq.core.storage import file_checksum

    day = date.date().isoformat() if date else None
    with open_edition(results) as edition:
        left_out = write_archive(edition, target, project=project, date=day, licence=licence)
    for name in left_out:
        say(
            f"Left out, as hydrofreq did not make it: {name if name.isprintable() else ascii(name)}"
        )
    say(f"Wrote {target}\nSHA-256 {file_checksum(target)}")


@main.command()
@click.argument("path", type=_EXISTING, metavar="DIR|ZIP")
@click.option("--recompute", is_flag=True, help="Also run again from the inputs, and compare.")
@click.option(
    "--tolerance",
    type=click.FloatRange(min=0),
    default=1e-5,
    show_default=True,
    help="Relative tolerance, where the software differs from the original run's.",
)
@_project_option
@_cores_option
def verify(path: Path, recompute: bool, tolerance: float, project: Path | None, cores: int) -> int:
    """Name any altered, missing or extra file of an edition."""
    from hydrofreq.audit.edition import open_edition
    from hydrofreq.terminal.verification import print_verification

    with open_edition(path) as edition:
        return print_verification(edition, project, tolerance if recompute else None, cores)


@main.command()
@click.argument("old", type=click.Path(path_type=Path))
@click.argument("new", type=click.Path(path_type=Path))
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help="List every station, year, return period and limit, and not one screenful.",
)
@click.option(
    "--html",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Also write the comparison as a page.",
)
def diff(old: Path, new: Path, everything: bool, html: Path | None) -> None:
    """Show what differs between two editions or two analyses, and why.

    Each is a results folder or an archive, or one analysis in it, such as results/floods or
    2025.zip/floods.
    """
    from hydrofreq.terminal.changes import print_changes

    print_changes(old, new, html, everything=everything)
