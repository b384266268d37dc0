"""How injections are named and free text is given, to the laboratory and in one client's report."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, partial
from pathlib import PurePath

import msgspec
from django.db.models import Q
from msgspec.structs import replace

from confirm_app.engine.batch.records import Decision, InjectionRecord
from confirm_app.models import Change, Injection, Result

ANOTHER_SAMPLE = "[another sample]"

# A name such as "2" or "B" tells nothing of a client. It is taken for a count unless the text calls it a sample.
_COMMONPLACE = re.compile(r"\d{1,3}|\w")
_CALLED_A_SAMPLE = re.compile(r"\b(?:sample|case|ID)\s+(?:#|no\.\s*)?\Z", re.IGNORECASE)
_DIGITS_OF_A_CASE_NUMBER = 5
_WORD = re.compile(r"[^\W_]+(?:[-/.][^\W_]+)*")
_FIGURE = re.compile(r"\d{4}|\d+\.\d+")
_WORDS_A_QUERY = 200


class Voice:
    """For those who may see the whole batch: everything as it is."""

    def identifies(self, injection: InjectionRecord | None) -> bool:
        """Whether the reader may have this injection's name, ID and file name."""
        return True

    def name(self, injection: InjectionRecord) -> str:
        return injection.name

    def typed(self, text: str) -> str:
        return text

    def decision(self, decision: Decision) -> Decision:
        return replace(
            decision,
            left_out=[replace(item, reason=self.typed(item.reason)) for item in decision.left_out],
            set_aside=[replace(item, reason=self.typed(item.reason)) for item in decision.set_aside],
            evidence=[replace(item, note=self.typed(item.note)) for item in decision.evidence],
            linked=[replace(link, label=self.typed(link.label)) for link in decision.linked],
            waiver=decision.waiver and replace(decision.waiver, reason=self.typed(decision.waiver.reason)),
        )


class SampleNames:
    """Each name, ID and file name that the samples of a batch, and of those linked to it, have had up to a change.

    The `further` batches count as they are now.
    """

    def __init__(
        self,
        batch: int,
        injections: Sequence[InjectionRecord],
        change: int,
        links: Sequence[tuple[int, int]] = (),
        further: Collection[int] = (),
    ) -> None:
        linked = Result.including_retired.select_related("injection").in_bulk([pk for _, pk in links])
        batches = {batch, *(result.batch_id for result in linked.values())}
        wanted = Q(batch__in=batches, pk__lte=change) | Q(batch__in=further)
        runs = Change.objects.filter(wanted, kind=Change.Kind.PROCESSING).order_by("pk")
        known = [
            ((pk, injection.number), injection)
            for pk, stored in runs.values_list("batch", "shots")
            for injection in msgspec.convert(stored, list[InjectionRecord])
        ]
        known += [((each.batch_id, each.number), each.record) for each in Injection.on_record.filter(batch__in=further)]
        known += [((batch, injection.number), injection) for injection in injections]
        self._batch, self._present = batch, dict(known)
        self._links = [(number, (linked[pk].batch_id, linked[pk].injection.number)) for number, pk in links]
        self._owners: dict[str, set[tuple[int, int]]] = {}
        spellings = {
            (key, form) for key, injection in known if self._present[key].role == "sample" for form in _forms(injection)
        }
        for key, form in spellings:
            self._owners.setdefault(_folded(form), set()).add(key)
        self._pattern = _pattern_of({form for _, form in spellings})
        self._without_files = {
            name for key, injection in known if self._present[key].role == "sample" for name in _names(injection)
        }
        self._naming: dict[str, bool] = {}  # whether a text holds any name; most are asked about once for each sample

    def voice_for(self, number: int, members: Iterable[tuple[int, int]] = ()) -> "ClientVoice":
        """`members` are the sample's other injections, each by its batch and number."""
        keys = {(self._batch, number), *(key for linking, key in self._links if linking == number), *members}
        return ClientVoice(self, self.injections_of(keys))

    def injections_of(self, keys: Iterable[tuple[int, int]]) -> dict[tuple[int, int], InjectionRecord]:
        return {key: self._present[key] for key in keys if key in self._present}

    @cached_property
    def _pattern_of_names(self) -> re.Pattern[str]:
        return _pattern_of(self._without_files)

    def masked(self, text: str, own: "_Own") -> str:
        """Only present names count as the sample's own: after a mix-up, its former name is another's."""

        def replacement(match: re.Match[str], in_file_name: bool = False) -> str:
            form = _folded(match[0])
            if form in own.names or own.is_within_harmless(match):
                return match[0]
            if _COMMONPLACE.fullmatch(form) and (in_file_name or not _CALLED_A_SAMPLE.search(text, 0, match.start())):
                return match[0]
            if form in own.files and not in_file_name:  # its own file may be named after another client
                return self._pattern_of_names.sub(partial(replacement, in_file_name=True), match[0])
            within = {form, *(word for word in form.split() if not _COMMONPLACE.fullmatch(word))} - own.names
            foreign = within if in_file_name else within - own.files
            theirs = any(self._owners.get(part, set()).difference(own.keys) for part in foreign)
            return ANOTHER_SAMPLE if theirs or form not in self._owners else match[0]

        if text not in self._naming:
            self._naming[text] = bool(self._pattern.search(text))
        return self._pattern.sub(replacement, text) if self._naming[text] else text


class _Own:
    """What one client may read, folded."""

    def __init__(self, injections: dict[tuple[int, int], InjectionRecord], harmless: Iterable[str]) -> None:
        self.keys, self._harmless = injections.keys(), {each for each in harmless if _words(each)}
        self.names = {_folded(form) for forms in (self._harmless, *map(_names, injections.values())) for form in forms}
        self.files = {_folded(form) for injection in injections.values() for form in _forms(injection)}
        self._longest = max(map(len, self._harmless), default=0)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return _pattern_of(self._harmless)

    def is_within_harmless(self, match: re.Match[str]) -> bool:
        """A sample named "D3" must not rename Morphine-d3."""
        near = self._pattern.finditer(
            match.string, max(0, match.end() - self._longest), match.start() + self._longest + 2
        )
        return any(each.start() <= match.start() and match.end() <= each.end() for each in near)


class ClientVoice(Voice):
    """For one sample's report. Every other injection is given by its role and its place in the order."""

    def __init__(
        self, names: SampleNames, own: dict[tuple[int, int], InjectionRecord], harmless: Iterable[str] = ()
    ) -> None:
        """`harmless` words stay even if a sample is named after one."""
        self._names, self._own = names, own
        self._forms = _Own(own, harmless)
        self.masked: dict[str, str] = {}  # each text that was altered so far, and what became of it

    def identifies(self, injection: InjectionRecord | None) -> bool:
        return injection in self._own.values()

    def name(self, injection: InjectionRecord) -> str:
        if self.identifies(injection):
            return injection.name
        role = "Another sample" if injection.role == "sample" else Injection.Role(injection.role).label
        return f"{role} (injection {injection.order})"

    def typed(self, text: str) -> str:
        if (masked := self._names.masked(text, self._forms)) != text:
            self.masked[text] = masked
        return masked


class PackageVoice(ClientVoice):
    """It also masks a case number that belongs to a sample of any other batch of the site."""

    def __init__(
        self, names: SampleNames, own: dict[tuple[int, int], InjectionRecord], harmless: Iterable[str] = ()
    ) -> None:
        super().__init__(names, own, harmless)
        self._is_foreign = dict.fromkeys(
            (word for form in self._forms.names | self._forms.files for word in _case_numbers(form)), False
        )

    def typed(self, text: str) -> str:
        text = super().typed(text)
        if not (numbers := _case_numbers(text)):
            return text
        self._look_up([word for word in numbers if word.lower() not in self._is_foreign])
        return _WORD.sub(lambda word: ANOTHER_SAMPLE if self._is_foreign.get(word[0].lower()) else word[0], text)

    def _look_up(self, words: list[str]) -> None:
        for start in range(0, len(words), _WORDS_A_QUERY):
            some = words[start : start + _WORDS_A_QUERY]
            spellings = {spelling for word in some for spelling in (word, word.upper())}
            samples = Injection.on_record.filter(Q(sample_id__in=spellings) | Q(name__in=spellings), role="sample")
            known = {name.lower() for names in samples.order_by().values_list("name", "sample_id") for name in names}
            self._is_foreign |= {word.lower(): word.lower() in known for word in some}


def _case_numbers(text: str) -> set[str]:
    """Words with four digits or more, but no year and no figure."""
    return {word for word in _WORD.findall(text) if sum(map(str.isdigit, word)) > 3 and not _FIGURE.fullmatch(word)}


def _pattern_of(forms: set[str]) -> re.Pattern[str]:
    # The longest first, so that "A 1" is not found inside a sample's own "A 1 repeat".
    ordered = sorted(forms, key=len, reverse=True)
    choices = "|".join(r"[\s_]+".join(map(re.escape, _words(form))) for form in ordered) or "(?!)"
    return re.compile(rf"(?<![0-9a-z])(?<!\d\.)(?:{choices})(?![0-9a-z]|\.\d)", re.IGNORECASE)


def _forms(injection: InjectionRecord) -> set[str]:
    return _names(injection) | {name for name in (injection.file, PurePath(injection.file).stem) if _words(name)}


def _names(injection: InjectionRecord) -> set[str]:
    """People also write a case's number without the rest of its name."""
    names = {injection.name, injection.sample_id}
    words = {word for name in names for word in _WORD.findall(name)}
    names |= {word for word in words if sum(map(str.isdigit, word)) >= _DIGITS_OF_A_CASE_NUMBER}
    return {name for name in names if _words(name)}


def _folded(text: str) -> str:
    return " ".join(_words(text.lower()))


def _words(text: str) -> list[str]:
    """A file's name often has an underscore for a space."""
    return text.replace("_", " ").split()
