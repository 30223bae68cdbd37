"""Across α: greedy routes beside shortest paths, and two claims of the paper beside what is measured."""

from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.plots import (
    POLICY_LOOKS,
    REGIME_COLOURS,
    THEORY,
    Axis,
    Plot,
    Series,
    alpha_axis,
    held,
    joined,
    setting_alpha,
)
from navsw.studies.path_sweeps import Point, predicted_fall
from navsw.studies.smallness import Mean, lattice_path
from navsw.web.views.smallness.curves import PATH, SEARCHING, SIZE, SYMBOLS, bare, series_of

_NOTHING_TO_SCALE = gettext_noop(
    "With q = 0 there are no shortcuts to scale: every α gives the same bare lattice."
)


def _change(curve: list[Point]) -> tuple[str, str]:
    """Over its last two sides: "rise", "fall" or "unclear", and by how much if it is clear."""
    before, after = curve[-2].path, curve[-1].path
    percent = f"{rounded(100 * abs(after.mean / before.mean - 1), 2)}%"
    if after.exceeds(before):
        return "rise", percent
    if before.exceeds(after):
        return "fall", percent
    return "unclear", ""


def _change_words(direction: str, percent: str, alphas: str) -> str:
    if direction == "rise":
        return gettext("rises {percent} at α = {alphas}", percent=percent, alphas=alphas)
    if direction == "fall":
        return gettext("falls {percent} at α = {alphas}", percent=percent, alphas=alphas)
    return gettext("shows no clear change at α = {alphas}", alphas=alphas)


def _levelling_summary(q: float, curves: list[list[Point]]) -> str:
    if q == 0:
        return gettext(_NOTHING_TO_SCALE)
    claim = gettext("The paper says that ⟨ℓ⟩ ends up falling as a power of L.")
    if len(curves[0]) < 2:
        return claim + " " + gettext("With q = {q} at α = d, one size is too few to tell.", q=rounded(q))
    alphas: dict[tuple[str, str], list[str]] = {}
    for curve in curves:
        alphas.setdefault(_change(curve), []).append(exact(curve[0].model.alpha))
    changes = "; ".join(_change_words(*change, ", ".join(at)) for change, at in alphas.items())
    before, after = (exact(point.model.L) for point in curves[0][-2:])
    found = gettext(
        "With q = {q} at α = d, from L = {before} to {after} it {changes}.",
        q=rounded(q),
        before=before,
        after=after,
        changes=changes,
    )
    if any(direction == "fall" for direction, _ in alphas):
        verdict = gettext("Such a fall must end: no path between two sites is under one step.")
    else:
        verdict = gettext("No fall is seen.")
    return f"{claim} {found} {verdict}"


def _predicted(curve: list[Point]) -> list[Series]:
    x, y = predicted_fall(curve)
    label = gettext("paper’s power, α = {alpha}", alpha=exact(curve[0].model.alpha))
    law = Series("predicted power", "theory", x, y, THEORY, None, label=label, label_at=0.6, data=False)
    return [law] if x else []


def levelling_plot(model: Model, curves: list[list[Point]]) -> Plot:
    """The model's q is q(d)."""
    if not curves:
        return Plot(SIZE, PATH, [], gettext(SEARCHING))
    series = [
        series_of(f"α = {exact(curve[0].model.alpha)}", curve, "L", joined(shade, symbol))
        for curve, shade, symbol in zip(curves, REGIME_COLOURS[1:], SYMBOLS, strict=False)
    ]
    summary, shows = _levelling_summary(model.q, curves), {"d": model.d, "q_d": model.q}
    return Plot(SIZE, PATH, [*series, *_predicted(curves[1])], summary, shows=shows)


def _equality_summary(q: float, points: list[Point]) -> str:
    if q == 0:
        return gettext(_NOTHING_TO_SCALE)
    low, high = (pick(points, key=lambda point: point.path.mean) for pick in (min, max))
    setting = {"side": exact(low.model.L), "q": rounded(q)}
    ends = {"high": rounded(high.path.mean), "high_alpha": exact(high.model.alpha)}
    ends |= {"low": rounded(low.path.mean), "low_alpha": exact(low.model.alpha)}
    if not high.path.exceeds(low.path):
        found = gettext(
            "At L = {side} and with q = {q} at α = d, ⟨ℓ⟩ is about {path}, with no clear difference between "
            "the α drawn.",
            path=rounded(high.path.mean, 2),
            **setting,
        )
    elif high.path.mean / low.path.mean < 1.1:
        found = gettext(
            "At L = {side} and with q = {q} at α = d, ⟨ℓ⟩ runs from {high} at α = {high_alpha} to {low} at "
            "α = {low_alpha}: nearly equal.",
            **setting,
            **ends,
        )
    else:
        found = gettext(
            "At L = {side} and with q = {q} at α = d, ⟨ℓ⟩ runs from {high} at α = {high_alpha} to {low} at "
            "α = {low_alpha}: not equal.",
            **setting,
            **ends,
        )
    return gettext("Scaled q is meant to make all α equally small.") + " " + found


def equality_plot(model: Model, points: list[Point]) -> Plot:
    if not points:
        return Plot(alpha_axis(model.d), PATH, [], gettext(SEARCHING))
    look = joined(*POLICY_LOOKS["small-world"], 9, 1, "dot")
    series = series_of(gettext_noop("scaled q"), points, "alpha", look)
    series = replace(series, clicks=setting_alpha(series.x), label_at=0.7)
    shows = held(model, "d", "L") | {"q_d": model.q}
    return Plot(alpha_axis(model.d), PATH, [series], _equality_summary(model.q, points), shows=shows)


_STEPS = Axis(gettext_noop("mean steps"), "steps", True)


def _pairs_summary(points: list[Point]) -> str:
    model = points[0].model
    setting = {"side": exact(model.L), "q": rounded(model.q)}
    if model.q == 0:
        return gettext(
            "At L = {side} and q = {q} there are no shortcuts, and every greedy route is a shortest path.",
            **setting,
        )
    greedy: dict[float, Mean] = {point.model.alpha: point.greedy for point in points if point.greedy}
    ratio = max(greedy[point.model.alpha].mean / point.path.mean for point in points)
    best = min(greedy, key=lambda alpha: greedy[alpha].mean)
    if ratio < 1.05:
        found = gettext(
            "At L = {side} and q = {q}, greedy routes are within 5% of the shortest at every α drawn.",
            **setting,
        )
    elif greedy[model.d].exceeds(greedy[best]):
        found = gettext(
            "At L = {side} and q = {q}, greedy routes are up to {ratio} times as long, and quickest near "
            "α = {alpha}.",
            ratio=rounded(ratio, 2),
            alpha=exact(best),
            **setting,
        )
    else:
        found = gettext(
            "At L = {side} and q = {q}, greedy routes are up to {ratio} times as long.",
            ratio=rounded(ratio, 2),
            **setting,
        )
    known = gettext(
        "As L grows at fixed q, short paths exist for every α < 2d (Petermann and De Los Rios), but greedy "
        "routing finds them only at α = d (Kleinberg)."
    )
    return f"{found} {known}"


def pairs_plot(d: int, points: list[Point]) -> Plot:
    if not points:
        return Plot(alpha_axis(d), _STEPS, [], gettext(SEARCHING))
    model, alphas = points[0].model, [point.model.alpha for point in points]
    measured = [
        series_of(gettext_noop("greedy route"), points, "alpha", joined("simulation", "square"), greedy=True),
        series_of(gettext_noop("shortest path"), points, "alpha", joined("shortest", "diamond")),
    ]
    series = [replace(found, clicks=setting_alpha(alphas), label_at=0.25) for found in measured]
    level = replace(bare([0, alphas[-1]], [lattice_path(model)] * 2, model), label_at=0.1)
    unanswered = gettext("Greedy routes and shortest paths, on the same networks.")
    return Plot(alpha_axis(d), _STEPS, [level, *series], _pairs_summary(points), unanswered=unanswered)
