"""The tutorial's steps on the page. Its Python runs with the other docs' examples."""

import re

from playwright.sync_api import expect

from tests.test_docs import saved_files, text

TUTORIAL = " ".join(text("docs/tutorial.md").split())


def test_the_page_says_what_the_tutorial_says_it_will(visit, tmp_path):
    visitor = visit("")
    page = visitor.page
    rows = re.findall(r"\| (\d) \| [^|]+ \| ([\d.]+ steps) \|", TUTORIAL)
    assert len(rows) == 3
    for alpha, steps in rows:
        visitor.type("alpha", alpha)
        expect(page.locator("#answer")).to_contain_text(f"about {steps}")

    visitor.enter("Best α")
    best = re.findall(r"best value is (α ≈ \d\.\d+)", TUTORIAL)
    for policy, alpha in zip(("fixed", "equal-cost"), best, strict=True):
        expect(page.locator(f"#tradeoffs-verdicts [data-policy={policy}]")).to_contain_text(alpha)

    visitor.enter("Your network")
    files = saved_files(text("docs/tutorial.md"))
    for added, share in (("", re.search(r"says that (\S+%) of routes", TUTORIAL)[1]), ("Oak,Ash\n", "100%")):
        (tmp_path / "towns.csv").write_text(files["towns.csv"])
        (tmp_path / "roads.csv").write_text(files["roads.csv"] + added)
        with page.expect_file_chooser() as choosing:
            page.get_by_role("button", name=re.compile("^Open .*files")).click()
        choosing.value.set_files([tmp_path / name for name in files])
        expect(page.locator("#network-answer")).to_contain_text(f"{share} of routes arrive", timeout=40_000)
