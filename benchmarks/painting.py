"""Scripts that end after the browser's next frame, so that painting is counted."""

PAINTED = "await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));"
SINCE_NAVIGATION = f"async () => {{ {PAINTED} return performance.now(); }}"
