"""The catalogues translate each term for users with the words that docs/glossary.md gives."""

import re
from typing import NamedTuple

import pytest

import catalogues
from shipped import ROOT

EXCEPTIONS = {
    ("accuracy", "Better accuracy"): "The glossary's word means the error, so better accuracy needs «точність».",
    ("accuracy", "No accuracy was found"): "It continues the advice about better accuracy.",
    ("outcome", "events and outcomes"): "These are the ends of an event tree.",
    ("outcome", "Outcome of the event"): "This is the end of an event tree.",
    ("reading", "Reading the register"): "This is the verb.",
    ("site", "site metres"): "This names a coordinate system, and the translations may say just metres.",
    ("site", "from this site"): "This is a web site.",
    ("site", "other sites"): "These are web sites.",
    ("shut-off", "shut-off valve"): "The valve has a name of its own.",
    ("slice", "or slices; or fuzzy"): "This is the name of a JSON member.",
    ("fuzzy (number)", "or slices; or fuzzy"): "This is the name of a JSON member.",
    ("warning", "Alarm and warning"): "This is a system that warns people of a fire.",
}
"""A term need not be translated by the glossary in a message that contains the phrase. Each entry gives the reason."""

UNCHECKED = {"case": "The languages have no such noun, so sentences say the data, the example or the installation."}

ENDING = re.compile(r"(?:(?<=ен)ня|[иіыо]й|[ая]я|[оеи]е|ия|ія|ии|ії|ів|ов|[аеиіоуыьяй])$")
CHANGING_STEMS = {
    "висновок": "виснов",
    "номінальне": "номінал",
    "номинальное": "номинал",
    "набір": "наб[іо]р",
    "похибка": "похиб",
    "оцінка": "оцін",
    "оценка": "оцен",
    "частка": "част(?:к|ок|ц)",
    "установка": "установ",
    "точка": "точ",
    "потік": "пот[іо]к",
    "присутності": "присутн",
    "швидкість": "швидк",
    "інтенсивність": "інтенсивн",
    "достоверный": "достовере?н",
    "сомнительный": "сомнител",
    "доля": "дол(?:[яиюь]|ей)",
}
"""Removing the ending of these words does not give a stem that fits all their forms and no other word."""


class Term(NamedTuple):
    english: str
    translations: dict[str, str]


def read_terms():
    page = (ROOT / "docs" / "glossary.md").read_text(encoding="utf-8")
    section = page.partition("\n## Terms for users\n")[2].partition("\n## ")[0]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in section.splitlines() if line.startswith("| ")]
    return [Term(english, {"uk": uk, "ru": ru}) for english, uk, ru, _meaning in rows if english != "English"]


TERMS = {term.english: term for term in read_terms()}


def names(cell):
    """Return the accepted names in a cell of the glossary, without their optional words."""
    return [name.strip() for name in re.sub(r"\(.*?\)|†", "", cell).split(";")]


def folded(text):
    return re.sub(r"\{\w+\}", "", text).lower().replace("ё", "е")


def uses(message, term):
    forms = [name.replace("criterion", "criteri(?:on|a)") for name in names(folded(term.english))]
    forms = [re.sub("y$", "(?:y|ies)", form) for form in forms]
    return any(re.search(rf"\b{form}(?:e?s)?\b", folded(message)) for form in forms)


def has_words(translation, cell):
    """Tell whether the translation has a form of every word of one accepted name."""
    text = folded(translation)
    return any(all(re.search(rf"\b{stem}", text) for stem in stems(name)) for name in names(folded(cell)))


def stems(name):
    return [CHANGING_STEMS.get(word) or ENDING.sub("", word) for word in re.split(r"[ -]+", name)]


def departures(term, language):
    """Return the messages that use the term, and whose translation lacks the glossary's words."""
    return {
        message: translation
        for message, translation in CATALOGUES[language].items()
        if uses(message, term) and not has_words(translation, term.translations[language])
    }


def read_catalogue(language):
    files = catalogues.catalogue_files(language)
    return {message: translation for file in files for message, translation in catalogues.read(file).items()}


CATALOGUES = {language: read_catalogue(language) for language in catalogues.LANGUAGES}


@pytest.mark.parametrize("language", catalogues.LANGUAGES)
@pytest.mark.parametrize("english", [english for english in TERMS if english not in UNCHECKED])
def test_a_term_is_translated_as_the_glossary_says(english, language):
    term = TERMS[english]
    excused = [phrase.lower() for name, phrase in EXCEPTIONS if name == english]
    wrong = {
        message: translation
        for message, translation in departures(term, language).items()
        if not any(phrase in message.lower() for phrase in excused)
    }
    assert wrong == {}, f"the glossary says «{term.translations[language]}»"


@pytest.mark.parametrize(("english", "phrase"), EXCEPTIONS)
def test_every_exception_is_needed(english, phrase):
    messages = [message for language in CATALOGUES for message in departures(TERMS[english], language)]
    assert any(phrase.lower() in message.lower() for message in messages)


def test_every_term_is_used_by_some_message():
    assert [term.english for term in TERMS.values() if not any(uses(each, term) for each in CATALOGUES["uk"])] == []


@pytest.mark.parametrize(
    ("english", "language", "translation", "accepted"),
    [
        ("verdict", "uk", "Підстава висновку", True),
        ("verdict", "ru", "Заключение", False),
        ("pool fire", "ru", "Площадь пожара пролива", True),
        ("pool fire", "ru", "Пожар разлива", False),
        ("certain", "ru", "Вывод недостоверен", False),
        ("slice", "ru", "Должно пройти время", False),
        ("lower flammable limit; LFL", "uk", "НКМП, %", True),
    ],
)
def test_other_forms_of_a_word_are_accepted_and_other_words_are_not(english, language, translation, accepted):
    assert has_words(translation, TERMS[english].translations[language]) == accepted


def test_plurals_are_uses_of_a_term_and_placeholders_are_not():
    assert uses("Dimensionless criteria", TERMS["criterion"])
    assert uses("Witnesses", TERMS["witness"])
    assert not uses("It gives {outcome}.", TERMS["outcome"])
