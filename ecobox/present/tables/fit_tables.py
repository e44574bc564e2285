"""The tables of a fit to time series."""

from ecobox.dynamics.fitting import Fit
from ecobox.present.tables.display_table import Section, format_table


def build_fit_sections(fit: Fit) -> list[Section]:
    """Format the goodness of fit, and the fitted parameters."""
    years = fit.points.loc[fit.points["is_held_out"], "year"]
    text = "No year was held out."
    if len(years):
        text = f"RMSE is the root mean square log error in the held-out years, {years.min()} to "
        text += f"{years.max()}."
    before, after = fit.summary["held_out_rmse"]
    if after > before:
        text += " The fitted model predicts those years worse than the unfitted model."
    if fit.parameters.empty:
        text += " No vulnerability was changed."
    shown = fit.parameters.rename(columns={"is_on_bound": "note"})
    shown["note"] = shown["note"].map({True: "on a bound", False: ""})
    shown["year"] = shown["year"].map("{:.0f}".format).replace("nan", "")
    shown = shown.loc[:, (shown != "").any() | shown.empty]
    return [
        Section("Goodness of fit", text, format_table(fit.summary.dropna(axis=1, how="all"))),
        Section(
            "Parameters",
            "The parameters are listed in the order in which they were chosen.",
            format_table(shown, digits=3),
        ),
    ]
