"""Keep Rpath's results where a stanza's Z is not its PB.

Rpath builds the age structure from Z, and then balances with PB. A model has one number for both.
"""

from collections.abc import Mapping

from ecobox.massbalance import stanza_shares
from ecobox.model import Model, biomass_leader, name_part
from ecobox.text import rounded

# A smaller difference comes from rounding one number in two ways.
_ROUNDING = 1e-3
_AS_IN_RPATH = (
    "As in Rpath, Z sets the biomass and Q/B of the stanzas that are not leading, and the balance "
    "uses PB. A run through time uses PB as the mortality, also for its first numbers at age."
)
_WITHOUT_BIOMASS = (
    "PB is used for both, because the leading stanza has no biomass. Rpath uses Z for the age "
    "structure."
)


def apply_stanza_mortalities(
    model: Model, mortalities: Mapping[str, float], notes: list[str]
) -> Model:
    """Enter the biomass and Q/B that follow from `mortalities`, where those differ from P/B."""
    groups, multi_stanzas = dict(model.groups), dict(model.stanzas)
    for name, stanzas in model.stanzas.items():
        z = {stanza: mortalities[stanza] for stanza in stanzas.stages if stanza in mortalities}
        pb = {stanza: groups[stanza].pb or 0 for stanza in z}
        differing = [stanza for stanza in z if abs(pb[stanza] - z[stanza]) > _ROUNDING * z[stanza]]
        leading = groups[leader := biomass_leader(stanzas, groups)]
        for stanza in differing:
            notes.append(
                f"{name_part('group', stanza)}: its PB is {rounded(pb[stanza], 4)} but its Z is "
                f"{rounded(z[stanza], 4)}. {_AS_IN_RPATH if leading.biomass else _WITHOUT_BIOMASS}"
            )
        if not (differing and leading.biomass):
            continue
        with_z = {stanza: groups[stanza].replace(pb=z[stanza], pq=None) for stanza in z}
        shares = stanza_shares(name, stanzas, groups | with_z)
        for stanza, biomass, eaten in zip(
            shares.stages, shares.biomass.tolist(), shares.consumption.tolist(), strict=True
        ):
            if stanza != leader:
                qb = leading.stated_qb and leading.stated_qb * eaten / biomass
                entered = {"biomass": leading.biomass * biomass, "qb": qb, "pq": None}
                groups[stanza] = groups[stanza].replace(**entered)
        multi_stanzas[name] = stanzas.replace(keep_entered=True)
    is_changed = any(stanzas.keep_entered for stanzas in multi_stanzas.values())
    return model.replace(groups=groups, stanzas=multi_stanzas) if is_changed else model
