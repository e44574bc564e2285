"""Plots of surplus production curves, fishery economics and two-species models."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecobox.present.plots.panels import add_legend_below
from ecobox.present.plots.style import BLUE, GREEN, GREY, HOLLOW, INK, PALE_GREY, RED, SHADE
from ecobox.text import capitalise, rounded
from ecobox.yields.curve_fits import CurveFits
from ecobox.yields.curves import Asymptotic, YieldCurve
from ecobox.yields.fishery_economics import Economics
from ecobox.yields.two_species_models import Trajectory, TwoSpecies

_LOOKS = {"schaefer": (BLUE, "-"), "fox": (RED, "--"), "asymptotic": (GREEN, "-.")}


def draw_curve(curve: YieldCurve, figure: Figure) -> None:
    """Draw one curve of equilibrium yield against effort."""
    axes = figure.subplots()
    _add_curve(axes, curve, np.linspace(0, 2.4 * curve.effort_01, 400), curve.name.capitalize())
    _label_curves(axes)


def draw_curve_fits(fits: CurveFits, figure: Figure) -> None:
    """Draw the fitted yield curves with their data."""
    figure.set_size_inches(7.6, 5.4)
    axes, largest = figure.subplots(), fits.effort.max()
    furthest = max(curve.effort_01 for curve in fits.curves.values())
    reach = np.clip(1.4 * furthest, 1.25 * largest, 4 * largest)
    axes.axvspan(largest, reach, color=SHADE, label="Beyond the data")
    for name, curve in fits.curves.items():
        top = f"{'Y∞' if isinstance(curve, Asymptotic) else 'MSY'} {rounded(curve.msy)}"
        label = f"{name.capitalize()}: {top}, RMSE {rounded(fits.table['rmse'][name])}"
        _add_curve(axes, curve, np.linspace(0, reach, 400), label)
    axes.plot(fits.effort, fits.catch, "o", color=INK, markersize=5, label="Data")
    axes.set_xlim(0, reach)
    _label_curves(axes)


def _add_curve(axes: Axes, curve: YieldCurve, effort: np.ndarray, label: str) -> None:
    colour, dash = _LOOKS[curve.name]
    axes.plot(effort, curve.catch(effort), linestyle=dash, color=colour, label=label)
    for at, marker in ((curve.effort_msy, "^"), (curve.effort_01, "D")):
        if at <= effort[-1]:
            axes.plot(at, curve.catch(at), marker, color=colour, mfc="white", markersize=7)


def _label_curves(axes: Axes) -> None:
    for marker, label in (("^", "MSY"), ("D", "Y₀.₁")):
        axes.plot([], [], marker, color=GREY, markerfacecolor="white", label=label)
    axes.set(xlim=0, ylim=0, xlabel="Effort", ylabel="Catch per year", title="Equilibrium yield")
    add_legend_below(axes)


def draw_economics(result: Economics, figure: Figure) -> None:
    """Draw revenue and cost against effort, with the reference points marked."""
    figure.set_size_inches(7.6, 5.2)
    axes, points, curve = figure.subplots(), result.table, result.curve
    effort = np.linspace(0, 1.12 * max(points["effort"].max(), 1.5 * curve.effort_01), 400)
    revenue = result.price * curve.catch(effort)
    axes.plot(effort, revenue, color=BLUE, label="Revenue")
    axes.plot(effort, result.cost * effort, color=RED, label="Cost")
    if result.subsidy:
        paid = result.cost * (1 - result.subsidy) * effort
        label = f"Cost after a subsidy of {100 * result.subsidy:g}%"
        axes.plot(effort, paid, "--", color=RED, label=label)
    mey = points.loc["MEY"]
    profit = [mey["effort"]] * 2, mey[["cost", "revenue"]]
    axes.plot(*profit, color=GREEN, linewidth=4, solid_capstyle="butt", label="Maximum profit")
    markers = "o^sD" if "MSY" in points.index else "osD"
    for (name, point), marker in zip(points.iterrows(), markers, strict=False):
        x, y = point["effort"], point["revenue"]
        label = f"{capitalise(str(name))}: effort {rounded(x)}"
        axes.plot([x, x], [0, y], ":", color=GREY, linewidth=1, zorder=1)
        axes.plot(x, y, marker, markersize=8, label=label, **HOLLOW)
    axes.set(xlim=(0, effort[-1]), ylim=(0, 1.3 * revenue.max()))
    axes.set(xlabel="Effort", ylabel="Revenue and cost per year")
    axes.set_title(f"Economics on the {curve.title} curve")
    add_legend_below(axes)


def draw_two_species(model: TwoSpecies, figure: Figure) -> None:
    """Draw the phase plane of a two-species model."""
    figure.set_size_inches(6.6, 6.4)
    _draw_phase_plane(figure.subplots(), model, np.empty((0, 2)))


def draw_trajectory(run: Trajectory, figure: Figure) -> None:
    """Draw both species through time, and their path in the phase plane."""
    figure.set_size_inches(12, 5.6)
    through_time, plane = figure.subplots(1, 2)
    for name, colour, dash in zip(run.abundance, (BLUE, RED), ("-", "--"), strict=True):
        through_time.plot(run.abundance[name], linestyle=dash, color=colour, label=f" {name}")
    through_time.set(xlim=(0, run.abundance.index[-1]), ylim=0)
    through_time.set(xlabel="Time (years)", ylabel="Abundance", title=run.model.title)
    add_legend_below(through_time)
    _draw_phase_plane(plane, run.model, run.abundance.to_numpy())


def _draw_phase_plane(axes: Axes, model: TwoSpecies, path: np.ndarray) -> None:
    equilibria = model.equilibria.dropna()
    points = equilibria[["n1", "n2"]].to_numpy()
    is_cycle = model.invariant is not None and not len(path)
    reach = np.vstack([points * (2.5 if is_cycle else 1.2), 1.1 * path]).max(axis=0)
    reach = np.where(reach > 0, reach, reach.max() or 1)
    x, y = np.meshgrid(*(np.linspace(0, end, 120) for end in reach))
    rates = np.broadcast_arrays(*model.growth(x, y), x)[:2]
    axes.streamplot(x, y, x * rates[0], y * rates[1], color=PALE_GREY, linewidth=0.8, density=0.9)
    for name, rate, colour, dash in zip(model.names, rates, (BLUE, RED), ("-", "--"), strict=True):
        if rate.min() < 0 < rate.max():
            axes.contour(x, y, rate, [0], colors=colour, linewidths=1.5, linestyles=[dash])
            axes.plot([], [], dash, color=colour, linewidth=1.5, label=f"Isocline of {name}")
    if len(path):
        label = "Trajectory (starts at ×)"
        axes.plot(*path.T, color=INK, linewidth=1.8, marker="x", markevery=[0], label=label)
    is_stable = equilibria["stability"].str.startswith("stable").to_numpy()
    for which, fill, kind in ((is_stable, INK, "Stable"), (~is_stable, "white", "Other")):
        if which.any():
            (dots,) = axes.plot(*points[which].T, "o", label=f"{kind} equilibrium", **HOLLOW)
            dots.set(markerfacecolor=fill, markersize=8, zorder=5)
    axes.set(xlim=(0, reach[0]), ylim=(0, reach[1]), title="Phase plane")
    axes.set(xlabel=f"Abundance of {model.names[0]}", ylabel=f"Abundance of {model.names[1]}")
    axes.grid(visible=False)
    add_legend_below(axes, columns=3)
