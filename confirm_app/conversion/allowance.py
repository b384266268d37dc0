"""How much time and memory a job may take. A converter gets the same, on the site and in `evaluate`."""

import os
from typing import NamedTuple

from confirm_app.engine.errors import InputError

TIME_VARIABLE, MEMORY_VARIABLE = "MSCONFIRM_JOB_TIME_LIMIT_S", "MSCONFIRM_JOB_MEMORY_LIMIT_MB"


class Allowance(NamedTuple):
    time_s: int = 1800
    memory_mb: int = 4000


def allowance_from_environment() -> Allowance:
    values = []
    for name, default in zip((TIME_VARIABLE, MEMORY_VARIABLE), Allowance(), strict=True):
        text = os.environ.get(name, "").strip() or str(default)
        if not text.isdecimal() or int(text) < 1:
            raise InputError(f"{name} must be a whole number above zero, not {text!r}")
        values.append(int(text))
    return Allowance(*values)
