"""`hazbound serve` under 16 clients on loopback, and listing among 100,000 records. Needs Linux, for /proc.

The clients share the machine with the service. Memory is the proportional set size of all the service's processes.
Set HAZBOUND_DATABASE_URL to an empty database to measure PostgreSQL instead of SQLite.
"""

import http.client
import json
import re
import subprocess
import sys
import tempfile
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import hazbound
from hazbound_service.application.keys import Keys
from hazbound_service.settings import Settings
from hazbound_service.store.database import Database
from hazbound_service.store.tables import assessments
from measure import report, seconds

CLIENTS, SECONDS, RECORDS = 16, 7, 100_000
EXAMPLES = Path(__file__).parents[1] / "examples"
QUESTIONABLE = [(EXAMPLES / "methane-receiver.json").read_bytes()]
# The same receiver in ten sizes on both sides of the boundary: certain D, questionable and certain A.
MIX = [QUESTIONABLE[0].replace(b"0.82", b"%.2f" % (0.5 + 0.08 * step)) for step in range(10)]
LARGER = [(EXAMPLES / f"{name}.json").read_bytes() for name in ("diesel-tank-uk", "lpg-station-ru", "woodworking-yard")]


class Service:
    def __init__(self, process: subprocess.Popen[str], key: str) -> None:
        self.pid, self.key = process.pid, key
        self.port = int(re.search(r":(\d+)", process.stdout.readline())[1])

    def connect(self) -> closing[http.client.HTTPConnection]:
        return closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60))

    def ask(self, connection, path, body=None):
        headers = {"Authorization": f"Bearer {self.key}", "Idempotency-Key": str(uuid.uuid4())}
        connection.request("POST" if body else "GET", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read()

    def load(self, path: str, cases: list[bytes] = MIX, duration: float = SECONDS) -> tuple[float, float, int]:
        """Answers a second, the service's CPU milliseconds for each, and the number of errors."""
        started, used = time.perf_counter(), self.cpu_seconds()

        def client(number: int) -> Counter[int]:
            statuses = Counter()
            with self.connect() as connection:
                while time.perf_counter() - started < duration:
                    statuses[self.ask(connection, path, cases[(number + statuses.total()) % len(cases)])[0]] += 1
            return statuses

        with ThreadPoolExecutor(CLIENTS) as threads:
            statuses = sum(threads.map(client, range(CLIENTS)), Counter())
        good = statuses[200] + statuses[201]
        return (
            good / (time.perf_counter() - started),
            1000 * (self.cpu_seconds() - used) / good,
            statuses.total() - good,
        )

    def processes(self) -> list[int]:
        found = [self.pid]
        for pid in found:
            for children in Path(f"/proc/{pid}/task").glob("*/children"):
                found += map(int, children.read_text().split())
        return found

    def megabytes(self) -> float:
        rollups = (Path(f"/proc/{pid}/smaps_rollup").read_text() for pid in self.processes())
        return sum(int(re.search(r"^Pss: +(\d+)", rollup, re.MULTILINE)[1]) for rollup in rollups) / 1024

    def cpu_seconds(self) -> float:
        stats = (Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in self.processes())
        return sum(int(fields[11]) + int(fields[12]) for fields in stats) / 100


def measure_load(service: Service) -> None:
    mix = list(map(json.loads, MIX))
    doubtful = sum(hazbound.check(case).status != "certain" for case in mix)
    alone = len(mix) / seconds(lambda: [hazbound.check(case) for case in mix])
    report(f"Baseline: ten gas cases, {doubtful} of them questionable, in one Python process", alone, "a second")
    service.load("/v1/assessments", duration=3)
    warm, errors = service.megabytes(), 0
    for what, path, cases, target in (
        ("Stateless checks of those ten", "/v1/checks", MIX, 60),
        ("Stateless checks of a questionable one", "/v1/checks", QUESTIONABLE, 60),
        ("Stateless checks of a questionable one without advice", "/v1/checks?advice=false", QUESTIONABLE, 60),
        ("Stateless checks of three larger outdoor examples", "/v1/checks", LARGER, None),
        ("Stored submissions of those ten", "/v1/assessments", MIX, 30),
    ):
        rate, cpu, failed = service.load(path, cases)
        errors += failed
        report(f"{what}, {CLIENTS} clients", rate, "a second", at_least=target)
        report(f"{what}, the service's CPU time for each", cpu, "ms")
    loaded = service.megabytes()
    errors += sum(service.load(path)[2] for path in ("/v1/checks", "/v1/assessments"))
    report("Errors under load", errors, "", at_most=0)
    report("Memory, warmed up", warm, "MB")
    report("Memory after the load", loaded, "MB", at_most=250)
    report("Memory growth when the load is repeated", service.megabytes() - loaded, "MB", at_most=5)
    with service.connect() as connection:
        for record in json.loads(service.ask(connection, "/v1/assessments?limit=3")[1])["items"]:
            assert service.ask(connection, f"/v1/assessments/{record['id']}/report")[0] == 200
    report("Memory after signing reports too", service.megabytes(), "MB", at_most=250)


def fill(database: Database) -> None:
    """Copies of a real record's row. A listing reads neither documents nor the log, so those are not copied."""
    with database.write() as connection:
        model = connection.execute(assessments.select().limit(1)).one()._asdict()
        for start in range(0, RECORDS, 5000):
            rows = [
                model
                | {"id": str(uuid.uuid4()), "number": 1_000_000 + n, "idempotency_key": None, "reference": f"P-{n}"}
                | {"search": f"p-{n}\nmethane receiver {n}", "status": "approved" if n % 50 else "submitted"}
                for n in range(start, start + 5000)
            ]
            connection.execute(assessments.insert(), rows)
        if not database.embedded:
            connection.exec_driver_sql("ANALYZE assessments")


def measure_listing(service: Service) -> None:
    queries = {
        "the first page": ("", 50),
        "a page far down": ("cursor=1000100", 50),
        "by status": ("status=submitted", 50),
        "by reference": ("reference=P-17", 1),
        "filters that match nothing": ("verdict=unresolved&ruleset=ua-outdoor&since=2020-01-01", 0),
        "a common status with a search that matches nothing": ("status=approved&search=propane", 0),
    }
    with service.connect() as connection:
        for what, (query, count) in queries.items():
            path = f"/v1/assessments?{query}"
            assert len(json.loads(service.ask(connection, path)[1])["items"]) == count
            taken = seconds(lambda path=path: service.ask(connection, path), 9)
            report(f"Listing among {RECORDS:,} records: {what}", 1000 * taken, "ms", at_most=100)


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Database(Settings.from_environment(Path(folder)))) as database,
    ):
        key, _ = Keys(database).create("benchmark", "client", ["engineer"])
        command = [sys.executable, "-m", "hazbound_service", "serve", "--port", "0", "--data", folder]
        with (
            (Path(folder) / "log").open("w") as log,
            subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as process,
        ):
            try:
                service = Service(process, key)
                measure_load(service)
                fill(database)
                measure_listing(service)
            finally:
                process.terminate()


if __name__ == "__main__":
    main()
