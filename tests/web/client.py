from benchmarks.harness import CALLBACK_PATH, callback_body
from navsw.web.application import create_app
from navsw.web.settings import Settings
from navsw.web.turns import Turns


class Client:
    """An application in this process, asked as the page would ask it."""

    def __init__(self, **settings):
        server = create_app(Settings(**settings)).server
        self.dashboard = server.extensions["navsw"]
        self.dashboard.layers._turns = Turns(share=1)  # tests ask for layers without pause
        self.http = server.test_client()

    def get(self, path, **options):
        return self.http.get(path, buffered=True, **options)

    def post(self, channel, **request):
        return self.http.post(CALLBACK_PATH, json=callback_body(channel, **request))

    def ask(self, channel, **request):
        response = self.post(channel, **request)
        assert response.status_code == 200, response.text
        return response.json["response"][f"{channel}-reply"]["data"]

    def view(self, changes, settings=""):
        return self.ask("view", settings=settings, changes=changes)

    def layer(self, settings, name, action="look", watcher="me"):
        return self.ask("layer", settings=settings, name=name, action=action, watcher=watcher)


def plotted_time(reply):
    """Where the continuum curve of τ(r) ends."""
    return next(t for t in reply["figures"]["tau"]["data"] if t["name"] == "continuum")["y"][-1]
