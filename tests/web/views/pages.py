"""Whole pages and their exports, as a visitor gets them."""

import io
import re
from html import unescape

import pandas as pd


def words_of(reply, layers):
    parts = [reply, *layers.values()]
    words = [text for part in parts for text in part.get("html", {}).values()]
    words += [
        figure["layout"]["meta"]["summary"] for part in parts for figure in part.get("figures", {}).values()
    ]
    return " ".join([*words, *(layer["words"] for layer in layers.values())])


def whole_page(client, query):
    """The reply, and its layers once the quick ones are in."""
    reply = client.view(query)
    assert reply["problems"] == []
    layers = {
        layer["name"]: client.get(f"/api/layer?{layer['address']}").json
        if layer["state"] == "pending"
        else layer
        for layer in reply["layers"]
    }
    assert not re.search(r"\b(nan|inf|None)\b", words_of(reply, layers))
    assert {layer["state"] for layer in layers.values()} <= {"done", "offer", "too-large"}
    return reply, layers


def plain(markup):
    return " ".join(re.sub(r"<[^>]*>", "", markup).split())


def trace(traces, name):
    return next(found for found in traces if found["name"].startswith(name))


def table(client, path):
    for _ in range(5):  # on a slow machine its job outlasts a wait, and runs on
        response = client.get(f"/export/{path}")
        if response.status_code != 503:
            break
    assert response.status_code == 200, response.text
    assert response.mimetype == "text/csv"
    assert response.data.isascii()
    return pd.read_csv(io.BytesIO(response.data))


def catalogue_text(site):
    return unescape(plain(site.view("view=lessons")["html"]["lesson-catalogue"]))
