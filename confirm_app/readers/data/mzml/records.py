"""Turning the values of an mzML record into a scan or a chromatogram."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from operator import itemgetter

from confirm_app.engine.errors import InputError
from confirm_app.engine.run import Chromatogram, Chromatograms, Monitored, Scan, ScanEvent, Values
from confirm_app.readers.data.binary import Payload, number
from confirm_app.readers.data.mzml.arrays import ArrayReader, place_of, units_per_minute
from confirm_app.readers.data.mzml.chromatograms import monitored_by
from confirm_app.readers.data.mzml.events import event_of
from confirm_app.readers.data.mzml.layout import Layout

MAX_KNOWN_EVENTS = 1000
MAX_KNOWN_CHROMATOGRAMS = 20_000
FEWEST_TOGETHER = 4  # fewer are decoded more quickly one by one
_OF_ONE_RECORD = {"id", "index", "defaultArrayLength", "time", "lowest_mz", "highest_mz"}
_OPTICAL_SPECTRA = {"MS:1000804", "MS:1000805", "MS:1000806", "MS:1000620"}
_SCAN_NUMBER = re.compile(r"\b(?:scan|scanId|spectrum)=(\d{1,15})\b")
_FUNCTION = re.compile(r"\b(?:function|experiment)=(\d{1,6})\b")


class RecordBuilder:
    """Builds the records that share a layout. What repeats from record to record is interpreted once."""

    def __init__(self, layout: Layout, keys: Sequence[str]) -> None:
        """`keys` names the texts that `build` is given, in their order: all the keys of the layout's values."""
        self._layout = layout
        self._keys = keys
        self._arrays = ArrayReader(layout)
        self._is_optical = "wavelength" in layout.arrays or not layout.terms.isdisjoint(_OPTICAL_SPECTRA)
        self._id, self._index, self._points = map(keys.index, ("id", "index", "defaultArrayLength"))
        self._time = keys.index("time") if "time" in keys else None
        settings = [position for position, key in enumerate(keys) if key not in _OF_ONE_RECORD]
        self._settings = itemgetter(*settings) if settings else itemgetter(slice(0))
        self._identity = itemgetter(self._id, *settings)
        self._events: dict[object, ScanEvent] = {}
        self._monitored: dict[object, Monitored | None] = {}

    def build(self, texts: tuple[str, ...], payloads: Sequence[Payload]) -> Scan | Chromatogram | None:
        """None for what is no mass spectrum and no ion chromatogram."""
        try:
            if self._layout.tag == "chromatogram":
                return self._chromatogram(texts, payloads)
            return None if self._is_optical else self._scan(texts, payloads)
        except InputError as error:
            raise InputError(error.faults[0].cause, place=place_of(self._layout.tag, texts[self._id])) from None

    def chromatograms(self, rows: list[tuple[str, ...]], payloads: Sequence[Sequence[Payload]]) -> Chromatograms:
        """A row of texts for each record, and a column of payloads for each array."""
        known = list(map(self._monitored.get, map(self._identity, rows)))
        found = known if all(known) else list(map(self._monitored_by, rows))
        places = [place for place, monitored in enumerate(found) if monitored]

        def read(positions: Sequence[int]) -> Iterable[tuple[Values, Values]]:
            wanted = [places[position] for position in positions]
            if len(wanted) >= FEWEST_TOGETHER:
                pick = itemgetter(*wanted)
                declared_points = [texts[self._points] for texts in pick(rows)]
                if arrays := self._arrays.read_together(declared_points, list(map(pick, payloads))):
                    return arrays
            return (
                self._arrays.read(rows[i][self._id], rows[i][self._points], [column[i] for column in payloads])
                for i in wanted
            )

        return Chromatograms(list(filter(None, found)), read)

    def _chromatogram(self, texts: tuple[str, ...], payloads: Sequence[Payload]) -> Chromatogram | None:
        if (monitored := self._monitored_by(texts)) is None:
            return None
        return monitored.with_arrays(partial(self._arrays.read, texts[self._id], texts[self._points], payloads))

    def _monitored_by(self, texts: tuple[str, ...]) -> Monitored | None:
        key = self._identity(texts)
        if (monitored := self._monitored.get(key)) is None:
            if len(self._monitored) > MAX_KNOWN_CHROMATOGRAMS:
                self._monitored.clear()
            monitored = self._monitored[key] = monitored_by(self._layout, dict(zip(self._keys, texts, strict=True)))
        return monitored

    def _scan(self, texts: tuple[str, ...], payloads: Sequence[Payload]) -> Scan:
        name, index = texts[self._id], texts[self._index]
        rt_min = None
        if self._time is not None and texts[self._time]:
            rt_min = number(texts[self._time], "time") / units_per_minute(self._layout.time_unit)
        if numbered := _SCAN_NUMBER.search(name):
            scan_number = int(numbered[1])
        else:
            scan_number = int(index) + 1 if index.isdecimal() and len(index) < 16 else 0
        function = found[1].zfill(6) if (found := _FUNCTION.search(name)) else ""
        key = function, self._settings(texts)
        if (event := self._events.get(key)) is None:
            if len(self._events) > MAX_KNOWN_EVENTS:
                self._events.clear()
            event = self._events[key] = event_of(self._layout, dict(zip(self._keys, texts, strict=True)), function)
        return Scan(event, scan_number, rt_min, partial(self._arrays.read, name, texts[self._points], payloads))
