"""A batch's name, method and reference material."""

from django import forms

from confirm_app.models import Batch
from confirm_app.views.batches.common import version_choices
from confirm_app.views.seen import SeenForm

MATERIAL = ("material_kind", "material_source", "material_lot")
DETAILS = ("name", *MATERIAL)


class DetailsForm(SeenForm):
    name = forms.CharField(label="Batch name", max_length=200)
    material_kind = forms.ChoiceField(
        label="Kind", required=False, choices=[("", "Not recorded"), *Batch.Material.choices]
    )
    material_source = forms.CharField(label="Source", required=False, max_length=200)
    material_lot = forms.CharField(label="Lot", required=False, max_length=200)


class NewBatchForm(DetailsForm):
    method_version = forms.ChoiceField(label="Method", choices=lambda: [("", "Choose…"), *version_choices()])
    simulated = forms.BooleanField(label="These data are simulated", required=False)
    start = forms.BooleanField(label="Start at once if a worklist states every role", required=False, initial=True)
