"""The simulations of the papers, with many more samples. Printed figures are in brackets."""

import numpy as np
from scipy import stats

from benchmarks.validation.common import ordered_samples, table
from hydrofreq.stats.distributions import distribution_named
from hydrofreq.stats.estimators import estimate
from hydrofreq.stats.intervals.asymptotic import GUMBEL_CRAMER_RAO
from hydrofreq.stats.lmoments import pwm_weights

SAMPLES = 40_000
GEV = distribution_named("gev")

# Bias of b1 and b2, then their variance.
LUBES_MASSON_PWM = {
    "unbiased": (-0.5275, -0.2256, 69.6381, 49.7463),
    "hosking": (-0.4174, -0.1096, 68.9520, 48.7446),
    "sinclair": (-1.0845, -0.9303, 68.0717, 47.6485),
}
# Mean and variance of location, scale and k.
LUBES_MASSON_FITS = {
    (0.52, "pwm-hosking"): (50.090, 15.863, 20.487, 8.316, 0.426, 0.017),
    (0.52, "mle"): (51.641, 15.351, 20.415, 9.550, 0.558, 0.021),
    (-0.52, "pwm-hosking"): (51.745, 17.966, 21.686, 23.721, -0.426, 0.027),
    (-0.52, "mle"): (49.415, 93.029, 52.624, 1350.94, -0.561, 0.277),
}
# Efficiency, in percent, of location, scale and their covariance.
SNEYERS = {
    2: (81.4, 40.8, -272.3),
    3: (93.4, 57.0, 275.6),
    4: (95.1, 66.9, 183.9),
    5: (94.9, 72.6, 171.6),
    6: (93.9, 73.1, 126.8),
    10: (101.6, 82.6, 113.7),
    20: (98.9, 87.1, 99.8),
    30: (102.5, 89.5, 107.3),
    50: (103.5, 89.8, 95.5),
    100: (97.3, 89.3, 95.8),
    200: (98.8, 92.1, 91.3),
    300: (100.6, 92.9, 98.7),
    400: (100.1, 94.1, 98.5),
    500: (99.9, 95.9, 103.3),
}
EL_ADLOUNI_PARENTS = {
    "GEV k -0.1": stats.genextreme(-0.1, 490, 30),
    "GEV k -0.4": stats.genextreme(-0.4, 490, 30),
    "PE3 shape 2.39": stats.gamma(2.39, 446, 26),
    "PE3 shape 0.6": stats.gamma(0.6, 453, 150),
}
# For each n: bias of the usual fit and of the projection, then the RMSE of each, in percent.
EL_ADLOUNI = {
    ("GEV k -0.1", "k"): {
        30: (23.26, 22.12, 168.03, 156.90),
        50: (15.20, 12.62, 136.94, 126.98),
        80: (6.04, 4.39, 114.18, 101.63),
        100: (9.31, 6.67, 90.72, 79.86),
        200: (9.18, 7.60, 67.28, 60.29),
    },
    ("GEV k -0.1", "Q100"): {
        30: (1.22, 1.08, 11.35, 10.86),
        50: (0.25, 0.06, 8.06, 7.74),
        80: (0.24, 0.19, 7.34, 6.92),
        100: (0.45, 0.14, 5.19, 5.00),
        200: (-0.46, -0.18, 3.87, 3.87),
    },
    ("GEV k -0.4", "k"): {
        30: (23.93, 19.01, 56.81, 51.76),
        50: (15.71, 11.80, 40.50, 35.46),
        80: (14.49, 12.43, 39.24, 34.42),
        100: (6.60, 4.37, 33.71, 29.01),
        200: (6.75, 4.72, 25.47, 21.18),
    },
    ("GEV k -0.4", "Q100"): {
        30: (-4.90, -3.99, 23.62, 23.23),
        50: (-2.93, -2.12, 18.41, 18.30),
        80: (-4.32, -3.86, 16.40, 15.26),
        100: (-0.58, -0.08, 15.55, 14.31),
        200: (-1.51, -0.91, 10.95, 9.53),
    },
    ("PE3 shape 2.39", "Q100"): {
        30: (1.90, 1.31, 15.19, 12.88),
        50: (1.54, 0.96, 12.92, 11.35),
        80: (2.08, 1.73, 9.74, 8.06),
        100: (1.48, 1.03, 10.04, 8.18),
        200: (1.70, 1.17, 7.48, 5.19),
    },
    ("PE3 shape 0.6", "Q100"): {
        30: (5.08, 1.40, 28.91, 27.53),
        50: (6.72, 2.94, 26.53, 25.37),
        80: (9.08, 5.01, 23.79, 22.09),
        100: (7.45, 3.33, 21.07, 19.72),
        200: (6.88, 3.08, 19.39, 18.16),
    },
}


def beside(ours, printed, spec):
    return [f"{a:{spec}} [{b:{spec}}]" for a, b in zip(ours, printed, strict=True)]


def lubes_masson():
    parent = stats.genextreme(-0.13, 105.8, 42.5)
    samples = ordered_samples(parent, 30, SAMPLES, "tables I-II")
    true = [parent.expect(lambda x, r=r: x * parent.cdf(x) ** r) for r in (1, 2)]
    rows = []
    for weighting, printed in LUBES_MASSON_PWM.items():
        pwm = samples @ pwm_weights(30, weighting)[1:3].T
        ours = (*(pwm.mean(axis=0) - true), *pwm.var(axis=0, ddof=1))
        rows.append([weighting, *beside(ours, printed, ".2f")])
    header = ["PWM", "Bias of b1", "Bias of b2", "Variance of b1", "Variance of b2"]
    table("Lubès & Masson, tables I and II", header, rows)

    rows = []
    for (k, estimator), printed in LUBES_MASSON_FITS.items():
        samples = ordered_samples(stats.genextreme(k, 51.68, 20.5), 30, SAMPLES, f"III-V {k}")
        theta = estimate(GEV, estimator, samples)
        valid = theta.is_valid()
        ours = [moment for part in theta.select(valid) for moment in (part.mean(), part.var())]
        cells = beside(ours[:4], printed[:4], ".1f") + beside(ours[4:], printed[4:], ".3f")
        rows.append([k, estimator, *cells, f"{100 * np.mean(~valid):.1f}"])
    names = [f"{name}: {what}" for name in ("Location", "Scale", "k") for what in ("mean", "var.")]
    table("Lubès & Masson, tables III to V", ["True k", "Estimator", *names, "No fit, %"], rows)


def sneyers():
    rows = []
    for n, printed in SNEYERS.items():
        samples = ordered_samples(stats.gumbel_r(), n, SAMPLES, "table 2")
        location, scale, _ = estimate(distribution_named("gumbel"), "kimball", samples)
        errors = np.array([location, scale - 1])
        efficiency = 100 * GUMBEL_CRAMER_RAO[:2, :2] / n / (errors @ errors.T / SAMPLES)
        rows.append([n, *beside(efficiency[[0, 1, 0], [0, 1, 1]], printed, ".1f")])
    table("Sneyers & Van Isacker, table 2", ["n", "Location", "Scale", "Covariance"], rows)


def el_adlouni():
    rows = []
    for (name, quantity), cells in EL_ADLOUNI.items():
        parent = EL_ADLOUNI_PARENTS[name]
        true = parent.args[0] if quantity == "k" else parent.ppf(0.99)
        for n, printed in cells.items():
            samples = ordered_samples(parent, n, SAMPLES, name)
            fits = [estimate(GEV, estimator, samples) for estimator in ("lmoments", "projection")]
            found = np.array([f.shape if quantity == "k" else GEV.quantile(0.99, f) for f in fits])
            errors = 100 * (found[:, np.isfinite(found).all(axis=0)] - true) / abs(true)
            ours = (*errors.mean(axis=1), *np.sqrt((errors**2).mean(axis=1)))
            rows.append([name, quantity, n, *beside(ours, printed, ".1f")])
    names = [f"{what}, {fit}" for what in ("Bias", "RMSE") for fit in ("usual", "projection")]
    table("El Adlouni et al., tables 1 to 3", ["Parent", "Of", "n", *names], rows)
