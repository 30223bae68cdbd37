"""A view whose work does what a test asks, at no cost. A copy of the project holds it as `navsw.probe`."""

from pathlib import Path

from navsw.probe.work import double

from navsw.web.host import uploads
from navsw.web.page.dashboard import Dashboard
from navsw.web.page.exports import table_export
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.state import option
from navsw.web.page.view import LEARN, Page, View

DOES = option("does", "answer", "wait", "hog", "delegate", "refuse", "crash", "gush")


def draw(state):
    names = [name for name, _ in uploads.store().files(state.upload)] if state.upload else []
    if names and state[DOES] == "crash":
        raise KeyError(names, state.upload)
    return Page(data={"alpha": state.model.alpha, "names": names, "padding": "0123456789" * 200})


def layers(state, budget):
    def layer(name, seconds, upload=""):
        task = double(state.model, state[DOES], seconds, upload=upload)
        return Layer(name, name, task, lambda result: Overlay(data=result))

    private = [layer("private", 0.3, state.upload)] if state.upload else []
    return [layer("quick", 0.01), layer("long", 0.3), layer("vast", 1e6), *private]


VIEW = View(
    "probe",
    "Probe",
    LEARN,
    Path(__file__).parent,
    list,
    draw,
    layers,
    settings=(DOES,),
    takes_upload=True,
    exports=(table_export("names.csv", lambda state: ",".join(draw(state).data["names"]), ()),),
)
DASHBOARD = Dashboard([VIEW])
