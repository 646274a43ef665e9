"""What the three kinds of plugin share."""

import inspect
from abc import ABC
from typing import ClassVar


class Named(ABC):
    """A class with a `name` for registries and reports. It defaults to the name of the class."""

    __slots__ = ()
    name: ClassVar[str]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # A variant must not report itself under its parent's name.
        if "name" not in vars(cls):
            cls.name = cls.__name__


def summary(plugin: type) -> str:
    """The first line of the class's own docstring."""
    return inspect.cleandoc(plugin.__doc__ or "").partition("\n")[0]
