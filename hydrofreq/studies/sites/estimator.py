"""Estimate each site by the methods that its settings allow."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from hydrofreq.analysis.allowances import allowance_notices
from hydrofreq.analysis.levels import headline_row
from hydrofreq.analysis.settings import AnalysisSettings
from hydrofreq.core.messages import HydrofreqError, Message, Notice, msg
from hydrofreq.core.record import Station
from hydrofreq.core.units import UnitError, convert
from hydrofreq.studies.sites.checks import check_notices, described
from hydrofreq.studies.sites.from_gauge import FromGauge, from_gauge
from hydrofreq.studies.sites.from_network import FromNetwork, from_network
from hydrofreq.studies.sites.pools import Pools, RegionGauges
from hydrofreq.studies.sites.results import METHOD_NAMES, Regression, SiteLevels, SiteResult
from hydrofreq.studies.sites.site import Site, UnsuitedError, checked_site
from hydrofreq.studies.work import Headline, Network


class Estimator:
    """Fits each regression once, however many sites use it, and lists them in `regressions`."""

    def __init__(self, network: Network) -> None:
        self.regressions: list[Regression] = []
        self._network, self._pools = network, Pools(network)
        self._numbers: dict[tuple[str | None, tuple[str, ...]], int] = {}

    def result(self, name: str, given: Mapping[str, Any]) -> SiteResult:
        """One site's result. A fault is its status, and no exception."""
        place = Station(name, given.get("name"))
        try:
            site = checked_site(name, given)
            place = site.place
            result = self._estimated(site)
        except UnsuitedError as error:
            result = SiteResult(place, "not_fitted", error.message)
        except HydrofreqError as error:
            result = SiteResult(place, "failed", error.message)
        return replace(result, note=given.get("note"))

    def _estimated(self, site: Site) -> SiteResult:
        if site.settings.from_station is not None:
            scaled = from_gauge(site, site.settings.from_station, self._network, self._pools)
            result = _result(
                site, scaled.table, scaled.notices, scaled.quantity, minima=scaled.minima
            )
            result = replace(result, transfer=scaled.transfer)
            return self._with_comparison(site, result, scaled) if site.has_position else result
        gauges = self._pools.of_region(site.place.region)
        unit = self._unit_of(gauges, site)
        found = self._from_network(site, gauges, self._network.settings, unit)
        result = _result(
            site,
            found.table,
            (*found.notices, *_basis_notices(found.table)),
            gauges.quantity,
            minima=False,
        )
        place = replace(site.place, region=gauges.region)
        return replace(result, subject=place, derivation=found.derivation)

    def _with_comparison(self, site: Site, result: SiteResult, scaled: FromGauge) -> SiteResult:
        """Add the network's estimate. Its warnings are mere notes, as it is not adopted."""
        table, station = scaled.table, scaled.transfer.station
        own = self._network.settings_of(station.id)
        keys = ("return_periods", "confidence", "allowances")
        settings = self._network.settings.model_copy(
            update={key: getattr(own, key) for key in keys}
        )
        try:
            if own.quantity != settings.quantity:
                raise UnsuitedError(msg("Its station is analysed for another kind of value."))
            gauges = self._pools.of_region(site.place.region or station.region)
            found = self._from_network(site, gauges, settings, table.unit)
        except HydrofreqError as error:
            message = msg("The network gives no estimate to compare. {why}", why=error.message)
            notice = Notice("no-network-estimate", "note", message)
            return replace(result, notices=(*result.notices, notice))
        of_comparison = (
            Notice(
                "network-estimate",
                "note",
                msg("Of the network’s estimate: {warning}", warning=n.message),
            )
            for n in found.notices
        )
        disagreement = _disagreement_notices(table, found.table, result.headline_row)
        return replace(
            result,
            tables=(table, found.table),
            derivation=found.derivation,
            notices=(*result.notices, *disagreement, *of_comparison),
        )

    def _from_network(
        self, site: Site, gauges: RegionGauges, settings: AnalysisSettings, unit: str | None
    ) -> FromNetwork:
        fitted = gauges.network.fitted(list(site.descriptors))
        key = (gauges.region, fitted.descriptors.names)
        if key not in self._numbers:
            self.regressions.append(described(gauges, fitted, self._network.settings))
            self._numbers[key] = len(self.regressions) - 1
        found = from_network(site, gauges, self._numbers[key], settings, unit)
        of_checks = check_notices(self.regressions[self._numbers[key]])
        return replace(found, notices=(*found.notices, *of_checks))

    def _unit_of(self, gauges: RegionGauges, site: Site) -> str | None:
        """The unit of most gauges' reports, if the regression's can be converted to it."""
        try:
            convert(1.0, gauges.network.unit or "", gauges.usual_unit or "", site.area)
        except UnitError:
            return gauges.network.unit
        return gauges.usual_unit


def _result(
    site: Site, table: SiteLevels, notices: tuple[Notice, ...], quantity: Message, *, minima: bool
) -> SiteResult:
    """A site's result with this table as its adopted one."""
    row = headline_row(table.return_periods, "minimum" if minima else "maximum")
    headline = Headline(
        quantity=quantity,
        method=METHOD_NAMES[table.method],
        return_period=table.return_periods[row],
        level=table.levels[row],
        confidence=table.confidence,
        unit=table.unit,
        design_values=table.design.row(row),
    )
    notices = (*notices, *allowance_notices(table.design, minima=minima))
    return SiteResult(site.place, "ok", None, notices, headline, (table,), row, minima)


def _basis_notices(table: SiteLevels) -> Iterator[Notice]:
    if table.design.basis == "estimate":
        message = msg(
            "The design values rest on the estimates, as was asked, and not on the predictive "
            "levels. They will be exceeded more often than their return periods say."
        )
        yield Notice("estimate-as-basis", "note", message)


def _disagreement_notices(scaled: SiteLevels, network: SiteLevels, row: int) -> Iterator[Notice]:
    value, other = scaled.levels[row].value, network.levels[row]
    if value and other.value and not (other.lower or 0) <= value <= (other.upper or value):
        message = msg(
            "The estimate is {ratio:.2g} times the network’s for this site, and outside its "
            "interval. Check that the station is on the same river.",
            ratio=value / other.value,
        )
        yield Notice("methods-disagree", "caution", message)
