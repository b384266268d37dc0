"""How a batch was processed, in words for pages and reports."""

from confirm_app.engine.method import Settings

_ABUNDANCES = {
    "area": "Abundances are areas of the unsmoothed traces above the local baseline.",
    "height": "Abundances are heights of the smoothed traces above the local baseline.",
    "spectrum": "Abundances are intensities in the spectrum of the peak.",
}


def snr_definition(settings: Settings) -> str:
    formula, noise = ("H/s", "s the root-mean-square") if settings.noise == "rms" else ("2H/h", "h the peak-to-peak")
    return (
        f"S/N = {formula}, with H the height above the local baseline and {noise} noise of the unsmoothed trace in a "
        "peak-free stretch nearby, after removing its drift. Where a trace has no measurable noise, a peak needs five "
        "consecutive non-zero scans."
    )


def processing_description(settings: Settings) -> str:
    points = settings.smoothing_points
    if points is not None and points < 3:
        smoothing = "without smoothing"
    else:
        span = "about two thirds of the peak's width" if points is None else f"{(points + 1) // 2 * 2 - 1} points"
        smoothing = f"after triangular smoothing over {span}"
    background = (
        f"minus the mean of up to {settings.background_scans} from outside the peak"
        if settings.background_scans
        else "without background subtraction"
    )
    overlaps = (
        "by fitting one shape to all of a compound's ions, or by a drop where no reliable fit is found"
        if settings.fit_overlaps and settings.abundance != "spectrum"
        else "by a drop or a skim"
    )
    return (
        "Peaks are found on all ions together and integrated between the same bounds, unless an analyst sets them "
        "apart. The baseline is straight, or curved where it follows a broad background. Overlapping peaks are "
        f"separated {overlaps}. "
        f"{_ABUNDANCES[settings.abundance]} Apex, height and width are read {smoothing}. Where there are scans, "
        f"a spectrum is the mean of up to {settings.spectrum_scans} at the apex, {background}."
    )
