"""The sites as the pipeline meets them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hydrofreq.analysis.settings import IntervalSettings
from hydrofreq.report.language import Language
from hydrofreq.report.settings import Presentation
from hydrofreq.studies.sites.results import Regressions, SiteResult
from hydrofreq.studies.sites.rows import regression_rows, site_rows
from hydrofreq.studies.sites.site_table import read_sites
from hydrofreq.studies.work import Network, NetworkWork, Rows


class SitesWork(NetworkWork[SiteResult, Regressions]):
    """Planning and the tables use this too, so the regression and the plots are imported late."""

    result_type = SiteResult
    common_type = Regressions

    def subjects(self, given: Any, settings: IntervalSettings) -> dict[str, Any]:
        if isinstance(given, Path):
            return read_sites(given)
        return {name: own.model_dump(mode="json", exclude_none=True) for name, own in given.items()}

    def analyse(
        self, subjects: Mapping[str, Any], network: Network
    ) -> tuple[Regressions, dict[str, SiteResult]]:
        from hydrofreq.studies.sites.estimator import Estimator

        estimator = Estimator(network)
        results = {name: estimator.result(name, given) for name, given in subjects.items()}
        return Regressions(tuple(estimator.regressions)), results

    def rows(self, result: SiteResult, language: Language) -> Rows:
        return site_rows(result, language)

    def common_rows(self, common: Regressions, language: Language) -> Rows:
        return regression_rows(common)

    def view(
        self, result: SiteResult, common: Regressions, presentation: Presentation
    ) -> dict[str, object]:
        from hydrofreq.studies.sites.view import site_view

        return site_view(result, common, presentation)


WORK = SitesWork()
