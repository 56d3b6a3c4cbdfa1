"""The types in this package describe the JSON that the engine returns. They import nothing else of the engine.

The OpenAPI document is generated from them: `VerdictJson` becomes the schema `Verdict`, and docstrings become its
descriptions. The generator needs `TypedDict` to come from `typing_extensions` on Python 3.11.

A member is `NotRequired` if it is conditional, or if results that an earlier release stored lack it.
The members of a union are `@final`, so that a test such as `"unit" in entry` tells mypy which one it has.
"""
