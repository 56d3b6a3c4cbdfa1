"""`Result` is what a check returns."""

from hazbound.formats.result import ResultContent, ResultJson, Status
from hazbound.text import LANGUAGES, say


class Result:
    """A result holds the verdict and its evidence. `to_dict()` returns all of it as JSON, in any language."""

    def __init__(self, content: ResultContent) -> None:
        self._content = content.copy()

    @property
    def status(self) -> Status:
        """The status is `certain`, `questionable` or `unresolved`."""
        return self._content["verdict"]["status"]

    @property
    def nominal(self) -> str:
        """This is the outcome at the nominal inputs."""
        return self._content["verdict"]["nominal"]

    @property
    def possible(self) -> list[str]:
        """These are all the outcomes that have not been ruled out."""
        return list(self._content["verdict"]["possible"])

    def to_dict(self, lang: str = "en") -> ResultJson:
        """Return the JSON result. Labels and messages follow `lang`; identifiers and numbers do not depend on it."""
        if lang not in LANGUAGES:
            raise ValueError(f"lang must be one of {', '.join(LANGUAGES)}, not {lang!r}")
        translated: ResultContent = say(self._content, lang)
        return {**translated, "language": lang}

    def __repr__(self) -> str:
        return f"<Result {self.status}: {', '.join(self.possible)}>"
