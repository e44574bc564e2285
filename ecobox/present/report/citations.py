"""The methods behind a report, and where they were published."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ecobox.massbalance import FoodWeb


class Credit(NamedTuple):
    title: str
    explanation: str
    sources: tuple[str, ...] = ()


_ECOPATH = (
    "Christensen, V. and Walters, C.J. 2004. Ecopath with Ecosim: methods, capabilities and "
    "limitations. Ecological Modelling 172: 109–139."
)
_RPATH = (
    "Lucey, S.M., Gaichas, S.K. and Aydin, K.Y. 2020. Conducting reproducible ecosystem modeling "
    "using the open source mass balance model Rpath. Ecological Modelling 427: 109057."
)
_ECOSIM = (
    "Walters, C., Christensen, V. and Pauly, D. 1997. Structuring dynamic models of exploited "
    "ecosystems from trophic mass-balance assessments. Reviews in Fish Biology and Fisheries 7: "
    "139–172."
)
PAULY = (
    "Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries."
)
_PREBAL = Credit(
    "Checks",
    "Biomass and rates are set against trophic level (PREBAL). The ranges for P/Q and respiration "
    "are ecobox's own.",
    (
        "Link, J.S. 2010. Adding rigor to ecological network models by evaluating a set of "
        "pre-balance diagnostics: a plea for PREBAL. Ecological Modelling 221: 1580–1591.",
    ),
)
_NETWORK = Credit(
    "Network analysis",
    "Cycling, mixed trophic impacts and keystoneness are worked out from the balanced flows, by "
    "the formulas of Ecopath with Ecosim.",
    (
        "Finn, J.T. 1976. Measures of ecosystem structure and function derived from analysis of "
        "flows. Journal of Theoretical Biology 56: 363–380.",
        "Ulanowicz, R.E. and Puccia, C.J. 1990. Mixed trophic impacts in ecosystems. Coenoses 5: "
        "7–16.",
        "Libralato, S., Christensen, V. and Pauly, D. 2006. A method for identifying keystone "
        "species in food web models. Ecological Modelling 195: 153–171.",
        "Valls, A., Coll, M. and Christensen, V. 2015. Keystone species: toward an operational "
        "concept for marine biodiversity conservation. Ecological Monographs 85: 29–47.",
    ),
)
SAMPLING = Credit(
    "Uncertainty",
    "Biomass, rates, catches and diets are drawn from lognormal distributions, with their stated "
    "spread or a default one. Only webs that balance are kept, and each scenario is run on the "
    "same draws. The vulnerabilities are not drawn, so the ranges leave their uncertainty out.",
)


def of_dynamics(preset: str) -> Credit:
    return Credit(
        "Scenarios",
        "Each group changes through time by the foraging-arena equations, from the balanced web. "
        "A vulnerability sets how far a predator can raise the mortality of its prey, and the "
        "results depend much on it.",
        (_ECOSIM, _ECOPATH if preset == "ewe" else _RPATH),
    )


def of_web(web: FoodWeb, has_network: bool) -> Iterator[Credit]:
    if web.model.method == "box":
        text = "Each box's biomass is its catch over F, and its natural deaths feed its predators."
        yield Credit("The box method", text, (PAULY,))
    else:
        yield Credit(
            "Mass balance",
            "Each group's production is eaten, caught, accumulated, lost by migration or dies. Its "
            "food becomes production, respiration and waste. The unknowns are solved from that.",
            (_ECOPATH, *[_RPATH] * (web.model.convention == "rpath")),
        )
        yield _PREBAL
    yield from _of_estimators(web)
    if has_network:
        yield _NETWORK


def _of_estimators(web: FoodWeb) -> Iterator[Credit]:
    if len(estimated := web.origins[web.origins["origin"] == "estimated"]):
        from ecobox.estimators.registry import METHODS

        calls = " ".join(estimated["method"] + "(" + estimated["inputs"])
        for name in sorted(set(re.findall(r"(\w+)\(", calls)) & set(METHODS)):
            yield Credit(name, METHODS[name].summary, (METHODS[name].source,))
