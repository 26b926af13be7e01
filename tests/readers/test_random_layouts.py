"""A known series in random layouts, languages and spellings: right, or said to be in doubt.

A refusal counts as wrong unless following its advice gives the series.
"""

import random
from datetime import date, timedelta

from babel import Locale

from hydrofreq.readers import ReadError, read
from tests.readers.helpers import settings_advised
from tests.readers.series_files import found

CASES = 100
# The words for the date, year, month, day, flow and level.
WORDS = {
    "en": "Date Year Month Day Flow Level",
    "fr": "Date Année Mois Jour Débit Hauteur",
    "de": "Datum Jahr Monat Tag Abfluss Wasserstand",
    "pt": "Data Ano Mês Dia Vazão Cota",
    "pl": "Data Rok Miesiąc Dzień Przepływ Stan",
    "sv": "Datum År Månad Dag Vattenföring Vattenstånd",
    "fi": "Päivä Vuosi Kuukausi Pv Virtaama Vedenkorkeus",
    "hr": "Datum Godina Mjesec Dan Protok Vodostaj",
    "ru": "Дата Год Месяц День Расход Уровень",
    "tr": "Tarih Yıl Ay Gün Debi Seviye",
}
DATES = (
    *("{d}", "{d:%d.%m.%Y}", "{d:%m/%d/%Y}", "{d:%Y%m%d}", "{d:%d%m%Y}", "{d:%Y%m%d}/0900"),
    *("{d}T07:00:00Z", "{d.day} {month} {d.year}", "{d.day}-{month}-{d.year}", "{d:%Y%m%d}0600"),
)
TITLES = (
    *([], [], ["Station: 27001"], ["Altitude", "402.15"], ["# exported 2024-01-31"]),
    *(["Zero of the gauge:", "411,20 m (DHHN2016)"], ["01.01.1971", "402.15"]),
)


def river(rng):
    first, flow, flows = date(rng.randint(1950, 2020), 1, 1), 20.0, {}
    for i in range(730):
        flow = 0.8 * flow + rng.expovariate(0.2)
        flows[first + timedelta(i)] = round(flow, 2)
    return flows


def long_rows(rng, words, months, cells):
    day, year, month, number, flow, level = words
    pattern = rng.choice(DATES)
    columns = rng.choice(
        [
            [(day, lambda d: pattern.format(d=d, month=months[d.month]))],
            [(year, lambda d: d.year), (month, lambda d: d.month), (number, lambda d: d.day)],
            [
                (number, lambda d: d.day),
                (month, lambda d: months[d.month]),
                (year, lambda d: d.year),
            ],
        ]
    )
    others = [(f"{level} (cm)", lambda d: 90 + d.toordinal() * 7 % 53), ("Zz", lambda d: "ok")]
    others = [*rng.sample(others, rng.randint(0, 2)), (f"{flow} (m3/s)", cells.get)]
    rng.shuffle(others)
    columns = columns + others if rng.random() < 0.8 else others + columns
    days = sorted(cells, reverse=rng.random() < 0.2)
    header = [[name for name, _ in columns]] * (rng.random() < 0.85)
    return header + [[cell(day) for _, cell in columns] for day in days]


def grid_rows(rng, words, months, cells):
    _, year, month, number, _, _ = words
    at = {(d.year, d.month, d.day): cell for d, cell in cells.items()}
    years, days = sorted({d.year for d in cells}), range(1, 32)
    if rng.random() < 0.5:
        rows = ([y, m, *(at.get((y, m, d), "") for d in days)] for y in years for m in months)
        return [[year, month, *days], *rows]
    names = ["Xq" if rng.random() < 0.04 else name for name in months.values()]
    rows = ([y, d, *(at.get((y, m, d), "") for m in months)] for y in years for d in days)
    return [[year, number, *names], *rows]


def written(seed):
    """The text, and the values that it holds."""
    rng = random.Random(seed)
    flows, language, separator = river(rng), rng.choice(list(WORDS)), rng.choice(";\t,|")
    names = Locale.parse(language).months[rng.choice(["format", "stand-alone"])]
    names = names[rng.choice(["wide", "abbreviated"])]
    gaps = set(rng.sample(list(flows), rng.choice([0, 2, 30])))
    gap = rng.choice(["", "NA", "-1", "-9", "-777", "-999.0", "-"])
    decimal = "." if separator == "," else rng.choice(".,")
    cells = {d: gap if d in gaps else str(x).replace(".", decimal) for d, x in flows.items()}
    layout = long_rows if rng.random() < 0.7 else grid_rows
    rows = layout(rng, WORDS[language].split(), {m: names[m] for m in range(1, 13)}, cells)
    rows = [*rng.sample(TITLES, 2), [], *rows, *[["Mean", "", "25.5"]] * (rng.random() < 0.2)]
    quoted = ([f'"{c}"' if separator in str(c) else str(c) for c in row] for row in rows)
    text = "".join(separator.join(row) + "\n" for row in quoted)
    return text, {day: flow for day, flow in flows.items() if day not in gaps}


def outcome(files, seed):
    text, flows = written(seed)
    path = files.write(text)
    try:
        records = read(path)
    except ReadError as error:
        assert "not understood" not in str(error), seed
        followed = (read(path, **advice) for advice in settings_advised(str(error)))
        return "refused" if any(found(r[0]) == flows for r in followed if r[0].series) else "wrong"
    if len(records) == 1 and records[0].series and found(records[0]) == flows:
        return "right"
    # A warning of a gap mark, which is right as often as not, excuses nothing else.
    warned = [r.failure or {n.code for n in r.notices} - {"assumed-missing-mark"} for r in records]
    return "warned" if all(warned) else "wrong"


def test_no_wrong_value_comes_without_a_warning(files):
    outcomes = [outcome(files, seed) for seed in range(CASES)]
    assert [seed for seed, result in enumerate(outcomes) if result == "wrong"] == []
    assert outcomes.count("right") > 0.8 * CASES
