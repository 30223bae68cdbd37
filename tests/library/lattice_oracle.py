"""The lattice recursion site by site, straight from the definition. It shares nothing with the solver."""

import itertools
import math
from functools import lru_cache

import numpy as np


def sites_of(model):
    return np.array(list(itertools.product(range(model.L), repeat=model.d)))


def distance(offsets, L):
    offsets = offsets % L
    return np.minimum(offsets, L - offsets).sum(axis=-1)


def distance_field(model):
    return distance(sites_of(model), model.L).reshape((model.L,) * model.d)


def mean_length(model):
    lengths = distance_field(model).ravel()[1:].astype(float)
    return np.average(lengths, weights=lengths**-model.alpha)


def no_shortcut_within(chance, q):
    whole = math.floor(q)
    return np.exp(whole * np.log1p(-chance)) * (1 - (q - whole) * chance)


@lru_cache(maxsize=8)
def oracle_field(model, reach=math.inf, miss=no_shortcut_within):
    """τ at every site up to distance `reach`, and 0 beyond. `miss` lets a test state a wrong model."""
    L, shape = model.L, (model.L,) * model.d
    sites = sites_of(model)
    r = distance(sites, L)
    total = (r[1:].astype(float) ** -model.alpha).sum()
    steps = np.vstack([np.eye(model.d, dtype=int), -np.eye(model.d, dtype=int)])
    tau = np.zeros(len(sites))
    for shell in range(1, min(reach, r.max()) + 1):
        useful = np.flatnonzero(r <= shell - 2)
        ends, end_shells = sites[useful], r[useful]
        for x in np.flatnonzero(r == shell):
            neighbours = np.ravel_multi_index((sites[x] + steps).T, shape, mode="wrap")
            local = tau[neighbours[r[neighbours] < shell]].mean()
            chance = distance(ends - sites[x], L).astype(float) ** -model.alpha / total
            by_shell = np.bincount(end_shells, chance, minlength=shell - 1)
            none = miss(np.append(0.0, np.cumsum(by_shell)), model.q)
            taken = (none[:-1] - none[1:])[end_shells] * chance / by_shell[end_shells]
            tau[x] = 1 + taken @ tau[useful] + none[-1] * local
    return tau.reshape(shape)


def shell_means(model, field):
    r = distance_field(model).ravel()
    return (np.bincount(r, field.ravel()) / np.bincount(r))[: model.L // 4 + 1]


def oracle_curve(model, miss=no_shortcut_within):
    return shell_means(model, oracle_field(model, model.L // 4, miss))
