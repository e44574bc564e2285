"""Find what a release had and the present code has lost. Additions are never losses."""

import math


def find_surface_losses(released, present):
    """Compare two sets of facts, each written as "subject: statement"."""
    subjects = {fact.partition(": ")[0] for fact in released}
    # A requirement is the one kind of fact that may go, and that may not be added.
    lost = [f"lost: {fact}" for fact in released - present if ": requires " not in fact]
    demanded = [
        f"new requirement: {fact}"
        for fact in present - released
        if ": requires " in fact and fact.partition(": ")[0] in subjects
    ]
    return sorted(lost + demanded)


def find_content_losses(released, present, tolerance=0.0, place=""):
    """Compare nested dicts and lists. `tolerance` is the relative error allowed in a number."""
    if isinstance(released, dict) and isinstance(present, dict):
        losses = [f"lost: {place}/{key}" for key in released if key not in present]
        pairs = [(key, released[key], present[key]) for key in released if key in present]
    elif isinstance(released, list) and isinstance(present, list) and len(released) == len(present):
        losses, pairs = [], zip(range(len(released)), released, present, strict=True)
    elif is_same(released, present, tolerance):
        return []
    else:
        return [f"changed: {place} was {released!r}, and is now {present!r}"]
    for key, old, new in pairs:
        losses += find_content_losses(old, new, tolerance, f"{place}/{key}")
    return losses


def is_same(released, present, tolerance):
    if not (isinstance(released, float) and isinstance(present, int | float)):
        return released == present
    if math.isnan(released):  # a gap in a series
        return math.isnan(present)
    return math.isclose(released, present, rel_tol=tolerance, abs_tol=tolerance / 1000)
