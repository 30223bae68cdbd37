"""The view's sentences and tables, by the slots that they fill."""

from urllib.parse import urlencode

from navsw.model import ALPHA, DIMENSION
from navsw.plotting.fits import why_no_alpha
from navsw.plotting.networks import SWEEPS, with_error
from navsw.results import Json
from navsw.spatial.example import CREDIT
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.report import counted
from navsw.web.page.markup import Templates
from navsw.web.views.network.study import Study

render = Templates(__file__)


def percent(share: float, digits: int = 1) -> str:
    """Never rounded to all or none."""
    if share in (0, 1):
        return f"{share:.0%}"
    step = 10.0**-digits
    if not step <= 100 * share <= 100 - step:
        return f"under {step:g}%" if share < 0.5 else f"over {100 - step:g}%"
    return f"{share:.{digits}%}"


def _model_link(net: SpatialNetwork, fit: Json | None) -> tuple[str, str] | None:
    """The words and query of the lattice most like the network, if the fit is one that the model can take."""
    if not fit or fit["too_few"] or not ALPHA.low <= fit["alpha"] <= ALPHA.high:
        return None
    dimension = net.positions.shape[1] if fit["dimension"] is None else fit["dimension"]
    d, alpha = int(min(max(round(dimension), DIMENSION.low), DIMENSION.high)), f"{round(fit['alpha'], 2):g}"
    return f"the model at d = {d}, α = {alpha}", urlencode({"view": "explore", "d": d, "alpha": alpha})


def _rows(found: Json, compared: Json | None) -> list[tuple[str, Json]]:
    rows = [("As it is", found)]
    if compared:
        rows.append(("Places shuffled", compared["shuffled"]))
        for key, (name, _) in SWEEPS.items():
            sweep = compared[key]
            if (best := sweep["best"]["speed"]) is not None:
                at = sweep["alphas"].index(best)
                errors = {measure: values[at] for measure, values in sweep["stderr"].items()}
                row = {measure: sweep[measure][at] for measure in errors} | {"stderr": errors}
                rows.append((f"Redrawn at α = {best:g}, {name}", row))
    return rows


def results(study: Study) -> dict[str, str]:
    doubts = study.net.report.doubts if study.net else ()
    asking = render("words:asking", doubts=doubts) if doubts else ""
    if not (study.net and study.found):
        return {"network-answer": asking or render("words:waiting", study=study), "network-table": ""}
    shared = {"found": study.found, "compared": study.compared, "with_error": with_error}
    helpers = {"percent": percent, "why_no_alpha": why_no_alpha}
    link = _model_link(study.net, study.found["fit"])
    return {
        "network-answer": asking or render("words:result", study=study, link=link, **helpers, **shared),
        "network-table": render("words:table", rows=_rows(study.found, study.compared), **shared),
    }


def _described(net: SpatialNetwork) -> str:
    links = counted(len(net.links), "one-way link" if net.directed else "two-way link")
    distance = f"straight distance in {net.positions.shape[1]}-D"
    if net.geometry.is_curved:
        distance = f"{net.geometry.name} distance"
    return f"{counted(len(net.names), 'node')}, {links}, {distance}."


def source(study: Study, has_files: bool) -> dict[str, str]:
    described = _described(study.net) if study.net else ""
    line = render("words:line", study=study, described=described, credit=CREDIT, has_files=has_files)
    if study.stage == "reading":  # the menus stay as they are, so that another guess can be changed meanwhile
        return {"network-source": line}
    return {
        "network-source": line,
        "network-guesses": render("words:guesses", study=study) if study.files else "",
    }
