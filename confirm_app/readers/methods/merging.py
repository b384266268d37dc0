"""A new list of analytes in place of a method's own."""

from collections.abc import Collection, Sequence

from msgspec.structs import replace

from confirm_app.engine.differences import earlier_selves
from confirm_app.engine.errors import Fault, InputError
from confirm_app.engine.method import Analyte, Level, Method
from confirm_app.engine.method_words import QUANTITY_FIELDS
from confirm_app.readers.tables.amounts import same_unit


def with_analytes(
    base: Method, analytes: Sequence[Analyte], columns: Collection[str], *, levels: bool = True
) -> Method:
    """`columns` are the fields that the list has. Without `levels`, the method's are about to be replaced.

    An analyte keeps its amounts, also under a new name, and what the list does not say of its curve and limits.
    A cut-off that was lost in silence would make every trace a positive.
    """
    by_name = {analyte.name.casefold(): analyte for analyte in base.analytes}
    earlier = {one.name: by_name.pop(one.name.casefold()) for one in analytes if one.name.casefold() in by_name}
    earlier |= earlier_selves(list(by_name.values()), [one for one in analytes if one.name not in earlier])
    merged, faults, quantified = [], [], base.quantified if levels else set()
    for analyte in analytes:
        if former := earlier.get(analyte.name):
            kept = {field: getattr(former, field) for field in QUANTITY_FIELDS if field not in columns}
            rests_on_unit = former.name in quantified or any(map(kept.get, ("cutoff", "lloq", "uloq")))
            kept["unit"] = analyte.unit or (former.unit if rests_on_unit or "unit" not in columns else "")
            if rests_on_unit and former.unit and not same_unit(kept["unit"], former.unit):
                cause = f"the list gives the unit {analyte.unit!r}, but the method's figures are in {former.unit!r}"
                faults.append(
                    Fault(analyte.name, f"{cause}; give its levels, cutoff, lloq and uloq again in the new unit")
                )
            analyte = replace(analyte, **kept)
        merged.append(analyte)
    if faults:
        raise InputError.of(faults)
    names = {earlier[one.name].name: one.name for one in merged if one.name in earlier and one.is_target}
    followed = [
        Level(level.name, {names[name]: amount for name, amount in level.amounts.items() if name in names})
        for level in (base.levels if levels else ())
    ]
    return replace(base, analytes=merged, levels=[level for level in followed if level.amounts])
