"""This module says what a model of harm is, and names the paper behind this rule set."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hazbound.authoring import DataFile, Expr, Inputs, Model, Record

DATA = DataFile(Path(__file__).with_name("kolesnikov.toml"))
PAPER = DATA.document


class HarmModel(NamedTuple):
    """A model of harm gives the probability of death in one kind of scenario."""

    label: str
    inputs: type[Inputs]
    """These are the model's own inputs. A scenario adds the frequency, the distance and the presence."""
    death: Callable[[Record, Expr, Model], Expr]
    """This function gives the probability of death, from the scenario and the distance in m."""
