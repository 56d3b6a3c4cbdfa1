"""The disputed readings that bear on a case, with the verdicts under their other options, alone and together."""

from collections.abc import Iterator
from typing import Any

from hazbound.errors import CaseError
from hazbound.results.verdict import brief_verdict
from hazbound.solver.verdict import Verdict
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.unstated.readings import Departures


class Readings:
    def __init__(self, study: Study) -> None:
        self._study, self._trials = study, study.trials
        self._telling = [each for each in self._trials.verdicts if len(each) > 1 and self._tells_more(each)]
        """The combinations that give what none of their parts does."""

    def entries(self) -> list[dict[str, Any]]:
        """Each reading, with the verdict under each other option by itself."""
        together = {name for departures in self._telling for name, _option in departures}
        entries = []
        for name, chosen in self._trials.chosen.items():
            if name not in self._study.readings_asked and name not in together:
                continue
            reading = self._study.case.ruleset.readings[name]
            others = [
                {"option": option, "label": label, **self._under(frozenset({(name, option)}))}
                for option, label in reading.options.items()
                if option != chosen
            ]
            changes = name in together or any(other["changes_verdict"] for other in others)
            about = {"id": name, "title": reading.title, "option": chosen, "label": reading.options[chosen]}
            entries.append(about | {"changes_verdict": changes, "others": others})
        return entries

    def together(self) -> list[dict[str, Any]]:
        return [{"options": dict(sorted(each)), **self._under(each)} for each in self._telling]

    def warnings(self) -> Iterator[str]:
        readings = self._study.case.ruleset.readings
        for departures in self._trials.verdicts:
            if len(departures) == 1 and self._differs(departures):
                ((name, option),) = departures
                message = _("The verdict depends on a disputed reading. {title}: under “{option}” it is {verdict}.")
                title, label = readings[name].title, readings[name].options[option]
                yield message.fill(title=title, option=label, verdict=self._in_words(departures))
        for departures in self._telling:
            options = (
                Text.join([readings[name].title, _("“{words}”", words=readings[name].options[option])], ": ")
                for name, option in sorted(departures)
            )
            message = _("The verdict depends on disputed readings taken together. {options}. Then it is {verdict}.")
            yield message.fill(options=Text.join(options, ". "), verdict=self._in_words(departures))
        if not self._trials.is_whole:
            yield _("Each disputed reading was tried by itself, but there are too many to try in every combination.")

    def _verdict(self, departures: Departures) -> Verdict | CaseError:
        # What was not tried differs only in a reading that its model never asks for.
        return self._trials.verdicts.get(departures, self._study.verdict)

    def _differs(self, departures: Departures) -> bool:
        return _gist(self._verdict(departures)) != _gist(self._study.verdict)

    def _tells_more(self, departures: Departures) -> bool:
        parts = [verdict for part, verdict in self._trials.verdicts.items() if part < departures]
        if all(_gist(part) == _gist(self._study.verdict) for part in parts):
            return self._differs(departures)
        own = self._verdict(departures)
        seen = {name for part in (self._study.verdict, *parts) if isinstance(part, Verdict) for name in part.possible}
        return isinstance(own, Verdict) and not seen.issuperset(own.possible)

    def _under(self, departures: Departures) -> dict[str, Any]:
        verdict = self._verdict(departures)
        if isinstance(verdict, CaseError):
            faults = [{"path": path, "cause": cause} for path, cause in verdict.faults]
            return {"verdict": None, "errors": faults, "changes_verdict": True}
        return {"verdict": brief_verdict(self._study, verdict), "changes_verdict": self._differs(departures)}

    def _in_words(self, departures: Departures) -> Text:
        verdict = self._verdict(departures)
        if isinstance(verdict, CaseError):
            return _("impossible to reach from these inputs")
        return _("“{words}”", words=brief_verdict(self._study, verdict)["headline"])


def _gist(verdict: Verdict | CaseError) -> object:
    return None if isinstance(verdict, CaseError) else (verdict.status, verdict.nominal, set(verdict.possible))
