"""The names that a reader sees for distributions, estimators and methods."""

from hydrofreq.core.messages import Message, msg
from hydrofreq.stats.catalogue import distribution_of, estimator_of

# Each distribution as it heads a table row, and as it stands in a sentence.
DISTRIBUTIONS = {
    "gev": (msg("GEV"), msg("generalized extreme-value (GEV) distribution")),
    "gumbel": (msg("Gumbel"), msg("Gumbel distribution")),
    "frechet": (msg("Fréchet"), msg("Fréchet distribution")),
    "weibull": (msg("Weibull"), msg("Weibull distribution")),
    "glo": (msg("Generalized logistic"), msg("generalized logistic distribution")),
    "gno": (msg("Generalized normal"), msg("generalized normal distribution")),
    "pe3": (msg("Pearson III"), msg("Pearson type III distribution")),
    "lp3": (msg("Log-Pearson III"), msg("log-Pearson type III distribution")),
    "gpa": (msg("Generalized Pareto"), msg("generalized Pareto distribution")),
    "gamma": (msg("Gamma"), msg("gamma distribution")),
    "lognormal": (msg("Lognormal"), msg("lognormal distribution")),
    "normal": (msg("Normal"), msg("normal distribution")),
    "exponential": (msg("Exponential"), msg("exponential distribution")),
    "kappa": (msg("Kappa"), msg("kappa distribution")),
    "wakeby": (msg("Wakeby"), msg("Wakeby distribution")),
}

ESTIMATORS = {
    "lmoments": msg("L-moments"),
    "pwm-hosking": msg("Hosking’s PWM"),
    "pwm-sinclair": msg("Sinclair’s PWM"),
    "projection": msg("orthogonal projection"),
    "kimball": msg("Kimball’s estimators"),
    "moments": msg("moments"),
    "mle": msg("maximum likelihood"),
    "gmle": msg("generalized likelihood"),
    "ema": msg("expected moments"),
    "bayes": msg("prior on the shape"),
    "index-flood": msg("index flood"),
    "trend": msg("with the trend"),
}

INTERVALS = {
    "calibrated": msg("calibrated"),
    "asymptotic": msg("asymptotic"),
    "monte-carlo": msg("Monte Carlo"),
    "profile": msg("profile likelihood"),
    "order-statistics": msg("order statistics"),
    "credible": msg("credible"),
    "regional": msg("regional simulation"),
}

_DISTRIBUTION_NAMES = {dist: names[0] for dist, names in DISTRIBUTIONS.items()}
# The placeholders in which the statistics name a method by its key, and the words for those keys.
PLACEHOLDERS = {
    **dict.fromkeys(("distribution", "laws"), _DISTRIBUTION_NAMES),
    **dict.fromkeys(("estimator", "others"), ESTIMATORS),
    **dict.fromkeys(("method", "asked", "used"), INTERVALS),
}

PARAMETERS = {
    "location": msg("location"),
    "scale": msg("scale"),
    "k": msg("shape k"),
    "shape": msg("shape"),
    "h": msg("shape h"),
    "alpha": msg("alpha"),
    "beta": msg("beta"),
    "gamma": msg("gamma"),
    "delta": msg("delta"),
    "mean": msg("mean"),
    "standard_deviation": msg("standard deviation"),
    "skewness": msg("skew"),
    "log10_mean": msg("mean of log₁₀"),
    "log10_standard_deviation": msg("standard deviation of log₁₀"),
    "log10_skewness": msg("skew of log₁₀"),
    "ln_mean": msg("mean of ln"),
    "ln_standard_deviation": msg("standard deviation of ln"),
    "ln_location": msg("location of ln"),
    "ln_scale": msg("scale of ln"),
}

SCREENINGS = {
    "mann-kendall": msg("Trend (Mann-Kendall)"),
    "pettitt": msg("Break (Pettitt)"),
    "wald-wolfowitz": msg("Independence (Wald-Wolfowitz)"),
    "low-outliers": msg("Low outliers"),
}

SEVERITIES = {"critical": msg("Warning"), "caution": msg("Caution"), "note": msg("Note")}
STATUSES = {"ok": msg("Fitted"), "not_fitted": msg("Not fitted"), "failed": msg("Failed")}

SIGN_OF_K = msg(
    "k follows Hosking’s sign: k < 0 is a heavy tail, k > 0 a bounded one; other software often "
    "gives ξ = −k."
)


def distribution_name(candidate: str) -> Message:
    return DISTRIBUTIONS[distribution_of(candidate)][0]


def distribution_in_words(candidate: str) -> Message:
    return DISTRIBUTIONS[distribution_of(candidate)][1]


def candidate_name(candidate: str) -> Message:
    estimator = ESTIMATORS[estimator_of(candidate)]
    return msg(
        "{distribution}, {estimator}",
        distribution=distribution_name(candidate),
        estimator=estimator,
    )
