"""stations.geojson: a point for each station and site with a position, as RFC 7946 has it."""

import json
import re
from collections.abc import Iterable

from hydrofreq.report.subjects import FIGURES, Subject

_OF_STATIONS = ("river", "area_km2", "n", "first_year", "last_year")


def render_geojson(subjects: Iterable[Subject]) -> bytes:
    """One feature on each line. The properties are flat, so that a GIS makes a column of each."""
    features = [
        json.dumps(_feature(own, *own.line.place), ensure_ascii=False, separators=(",", ":"))
        for own in subjects
        if own.line.place
    ]
    listed = ",\n".join(features)
    return f'{{"type":"FeatureCollection","name":"stations","features":[\n{listed}\n]}}\n'.encode()


def _feature(subject: Subject, latitude: float, longitude: float) -> dict[str, object]:
    if longitude > 180:
        longitude -= 360
    return {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [longitude, latitude]},
        "properties": _description(subject) | _design_values(subject),
    }


def _description(subject: Subject) -> dict[str, object]:
    """What the subject is, and its headline value."""
    line, curve = subject.line, subject.headline_curve
    headline = curve.levels[line.return_period] if curve and line.return_period else {}
    return {
        "station": line.station,
        "kind": subject.kind,
        "name": line.name or None,
        "status": line.status,
        "reason": line.reason or None,
        "severity": curve.severity if curve else subject.row.get("severity"),
        "review": line.review or None,
        **{name: subject.row.get(name) for name in _OF_STATIONS},
        "quantity": line.quantity or None,
        "method": line.law or None,
        "unit": curve.unit if curve else None,
        "confidence": curve.confidence if curve else None,
        "return_period": line.return_period,
        **{name: headline.get(name) for name in FIGURES},
        "report": line.report or None,
    }


def _design_values(subject: Subject) -> dict[str, object]:
    """Such as `estimate_100`, `upper_2_33` and `estimate_100_duration_minutes_60`."""
    values: dict[str, object] = {}
    for curve in subject.curves:
        for period, level in curve.levels.items():
            ending = re.sub(r"\W+", "_", f"{period:.10g} {curve.label}".strip())
            values |= {f"{name}_{ending}": value for name, value in level.items()}
    return values
