"""The chapter on uncertainty, from Monte Carlo samples."""

from contextlib import suppress

from ecobox.dynamics.ensemble import Ensemble
from ecobox.errors import EcoboxError
from ecobox.present.plots import plot
from ecobox.present.report.chapter import Chapter
from ecobox.present.report.methods_chapter import SAMPLING
from ecobox.present.report.scenario_chapter import YEARLY_TABLES
from ecobox.present.tables import build_ensemble_sections

_TEXT = "The inputs were sampled by Monte Carlo, and only the samples that balance were kept."
_CAPTION = "The biomass and EE of each group in the balanced samples."


def build_uncertainty_chapter(ensemble: Ensemble) -> Chapter:
    """Build the chapter, with a file for each table whose bands were kept."""
    keys = ["groups", "drivers", "diagnostics", *(["risks"] if ensemble.comparison else [])]
    tables = {f"sampled_{key}": getattr(ensemble, key) for key in keys}
    for name in YEARLY_TABLES:
        with suppress(EcoboxError):
            tables[f"sampled_yearly_{name}"] = ensemble.bands(name)
    pictures = {"sampled_balance": (plot(ensemble, kind="balance"), _CAPTION)}
    sections = build_ensemble_sections(ensemble)
    return Chapter("Uncertainty", [_TEXT], sections, pictures, tables, credits=[SAMPLING])
