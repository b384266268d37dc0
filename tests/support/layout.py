"""Looking at a page on a small screen, or with the browser's text size raised."""

from pathlib import Path

FAULTS = Path(__file__).with_suffix(".js").read_text().partition("\n")[2]
# Width, height and the browser's text size, which is 16 unless the user has changed it.
SCREENS = {"laptop": (1366, 640, 16), "phone": (360, 740, 16), "large text": (1366, 768, 32)}


def layout_faults(page, screens=SCREENS):
    """Of the page that is open, on each of the screens."""
    browser, faults = page.context.new_cdp_session(page), []
    for screen in screens:
        width, height, text = SCREENS[screen]
        browser.send("Page.setFontSizes", {"fontSizes": {"standard": text, "fixed": text}})
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_function(
            """() => [...document.querySelectorAll(".js-plotly-plot")].every((plot) => !plot.clientWidth
                || plot.querySelector(".main-svg").getAttribute("width") == plot.clientWidth)"""
        )
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        faults += [f"{screen}: {fault}" for fault in page.evaluate(FAULTS)]
    browser.send("Page.setFontSizes", {"fontSizes": {"standard": 16, "fixed": 13}})
    return faults
