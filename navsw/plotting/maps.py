"""The two drawings of a spatial network: one route on it, and where routes get stuck."""

from collections.abc import Sequence

import numpy as np

from navsw.language import gettext, gettext_noop, ngettext
from navsw.plotting.plots import Axis, Plot, Series, Verbatim, colour, inert, line, markers
from navsw.plotting.projection import Projection
from navsw.results import Json
from navsw.solvers.work import Ints
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.routes import SpatialRoute

_MOST_STUCK = 150
_MOST_NAMED = 7
_LONGEST_NAME = 40
_LONGEST_LABEL = 24
_GREY = "133, 139, 148"  # for either theme, whose own colours take no opacity
_BARE = {"visible": False, "constrain": "domain"}
_FAILURES = {
    "loop": gettext_noop("From {start} to {target} the message goes round in a loop at {node}."),
    "no closer": gettext_noop(
        "From {start} to {target} the message stops at {node}, which has no neighbour nearer the target."
    ),
    "dead end": gettext_noop("From {start} to {target} the message stops at {node}, which no link leaves."),
}


def _cut(text: str, most: int = _LONGEST_NAME) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def short_name(net: SpatialNetwork, node: int) -> str:
    """The id, unless that is a mere number and there is a label."""
    name = net.names[node]
    return _cut((net.labels[node] or name) if name.isdigit() else name)


def full_name(net: SpatialNetwork, node: int) -> str:
    name, label = net.names[node], net.labels[node]
    return _cut(name) if label in (name, "") else f"{_cut(label)} ({_cut(name)})"


def _hover(texts: Sequence[str]) -> Json:
    return {"hovertext": list(map(inert, texts)), "hovertemplate": "%{hovertext}<extra></extra>"}


class Maps:
    def __init__(self, net: SpatialNetwork, whole: bool) -> None:
        self.net, self.projection = net, Projection.of(net)
        self.middle = self.projection.middle()
        self._inside = self.middle | whole

    def far_pair(self) -> tuple[int, int]:
        """The nodes at the two ends of the drawing's longer side."""
        nodes = np.flatnonzero(self.middle)
        places = self.projection.places[nodes] * (1, self.projection.stretch)
        order = np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")
        round_the_world = self.net.geographic and np.ptp(places[:, 0]) > 180  # whose two ends are neighbours
        inset = len(order) // 4 if round_the_world else 0
        return int(nodes[order[inset]]), int(nodes[order[-1 - inset]])

    def _points(
        self, name: str, nodes: Ints, style: Json, method: str = "as read", **more: Sequence[int]
    ) -> Series:
        x, y = self.projection.places[nodes].T.tolist()
        columns = {"node": [Verbatim(self.net.names[node]) for node in nodes], **more}
        return Series(name, method, x, y, style, None, columns)

    def _lines(self, name: str, pairs: Ints, style: Json, legend: bool = False) -> Series:
        return Series(
            name, "as read", *self.projection.strokes(pairs), style, None, legend=legend, data=False
        )

    def _names(self, nodes: Sequence[int]) -> Series:
        """Written above their nodes, or below, or left out where earlier ones have taken the room."""
        places = self.projection.places[list(nodes)]
        width, height = np.ptp(self.projection.ranges(self._inside), axis=1) * (1, self.projection.stretch)
        shares = places * (1, self.projection.stretch) / max(width, 1.5 * height)  # of a usual panel's width
        texts, sides = [], []
        taken: list[tuple[float, float, float]] = []
        for node, (x, y) in zip(nodes, shares.tolist(), strict=True):
            text = _cut(short_name(self.net, node), _LONGEST_LABEL)
            reach = 0.01 + 0.009 * len(text)
            crowded_above = ((np.abs(shares - (x, y + 0.03)) < (reach, 0.029)).all(axis=1)).any()
            for side in (-1, 1) if crowded_above else (1, -1):
                level = y + 0.025 * side
                if all(abs(x - at) > reach + wide or abs(level - up) > 0.03 for at, up, wide in taken):
                    taken.append((x, level, reach))
                    break
            else:
                text = ""
            texts.append(text and f"<b>{inert(text)}</b>")
            sides.append("top center" if side > 0 else "bottom center")
        font = {"color": colour("ink"), "shadow": ", ".join([f"0 0 3px {colour('paper')}"] * 4)}
        style = {"mode": "markers+text", "marker": {"size": 9, "color": "rgba(0,0,0,0)"}, "cliponaxis": False}
        style |= {"text": texts, "textposition": sides, "textfont": font}
        x, y = places.T.tolist()
        return Series("names", "as read", x, y, style, None, data=False)

    def _plot(self, series: list[Series], summary: str, also: Ints) -> Plot:
        inside = self._inside.copy()
        inside[also] = True
        across, up = self.projection.ranges(inside)
        low, high = np.array([across, up]).T
        outside = int(((self.projection.places < low) | (self.projection.places > high)).any(axis=1).sum())
        cropped = ""
        if outside:
            cropped = ngettext(
                "The frame leaves out {n} node.",
                "The frame leaves out {n} nodes.",
                outside,
                n=format(outside, ","),
            )
        x, y = ("longitude", gettext_noop("latitude")) if self.net.geographic else ("x", "y")
        if self.net.geographic:
            title = gettext("longitude from {start}", start=format(across[0], "g"))
        else:
            title = gettext("x from {start}", start=format(across[0], "g"))
        same_scale = {"scaleanchor": "x", "scaleratio": self.projection.stretch}
        return Plot(
            # The page ends a zoom when a title changes, as this one does with the frame.
            Axis(title, x, options={"range": across} | _BARE),
            Axis(y, y, options={"range": up} | _BARE | same_scale),
            series,
            " ".join(filter(None, [summary, self.projection.note, cropped])),
            {"margin": {"l": 8, "r": 8, "t": 8, "b": 8}},
            caveat=cropped,
        )

    def _dots(self, shade: str) -> Json:
        return markers(shade, "circle", 4.5 if len(self.net.names) < 1000 else 2.5)

    def _nodes(self) -> Series:
        nodes = self.projection.nodes()
        return self._points("nodes", nodes, self._dots("axis") | self._clickable(nodes))

    def _clickable(self, nodes: Ints) -> Json:
        numbers = nodes.tolist()
        return _hover([full_name(self.net, node) for node in numbers]) | {"customdata": numbers}

    def _path(self, name: str, method: str, nodes: Ints, style: Json) -> Series:
        return self._points(name, nodes, style | self._clickable(nodes), method, step=range(len(nodes)))

    def route(self, route: SpatialRoute) -> Plot:
        pairs, sampled = self.projection.links()
        faint = line("offered", 0.7)
        # Opacity in the colour adds up as links cross. A trace's opacity would give a flat blot.
        faint["line"]["color"] = f"rgba({_GREY}, {min(0.55, 400 / len(pairs)):.2f})"
        series = [self._lines("links", pairs, faint), self._nodes()]
        walked = np.append(route.nodes, [] if route.revisits is None else [route.revisits]).astype(int)
        shortest = route.shortest
        if shortest is not None and not (route.arrived and route.hops == route.shortest_hops):
            steps = np.column_stack([shortest[:-1], shortest[1:]])
            series.append(
                self._lines(gettext_noop("fewest steps"), steps, line("shortest", 2, "dash"), legend=True)
            )
            stops = markers("shortest", "circle", 6)
            series.append(self._path("stops of fewest steps", "breadth-first search", shortest, stops))
        method = f"greedy, rule {route.rule}"
        steps = np.column_stack([walked[:-1], walked[1:]])
        series += [
            self._lines(gettext_noop("greedy route"), steps, line("lattice", 3), legend=True),
            self._path("stops of greedy route", method, route.nodes, markers("lattice", "circle", 8)),
        ]
        marks = [
            (gettext_noop("start"), route.source, markers("ink", "square", 10)),
            (gettext_noop("target"), route.target, markers("ink", "star", 15)),
        ]
        if route.stuck is not None:
            marks.append((gettext_noop("stuck here"), route.stuck, markers("lattice", "circle-open", 18)))
        for name, node, style in marks:
            x, y = self.projection.places[[node]].T.tolist()
            series.append(Series(name, method, x, y, style, None, legend=True, data=False))
        named = [node for _, node, _ in marks]
        if len(route.nodes) <= _MOST_NAMED:
            named += route.nodes.tolist()
        series.append(self._names(list(dict.fromkeys(named))))
        summary = self._route_words(route)
        if sampled and len(self.net.names) > len(self.projection.nodes()):
            summary += " " + gettext("A sample of the links and nodes is drawn.")
        elif sampled:
            summary += " " + gettext("A sample of the links is drawn.")
        return self._plot(
            series, summary, np.array([*walked, route.target, *([] if shortest is None else shortest)])
        )

    def _route_words(self, route: SpatialRoute) -> str:
        ends = {"start": short_name(self.net, route.source), "target": short_name(self.net, route.target)}
        hops, fewest = route.hops, route.shortest_hops
        if route.source == route.target:
            return gettext("The start is the target. Pick another node for one of them.")
        if route.stuck is None and hops == fewest:
            return ngettext(
                "From {start} to {target} in {n} step, the fewest possible.",
                "From {start} to {target} in {n} steps, the fewest possible.",
                hops,
                n=format(hops, ","),
                **ends,
            )
        if route.stuck is None:
            return ngettext(
                "From {start} to {target} in {n} step, where {fewest} would do.",
                "From {start} to {target} in {n} steps, where {fewest} would do.",
                hops,
                n=format(hops, ","),
                fewest=format(fewest, ","),
                **ends,
            )
        failure = gettext(_FAILURES[route.ending], node=short_name(self.net, route.stuck), **ends)
        if fewest is None:
            other = gettext("No path joins the two.")
        else:
            other = ngettext(
                "A path of {n} step exists.", "A path of {n} steps exists.", fewest, n=format(fewest, ",")
            )
        return f"{failure} {other}"

    def _stuck_at(self, node: int, routes: int) -> str:
        return ngettext(
            "{node}: {n} route",
            "{node}: {n} routes",
            routes,
            n=format(routes, ","),
            node=full_name(self.net, node),
        )

    def stuck(self, found: Json) -> Plot:
        counts = np.array(found["stuck"])
        worst = np.argsort(-counts, kind="stable")[: min(_MOST_STUCK, np.count_nonzero(counts))]
        x, y = self.projection.places[self.projection.nodes()].T.tolist()
        series = [Series("nodes", "as read", x, y, self._dots("offered"), None, data=False)]
        if not len(worst) and found["sampled"]:
            return self._plot(series, gettext("No route in the sample gets stuck."), worst)
        if not len(worst):
            return self._plot(series, gettext("No route gets stuck."), worst)
        stuck, total = counts[worst], int(counts.sum())
        style = markers("lattice", "circle")
        style["marker"] |= {
            "size": np.maximum(30 * np.sqrt(stuck / stuck[0]), 2).round(1).tolist(),
            "opacity": 0.5,
        }
        style |= _hover([self._stuck_at(node, int(counts[node])) for node in worst])
        series.append(self._points("stuck routes", worst, style, found["method"], stuck=stuck.tolist()))
        series.append(self._names([node for node in worst[:5].tolist() if self._inside[node]]))
        if len(worst) < np.count_nonzero(counts):
            discs = gettext(
                "A disc’s area counts the failed routes that end there, at the {count} worst nodes.",
                count=len(worst),
            )
        else:
            discs = gettext("A disc’s area counts the failed routes that end there.")
        facts = {"node": full_name(self.net, worst[0]), "count": f"{stuck[0]:,}", "total": f"{total:,}"}
        if found["sampled"]:
            most = gettext("{node} stops {count} of the {total} in the sample.", **facts)
        else:
            most = gettext("{node} stops {count} of the {total}.", **facts)
        return self._plot(series, f"{discs} {most}", worst[:1])
