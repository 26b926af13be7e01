"""The choices of step 2, as keys of `analysis`: what to analyse, the year, and the method."""

from dataclasses import dataclass
from functools import reduce
from typing import Any

from pydantic import ValidationError

from hydrofreq.analysis.settings import PRESETS
from hydrofreq.core.errors import UsageError
from hydrofreq.core.messages import HydrofreqError, Message, msg
from hydrofreq.project.config import Analysis, Config
from hydrofreq.project.document import Document, overlaid
from hydrofreq.project.problems import problems
from hydrofreq.studies.idf.settings import idf_settings
from hydrofreq.web.config_file import ConfigFile
from hydrofreq.web.forms import Form, filled
from hydrofreq.web.yaml_text import REMOVE, Keys, value_at

Settings = dict[Keys, Any]
"""Values by their keys within `analysis`. None leaves a key to its default."""

AS_WRITTEN = "written"
"""The method that stands for whatever the config says, where the page has no name for it."""


@dataclass(frozen=True)
class Option:
    """A radio button, with its plain sentence."""

    label: Message
    sentence: Message


@dataclass(frozen=True)
class Method(Option):
    """`kinds` are those of analysis that it suits. The next two are its keys in the config."""

    kinds: tuple[str, ...]
    adopt: str | None = None
    preset: str | None = None


KINDS = {
    "floods": Option(msg("Floods"), msg("The highest value of each year.")),
    "low": Option(msg("Low flows"), msg("The lowest value of each year, or of its driest days.")),
    "threshold": Option(
        msg("Peaks over a threshold"),
        msg("Every independent flood, and not only one a year. It suits a short daily record."),
    ),
    "rain": Option(
        msg("Rainfall curves"), msg("Design rainfall for each duration (IDF), from a rain gauge.")
    ),
}
METHODS = {
    "usual": Method(
        msg("GEV, or Gumbel if it will do"),
        msg("The default. It keeps the simpler Gumbel distribution unless a test rejects it."),
        ("floods",),
    ),
    "gev": Method(
        msg("GEV always"),
        msg("The record alone decides how fast rare floods grow."),
        ("floods",),
        "gev/lmoments",
    ),
    "gumbel": Method(
        msg("Gumbel always"),
        msg("Steady on a short record, but too low if the river’s tail is heavy."),
        ("floods",),
        "gumbel/lmoments",
    ),
    "bayes": Method(
        msg("GEV with a general prior"),
        msg("For a short record. It assumes that the shape is like that of most rivers."),
        ("floods",),
        "gev/bayes",
    ),
    "glo": Method(
        msg("Generalized logistic, as in the UK"),
        msg("The distribution of the Flood Estimation Handbook, with a heavier tail."),
        ("floods",),
        "glo/lmoments",
    ),
    "bulletin17c": Method(
        msg("Bulletin 17C, as in the US"),
        msg("Log-Pearson III with a test for low outliers, in years from October."),
        ("floods",),
        preset="bulletin17c",
    ),
    "network": Method(
        msg("Learn from the other stations"),
        msg("For many rivers of one region. They show which shapes are plausible."),
        ("floods",),
        preset="network",
    ),
    "usual-low": Method(
        msg("The first distribution that fits"),
        msg("The default. It tries Weibull first, which has a lower bound."),
        ("low",),
    ),
    "lognormal": Method(
        msg("Lognormal, as in France"),
        msg("The logarithms of the low flows are taken to be normal."),
        ("low",),
        "lognormal/lmoments",
    ),
    "lp3": Method(
        msg("Log-Pearson III, as in the US"),
        msg("The usual distribution for the 7-day, 10-year low flow."),
        ("low",),
        "lp3/lmoments",
    ),
    "usual-threshold": Method(
        msg("Pareto, or exponential if it will do"),
        msg("The default. It keeps the simpler exponential distribution unless a test rejects it."),
        ("threshold",),
    ),
    "gpa": Method(
        msg("Pareto always"),
        msg("The record alone decides how fast rare floods grow."),
        ("threshold",),
        "gpa/lmoments",
    ),
    "shared-shape": Method(
        msg("GEV with one shape for all durations"),
        msg("The default. The durations share what they say of rare storms."),
        ("rain",),
    ),
    "idf-gumbel": Method(
        msg("Gumbel for each duration"),
        msg("As Environment Canada does. It gives less for rare storms."),
        ("rain",),
    ),
}


@dataclass(frozen=True)
class Chosen:
    """What the form shows, or what it sent."""

    kind: str
    method: str
    days: int | None = None
    threshold: float | str | None = None
    events_per_year: float | None = None
    start_month: int | None = None
    label: str | None = None


def chosen_in(analysis: Analysis, *, is_rain: bool) -> Chosen:
    """The choices that a station's settings amount to."""
    over = analysis.over_threshold
    if is_rain:
        kind = "rain"
    elif over:
        kind = "threshold"
    else:
        kind = "low" if analysis.extreme == "minimum" else "floods"
    return Chosen(
        kind,
        _method_of(analysis, kind),
        analysis.duration_days,
        over.threshold if over else None,
        over.events_per_year if over else None,
        analysis.year.start_month,
        analysis.year.label,
    )


def _method_of(analysis: Analysis, kind: str) -> str:
    if kind == "rain":
        return "idf-gumbel" if idf_settings(analysis).method == "gumbel" else "shared-shape"
    default = "first" if kind == "low" else "gumbel-test"
    for name, method in METHODS.items():
        adopt = method.adopt or PRESETS.get(method.preset or "", {}).get("adopt", default)
        prior = "network" if method.preset == "network" else "general"
        is_alike = (method.preset, adopt) == (analysis.preset, analysis.adopt)
        if kind in method.kinds and is_alike and analysis.shape_prior == prior:
            return name
    return AS_WRITTEN


def chosen_on(form: Form) -> Chosen:
    """The choices that a form sent. Fields that belong to another kind are ignored."""
    kind = form.required("kind")
    method = form.text(f"method-{kind}") or ""
    if kind not in KINDS or not (method in METHODS or method == AS_WRITTEN):
        raise HydrofreqError(msg("Choose what to analyse, and a method."))
    threshold: float | str | None = None
    events = None
    if kind == "threshold" and form.text("over_by") == "events":
        events = form.number("over")
    elif kind == "threshold":
        threshold = form.amount("over")
    days = form.whole(f"days-{kind}") if kind in ("floods", "low") else None
    return Chosen(
        kind, method, days, threshold, events, form.whole("start_month"), form.text("label")
    )


def layers(station: str, analysis: str) -> list[Keys]:
    """The sections of the config that make up a station's settings, the weakest first."""
    if not analysis:
        return [("analysis",), ("stations", station, "analysis")]
    return [
        ("analysis",),
        ("analyses", analysis),
        ("stations", station, "analysis"),
        ("stations", station, "analyses", analysis),
    ]


def choice_edits(
    file: ConfigFile, sections: list[Keys], before: Chosen, after: Chosen
) -> dict[Keys, Any]:
    """The edits to the last of `sections` that make the choices which have changed.

    A key that goes back to its default is removed, unless a weaker section sets it: then the
    default is written out.
    """
    *weaker, target = (file.at(*section) or {} for section in sections)
    inherited: dict[str, Any] = reduce(overlaid, weaker, {})
    written = overlaid(inherited, target)
    settings = _settings(before, after, written)
    if ("preset",) in settings:
        inherited = overlaid(PRESETS.get(inherited.get("preset") or "", {}), inherited)
        settings = _left_by_presets(written, inherited, settings) | settings
    defaults = _validated(written, settings)
    edits = {}
    for keys, value in settings.items():
        if value is None and value_at(inherited, keys) is None:
            edits[(*sections[-1], *keys)] = REMOVE
        elif value == {} and value_at(written, keys) is not None:
            continue
        else:
            edits[(*sections[-1], *keys)] = value_at(defaults, keys) if value is None else value
    return edits


def _settings(before: Chosen, after: Chosen, written: dict[str, Any]) -> Settings:
    """The keys behind the choices that have changed."""
    settings: Settings = {}
    is_new_kind = after.kind != before.kind
    if is_new_kind:
        settings[("extreme",)] = "minimum" if after.kind == "low" else None
        settings[("over_threshold",)] = {} if after.kind == "threshold" else None
        settings[("idf",)] = {} if after.kind == "rain" else None
        settings[("candidates",)] = None
    if is_new_kind or after.days != before.days:
        settings[("duration_days",)] = after.days
    amounts = (after.threshold, after.events_per_year)
    if after.kind == "threshold" and amounts != (before.threshold, before.events_per_year):
        settings[("over_threshold", "threshold")] = after.threshold
        settings[("over_threshold", "events_per_year")] = after.events_per_year
    # A year that came from a preset stays as the form shows it when the preset goes.
    is_new_method = is_new_kind or after.method != before.method
    for key in ("start_month", "label"):
        value = getattr(after, key)
        is_unwritten = value is not None and value_at(written, ("year", key)) is None
        if value != getattr(before, key) or (is_new_method and is_unwritten):
            settings["year", key] = value
    if after.method != AS_WRITTEN and is_new_method:
        settings |= _of_method(after, None if is_new_kind else written.get("candidates"))
    return settings


def _of_method(chosen: Chosen, candidates: list[str] | None) -> Settings:
    """A list of candidates that the user wrote is kept, and gains the one to adopt."""
    method = METHODS[chosen.method]
    settings: Settings = {("preset",): method.preset, ("adopt",): method.adopt}
    settings |= {("shape_prior",): None, ("size_prior",): None}
    if chosen.kind == "rain":
        settings[("idf", "method")] = "gumbel" if chosen.method == "idf-gumbel" else None
    adopted = method.adopt or PRESETS.get(method.preset or "", {}).get("adopt")
    if candidates and adopted and adopted not in candidates:
        settings[("candidates",)] = [*candidates, adopted]
    return settings


def _left_by_presets(
    written: dict[str, Any], inherited: dict[str, Any], settings: Settings
) -> Settings:
    """The keys to reset so that the old preset leaves nothing, and the new one has its effect."""
    defaults = Analysis().model_dump(mode="json")
    old = PRESETS.get(inherited.get("preset") or "", {})
    new = PRESETS.get(settings[("preset",)] or "", {})
    reset = [key for key in old if key not in written]
    reset += [key for key in new if key in written and _is_default(key, written[key], defaults)]
    return {(key,): None for key in reset}


def _is_default(key: str, value: Any, defaults: dict[str, Any]) -> bool:
    try:
        return bool(
            Analysis.model_validate({key: value}).model_dump(mode="json")[key] == defaults[key]
        )
    except ValidationError:
        return False


def _validated(written: dict[str, Any], settings: Settings) -> dict[str, Any]:
    """All the keys of the analysis that is wanted, as if it were written in one section."""
    wanted = {key: value for key, value in written.items() if key in Analysis.model_fields}
    for (key, *inner), value in settings.items():
        if inner:
            section = (wanted.get(str(key)) or {}) | {inner[0]: value}
            wanted[str(key)] = filled(**section)
        elif value is None:
            wanted.pop(str(key), None)
        else:
            wanted[str(key)] = overlaid(wanted.get(str(key)), value)
    document = Document({"sources": ["data"], "analysis": wanted})
    try:
        return Config.model_validate(document.settings).analysis.model_dump(mode="json")
    except ValidationError as error:
        raise UsageError("\n".join(problems(error, document))) from error
