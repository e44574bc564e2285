"""The pictures of yield theory."""

from functools import singledispatch
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ecobox.present.plots.plot import no_plot
from ecobox.present.plots.pope import draw_system
from ecobox.present.plots.style import BLUE, GREEN, GREY, INK, RED
from ecobox.text import capitalise, rounded
from ecobox.yields.curve_fits import CurveFits
from ecobox.yields.curves import Asymptotic, YieldCurve
from ecobox.yields.fishery_economics import Economics
from ecobox.yields.pope_system import PopeSystem
from ecobox.yields.two_species_models import Trajectory, TwoSpecies

_LOOKS = {"schaefer": (BLUE, "-"), "fox": (RED, "--"), "asymptotic": (GREEN, "-.")}


@singledispatch
def draw(result: object, figure: Figure, **_: Any) -> None:
    raise no_plot()


draw.register(PopeSystem, draw_system)


@draw.register
def _curve(curve: YieldCurve, figure: Figure) -> None:
    axes = figure.subplots()
    _draw_curve(axes, curve, np.linspace(0, 2.4 * curve.effort_01, 400), curve.name.capitalize())
    _label_curves(axes)


@draw.register
def _fits(fits: CurveFits, figure: Figure) -> None:
    figure.set_size_inches(7.6, 5.4)
    axes, largest = figure.subplots(), fits.effort.max()
    reach = np.clip(
        1.4 * max(c.effort_01 for c in fits.curves.values()), 1.25 * largest, 4 * largest
    )
    axes.axvspan(largest, reach, color="#f1f1ee", label="Beyond the data")
    for name, curve in fits.curves.items():
        top = f"{'Y∞' if isinstance(curve, Asymptotic) else 'MSY'} {rounded(curve.msy)}"
        label = f"{name.capitalize()}: {top}, RMSE {rounded(fits.table['rmse'][name])}"
        _draw_curve(axes, curve, np.linspace(0, reach, 400), label)
    axes.plot(fits.effort, fits.catch, "o", color=INK, markersize=5, label="Data")
    axes.set_xlim(0, reach)
    _label_curves(axes)


def _draw_curve(axes: Axes, curve: YieldCurve, effort: np.ndarray, label: str) -> None:
    colour, dash = _LOOKS[curve.name]
    axes.plot(effort, curve.catch(effort), linestyle=dash, color=colour, label=label)
    for at, marker in ((curve.effort_msy, "^"), (curve.effort_01, "D")):
        if at <= effort[-1]:
            axes.plot(
                at, curve.catch(at), marker, color=colour, markerfacecolor="white", markersize=7
            )


def _label_curves(axes: Axes) -> None:
    for marker, label in (("^", "MSY"), ("D", "Y₀.₁")):
        axes.plot([], [], marker, color=GREY, markerfacecolor="white", label=label)
    axes.set(xlim=0, ylim=0, xlabel="Effort", ylabel="Catch a year", title="Equilibrium yield")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2, fontsize=10)


@draw.register
def _economics(result: Economics, figure: Figure) -> None:
    figure.set_size_inches(7.6, 5.2)
    axes, points, curve = figure.subplots(), result.table, result.curve
    effort = np.linspace(0, 1.12 * max(points["effort"].max(), 1.5 * curve.effort_01), 400)
    revenue = result.price * curve.catch(effort)
    axes.plot(effort, revenue, color=BLUE, label="Value of the catch")
    axes.plot(effort, result.cost * effort, color=RED, label="Cost")
    if result.subsidy:
        paid = result.cost * (1 - result.subsidy) * effort
        axes.plot(
            effort,
            paid,
            "--",
            color=RED,
            label=f"Cost, less a subsidy of {100 * result.subsidy:g}%",
        )
    best = points.loc["MEY"]
    axes.plot(
        [best["effort"]] * 2,
        best[["cost", "revenue"]],
        color=GREEN,
        linewidth=4,
        solid_capstyle="butt",
        label="Greatest profit",
    )
    for (name, point), marker in zip(
        points.iterrows(), "o^sD" if "MSY" in points.index else "osD", strict=False
    ):
        title = f"{capitalise(str(name))}: effort {rounded(point['effort'])}"
        axes.plot(
            [point["effort"]] * 2, [0, point["revenue"]], ":", color=GREY, linewidth=1, zorder=1
        )
        axes.plot(
            point["effort"],
            point["revenue"],
            marker,
            color=INK,
            markerfacecolor="white",
            markersize=8,
            label=title,
            clip_on=False,
        )
    axes.set(
        xlim=(0, effort[-1]), ylim=(0, 1.3 * revenue.max()), xlabel="Effort", ylabel="Money a year"
    )
    axes.set_title(f"Economics on the {curve.title} curve")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2, fontsize=10)


@draw.register
def _model(model: TwoSpecies, figure: Figure) -> None:
    figure.set_size_inches(6.6, 6.4)
    _phase_plane(figure.subplots(), model, np.empty((0, 2)))


@draw.register
def _trajectory(run: Trajectory, figure: Figure) -> None:
    figure.set_size_inches(12, 5.6)
    through_time, plane = figure.subplots(1, 2)
    for name, colour, dash in zip(run.abundance, (BLUE, RED), ("-", "--"), strict=True):
        through_time.plot(run.abundance[name], linestyle=dash, color=colour, label=f" {name}")
    through_time.set(
        xlim=(0, run.abundance.index[-1]),
        ylim=0,
        xlabel="Years",
        ylabel="Abundance",
        title=run.model.title,
    )
    through_time.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, fontsize=10)
    _phase_plane(plane, run.model, run.abundance.to_numpy())


def _phase_plane(axes: Axes, model: TwoSpecies, path: np.ndarray) -> None:
    equilibria = model.equilibria.dropna()
    points = equilibria[["n1", "n2"]].to_numpy()
    is_cycle = model.invariant is not None and not len(path)
    reach = np.vstack([points * (2.5 if is_cycle else 1.2), 1.1 * path]).max(axis=0)
    reach = np.where(reach > 0, reach, reach.max() or 1)
    x, y = np.meshgrid(*(np.linspace(0, end, 120) for end in reach))
    rates = np.broadcast_arrays(*model.growth(x, y), x)[:2]
    axes.streamplot(x, y, x * rates[0], y * rates[1], color="#c9ced3", linewidth=0.8, density=0.9)
    for name, rate, colour, dash in zip(model.names, rates, (BLUE, RED), ("-", "--"), strict=True):
        if rate.min() < 0 < rate.max():
            axes.contour(x, y, rate, [0], colors=colour, linewidths=1.5, linestyles=[dash])
            axes.plot(
                [], [], linestyle=dash, color=colour, linewidth=1.5, label=f"No change in {name}"
            )
    if len(path):
        axes.plot(
            *path.T, color=INK, linewidth=1.8, marker="x", markevery=[0], label="Path, from ×"
        )
    attracts = equilibria["stability"].str.startswith("stable").to_numpy()
    for which, fill, label in (
        (attracts, INK, "Stable equilibrium"),
        (~attracts, "white", "Other equilibrium"),
    ):
        if which.any():
            axes.plot(
                *points[which].T,
                "o",
                color=INK,
                markerfacecolor=fill,
                markersize=8,
                label=label,
                clip_on=False,
                zorder=5,
            )
    axes.set(xlim=(0, reach[0]), ylim=(0, reach[1]), title="Phase plane")
    axes.set(xlabel=f"Abundance of {model.names[0]}", ylabel=f"Abundance of {model.names[1]}")
    axes.grid(visible=False)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=3, fontsize=10)
