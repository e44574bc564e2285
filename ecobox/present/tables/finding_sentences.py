"""Counts of the findings of `check`, in words."""

from collections import Counter
from collections.abc import Iterable

from ecobox.analysis.checks import Finding
from ecobox.text import join_words, pluralise


def count_findings(findings: Iterable[Finding]) -> str:
    """Count the findings of each severity, as in "1 error and 3 notes"."""
    counts = Counter(found.severity for found in findings)
    return join_words(pluralise(count, severity) for severity, count in counts.items()) or "nothing"


def summarise_notes(findings: Iterable[Finding]) -> str:
    """List the checks that gave notes, each with its number of notes."""
    counts = Counter(found.check for found in findings if found.severity == "note")
    return join_words(f"{check} ({count})" for check, count in counts.items())
