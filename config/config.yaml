## A hydrofreq project. Run it with `hydrofreq run config.yaml`.
## Paths start from this file's folder. To use a key, delete the single # before it.
## Values shown are the defaults, except those marked "e.g.".

format_version: 1

## If stations or years vanish from the data, as when a download fails, keep the last edition.
## `hydrofreq run --accept-loss` then goes on. The default, warn, only says so.
on_loss: stop

## Published series of annual maxima. Replace them with your own files; a glob such as
## data/*.csv takes many at once. `hydrofreq inspect FILE` shows how a file is understood.
sources:
  - path: data/nidd.csv        # NERC (1975), Flood Studies Report, vol. 4; from the R package evir
  - path: data/hunter.csv      # Ball et al. (2019), Australian Rainfall and Runoff; from RMC-BestFit
  - path: data/uccle.csv       # Sneyers (1977), Inst. Royal Météor. Belgique B 86; from the R package evd
  - path: data/port-pirie.csv  # Tawn (1993), in Statistics in the Environment; from the R package evd
  - path: data/usgs.csv        # England et al. (2019), USGS Bulletin 17C; from RMC-BestFit
    ## Each of these is found from the file itself. Set one only when a message asks for it.
    # format: table            # e.g. The file's format
    # unit: ft3/s              # e.g. Unit of the values, where the file does not state it
    # variable: flow           # e.g. flow, rainfall, level or other
    # encoding: cp1252         # e.g.
    # separator: ";"           # e.g. , ; | tab, space or none
    # decimal: ","             # e.g. The decimal mark
    # missing: [9999]          # e.g. Further marks of a missing value
    # not_missing: [-1]        # e.g. True values that look like such marks
    # member: "*.csv"          # e.g. The files to read in a zip archive
    # sheet: Peaks             # e.g. The workbook sheet to read
    # range: "A5:C60"          # e.g. The cells of a table that lies among other things
    # date_format: "%d/%m/%Y"  # e.g.
    # station: "01134500"      # e.g. Id for a one-station file
    # layout: long             # e.g. `wide` makes a station of each column
    # columns: {station: Gauge, time: Year, value: Peak}  # e.g. Headers, or positions from 1
    # max_megabytes: 500       # Larger files are refused
  ## Or have the data fetched at each run. ${NAME} is an environment variable.
  # - service: usgs            # e.g. Or canada, hubeau, nrfa
  #   stations: ["01135000"]   # e.g.
  #   series: daily            # e.g. The default is peaks
  #   base_url: https://example.org/ogcapi/v1  # e.g. A mirror of the service
  # - url: https://example.org/peaks.csv    # e.g.
  #   headers: {X-Api-Key: "${RIVER_KEY}"}  # e.g.
  #   timeout: 120             # e.g. Seconds for one answer
  #   retries: 3               # e.g.
  # - database: HYDRO_DB       # e.g. The environment variable that holds an SQLAlchemy URL
  #   query: select station, day, flow from daily order by station, day  # e.g.

# downloads: downloads            # The folder for snapshots of what is fetched
station_sheet: data/stations.csv  # e.g. Names, rivers, coordinates and areas, by station id
# covariates: data/soi.csv        # e.g. For `trend`: a column year, and one for each covariate
# approvals: approvals.yaml       # e.g. Written by `hydrofreq approve`, and found under this name
# previous: editions/2025.zip     # e.g. The network page then shows what changed since that edition

analysis:
  # preset: bulletin17c        # e.g. US federal practice; or network, catchment. Keys here still win

  ## The annual sample
  # extreme: maximum           # or minimum, for low flows
  # year: {start_month: 10, label: end, start_hour: 0}  # e.g. By default the format's own year
  # season: {first_month: 4, last_month: 9}             # e.g. Or `gauged`: the months it is open
  # duration_days: 7           # e.g. Extremes of 7-day means (totals for rainfall)
  # min_coverage: 0.9          # Share of a year, or of its season, that must be observed
  # conflicts: fail            # Two values for one date: fail, first, last, highest or lowest
  # prefer: peaks              # or series, where a station has both annual peaks and daily values
  # exclude_flags: {regulated: below the dam}  # e.g. Codes or kinds of flag, each with a reason

  ## Fitting. The shape is Hosking's k: below 0 a heavy tail, above 0 an upper bound.
  # min_years: 10              # Shorter records are listed but not fitted
  # candidates: [gev/lmoments, gumbel/lmoments, gev/mle, gev/projection, gumbel/kimball,
  #              glo/lmoments, gno/lmoments, pe3/lmoments, lp3/lmoments, gev/bayes]
  # zeros: mass                # e.g. or values. By default a probability mass, except among levels
  # ema: {skew: weighted, regional_skew: -0.1, regional_skew_mse: 0.3,  # e.g.
  #       weighting: inv, low_outliers: mgbt}  # e.g. PeakFQ's default weighting is hwn
  ## The prior of gev/bayes: `general` by default, `network` to learn it from the stations, or yours
  # shape_prior: {mean: -0.1, sd: 0.15, distribution: gev, region: west}  # e.g. The last two may go
  ## With shape_prior: network, gev/bayes may borrow the size of its floods from like catchments too
  # size_prior: null           # e.g. `catchment`, as the preset of that name sets it
  # descriptors: [rain_mm]     # e.g. The station sheet's columns for that; all its numbers by default
  ## A distribution that changes with time or covariates. `adopt: trend` adopts it
  # trend: {distribution: gev, location: [year], scale: [], at: {year: 2025}}  # e.g.
  # plotting_position: median  # Where observations are drawn; it changes no estimate
  # historical_positions: hirsch-stedinger  # or brunet-moret, with historical floods
  # seed: 0                    # Seed of every simulation

  ## The adopted distribution and its design table
  # adopt: gumbel-test         # or aic, first, or one candidate such as gev/lmoments
  # test_level: 0.05           # Level of the k = 0 test
  # confidence: 0.90           # Of every interval
  # interval: calibrated       # or asymptotic, monte-carlo, profile, order-statistics
  # draws: 10000               # Simulated samples behind an interval
  # comparison_draws: 2000     # At most this many for distributions that are only compared
  # return_periods: [2, 5, 10, 20, 50, 100, 200, 500, 1000]
  # design_lives: [10, 25, 50, 100]  # Years, for the risk table
  # accepted_risk: 0.1         # The risk table gives the level with this chance in a design life
  # assess: [450]              # e.g. Values whose return period is wanted. One may carry its unit: 40000 cfs
  # design_basis: estimate     # e.g. What the allowances multiply: estimate, predictive, upper or lower
  # allowances:                # e.g. Factors from your guideline. They give the design value
  #   - {name: Climate 2080, factor: 1.2, source: "the guideline, table 3"}  # e.g.

## Several analyses from one reading of the sources. Each inherits `analysis`, and gets a folder.
# analyses:                    # e.g.
#   floods: {}                 # e.g.
#   low-flows: {extreme: minimum, duration_days: 7, preset: null}  # e.g.
#   rain:                      # e.g. Curves of design rainfall, for the stations that hold rain
#     idf: {durations: [10min, 1h, 24h], method: shared-shape,  # e.g. Or gumbel
#           absent_steps: missing, correct_for_step: true, table_step: null,  # e.g.
#           storms: [{return_period: 100, duration: 2h, step: 10min, peak: 0.5}]}  # e.g.
#     duration_days: null      # e.g. The curves have durations of their own
#   peaks:                     # e.g. All independent peaks above a threshold
#     over_threshold: {threshold: 600, events_per_year: null, separation_days: 7,  # e.g.
#                      trough: 0.75, years: null, step: 1,  # e.g.
#                      recurrence_intervals: [0.5, 1]}  # e.g.
#     candidates: [gpa/lmoments, exponential/lmoments, gpa/mle]  # e.g. The default here
#     duration_days: null      # e.g. These two cannot go with a threshold
#     trend: null              # e.g.

report:
  # formats: [html, pdf]       # [] gives tables only
  # figures: [png, svg]        # e.g. Each figure as a file
  # language: en               # or fr, or both: [en, fr]
  # detail: full               # or sheet: two pages
  # unit: m3/s                 # e.g. Convert to this unit. By default each station keeps its own
  # paper: A4                  # or Letter
  # pdfa: false                # PDF/A, for long-term archives
  # organisation: River Authority  # e.g. Printed on every page
  # logo: logo.svg             # e.g. PNG, JPEG or SVG
  # colour: "#1f4e79"          # Of headings and rules
  # edition: 2026 review       # e.g. Label of this edition
  # templates: house-style     # e.g. A folder of templates that override single blocks
  # tiles: {url: "https://tiles.example.org/{z}/{x}/{y}.png", attribution: Map Office, max_zoom: 18}  # e.g. For the map

## Settings of single stations, by id.
stations:
  nidd:
    note: >-
      Annual maxima of 1934-1969 from the Flood Studies Report (NERC, 1975), published in order
      of size without their years.
  hunter:
    note: Data from Australian Rainfall and Runoff, book 3 (Ball et al., 2019).
  uccle:
    note: Data from Sneyers (1977), Institut Royal Météorologique de Belgique.
  port-pirie:
    note: Data from Tawn (1993), as used in Coles (2001).
  "01134500":
    note: Data from USGS Bulletin 17C, appendix 10 (England et al., 2019).
    analysis: {year: {start_month: 10, label: end}}  # Any key of `analysis`
  "11274500":
    note: Data from USGS Bulletin 17C, appendix 10 (England et al., 2019).
    analysis: {year: {start_month: 10, label: end}}
  # my-gauge:
  #   name: My river at the bridge
  #   region: west                # The stations of one region form a pool
  #   exclude_from_pool: karst    # Why it must not contribute to its pool
  #   exclude: {1913: rating doubtful, 1950..1959: weir rebuilt}  # Each with its reason
  #   include: {1987: the gauge failed after the peak}            # Used although a rule leaves it out
  #   reason: the tail is heavier than the test can show          # Why its own analysis differs
  #   analyses: {floods: {adopt: gev/lmoments}}                   # e.g. Within one of `analyses`
  #   historical:
  #     unit: m3/s               # By default that of the station's file
  #     thresholds:              # In these years any flood this large would be on record
  #       - {first_year: 1870, last_year: 1929, above: 600, note: town archives}
  #     floods:
  #       - {year: 1883, value: 720, note: mark on the mill}
  #       - {year: 1910, lower: 650, upper: 800}

## Places without a gauge, by id; or the path of a table of them. See docs/sites.md.
# sites:                       # e.g.
#   bridge:                    # e.g.
#     name: Skip Bridge        # e.g.
#     area_km2: 520            # e.g.
#     from_station: nidd       # e.g. Scale this station's design table by the ratio of the areas
#     exponent: 0.8            # e.g. By default that of the area law of ten or more gauges
#     latitude: 53.99          # e.g. With a position, ten or more gauges give an estimate too
#     longitude: -1.29         # e.g.
#     descriptors: {rain_mm: 950}  # e.g. Its values of the station sheet's further columns
#     region: null             # e.g. Whose gauges serve for it, where the stations have several
#     design_basis: upper      # e.g.
#     allowances: [{name: Climate 2080, factor: 1.2, source: "the guideline, table 3"}]  # e.g.
#     note: Below the weir.    # e.g.
