"""The dynamics in plain NumPy, as the manual states them, integrated tightly by scipy.

It shares no code with the engine. It reads the web's public tables, works in absolute biomass,
numbers and weights on full matrices, and uses EwE's own terms: a, v, V and H.
"""

import numpy as np
from scipy.integrate import solve_ivp

RPATH = {
    "vulnerability": 2,
    "feeding_time_adjustment": 0,
    "min_feeding_time": 0.1,
    "max_feeding_time": 2,
    "feeding_mortality_share": 0,
    "risk_sensitivity": 0,
    "max_relative_qb": 1e30,
    "switching_power": 0,
    "max_relative_pb": np.nan,
    "max_relative_catchability": 1,
    "free_nutrient_share": 1,
}
EWE = RPATH | {
    "feeding_time_adjustment": 0.5,
    "min_feeding_time": 0.01,
    "feeding_mortality_share": 1,
    "max_relative_qb": 1000,
    "max_relative_pb": 2,
    "free_nutrient_share": 0.9999,
}


def over(top, bottom):
    return np.divide(top, bottom, out=np.zeros(np.broadcast(top, bottom).shape), where=bottom != 0)


class Oracle:
    """`drive(year, month)` may give effort, production, mortality, recruitment, search, nutrients
    and quota: each a number, or an array over the groups (for search, prey × predator)."""

    def __init__(self, web, dynamics=None, drive=lambda year, month: {}):
        dynamics, table = dynamics or {}, web.groups
        self.names, self.drive, self.is_ewe = (
            list(table.index),
            drive,
            dynamics.get("preset") == "ewe",
        )
        own = [dynamics.get("groups", {}).get(name, {}) for name in self.names]
        self.s = {
            key: np.array([g.get(key, dynamics.get(key, default)) for g in own], dtype=float)
            for key, default in (EWE if self.is_ewe else RPATH).items()
        }
        self.k = np.array(
            [
                [g.get("prey_vulnerability", {}).get(prey, k) for prey in self.names]
                for g, k in zip(own, self.s["vulnerability"], strict=True)
            ]
        ).T
        self.g = {key: table[key].fillna(0).to_numpy() for key in table.columns.drop("kind")}
        self.b0, self.living = self.g["biomass"], (table["kind"] != "detritus").to_numpy()
        self._read_flows(web)
        self.multi_stanzas = [MultiStanza(one, self) for one in web.model.stanzas.values()]
        self.is_stanza = np.isin(
            np.arange(len(own)), [i for s in self.multi_stanzas for i in s.groups]
        )
        self.time, self.search = np.ones(len(own)), np.ones(len(own))

    def _matrix(self, web, kind, sources):
        flows = web.flows[web.flows["kind"] == kind]
        table = flows.pivot_table("flow", "source", "target", aggfunc="sum")
        return table.reindex(index=sources, columns=self.names).fillna(0).to_numpy()

    def _read_flows(self, web):
        g, groups = self.g, web.model.groups.values()
        self.q0 = self._matrix(web, "predation", self.names)
        g["immigration"] = g["biomass"] * [x.immigration_rate for x in groups]
        g["immigration"] += [x.immigration for x in groups]
        g["emigration"] = g["net_emigration"] + g["immigration"]
        shares = [(group.diet_import, sum(group.diet.values())) for group in groups]
        self.import0 = g["consumption"] * [i / (i + d) if i else 0 for i, d in shares]
        self.food0 = self.q0.sum(axis=0) + self.import0
        light = [group.producer_share or group.kind == "producer" for group in groups]
        self.light = np.where(self.food0 > 0, light, 1) * self.living
        # A detritus group loses all that it neither gives as food nor keeps.
        to_detritus = self._matrix(web, "detritus", self.names)
        self.discards = np.zeros_like(to_detritus)
        from_fleets = self._matrix(web, "discards", list(web.fleets.index))
        for fleet, flows in zip(web.model.fleets.values(), from_fleets, strict=False):
            thrown = np.array([fleet.discards.get(name, 0) for name in self.names])
            self.discards += np.outer(over(thrown, thrown.sum()), flows)
        self.supply = np.where(self.living, g["immigration"], [x.detritus_import for x in groups])
        inflow = self.supply + to_detritus.sum(axis=0) + self.discards.sum(axis=0)
        surplus = inflow - g["predation"] - g["catch"] - g["accumulation"]
        lacking = np.where(self.living, 0, np.maximum(to_detritus.sum(axis=1) - surplus, 0))
        self.supply = self.supply + lacking
        self.deaths0 = np.where(self.living, g["production"] * (1 - g["ee"]), surplus + lacking)
        self.fate = over(to_detritus, (self.deaths0 + g["unassimilated_food"])[:, None])

    def _eaten_as_in_rpath(self, x, u, search):
        most, k = self.s["max_relative_qb"], self.k
        prey, y = (self.time * x)[:, None] ** (1 + self.s["switching_power"]), self.time * u
        eaten = self.q0 * prey * most / (most - 1 + prey) * y * search * k / (k - 1 + y * search)
        v = self.s["vulnerability"]
        return eaten, self.import0 * y * v / (v - 1 + y)

    def _eaten_as_in_ewe(self, x, u, search):
        b0, b, most = self.b0[:, None], (x * self.b0)[:, None], self.s["max_relative_qb"]
        v = self.k * self.q0 / b0
        handling = most / (most - 1)
        a = over(handling * self.q0, over((self.k - 1) * self.q0, 2 * v))  # U is relative here
        h = over(np.ones(len(x)), most * self.q0.sum(axis=0))
        power = self.s["switching_power"]
        now, base = (over(a * z**power, (a * z**power).sum(axis=0)) for z in (b, b0))
        rate, t = a * self.time * over(now, base) * search, self.time[:, None]
        for _ in range(2000):
            vulnerable = over(v * t * b, v + v * t + rate * u / handling)
            before, handling = handling, 1 + h * (rate * vulnerable).sum(axis=0)
            if np.abs((handling / before)[h > 0] - 1).max() < 1e-13:
                break
        return rate * vulnerable * u / handling, self.import0 * x

    def flows(self, b, drivers):
        g, s, x = self.g, self.s, b / self.b0
        feed = self._eaten_as_in_ewe if self.is_ewe else self._eaten_as_in_rpath
        eaten, imported = feed(
            x, np.where(self.is_stanza, self.search, x), drivers.get("search", 1)
        )
        food = over(eaten.sum(axis=0) + imported, self.food0)
        v, share = s["vulnerability"], s["free_nutrient_share"][0]
        r = np.where(np.isnan(s["max_relative_pb"]), v / (v - 1), s["max_relative_pb"])
        total = self.b0.sum() / (1 - share + 1e-13)
        free, free0 = total * drivers.get("nutrients", 1) - b.sum(), total - self.b0.sum()
        free = max(free, 0.00101 * free0)
        light = x * r / (1 + (r - 1) * x) * drivers.get("production", 1) * 2 * free / (free + free0)
        production = g["production"] * self.living * (self.light * light + (1 - self.light) * food)
        phi, qm = s["feeding_mortality_share"], s["max_relative_catchability"]
        forced = np.where(self.living, drivers.get("mortality", 1), 1)
        deaths = self.deaths0 * x * (1 - phi + phi * self.time) * forced
        fishing = drivers.get("effort", 1) * x * qm / (1 + (qm - 1) * x)
        if "quota" in drivers:
            taken = np.minimum(drivers["quota"], 5 * np.maximum(g["pb"], 1) * b)
            fishing = np.where(np.isnan(taken), fishing, over(taken, g["catch"]))
        risk = eaten.sum(axis=1) + deaths
        loss = risk + g["catch"] * fishing + g["emigration"] * self.living * x
        inflow = (deaths + g["unassimilated_food"] * food) @ self.fate + fishing @ self.discards
        change = production + inflow + self.supply - loss
        return {
            "change": change,
            "food": food,
            "risk": risk,
            "loss": loss,
            "catch": g["catch"] * fishing,
        }

    def jacobian(self):
        """At the balanced web, by central differences."""
        steps = 1e-6 * np.diag(self.b0)
        pairs = ((self.flows(self.b0 + d, {}), self.flows(self.b0 - d, {})) for d in steps)
        return np.array([(up["change"] - down["change"]) / self.b0 for up, down in pairs]).T / 2e-6

    def run(self, years):
        """Each month's biomass at its end, and its catch."""
        b, count, biomass, catch = self.b0.copy(), len(self.b0), [], []
        for month in range(12 * years):
            drivers = self.drive(month // 12 + 1, month % 12 + 1)

            def slope(_, z, drivers=drivers):
                now = self.b0 * np.exp(z[:count])
                flows = self.flows(now, drivers)
                return np.concatenate([flows["change"] / now, flows["catch"] / self.b0])

            start = np.concatenate([np.log(b / self.b0), np.zeros(count)])
            end = solve_ivp(slope, (0, 1 / 12), start, "LSODA", rtol=1e-9, atol=1e-10).y[:, -1]
            b = self.b0 * np.exp(end[:count])
            self._end_month(b, drivers)
            biomass.append(b)
            catch.append(end[count:] * self.b0)
        return np.array(biomass), np.array(catch)

    def _end_month(self, b, drivers):
        flows, s = self.flows(b, drivers), self.s
        ration = flows["food"] / np.where(self.is_stanza, self.search, b / self.b0)
        risk0 = (self.g["predation"] + self.deaths0) / self.b0
        wanted = 1 + s["risk_sensitivity"] * (risk0 > 0) * (over(risk0, flows["risk"] / b) - 1)
        rate, least = s["feeding_time_adjustment"], s["min_feeding_time"]
        time = least + (1 - least) * self.time * (1 - rate + rate * over(wanted, ration))
        is_fixed = (self.food0 == 0) | (self.is_ewe & (self.g["pb"] > 24) & ~self.is_stanza)
        self.time = np.where(is_fixed, 1, np.minimum(time, s["max_feeding_time"]))
        for one in self.multi_stanzas:
            i = one.groups
            survival = np.exp(-flows["loss"][i] / b[i] / 12)
            survival *= 1 + np.expm1(self.supply[i] / self.b0[i] / 12) * self.b0[i] / b[i]
            b[i], self.search[i] = one.age(survival, ration[i], drivers.get("recruitment", 1))


class MultiStanza:
    """Every month of age is followed until none survive, with no plus group."""

    def __init__(self, stanzas, oracle):
        self.stanzas, self.at_base_weights = stanzas, oracle.is_ewe
        self.groups = [oracle.names.index(stanza) for stanza in stanzas.stages]
        starts, d = sorted(stanzas.start_months.values()), stanzas.consumption_exponent
        ages = np.arange(starts[0], 3001)
        curve = (1 - np.exp(-3 * stanzas.k * (1 - d) * ages / 12)) ** (1 / (1 - d))
        self.stanza = np.searchsorted(starts, ages[:-1], side="right") - 1
        z = oracle.g["pb"][self.groups][self.stanza]
        self.n, self.w = np.exp(-np.cumsum([0, *z[:-1]]) / 12), curve[:-1]
        self.w0, self.kept = self.w, 1 - 3 * stanzas.k / 12
        self.alpha = curve[1:] - self.kept * curve[:-1]
        self.scale = oracle.b0[self.groups] / np.bincount(self.stanza, self.n * self.w)
        self.search0, self.eggs0 = self._search(), self._eggs()

    def _search(self):
        weight = self.w0 if self.at_base_weights else self.w
        return np.bincount(self.stanza, self.n * weight**self.stanzas.consumption_exponent)

    def _eggs(self):
        weight = self.w0 if self.stanzas.fixed_fecundity else self.w
        return self.n @ np.maximum(weight - self.stanzas.maturity_weight, 0)

    def age(self, survival, ration, forcing):
        self.n = np.array([0, *(self.n * survival[self.stanza])[:-1]])
        self.w = np.array(
            [self.w0[0], *(self.kept * self.w + self.alpha * ration[self.stanza])[:-1]]
        )
        self.n[0] = forcing * (self._eggs() / self.eggs0) ** self.stanzas.recruitment_power
        return self.scale * np.bincount(self.stanza, self.n * self.w), self._search() / self.search0
