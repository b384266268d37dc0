"""Tests that are marked `slow` run only with `--slow`, which CI sets."""


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also test faults, installing, upgrading and every route")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("slow"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("slow")])
        items[:] = [item for item in items if not item.get_closest_marker("slow")]


def pytest_terminal_summary(terminalreporter, config):
    if not config.getoption("slow"):
        terminalreporter.write_line("The slow tests were left out. To run them too, add --slow.")
