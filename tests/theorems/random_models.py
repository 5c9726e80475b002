"""Random models of the shapes that the literature has, as model files. Every rate is a symbol."""

import json
from collections import defaultdict
from itertools import pairwise
from random import Random

from dynamics.running import model_text


def _written(terms):
    return {state: " ".join(each).removeprefix("+ ") for state, each in terms.items()}


class _Compartments:
    """Susceptible hosts are born, and every host dies at the rate mu. The features add flows to that."""

    def __init__(self, random):
        self.random, self.terms, self.infected, self.ranges = random, defaultdict(list), [], {}
        self.incidence = random.choice(["mass action", "mass action", "saturating", "standard"])
        self.flow(None, "S", "Lambda")
        strains = ["1", "2"] if self.chance(0.2) else [""]
        by_vectors = len(strains) == 1 and self.chance(0.25)
        self.entries = {strain: self.course(strain) for strain in strains}
        self.forces = {strain: self.force(strain, by_vectors) for strain in strains}
        self.infect("S", "")
        self.immunity(f"I{strains[0]}")
        hosts = list(self.terms)
        for state in hosts:
            self.flow(state, None, f"mu*{state}")
        if by_vectors:
            self.vectors()
        total = " + ".join(hosts)
        self.equations = {s: text.replace("/N", f"/({total})") for s, text in _written(self.terms).items()}

    def chance(self, probability):
        return self.random.random() < probability

    def flow(self, source, target, rate):
        for state, sign in ((source, "-"), (target, "+")):
            if state:
                self.terms[state].append(f"{sign} {rate}")

    def course(self, strain):
        """Add the stages of one infection, and return the first."""
        stages = [
            f"{each}{strain}" for each in self.random.choice(["I", "I", "I", "EI", "EI", "EAI", "ELAI"])
        ]
        self.infected += stages
        for earlier, later in pairwise(stages):
            self.flow(earlier, later, f"k_{earlier}*{earlier}")
        last = stages[-1]
        if self.chance(0.4):
            self.flow(last, None, f"d{strain}*{last}")
        if self.chance(0.2):
            self.infected.append(f"T{strain}")
            self.flow(last, f"T{strain}", f"tau{strain}*{last}")
            self.flow(f"T{strain}", "R", f"eta{strain}*T{strain}")
        elif self.chance(0.2):
            self.flow(last, "R", f"tau{strain}*{last}/(1 + h{strain}*{last})")
        self.flow(last, "R", f"gamma{strain}*{last}")
        return stages[0]

    def force(self, strain, by_vectors):
        source = "W" if by_vectors else f"I{strain}"
        divisor = {"mass action": "", "saturating": f"/(1 + a{strain}*{source})", "standard": "/N"}
        if not by_vectors and f"A{strain}" in self.infected and self.chance(0.6):
            source = f"({source} + q{strain}*A{strain})"
        return f"beta{strain}*{source}{divisor[self.incidence]}"

    def infect(self, state, factor):
        for strain, entry in self.entries.items():
            self.flow(state, entry, f"{factor}{state}*{self.forces[strain]}")

    def immunity(self, infectious):
        if self.chance(0.3):
            self.flow("R", "S", "omega*R")
        if self.chance(0.15):
            self.infected.append("R")
            self.flow("R", infectious, "rho*R")
        elif self.chance(0.2):
            self.infect("R", "theta*")
        if self.chance(0.3):
            self.flow("S", "V", "p*S")
            if self.chance(0.5):
                self.flow("V", "S", "nu*V")
            if self.chance(0.6):
                self.ranges["sigma"] = "(0, 1)"
                self.infect("V", "sigma*")

    def vectors(self):
        self.infected.append("W")
        self.flow(None, "U", "Lambda_v")
        self.flow("U", "W", "beta_v*U*I" + "/N" * (self.incidence == "standard"))
        self.flow("U", None, "mu_v*U")
        self.flow("W", None, "mu_v*W")


def compartment_model(random):
    """It has three to nine states."""
    while len((model := _Compartments(random)).equations) > 9:
        pass
    return f"infected = {json.dumps(model.infected)}\n" + model_text(model.equations, model.ranges)


#: Each word is a prey and its predator.
_WEBS = ["xy"] * 5 + ["xy yz", "xy yz", "xy xz", "xz yz", "xy xz yz", "xy yz zw", "xz yw", "xy xz zw"]
_RESPONSES = [
    *["{x}*{y}"] * 3,
    *["{x}*{y}/(h_{y} + {x})"] * 2,
    "{x}^2*{y}/(h_{y} + {x}^2)",
    "{x}*{y}/(1 + h_{y}*{x} + c_{y}*{y})",
]


def food_web(random):
    """It has two to four species. The capacity of each that eats no other is its unit."""
    links, terms, ranges = random.choice(_WEBS).split(), defaultdict(list), {}
    species = sorted({*"".join(links)}, key="xyzw".index)
    producers = [each for each in species if all(each != predator for _, predator in links)]
    for x in species:
        if x not in producers:
            terms[x] += [f"- d_{x}*{x}", *([f"- m_{x}*{x}^2"] if random.random() < 0.25 else [])]
        elif random.random() < 0.25:
            ranges[f"A_{x}"] = "(0, 1)"
            terms[x].append(f"+ r_{x}*{x}*(1 - {x})*({x} - A_{x})")
        else:
            rivals = "".join(f" - g_{x}*{other}" for other in producers if other != x)
            terms[x].append(f"+ r_{x}*{x}*(1 - {x}{rivals})")
    for index, (x, y) in enumerate(links):
        eaten = random.choice(_RESPONSES if index == 0 or random.random() < 0.3 else _RESPONSES[:1])
        terms[x].append(f"- a_{x}{y}*{eaten.format(x=x, y=y)}")
        terms[y].append(f"+ b_{x}{y}*{eaten.format(x=x, y=y)}")
    if random.random() < 0.4:
        x = random.choice(species)
        terms[x].append(random.choice([f"- H*{x}", f"- H*{x}/(k + {x})", "- H", "+ s", "+ s"]))
    return model_text(_written(terms), ranges)


def random_model(seed):
    """An even seed gives a compartment model, and an odd one a food web."""
    return (food_web if seed % 2 else compartment_model)(Random(seed))
