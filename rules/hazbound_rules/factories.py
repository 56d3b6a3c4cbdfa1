"""A factory makes monotone formulas on demand. It lists all the arguments that it takes, so that tests can try each."""

import inspect
from collections.abc import Callable, Collection, Hashable, Mapping
from functools import cache, update_wrapper
from itertools import product
from typing import Generic, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")


class Factory(Generic[Arguments, Made]):
    """A factory is a cached function that refuses any argument outside its `choices`, because tests try only those."""

    def __init__(self, function: Callable[Arguments, Made], choices: Mapping[str, Collection[Hashable]]) -> None:
        update_wrapper(self, function)
        self.function = function
        self._signature = inspect.signature(function)
        self._choices = choices
        if list(choices) != list(self._signature.parameters):
            raise ValueError(f"{function.__name__}: `factory` must list the choices of every argument, in order")
        self._cached: Callable[..., Made] = cache(self._make)

    def __call__(self, *args: Arguments.args, **named: Arguments.kwargs) -> Made:
        return self._cached(*args, **named)

    def calls(self) -> list[dict[str, Hashable]]:
        """Return every combination of arguments that the function takes."""
        return [dict(zip(self._choices, values, strict=True)) for values in product(*self._choices.values())]

    def _make(self, *args: Arguments.args, **named: Arguments.kwargs) -> Made:
        bound = self._signature.bind(*args, **named)
        bound.apply_defaults()
        if bound.arguments not in self.calls():
            raise ValueError(f"{self.function.__name__}: {bound.arguments} is not among the choices of its `factory`")
        return self.function(*args, **named)


def factory(**choices: Collection[Hashable]) -> Callable[[Callable[Arguments, Made]], Factory[Arguments, Made]]:
    """Use it in place of `functools.cache` on a function that makes a monotone formula."""
    return lambda function: Factory(function, choices)
