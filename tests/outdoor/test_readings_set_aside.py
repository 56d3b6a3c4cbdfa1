"""A reading that the rules set aside is never tried, so it must truly have no say."""

import itertools

from hazbound.case import Case
from hazbound.study import Study
from installations import near_a_limit, random_case


def gist(verdict):
    return verdict.status, verdict.nominal, sorted(verdict.possible)


def test_no_combination_of_them_changes_the_verdict():
    tried = 0
    for ruleset, seed in itertools.product(["ua-outdoor", "ru-outdoor"], range(24)):
        case = random_case(seed, ruleset, most_uncertain=4)
        study = Study(Case(near_a_limit(case, seed) if seed % 3 == 2 else case))
        moot = sorted(study.model.readings.keys() - study.model.live_readings.keys())
        for options in itertools.product(*(study.case.ruleset.readings[name].options for name in moot)) if moot else ():
            other = Study(Case(study.case.document), dict(zip(moot, options, strict=True)))
            assert gist(other.assumed_verdict) == gist(study.assumed_verdict), (seed, options)
            tried += 1
    assert tried
