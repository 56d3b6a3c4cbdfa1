"""These modules give the types of the JSON that the service sends. A result's own types are in `hazbound.formats`.

They follow the conventions of that package. The members are public, and some are stored.
A member that is added later must be `NotRequired`.
"""
