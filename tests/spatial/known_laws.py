"""Networks with a known law, drawn pair by pair, and our own lattices as spatial networks."""

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import expit

import navsw
from navsw.spatial.network import SpatialNetwork


def clustered(rng, nodes, d=2):
    """Towns of many sizes and widths."""
    towns = rng.choice(12, nodes, p=rng.dirichlet(np.full(12, 2)))
    widths = rng.uniform(0.01, 0.08, 12)
    return rng.random((12, d))[towns] + widths[towns, None] * rng.normal(size=(nodes, d))


def linked(rng, points, law, degree=8, hubs=0.0, directed=False):
    """Links with a chance proportional to `law` of the distance, beyond the median nearest distance."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    np.fill_diagonal(distances, np.inf)
    pull = rng.lognormal(0, hubs, len(points))
    chance = law(np.maximum(distances, np.median(distances.min(axis=1)))) * pull * pull[:, None]
    np.fill_diagonal(chance, 0)
    drawn = rng.random(chance.shape) < chance * degree * len(points) / chance.sum()
    links = np.argwhere(drawn if directed else np.triu(drawn))
    # Nodes without links stay, since dropping them would bend the law.
    names = tuple(map(str, range(len(points))))
    return SpatialNetwork(names, names, points, links, directed)


def lattice(d, alpha, L, q=1, seed=0):
    """The torus cut open and laid flat, so a link that wraps round looks longer than L/2."""
    drawn = navsw.draw_network(navsw.Model(d=d, alpha=alpha, q=q, L=L), seed)
    sites = np.arange(drawn.size)
    tails = np.concatenate([sites.repeat(2 * d), sites.repeat(np.diff(drawn.first))])
    heads = np.concatenate([drawn.neighbours.ravel(), drawn.ends])
    positions = np.indices((L,) * d).reshape(d, -1).T
    return SpatialNetwork.from_arrays(positions, np.column_stack([tails, heads]), directed=True)


@st.composite
def awkward(draw):
    """Small networks on a few whole coordinates, full of ties, shared places, dead ends and loops."""
    nodes, d = draw(st.integers(2, 14)), draw(st.integers(1, 3))
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    geographic = d == 2 and draw(st.booleans())
    positions = rng.integers(-2, draw(st.integers(-1, 3)), (nodes, d)) * ((45, 90) if geographic else 1)
    links = [(0, 1), *rng.integers(nodes, size=(draw(st.integers(0, 3 * nodes)), 2))]
    return SpatialNetwork.from_arrays(positions, links, directed=draw(st.booleans()), geographic=geographic)


def with_hubs(rng, points, alpha, degree, spread=1.0, directed=False):
    """Links with the odds u_i·v_j·l^−α, where ln u and ln v are normal with this spread."""
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    np.fill_diagonal(distances, np.inf)
    out = rng.normal(0, spread, len(points))
    into = rng.normal(0, spread, len(points)) if directed else out
    nearest = np.median(distances.min(axis=1))
    odds = out[:, None] + into - alpha * np.log(np.clip(distances / nearest, 1, 1e300))
    np.fill_diagonal(odds, -np.inf)
    level = brentq(lambda level: expit(odds + level).sum() - degree * len(points), -40, 40, xtol=1e-3)
    drawn = rng.random(odds.shape) < expit(odds + level)
    return SpatialNetwork.from_arrays(
        points, np.argwhere(drawn if directed else np.triu(drawn)), directed=directed
    )


def hyperbolic_map(rng, nodes):
    """Random points of a hyperbolic disc, linked where they are nearer than its radius."""
    rim = 2 * np.log(nodes / 4)
    r, theta = rim + np.log(rng.uniform(0.01, 1, nodes)) / 0.6, rng.uniform(0, 2 * np.pi, nodes)
    r = np.maximum(r, 0.1)
    cosh = np.outer(np.cosh(r), np.cosh(r)) - np.outer(np.sinh(r), np.sinh(r)) * np.cos(
        theta[:, None] - theta
    )
    return SpatialNetwork.from_arrays(np.column_stack([r, theta]), cosh < np.cosh(rim), distance="hyperbolic")
