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

## Two made-up places without a gauge. Each gets a report in results/sites/.
sites:
  culvert:                        # Estimated from all the gauges
    name: Example culvert
    latitude: 44.05
    longitude: -85.62
    area_km2: 85
    allowances:                   # hydrofreq supplies no factor: take yours from your guideline
      - {name: Climate, factor: 1.2, source: an example only}
  bridge:                         # Scaled from one gauge, with the network's estimate beside it
    name: Example bridge on the Pere Marquette
    from_station: "04122500"
    latitude: 43.93
    longitude: -86.38
    area_km2: 1920
