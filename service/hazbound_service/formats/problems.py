"""These types describe the answer to a request that is refused or that fails."""

from typing import NotRequired

from typing_extensions import TypedDict

from hazbound.formats.inputs import FaultJson


class ProblemJson(TypedDict):
    """This is a problem document, as RFC 9457 defines it."""

    type: str
    title: str
    status: int
    detail: str
    errors: NotRequired[list[FaultJson]]
    request_id: NotRequired[str]
    """The service's log has the request under this id."""
