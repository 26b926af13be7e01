"""What a study declares about itself. It is read to check a config, so it imports little."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Literal, cast

from hydrofreq.core.messages import Message
from hydrofreq.core.notice_codes import NoticeCode
from hydrofreq.core.options import Options
from hydrofreq.core.tables import Table

if TYPE_CHECKING:
    from hydrofreq.studies.work import NetworkWork, StationWork, Work


@dataclass(frozen=True, eq=False)
class Study:
    """A study, as the rest of hydrofreq sees it."""

    name: str
    """Its config key. It also names its Snakemake rules and its files."""
    title: Message
    """The heading under which the front page lists its subjects."""
    scope: Literal["station", "network"]
    """A `station` study takes a station's records in place of the usual stages, and its key lies
    under `analysis`. A `network` study follows those stages and has subjects of its own, and its
    key lies at the top of the config. If that key holds text, the text is a file to read."""
    options: type[Options]
    """The model that declares its key."""
    tables: tuple[Table, ...]
    """Written only by the analyses in which the study has something to do."""
    folder: Path
    """Where its code lies. A change to that code redoes its tasks."""
    template: str
    """The file of its report's template, within its folder."""
    implementation: str
    """Where its `Work` is, as `module:NAME`. That module is imported only when it is needed."""
    figures: tuple[str, ...] = ()
    """The figures that its report may have, as `report.figures.as_files.plots_in` names them."""
    record_kind: str | None = None
    """For a station study, the `Record.kind` that only it can use."""
    library_class: str | None = None
    """For a station study, what `edition[id]` gives, as `module:Class`. It is made from the
    station's result, its sample and its presentation."""
    file_names: str | None = None
    """A regular expression for the names of `StationWork.files`, so that Snakemake can be asked
    for them."""
    edition_methods: Mapping[str, str] = field(default_factory=dict)
    """Methods that it adds to the library's `Edition`, each as `module:function`. The function
    takes the `Network` of one analysis first."""
    notice_codes: tuple[NoticeCode, ...] = ()
    """The warning codes that only it gives. It may also give those of `core.notice_codes`."""

    @property
    def work(self) -> "Work[Any]":
        """Its implementation. The next two give the same, typed for each scope."""
        return cast("Work[Any]", resolve_name(self.implementation))

    @property
    def station_work(self) -> "StationWork[Any]":
        return cast("StationWork[Any]", self.work)

    @property
    def network_work(self) -> "NetworkWork[Any, Any]":
        return cast("NetworkWork[Any, Any]", self.work)

    @property
    def report_stage(self) -> str:
        return f"{self.name}_report"

    @property
    def result_file(self) -> str:
        """The name of the file that holds a subject's result, in that subject's folder."""
        return f"{self.name}.json"
