"""Nothing acknowledged is ever lost, and nothing is finished twice."""

import json
import os
import select
import signal
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit

import pytest
from sqlalchemy import func

from deployments import CERTAIN, RABBITMQ, Client, Deployment, Organisation, eventually
from hazbound.registry import find_ruleset
from hazbound_service.application.principal import LOCAL_USER
from hazbound_service.services import Services
from hazbound_service.settings import Settings
from hazbound_service.store import integrity
from hazbound_service.store.tables import assessments, audit, documents, jobs
from hazbound_service.workers.pool import HEAVY_ADMITTED, Pool
from hazbound_service.workers.worker import WorkFailed

ONCE = ["assessment.submitted", "assessment.completed"]


def assert_each_finishes_once(org, identifiers):
    for identifier in identifiers:
        assert org.engineer.finished(identifier)["result"]["verdict"]["nominal"] == "conforms"
        assert org.engineer.actions(identifier) == ONCE
    with org.deployment.database.snapshot() as connection:
        assert integrity.verify(connection)["faults"] == []


def counts(deployment):
    with deployment.database.read() as connection:
        return [connection.scalar(func.count().select().select_from(t)) for t in (assessments, documents, audit, jobs)]


def test_killing_everything_in_mid_job_loses_nothing(fresh, stage):
    org = Organisation(fresh.start())
    done = org.engineer.submit()
    waiting = [org.engineer.submit(stage.case, queue=True) for _ in range(4)]
    stage.wait_for(2)
    for process in filter(None, (fresh.server, fresh.worker)):
        process.kill()
        process.wait()
    fresh.start()
    stage.wait_for(4)
    stage.go()
    assert_each_finishes_once(org, [done, *waiting])
    assert len(stage.started()) > len(waiting)


def test_killing_the_process_that_computes_loses_nothing(org, stage):
    identifier = org.engineer.submit(stage.case, queue=True)
    stage.wait_for(1)
    os.kill(stage.started()[0], getattr(signal, "SIGKILL", signal.SIGTERM))
    stage.wait_for(2)
    assert org.engineer.record(identifier)["progress"]["attempt"] == 2
    stage.go()
    assert_each_finishes_once(org, [identifier])


@pytest.mark.cluster
def test_another_worker_takes_over_from_one_that_was_killed(tmp_path, stage):
    with Deployment(tmp_path, "cluster", lease_seconds=2) as cluster:
        org = Organisation(cluster.start())
        waiting = [org.engineer.submit(stage.case, queue=True) for _ in range(2)]
        stage.wait_for(2)
        cluster.work()
        cluster.worker.kill()
        stage.wait_for(4)
        stage.go()
        assert_each_finishes_once(org, waiting)


@contextmanager
def relay_to_the_broker():
    """A port that refuses connections until it is opened, and then leads to the broker."""
    broker, listener = urlsplit(RABBITMQ), socket.socket()
    listener.bind(("127.0.0.1", 0))

    def carry(near):
        with suppress(OSError), near, socket.create_connection((broker.hostname, broker.port)) as far:
            while data := (source := select.select([near, far], [], [])[0][0]).recv(65536):
                (far if source is near else near).sendall(data)

    def accept():
        with suppress(OSError):
            while True:
                threading.Thread(target=carry, args=(listener.accept()[0],), daemon=True).start()

    def open_up():
        listener.listen()
        threading.Thread(target=accept, daemon=True).start()

    with listener:
        yield RABBITMQ.replace(f"{broker.hostname}:{broker.port}", f"127.0.0.1:{listener.getsockname()[1]}"), open_up
        listener.shutdown(socket.SHUT_RDWR)


@pytest.mark.cluster
def test_a_submission_made_while_the_broker_is_away_is_finished_on_its_return(tmp_path):
    with relay_to_the_broker() as (url, open_up), Deployment(tmp_path, "cluster", broker_url=url) as cluster:
        org = Organisation(cluster.start())
        identifier = org.engineer.submit(queue=True)
        eventually(lambda: "dispatcher failed" in cluster.log.read_text())
        assert org.engineer.record(identifier)["status"] == "queued"
        assert org.engineer.record(org.engineer.submit())["status"] == "submitted"
        open_up()
        assert_each_finishes_once(org, [identifier])


@pytest.mark.cluster
def test_a_message_that_the_broker_loses_is_sent_again(tmp_path):
    from kombu import Connection

    with Deployment(tmp_path, "cluster", lease_seconds=1) as cluster, Connection(RABBITMQ) as broker:
        cluster.serve()
        org = Organisation(cluster)
        identifier = org.engineer.submit(queue=True)
        with cluster.database.read() as connection:
            eventually(lambda: connection.execute(jobs.select()).one().announced)
        eventually(lambda: broker.default_channel.queue_purge(cluster.settings.queue_name))
        cluster.work()
        assert_each_finishes_once(org, [identifier])


@pytest.fixture
def idle(fresh):
    """Services that nothing dispatches for, with one job waiting."""
    with closing(Services(fresh.settings)) as services:
        record, _ = services.assessments.submit(LOCAL_USER, dict(find_ruleset("ua-outdoor").example), queue=True)
        yield services, record["id"]


def end_leases(services):
    with services.database.write() as connection:
        connection.execute(jobs.update().values(due=0))


def test_a_runner_that_was_presumed_dead_cannot_finish_too(idle):
    services, identifier = idle
    stale = services.runner._claim(identifier)
    assert services.runner._claim(identifier) is None
    end_leases(services)
    current = services.runner._claim(identifier)
    services.runner._attempt(stale)
    assert services.assessments.get(LOCAL_USER, identifier)["status"] == "running"
    services.runner._attempt(current)
    services.runner._attempt(stale)
    services.runner.run(identifier)
    assert [entry["action"] for entry in services.assessments.history(LOCAL_USER, identifier)] == ONCE


def test_a_job_that_takes_its_whole_machine_down_is_given_up(idle):
    services, identifier = idle
    for _ in range(services.settings.job_attempts):
        assert services.runner._claim(identifier)
        end_leases(services)
    services.runner.run(identifier)
    assert "3 times: the worker stopped" in services.assessments.get(LOCAL_USER, identifier)["failure"]["reason"]


@pytest.mark.parametrize(("crash", "reason"), [("exit", "code 7"), ("raise", "ZeroDivisionError: a bug in the rules")])
def test_a_job_that_always_crashes_fails_with_its_reason(org, stage, crash, reason):
    stage.go()
    record = org.engineer.finished(org.engineer.submit(stage.case | {"crash": crash}, queue=True))
    assert record["status"] == "failed"
    assert reason in record["failure"]["reason"]
    assert "result" not in record
    assert len(stage.started()) == 3
    assert org.engineer.actions(record["id"]) == ["assessment.submitted", "assessment.failed"]


@contextmanager
def failing_at(deployment, action):
    """The database refuses that audit entry, which is written after the records that it describes."""
    refuse = "EXECUTE FUNCTION refuse_change()" if deployment.cluster else "BEGIN SELECT RAISE(ABORT, 'full'); END"
    with deployment.database.write() as connection:
        trigger = f"CREATE TRIGGER failing BEFORE INSERT ON audit FOR EACH ROW WHEN (NEW.action = '{action}')"
        connection.exec_driver_sql(f"{trigger} {refuse}")
    try:
        yield
    finally:
        with deployment.database.write() as connection:
            connection.exec_driver_sql("DROP TRIGGER failing" + " ON audit" * deployment.cluster)


def test_a_failed_write_gives_an_error_and_no_half_record(site, org):
    eventually(lambda: counts(site)[-1] == 0)
    before, headers = counts(site), {"Idempotency-Key": "again"}
    with failing_at(site, "assessment.completed"):
        failed = org.engineer.post("/v1/assessments", CERTAIN, headers=headers)
    assert (failed.status_code, failed.headers["Retry-After"]) == (503, "5")
    assert counts(site) == before
    repeated = org.engineer.post("/v1/assessments", CERTAIN, headers=headers)
    assert repeated.status_code == 201
    with failing_at(site, "assessment.decided"):
        assert org.reviewer.decide(repeated.json()["id"], "approved").status_code == 503
    assert org.engineer.record(repeated.json()["id"]) == repeated.json()


@pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit")
def test_a_disk_that_fills_up_keeps_exactly_what_was_acknowledged(tmp_path):
    import resource

    with Deployment(tmp_path) as embedded:
        org = Organisation(embedded.start())
        room = max(file.stat().st_size for file in embedded.settings.data.iterdir()) + 300_000
        resource.prlimit(embedded.server.pid, resource.RLIMIT_FSIZE, (room, resource.RLIM_INFINITY))
        responses = [org.engineer.post("/v1/assessments", CERTAIN) for _ in range(12)]
        assert {response.status_code for response in responses} == {201, 503}
        resource.prlimit(embedded.server.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        acknowledged = [response.json()["id"] for response in responses if response.ok] + [org.engineer.submit()]
        assert counts(embedded)[0] == len(acknowledged)
        assert_each_finishes_once(org, acknowledged)


def test_a_full_queue_answers_429_and_still_takes_quick_cases(site, org, stage):
    waiting = [org.engineer.submit(stage.case, queue=True) for _ in range(site.settings.queue_limit)]
    refused = org.engineer.post("/v1/assessments", stage.case, headers={"Prefer": "respond-async"})
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "30")
    quick = org.engineer.submit()
    assert [record["id"] for record in org.engineer.get("/v1/assessments").json()["items"]] == [quick, *waiting[::-1]]
    stage.go()
    assert_each_finishes_once(org, waiting)


def test_heavy_work_starves_neither_health_nor_quick_checks(fresh, stage):
    fresh.values |= {"quick_seconds": 1, "lease_seconds": 15}
    org = Organisation(fresh.start())
    with ThreadPoolExecutor(HEAVY_ADMITTED + 4) as threads:
        try:
            # Nothing marks these as heavy: they have to be found out, and moved from the quick lane.
            slow = org.engineer.post("/v1/assessments", stage.case)
            assert slow.status_code == 202
            heavy = [threads.submit(org.engineer.post, "/v1/checks", stage.case) for _ in range(HEAVY_ADMITTED + 2)]
            eventually(lambda: sum(request.done() for request in heavy) == 2)
            for refused in (request.result() for request in heavy if request.done()):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
            assert Client(fresh).get("/healthz").status_code == 200
            assert org.engineer.post("/v1/checks", CERTAIN).status_code == 200
            assert org.engineer.post("/v1/assessments", CERTAIN).status_code == 201
            assert sum(request.done() for request in heavy) == 2
        finally:
            stage.go()
    assert sorted(request.result().status_code for request in heavy) == [200] * HEAVY_ADMITTED + [503] * 2
    assert_each_finishes_once(org, [slow.json()["id"]])


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGTERM")
def test_an_orderly_stop_hands_a_job_back_untried(tmp_path, stage):
    with Deployment(tmp_path) as embedded:
        Organisation(embedded.start()).engineer.submit(stage.case, queue=True)
        stage.wait_for(1)
        embedded.server.terminate()
        assert embedded.server.wait(60) == 0
        with embedded.database.read() as connection:
            job = connection.execute(jobs.select()).one()
        assert (job.attempts, job.claim) == (0, None)


@pytest.mark.cluster
def test_a_worker_that_is_told_to_stop_finishes_its_job_first(tmp_path, stage):
    with Deployment(tmp_path, "cluster") as cluster:
        org = Organisation(cluster.start())
        queued = org.engineer.post("/v1/assessments", stage.case, headers={"Prefer": "respond-async"})
        stage.wait_for(1)
        cluster.worker.terminate()
        stage.go()
        assert cluster.worker.wait(60) == 0
        assert org.engineer.record(queued.json()["id"])["status"] == "submitted"
        lines = [json.loads(line) for line in cluster.log.read_text().splitlines()]
        said = {line["message"] for line in lines if line["request_id"] == queued.headers["X-Request-ID"]}
        assert said == {"request", "job started", "job finished"}


@pytest.mark.cluster
def test_an_outage_of_the_database_gives_503_and_loses_nothing(tmp_path, stage):
    with Deployment(tmp_path, "cluster", lease_seconds=2) as cluster:
        org, name = Organisation(cluster.start()), cluster.settings.queue_name
        identifier = org.engineer.submit(stage.case, queue=True)
        stage.wait_for(1)
        cluster.administer(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
        cluster.administer(f"SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{name}'")
        stage.go()
        eventually(lambda: "job crashed" in cluster.log.read_text())
        refused = org.engineer.post("/v1/assessments", CERTAIN)
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "5")
        assert org.engineer.get("/assessments").status_code == 503
        assert Client(cluster).get("/healthz").status_code == 200
        cluster.administer(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert_each_finishes_once(org, [identifier])


def test_work_that_runs_out_of_time_is_stopped_and_leaves_the_pool_usable():
    with closing(Pool(Settings(job_seconds=0.3, quick_seconds=60))) as pool:
        with pytest.raises(WorkFailed, match=r"longer than 0\.3 s"):
            pool.run(time.sleep, 600, heavy=True)
        assert pool.run(abs, -2) == 2
