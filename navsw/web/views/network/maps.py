"""The two drawings of the network: one route on it, and where routes get stuck."""

import re
from collections.abc import Sequence

import numpy as np

from navsw.solvers.work import Ints
from navsw.spatial.network import SpatialNetwork, counted
from navsw.spatial.routes import Route
from navsw.web.page.exports import Verbatim
from navsw.web.page.plots import Axis, Json, Plot, Series, colour, line, markers
from navsw.web.views.network.chart import Chart

_MOST_STUCK = 150
_MOST_NAMED = 7
_LONGEST_NAME = 40


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else f"{text[: _LONGEST_NAME - 1]}…"


def short_name(net: SpatialNetwork, node: int) -> str:
    """The id, unless that is a mere number and there is a label."""
    name = net.names[node]
    return _cut((net.labels[node] or name) if name.isdigit() else name)


def full_name(net: SpatialNetwork, node: int) -> str:
    name, label = net.names[node], net.labels[node]
    return _cut(name) if label in (name, "") else f"{_cut(label)} ({_cut(name)})"


def inert(text: str) -> str:
    """Plotly reads tags, entities, %{…} and $…$ in its texts, and the page reads var(--…) as a colour."""
    return re.sub(r"[&<>%$]|(?<=var)\(", lambda found: f"&#{ord(found[0])};", text)


def _hover(texts: Sequence[str]) -> Json:
    return {"hovertext": list(map(inert, texts)), "hovertemplate": "%{hovertext}<extra></extra>"}


class Maps:
    def __init__(self, net: SpatialNetwork, whole: bool) -> None:
        self.net, self.chart = net, Chart.of(net)
        self.middle = self.chart.middle()
        self._inside = self.middle | whole

    def far_pair(self) -> tuple[int, int]:
        """The nodes at the two ends of the drawing's longer side."""
        nodes = np.flatnonzero(self.middle)
        places = self.chart.places[nodes] * (1, self.chart.stretch)
        order = np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")
        return int(nodes[order[0]]), int(nodes[order[-1]])

    def _points(
        self, name: str, nodes: Ints, style: Json, method: str = "as read", **more: Sequence[int]
    ) -> Series:
        x, y = self.chart.places[nodes].T.tolist()
        columns = {"node": [Verbatim(self.net.names[node]) for node in nodes], **more}
        return Series(name, method, x, y, style, None, columns)

    def _lines(self, name: str, pairs: Ints, style: Json, legend: bool = False) -> Series:
        return Series(name, "as read", *self.chart.strokes(pairs), style, None, legend=legend, data=False)

    def _names(self, nodes: Sequence[int]) -> Series:
        """Written above their nodes, or below where that keeps two apart."""
        places = self.chart.places[list(nodes)]
        across, _ = self.chart.ranges(self._inside)
        shares = (places - (across[0], 0)) * (1, self.chart.stretch) / (across[1] - across[0])
        texts, sides = [], []
        for rank, (node, (x, y)) in enumerate(zip(nodes, shares, strict=True)):
            text = short_name(self.net, node)
            gaps = np.abs(shares - (x, y))
            close = (gaps[:, 0] < 0.04 + 0.016 * len(text)) & (gaps[:, 1] < 0.06)
            crowded = close[:rank].sum() > 1 or (close[:rank].any() and close.sum() > 2)
            vertical = "bottom" if (shares[close, 1] > y).any() else "top"
            inwards = "right" if x < 0.15 else "left" if x > 0.85 else "center"
            texts.append("" if crowded else f"<b>{inert(text)}</b>")
            sides.append(f"{vertical} {inwards if len(text) > 4 else 'center'}")
        font = {"color": colour("ink"), "shadow": ", ".join([f"0 0 3px {colour('paper')}"] * 4)}
        style = {"mode": "markers+text", "marker": {"size": 9, "color": "rgba(0,0,0,0)"}, "cliponaxis": True}
        style |= {"text": texts, "textposition": sides, "textfont": font}
        x, y = places.T.tolist()
        return Series("names", "as read", x, y, style, None, data=False)

    def _plot(self, series: list[Series], summary: str, also: Ints) -> Plot:
        inside = self._inside.copy()
        inside[also] = True
        across, up = self.chart.ranges(inside)
        outside = int((~inside).sum())
        notes = [summary, self.chart.note, f"Outside the frame: {counted(outside, 'node')}." * bool(outside)]
        x, y = ("longitude", "latitude") if self.net.geographic else ("x", "y")
        same_scale = {"scaleanchor": "x", "scaleratio": self.chart.stretch}
        return Plot(
            Axis(
                f"{x} from {across[0]:g}", x, options={"visible": False, "range": across}
            ),  # a new title ends a zoom
            Axis(y, y, options={"visible": False, "range": up} | same_scale),
            series,
            " ".join(filter(None, notes)),
            {"margin": {"l": 2, "r": 2, "t": 2, "b": 2}},
        )

    def _nodes(self, shade: str) -> Series:
        nodes = self.chart.nodes()
        style = markers(shade, "circle", 4.5 if len(nodes) < 1000 else 2.5) | {"customdata": nodes.tolist()}
        return self._points("nodes", nodes, style | _hover([full_name(self.net, node) for node in nodes]))

    def _path(self, name: str, method: str, nodes: Ints, style: Json) -> Series:
        hover = _hover([full_name(self.net, node) for node in nodes]) | {"customdata": nodes.tolist()}
        return self._points(name, nodes, style | hover, method, step=range(len(nodes)))

    def route(self, route: Route) -> Plot:
        pairs, sampled = self.chart.links()
        faint = line("offered", 0.6) | {"opacity": min(0.7, max(0.16, 12 / len(pairs) ** 0.55))}
        series = [self._lines("links", pairs, faint), self._nodes("axis")]
        walked = np.append(route.nodes, [] if route.revisits is None else [route.revisits]).astype(int)
        shortest = route.shortest
        if shortest is not None and not (route.arrived and route.hops == route.shortest_hops):
            steps = np.column_stack([shortest[:-1], shortest[1:]])
            series.append(self._lines("fewest steps", steps, line("shortest", 2, "dash"), legend=True))
            stops = markers("shortest", "circle", 6)
            series.append(self._path("stops of fewest steps", "breadth-first search", shortest, stops))
        method = f"greedy, rule {route.rule}"
        steps = np.column_stack([walked[:-1], walked[1:]])
        series += [
            self._lines("greedy route", steps, line("lattice", 3), legend=True),
            self._path("stops of greedy route", method, route.nodes, markers("lattice", "circle", 8)),
        ]
        marks = [
            ("start", route.source, markers("ink", "square", 10)),
            ("target", route.target, markers("ink", "star", 15)),
        ]
        if route.stuck is not None:
            marks.append(("stuck here", route.stuck, markers("lattice", "circle-open", 18)))
        for name, node, style in marks:
            x, y = self.chart.places[[node]].T.tolist()
            series.append(Series(name, method, x, y, style, None, legend=True, data=False))
        named = [node for _, node, _ in marks] + route.nodes.tolist() * (len(route.nodes) <= _MOST_NAMED)
        series.append(self._names(list(dict.fromkeys(named))))
        drawn = "links and nodes" if len(self.net.names) > len(self.chart.nodes()) else "links"
        summary = self._route_words(route) + f" A sample of the {drawn} is drawn." * sampled
        return self._plot(
            series, summary, np.array([*walked, route.target, *([] if shortest is None else shortest)])
        )

    def _route_words(self, route: Route) -> str:
        ends = f"From {short_name(self.net, route.source)} to {short_name(self.net, route.target)}"
        fewest = route.shortest_hops
        if route.stuck is None:
            beside = "the fewest possible" if route.hops == fewest else f"where {fewest:,} would do"
            return f"{ends} in {counted(route.hops, 'step')}, {beside}."
        here = short_name(self.net, route.stuck)
        cause = {
            "loop": f"goes round in a loop at {here}",
            "no closer": f"stops at {here}, which has no neighbour nearer the target",
            "dead end": f"stops at {here}, which no link leaves",
        }[route.ending]
        other = "No path joins the two." if fewest is None else f"A path of {counted(fewest, 'step')} exists."
        return f"{ends} the message {cause}. {other}"

    def stuck(self, found: Json) -> Plot:
        counts = np.array(found["stuck"])
        worst = np.argsort(-counts, kind="stable")[: min(_MOST_STUCK, np.count_nonzero(counts))]
        series = [self._nodes("offered")]
        if not len(worst):
            return self._plot(series, f"No route{' in the sample' * found['sampled']} gets stuck.", worst)
        stuck, total = counts[worst], int(counts.sum())
        style = markers("lattice", "circle") | {"customdata": worst.tolist()}
        style["marker"] |= {
            "size": np.maximum(30 * np.sqrt(stuck / stuck[0]), 2).round(1).tolist(),
            "opacity": 0.5,
        }
        style |= _hover([f"{full_name(self.net, node)}: {counted(counts[node], 'route')}" for node in worst])
        series.append(self._points("stuck routes", worst, style, found["method"], stuck=stuck.tolist()))
        series.append(self._names([node for node in worst[:5].tolist() if self._inside[node]]))
        some = f", at the {len(worst)} worst nodes" * bool(len(worst) < np.count_nonzero(counts))
        summary = (
            f"A disc’s area counts the failed routes that end there{some}. {full_name(self.net, worst[0])} "
            f"stops {stuck[0]:,} of the {total:,}{' in the sample' * found['sampled']}."
        )
        return self._plot(series, summary, worst[:1])
