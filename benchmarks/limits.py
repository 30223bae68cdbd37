"""The peak memory of the page's jobs, on files at the limits that each size of host states."""

import bz2
import gzip
import io
import json
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import psutil

from benchmarks.report import Figure
from navsw.solvers.seeds import generator
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import Limits
from navsw.spatial.rewiring import rewire
from navsw.web.host.settings import Settings
from navsw.web.jobs.board import Visitor
from navsw.web.server.site import Site
from navsw.web.views import DASHBOARD
from navsw.web.views.network.limits import limits

TIERS = 200, 265, 330
STAGES = "reading", "measuring", "comparing"
Files = list[tuple[str, bytes]]


@dataclass(frozen=True)
class Largest:
    """A network with hubs that has as many nodes and links as the limits allow, in several formats."""

    limits: Limits
    places: list[list[float]]
    links: list[list[int]]

    @classmethod
    def within(cls, most: Limits) -> "Largest":
        rng = generator(0)
        pull, places = (
            rng.lognormal(0, 1.2, most.nodes),
            rng.uniform((5, 45), (15, 55), (most.nodes, 2)).round(6),
        )
        far = rng.choice(most.nodes, (most.links - most.nodes, 2), p=pull / pull.sum())
        order = np.lexsort((places[:, 1], places[:, 0].round(1)))
        return cls(
            most, places.tolist(), [*np.column_stack([order, np.roll(order, 1)]).tolist(), *far.tolist()]
        )

    def _nodes(self, extra: int = 0) -> tuple[str, bytes]:
        rows = ([f"n{i}", *place, *(f"{i}-{k}" for k in range(extra))] for i, place in enumerate(self.places))
        return "nodes.csv", _csv(["id", "lon", "lat", *(f"c{k}" for k in range(extra))], rows)

    def _links(self, links: list[list[int]]) -> tuple[str, bytes]:
        return "links.csv", _csv(["source", "target"], ([f"n{i}", f"n{j}"] for i, j in links))

    def tables(self) -> Files:
        """Its links follow the law with hubs, so that the page fits and compares by that."""
        net = rewire(SpatialNetwork.from_arrays(self.places, self.links), 2.5, hubs=True)
        return [self._nodes(), self._links(net.links.tolist())]

    def distinct_cells(self) -> Files:
        extra = (self.limits.cells - 2 * self.limits.links - 200) // self.limits.nodes - 4
        return [self._nodes(extra), self._links(self.links)]

    def _labelled(self, label: Callable[[int], str]) -> Files:
        rows = ([f"n{i}", *place, label(i)] for i, place in enumerate(self.places))
        return [("nodes.csv", _csv(["id", "lon", "lat", "label"], rows)), self._links(self.links)]

    def long_labels(self) -> Files:
        """One emoji makes Python hold a whole label at four bytes a letter. Random ones do not compress."""
        rng = generator(0)
        return self._labelled(lambda i: f"🚉{rng.bytes(420).hex()}")

    def long_ids(self) -> Files:
        """As long as the size of the files allows, with one link to each node."""
        rng = generator(0)
        ids = [f"🚉{rng.bytes(150).hex()}" for _ in self.places]
        nodes = _csv(["id", "lon", "lat"], ([name, *at] for name, at in zip(ids, self.places, strict=True)))
        return [("nodes.csv", nodes), ("links.csv", _csv(["source", "target"], map(list, pairwise(ids))))]

    def long_texts(self) -> Files:
        """Both ids and labels, which leaves room for only a few links."""
        rng = generator(0)
        rows = [[f"🚉{rng.bytes(220).hex()}", *at, f"🚉{rng.bytes(240).hex()}"] for at in self.places]
        links = _csv(["source", "target"], ([a[0], b[0]] for a, b in pairwise(rows[:300])))
        return [("nodes.csv", _csv(["id", "lon", "lat", "label"], rows)), ("links.csv", links)]

    def cyrillic_labels(self) -> Files:
        rng = generator(0)
        return self._labelled(lambda i: "".join(map(chr, rng.integers(0x430, 0x450, 400))))

    def roads(self) -> Files:
        places = [f"{x} {y}" for x, y in self.places]
        bends = generator(0).integers(len(places), size=(len(self.links), 5)).tolist()
        ways = ([i, *between, j] for (i, j), between in zip(self.links, bends, strict=True))
        shapes = (", ".join([places[node] for node in way]) for way in ways)
        rows = (
            [f"n{i}", f"n{j}", "Ōme", f'"LINESTRING ({s})"']
            for (i, j), s in zip(self.links, shapes, strict=True)
        )
        return [self._nodes(), ("roads.csv", _csv(["u", "v", "name", "geometry"], rows))]

    def graphml(self) -> Files:
        node = '<node id="n{}"><data key="lon">{}</data><data key="lat">{}</data>🚉</node>\n'
        edge = (
            '<edge source="n{0}" target="n{1}"><data key="l">{0}.{1}</data><data key="n">{2}</data></edge>\n'
        )
        nodes = (node.format(i, *place) for i, place in enumerate(self.places))
        edges = (
            edge.format(i, j, f"The road from {i} to {j}, by the old mill and the bridge")
            for i, j in self.links
        )
        return [("net.graphml", "".join(["<graphml><graph>", *nodes, *edges, "</graph></graphml>"]).encode())]

    def gml(self) -> Files:
        nodes = (f'node [ id {i} label "🚉" lon {x} lat {y} ]\n' for i, (x, y) in enumerate(self.places))
        edges = (f'edge [ source {i} target {j} label "{i:-<120}" ]\n' for i, j in self.links)
        return [("net.gml", "".join(["graph [\n", *nodes, *edges, "]\n"]).encode())]

    def node_link(self) -> Files:
        nodes = [{"id": i, "lon": x, "lat": y, "name": "🚉"} for i, (x, y) in enumerate(self.places)]
        links = [
            {"source": i, "target": j, "weight": i + 1, "name": f"{i} to {j} " * 5} for i, j in self.links
        ]
        return [
            ("net.json", json.dumps({"nodes": nodes, "links": links}, ensure_ascii=False, indent=1).encode())
        ]

    def geojson(self) -> Files:
        ends = np.array(self.places)[np.array(self.links)]
        shapes = np.linspace(ends[:, 0], ends[:, 1], 3, axis=1).round(6).tolist()
        lines = [{"type": "LineString", "coordinates": shape} for shape in shapes]
        features = [{"type": "Feature", "properties": {"lanes": 2}, "geometry": line} for line in lines]
        return [("net.geojson", json.dumps({"type": "FeatureCollection", "features": features}).encode())]

    def full_matrix(self) -> Files:
        size = int(self.limits.cells**0.5) - 5
        np.savetxt(text := io.BytesIO(), generator(0).random((size, size)), "%.10e")
        return [("places.csv", _csv(["lon", "lat"], self.places[:size])), ("weights.txt", text.getvalue())]

    def workbook(self) -> Files:
        spare = (self.limits.unpacked_bytes // self.limits.links - 40) // 25 - 3
        nodes = [["id", "lon", "lat"], *([i, *place] for i, place in enumerate(self.places))]
        links = [["source", "target"], *([i, j, *[i / 8] * spare] for i, j in self.links)]
        return [("net.xlsx", _xlsx([nodes, links]))]


def _csv(header: list[str], rows: Iterable[list[Any]]) -> bytes:
    return "".join(",".join(map(str, row)) + "\n" for row in (header, *rows)).encode()


def _xlsx(sheets: Iterable[list[Any]]) -> bytes:
    def cell(value: object) -> str:
        return (
            f'<c t="inlineStr"><is><t>{value}</t></is></c>'
            if isinstance(value, str)
            else f"<c><v>{value}</v></c>"
        )

    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    listed = "".join(f'<sheet name="s{n}" sheetId="{n + 1}" r:id="r{n}"/>' for n in range(2))
    targets = "".join(
        f'<Relationship Id="r{n}" Type="{kind}/worksheet" Target="worksheets/{n}.xml"/>' for n in range(2)
    )
    main = f'<Relationship Id="r" Type="{kind}/officeDocument" Target="xl/workbook.xml"/>'
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", f"<Relationships>{main}</Relationships>")
        archive.writestr(
            "xl/workbook.xml", f'<workbook xmlns:r="{kind}"><sheets>{listed}</sheets></workbook>'
        )
        archive.writestr("xl/_rels/workbook.xml.rels", f"<Relationships>{targets}</Relationships>")
        for number, rows in enumerate(sheets):
            body = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
            archive.writestr(
                f"xl/worksheets/{number}.xml", f"<worksheet><sheetData>{body}</sheetData></worksheet>"
            )
    return stream.getvalue()


FORMATS: dict[str, Callable[[Largest], Files]] = {
    "cells that all differ": Largest.distinct_cells,
    "long labels with an emoji": Largest.long_labels,
    "long ids with an emoji": Largest.long_ids,
    "long ids and labels": Largest.long_texts,
    "Cyrillic labels": Largest.cyrillic_labels,
    "roads with their shapes": Largest.roads,
    "GraphML": Largest.graphml,
    "GML": Largest.gml,
    "node-link JSON": Largest.node_link,
    "GeoJSON": Largest.geojson,
    "a full matrix": Largest.full_matrix,
    "a workbook": Largest.workbook,
}


def as_sent(files: Files, most: Limits) -> Files:
    """Compressed, as hard as it takes for them to be accepted."""
    for ending, pack in (
        ("", bytes),
        (".gz", partial(gzip.compress, compresslevel=1)),
        (".bz2", bz2.compress),
    ):
        packed = [(name + ending, pack(data)) for name, data in files]
        if sum(len(data) for _, data in packed) <= most.bytes:
            break
    return packed


@contextmanager
def _watching() -> Iterator[list[float]]:
    """The memory of this process's descendants together, in MB, every 10 ms."""
    seen, done = [0.0], threading.Event()

    def watch() -> None:
        while not done.wait(0.01):
            with suppress(psutil.Error):
                seen.append(sum(child.memory_info().rss for child in psutil.Process().children(True)) / 1e6)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield seen
    finally:
        done.set()
        watcher.join()


@contextmanager
def host(megabytes: int) -> Iterator[Site]:
    """It takes as much as it would unpack, since random texts do not compress."""
    sent = 20 * (TIERS.index(megabytes) + 1)
    with tempfile.TemporaryDirectory() as folder:
        yield Site(
            DASHBOARD,
            Settings(cache_dir=folder, job_megabytes=megabytes, job_seconds=600, upload_megabytes=sent),
        )


def run_jobs(site: Site, files: Files, stages: Iterable[str], answers: str = "") -> Iterator[str]:
    """Runs each stage of the page's work on the files as a real job, and gives its name once it is done."""
    query, visitor = f"view=network&more=1&read={answers}", Visitor("host", "page")
    handle = site.uploads.add(as_sent(files, limits()))
    for stage in stages:
        task = site.layer(query, stage, handle).task
        status = site.jobs.start(task, visitor)
        while status.state in ("queued", "running"):
            time.sleep(0.1)
            status = site.jobs.keep(task, visitor)
        result = json.loads(site.jobs.results.get(task.key, handle) or "null")
        if result is None or "error" in result:
            raise RuntimeError(f"{stage} failed: {result['error'] if result else status.message}")
        yield stage
    site.uploads.remove(handle)


def read(site: Site, largest: Largest, kind: str) -> list[str]:
    answers = "density:0.05" if kind == "a full matrix" else ""
    return list(run_jobs(site, FORMATS[kind](largest), ["reading"], answers))


def measure() -> Iterator[Figure]:
    for tier in TIERS:
        with host(tier) as site:
            largest = Largest.within(limits())
            for kind in FORMATS:
                with _watching() as seen:
                    read(site, largest, kind)
                yield Figure(f"{tier} MB: reading {kind}", max(seen), "MB", tier)
            jobs = run_jobs(site, largest.tables(), STAGES)
            for stage in STAGES:
                start = time.perf_counter()
                with _watching() as seen:
                    next(jobs)
                yield Figure(f"{tier} MB: {stage} a network with hubs", max(seen), "MB", tier)
                yield Figure("    time", time.perf_counter() - start, "s", Settings.job_seconds)
