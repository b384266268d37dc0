"""The free text that the samples' reports would print otherwise than it was typed."""

from collections.abc import Iterable
from typing import NamedTuple

from confirm_app.models import Batch
from confirm_app.queries.account.whole import Account
from confirm_app.queries.account.wording import typed_lines
from confirm_app.queries.privacy import SampleNames
from confirm_app.queries.samples import samples_of


class Masked(NamedTuple):
    typed: str
    printed: str
    samples: list[str]  # in whose reports


def masked_texts(batch: Batch, account: Account, further: Iterable[str] = ()) -> list[Masked]:
    """Each entry is put into words as each sample's report would put it. `further` texts go into every report."""
    samples = samples_of(batch.injections.filter(number__in=account.covered))
    of_number = {each.number: sample for sample in samples for each in sample.injections if each.batch_id == batch.pk}
    others = {each.batch_id for sample in samples for each in sample.injections} - {batch.pk}
    names = SampleNames(batch.pk, account.injections, account.last_change, account.links, others)
    everywhere = [batch.name, str(batch.method_version), batch.material_source, batch.material_lot, *further]
    found: dict[tuple[str, str], list[str]] = {}
    reported = set(batch.reports.values_list("injection__number", flat=True))  # a former sample's is issued again
    for injection in account.injections:
        if injection.number in account.covered and (injection.role == "sample" or injection.number in reported):
            sample = of_number.get(injection.number)
            members = [(each.batch_id, each.number) for each in sample.injections] if sample else []
            voice = names.voice_for(injection.number, members)
            for text in (*everywhere, *(row.reason for row in (sample.reinjections if sample else ()))):
                voice.typed(text)
            for entry in account.entries:
                if entry.concerns is None or injection.number in entry.concerns:
                    typed_lines(entry, voice)
            for pair in voice.masked.items():
                found.setdefault(pair, []).append(injection.name)
    return [Masked(*pair, samples) for pair, samples in found.items()]
