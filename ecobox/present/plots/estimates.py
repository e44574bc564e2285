"""The estimators' fits, each with its data."""

from functools import singledispatch

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from ecobox.estimators.clock import clock_text
from ecobox.estimators.consumption import RationFit, Sensitivity
from ecobox.estimators.conversion import ConversionFit, PowerLawFit
from ecobox.estimators.mortality_at_weight import MortalityCurve
from ecobox.estimators.stomach import StomachCycle
from ecobox.estimators.stomach_fit import StomachFit
from ecobox.estimators.total_mortality import CatchCurve
from ecobox.present.plots.plot import no_plot
from ecobox.present.plots.style import BLUE, GREY, INK, ORANGE
from ecobox.text import rounded, rounded_range

_SYMBOLS = {"beta": "β", "k": "K", "z": "Z"}


@singledispatch
def draw(result: object, figure: Figure) -> None:
    raise no_plot()


@draw.register
def _sensitivity(result: Sensitivity, figure: Figure) -> None:
    axes = figure.subplots()
    dashes = ("-", "--", "-.", ":", (0, (5, 1)), (0, (1, 3)))
    for name, dash in zip(result.table, dashes, strict=False):
        axes.plot(result.table[name], linestyle=dash, label=_SYMBOLS.get(name, name))
    axes.legend(ncols=2)
    axes.set(xlabel="Change in the input (%)", ylabel="Change in Q/B (%)")
    axes.set_title(f"Sensitivity of Q/B = {rounded(result.qb)} a year")


@draw.register
def _conversion(fit: ConversionFit | PowerLawFit, figure: Figure) -> None:
    axes = figure.subplots()
    if isinstance(fit, ConversionFit):
        largest = min(fit.w_inf, 30 * fit.weight.max())
        curve = f"1 − (W/{rounded(fit.w_inf)})^{rounded(fit.beta)}"
        title = f"K1 = {curve}" if fit.k1_max == 1 else f"K1 = {fit.k1_max:g} × ({curve})"
    else:
        largest, title = 2 * fit.weight.max(), f"K1 = {rounded(fit.a)} × W^{rounded(fit.b)}"
    weight = np.geomspace(fit.weight.min() / 2, largest, 200).clip(max=largest)
    axes.plot(weight, fit.predict(weight), label="Fitted")
    axes.plot(fit.weight, fit.k1, "o", color=INK, label="Experiments")
    axes.set(ylabel="Conversion efficiency, K1 (growth / food)", title=title)
    _by_weight(axes)


@draw.register
def _rations(fit: RationFit, figure: Figure) -> None:
    axes = figure.subplots()
    weight = np.geomspace(fit.weight.min() / 3, fit.w_inf, 200).clip(max=fit.w_inf)
    axes.plot(weight, fit.predict(weight), label="Fitted")
    axes.plot(fit.weight, fit.qb, "o", color=INK, label="Rations")
    axes.set(ylabel="Ration (body weights a year)", ylim=0, title=f"β = {rounded(fit.beta)}")
    _by_weight(axes)


@draw.register
def _mortality(curve: MortalityCurve, figure: Figure) -> None:
    axes = figure.subplots()
    weight = np.array([0.1, 1e4])
    if curve.weight is not None and curve.m is not None:
        weight = np.array([curve.weight.min(), curve.weight.max()])
        axes.plot(curve.weight, curve.m, "o", color=INK, markersize=4, label="Data")
    axes.plot(weight, curve.predict(weight), color=BLUE, label="Theil line")
    axes.set(yscale="log", ylabel="Natural mortality, M (per year)")
    axes.set_title(f"M = {rounded(curve.m_unit)} × W^{rounded(curve.b)}")
    _by_weight(axes)


def _by_weight(axes: Axes) -> None:
    axes.set(xscale="log", xlabel="Body weight (g)")
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            plain = FuncFormatter(lambda number, _: rounded(number))
            some = FuncFormatter(lambda n, _: rounded(n) * (f"{n:e}"[0] in "25"))
            axis.set_major_formatter(plain)
            axis.set_minor_formatter(some if high / low < 100 else NullFormatter())
    axes.legend()


@draw.register
def _catch_curve(fit: CatchCurve, figure: Figure) -> None:
    axes = figure.subplots()
    ages = fit.age[fit.used]
    axes.plot(ages, fit.intercept - fit.z * ages, label="Fitted")
    axes.plot(ages, fit.log_rate[fit.used], "o", color=INK, label="Used")
    if not fit.used.all():
        left_out = fit.age[~fit.used], fit.log_rate[~fit.used]
        axes.plot(*left_out, "o", color=GREY, fillstyle="none", label="Left out")
    axes.set(xlabel="Relative age (years)", ylabel="ln(fish / years in the class)")
    axes.set_title(f"Z = {rounded(fit.z)} a year (standard error {rounded(fit.standard_error, 2)})")
    axes.legend()


@draw.register
def _stomach(result: StomachCycle | StomachFit, figure: Figure) -> None:
    axes = figure.subplots()
    cycle = result.cycle if isinstance(result, StomachFit) else result
    for number, (start, end) in enumerate(cycle.feeding):
        for day in (0, -24):
            span = start + day, start + day + (end - start) % 24
            label = None if number or day else "Feeding"
            axes.axvspan(*span, color=ORANGE, alpha=0.18, linewidth=0, label=label)
    hours = np.linspace(0, 24, 1441)
    model = "I" if cycle.asymptotic_content is None else "II"
    axes.plot(hours, cycle.content(hours), label=f"Model {model}")
    title = f"Daily ration {rounded(cycle.daily_ration)} g"
    if isinstance(result, StomachFit):
        axes.plot(
            result.time,
            result.content,
            "o",
            color=INK,
            markersize=4,
            clip_on=False,
            label="Stomachs",
        )
        title += f" (95%: {rounded_range(result.intervals['daily_ration'])})"
    axes.set_xticks(range(0, 25, 4), [*map(clock_text, range(0, 24, 4)), "24:00"])
    axes.set(xlim=(0, 24), ylim=0, xlabel="Time of day", ylabel="Stomach content (g)", title=title)
    figure.legend(loc="outside lower center", ncols=3)
