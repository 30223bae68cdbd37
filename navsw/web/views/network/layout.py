"""The view's fixed parts. view.mjs adds the file input and the two boxes, which Dash has no plain form of."""

from typing import Any

from dash import html

from navsw.web.host import uploads
from navsw.web.page import widgets
from navsw.web.page.widgets import action, attributes, plot_panel, row, slot, switch
from navsw.web.views.network.limits import limits
from navsw.web.views.network.settings import FRAME, HUBS, RULE, SCORE


def _terms(store: uploads.Uploads) -> html.Details:
    most = limits()
    formats = (
        "Drop them anywhere on this page, all together: tables of nodes and of links (CSV, text, Excel), "
        "one table with the places of both ends, a matrix with coordinates (text, .npy, .mat, .mtx), or "
        "GraphML, GEXF, GML, Pajek, node-link JSON or GeoJSON; plain, or as zip, gz, bz2 or xz. Each node "
        "needs 1 to 3 coordinates, a latitude and longitude, or a hyperbolic radius and angle."
    )
    sizes = (
        f"This site takes up to {uploads.MOST_FILES} files of {most.bytes / 1e6:g} MB in all "
        f"({most.unpacked_bytes // 10**6} MB once unpacked), with {most.nodes:,} nodes, {most.links:,} links "
        f"and {most.cells:,} cells of tables. For more, use navsw.read_network in Python."
    )
    privacy = (
        "The files go to this site’s server, and only this browser tab has the key to them. They are never "
        "logged, and a link that you share shows the example. They are erased when you press Remove, "
        f"or after {store.lifetime // 60} min; then open them again to carry on."
    )
    return html.Details(
        [
            html.Summary("Your own files: formats, limits and privacy"),
            *map(html.P, (formats, sizes, privacy)),
        ],
        id="network-terms",
        className="needs-uploads",
    )


def _further() -> html.Section:
    scores = switch(
        "Measure", SCORE.name, {"speed": "Speed", "success": "Arrivals", "efficiency": "Efficiency"}
    )
    hubs = html.Div(switch("Hubs", HUBS.name, {"kept": "Hubs kept", "none": "No hubs"}), id="network-hubs")
    tables = widgets.file_links(
        "the results", {"Summary CSV": "network-summary.csv", "Nodes CSV": "network-nodes.csv"}
    )
    return widgets.more(
        "Whether other links would do better, where α comes from, and all the numbers",
        row(slot("network-luck", "prose"), plot_panel("network-rewired", "Links redrawn", hubs, scores)),
        row(slot("network-alpha", "prose"), plot_panel("network-fit", "The network’s own α")),
        row(
            plot_panel("network-distance", "Near and far targets"),
            plot_panel("network-growth", "Its dimension"),
        ),
        html.Div([html.H2("In numbers"), tables], className="panel-head"),
        slot("network-table"),
    )


def layout() -> list[Any]:
    store = uploads.store()
    bounds = attributes(data_bytes=str(store.largest), data_files=str(uploads.MOST_FILES))
    opener = html.Div(
        [
            action("Open your files…", "open-files", className="primary"),
            action("Formats and privacy", "show-terms", className="link"),
        ],
        id="network-opener",
        className="needs-uploads",
        **bounds,
    )
    privacy = html.P(
        [
            html.Span(id="network-expiry"),
            " ",
            action("Add a file…", "add-files"),
            " ",
            action("Remove", "remove-files"),
        ],
        id="network-privacy",
        hidden=True,
    )
    guesses = html.Details(
        [html.Summary("Check or change how the files were read"), slot("network-guesses")],
        id="network-reading",
        hidden=True,
    )
    rules = switch(
        "Rule",
        RULE.name,
        {"nearest": "Always move on", "closer": "Only if closer", "lookahead": "Look ahead"},
    )
    frames = switch("Frame", FRAME.name, {"middle": "Close up", "all": "All nodes"})
    tools = [html.Div(id="network-ends"), html.Div(frames, id="network-frame"), rules]
    return [
        widgets.answer("network-answer", opener),
        html.P(id="network-notice", className="trouble", role="alert"),
        html.Div([slot("network-source"), privacy, guesses], id="network-about"),
        widgets.layer_strip("network"),
        html.Div(
            [
                html.Div(tools, id="network-tools", className="toolbar"),
                row(
                    plot_panel("network-map", "One route"),
                    plot_panel("network-stuck", "Where routes get stuck"),
                ),
                _further(),
            ],
            id="network-results",
        ),
        _terms(store),
        html.P(
            "This site does not take files. In Python, navsw.read_network reads yours.",
            className="no-uploads note",
        ),
    ]
