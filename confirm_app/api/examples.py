"""The schema's examples. Their figures are invented."""

REGISTRATION = {
    "name": "Stimulants 0412",
    "method": 1,
    "worklist": [
        {"file": "blank.mzML", "name": "Blank", "role": "blank"},
        {"file": "urine_17.mzML", "name": "Urine 17", "role": "sample", "sample_id": "A-4471017"},
        {"file": "reference.mzML", "name": "Reference", "role": "reference"},
    ],
}

PEAK_TABLE = {
    "standard": "wada-td2023idcr",
    "technique": {"separation": "lc", "ionization": "esi", "acquisition": "srm"},
    "analyte": {"name": "Amphetamine"},
    "reference": {
        "fwhm_min": 0.08,
        "ions": [
            {"precursor_mz": 136.1, "mz": 91.1, "abundance": 100000, "snr": 900, "rt_min": 3.41},
            {"precursor_mz": 136.1, "mz": 119.1, "abundance": 62000, "snr": 540, "rt_min": 3.41},
        ],
    },
    "sample": {
        "ions": [
            {"precursor_mz": 136.1, "mz": 91.1, "abundance": 41000, "snr": 350, "rt_min": 3.42},
            {"precursor_mz": 136.1, "mz": 119.1, "abundance": 24600, "snr": 210, "rt_min": 3.42},
        ]
    },
}

_CHECK = {
    "kind": "ion_ratio",
    "clause": "Table 1",
    "status": "pass",
    "message": "Ion ratio is within its window",
    "precursor_mz": 136.1,
    "mz": 119.1,
    "value": 60,
    "low": 52,
    "high": 72,
}

_INJECTION = {
    "id": 86,
    "batch": 12,
    "order": 1,
    "file": "urine_17.mzML",
    "name": "Urine 17",
    "sample_id": "A-4471017",
    "role": "sample",
    "role_guessed": False,
    "level": "",
    "dilution": 1,
    "cutoff_factor": 1,
    "sha256": "3f" * 32,
    "original": None,
    "size_bytes": 3811204,
    "status": "done",
    "error": "",
    "state": "in_review",
}

# By the name of the type that each shows.
REPLIES = {
    "Check": _CHECK,
    "InjectionReply": _INJECTION,
    "MethodReply": {"id": 1, "name": "Stimulants", "standard": "wada-td2023idcr", "version": 3},
    "BatchDetail": {
        "id": 12,
        "name": "Stimulants 0412",
        "status": "processing",
        "error": "",
        "method": 1,
        "method_version": 3,
        "standard": "wada-td2023idcr",
        "simulated": False,
        "material_kind": "reference_material",
        "material_source": "In-house stock",
        "material_lot": "2291",
        "created_by": "lims",
        "created_at": "2026-04-12T08:30:00Z",
        "page_url": "https://confirm.example/batches/12/",
        "progress": {"total": 3, "awaiting": 0, "done": 1, "failed": 0},
        "hold_up": "",
        "findings": {"positive": 0, "unconfirmed": 0, "invalid": 0, "negative": 0},
        "notices": [],
        "errors": [],
        "attachments": [],
        "injections": [_INJECTION],
        "withdrawn": [],
    },
    "ResultReply": {
        "id": 5210,
        "batch": 12,
        "injection": 86,
        "sample_id": "A-4471017",
        "approved": True,
        "state": "approved",
        "review": "accepted",
        "revision": 1,
        "digest": "9c" * 32,
        "manual": False,
        "simulated": False,
        "file": "urine_17.mzML",
        "name": "Urine 17",
        "role": "sample",
        "analyte": "Amphetamine",
        "verdict": "identified",
        "reference_file": "reference.mzML",
        "ions": [
            {"precursor_mz": 136.1, "mz": 91.1, "rt_min": 3.42, "area": 41000, "height": 8020, "snr": 350},
            {"precursor_mz": 136.1, "mz": 119.1, "rt_min": 3.42, "area": 24600, "height": 4810, "snr": 210},
        ],
        "checks": [_CHECK],
        "criteria": "WADA TD2023IDCR",
        "bounds_min": [3.31, 3.54],
        "doubts": [],
        "finding": "positive",
        "finding_why": "The analyte is identified at 412 ng/mL, which reaches the cut-off of 250 ng/mL.",
        "quantity": {
            "response": 1.6483,
            "concentration": 412.08,
            "unit": "ng/mL",
            "range": "within",
            "limits": [50, 2000],
            "cutoff": 250,
            "recovery_percent": 94.2,
        },
        "reported": "412 ng/mL",
        "run": "accepted",
    },
    "Event": {
        "id": "msg_" + "5a" * 16,
        "sequence": 41,
        "type": "batch.approved",
        "timestamp": "2026-04-12T14:05:00Z",
        "data": {
            "batch": 12,
            "batch_name": "Stimulants 0412",
            "status": "in_review",
            "simulated": False,
            "injections": [{"id": 86, "name": "Urine 17", "sample_id": "A-4471017", "role": "sample", "error": ""}],
            "submission": 9,
            "digest": "e7" * 32,
        },
    },
}
