"""What a snapshot says about itself."""

import msgspec

NAME = "manifest.json"
FORMAT = 1


class Table(msgspec.Struct):
    columns: list[str]
    rows: int


class Manifest(msgspec.Struct):
    format: int
    software_version: str
    made_at: str
    database: str
    migrations: list[tuple[str, str]]
    audit_head: str
    tables: dict[str, Table]
    files: list[str]
    number: int = 0  # among the snapshots of its folder


def table_entry(table: str) -> str:
    return f"tables/{table}.jsonl"
