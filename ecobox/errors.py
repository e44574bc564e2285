"""The errors that ecobox raises and the warnings that it gives."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Problem:
    """One mistake in the input. It prints as ``file: where: text``.

    Attributes
    ----------
    text : str
        What is wrong, and how to fix it.
    where : str
        The part of the input, such as ``group "Cod"``. Empty if the problem concerns all of it.
    file : str
        The file, if the input came from one.
    keys : tuple of str
        The key that has the mistake, followed by any key inside it: ``("diet", "Shrimp")``.
    """

    text: str
    where: str = ""
    file: str = ""
    keys: tuple[str, ...] = ()

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.where, self.text) if part)


class EcoboxError(Exception):
    """The input cannot be used.

    Every mistake that a user can make raises this error. It lists all the mistakes that were found,
    one to a line, so that they can be fixed together.

    Parameters
    ----------
    *problems : Problem or str
        The mistakes.

    Attributes
    ----------
    problems : tuple of Problem
        Each has `text` (what is wrong, and how to fix it), `where` (such as ``group "Cod"``),
        `file` and `keys`.

    Examples
    --------
    >>> try:
    ...     ecobox.Group(biomass=2, qb=-3)
    ... except ecobox.EcoboxError as error:
    ...     print(error.problems[0].text)
    qb is -3; it cannot be negative.
    """

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def in_file(self, file: Path | str) -> "EcoboxError":
        """Return a copy of the error in which every problem names a file.

        Parameters
        ----------
        file : pathlib.Path or str
            The file to name. A problem that already names a file keeps its own.

        Returns
        -------
        EcoboxError
            The copy.
        """
        return EcoboxError(*(replace(p, file=p.file or str(file)) for p in self.problems))


class EcoboxWarning(UserWarning):
    """The base class of every warning that ecobox gives.

    Its subclasses are `InputWarning`, `RangeWarning` and `SimulationWarning`.

    Examples
    --------
    Hide all of ecobox's warnings in one block of code:

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", ecobox.EcoboxWarning)
    ...     web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    """


class InputWarning(EcoboxWarning):
    """An input was adjusted, was not used, or disagrees with another input.

    The work continues. `FoodWeb.notes` and `Run.notes` keep the text of these warnings. This
    warning also says when a file that was replaced has been kept as a backup.

    Examples
    --------
    >>> import warnings
    >>> model = ecobox.load(ecobox.example_path("bay"))
    >>> model = model.replace_group("Sardine", diet={"Zooplankton": 0.7, "Phytoplankton": 0.2})
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", ecobox.InputWarning)
    ...     web = ecobox.balance(model)
    >>> web.notes
    ('group "Sardine": diet sums to 0.9 and was rescaled to 1.',)
    """


class RangeWarning(EcoboxWarning):
    """An estimator was used outside the range of the data that it was fitted to.

    The estimate is still returned, but it is an extrapolation.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always")
    ...     qb = ecobox.estimators.palomares1989(w_inf=1000, temperature=4, aspect_ratio=1.5)
    >>> caught[0].category.__name__
    'RangeWarning'
    """


class SimulationWarning(EcoboxWarning):
    """In a simulation, a group collapsed, grew without limit, or could not supply its catch.

    A group has collapsed when its biomass falls below 1% of the Ecopath baseline. It counts as
    growing without limit when it passes 100 times the baseline. `Run.events` lists these events.

    Examples
    --------
    Turn these warnings into errors in one block of code:

    >>> import warnings
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> scenario = ecobox.Scenario(changes=[{"effort": 10}])
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", ecobox.SimulationWarning)
    ...     run = ecobox.simulate(web, scenario)  # doctest: +SKIP
    """


Collected = list[tuple[str, type[EcoboxWarning]]]
_collected: ContextVar[Collected | None] = ContextVar("collected warnings", default=None)


@contextmanager
def collect_warnings() -> Iterator[Collected]:
    """Collect the warnings given inside the block, so that the caller can say where they arose."""
    found: Collected = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


def warn(message: str, category: type[EcoboxWarning] = InputWarning) -> None:
    """Give a warning that points to the user's own line of code, not to a line of ecobox."""
    if (found := _collected.get()) is not None:
        found += [] if (message, category) in found else [(message, category)]
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("ecobox."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)
