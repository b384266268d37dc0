"""The standards. Each module here is one edition and offers it as `STANDARD`."""

from importlib import import_module
from pkgutil import iter_modules

from confirm_app.engine.checks.limits import Parameter
from confirm_app.engine.checks.standard import Standard
from confirm_app.engine.errors import InputError

__all__ = ["STANDARDS", "Parameter", "Standard", "get_standard"]

_FOUND = [import_module(f"{__name__}.{module.name}").STANDARD for module in iter_modules(__path__)]
STANDARDS: dict[str, Standard] = {standard.id: standard for standard in _FOUND}


def get_standard(id: str) -> Standard:
    if id not in STANDARDS:
        raise InputError(f"{id!r} is not a known standard; choose from {', '.join(STANDARDS)}", place="standard")
    return STANDARDS[id]
