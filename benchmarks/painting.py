"""Scripts that end after the browser's next frame, so that painting is counted."""

PAINTED = "await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));"
SINCE_NAVIGATION = f"async () => {{ {PAINTED} return performance.now(); }}"


def until(condition: str) -> str:
    """Playwright gives a script no time limit, so it needs one of its own."""
    return f"""for (const limit = performance.now() + 60_000; !({condition}); ) {{
    if (performance.now() > limit) throw new Error("The page did not change within a minute.");
    await new Promise((done) => setTimeout(done));
  }}"""
