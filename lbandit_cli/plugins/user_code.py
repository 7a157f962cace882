"""Users' classes: found once, identified by a digest, and taken to wherever trials run."""

import contextlib
import dataclasses
import functools
import io
import marshal
import pickle
import re
import sys
import types
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lbandit_cli.common.errors import InputError
from lbandit_cli.plugins.fingerprint import Fingerprint
from lbandit_cli.plugins.importing import import_class, import_served, serving
from lbandit_cli.plugins.sources import Source, digest, gather, is_installed, sources_on_path

__all__ = ["Source", "UserCode"]  # Released pickles look for Source here.

_unpickled = functools.lru_cache(maxsize=64)(pickle.loads)


@dataclasses.dataclass
class UserCode:
    """A class is known as `module:Name`. It travels as source, as a pickle, or by that name."""

    sources: dict[str, Source] = dataclasses.field(default_factory=dict)
    digests: dict[str, str] = dataclasses.field(default_factory=dict)
    pickles: dict[str, bytes] = dataclasses.field(default_factory=dict)
    held: dict[str, Any] = dataclasses.field(default_factory=dict)  # The caller's own classes.
    notes: list[str] = dataclasses.field(default_factory=list)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"held": {}}

    def hold(self, owner: type) -> str:
        """A name for a class that the caller passed."""
        stem = re.sub("[<>]", "", f"{owner.__module__}:{owner.__qualname__}")
        name, count = stem, 1
        while self.held.setdefault(name, owner) is not owner:
            count += 1
            name = f"{stem}_{count}"
        return name

    def add(self, class_name: str, folders: Sequence[Path]) -> None:
        """Find the class, and record a digest of its code under its name."""
        if class_name in self.digests:
            return
        module = class_name.partition(":")[0]
        is_fileless = module in sys.modules and not getattr(sys.modules[module], "__spec__", None)
        if class_name not in self.held and (is_fileless or module == "__main__"):
            self.held[class_name] = import_class(class_name)
        if class_name in self.held:
            self._add_by_value(class_name, self.held[class_name])
        else:
            self._add_by_source(class_name, folders)

    def _add_by_source(self, class_name: str, folders: Sequence[Path]) -> None:
        module = class_name.partition(":")[0]
        sources = gather(module, folders)
        if module in sources:
            for name, source in sources.items():
                _refuse_clash(name, source)
            self.sources = self.sources | sources
        else:
            sources = sources_on_path(module, folders)
        with serving(self.sources):
            import_class(class_name)
        self.digests[class_name] = digest(sources) if sources else self._unidentified(class_name)

    def _add_by_value(self, class_name: str, owner: type) -> None:
        """What the caller holds is what runs, also if its file has changed since the import."""
        if is_installed(owner.__module__) and "<" not in owner.__qualname__:
            with contextlib.suppress(InputError):
                if import_class(class_name) is owner:
                    return self._add_by_source(class_name, ())
        try:
            fingerprint = Fingerprint(owner)
        except Exception:
            fingerprint = None
        try:
            modules = fingerprint.modules if fingerprint else {owner.__module__}
            self.pickles[class_name] = _pickled_by_value(owner, modules)
        except Exception as error:
            if owner.__module__ == "__main__" or "<" in owner.__qualname__:
                raise InputError(
                    f"{owner.__name__} cannot be sent to a worker ({error}); create such objects "
                    "in __init__, or move the class to a module"
                ) from None
            self.notes.append(f"{class_name} cannot be pickled ({error}), so its saved file is run")
            return self._add_by_source(class_name, ())
        found = fingerprint.digest if fingerprint else self._unidentified(class_name)
        self.digests[class_name] = found
        return None

    def _unidentified(self, class_name: str) -> str:
        self.notes.append(f"an edit to {class_name} cannot be noticed, so no trial of it is reused")
        return uuid.uuid4().hex

    def load(self, class_name: str) -> Any:
        if class_name in self.held:
            return self.held[class_name]
        if class_name in self.pickles:
            return _unpickled(self.pickles[class_name])
        return import_served(class_name, self.sources)


def _pickled_by_value(owner: type, modules: set[str]) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, types.CodeType):  # cloudpickle would drop the name of its file.
                return marshal.loads, (marshal.dumps(value),)
            return super().reducer_override(value)

    names = {name for name in modules if name in sys.modules and not is_installed(name)}
    with contextlib.ExitStack() as registered:
        for name in names - cloudpickle.list_registry_pickle_by_value():
            cloudpickle.register_pickle_by_value(sys.modules[name])
            registered.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        Pickler(stream := io.BytesIO()).dump(owner)
        return stream.getvalue()


def _refuse_clash(name: str, source: Source) -> None:
    if source.path and is_installed(name):
        loaded = Path(getattr(sys.modules[name], "__file__", None) or "")
        if loaded.resolve() != Path(source.path).resolve():
            raise InputError(f"{source.path} has the name of a module that lbandit uses; rename it")
