"""How long a variant's routes take, on how many stored networks, and which are refused."""

import math
from dataclasses import dataclass

import numpy as np

from navsw.model import Model
from navsw.notation import exact
from navsw.solvers.shortcut_law import with_table
from navsw.solvers.simulation.effort import WORKSPACE_BYTES, Pace
from navsw.solvers.simulation.forecast import moves_under
from navsw.solvers.simulation.integers import coordinate_type
from navsw.solvers.simulation.rules import (
    Rule,
    Sites,
    best_contacts,
    greedy,
    lookahead,
    name_of,
)
from navsw.solvers.simulation.variants.keyed import KEYED_BYTES_PER_CONTACT, KeyedTori
from navsw.solvers.simulation.variants.stored import STORED_BYTES_PER_CONTACT
from navsw.solvers.simulation.variants.variant import Variant
from navsw.solvers.work import Estimate, admit

LARGEST_L = 10**14
"""Up to here a float tells a straight distance from that of a neighbour."""

ENOUGH_NETWORKS = 32
"""From so many stored networks, their scatter gives the error of the mean."""

_MOST_COVERED = 0.05
"""On fewer, routes visit at most this share of a network's sites, and so are as good as independent."""

_BATCH_CONTACTS = 2**17  # enough to spread numpy's cost per call, few enough to stay in the cache
_MOST_BATCH_BYTES = 1.5e9
_STACK_SHORTCUTS = 2**20


@dataclass(frozen=True)
class Plan:
    """`networks` are stored, `stacked` at a time. There are none if shortcuts go one way."""

    pace: Pace
    networks: int
    stacked: int
    routing: Estimate
    building: Estimate

    @property
    def estimate(self) -> Estimate:
        return Estimate(
            self.routing.seconds + self.building.seconds, self.routing.bytes + self.building.bytes
        )


def _depth(model: Model, rule: Rule) -> int:
    """Return how many contacts deep a rule looks. A user's rule is watched for one move on a tiny network."""
    if rule is greedy:
        return 1
    if rule is lookahead:
        return 2
    tiny = KeyedTori(Model(model.d, model.d, 1, 16), "l1", np.arange(2, dtype=np.uint64))
    here = Sites(tiny, np.full((model.d, 2), 4, dtype=np.int16))
    best_contacts(rule, here)
    return max(here.depth_seen, 2)  # it may look further on another move, so it counts as lookahead at least


def _bytes_per_contact(model: Model, variant: Variant) -> int:
    if variant.two_way:
        return STORED_BYTES_PER_CONTACT
    return KEYED_BYTES_PER_CONTACT[model.d]


def _pace(model: Model, variant: Variant) -> tuple[Pace, float]:
    """Also gives the sites that a message looks at in a step."""
    d, shortcuts, useful = model.d, float(math.ceil(model.q)), model.q
    if variant.two_way:  # a batch is padded to the site at which most shortcuts end
        shortcuts, useful = 2 * shortcuts + 2 + 4 * math.sqrt(shortcuts), 2 * useful
    contacts, looks = 2 * d + shortcuts, _depth(model, variant.rule)
    seen = contacts
    for _ in range(looks - 1):
        shortcuts, seen = shortcuts * (1 + contacts), seen * (1 + contacts)
    if looks > 1:
        useful *= 1 + (2 * d + useful) / 2
    rounds = moves_under(variant.law, model, useful, 1)
    per_shortcut = 4e-9 * d if variant.two_way else 2e-8 + 8e-9 * d**1.6
    per_message = 1e-7 + 3e-9 * d * seen + per_shortcut * shortcuts
    # The size of a batch decides which routes a seed gives. So it is sized by the first two levels of
    # contacts alone, and a deeper rule gets a smaller one only if memory demands it.
    batch = _BATCH_CONTACTS // (contacts if looks == 1 else contacts * (1 + contacts))
    batch = min(batch, _MOST_BATCH_BYTES // (_bytes_per_contact(model, variant) * seen))
    batch = int(min(max(batch, 1), 2**13))
    return Pace(looks * (1e-4 + 4e-5 * d), per_message, np.log(rounds), batch, ranked=False), seen


def plan(model: Model, variant: Variant, routes: int, r: int | None) -> Plan:
    """For routes from distance `r`, or from anywhere."""
    pace, seen = _pace(model, variant)
    starts = np.array(
        [model.d * model.L / 4 if r is None else min(r, model.d * model.L / 2)], dtype=np.float64
    )
    networks, stacked, building = 0, 0, Estimate(0, 0)
    batches = math.ceil(routes / pace.batch)
    if variant.two_way:
        sites = model.L**model.d
        shortcuts = sites * max(math.ceil(model.q), 1)
        apart = math.ceil(routes * pace.rounds(starts)[0] / (_MOST_COVERED * sites))
        networks = min(max(min(apart, ENOUGH_NETWORKS), _STACK_SHORTCUTS // (4 * shortcuts), 1), routes)
        stacked = min(max(_STACK_SHORTCUTS // shortcuts, 1), networks)
        batches = max(batches, math.ceil(networks / stacked))
        each = 20 + model.d * np.dtype(coordinate_type(model.d, min(model.L, LARGEST_L))).itemsize
        building = Estimate((5e-8 + 2.5e-8 * model.d) * networks * shortcuts, each * stacked * shortcuts)
    # The workspace allows for a batch of the usual size. Beyond that every contact counts.
    contacts_at_once = seen * min(pace.batch, routes)
    if contacts_at_once <= _BATCH_CONTACTS:
        contacts_at_once = seen
    memory = WORKSPACE_BYTES[model.d] + 16.0 * routes + _bytes_per_contact(model, variant) * contacts_at_once
    seconds = 0.01 + pace.seconds(starts, routes, batches) if model.L <= LARGEST_L else math.inf
    return Plan(pace, networks, stacked, with_table(Estimate(seconds, memory), model, variant.law), building)


def estimate_variant(model: Model, variant: Variant, routes: int, r: int | None) -> Estimate:
    return plan(model, variant, routes, r).estimate


def admit_variant(model: Model, variant: Variant, routes: int, r: int | None) -> None:
    job = f"to simulate {exact(routes)} routes ({variant.words})"
    admit(model, lambda sized: estimate_variant(sized, variant, routes, r), job, advice_on(model, variant))


def advice_on(model: Model, variant: Variant) -> str:
    """Return what a refusal says about the cause, or about what to do instead."""
    depth = _depth(model, variant.rule)
    if depth > 2:
        return (
            f"The rule {name_of(variant.rule)} looks {depth} contacts deep, so it sees about "
            f"(2d + q)^{depth} sites at every step. Use a smaller q, or look less far."
        )
    if variant.two_way:
        return "Two-way shortcuts need the whole network stored."
    return "Use fewer routes."
