"""The tables after page one: intensities, limits, the two methods, and the formulas."""

from hydrofreq.core.durations import duration_name
from hydrofreq.core.messages import Message, msg
from hydrofreq.report import precision
from hydrofreq.report.language import NO_VALUE
from hydrofreq.report.views.table import Column, Table, table
from hydrofreq.stats.rainfall.formulas import Formula
from hydrofreq.studies.idf.pages.first_page import by_period, design_depth, duration_label
from hydrofreq.studies.idf.pages.presenter import RainPresenter, even_choice
from hydrofreq.studies.idf.result import METHOD_NAMES, DurationRow
from hydrofreq.studies.idf.rows import intensity


def intensity_table(presenter: RainPresenter) -> Table:
    def cell(row: DurationRow, column: int) -> str:
        return presenter.value(intensity(design_depth(presenter, row, column), row.minutes))

    return by_period(presenter, cell)


def estimate_table(presenter: RainPresenter) -> Table | None:
    """The estimates, where page one has design values in their place."""
    if not presenter.has_allowances:
        return None
    return by_period(presenter, lambda row, column: presenter.value(row.levels[column].value))


def limits_table(presenter: RainPresenter) -> Table:
    notes = [msg("The limits are those of the estimates, and hold for one duration at a time.")]
    if presenter.fitted.recipe.method == "gumbel":
        notes.append(
            msg(
                "They take Gumbel’s distribution as certain, and are too narrow if the tail is "
                "heavier."
            )
        )
    sentences = " ".join(map(presenter.language.say, notes))
    return by_period(
        presenter, lambda row, i: presenter.interval(row.levels[i]), [sentences], "span"
    )


def why_methods_differ(presenter: RainPresenter) -> str:
    shape, (mean, sd) = presenter.fitted.shape, presenter.fitted.recipe.prior
    sentences = (
        msg(
            "Gumbel’s distribution fixes the shape k at 0, and fits each duration on its own. "
            "Long records of rain mostly have a heavier tail, with k below 0, which one short "
            "record seldom has the power to show."
        ),
        msg(
            "The shared shape weighs this record’s k of {own:.3f} at {weight:.0%} against a prior "
            "of {mean:.3f} ± {sd:.3f}, and so takes k = {k:.3f} for every duration.",
            own=shape.record_k,
            weight=shape.weight,
            mean=float(mean),
            sd=float(sd),
            k=shape.k,
        ),
        msg(
            "It also smooths the relative spread from one duration to the next. That is why its "
            "rare depths differ from those that an agency publishes by Gumbel’s method, and are "
            "usually higher."
        ),
    )
    return " ".join(map(presenter.language.say, sentences))


def methods_table(presenter: RainPresenter, most_rows: int | None) -> Table:
    """The headline's return period by both methods, and the test of k = 0 at each duration."""
    fitted, language, column = presenter.fitted, presenter.language, presenter.column
    is_gumbel = fitted.recipe.method == "gumbel"
    group = presenter.of_depth(msg("{period}-year estimate", period=presenter.period(column)))
    test = msg("Test of k = 0")
    own, other = ("gumbel", "shared-shape") if is_gumbel else ("shared-shape", "gumbel")
    names = {str(method): name for method, name in METHOD_NAMES.items()}
    columns = [
        Column(msg("Duration"), "text"),
        Column(msg("Years")),
        Column(names[own], "main", group),
        Column(msg("{confidence} interval", confidence=presenter.confidence), "span", group),
        Column(names[other], "", group),
        Column(msg("Difference"), "", group),
        Column("k", "", test),
        Column("p", "", test),
        Column(msg("Gumbel is"), "text", test),
    ]
    fits = {fit.minutes: fit for fit in fitted.fits}
    rows = []
    count = len(fitted.rows)
    for place in even_choice(count, most_rows or count, fitted.headline[0]):
        row = fitted.rows[place]
        level, fit = row.levels[column], fits.get(row.minutes)
        tested: list[Message | str] = [NO_VALUE, NO_VALUE, ""]
        if fit and fit.own_k is not None:
            verdict = msg("rejected") if fit.gumbel_rejected else msg("not rejected")
            tested = [
                language.number(fit.own_k, ".2f"),
                precision.p_value(fit.p_value, language),
                verdict,
            ]
        rows.append(
            [
                duration_label(presenter, row),
                str(fit.n) if fit else NO_VALUE,
                presenter.value(level.value),
                presenter.interval(level),
                presenter.value(row.other[column]),
                language.number(row.other[column] / (level.value or 1) - 1, "+.0%"),
                *tested,
            ]
        )
    note = msg(
        "The difference is the second estimate’s from the first. The test takes each duration on "
        "its own, and changes no depth. k is Hosking’s: below 0 the tail is heavy."
    )
    return table(language, columns, rows, notes=[note])


def formulas_intro(presenter: RainPresenter) -> str:
    unit = presenter.result.unit
    sentences = [
        msg(
            "Sherman’s formula is i = a / (d + b)^c, and Montana’s is i = a / d^b, with d in "
            "minutes and i in {unit}.",
            unit=f"{unit}/h" if unit else msg("depth an hour"),
        ),
        msg("Use each only within its range. The error is its largest departure from the curve."),
    ]
    if presenter.has_allowances:
        sentences.append(msg("They give the design values: add no allowance again."))
    return " ".join(map(presenter.language.say, sentences))


def formulas_table(presenter: RainPresenter) -> Table | None:
    """A row for each return period, and a group of columns for each formula."""
    formulas, language = presenter.fitted.formulas, presenter.language
    if not formulas[presenter.column]:
        return None
    columns = [Column(msg("Return period (years)"))]
    for formula in formulas[presenter.column]:
        group = msg(
            "{name}, {shortest} to {longest}",
            name=formula.name.title(),
            shortest=duration_name(formula.shortest),
            longest=duration_name(formula.longest),
        )
        letters = ("a", "b") if formula.c is None else ("a", "b", "c")
        columns += [Column(heading, "", group) for heading in (*letters, msg("Error"))]

    def cells(formula: Formula) -> list[str]:
        rest = [language.number(formula.b, ".4f")]
        if formula.c is not None:
            rest = [language.number(formula.b, ".2f"), language.number(formula.c, ".4f")]
        error = language.number(formula.largest_error, ".0%")
        # A separator of thousands could be typed into a model as a decimal mark.
        a = precision.significant(formula.a, language, 4).replace(language.thousands, "")
        return [a, *rest, error]

    rows = [
        [presenter.period(i), *(cell for formula in formulas[i] for cell in cells(formula))]
        for i in presenter.columns
    ]
    styles = {presenter.columns.index(presenter.column): "headline"}
    return table(language, columns, rows, styles=styles)
