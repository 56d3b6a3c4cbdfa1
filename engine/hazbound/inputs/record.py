"""Rules read a case through a `Record`. It turns inputs into factors, and notes every default that is taken."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.nodes import Expr, Factor, Missing, Path
from hazbound.graph.sharing import shared
from hazbound.inputs.defaults import Basis, Open
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.fields import Field, Number, Quantity
from hazbound.inputs.structure import Group, Items, Keyed, Loaded
from hazbound.inputs.tree import Entry, name_of

_Kind = TypeVar("_Kind", bound=Field)


class Default(NamedTuple):
    """This is a default that the rules took, with the reason why they may."""

    entry: Entry
    source: Basis


@dataclass(frozen=True, eq=False)
class Opening:
    """An opening is one value that a case leaves open. The entry has its nominal value."""

    entry: Entry
    basis: Open

    @property
    def path(self) -> Path:
        return self.entry.path

    @property
    def nominal(self) -> Any:
        value = self.entry.value
        return value.nominal if isinstance(value, Estimate) else value

    @property
    def options(self) -> list[Any]:
        """Return the options, with the nominal one first. A range has no options."""
        return list(dict.fromkeys([self.nominal, *self.basis.options])) if self.basis.options else []


@dataclass
class Usage:
    """This notes what the rules have read of one case."""

    given_as: type[Factor] = Factor
    """The quantities that the case gives become nodes of this class. A default is always a plain `Factor`."""
    leaves: dict[Path, Expr] = field(default_factory=dict)
    """Each quantity has one node, however many times it is read."""
    read: dict[Path, Entry] = field(default_factory=dict)
    defaults: dict[Path, Default] = field(default_factory=dict)
    openings: dict[Path, Opening] = field(default_factory=dict)

    def take_default(self, entry: Entry, basis: Basis) -> None:
        """Note a default. If several are taken for one input, only the first counts."""
        if entry.path not in self.defaults:
            self.defaults[entry.path] = Default(entry, basis)
            if isinstance(basis, Open):
                self.open(entry, basis)

    def open(self, entry: Entry, basis: Open) -> None:
        """Note that the verdict must cover every value that `basis` allows for the entry."""
        if not basis.options and not _may_be_uncertain(entry.field):
            raise TypeError(f"{dotted(entry.path)} cannot hold a range, so open it with Open.among()")
        self.openings.setdefault(entry.path, Opening(entry, basis))


def _may_be_uncertain(declared: Field) -> bool:
    return isinstance(declared, Quantity) and not isinstance(declared, Number)


class Record:
    """A record is one object of a case. `name in record` says whether the case gives that field."""

    def __init__(self, loaded: Loaded, usage: Usage, path: Path = (), within: tuple[str, ...] = ()) -> None:
        self._loaded = loaded
        self._usage = usage
        self._within = within
        self.path = path

    def __contains__(self, name: str) -> bool:
        return name in self._loaded

    def quantity(self, name: str, default: Estimate | float | None = None, source: Basis = None) -> Expr:
        """Return the input. If it is absent, return the default given here or in its field, and list that as assumed.

        An absent input with no default stands for any value within its physical limits. The case is refused only if
        the verdict then cannot be reached.
        """
        declared = self._field(name, Quantity)
        path = (*self.path, name)
        estimate = self._loaded.get(name)
        if estimate is None:
            if default is None:
                default, source = declared.default, declared.source
            if default is not None:
                estimate = default if isinstance(default, Estimate) else Estimate.exact(default)
                self._usage.take_default(Entry(path, declared, estimate, self._within), source or estimate.source)
        return self._leaf(Entry(path, declared, estimate, self._within))

    def quantities(self, name: str) -> dict[Any, Expr]:
        """Return the quantities in an `Items` or `Keyed` field, by position or by key."""
        item, members = self._members(name)
        return {key: self._leaf(Entry((*self.path, name, key), item, value, self._within)) for key, value in members}

    def value(self, name: str, default: object = None, source: Basis = None) -> Any:
        """Return an exact field's value, or else the default given here or in its field, or else None.

        A `Number` gives a float.
        """
        declared = self._field(name, Field)
        path = (*self.path, name)
        if _may_be_uncertain(declared):
            raise TypeError(f"{name!r} may be uncertain, so read it with quantity()")
        if default is None:
            default, source = declared.default, declared.source
        value = self._loaded.get(name, default)
        if name not in self and value is not None:
            taken = Estimate.exact(value) if isinstance(declared, Quantity) else value
            self._usage.take_default(Entry(path, declared, taken, self._within), source)
        self._usage.read[path] = Entry(path, declared, value, self._within)
        return value.nominal if isinstance(value, Estimate) else value

    def stands_for(self, name: str, options: Open) -> None:
        """Say that a value which the case does give means any of several. The rules go on with the first of them."""
        declared = self._field(name, Field)
        first_option = next(iter(options.options))
        entry = Entry((*self.path, name), declared, first_option, self._within)
        self._usage.open(entry, options)

    def group(self, name: str) -> Record:
        """Return a nested object. It is empty if the case does not give it."""
        declared = self._field(name, Field)
        loaded = self._loaded[name] if name in self else Loaded({}, self._field(name, Group).inputs, {})
        return Record(loaded, self._usage, (*self.path, name), (*self._within, name_of(declared, loaded, name)))

    def each(self, name: str) -> list[Record]:
        """Return the objects in an `Items` or `Keyed` field."""
        item, members = self._members(name)
        return [
            Record(loaded, self._usage, (*self.path, name, key), (*self._within, name_of(item, loaded, key)))
            for key, loaded in members
        ]

    def refusal(self, name: str, cause: str) -> CaseError:
        """Return an error to raise about one of its fields.

        Prefer `Inputs.cross_check`, whose faults are reported together with all the others.
        """
        return CaseError([Fault(dotted((*self.path, name) if name else self.path), cause)])

    def _members(self, name: str) -> tuple[Field, list[tuple[str | int, Any]]]:
        """Return the field of a collection's items, and each item with its position or key."""
        declared = self._loaded.schema.declared.get(name)
        if not isinstance(declared, Items | Keyed):
            raise self._no_such_field(name)
        members = self._loaded.get(name, [])
        return declared.item, list(members.items() if isinstance(members, dict) else enumerate(members))

    def _field(self, name: str, kind: type[_Kind]) -> _Kind:
        declared = self._loaded.schema.declared.get(name)
        if not isinstance(declared, kind):
            raise self._no_such_field(name)
        return declared

    def _no_such_field(self, name: str) -> TypeError:
        return TypeError(f"{type(self._loaded.schema).__name__} has no field {name!r} of that kind")

    def _leaf(self, entry: Entry) -> Expr:
        """Return a quantity's node. One that was first read as absent gets a new node once a default is given."""
        path, declared, estimate, _within = entry
        assert isinstance(declared, Quantity)
        leaf = self._usage.leaves.get(path)
        if leaf is None or (leaf.incomplete and estimate is not None):
            symbol = declared.symbol or str(path[-1])
            if estimate is None:
                leaf = shared(Missing, path, *declared.measure.ends, symbol)
            else:
                kind = Factor if path in self._usage.defaults else self._usage.given_as
                leaf = shared(kind, path, estimate.nominal, estimate.lower, estimate.upper, symbol)
            self._usage.leaves[path] = leaf
            self._usage.read[path] = entry
        return leaf
