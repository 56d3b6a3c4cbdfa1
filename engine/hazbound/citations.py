"""A citation says where a formula, a limit or a default comes from."""

from dataclasses import dataclass

from hazbound.text import Text, _


@dataclass(frozen=True)
class Document:
    """A document is a regulation, a paper or a data set that can be cited."""

    name: str
    """This is the short name, as steps cite it."""
    title: str = ""
    """This is the full title, as the list of sources gives it."""

    def equation(self, number: str) -> "Citation":
        return Citation(self, f"({number})")

    def clause(self, number: str) -> "Citation":
        return Citation(self, _("cl. {number}", number=number))

    def table(self, number: str) -> "Citation":
        return Citation(self, _("table {number}", number=number))

    def whole(self) -> "Citation":
        return Citation(self, None)


@dataclass(frozen=True)
class Citation:
    """A citation is a place in a document, such as a clause. Without a place, it cites the whole document."""

    document: Document
    place: str | None

    @property
    def text(self) -> Text:
        parts = [self.document.name, self.place] if self.place else [self.document.name]
        return Text.join(parts)
