"""The stations on which the reports are tried, each analysed once."""

from dataclasses import replace
from functools import cache

from hydrofreq.core.messages import msg
from hydrofreq.core.record import Peak, Station
from hydrofreq.report.settings import Presentation, ReportSettings
from hydrofreq.series.sample import Sample
from tests.analysis.running import analyse, published
from tests.series.made_up import A, build, table

HOSTILE = '<script>alert(1)</script> {{ 7*7 }} $x^2$ "&" </style>'
LONG_NAME = (
    "La Grande Rivière des Petits-Escoumins à 1,4 km en aval du pont de la route 138, "
    "près de Sainte-Marguerite-du-Lac-Masson (ancienne station du barrage des Sept-Chutes)"
)
HISTORY = {
    "floods": [{"year": 1910, "value": 1100}, {"year": 1955, "lower": 750, "upper": 950}],
    "thresholds": [{"first_year": 1880, "last_year": 1999, "above": 700, "note": "Town archives"}],
}


def _flagged():
    extra = (Peak(1500.0, 1890, flags=("7",)), Peak(None, 2016), Peak(450.0, 2017, flags=(">",)))
    record = table(A, *extra, flagged={2003: ("2",), 2005: ("X",)})
    return build(record, station={"exclude": {"2007": "rating doubtful"}})


_SAMPLES = {
    "nidd": lambda: build(published("nidd")),
    "hunter": lambda: build(published("hunter")),
    "zeros": lambda: build(published("orestimba_creek", unit="ft3/s")),
    "rain": lambda: build(published("uccle_day", variable="rainfall", unit="mm")),
    "ten": lambda: build(table(A[:10])),
    "low": lambda: build(table([0, 0.9, 0, 0.4, 2, 0.6, 0.7, 0, 1.1, 1.4]), extreme="minimum"),
    "levels": lambda: build(
        table([round(310 + v / 250, 2) for v in A], variable="level", unit="m")
    ),
    "bounded": lambda: build(table([88, 20, 95, 78, 97, 85, 130, 90, 96, 92, 98, 93], unit=None)),
    "slip": lambda: build(table([*A, 34000])),
    "flagged": _flagged,
    "history": lambda: build(table(A), station={"historical": HISTORY}),
    "ema": lambda: build(published("orestimba_creek", unit="ft3/s")),
    "short": lambda: build(table(A[:4])),
    "constant": lambda: build(table([5] * 10)),
    "failed": lambda: Sample(Station("s"), failure=msg("Lines 3 and 9 give different values.")),
}
_OPTIONS = {
    "ema": {"candidates": ("lp3/ema", "gev/mle"), "adopt": "lp3/ema", "interval": "asymptotic"},
    "ten": {"assess": (500.0,), "return_periods": (100, 2, 10)},
}
NAMES = tuple(_SAMPLES)


@cache
def station(name):
    sample = replace(_SAMPLES[name](), station=Station(name))
    return analyse(sample, **_OPTIONS.get(name, {}))


def renamed(result, station_id, name=None, **fields):
    return replace(
        result, sample=replace(result.sample, station=Station(station_id, name, **fields))
    )


def presented(*, note=None, logo=None, templates=None, **settings):
    versions = {"hydrofreq": "9.9.9", "numpy": "2.0"}
    analysis = {
        "confidence": 0.9,
        "year": {"start_month": 10, "label": None},
        "lives": [10.0, 25.0],
    }
    return Presentation(ReportSettings(**settings), logo, templates, versions, analysis, note)
