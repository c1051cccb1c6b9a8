"""A true front that another library holds."""

import functools
from collections.abc import Callable

import attrs

from moops._base import Array, MoopsError
from moops._base.errors import warn


@attrs.frozen(eq=False, slots=False)
class BorrowedFront:
    """The library may download it, or fail to give it, so it is asked only on need."""

    owner: str
    """The name of its problem."""
    fetch: Callable[[], Array]

    def __call__(self) -> Array:
        return self.fetch()

    @functools.cached_property
    def available(self) -> bool:
        """Whether it can be had. If not, the user is told once."""
        try:
            self.fetch()
        except MoopsError as error:
            warn(f"{self.owner}: {error} It is taken to have none.")
            return False
        return True
