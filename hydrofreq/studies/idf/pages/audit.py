"""For the auditor of a rain gauge's report: the methods with their sources, and the settings."""

from dataclasses import replace

from hydrofreq.core.messages import msg
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views.audit import SOURCES, Audit, sample_audit
from hydrofreq.report.views.table import facts
from hydrofreq.series.sample import Sample
from hydrofreq.stats.rainfall.curves import WORLD_PRIOR
from hydrofreq.studies.idf.result import METHOD_NAMES, IdfResult
from hydrofreq.studies.idf.settings import IdfSettings

# Of the keys under `analysis`, those on which the curves depend.
_SETTINGS = (
    *("idf", "year", "season", "min_coverage", "conflicts", "prefer", "exclude_flags"),
    *("min_years", "shape_prior", "test_level", "confidence", "draws", "seed", "return_periods"),
    *("allowances", "design_basis"),
)
_PRIOR = (
    "Papalexiou, S. M. & Koutsoyiannis, D. (2013). Battle of extreme value distributions: a global "
    "survey on extreme daily rainfall. Water Resources Research, 49(1), 187–201."
)
_STEP = (
    "Weiss, L. L. (1964). Ratio of true to fixed-interval maximum rainfall. Journal of the "
    "Hydraulics Division, 90(1), 77–82."
)
_STORM = "Chow, V. T., Maidment, D. R. & Mays, L. W. (1988). Applied hydrology. McGraw-Hill."


def rain_audit(result: IdfResult, sample: Sample, presentation: Presentation) -> Audit:
    settings = {key: value for key, value in presentation.analysis.items() if key in _SETTINGS}
    settings["idf"] = settings.get("idf") or IdfSettings().model_dump(mode="json")
    audit = sample_audit(sample, replace(presentation, analysis=settings))
    fitted = result.fitted
    if fitted is None:
        return audit
    methods = [
        (
            METHOD_NAMES["shared-shape"],
            msg(
                "A GEV by L-moments at each duration, with its own mean. The L-CV is a power of "
                "the duration. k comes from the mean L-skewness and a normal prior. No depth is "
                "less than a shorter duration’s. The limits are pivotal, from simulated samples."
            ),
        ),
        (
            METHOD_NAMES["gumbel"],
            msg(
                "The mean and standard deviation of each duration, with large-sample limits, as "
                "in Environment Canada’s IDF files."
            ),
        ),
        (msg("Test of k = 0"), msg("z = k √(n/0.5633), two-sided (Lubès & Masson).")),
        (
            msg("Formulas"),
            msg(
                "Least squares on the logarithms of the intensities. Between the durations of the "
                "record, the logarithm of the depth is linear in that of the duration."
            ),
        ),
    ]
    sources = [SOURCES["Lubès & Masson"]]
    if fitted.recipe.prior == WORLD_PRIOR:
        sources.append(_PRIOR)
        prior = msg("From daily rain at 15,137 gauges worldwide (Papalexiou & Koutsoyiannis).")
        methods.insert(1, (msg("Prior on the shape"), prior))
    if any(factor != 1 for own in result.maxima for factor in own.factors):
        sources.append(_STEP)
    if fitted.storms:
        sources.append(_STORM)
    return replace(
        audit, methods=facts(presentation.language, methods), sources=tuple(sorted(sources))
    )
