"""Make a user's object, plain or compiled."""

from typing import Any

from lbandit_cli.kernels.language.state import INTERPRETED, is_sketching
from lbandit_cli.plugins.user_class import Role, UserClassOptions, UserObject
from lbandit_cli.plugins.user_code import UserCode


class _Blank:
    """Stands in for a user's class in a sketch, where none of their code may run."""

    loss = means = None

    def __init__(self, **_: Any) -> None:
        pass


def user_object(spec: UserClassOptions, code: UserCode, role: Role, **arguments: Any) -> UserObject:
    if is_sketching():
        return UserObject(spec, UserCode(held={spec.class_name: _Blank}), role, **arguments)
    if not spec.compile or INTERPRETED:
        return UserObject(spec, code, role, **arguments)
    from lbandit_cli.plugins.compiled_object import CompiledObject  # Imports numba.

    return CompiledObject(spec, code, role, **arguments)
