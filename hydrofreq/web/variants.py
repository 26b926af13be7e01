"""Variants, which are the config's `analyses`: keeping one, removing one, and comparing them."""

import re
from dataclasses import dataclass
from typing import Any

from hydrofreq.core.messages import HydrofreqError, msg
from hydrofreq.readers.sheet import fold
from hydrofreq.report import wording
from hydrofreq.report.language import NO_VALUE, Language
from hydrofreq.report.presenter import Presenter
from hydrofreq.report.views.finding import finding
from hydrofreq.report.views.table import Column, Fact, Table, table
from hydrofreq.web.config_file import ConfigFile
from hydrofreq.web.preview import Preview, RunNeededError
from hydrofreq.web.summary import in_language
from hydrofreq.web.yaml_text import REMOVE, Keys

FIRST = "main"
"""The name that a project's only analysis takes when it gets a variant."""


@dataclass(frozen=True)
class Comparison:
    """Each variant's finding at one station, and their design tables side by side."""

    findings: list[Fact]
    table: Table | None


def keep_variant(file: ConfigFile, analysis: str, typed_name: str) -> tuple[str, dict[Keys, Any]]:
    """The name of a copy of an analysis, which must suit a folder, and the edits that make it."""
    name = re.sub(r"[^a-z0-9_]+", "-", fold(typed_name)).strip("-_")
    if not name or name in map(str.lower, file.config.analyses or [FIRST]):
        raise HydrofreqError(msg("Give the variant a name of its own, with letters or digits."))
    if not analysis:
        return name, {("analyses", FIRST): {}, ("analyses", name): {}}
    edits: dict[Keys, Any] = {("analyses", name): file.at("analyses", analysis) or {}}
    for station in file.config.stations:
        if section := file.at("stations", station, "analyses", analysis):
            edits["stations", station, "analyses", name] = section
    return name, edits


def remove_variant(file: ConfigFile, name: str) -> dict[Keys, Any]:
    """If the one that is left has no settings of its own, the project has no variants again."""
    stations = file.config.stations
    edits: dict[Keys, Any] = {("stations", s, "analyses", name): REMOVE for s in stations}
    edits["analyses", name] = REMOVE
    left = [other for other in file.config.analyses if other != name]
    at_stations = {other for s in stations for other in file.at("stations", s, "analyses") or ()}
    if len(left) == 1 and not file.at("analyses", left[0]) and left[0] not in at_stations:
        edits[("analyses",)] = REMOVE
    return edits


def comparison(preview: Preview, station: str, language: Language) -> Comparison:
    findings, fitted = [], {}
    for name in preview.config.analyses:
        spec = preview.spec(station, name)
        try:
            if spec.study:
                report = preview.station_report(spec)
                view = report.view(in_language(report.presentation, language))
                text = view["analysis"]["finding"] if view["analysis"] else view["reason"]
            elif (result := preview.result(spec)).status == "ok":
                fitted[name] = Presenter(result, language)
                text = finding(fitted[name])
            else:
                text = language.say(result.reason) if result.reason else NO_VALUE
        except RunNeededError as error:
            text = language.say(error.message)
        findings.append(Fact(name, text))
    return Comparison(findings, _side_by_side(fitted, language) if len(fitted) > 1 else None)


def _side_by_side(fitted: dict[str, Presenter], language: Language) -> Table:
    columns, labels, by_variant, notes = [Column(msg("Return period (years)"))], {}, [], []
    for name, presenter in fitted.items():
        has_design = presenter.result.intervals.design_values is not None
        headings = [
            presenter.heading(wording.quantity(presenter.sample)),
            language.say(msg("{confidence} interval", confidence=presenter.confidence)),
        ]
        if has_design:
            headings.append(presenter.heading(msg("Design value")))
        styles = ("main", "span", "main")
        columns += [
            Column(text, style, name) for text, style in zip(headings, styles, strict=False)
        ]
        cells = {}
        for row, period in enumerate(presenter.result.intervals.return_periods):
            level = presenter.design.levels[row]
            figures = [presenter.value(level.value), presenter.interval(level)]
            cells[period] = [*figures, presenter.design_value(row)][: len(headings)]
            labels[period] = presenter.period(row)
        by_variant.append((cells, [NO_VALUE] * len(headings)))
        if presenter.doubts:
            notes.append(msg("The figures of {name} are in doubt. Read its warnings.", name=name))
    rows = [
        [labels[period], *(c for cells, blank in by_variant for c in cells.get(period, blank))]
        for period in sorted(labels)
    ]
    return table(language, columns, rows, notes=notes)
