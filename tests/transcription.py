"""Algorithms 1 and 2, line by line and with no thought for speed. Comments give the paper's line numbers."""

import math
from collections import Counter


def over(numerator, denominator):
    return numerator / denominator if denominator else math.inf


def argmax(scores):
    top = max(scores.values())
    return min(key for key, score in scores.items() if score >= top * (1 - 1e-9))


class Paper:
    def __init__(self, firm, tradeoff, unreachable):
        self.firm, self.tradeoff = firm, tradeoff
        self.cents = {e: round(cost * 100) for e, (cost, _, _) in firm.experts.items()}
        self.B = round(firm.budget * 100)
        self.Cap = {e: math.inf if capacity is None else capacity for e, (_, capacity, _) in firm.experts.items()}
        self.PS = {p: {s: heads for s, (_, heads) in wanted.items()} for p, (_, wanted) in firm.projects.items()}
        self.holders = Counter(s for _, _, held in firm.experts.values() for s in held)
        self.tasks = set()
        useful = [e for e in firm.experts if self.Cap[e] and any(self.skills(e, p) for p in self.PS)]
        cheapest = min((self.cents[e] for e in useful if self.cents[e]), default=1)
        self.C = {e: cents / cheapest for e, cents in self.cents.items()}
        richest = max(profit for profit, _ in firm.projects.values()) or 1
        self.PF = {p: profit / richest for p, (profit, _) in firm.projects.items()}
        shortest = min((length for _, _, length in firm.graph().edges(data="weight") if length), default=1)
        distance = firm.distance(unreachable)
        self.Dist = lambda a, b: distance(a, b) / shortest

    def skills(self, e, p, wanted=None):
        """What e could still do on p, rarest first."""
        wanted = self.PS[p] if wanted is None else wanted
        able = [s for s in wanted if self.firm.can_fill(e, p, s) and (p, s, e) not in self.tasks]
        return sorted(able, key=lambda s: (self.holders[s], s))

    def reach(self, e, p, wanted=None):
        return min(len(self.skills(e, p, wanted)), self.Cap[e])

    def blend(self, term, group, newcomers):
        if not group or not self.firm.links:
            return term
        distance = sum(self.Dist(member, e) for member in group for e in newcomers)
        parts = ((self.tradeoff, term), (1 - self.tradeoff, over(1, distance)))
        return sum(weight * part for weight, part in parts if weight)

    def assign(self, e, p, skills):
        for s in skills:
            self.tasks.add((p, s, e))
            self.Cap[e] -= 1
            close(self.PS[p], s)

    def unfinished(self):
        return [p for p in self.PS if self.PS[p]]

    def result(self, team):
        finished = {p for p in self.PS if not self.PS[p]}
        return set(team), finished, {task for task in self.tasks if task[0] in finished}

    def expert_pick(self):
        team, b = [], 0  # 1
        while b < self.B and len(team) < len(self.C):  # 2
            R = [e for e in self.C if e not in team and self.cents[e] + b <= self.B]  # 3
            R = [e for e in R if any(self.reach(e, p) for p in self.unfinished())]  # 4-6
            if not R:  # 7
                break  # 8
            sc = {}
            for p in self.unfinished():  # 9
                for e in R:  # 10
                    if self.reach(e, p):  # 11
                        sc[e, p] = self.blend(over(self.PF[p] * self.reach(e, p), self.C[e]), team, [e])  # 12-15
            e, p = argmax(sc)  # 18
            team.append(e)  # 19
            self.assign(e, p, self.skills(e, p)[: self.reach(e, p)])  # 20-22, 24-25
            b += self.cents[e]  # 23
            while others := [p for p in self.unfinished() if self.reach(e, p)]:  # 26
                p = argmax({p: self.PF[p] * self.reach(e, p) for p in others})  # 27
                self.assign(e, p, self.skills(e, p)[: self.reach(e, p)])  # 28-32
        return self.result(team)  # 33

    def project_pick(self):
        team, b = [], 0  # 1
        while b < self.B and self.unfinished():  # 2
            R = [e for e in self.C if e not in team and self.cents[e] + b <= self.B]  # 3
            covers = {p: self.cover(p, R) for p in self.unfinished()}  # 4-18
            covers = {p: Ep for p, Ep in covers.items() if Ep and sum(self.cents[e] for e in Ep) + b <= self.B}  # 19-21
            if not covers:  # 22
                break  # 23
            p = argmax(
                {p: self.blend(over(self.PF[p], sum(self.C[e] for e in Ep)), team, Ep) for p, Ep in covers.items()}
            )  # 24
            for e in covers[p]:  # 25
                self.assign(e, p, self.skills(e, p)[: self.reach(e, p)])
            for e in covers[p]:  # 26
                team.append(e)  # 27
                b += self.cents[e]
                while self.Cap[e] > 0 and (jobs := [(s, q) for q in self.PS for s in self.skills(e, q)]):  # 28
                    s = min((self.holders[s], s) for s, _ in jobs)[1]  # 29
                    self.assign(e, argmax({q: self.PF[q] for skill, q in jobs if skill == s}), [s])  # 30-31
        return self.result(team)  # 32

    def cover(self, p, R):
        Ep, Sp = [], dict(self.PS[p])  # 7
        while Sp:  # 8
            sc = {}
            for e in R:  # 9
                if e not in Ep and self.reach(e, p, Sp):  # 10
                    sc[e] = self.blend(over(self.reach(e, p, Sp), self.C[e]), Ep, [e])  # 11-14
            if not sc:
                return None
            e = argmax(sc)  # 17
            Ep.append(e)  # 18
            for s in self.skills(e, p, Sp)[: self.reach(e, p, Sp)]:
                close(Sp, s)
        return Ep


def close(wanted, skill):
    wanted[skill] -= 1
    if not wanted[skill]:
        del wanted[skill]
