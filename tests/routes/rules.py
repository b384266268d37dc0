"""Who may use each route, written down apart from the views. A route that is not here fails the walk."""

ANALYSTS = {"analyst", "supervisor"}
PEOPLE = ANALYSTS | {"auditor", "admin"}
ACCOUNTS = PEOPLE | {"lims"}
ANYBODY = ACCOUNTS | {"anonymous"}

_GROUPS = [
    ("GET POST", ANYBODY, "login login_code first_admin set_password"),
    ("GET", ANYBODY, "healthz api_schema api_docs"),
    ("GET POST", PEOPLE, "account second_factor notification_list token_list verification_list"),
    ("POST", PEOPLE, "logout token_revoke"),
    (
        "GET",
        PEOPLE,
        """session notification_open status home search plotly_js audit_list audit_export audit_event
        verification_detail
        batch_detail batch_reason batch_progress batch_moves batch_setup batch_review batch_signoff injection_file
        analyte_detail result_detail result_content result_walk result_ion
        batch_reports batch_pdf batch_csv batch_xlsx batch_package sample_pdf report_pdf
        sample_documentation sample_package
        method_list method_version method_differences method_export method_approval
        profile_list standard_detail profile_version
        library_list library_detail library_export library_entry marker_set_list""",
    ),
    ("GET", PEOPLE, "batch_run analyte_curve analyte_trends batch_grid injection_grid"),
    ("POST", ANALYSTS, "grid_accept grid_flag grid_bounds grid_bounds_preview"),
    ("GET POST", ANALYSTS, "calibrator_exclude calibrator_include"),
    ("POST", ANALYSTS, "run_accept_invalid method_draft_levels"),
    ("GET POST", {"supervisor"}, "run_waive run_withdraw"),
    ("GET", PEOPLE, "batch_table batch_table_rows"),
    ("POST", PEOPLE, "batch_table_csv batch_table_xlsx"),
    ("GET", PEOPLE, "batch_samples sample_detail sample_compare sample_file"),
    ("POST", ANALYSTS, "sample_join sample_attach"),
    ("GET POST", ANALYSTS, "sample_replace sample_conclude sample_separate sample_pair"),
    ("GET POST", ANALYSTS, "replacement_take_back pair_undo sample_file_withdraw"),
    ("GET", PEOPLE, "trends trend_overview trend_chart trend_export"),
    ("GET POST", ANALYSTS, "trend_exclude trend_include"),
    ("POST", {"supervisor"}, "trend_fix trend_limits_change"),
    ("GET", ACCOUNTS, "api_trends"),
    ("GET", PEOPLE, "method_validation validation_draft_pdf validation_pdf"),
    ("POST", {"supervisor"}, "validation_sign"),
    ("GET", ANALYSTS, "method_spectra"),
    ("GET", PEOPLE, "injection_scans"),
    ("GET", PEOPLE, "batch_screening rti_scale_list rti_scale rti_export rti_compound"),
    ("POST", ANALYSTS, "batch_confirm_hits rti_import rti_take rti_remove"),
    ("GET POST", ANALYSTS, "batch_save_rti"),
    ("POST", ANALYSTS, "injection_add_hit"),
    (
        "GET POST",
        ANALYSTS,
        """batch_new batch_worklist batch_reprocess batch_submit injection_replace injection_withdraw
        method_new method_import method_draft method_draft_save method_proposal
        library_save marker_set_new marker_set_edit""",
    ),
    (
        "POST",
        ANALYSTS,
        """batch_files batch_uploaded batch_save_injections batch_name_reference batch_describe batch_without_worklist
        batch_accept result_preview result_correct result_accept result_flag result_comment
        batch_discard method_rename method_retire method_reinstate
        method_edit method_draft_discard library_import library_remove library_entry_remove
        marker_set_import marker_set_remove""",
    ),
    ("GET POST", {"supervisor"}, "profile_new profile_edit"),
    ("POST", {"supervisor"}, "profile_preview batch_amend submission_approve submission_return method_approve"),
    ("GET POST", {"admin"}, "user_list user_detail webhook_list site_policy"),
    (
        "POST",
        {"admin"},
        """user_deactivate user_reactivate user_unlock user_reset_password user_reset_second_factor
        webhook_test webhook_remove delivery_resend""",
    ),
    (
        "GET",
        ACCOUNTS,
        """api_methods api_method api_versions api_version api_standards api_profiles api_batches api_batch
        api_batch_results api_submissions api_amendments api_injection api_results api_result api_revisions api_signals
        api_batch_pdf api_batch_csv api_batch_xlsx api_batch_package api_reports api_sample_pdf api_report_pdf
        api_curves api_feed api_audit_events""",
    ),
    ("POST", ACCOUNTS, "api_checks"),
    ("POST", ANALYSTS | {"lims"}, "api_methods api_versions api_batches api_batch_files api_batch_start"),
    ("GET", ACCOUNTS, "api_samples api_sample api_sample_documentation api_sample_package"),
    ("POST", ANALYSTS | {"lims"}, "api_sample_join api_sample_separate api_sample_replace api_sample_take_back"),
    ("PATCH", ANALYSTS | {"lims"}, "api_injection"),
    ("PUT", ANALYSTS | {"lims"}, "api_injection_file"),
]

RULES = {
    (name, method): roles for methods, roles, names in _GROUPS for name in names.split() for method in methods.split()
}
