"""The view's sentences and tables, by the slots that they fill."""

from urllib.parse import urlencode

from navsw.model import ALPHA, DIMENSION
from navsw.plotting.fits import why_no_alpha
from navsw.plotting.networks import SWEEPS, with_error
from navsw.results import Json
from navsw.spatial.example import CREDIT, us_flights
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.report import counted, span_of
from navsw.web.page.markup import Templates
from navsw.web.views.network import form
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


def _arriving(found: Json) -> str:
    """The share of routes that arrive, with no more digits than a sample of them deserves."""
    if found["sampled"] and 0.01 <= found["success"] <= 0.99:
        return f"about {percent(found['success'], 0)}"
    return percent(found["success"])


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


def answer(study: Study) -> dict[str, str]:
    if study.net and study.net.report.doubts:
        return {"network-answer": render("form:asking", doubts=study.net.report.doubts)}
    if not (study.net and study.found):
        return {"network-answer": render("words:waiting", study=study)}
    link = _model_link(study.net, study.found["fit"])
    helpers = {"arriving": _arriving(study.found), "why_no_alpha": why_no_alpha, "with_error": with_error}
    return {"network-answer": render("words:result", study=study, found=study.found, link=link, **helpers)}


def further(study: Study) -> dict[str, str]:
    """The words and the table behind More."""
    if not study.found:
        return {}
    found, compared = study.found, study.compared
    job = "comparing" if study.own else "rewired"
    rows = _rows(found, compared)
    return {
        "network-luck": render(
            "further:luck",
            found=found,
            compared=compared,
            job=job,
            arriving=_arriving(found),
            percent=percent,
        ),
        "network-alpha": render("further:alpha", found=found, with_error=with_error),
        "network-table": render(
            "further:table", rows=rows, found=found, compared=compared, with_error=with_error
        ),
    }


def _described(net: SpatialNetwork) -> str:
    links = counted(len(net.links), "one-way link" if net.directed else "two-way link")
    distance = f"straight distance in {net.positions.shape[1]}-D"
    if net.geometry.is_curved:
        distance = f"{net.geometry.name} distance"
    if net.geographic and net is not us_flights():
        distance += f", at {span_of(net.positions)}"
    return f"{counted(len(net.names), 'node')}, {links}, {distance}."


def _form(study: Study) -> str:
    sheets = form.sheets(study.previews, study.choices)
    return render("form:whole", study=study, sheets=sheets, marks=form.marks)


def source(study: Study, has_files: bool) -> dict[str, str]:
    described = _described(study.net) if study.net else ""
    line = render("words:line", study=study, described=described, credit=CREDIT, has_files=has_files)
    if study.stage == "reading":  # the menus stay as they are, so that another guess can be changed meanwhile
        return {"network-source": line}
    return {
        "network-source": line,
        "network-guesses": _form(study) if study.files else "",
    }
