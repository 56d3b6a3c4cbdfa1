"""A case as its rules read it: inputs become factors, and every default that is taken is noted."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from hazbound.errors import CaseError, Fault, dotted
from hazbound.graph.nodes import Expr, Factor, Missing, Path
from hazbound.graph.sharing import shared
from hazbound.inputs.defaults import Basis, Open
from hazbound.inputs.estimate import Estimate
from hazbound.inputs.fields import Field, Number, Quantity
from hazbound.inputs.structure import Group, Items, Keyed, Loaded
from hazbound.inputs.tree import Entry, name_of


class Default(NamedTuple):
    entry: Entry
    source: Basis


@dataclass(frozen=True, eq=False)
class Opening:
    """One value that a case leaves open. The entry has its nominal value."""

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
        """The nominal one first; none for a range."""
        return list(dict.fromkeys([self.nominal, *self.basis.options])) if self.basis.options else []


@dataclass
class Usage:
    """What the rules have read of one case."""

    given_as: type[Factor] = Factor
    leaves: dict[Path, Expr] = field(default_factory=dict)
    read: dict[Path, Entry] = field(default_factory=dict)
    defaults: dict[Path, Default] = field(default_factory=dict)
    openings: dict[Path, Opening] = field(default_factory=dict)

    def take_default(self, entry: Entry, basis: Basis) -> None:
        """The first one taken for an input stands."""
        if entry.path not in self.defaults:
            self.defaults[entry.path] = Default(entry, basis)
            if isinstance(basis, Open):
                self.open(entry, basis)

    def open(self, entry: Entry, basis: Open) -> None:
        if not basis.options and (isinstance(entry.field, Number) or not isinstance(entry.field, Quantity)):
            raise TypeError(f"{dotted(entry.path)} cannot hold a range, so open it with Open.among()")
        self.openings.setdefault(entry.path, Opening(entry, basis))


class Record:
    """One object of a case. `name in record` says whether the case gives that field."""

    def __init__(self, loaded: Loaded, usage: Usage, path: Path = (), within: tuple[str, ...] = ()) -> None:
        self._loaded, self._usage, self._within = loaded, usage, within
        self.path = path

    def __contains__(self, name: str) -> bool:
        return name in self._loaded

    def quantity(self, name: str, default: Estimate | float | None = None, source: Basis = None) -> Expr:
        """The input, else the default given here or in its field, which is then listed as an assumption.

        With none of these it stands for any value within its physical limits. The case is refused only if the
        verdict then cannot be reached.
        """
        declared = self._field(name, Quantity)
        path = (*self.path, name)
        estimate = self._loaded.get(name)
        if estimate is None:
            if default is None:
                default, source = declared.default, declared.source
            estimate = default if default is None or isinstance(default, Estimate) else Estimate.exact(default)
            if estimate is not None:
                self._usage.take_default(Entry(path, declared, estimate, self._within), source or estimate.source)
        return self._leaf(Entry(path, declared, estimate, self._within))

    def quantities(self, name: str) -> dict[Any, Expr]:
        """The quantities in an `Items` or `Keyed` field, by position or by key."""
        item, members = self._members(name)
        return {key: self._leaf(Entry((*self.path, name, key), item, value, self._within)) for key, value in members}

    def value(self, name: str, default: Any = None, source: Basis = None) -> Any:
        """Any other field's value, else the default given here or in its field, else None. A `Number` gives a float."""
        declared, path = self._field(name, Field), (*self.path, name)
        if isinstance(declared, Quantity) and not isinstance(declared, Number):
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
        entry = Entry((*self.path, name), self._field(name, Field), next(iter(options.options)), self._within)
        self._usage.open(entry, options)

    def group(self, name: str) -> Record:
        """A nested object; an empty one if the case does not give it."""
        declared = self._field(name, Field)
        loaded = self._loaded[name] if name in self else Loaded({}, self._field(name, Group).inputs, {})
        return Record(loaded, self._usage, (*self.path, name), (*self._within, name_of(declared, loaded, name)))

    def each(self, name: str) -> list[Record]:
        """The objects in an `Items` or `Keyed` field."""
        item, members = self._members(name)
        return [
            Record(loaded, self._usage, (*self.path, name, key), (*self._within, name_of(item, loaded, key)))
            for key, loaded in members
        ]

    def refusal(self, name: str, cause: str) -> CaseError:
        """An error to raise about one of its fields. Prefer `Inputs.cross_check`, which reports with the rest."""
        return CaseError([Fault(dotted((*self.path, name) if name else self.path), cause)])

    def _members(self, name: str) -> tuple[Field, list[tuple[Any, Any]]]:
        declared = self._field(name, Items | Keyed)
        members = self._loaded.get(name, [])
        return declared.item, list(members.items() if isinstance(members, dict) else enumerate(members))

    def _field(self, name: str, kind: Any) -> Any:
        declared = self._loaded.schema.declared.get(name)
        if not isinstance(declared, kind):
            raise TypeError(f"{type(self._loaded.schema).__name__} has no field {name!r} of that kind")
        return declared

    def _leaf(self, entry: Entry) -> Expr:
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
            self._usage.leaves[path], self._usage.read[path] = leaf, entry
        return leaf
