## Design rainfall at one gauge. The record is MADE UP by a random generator: replace it with yours.
## A source may be a table of annual maxima by duration, an IDF file of Environment Canada, an
## annual maximum file of NOAA Atlas 14, or a series of rain at any step from a minute to a day.
sources:
  - path: data/made-up.csv

analysis:
  return_periods: [2, 5, 10, 25, 50, 100]
  idf:
    method: shared-shape       # or gumbel, to match agencies such as Environment Canada
    # durations: [10min, 1h, 6h, 24h]  # By default a table's own
    # absent_steps: dry        # For a series that lists only its wet steps
    storms:                    # Each is written as CSV and for SWMM, in the station's folder
      - {return_period: 10, duration: 2h, step: 5min}
      - {return_period: 100, duration: 24h, step: 15min, peak: 0.4}
  # allowances:                # Factors from your guideline. They give the design values
  #   - {name: Climate 2080, factor: 1.2, source: "the guideline, table 3"}

stations:
  made-up:
    name: Made-up rain gauge
    note: This record comes from a random generator, and no gauge measured it. Do not design from it.
