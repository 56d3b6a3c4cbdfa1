"""These types describe webhooks, and what is sent to them. Times are in UTC, as ISO 8601."""

from typing import Literal, NotRequired, TypeAlias

from typing_extensions import TypedDict

from hazbound_service.formats.assessments import BriefAssessmentJson

EventType: TypeAlias = Literal["assessment.completed", "assessment.failed", "assessment.decided"]
DeliveryStatus: TypeAlias = Literal["pending", "delivered", "abandoned"]


class WebhookJson(TypedDict):
    """This is an address that receives an organisation's events."""

    id: str
    url: str
    created_by: str
    created_at: str
    secret: NotRequired[str]
    """It signs the events. It is shown only once, when the webhook is added."""


class DeliveryJson(TypedDict):
    """This says how the sending of one event to one webhook went."""

    id: str
    event: EventType
    status: DeliveryStatus
    attempts: int
    last_error: str | None
    created_at: str


class WebhookEventJson(TypedDict):
    """This is the body of the request that a webhook receives."""

    type: EventType
    timestamp: str
    data: BriefAssessmentJson
    """This is the record as it was just after the event."""
