"""A user's object that is built in Python, and then runs as machine code."""

import contextlib
from typing import Any

import numpy as np

from lbandit_cli.common.errors import NotCompiledError
from lbandit_cli.plugins.field_types import CompileError, fields_of, types_of
from lbandit_cli.plugins.fingerprint import Fingerprint
from lbandit_cli.plugins.program import Program, raise_again
from lbandit_cli.plugins.sources import describe_failure
from lbandit_cli.plugins.user_class import FAILED, OUT_OF_RANGE, Role, UserClassOptions, UserObject
from lbandit_cli.plugins.user_code import UserCode

_REHEARSAL_ROUNDS = 100
_programs: dict[object, Program | CompileError] = {}  # Once a process, also where it fails.


class CompiledObject(UserObject):
    """`instance` is the plain twin of `box`. They share their arrays and their generator."""

    def __init__(
        self, spec: UserClassOptions, code: UserCode, role: Role, **arguments: Any
    ) -> None:
        self.digest = code.digests.get(spec.class_name)
        super().__init__(spec, code, role, **arguments)

    def __getstate__(self) -> dict[str, Any]:
        self._update_twin()
        return {k: v for k, v in super().__getstate__().items() if k not in ("program", "box")}

    def __setstate__(self, values: dict[str, Any]) -> None:
        super().__setstate__(values | {"digest": None})
        self._compile()
        self.raise_failure()

    def renew(self) -> int:
        return super().renew() or self._compile()

    def report(self) -> dict[str, float]:
        if hasattr(self.instance, "report"):
            self._update_twin()
        return super().report()

    def _update_twin(self) -> None:
        vars(self.instance).update(self.program.fields(self.box))

    def _compile(self) -> int:
        try:
            self.program = self._program()
            self.box, self.data = self.program.instantiate(fields_of(self.instance))
        except CompileError as error:
            message = f"cannot be compiled: {error}; mend that, or remove `compile: true`"
            return self.fail(message, kind=NotCompiledError)
        except BaseException as error:
            return self.fail(f"compiling it raised {describe_failure(error)}", error)
        for method, entry in self.program.entries.items():
            self._words[self.slots[method]] = entry.address
        return 0

    def _program(self) -> Program:
        owner, key = type(self.instance), object()
        with contextlib.suppress(Exception):
            self.digest = self.digest or Fingerprint(owner).digest
        first = fields_of(self.instance)
        if self.digest:
            key = (
                owner,
                self.digest,
                self.role._replace(arm_count=0),
                tuple(types_of([first]).items()),
            )
        if key not in _programs:
            try:
                _programs[key] = Program(owner, self.role, [first, *self._rehearsal()])
            except CompileError as error:
                _programs[key] = error
        if isinstance(found := _programs[key], CompileError):
            raise CompileError(str(found))
        return found

    def _rehearsal(self) -> list[dict[str, Any]]:
        """The fields of a spare instance over some rounds, as later ones may have other types."""
        rng, seen = np.random.default_rng(0), []
        with contextlib.suppress(Exception):  # The real trial will report it.
            spare, role = self.build(rng=rng), self.role
            for round_number in range(1, min(_REHEARSAL_ROUNDS, self.arguments["horizon"]) + 1):
                vector = rng.uniform(-0.5, 1, self.dimension) / np.sqrt(self.dimension)
                given: dict[str, Any] = {
                    "": (),
                    "vector": (vector.copy(),),
                    "round": (round_number,),
                }
                if role.argument == "arms":
                    given["arms"] = (rng.random((self.arm_count, self.dimension)),)
                returned = getattr(spare, role.method)(*given[role.argument])
                seen.append(fields_of(spare))
                vector *= self.arguments["loss_bound"]
                if role.observes and hasattr(spare, "observe"):
                    loss = -abs(vector[0]) if role.returns == "index" else vector @ returned
                    spare.observe(vector if role.observes == "vector" else float(loss))
                    seen.append(fields_of(spare))
        return seen

    def raise_failure(self, above: str = "") -> None:
        if self.status not in (0, OUT_OF_RANGE) and not self.failure:
            try:
                if self.status != FAILED:
                    raise_again(self.status)
                self.fail("its compiled code failed")
            except Exception as error:
                self.fail(
                    f"its compiled code raised {type(error).__name__}: {error} "
                    "(without `compile: true`, the line is named)"
                )
        super().raise_failure(above)
