"""An upload that is erased while a job is at work on it."""

import pytest

from tests.spatial.samples import LINKS, NODES


def send_files(visitor, links):
    texts = {"nodes.csv": NODES, "links.csv": links}
    files = [{"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()]
    visitor.page.set_input_files("#network-files", files)


@pytest.mark.usefixtures("no_earlier_jobs")
@pytest.mark.parametrize("ending", ["removed", "replaced"])
def test_a_job_ends_with_its_upload(visit, site, ending):
    visitor = visit("view=network")
    send_files(visitor, LINKS)
    (job,) = visitor.until(site.jobs)
    job.suspend()  # so that it cannot end by finishing
    if ending == "removed":
        visitor.press("Remove")
    else:
        send_files(visitor, LINKS + "\n")
    visitor.until(lambda: not job.is_running())
