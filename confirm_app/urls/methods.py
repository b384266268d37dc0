from django.urls import path

from confirm_app.views.methods import approval, choices, editor, levels, new, proposals, validation, versions

urlpatterns = [
    path("methods/", versions.method_list, name="method_list"),
    path("methods/new/", new.method_new, name="method_new"),
    path("methods/<int:method_pk>/import/", new.method_new, name="method_import"),
    path("methods/spectra/", choices.method_spectra, name="method_spectra"),
    path("methods/versions/<int:pk>/", versions.method_version, name="method_version"),
    path("methods/versions/<int:pk>/differences/", versions.method_differences, name="method_differences"),
    path("methods/versions/<int:pk>/export.<str:kind>", versions.method_export, name="method_export"),
    path("methods/versions/<int:pk>/edit/", editor.method_edit, name="method_edit"),
    path("methods/versions/<int:pk>/approval/", approval.method_approval, name="method_approval"),
    path("methods/versions/<int:pk>/approve/", approval.method_approve, name="method_approve"),
    path("methods/versions/<int:pk>/rename/", approval.method_rename, name="method_rename"),
    path("methods/versions/<int:pk>/retire/", approval.method_set_retired, {"retired": True}, name="method_retire"),
    path(
        "methods/versions/<int:pk>/reinstate/", approval.method_set_retired, {"retired": False}, name="method_reinstate"
    ),
    path("methods/<int:pk>/validation/", validation.method_validation, name="method_validation"),
    path("methods/<int:pk>/validation/draft/", validation.validation_draft_pdf, name="validation_draft_pdf"),
    path("methods/<int:pk>/validation/sign/", validation.validation_sign, name="validation_sign"),
    path("validations/<int:pk>/pdf/", validation.validation_pdf, name="validation_pdf"),
    path("policy/", approval.site_policy, name="site_policy"),
    path("methods/drafts/<int:pk>/", editor.method_draft, name="method_draft"),
    path("methods/drafts/<int:pk>/save/", editor.method_draft_save, name="method_draft_save"),
    path("methods/drafts/<int:pk>/discard/", editor.method_draft_discard, name="method_draft_discard"),
    path("methods/drafts/<int:pk>/levels/", levels.method_draft_levels, name="method_draft_levels"),
    path("methods/drafts/<int:pk>/proposal/", proposals.method_proposal, name="method_proposal"),
]
