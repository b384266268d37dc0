import argparse
import os
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any, get_args

import msgspec
from django.core.management.base import CommandParser

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.batch.report_rows import curve_row
from confirm_app.engine.conclusions import SampleConclusion
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Ionization, Separation
from confirm_app.engine.standards import STANDARDS, get_standard
from confirm_app.evaluation.collecting import collect_seldom
from confirm_app.evaluation.folder import Plan, read_folder
from confirm_app.evaluation.running import Evaluation, RowStream
from confirm_app.evaluation.samples import Contributions, FolderSamples
from confirm_app.evaluation.vendor_files import with_originals_converted
from confirm_app.management.offline import UNUSABLE_INPUT, OfflineCommand
from confirm_app.queries.sample_wording import conclusion_words, stated
from confirm_app.readers.tables.decoding import SETTING, code_page_named

_Cells = list[tuple[str, ...]]


class Command(OfflineCommand):
    help = "Judges a folder that contains method.csv, sequence.csv and the data files. It needs no database."

    def add_options(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument("--standard", required=True, metavar="ID", help=", ".join(STANDARDS))
        parser.add_argument(
            "--method", type=Path, metavar="FILE", help="the transition list (default: method.csv in the folder)"
        )
        parser.add_argument(
            "--sequence", type=Path, metavar="FILE", help="the worklist (default: sequence.csv in the folder)"
        )
        parser.add_argument(
            "--levels", type=Path, metavar="FILE", help="the calibration levels (default: levels.csv, if it is there)"
        )
        parser.add_argument(
            "--code-page",
            type=_code_page,
            metavar="NAME",
            help=f"the code page of lists that are not Unicode (default: {SETTING}, or else cp1252)",
        )
        for name, kind, usual in (("--separation", Separation, "lc"), ("--ionization", Ionization, "esi")):
            parser.add_argument(
                name, type=str.lower, choices=get_args(kind), help=f"default: from the files, else {usual}"
            )
        parser.add_argument(
            "--jobs",
            type=_count,
            default=os.cpu_count() or 1,
            metavar="N",
            help="the number of processes (default: one for each core)",
        )
        parser.add_argument(
            "--set",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="a method setting, such as abundance=height; can be repeated",
        )

    def run(self, **options: Any) -> int | None:
        collect_seldom()
        settings = dict(item.partition("=")[::2] for item in options["set"])
        settings |= {name: options[name] for name in ("separation", "ionization") if options[name]}
        try:
            files = options["method"], options["sequence"], options["levels"]
            plan = read_folder(options["folder"], options["standard"], settings, *files, options["code_page"] or "")
        except OSError as error:
            raise InputError(error.strerror or str(error), str(error.filename or options["folder"])) from None
        for note in plan.notes:
            self.stderr.write(note, style_func=str)
        with with_originals_converted(plan, options["jobs"], partial(self.stderr.write, style_func=str)) as converted:
            return self._judge(converted, options)

    def _judge(self, plan: Plan, options: dict[str, Any]) -> int | None:
        read: list[InjectionRecord] = []

        def progress(injection: InjectionRecord) -> None:
            read.append(injection)
            self.stderr.write(f"[{len(read)}/{len(plan.shots)}] {injection.file}", style_func=str)

        if options["format"] == "json":
            text = FolderSamples(plan, _as_json)
            unread = self._print_json(plan, text, Evaluation(plan, text, options["jobs"], progress, streams=True))
        else:
            cells = FolderSamples(plan, _as_cells)
            unread = self._print_table(plan, cells, Evaluation(plan, cells, options["jobs"], progress, streams=True))
        for injection in unread:
            self.stderr.write(injection.error)
        return UNUSABLE_INPUT if unread else None

    def _print_json(
        self, plan: Plan, samples: FolderSamples[str], evaluation: Evaluation[tuple[str, Contributions]]
    ) -> list[InjectionRecord]:
        head = {"standard": plan.method.standard, "technique": evaluation.instrumentation, "notes": plan.notes}
        if originals := [
            {"file": injection.file, "original": injection.origin} for injection in plan.shots if injection.origin
        ]:
            head["conversions"] = originals
        self.stdout.write(f'{_json(head)[:-1]},"results":[', ending="")
        unread, kept = [], {}
        for position, (injection, (text, contributions)) in enumerate(evaluation):
            kept[injection.number] = contributions
            self.stdout.write(",\n" if position else "", ending="")
            self.stdout.write(text, ending="")
            unread += [injection] if injection.error else []
        self.stdout.write(f'],"curves":{_json(list(map(curve_row, evaluation.runs())))},', ending="")
        self.stdout.write(f'"samples":{_json([_sample_row(*each) for each in samples.conclusions(kept)])},', ending="")
        self.stdout.write(
            f'"errors":{_json([{"file": injection.file, "message": injection.error} for injection in unread])}}}'
        )
        return unread

    def _print_table(
        self, plan: Plan, samples: FolderSamples[_Cells], evaluation: Evaluation[tuple[_Cells, Contributions]]
    ) -> list[InjectionRecord]:
        judged = list(evaluation)
        rows = [row for _, (cells, _) in judged for row in cells]
        lines = [("Injection", "Role", "Analyte", "Finding", "Amount", "Verdict", "Why"), *rows]
        if not (runs := evaluation.runs()):
            lines = [line[:3] + line[5:] for line in lines]
        widths = [max(len(line[column]) for line in lines) for column in range(len(lines[0]) - 1)]
        using = evaluation.instrumentation
        self.stdout.write(
            f"{get_standard(plan.method.standard).name}; "
            f"separation {using.separation.upper()} ({_SOURCES[using.separation_from]}), "
            f"ionization {using.ionization.upper()} ({_SOURCES[using.ionization_from]})\n\n"
        )
        for line in lines:
            self.stdout.write("  ".join([*map(str.ljust, line, widths), line[-1]]))
        counts = Counter(row[5] for row in rows)
        self.stdout.write("\n" + (", ".join(f"{n} {verdict}" for verdict, n in counts.most_common()) or "No verdicts."))
        if findings := Counter(row[3] for row in rows if row[3]):
            self.stdout.write("Findings: " + ", ".join(f"{n} {finding}" for finding, n in findings.most_common()))
        for run in runs:
            faults = "".join(f" {check.message}." for check in run.failed)
            self.stdout.write(f"The run of {run.analyte} is {run.state}.{faults}")
        for injections, conclusions in samples.conclusions({injection.number: kept for injection, (_, kept) in judged}):
            self.stdout.write(f"\nSample {injections[0].sample_id}, from {len(injections)} injections:")
            for each in conclusions:
                self.stdout.write(f"  {each.analyte}: {conclusion_words(each)}. {each.why}")
        return [injection for injection, _ in judged if injection.error]


_SOURCES = {"method": "as given", "files": "from the files", "default": "assumed"}


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number of 1 or more")
    return int(text)


def _code_page(text: str) -> str:
    try:
        return code_page_named(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _json(value: object) -> str:
    return msgspec.json.encode(value).decode()


def _sample_row(injections: list[InjectionRecord], conclusions: list[SampleConclusion]) -> dict[str, Any]:
    rows = [{**stated(each), "spread_percent": each.spread_percent, "why": each.why} for each in conclusions]
    return {
        "sample_id": injections[0].sample_id,
        "files": [injection.file for injection in injections],
        "conclusions": rows,
    }


def _as_json(rows: RowStream) -> str:
    return b",".join(map(msgspec.json.encode, rows)).decode()


def _as_cells(rows: RowStream) -> list[tuple[str, ...]]:
    return [_cells(row) for row in rows if row["verdict"]]


def _cells(row: dict[str, Any]) -> tuple[str, ...]:
    amount = row["quantity"]["shown"] if row["quantity"] else ""
    why = row["finding_why"] if row["finding"] else row["why"]
    why = f"Replaced by {row['replaced_by']}. {why}" if row["replaced_by"] else why
    return row["name"], row["role"], row["analyte"], row["finding"] or "", amount, row["verdict"], why
