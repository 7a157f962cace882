"""Make a user's object, plain or compiled."""

from typing import Any

from lbandit_cli.kernels.language.state import INTERPRETED
from lbandit_cli.plugins.user_class import Role, UserClassOptions, UserObject
from lbandit_cli.plugins.user_code import UserCode


def user_object(spec: UserClassOptions, code: UserCode, role: Role, **arguments: Any) -> UserObject:
    if not spec.compile or INTERPRETED:
        return UserObject(spec, code, role, **arguments)
    from lbandit_cli.plugins.compiled_object import CompiledObject  # Imports numba.

    return CompiledObject(spec, code, role, **arguments)
