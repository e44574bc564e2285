"""The record that every check returns."""

from typing import Literal, NamedTuple

SEVERITIES = ("error", "warning", "note")


class Finding(NamedTuple):
    """One thing that is wrong or unusual in a food web.

    Attributes
    ----------
    severity : {"error", "warning", "note"}
        An error puts the model out of balance. A warning is rare in published models, and a note
        is common in them.
    check : str
        The name of the check, such as "EE".
    group : str
        The group concerned. It is empty if the finding is about the whole food web.
    cause : str
        What was found.
    remedies : tuple of str
        One or more whole sentences. They are alternatives: any one of them is enough.
    """

    severity: Literal["error", "warning", "note"]
    check: str
    group: str
    cause: str
    remedies: tuple[str, ...]
