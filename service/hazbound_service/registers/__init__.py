"""A register is many installations in one CSV or XLSX file. openpyxl and ReportLab are imported only when needed."""

from hazbound_service.registers.batch import Batch, check_register
from hazbound_service.registers.grid import MAX_BYTES, MAX_ROWS
from hazbound_service.registers.layout import supports
from hazbound_service.registers.templates import template

MEDIA_TYPES = {
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    "pdf": "application/pdf",
}
OUTPUTS = {"json": Batch.to_json, "xlsx": Batch.to_workbook, "pdf": Batch.to_pdf}

__all__ = ["MAX_BYTES", "MAX_ROWS", "MEDIA_TYPES", "OUTPUTS", "Batch", "check_register", "supports", "template"]


def checked_file(data: bytes, ruleset: str, lang: str, name: str, sheet: str | None, format: str) -> bytes:
    """Check a register and return one of `OUTPUTS`. It is one call, so that a worker process can run it."""
    return OUTPUTS[format](check_register(data, ruleset, lang=lang, name=name, sheet=sheet))
