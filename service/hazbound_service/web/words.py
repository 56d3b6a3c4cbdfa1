"""These tables give the words for identifiers and status codes."""

from hazbound.text import _

LANGUAGE_NAMES = {"en": "English", "uk": "Українська", "ru": "Русский"}
LANGUAGE_CODES = {"en": "EN", "uk": "УКР", "ru": "РУС"}
VERDICTS = {"certain": _("certain"), "questionable": _("questionable"), "unresolved": _("unresolved")}
STATES = {
    "queued": _("Waiting to be checked"),
    "running": _("Being checked"),
    "failed": _("The check failed"),
    "submitted": _("Awaits review"),
    "approved": _("Approved"),
    "rejected": _("Rejected"),
    "returned": _("Returned for correction"),
}
EVENTS = {
    "assessment.submitted": _("Submitted"),
    "assessment.completed": _("Checked"),
    "assessment.failed": _("The check failed"),
    "assessment.decided": _("Decision recorded"),
    "key.created": _("Key created"),
    "key.revoked": _("Key revoked"),
    "webhook.added": _("Webhook added"),
    "webhook.removed": _("Webhook removed"),
    "report.issued": _("Report issued"),
}
AGENTS = {
    "assessment.completed": "Hazbound",
    "assessment.failed": "Hazbound",
    "key.created": _("the service’s operator"),
    "key.revoked": _("the service’s operator"),
}
"""These are named as the actors of the events that no holder of a key causes."""
REFUSALS = {
    400: _("This cannot be done"),
    403: _("This is not allowed"),
    404: _("Not found"),
    500: _("The service cannot answer now"),
}
