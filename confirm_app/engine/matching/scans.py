"""Choosing, among the scans that cover an ion, those that repeat one measurement and so make a trace."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from confirm_app.engine.inventory import SCAN_NAMES, Inventory
from confirm_app.engine.matching.choice import ENERGY_TOLERANCE, choose, has_energy, several_energies
from confirm_app.engine.matching.coverage import POINT_RANGE_DA
from confirm_app.engine.matching.fitness import energy_caveats
from confirm_app.engine.matching.targets import Target
from confirm_app.engine.method import Acquisition, Polarity
from confirm_app.engine.run import Range, ScanEvent
from confirm_app.engine.traces import Array, IonSource

Rows = NDArray[np.intp]

WIDE_ISOLATION_DA = 5.0  # above this, a window was not aimed at one precursor
UNLIMITED_ISOLATION_DA = 1000.0  # reported for all-ion scans that state no range
TRIGGER_TOLERANCE_DA = 0.02  # between an accurate precursor and the mass that triggered a scan
TRIGGERED_ENERGY_TOLERANCE = 2  # the energy of a triggered scan often follows the mass that triggered it
MIN_REGULAR_SCANS = 5
NOT_TRIGGERED = "No product-ion scan that covers this ion was triggered in the search window"
_MONITORING: dict[Acquisition | None, Acquisition] = {"full_scan": "sim", "product_scan": "srm"}


@dataclass(frozen=True, slots=True)
class Channel:
    """Scans that may share a trace."""

    event: ScanEvent  # the first of them
    rows: Rows
    span_min: Range  # over the whole run
    scans: int  # over the whole run
    monitored: bool  # the scans cover single masses only, whatever the file calls them

    @property
    def polarity(self) -> Polarity | None:
        return self.event.polarity

    @property
    def collision_energy(self) -> float | None:
        return self.event.collision_energy


class ScanChooser:
    def __init__(self, rt_min: Array, inventory: Inventory, preferred: Acquisition | None) -> None:
        """`rt_min` has the time of each row."""
        self._rt_min = rt_min
        self._spans = inventory.events
        self._has_survey = inventory.has_survey
        self._preferred = preferred
        self._survey_energy: dict[Polarity | None, float] = {}
        for event in inventory.events:
            if event.acquisition == "full_scan":
                energy = abs(event.collision_energy or 0)
                self._survey_energy[event.polarity] = min(energy, self._survey_energy.get(event.polarity, energy))

    def choose(
        self, target: Target, rows_by_event: dict[ScanEvent, Rows], *, has_survey_ion: bool
    ) -> tuple[Rows, IonSource] | str:
        """The rows of the target's trace in time order, or why there is none. Empty: no scan is in its window.

        Where a survey ion of the analyte shows its peak, a scan may have been triggered on a flank outside the window.
        """
        channels = [channel for channel in self._channels(rows_by_event) if self._can_give(channel, target)]
        in_window = [channel for channel in channels if self._in_window(channel, target)]
        choice = self._best(target, in_window)
        may_lack_scans = choice in ("", NOT_TRIGGERED) if isinstance(choice, str) else choice[1].data_dependent
        if has_survey_ion and may_lack_scans and len(in_window) < len(channels):
            wider = self._best(target, channels)
            if not isinstance(wider, str) and wider[1].data_dependent:
                return wider
        return choice

    def _best(self, target: Target, channels: list[Channel]) -> tuple[Rows, IonSource] | str:
        if not channels:
            return ""
        best_rank = min(self._rank(channel, target) for channel in channels)
        channels = [channel for channel in channels if self._rank(channel, target) == best_rank]
        triggered = self._triggered(channels)
        chosen = _triggered_by(target, channels) if triggered else choose(target, _best_aimed(target, channels))
        if isinstance(chosen, str):
            return chosen
        rows = np.concatenate([channel.rows for channel in chosen])
        return rows[self._rt_min[rows].argsort(kind="stable")], _source(target, chosen[0], triggered)

    def _channels(self, rows_by_event: dict[ScanEvent, Rows]) -> list[Channel]:
        if len(rows_by_event) == 1:
            return [self._channel(rows_by_event, rows_by_event)]
        alike = defaultdict(list)
        for event in rows_by_event:
            alike[replace(event, mz_ranges=(), range_follows_signal=False)].append(event)
        channels = []
        for events in alike.values():
            # A range that was set recurs. Ranges that follow the signal, and lists of monitored masses, part nothing.
            recurring = sum(self._spans[event].scans for event in events) >= MIN_REGULAR_SCANS * len(events)
            recurring = recurring and not any(event.range_follows_signal for event in events)
            if recurring and any(high - low > POINT_RANGE_DA for event in events for low, high in event.mz_ranges):
                channels += [self._channel([event], rows_by_event) for event in events]
            else:
                channels.append(self._channel(events, rows_by_event))
        return channels

    def _channel(self, events: Iterable[ScanEvent], rows_by_event: dict[ScanEvent, Rows]) -> Channel:
        spans = [self._spans[event] for event in events]
        span_min = (min(span.first_min for span in spans), max(span.last_min for span in spans))
        rows = np.concatenate([rows_by_event[event] for event in events])
        monitored = all(e.mz_ranges and all(high - low <= POINT_RANGE_DA for low, high in e.mz_ranges) for e in events)
        return Channel(next(iter(events)), rows, span_min, sum(span.scans for span in spans), monitored)

    def _can_give(self, channel: Channel, target: Target) -> bool:
        """A product ion comes from MS1 only if those are all-ion scans. Survey scans often state an energy too."""
        if channel.event.acquisition != "full_scan" or target.ion.precursor_mz is None:
            return True
        return self.fragments_all(channel.event) or has_energy(channel, target.ion.collision_energy)

    def fragments_all(self, event: ScanEvent) -> bool:
        if event.acquisition != "full_scan":
            return False
        return abs(event.collision_energy or 0) > self._survey_energy[event.polarity] + ENERGY_TOLERANCE

    def _in_window(self, channel: Channel, target: Target) -> bool:
        times = self._rt_min[channel.rows]
        return bool(np.count_nonzero((times >= target.search_min[0]) & (times <= target.search_min[1])))

    def _rank(self, channel: Channel, target: Target) -> tuple[bool, ...]:
        """Lower is better: the kind of scan that the method names, then the most direct kind."""
        event, ion = channel.event, target.ion
        return (
            _acquisition(target, event) != self._preferred,
            ion.collision_energy is not None and not has_energy(channel, ion.collision_energy),
            event.polarity is None,  # old converters store UV spectra as MS1 scans without one
            self.fragments_all(event),
            event.acquisition in ("precursor_scan", "neutral_loss"),
            bool(ion.tolerance_ppm) and event.experiment.startswith("ITMS"),
            bool(event.data_dependent),
            (_isolation_width(target, event) or 0) > WIDE_ISOLATION_DA,
            event.acquisition == "full_scan",
        )

    def _triggered(self, channels: Sequence[Channel]) -> bool:
        """Few files say so. Scans that were scheduled come at an even pace; triggered ones are few or scattered."""
        event = channels[0].event
        if event.acquisition != "product_scan" or event.data_dependent is not None:
            return bool(event.data_dependent)
        wide = event.fixed_mz is None or (event.isolation and np.ptp(event.isolation) > WIDE_ISOLATION_DA)
        if wide or not self._has_survey:
            return False
        longest = max(channels, key=lambda channel: len(channel.rows))
        steps = np.diff(np.sort(self._rt_min[longest.rows]))
        return len(longest.rows) < MIN_REGULAR_SCANS or bool(steps.max() > 4 * np.median(steps))


def _best_aimed(target: Target, channels: list[Channel]) -> list[Channel]:
    """Keeps one isolation window, and leaves out occasional scans such as those of a lock mass."""
    if len(channels) == 1:
        return channels

    def aim(channel: Channel) -> tuple[float, float]:
        event, precursor_mz = channel.event, target.ion.precursor_mz
        if event.acquisition != "product_scan" or precursor_mz is None:
            return 0, 0
        centre = sum(event.isolation) / 2 if event.isolation else event.fixed_mz or precursor_mz
        width = _isolation_width(target, event) or 1
        return round(abs(centre - precursor_mz) / width, 5), centre

    def pace(channel: Channel) -> float:
        return (channel.scans - 1) / max(channel.span_min[1] - channel.span_min[0], 1e-9)

    best = min(map(aim, channels))
    channels = [channel for channel in channels if aim(channel) == best]
    fastest = max(map(pace, channels))
    channels = [channel for channel in channels if pace(channel) >= fastest / 2]
    return sorted(channels, key=lambda channel: channel.event.experiment)


def _triggered_by(target: Target, channels: list[Channel]) -> list[Channel] | str:
    """Triggered scans of one precursor differ a little in mass and energy, and still belong together."""
    ion = target.ion
    if ion.precursor_mz is not None:
        reach_da = max(TRIGGER_TOLERANCE_DA, target.tolerance_da)
        channels = [c for c in channels if abs((c.event.fixed_mz or 0) - ion.precursor_mz) <= reach_da]
    if not channels:
        return NOT_TRIGGERED
    if len({channel.polarity for channel in channels} - {None}) > 1:
        return choose(target, channels)
    energies = sorted({round(abs(c.collision_energy)) for c in channels if c.collision_energy is not None})
    if energies and energies[-1] - energies[0] > TRIGGERED_ENERGY_TOLERANCE:
        return several_energies(energies)
    return [channel for channel in channels if channel.event.experiment == channels[0].event.experiment]


def _acquisition(target: Target, event: ScanEvent) -> Acquisition | None:
    return "product_scan" if event.acquisition == "full_scan" and target.ion.precursor_mz else event.acquisition


def _isolation_width(target: Target, event: ScanEvent) -> float | None:
    if _acquisition(target, event) != "product_scan":
        return None
    if event.isolation:
        return round(event.isolation[1] - event.isolation[0], 4)
    if event.fixed_mz is not None:
        return None
    return event.mz_ranges[-1][1] - event.mz_ranges[0][0] if event.mz_ranges else UNLIMITED_ISOLATION_DA


def _source(target: Target, channel: Channel, triggered: bool) -> IonSource:
    event = channel.event
    acquisition = _acquisition(target, event)
    if channel.monitored and acquisition in _MONITORING and not triggered:
        acquisition = _MONITORING[acquisition]
    label = f"{event.polarity or ''} {SCAN_NAMES[acquisition]}".strip()
    if event.isolation and not triggered:
        label += f" of {event.isolation[0]:.7g} to {event.isolation[1]:.7g}"
    elif event.fixed_mz is not None:
        label += f" of {event.fixed_mz:.7g}"
    if event.collision_energy:
        label += f" at collision energy {event.collision_energy:g}"
    energy = event.collision_energy if target.ion.precursor_mz else None  # that of a survey scan means nothing
    return IonSource(
        acquisition=acquisition,
        label=label,
        isolation_width=_isolation_width(target, event),
        resolution=event.resolution,
        data_dependent=triggered,
        caveats=energy_caveats(target, energy, TRIGGERED_ENERGY_TOLERANCE if triggered else ENERGY_TOLERANCE),
    )
