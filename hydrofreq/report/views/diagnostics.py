"""The page of regions and diagnostics: the L-moment diagrams, and what each region has learnt."""

from collections.abc import Sequence

from hydrofreq.analysis.regions import RegionSummary
from hydrofreq.core.messages import msg
from hydrofreq.report.figures.diagnostics import ratio_diagram
from hydrofreq.report.figures.on_page import on_page
from hydrofreq.report.figures.regions import region_figures
from hydrofreq.report.settings import Presentation
from hydrofreq.report.views.overview import Line
from hydrofreq.report.views.regions import frozen_priors, region_view, suggestion
from hydrofreq.report.vocabulary import SIGN_OF_K


def diagnostics_view(
    lines: Sequence[Line], regions: Sequence[RegionSummary], presentation: Presentation
) -> dict[str, object]:
    """The whole network gets a diagram, unless its only region has drawn the same one."""
    language = presentation.language
    ratios = [line.ratios for line in lines if line.ratios]
    is_drawn = len(regions) == 1 and bool(regions[0].ratios)
    diagram = None
    if ratios and not is_drawn:
        minima = all(line.minima for line in lines if line.ratios)
        diagram = ratio_diagram(
            ratios, msg("Stations"), language, "minimum" if minima else "maximum", 72
        )
    return {
        "ratio_diagram": on_page(diagram),
        "regions": [
            (region_view(region, lines, language), *map(on_page, region_figures(region, language)))
            for region in regions
            if len(region.stations) > 1
        ],
        "suggestion": suggestion(regions, presentation.analysis, language),
        "frozen_priors": frozen_priors(regions),
        "sign_of_k": language.say(SIGN_OF_K),
    }
