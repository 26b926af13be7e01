"""The rows of the sites' tables."""

from hydrofreq.report.language import Language
from hydrofreq.report.tables.cells import Block
from hydrofreq.studies.sites.results import Regression, Regressions, SiteLevels, SiteResult
from hydrofreq.studies.sites.tables import CHECKS, GAUGES, SITES, SUMMARY
from hydrofreq.studies.work import Rows


def site_rows(result: SiteResult, language: Language) -> Rows:
    return {
        SITES.name: [_levels(result, table) for table in result.tables],
        SUMMARY.name: [_summary(result, language)],
    }


def _period(years: float) -> int | float:
    return int(years) if years == int(years) else years


def _levels(result: SiteResult, table: SiteLevels) -> Block:
    return {
        "site": result.subject.id,
        "method": table.method,
        "return_period": [_period(years) for years in table.return_periods],
        "estimate": [level.value for level in table.levels],
        "lower": [level.lower for level in table.levels],
        "upper": [level.upper for level in table.levels],
        "predictive_level": list(table.predictive) or None,
        "design_value": list(table.design.values),
        "unit": table.unit,
        "severity": result.severity,
        "adopted": table is result.tables[0],
        "confidence": table.confidence,
        "design_basis": table.design.basis,
    }


def _summary(result: SiteResult, language: Language) -> Block:
    site, derivation, transfer = result.subject, result.derivation, result.transfer
    return {
        "site": site.id,
        "name": site.name,
        "status": result.status,
        "reason": language.say(result.reason) if result.reason else None,
        "method": result.tables[0].method if result.tables else None,
        "latitude": site.latitude,
        "longitude": site.longitude,
        "area_km2": site.area_km2,
        "region": site.region,
        "descriptors": " ".join(t.name for t in derivation.traits[1:]) if derivation else None,
        "from_station": transfer.station.id if transfer else None,
        "exponent": transfer.exponent if transfer else None,
        "mean_flood": derivation.mean_flood if derivation else None,
        "unit": result.tables[0].unit if result.tables else None,
        "severity": result.severity,
        "warnings": " | ".join(language.say(notice.message) for notice in result.gravest_first),
    }


def regression_rows(regressions: Regressions) -> Rows:
    rows: Rows = {CHECKS.name: [], GAUGES.name: []}
    for regression in regressions.fitted:
        _add_checks(regression, rows)
    return rows


def _add_checks(regression: Regression, rows: Rows) -> None:
    for check in regression.checks:
        common: Block = {
            "region": regression.region,
            "descriptors": " ".join(regression.descriptors),
            "left_out": check.left_out,
            "return_period": _period(regression.return_period),
        }
        rows[CHECKS.name].append(
            {
                **common,
                "gauges": len(check.rows),
                "years": check.years,
                "factorial_error": check.factorial_error,
                "coverage_percent": 100 * check.coverage,
                "exceeded_percent": 100 * check.share_above_estimate,
                "predictive_exceeded_percent": 100 * check.share_above_predictive,
            }
        )
        rows[GAUGES.name].append(
            {
                **common,
                "station": [regression.gauges[row].id for row in check.rows],
                "years": [regression.years[row] for row in check.rows],
                **{name: list(column) for name, column in check.by_gauge.items()},
                "unit": regression.unit,
            }
        )
