"""The service refuses by raising a `Problem`. Routes show it as an RFC 9457 document, and pages as HTML."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus

from hazbound.errors import Fault
from hazbound.formats.inputs import FaultJson
from hazbound.text import _, say
from hazbound_service.formats.problems import ProblemJson


class Problem(Exception):
    """A problem is a refusal with an HTTP status. Its texts can still be said in any language."""

    def __init__(
        self, status: int, detail: str, errors: Iterable[Fault] = (), headers: Mapping[str, str] | None = None
    ) -> None:
        self.status = status
        self.detail = detail
        self.errors = list(errors)
        self.headers = dict(headers or {})
        # With all its arguments here, it can be pickled and sent from a worker process.
        super().__init__(status, detail, self.errors, self.headers)

    @property
    def title(self) -> str:
        return HTTPStatus(self.status).phrase

    def to_dict(self, lang: str) -> ProblemJson:
        document: ProblemJson = {
            "type": "about:blank",
            "title": self.title,
            "status": self.status,
            "detail": say(self.detail, lang),
        }
        if self.errors:
            document["errors"] = faults_json(self.errors, lang)
        return document


def faults_json(faults: Iterable[Fault], lang: str) -> list[FaultJson]:
    return [{"path": path, "cause": say(cause, lang)} for path, cause in faults]


def busy(seconds: int = 5) -> Problem:
    """Return the refusal that asks the caller to try again after so many seconds."""
    detail = _("The service has too much work waiting. Try again shortly.")
    return Problem(503, detail, headers={"Retry-After": str(seconds)})
