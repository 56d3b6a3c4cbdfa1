"""How long a PDF takes: the example's, a very large one, a signed one, and those of all the examples."""

import copy
import io
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import LongTable, Paragraph, SimpleDocTemplate

from hazbound import check
from hazbound.blocks import Section, Table
from hazbound_reports.document import render_document
from hazbound_reports.pdf.text import font
from hazbound_reports.report import render_report
from hazbound_service.signing.issue import issue_report
from hazbound_service.signing.keys import load_signer
from hazbound_service.signing.verification import verify_report
from measure import report, seconds

EXAMPLE = Path(__file__).resolve().parents[1] / "examples" / "methane-receiver.json"
ROWS = [[f"Резервуар {n}", "Надлишковий тиск на відстані 30 м", f"{n},5 кПа", "Паспорт установки"] for n in range(2000)]

_FIRST_PDF = """
import json, sys, time
result = json.load(sys.stdin)
started = time.perf_counter()
from hazbound_reports.report import render_report
render_report(result)
print(time.perf_counter() - started)
"""


def first_pdf(result):
    """In a fresh process, with every import, font and catalogue that drawing needs."""
    command = [sys.executable, "-c", "import hazbound\n" + _FIRST_PDF]
    runs = [subprocess.check_output(command, input=json.dumps(result), text=True) for _ in range(9)]
    return statistics.median(map(float, runs))


def time_of(file):
    result = check(json.loads(file.read_text(encoding="utf-8"))).to_dict("uk")
    return seconds(lambda: render_report(result), 3)


def with_reportlabs_own_table():
    style = ParagraphStyle("cell", fontName=font().fontName, fontSize=8)
    rows = [[Paragraph(escape(cell), style) for cell in row] for row in ROWS]
    SimpleDocTemplate(io.BytesIO()).build([LongTable(rows, colWidths=[80, 180, 70, 100], repeatRows=1)])


def main():
    case = json.loads(EXAMPLE.read_text(encoding="utf-8"))
    result = check(case).to_dict("uk")
    report("The example's PDF, in a running process", seconds(lambda: render_report(result)), "s", at_most=1)
    report("The example's PDF, as the first of a process", first_pdf(result), "s", at_most=1)
    plain = check(case, advice=False).to_dict("uk")
    report("The first PDF of a process, with no advice or figure", first_pdf(plain), "s", at_most=1)

    with tempfile.TemporaryDirectory() as folder:
        signer = load_signer(Path(folder), {})
        command = [sys.executable, "-m", "hazbound_service", "check", EXAMPLE, "--pdf", Path(folder, "a.pdf")]
        report("`hazbound check --pdf` from a cold start", seconds(lambda: subprocess.check_output(command), 3), "s")
    signed = issue_report(case, result, signer=signer)
    report("A signed PDF", seconds(lambda: issue_report(case, result, signer=signer)), "s", at_most=1)
    report("Verifying it", seconds(lambda: verify_report(signed, [signer.certificate])), "s")

    many = copy.deepcopy(case) | {"sources": [case["sources"][0] | {"id": f"tank {n}"} for n in range(50)]}
    large = check(many, advice=False).to_dict("uk")
    size = f"{len(large['inputs'])} inputs and {len(large['trace'])} steps"
    report(f"A PDF of {size}", seconds(lambda: render_report(large), 3), "s", at_most=1)
    times = {file.name: time_of(file) for file in sorted(EXAMPLE.parent.glob("*.json"))}
    slowest = max(times, key=times.get)
    report(f"The median PDF of the {len(times)} examples", statistics.median(times.values()), "s", at_most=1)
    report(f"The slowest of them, `{slowest}`", times[slowest], "s", at_most=1)

    table = [Section("rows", "", [Table("", ROWS[0], ROWS[1:])])]
    report("A table of 2000 rows", seconds(lambda: render_document("Table", [], table, "uk"), 3), "s")
    report("Baseline: the same with reportlab's LongTable and Paragraph", seconds(with_reportlabs_own_table, 3), "s")


if __name__ == "__main__":
    main()
