"""A student who has only the printed sheet, and works it in fractions. No pmatmed code.

Every choice of a least thing goes through `least`, which refuses a tie.
"""

import html
import re
import unicodedata
from fractions import Fraction
from itertools import product

import numpy as np


def tables(page):
    """Each table as {row's label: {column: cell}}."""

    def cells(row):
        found = re.findall(r"<t[hd](?: [^>]*)?>(.*?)</t[hd]>", row)
        return [html.unescape(re.sub("<.*?>", "", cell)) for cell in found]

    for table in re.findall(r"<table.*?</table>", page):
        (_, *columns), *rows = map(cells, re.findall(r"<tr>.*?</tr>", table))
        yield {label: dict(zip(columns, row, strict=True)) for label, *row in rows}


def value(text):
    sign, whole, part = re.fullmatch(r"(−?)(\d*)([½⅓⅔¼¾]?)", text).groups()
    size = int(whole or 0) + Fraction(unicodedata.numeric(part or "0")).limit_denominator(4)
    return -size if sign else size


def least(options, key):
    first, *rest = sorted(options, key=key)
    assert not rest or key(first) < key(rest[0]), f"{first} ties with {rest[0]}"
    return first


def initials(names):
    return "".join(sorted(name[0] for name in names))


class Student:
    def __init__(self, sheet):
        of_sites, of_clients = (
            {label: {name: value(cell) for name, cell in row.items()} for label, row in t.items()}
            for t in [*tables(sheet)][:2]
        )
        self.f, self.y = of_sites.pop("Cost f"), of_sites.pop("LP opens y")
        self.a, self.r = of_clients.pop("Demand a"), of_clients.pop("Radius r")
        self.d = {j: of_sites[j] | of_clients[j] for j in self.a}
        self.limits = [
            (re.findall(r"[A-Z]\w+", names) or [*self.f], int(most))
            for most, names in re.findall(r"<li>At most (\d+) (.*?)</li>", sheet)
        ]
        self.answers = {}
        for question in (self.filter, self.sets, self.halves, self.wholes, self.result):
            question()

    def filter(self):
        d, mean, rho = self.d, dict.fromkeys(self.a, 0), {}
        for j in self.a:
            missing = 1
            for i in sorted(self.f, key=d[j].get):
                if taken := min(missing, self.y[i]):
                    mean[j], rho[j], missing = mean[j] + taken * d[j][i], d[j][i], missing - taken
            assert (missing, rho[j] <= self.r[j]) == (0, True)
        cover, centre, self.weight = {j: min(self.r[j], 2 * mean[j]) for j in self.a}, {}, {}
        while left := [k for k in self.a if k not in centre]:
            j = least(left, cover.get)
            covered = [k for k in left if d[j][k] <= 2 * cover[k]]
            centre |= dict.fromkeys(covered, j)
            self.weight[j] = sum(self.a[k] for k in covered)
        self.mean, self.rho, self.cover = mean, rho, cover
        self.answers |= {
            "LP distance C̄": mean,
            "Unit radius ρ": rho,
            "Cover radius λ": cover,
            "Its centre": centre,
            "Turn as a centre": {j: turn for turn, j in enumerate(self.weight, 1)},
            "Demand a′": self.weight,
        }

    def sets(self):
        d, centres = self.d, [*self.weight]
        owner = {i: least(centres, lambda j, i=i: d[j][i]) for i in self.f}
        self.gamma = {j: min(d[j][i] for i in self.f if owner[i] != j) for j in centres}

        def inside(radius):
            return {
                j: [i for i in owner if owner[i] == j and d[j][i] <= radius[j]] for j in centres
            }

        assert all(self.rho[j] != self.gamma[j] for j in centres)
        self.core, self.guarded = inside(self.cover), inside(self.gamma)
        self.ball = {j: b for j, b in inside(self.rho).items() if self.rho[j] <= self.gamma[j]}
        cell = inside(dict.fromkeys(centres, np.inf))
        named = {"Cell F": cell, "Core F′": self.core, "Set G": self.guarded}
        for label, sets in (named | {"Ball B, if s": self.ball}).items():
            self.answers[label] = {j: initials(members) for j, members in sets.items()}
        self.answers["Nearest outside γ"] = self.gamma
        self.answers["Class, s or b"] = {j: "s" if j in self.ball else "b" for j in centres}

    def cheapest(self, price, steps, rows):
        """Of all openings in `steps` parts of a facility. `rows` are (set, least, most)."""
        names, points = [*price], np.array([*product(range(steps + 1), repeat=len(price))])
        for members, low, high in rows + [(members, 0, most) for members, most in self.limits]:
            used = points @ np.isin(names, members)
            points = points[(steps * low <= used) & (used <= steps * high)]
        assert len(points) > 1
        best = least(points.tolist(), lambda point: np.dot(point, [*price.values()]))
        opening = {i: Fraction(parts, steps) for i, parts in zip(names, best, strict=True)}
        return dict.fromkeys(self.f, 0) | opening

    def halves(self):
        d, price, rows, self.constant = self.d, {}, [], 0
        for j, weight in self.weight.items():
            lacking = 0 if j in self.ball else 4 * weight * self.gamma[j]
            price |= {i: self.f[i] + 2 * weight * d[j][i] - lacking for i in self.guarded[j]}
            rows += [(self.core[j], 0.5, 1), (self.guarded[j], 0, 1)]
            rows += [(self.ball[j], 1, 1)] if j in self.ball else []
            self.constant += lacking
        self.half = half = self.cheapest(price, 2, rows)
        self.first = {j: least([i for i in half if half[i]], d[j].get) for j in self.weight}
        self.lender, self.second = {}, {}
        for j, first in self.first.items():
            if sum(half[i] for i in self.guarded[j]) == 1:
                others = [i for i in self.guarded[j] if half[i] and i != first]
                self.lender[j], self.second[j] = j, [*others, first][0]
            else:
                self.lender[j] = least(self.weight.keys() - {j}, d[j].get)
                self.second[j] = self.first[self.lender[j]]
        self.answers |= {
            "Charge in T": price,
            "Halves ŷ": half,
            "Primary i1": self.first,
            "Lender σ": self.lender,
            "Secondary i2": self.second,
        }

    def wholes(self):
        d, first, second, lender = self.d, self.first, self.second, self.lender
        pair = {j: {first[j], second[j]} for j in first}
        far = {j: (d[j][first[j]] + d[j][s] + d[s][second[j]]) / 2 for j, s in lender.items()}

        def leaders(ties):
            leader = {}
            for j in sorted(ties, key=far.get):
                if j not in leader:
                    leader |= {k: j for k in pair if k not in leader and pair[k] & pair[j]}
            return leader

        leader, backwards = leaders(sorted(pair)), leaders(sorted(pair, reverse=True))
        assert all(pair[leader[j]] == pair[backwards[j]] for j in pair)
        price = {i: self.f[i] for i in self.f if self.half[i]}
        for j, weight in self.weight.items():
            led, s = pair[leader[j]], lender[j]
            for i in led:
                price[i] += weight * (d[j][i] if first[j] in led else d[j][s] + d[s][i])
            if first[j] not in led:
                price[first[j]] += weight * (d[j][first[j]] - d[j][s] - d[s][second[j]])
        self.whole = self.cheapest(price, 1, [([*pair[j]], 1, 1) for j in {*leader.values()}])
        self.answers |= {
            "Pair S": {j: initials(members) for j, members in pair.items()},
            "Half distance Ĉ": far,
            "Its leader": leader,
            "Charge in H": price,
            "Wholes ỹ": self.whole,
        }

    def result(self):
        opened = [i for i in self.f if self.whole[i]]
        goes = {j: least(opened, self.d[j].get) for j in self.a}
        trip = {j: self.d[j][i] for j, i in goes.items()}
        cost = sum(self.f[i] for i in opened) + sum(self.a[j] * trip[j] for j in trip)
        self.lp = sum(self.f[i] * self.y[i] for i in self.f)
        self.lp += sum(self.a[j] * self.mean[j] for j in trip)
        worst = max(trip[j] / self.r[j] for j in trip)
        totals = {"Cost": cost, "The LP's cost": self.lp, "Worst distance/radius": worst}
        self.answers |= {"Goes to": goes, "Distance": trip, "In all": totals}
