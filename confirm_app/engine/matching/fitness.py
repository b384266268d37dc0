"""Whether the trace that was chosen for an ion shows what the method asks for."""

from confirm_app.engine.matching.choice import ENERGY_TOLERANCE
from confirm_app.engine.matching.targets import Target
from confirm_app.engine.matching.transitions import Transition

NOT_ACCURATE = "Not accurate mass"  # how the reason begins
ROUNDING_DA = 1e-4  # of the masses and widths that files state
WIDEST_UNIT_DA = 2.5  # a quadrupole's widest usual setting

Caveats = tuple[tuple[str, str], ...]  # the kind and the message of each doubt


def why_not_accurate(target: Target, trace: Transition) -> str:
    """A stored chromatogram has no masses, so only a range that lies within the ion's tolerance can vouch for one."""
    if not target.ion.tolerance_ppm or trace.summed_da is None:
        return ""
    allowed_da, off_da = 2 * target.tolerance_da, abs(trace.masses[1] - target.ion.mz)
    if trace.summed_da > allowed_da + ROUNDING_DA:
        fault = (
            f"covers a mass range of {trace.summed_da:g} Da, "
            f"but {target.ion.tolerance_ppm:g} ppm allows only {allowed_da:.2g} Da"
        )
    elif off_da > target.tolerance_da + ROUNDING_DA:
        fault = f"is of m/z {trace.masses[1]:.10g}, more than {target.ion.tolerance_ppm:g} ppm away"
    else:
        return ""
    option = "--srmAsSpectra" if trace.masses[0] else "--simAsSpectra"
    return f"{NOT_ACCURATE}: the file's chromatogram {fault}. Convert the file again, with msconvert {option}"


def width_caveats(target: Target, trace: Transition) -> Caveats:
    if target.ion.tolerance_ppm and trace.summed_da is None:
        cause = "does not state its width, so nothing shows that the mass is within its tolerance in ppm"
    elif trace.summed_da and trace.summed_da > max(2 * target.tolerance_da, WIDEST_UNIT_DA):
        cause = f"covers a mass range of {trace.summed_da:g} Da, so it may include other masses"
    else:
        return ()
    return (("mass_window", f"The chromatogram of m/z {target.ion.label} {cause}."),)


def energy_caveats(target: Target, acquired: float | None, tolerance: float = ENERGY_TOLERANCE) -> Caveats:
    """Negative-mode energies are written with either sign."""
    wanted = target.ion.collision_energy
    if not wanted or not acquired or abs(abs(acquired) - abs(wanted)) <= tolerance:
        return ()
    message = f"m/z {target.ion.label} was acquired at collision energy {acquired:g}, but the method gives {wanted:g}."
    return (("collision_energy", message),)
