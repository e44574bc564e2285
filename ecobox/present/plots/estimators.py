"""Plots of the estimators' fitted curves, each with its data."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from ecobox.estimators.consumption import RationFit, Sensitivity
from ecobox.estimators.conversion import ConversionFit, PowerLawFit
from ecobox.estimators.mortality_at_weight import MortalityCurve
from ecobox.estimators.stomach import StomachCycle
from ecobox.estimators.stomach_fit import StomachFit
from ecobox.estimators.time_of_day import format_clock_time
from ecobox.estimators.total_mortality import CatchCurve
from ecobox.present.plots.panels import label_log_axis
from ecobox.present.plots.style import BLUE, GREY, INK, ORANGE
from ecobox.text import rounded, rounded_range

_SYMBOLS = {"beta": "β", "k": "K", "z": "Z"}


def draw_sensitivity(result: Sensitivity, figure: Figure) -> None:
    """Draw the change in Q/B against the change in each input."""
    axes = figure.subplots()
    dashes = ("-", "--", "-.", ":", (0, (5, 1)), (0, (1, 3)))
    for name, dash in zip(result.table, dashes, strict=False):
        axes.plot(result.table[name], linestyle=dash, label=_SYMBOLS.get(name, name))
    axes.legend(ncols=2)
    axes.set(xlabel="Change in the input (%)", ylabel="Change in Q/B (%)")
    axes.set_title(f"Sensitivity of Q/B = {rounded(result.qb)} per year")


def draw_conversion(fit: ConversionFit | PowerLawFit, figure: Figure) -> None:
    """Draw food conversion efficiency against body weight."""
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
    axes.set(ylabel="Conversion efficiency, K1\n(growth / consumption)", title=title)
    _finish_weight_axes(axes)


def draw_rations(fit: RationFit, figure: Figure) -> None:
    """Draw the ration against body weight."""
    axes = figure.subplots()
    weight = np.geomspace(fit.weight.min() / 3, fit.w_inf, 200).clip(max=fit.w_inf)
    axes.plot(weight, fit.predict(weight), label="Fitted")
    axes.plot(fit.weight, fit.qb, "o", color=INK, label="Observed")
    axes.set(ylabel="Ration (body weights per year)", ylim=0, title=f"β = {rounded(fit.beta)}")
    _finish_weight_axes(axes)


def draw_mortality_curve(curve: MortalityCurve, figure: Figure) -> None:
    """Draw natural mortality against body weight, on logarithmic axes."""
    axes = figure.subplots()
    weight = np.array([0.1, 1e4])
    if curve.weight is not None and curve.m is not None:
        weight = np.array([curve.weight.min(), curve.weight.max()])
        axes.plot(curve.weight, curve.m, "o", color=INK, markersize=4, label="Data")
    axes.plot(weight, curve.predict(weight), color=BLUE, label="Fitted (Theil regression)")
    axes.set(yscale="log", ylabel="Natural mortality, M (per year)")
    axes.set_title(f"M = {rounded(curve.m_unit)} × W^{rounded(curve.b)}")
    _finish_weight_axes(axes)


def _finish_weight_axes(axes: Axes) -> None:
    axes.set(xscale="log", xlabel="Body weight (g)")
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            label_log_axis(axis)
            if high / low < 100:
                axis.set_minor_formatter(FuncFormatter(_label_2_and_5))
    axes.legend()


def _label_2_and_5(tick: float, _: int) -> str:
    return rounded(tick) if f"{tick:e}"[0] in "25" else ""


def draw_catch_curve(fit: CatchCurve, figure: Figure) -> None:
    """Draw a length-converted catch curve, showing which points the fit used."""
    axes = figure.subplots()
    ages = fit.age[fit.used]
    axes.plot(ages, fit.intercept - fit.z * ages, label="Fitted")
    axes.plot(ages, fit.log_rate[fit.used], "o", color=INK, label="Used in the fit")
    if not fit.used.all():
        left_out = fit.age[~fit.used], fit.log_rate[~fit.used]
        axes.plot(*left_out, "o", color=GREY, fillstyle="none", label="Left out")
    axes.set(
        xlabel="Relative age (years)",
        ylabel="ln(number of fish / years spent\nin the length class)",
    )
    error = rounded(fit.standard_error, 2)
    axes.set_title(f"Z = {rounded(fit.z)} per year (standard error {error})")
    axes.legend()


def draw_stomach_cycle(result: StomachCycle | StomachFit, figure: Figure) -> None:
    """Draw stomach content through the day, with the feeding periods shaded."""
    axes = figure.subplots()
    cycle = result.cycle if isinstance(result, StomachFit) else result
    for number, (start, end) in enumerate(cycle.feeding):
        for day in (0, -24):
            span = start + day, start + day + (end - start) % 24
            label = None if number or day else "Feeding period"
            axes.axvspan(*span, color=ORANGE, alpha=0.18, linewidth=0, label=label)
    hours = np.linspace(0, 24, 1441)
    model = "I" if cycle.asymptotic_content is None else "II"
    axes.plot(hours, cycle.content(hours), label=f"Model {model}")
    title = f"Daily ration {rounded(cycle.daily_ration)} g"
    if isinstance(result, StomachFit):
        observed = result.time, result.content
        axes.plot(*observed, "o", color=INK, markersize=4, clip_on=False, label="Observed")
        title += f" (95% interval: {rounded_range(result.intervals['daily_ration'])})"
    axes.set_xticks(range(0, 25, 4), [*map(format_clock_time, range(0, 24, 4)), "24:00"])
    axes.set(xlim=(0, 24), ylim=0, xlabel="Time of day", ylabel="Stomach content (g)", title=title)
    figure.legend(loc="outside lower center", ncols=3)
