## A network that learns its prior on the shape. Run it with `hydrofreq run`, then check the
## method on these rivers with `hydrofreq backtest`.
## `hydrofreq init` without --example writes a config that lists every key.

format_version: 1

## If stations or years vanish from the data, as when a download fails, keep the last edition.
## `hydrofreq run --accept-loss` then goes on. The default, warn, only says so.
on_loss: stop

## Annual peaks of 17 unregulated rivers in the Lake Michigan basin (hydrologic unit 0406).
## From the U.S. Geological Survey's National Water Information System; public domain.
sources:
  - path: data/peaks.csv
station_sheet: data/stations.csv  # Add a `region` column to pool the stations by region.

analysis:
  preset: network
  year: {start_month: 10, label: end}
