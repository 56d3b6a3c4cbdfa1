"""Real installations for tests: `hazbound serve`, and in a cluster `hazbound worker`, PostgreSQL and RabbitMQ.

A cluster gets a database and a queue of its own, which are removed afterwards.
"""

import os
import re
import secrets
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import requests
from sqlalchemy import create_engine, make_url

from hazbound_service.application.keys import Keys
from hazbound_service.settings import Settings
from hazbound_service.store.database import Database

POSTGRES = os.environ.get("HAZBOUND_TEST_POSTGRES", "postgresql://postgres@127.0.0.1:5432/postgres")
RABBITMQ = os.environ.get("HAZBOUND_TEST_RABBITMQ", "amqp://guest:guest@127.0.0.1:5672//")
MODES = ["embedded", pytest.param("cluster", marks=pytest.mark.cluster)]

CERTAIN = {"ruleset": "staged", "name": "Приймач №1", "load": "5 ± 1 kg"}
QUESTIONABLE = {"ruleset": "staged", "name": "Receiver 100%", "load": "9.5 ± 1 kg"}

_ENTRY_POINTS = "[hazbound.rulesets]\nstaged = staged_rules:RULESET\nmislaid = no_such_module:RULESET\n"


def eventually(find, seconds=60):
    """The first true value that `find` gives."""
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return found


class Client:
    def __init__(self, deployment, key=None):
        self.deployment, self.key = deployment, key

    def request(self, method, path, headers=None, **options):
        signed = {"Authorization": f"Bearer {self.key}"} if self.key else {}
        with requests.Session() as session:
            session.trust_env = False
            options |= {"headers": signed | (headers or {}), "timeout": 120, "allow_redirects": False}
            return session.request(method, self.deployment.url + path, **options)

    def get(self, path, **params):
        return self.request("GET", path, params=params)

    def post(self, path, body=None, **options):
        return self.request("POST", path, json=body, **options)

    def submit(self, case=CERTAIN, *, queue=False, **params):
        """The id."""
        response = self.post(
            "/v1/assessments", case, params=params, headers={"Prefer": "respond-async"} if queue else {}
        )
        assert response.status_code in (201, 202), response.text
        return response.json()["id"]

    def record(self, identifier, **params):
        return self.get(f"/v1/assessments/{identifier}", **params).json()

    def finished(self, identifier):
        return eventually(lambda: (record := self.record(identifier))["completed_at"] and record)

    def decide(self, identifier, decision, reason=None):
        return self.post(f"/v1/assessments/{identifier}/decision", {"decision": decision, "reason": reason})

    def actions(self, identifier):
        return [entry["action"] for entry in self.get(f"/v1/assessments/{identifier}/history").json()["items"]]


class Organisation:
    def __init__(self, deployment):
        self.deployment, self.id = deployment, f"org-{secrets.token_hex(4)}"
        self.engineer = self.member("permit system", "engineer")
        self.reviewer = self.member("first reviewer", "reviewer")
        self.admin = self.member("administrator", "admin")

    def member(self, name, *roles):
        return Client(self.deployment, Keys(self.deployment.database).create(self.id, name, roles)[0])


class Deployment(ExitStack):
    def __init__(self, folder, mode="embedded", **settings):
        super().__init__()
        self.folder, self.cluster, self.url = folder, mode == "cluster", None
        # On a loaded machine an ordinary check must still count as quick.
        defaults = {"quick_seconds": 60, "workers": 2, "webhook_hosts": "127.0.0.1", "webhook_retry_seconds": 0.1}
        self.values = {"data": folder / "data", **defaults, **(self._cluster() if self.cluster else {}), **settings}
        self.settings = Settings(**self.values)
        self.database = self.enter_context(closing(Database(self.settings)))
        self.log = folder / "log.jsonl"
        metadata = folder / "plugin" / "staged_rules-1.dist-info"
        metadata.mkdir(parents=True)
        (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: staged-rules\nVersion: 1\n")
        (metadata / "entry_points.txt").write_text(_ENTRY_POINTS)

    def environment(self, **overrides):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("HAZBOUND_")}
        own = {f"HAZBOUND_{name.upper()}": str(value) for name, value in (self.values | overrides).items()}
        paths = (self.folder / "plugin", Path(__file__).parent / "service" / "plugin")
        return inherited | own | {"PYTHONPATH": os.pathsep.join(map(str, paths))}

    def start(self):
        self.server = self.serve()
        self.worker = self.work() if self.cluster else None
        return self

    def serve(self, **overrides):
        process = self._spawn(["serve", "--port", "0"], overrides)
        found = re.search(r"http://[\d.:]+", process.stdout.readline())
        assert found, self.log.read_text()
        self.url = found[0]
        return process

    def work(self):
        return self._spawn(["worker"], {})

    def _spawn(self, arguments, overrides):
        command = [sys.executable, "-m", "hazbound_service", *arguments]
        with self.log.open("ab") as log:
            options = {"env": self.environment(**overrides), "stdout": subprocess.PIPE, "stderr": log, "text": True}
            process = self.enter_context(subprocess.Popen(command, **options))
        self.callback(process.kill)
        return process

    def _cluster(self):
        from kombu import Connection, Exchange, Queue

        name = f"hazbound_test_{secrets.token_hex(6)}"
        address = make_url(POSTGRES).set(drivername="postgresql+psycopg")
        server = create_engine(address, isolation_level="AUTOCOMMIT", client_encoding="utf8")
        self.callback(server.dispose)

        def execute(statement):
            with server.connect() as connection:
                connection.exec_driver_sql(statement)

        def remove_queue():
            with Connection(RABBITMQ) as connection:
                Queue(name)(connection.default_channel).delete()
                Exchange(name)(connection.default_channel).delete()

        self.administer = execute
        execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        self.callback(execute, f"DROP DATABASE {name} WITH (FORCE)")
        self.callback(remove_queue)
        database = make_url(POSTGRES).set(database=name).render_as_string(hide_password=False)
        return {"database_url": database, "broker_url": RABBITMQ, "queue_name": name}


class Stage:
    """Holds up the checks of its `case` until `go`."""

    def __init__(self, folder):
        folder.mkdir()
        self.folder, self.case = folder, CERTAIN | {"stage": str(folder)}

    def started(self):
        """The process id of each start so far."""
        return [int(mark.name.split("-")[1]) for mark in self.folder.glob("started-*")]

    def wait_for(self, starts):
        eventually(lambda: len(self.started()) >= starts)

    def go(self):
        (self.folder / "go").touch()
