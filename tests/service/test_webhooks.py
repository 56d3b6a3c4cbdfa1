import base64
import hashlib
import hmac
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from jsonschema import validate

from deployments import CERTAIN, Organisation, eventually
from hazbound_service.jobs.webhook_sender import ATTEMPTS
from hazbound_service.store.tables import deliveries


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.received.append((self.path, self.headers, body))
        self.send_response(self.server.answers.pop(0) if self.server.answers else self.server.usual_answer)
        self.send_header("Location", "/moved")
        self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass


@pytest.fixture
def receiver():
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received, server.answers, server.usual_answer = [], [], 204
        server.url = f"http://127.0.0.1:{server.server_port}/hook?token=1"
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        yield server
        server.shutdown()


def subscribe(org, receiver):
    response = org.admin.post("/v1/webhooks", {"url": receiver.url})
    assert response.status_code == 201
    return response.json()


def settled(org, webhook, count=1):
    def look():
        items = org.admin.get(f"/v1/webhooks/{webhook['id']}/deliveries").json()["items"]
        return len(items) == count and all(item["status"] != "pending" for item in items) and items

    return eventually(look)


def test_completion_failure_and_decision_are_announced_and_signed(site, org, receiver):
    webhook = subscribe(org, receiver)
    Organisation(site).engineer.submit()
    identifier = org.engineer.submit(reference="Д-5")
    org.reviewer.decide(identifier, "approved")
    failed = org.engineer.submit({"ruleset": "staged"}, queue=True)
    settled(org, webhook, 3)
    document = org.admin.get("/openapi.json").json()
    events = {}
    for path, headers, body in receiver.received:
        signed = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
        digest = hmac.new(base64.b64decode(webhook["secret"][len("whsec_") :]), signed, hashlib.sha256).digest()
        assert (path, headers["webhook-signature"]) == ("/hook?token=1", "v1," + base64.b64encode(digest).decode())
        event = json.loads(body)
        described = document["webhooks"][event["type"]]["post"]
        validate(event, document | described["requestBody"]["content"]["application/json"]["schema"])
        assert all(headers[header["name"].lower()] for header in described["parameters"])
        events[event["type"]] = (event["data"]["id"], event["data"]["status"], event["data"]["reference"])
    assert len(receiver.received) == 3
    assert events == {
        "assessment.completed": (identifier, "submitted", "Д-5"),
        "assessment.decided": (identifier, "approved", "Д-5"),
        "assessment.failed": (failed, "failed", None),
    }


def test_a_delivery_is_retried_under_one_id_and_redirects_are_not_followed(org, receiver):
    receiver.answers = [500, 307, 302]
    webhook = subscribe(org, receiver)
    org.engineer.submit()
    (delivery,) = settled(org, webhook)
    assert (delivery["status"], delivery["attempts"]) == ("delivered", 4)
    seen = [(path, headers["webhook-id"]) for path, headers, _ in receiver.received]
    assert seen == [("/hook?token=1", delivery["id"])] * 4


def test_retries_are_bounded(site, org, receiver):
    receiver.usual_answer = 500
    webhook = subscribe(org, receiver)
    org.engineer.submit()
    # Rather than wait out the doubling pauses. A row that is claimed just now is left for the next look.
    own = deliveries.c.webhook == webhook["id"]

    def skip_to_the_last_attempt():
        with site.database.write() as connection:
            connection.execute(deliveries.update().where(own, deliveries.c.attempts < 9).values(attempts=ATTEMPTS - 1))
            return connection.execute(deliveries.select().where(own)).one().status != "pending"

    eventually(skip_to_the_last_attempt)
    (delivery,) = settled(org, webhook)
    assert (delivery["status"], delivery["attempts"], delivery["last_error"]) == ("abandoned", ATTEMPTS, "HTTP 500")


def test_the_outbox_outlives_the_service(fresh, receiver):
    server, org = fresh.serve(), Organisation(fresh)
    receiver.usual_answer = 503
    webhook = subscribe(org, receiver)
    org.engineer.submit()
    eventually(lambda: receiver.received)
    server.kill()
    server.wait()
    receiver.usual_answer = 204
    fresh.serve()
    assert settled(org, webhook)[0]["status"] == "delivered"


def test_the_secret_is_shown_once_and_a_removed_webhook_hears_nothing(org, receiver):
    removed, kept = subscribe(org, receiver), subscribe(org, receiver)
    assert org.admin.request("DELETE", f"/v1/webhooks/{removed['id']}").status_code == 204
    listing = org.admin.get("/v1/webhooks")
    assert [webhook["id"] for webhook in listing.json()["items"]] == [kept["id"]]
    assert kept["secret"] not in listing.text + org.admin.get("/v1/audit").text
    org.engineer.submit(CERTAIN)
    settled(org, kept)
    assert len(receiver.received) == 1


@pytest.mark.parametrize(
    "form",
    [
        "ftp://127.0.0.1:{}/",
        "http://me:pw@127.0.0.1:{}/",
        "http://127.0.0.1:{}/a\r\nB: c",
        "127.0.0.1:{}",
        "http://localhost:{}/",
    ],
)
def test_a_bad_address_or_a_host_that_is_not_allowed_is_refused(org, receiver, form):
    response = org.admin.post("/v1/webhooks", {"url": form.format(receiver.server_port)})
    assert (response.status_code, response.json()["errors"][0]["path"]) == (422, "url")
