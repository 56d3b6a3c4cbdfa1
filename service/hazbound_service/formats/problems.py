"""These types describe the answer to a request that is refused or that fails."""

from typing import NotRequired

from typing_extensions import TypedDict


class FaultDict(TypedDict):
    """This names one faulty field and the cause."""

    path: str
    """The path is dotted, such as `sources.0.volume`. It is empty for the whole document."""
    cause: str


class ProblemDict(TypedDict):
    """This is a problem document, as RFC 9457 defines it."""

    type: str
    title: str
    status: int
    detail: str
    errors: NotRequired[list[FaultDict]]
    request_id: NotRequired[str]
    """The service's log has the request under this id."""
