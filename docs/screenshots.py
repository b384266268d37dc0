"""Follows the tutorial on a demo site of its own, and takes every screenshot of the manual again.

From the project's folder, with its environment's Python: python -m docs.screenshots
It fails, and changes no picture, if the pages and the words that the tutorial prints in bold no longer agree.
"""

import io
import re
import tempfile
from pathlib import Path

import pypdfium2
from PIL import Image
from playwright.sync_api import Locator, Page, expect

from confirm_app.simulation import write_demo
from tests.support.browser import chromium, watched_page
from tests.support.site import Site

DOCS = Path(__file__).parent
NOT_SCREENSHOTS = {"peaks-baselines", "peaks-separations"}
WIDTH, HEIGHT = 1366, 768
BATCH, METHOD = "Simulated anti-doping batch", "Simulated anti-doping confirmation"


class Visitor:
    """A user of the demo site, who keeps pictures and notes each label that is used."""

    def __init__(self, site: Site, page: Page) -> None:
        self.site, self.page = site, page
        self.labels: set[str] = set()
        self.pictures: dict[str, Image.Image] = {}
        self.password = ""

    def label(self, text: str) -> str:
        self.labels.add(text)
        return text

    def choose(self, text: str, within: Locator | None = None) -> None:
        """Clicks the first link, button or tab whose name begins with these words."""
        scope, name = within or self.page, re.compile(rf"^{re.escape(self.label(text))}\b")
        links, buttons = scope.get_by_role("link", name=name), scope.get_by_role("button", name=name)
        links.or_(buttons).or_(scope.get_by_role("tab", name=name)).first.click()

    def go(self, *texts: str, within: Locator | None = None) -> None:
        """Chooses each in turn, and waits for the page that it opens."""
        for text in texts:
            with self.page.expect_navigation():
                self.choose(text, within)

    def log_in(self, name: str) -> None:
        self.password = re.findall(rf"^ +{name} +(\S+)$", self.site.server.output, re.MULTILINE)[0]
        self.page.get_by_label("User name").fill(name)
        self.page.get_by_label("Password").fill(self.password)
        self.go("Log in")

    def log_in_instead(self, name: str) -> None:
        self.page.get_by_role("navigation", name="Account").locator("summary").click()
        self.go("Log out")
        self.log_in(name)

    def open_batch(self, name: str) -> None:
        self.go(name, within=self.page.locator("section", has_text=self.label("Awaiting you")))

    def see_result(self, title: str, verdict: str) -> None:
        expect(self.page.locator("h1")).to_contain_text(title)
        expect(self.page.locator("[data-region=verdict]")).to_contain_text(self.label(verdict))
        self.page.wait_for_selector("#result[data-drawn]")

    def accept(self, title: str, verdict: str) -> None:
        self.see_result(title, verdict)
        with self.page.expect_response("**/accept/"):
            self.choose("Accept")

    def sign(self, button: str) -> None:
        self.page.get_by_label(self.label("Your password")).fill(self.password)
        self.go(button)

    def photograph(self, name: str, once_there: str, height: int = HEIGHT) -> None:
        self.page.wait_for_selector(once_there)
        self.page.mouse.move(0, 0)
        text = self.page.locator("body").inner_text()
        private = [self.site.url.removeprefix("http://"), str(self.site.folder), self.password]
        assert not any(part in text for part in private), f"{name} would show an address, a path or a password"
        png = self.page.screenshot(animations="disabled", clip={"x": 0, "y": 0, "width": WIDTH, "height": height})
        self.pictures[name] = Image.open(io.BytesIO(png))


def review(visitor: Visitor) -> None:
    """Steps 1 to 4 of the tutorial."""
    page, label = visitor.page, visitor.label
    page.goto(visitor.site.url)
    visitor.log_in("demo-analyst")
    visitor.open_batch(BATCH)
    visitor.photograph("batch", ".map[data-ready-ms]")
    for group in ("Accept 64 negatives", "Accept 6 controls"):
        visitor.choose(group)
        visitor.go("Accept together")

    visitor.go("Look at 7 results")
    visitor.see_result(label("Clenbuterol in SIM-1001"), "Identified")
    visitor.photograph("tutorial-identified", "#result[data-drawn]")
    visitor.accept("Clenbuterol in SIM-1001", "Identified")
    visitor.accept("Trimetazidine in SIM-1002", "Not identified")
    visitor.accept("3'-Hydroxystanozolol in SIM-1003", "Not identified")

    visitor.see_result(label("Salbutamol in SIM-1004"), "Not identified")
    visitor.photograph("result", "#result[data-drawn]")
    visitor.choose("Correct")
    page.get_by_role("group", name=label("Leave out an ion")).get_by_label(label("240.2 > 166.1")).check()
    expect(page.locator("#effect")).to_contain_text("Identified")
    page.get_by_role("combobox", name="Reason").select_option(label=label("Interference"))
    page.get_by_label("Explanation").fill("The simulation added an interference to this ion.")
    visitor.photograph("result-correction", "#result[data-drawn]")
    revision = int(page.get_attribute("#result", "data-revision") or "")
    visitor.choose("Save")
    page.wait_for_selector(f"#result[data-drawn][data-revision='{revision + 1}']")
    visitor.accept("Salbutamol in SIM-1004", "Identified")
    visitor.accept(label("Furosemide in SIM-1006"), "Inconclusive")
    visitor.accept("Furosemide in Reagent blank 2", "Identified")
    visitor.accept("Furosemide in Positive control urine", "Identified")
    visitor.go("Go to the batch")


def sign_off(visitor: Visitor) -> None:
    """Steps 5 to 7 of the tutorial."""
    page, label = visitor.page, visitor.label
    visitor.go("Go to sign-off", "Check and submit")
    expect(page.locator("#account")).to_contain_text("166.1 left out")
    visitor.sign("Sign and submit")

    visitor.log_in_instead("demo-supervisor")
    visitor.open_batch(BATCH)
    visitor.go("Sign-off")
    expect(page.locator("#findings")).to_contain_text("neither its retention time nor a blank shows an interference")
    visitor.photograph("signoff", "#account")
    page.get_by_label(label("I also approve the method")).check()
    visitor.sign("Sign and approve")

    visitor.go("Reports")
    with page.expect_download() as download:
        visitor.choose("Report PDF", page.get_by_role("row", name=label("SIM-1001")))
    with pypdfium2.PdfDocument(download.value.path()) as report:
        text = " ".join(sheet.get_textpage().get_text_range() for sheet in report)
        for words in ("SIM-1001", "Clenbuterol", "demo-analyst", "demo-supervisor"):
            assert words in text, f"The report lacks {words}"
        visitor.pictures["tutorial-report"] = report[0].render(scale=1.4).to_pil().copy()


def follow_tutorial(visitor: Visitor) -> None:
    review(visitor)
    sign_off(visitor)
    text = " ".join((DOCS / "tutorial.md").read_text("utf-8").split())
    differing = visitor.labels ^ set(re.findall(r"\*\*(.+?)\*\*", text))
    assert not differing, f"Either in the tutorial or in this script, but not in both: {sorted(differing)}"


def show_trend(visitor: Visitor) -> None:
    """Only a supervisor can fix limits."""
    page = visitor.page
    visitor.go("Trends", "Ion ratio")
    fourth_week = sorted({day[:10] for day in page.locator("#points time").all_inner_texts()})[3]
    visitor.choose("Fix limits")
    page.get_by_label("Last day of the period").fill(fourth_week)
    page.locator("#fix-why").fill("The first four weeks (simulated)")
    visitor.go("Fix the limits")
    page.reload()  # without the message of success
    visitor.photograph("trends", "#plot[data-drawn]")


def show_grids_and_curves(visitor: Visitor) -> None:
    page = visitor.page
    visitor.go("Home")
    visitor.open_batch("Simulated quantitative batch")
    visitor.go("Run and curves")
    visitor.photograph("run", "#plot[data-drawn]")
    visitor.go("Open the curve")
    visitor.photograph("curve", "#plot[data-drawn]")
    visitor.go("Results", "Review in a grid")
    page.wait_for_selector("#trends .point")
    expect(page.locator(".tile[data-clean]:not([data-seen])")).to_have_count(0)
    page.keyboard.press("e")
    visitor.photograph("grid", ".tile:has(:checked)")


def show_method_editor(visitor: Visitor) -> None:
    visitor.go("Methods", METHOD, "Edit")
    visitor.photograph("method-editor", "#analyte", 680)
    visitor.go("Methods", "Simulated drugs in urine", "Edit")
    visitor.choose("Levels")
    visitor.photograph("method-levels", "#level-grid input", 420)


def show_upload(visitor: Visitor, folder: Path) -> None:
    """The demo's files again, without their worklist. One file is then replaced by another."""
    page = visitor.page
    write_demo(folder)
    visitor.go("Methods", METHOD, "Upload a batch")
    page.get_by_label("Batch name").fill("Simulated upload")
    page.locator("[name=simulated]").check()
    page.set_input_files("input[type=file]", sorted(folder.glob("*.mzML")))
    visitor.go("Upload")
    visitor.photograph("batch-injections", "form.injections", 640)
    visitor.go("Confirm roles and start")
    page.wait_for_selector(".map[data-ready-ms]")
    visitor.go("Furosemide", within=page.locator(".map"))
    visitor.photograph("analyte", "#trends .point")

    visitor.go("Simulated upload", "Injections")
    visitor.go("Replace", within=page.get_by_role("row").filter(has_text="07_SIM-1005.mzML"))
    page.set_input_files("input[type=file]", (folder / "03_SIM-1001.mzML").rename(folder / "07_SIM-1005_again.mzML"))
    page.get_by_label("Reason").fill("The wrong file was uploaded (simulated).")
    visitor.go("Replace")
    with page.expect_navigation(url="**/moved/*"):
        page.locator("a[href*='/moved/']").first.click()
    visitor.photograph("batch-moved", "main table", 290)


def show_fit(visitor: Visitor, folder: Path) -> None:
    """The demo has no verdict that depends on a fit, so this borrows the tests' case."""
    result = visitor.site.python(f"""
        from pathlib import Path
        from confirm_app.models import User
        from tests.views.results.test_fits import overlapped
        result = overlapped(User.objects.get(username="demo-analyst"), Path({str(folder)!r})).pk
    """)
    visitor.page.goto(f"{visitor.site.url}/results/{result}/")
    visitor.see_result("Oxymorphone", "The verdict depends on the fit")
    visitor.photograph("result-fit", "#result[data-drawn]")


def save(pictures: dict[str, Image.Image]) -> None:
    forgotten = {path.stem for path in (DOCS / "images").iterdir()} - NOT_SCREENSHOTS - set(pictures)
    assert not forgotten, f"This script does not take {sorted(forgotten)}"
    for name, picture in pictures.items():
        small = picture.convert("RGB").quantize(256, kmeans=1)  # k-means keeps the pale bands their colour
        small.save(DOCS / "images" / f"{name}.png", optimize=True)
    print(f"Saved {len(pictures)} pictures in docs/images.")


def main() -> None:
    problems: list[str] = []
    with tempfile.TemporaryDirectory() as temporary, chromium() as browser, watched_page(browser, problems) as page:
        folder = Path(temporary)
        site = Site(folder / "site")
        try:
            site.start("--demo").wait_for_jobs()
            page.set_viewport_size({"width": WIDTH, "height": HEIGHT})
            visitor = Visitor(site, page)
            follow_tutorial(visitor)
            show_trend(visitor)
            visitor.log_in_instead("demo-analyst")
            show_grids_and_curves(visitor)
            show_upload(visitor, folder / "upload")
            show_method_editor(visitor)
            show_fit(visitor, folder / "fit")
        finally:
            site.stop()
    assert not problems, problems
    save(visitor.pictures)


if __name__ == "__main__":
    main()
