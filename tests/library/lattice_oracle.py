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


def oracle_moves(model, reach=math.inf, miss=no_shortcut_within, law=None):
    """(site, ends, their chances) for each site up to distance `reach`, outwards, as flat indices."""
    L, shape = model.L, (model.L,) * model.d
    sites = sites_of(model)
    r = distance(sites, L)
    lengths = r[1:].astype(float)
    weights = law(lengths) if law else lengths**-model.alpha
    kernel = np.append(0, weights / weights.sum()).reshape(shape)
    # Twice round on every axis, so that an offset needs no wrapping.
    kernel = np.tile(kernel, (2,) * model.d).ravel()
    places = np.ravel_multi_index(sites.T, (2 * L,) * model.d)
    centre = np.ravel_multi_index(shape, (2 * L,) * model.d)
    steps = np.vstack([np.eye(model.d, dtype=int), -np.eye(model.d, dtype=int)])
    neighbours = np.ravel_multi_index((sites[:, None] + steps).T, shape, mode="wrap").T
    for shell in range(1, min(reach, r.max()) + 1):
        useful = np.flatnonzero(r <= shell - 2)
        ends, end_shells = centre + places[useful], r[useful]
        for x in np.flatnonzero(r == shell):
            closer = neighbours[x][r[neighbours[x]] < shell]
            chance = kernel[ends - places[x]]
            by_shell = np.bincount(end_shells, chance, minlength=shell - 1)
            none = miss(np.append(0.0, np.cumsum(by_shell)), model.q)
            taken = ((none[:-1] - none[1:]) / np.where(by_shell > 0, by_shell, 1))[end_shells] * chance
            yield x, np.append(useful, closer), np.append(taken, [none[-1] / len(closer)] * len(closer))


@lru_cache(maxsize=8)
def oracle_field(model, reach=math.inf, miss=no_shortcut_within, law=None):
    """τ at every site up to distance `reach`, and 0 beyond. `miss` lets a test state a wrong model."""
    tau = np.zeros(model.L**model.d)
    for x, ends, chances in oracle_moves(model, reach, miss, law):
        tau[x] = 1 + chances @ tau[ends]
    return tau.reshape((model.L,) * model.d)


def oracle_flow(model, start):
    """P_k(t) at every site, step by step from the chances `start`. What reaches the target stays there."""
    reach = distance_field(model)[start > 0].max()
    moves = list(oracle_moves(model, reach))
    frames = np.zeros((reach + 1, start.size))
    frames[0] = start.ravel()
    for now, following in itertools.pairwise(frames):
        following[0] = now[0]
        for x, ends, chances in moves:
            if now[x]:
                following[ends] += now[x] * chances
    return frames.reshape(-1, *start.shape)


def oracle_probabilities(model):
    shell = distance_field(model) == model.L // 4
    arrived = oracle_flow(model, shell / shell.sum()).reshape(model.L // 4 + 1, -1)[:, 0]
    return np.diff(arrived, prepend=0)


def shell_means(model, field):
    r = distance_field(model).ravel()
    return (np.bincount(r, field.ravel()) / np.bincount(r))[: model.L // 4 + 1]


def oracle_curve(model, miss=no_shortcut_within, law=None):
    return shell_means(model, oracle_field(model, model.L // 4, miss, law))
