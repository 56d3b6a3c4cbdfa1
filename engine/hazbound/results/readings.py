"""This module reports the verdicts under the other options of the disputed readings, alone and together."""

from collections.abc import Iterator

from hazbound.errors import CaseError
from hazbound.formats.inputs import FaultJson
from hazbound.formats.result import OtherOptionJson, ReadingEffectJson, ReadingJson, ReadingsTogetherJson
from hazbound.results.verdict import brief_verdict
from hazbound.solver.verdict import Verdict
from hazbound.study import Study
from hazbound.text import Text, _
from hazbound.unstated.readings import Departures


class ReadingEffects:
    """This compares the case's own verdict with its verdicts under other readings.

    A departure is a reading that is taken with another option than the case's own.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._tried = study.reading_verdicts
        self._combinations = [each for each in self._tried.verdicts if len(each) > 1 and self._adds_to_parts(each)]
        """These combinations of departures give a verdict that none of their parts gives."""

    def entries(self) -> list[ReadingJson]:
        """Return each reading that matters to the case, with the verdict under each other option alone."""
        combined = {name for departures in self._combinations for name, _option in departures}
        entries: list[ReadingJson] = []
        for name, chosen in self._tried.chosen.items():
            if name not in self._study.readings_asked and name not in combined:
                continue
            reading = self._study.case.ruleset.readings[name]
            others: list[OtherOptionJson] = [
                {"option": option, "label": label, **self._effect(frozenset({(name, option)}))}
                for option, label in reading.options.items()
                if option != chosen
            ]
            entries.append(
                {
                    "id": name,
                    "title": reading.title,
                    "option": chosen,
                    "label": reading.options[chosen],
                    "changes_verdict": name in combined or any(other["changes_verdict"] for other in others),
                    "others": others,
                }
            )
        return entries

    def together(self) -> list[ReadingsTogetherJson]:
        """Return the combinations that give a verdict that none of their parts gives."""
        return [{"options": dict(sorted(each)), **self._effect(each)} for each in self._combinations]

    def warnings(self) -> Iterator[str]:
        """Warn of each reading and each combination that changes the verdict."""
        readings = self._study.case.ruleset.readings
        for departures in self._tried.verdicts:
            if len(departures) == 1 and self._changes_verdict(departures):
                ((name, option),) = departures
                reading = readings[name]
                message = _("The verdict depends on a disputed reading. {title}: under “{option}” it is {verdict}.")
                yield message.fill(
                    title=reading.title, option=reading.options[option], verdict=self._verdict_in_words(departures)
                )
        for departures in self._combinations:
            options = (
                Text.join([readings[name].title, _("“{words}”", words=readings[name].options[option])], ": ")
                for name, option in sorted(departures)
            )
            message = _("The verdict depends on disputed readings taken together. {options}. Then it is {verdict}.")
            yield message.fill(options=Text.join(options, ". "), verdict=self._verdict_in_words(departures))
        if not self._tried.is_whole:
            yield _("Each disputed reading was tried by itself, but there are too many to try in every combination.")

    def _verdict(self, departures: Departures) -> Verdict | CaseError:
        # A departure was left untried only if the model never asks for that reading, so it changes nothing.
        return self._tried.verdicts.get(departures, self._study.verdict)

    def _changes_verdict(self, departures: Departures) -> bool:
        return not _is_same(self._verdict(departures), self._study.verdict)

    def _adds_to_parts(self, departures: Departures) -> bool:
        """Return whether a combination gives something that no smaller combination within it gives."""
        parts = [verdict for part, verdict in self._tried.verdicts.items() if part < departures]
        if all(_is_same(part, self._study.verdict) for part in parts):
            return self._changes_verdict(departures)
        own = self._verdict(departures)
        seen = {name for part in (self._study.verdict, *parts) if isinstance(part, Verdict) for name in part.possible}
        return isinstance(own, Verdict) and not seen.issuperset(own.possible)

    def _effect(self, departures: Departures) -> ReadingEffectJson:
        verdict = self._verdict(departures)
        if isinstance(verdict, CaseError):
            faults = [FaultJson(path=path, cause=cause) for path, cause in verdict.faults]
            return {"verdict": None, "errors": faults, "changes_verdict": True}
        return {"verdict": brief_verdict(self._study, verdict), "changes_verdict": self._changes_verdict(departures)}

    def _verdict_in_words(self, departures: Departures) -> Text:
        verdict = self._verdict(departures)
        if isinstance(verdict, CaseError):
            return _("impossible to reach from these inputs")
        return _("“{words}”", words=brief_verdict(self._study, verdict)["headline"])


def _is_same(other: Verdict | CaseError, own: Verdict) -> bool:
    if isinstance(other, CaseError):
        return False
    return other.status == own.status and other.nominal == own.nominal and set(other.possible) == set(own.possible)
