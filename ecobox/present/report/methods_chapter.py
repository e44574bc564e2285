"""The chapter "Methods": the methods behind a report, and where they were published."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ecobox.massbalance import FoodWeb


class MethodCitation(NamedTuple):
    """One method: its name, what it does, and its citations."""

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
_PREBAL = MethodCitation(
    "Checks",
    "The pre-balance diagnostics (PREBAL) compare biomass and rates with trophic level. The "
    "expected ranges of P/Q and respiration were chosen for ecobox.",
    (
        "Link, J.S. 2010. Adding rigor to ecological network models by evaluating a set of "
        "pre-balance diagnostics: a plea for PREBAL. Ecological Modelling 221: 1580–1591.",
    ),
)
_NETWORK = MethodCitation(
    "Network analysis",
    "Cycling, mixed trophic impacts and keystoneness are calculated from the balanced flows, with "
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
SAMPLING = MethodCitation(
    "Uncertainty",
    "Biomass, rates, catches and diets are sampled from lognormal distributions, with their stated "
    "uncertainty or a default one. Only samples that balance are kept, and each scenario is run on "
    "the same samples. Vulnerabilities are not sampled, so the ranges leave out their uncertainty.",
)


def credit_dynamics(preset: str) -> MethodCitation:
    """Describe and cite the dynamics, in EwE's form or in Rpath's."""
    return MethodCitation(
        "Scenarios",
        "Starting from the Ecopath baseline, each group changes through time by the foraging arena "
        "equations. A vulnerability sets how far a predator can raise the mortality of its prey. "
        "The results depend strongly on the vulnerabilities.",
        (_ECOSIM, _ECOPATH if preset == "ewe" else _RPATH),
    )


def credit_web_methods(web: FoodWeb, has_network: bool) -> Iterator[MethodCitation]:
    """Describe and cite the methods that solved, checked and analysed a food web."""
    if web.model.method == "box":
        text = "The biomass of a box is catch / F, and its natural mortality feeds its predators."
        yield MethodCitation("The box method", text, (PAULY,))
    else:
        yield MethodCitation(
            "Mass balance",
            "Each group's production equals the sum of predation, catch, biomass accumulation, net "
            "emigration and other mortality. Its consumption equals the sum of production, "
            "respiration and unassimilated consumption. These equations give the unknown values.",
            (_ECOPATH, _RPATH) if web.model.convention == "rpath" else (_ECOPATH,),
        )
        yield _PREBAL
    if len(estimated := web.origins[web.origins["origin"] == "estimated"]):
        from ecobox.estimators.registry import METHODS

        calls = " ".join(estimated["method"] + "(" + estimated["inputs"])
        for name in sorted(set(re.findall(r"(\w+)\(", calls)) & set(METHODS)):
            yield MethodCitation(name, METHODS[name].summary, (METHODS[name].source,))
    if has_network:
        yield _NETWORK
