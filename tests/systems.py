"""Random affine systems, and a chaos game in NumPy that shares nothing with the program."""

import numpy as np

KINDS = ("independent", "markov", "semi-markov", "recurrent", "graph")
STATES = "ABC"


def random_system(kind, seed):
    rng = np.random.default_rng(seed)
    matrix = rng.dirichlet([2] * 3, 3).tolist()

    def affine():
        return np.hstack([rng.uniform(-0.35, 0.35, (2, 2)), rng.uniform(-0.5, 0.5, (2, 1))]).tolist()

    if kind in ("recurrent", "graph"):
        maps = [{"from": STATES[a], "to": STATES[b], "p": matrix[b][a] if kind == "graph" else matrix[a][b],
                 "affine": affine()} for a in range(3) for b in range(3)]
        return {"maps": maps, "driver": {"type": kind}}
    if kind == "independent":
        return {"maps": [{"p": p, "affine": affine()} for p in matrix[0]], "driver": {"type": kind}}
    driver = {"type": kind, "transition": matrix}
    if kind == "semi-markov":
        driver["hold"] = [{"pmf": rng.dirichlet([2] * 3).tolist()} for _ in range(3)]
    return {"maps": [{"affine": affine()} for _ in range(3)], "driver": driver}


def choose(rng, rows):
    return (rng.random(len(rows))[:, None] > np.cumsum(rows, axis=1)[:, :-1]).sum(axis=1)


def play(system, walkers=100_000, steps=60):
    """The last points of many walkers, and their states."""
    rng, driver = np.random.default_rng(0), system["driver"]
    maps = np.array([m["affine"] for m in system["maps"]])
    odds = np.array([m.get("p", 0) for m in system["maps"]])
    everyone = np.arange(walkers)

    def move(chosen, points):
        return np.einsum("wij,wj->wi", maps[chosen, :, :2], points) + maps[chosen, :, 2]

    if driver["type"] == "graph":
        points = np.zeros((3, walkers, 2))
        for _ in range(20):
            sources = [choose(rng, np.tile(odds[v::3], (walkers, 1))) for v in range(3)]
            points = np.array([move(3 * u + v, points[u, everyone]) for v, u in enumerate(sources)])
        return points.reshape(-1, 2), np.repeat(range(3), walkers)
    rows = np.array(driver["transition"]) if "transition" in driver else np.resize(odds, (3, 3))
    holds = np.array([hold["pmf"] for hold in driver.get("hold", [{"pmf": [1, 0]}] * 3)])
    points, state, left = np.zeros((walkers, 2)), everyone % 3, np.zeros(walkers, int)
    for _ in range(steps):
        following = np.where(left > 0, state, choose(rng, rows[state]))
        left = np.where(left > 0, left - 1, choose(rng, holds[following]))
        points = move(3 * state + following if driver["type"] == "recurrent" else following, points)
        state = following
    return points, state


def played_moments(system, state=None):
    points, states = play(system)
    x, y = (points if state is None else points[states == state]).T
    return np.array([f.mean() for f in (x, y, x * x, x * y, y * y)])
