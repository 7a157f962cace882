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
from lbandit_cli.plugins import kept_code
from lbandit_cli.plugins.fingerprint import Fingerprint
from lbandit_cli.plugins.importing import import_class, import_served, serving
from lbandit_cli.plugins.sources import (
    Source,
    describe_failure,
    digest,
    gather,
    home_of,
    is_installed,
    is_installed_file,
    outside_imports,
    package_identity,
    sources_on_path,
)

__all__ = ["Source", "UserCode"]  # Released pickles look for Source here.

_unpickled = functools.lru_cache(maxsize=64)(pickle.loads)
_packages_loaded: dict[str, str] = {}


@dataclasses.dataclass
class UserCode:
    """A class is known as `module:Name`. It travels as source, as a pickle, or by that name."""

    sources: dict[str, Source] = dataclasses.field(default_factory=dict)
    digests: dict[str, str] = dataclasses.field(default_factory=dict)
    pickles: dict[str, bytes] = dataclasses.field(default_factory=dict)
    held: dict[str, Any] = dataclasses.field(default_factory=dict)  # The caller's own classes.
    notes: list[str] = dataclasses.field(default_factory=list)
    packages: dict[str, str] = dataclasses.field(default_factory=dict)  # Identities, by name.

    kept_files: dict[str, bytes] = dataclasses.field(default_factory=dict)  # For a result folder.
    kept_folder: Path | None = None  # Where such files are, if the config comes from one.
    compile_switch: str = "`compile: true`"  # As the user asked for compiling.

    def __setstate__(self, values: dict[str, Any]) -> None:
        vars(self).update(vars(UserCode()) | values)  # Released pickles lack some.

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"held": {}, "kept_files": {}}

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
            return None
        module = class_name.partition(":")[0]
        if self.kept_folder and class_name not in self.held:
            if (kept := self.kept_folder / kept_code.pickle_name(class_name)).is_file():
                return self._add_kept_pickle(class_name, kept)
            folders = self._with_kept(module, self.kept_folder, folders[0])
        is_fileless = module in sys.modules and not getattr(sys.modules[module], "__spec__", None)
        if class_name not in self.held and (is_fileless or module == "__main__"):
            self.held[class_name] = import_class(class_name)
        if class_name in self.held:
            return self._add_by_value(class_name, self.held[class_name])
        return self._add_by_source(class_name, folders)

    def _with_kept(self, module: str, kept: Path, original: Path) -> list[Path]:
        """An original that is the same serves, since it may read files that lie beside it."""
        if changed := kept_code.has_changed(module, kept, original):
            self.notes.append(
                f"{module} has been edited since these results were made, so the copy in {kept} "
                "is run; to play the edit, run your own config"
            )
        return [original] if changed is False else [kept, original]

    def _add_kept_pickle(self, class_name: str, path: Path) -> None:
        try:
            self.pickles[class_name] = content = path.read_bytes()
            owner = _unpickled(content)
        except Exception as error:
            raise InputError(f"{path} cannot be loaded: {describe_failure(error)}") from None
        try:
            self.digests[class_name] = Fingerprint(owner).digest
        except Exception:
            self.digests[class_name] = self._unidentified(class_name)
        files = (file for file in path.parent.rglob("*") if file.suffix in (".py", ".txt"))
        self.kept_files |= {f.relative_to(path.parent).as_posix(): f.read_bytes() for f in files}
        self.kept_files[path.name] = content

    def _add_by_source(self, class_name: str, folders: Sequence[Path]) -> None:
        module = class_name.partition(":")[0]
        sources = gather(module, folders)
        if module in sources:
            for name, source in sources.items():
                _refuse_clash(name, source)
        else:
            sources = sources_on_path(module, folders)
        packages: dict[str, str] = {}
        if module in sources and not is_installed_file(sources[module].path):
            sources, packages = _with_helpers(class_name, sources, self.sources)
            self.sources = self.sources | sources
            self.kept_files |= kept_code.files_of(sources)
        else:
            with serving(self.sources):
                import_class(class_name)
            packages[module.partition(".")[0]] = package_identity(module)
        self.packages |= packages
        used = {name: Source("", identity.encode(), True) for name, identity in packages.items()}
        found = digest(used | sources) if sources else self._unidentified(class_name)
        self.digests[class_name] = found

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
        self.kept_files |= kept_code.files_behind(owner, modules)
        self.kept_files[kept_code.pickle_name(class_name)] = self.pickles[class_name]
        self.packages |= fingerprint.packages if fingerprint else {}
        return None

    def _unidentified(self, class_name: str) -> str:
        self.notes.append(f"an edit to {class_name} cannot be noticed, so no trial of it is reused")
        return uuid.uuid4().hex

    def load(self, class_name: str) -> Any:
        if class_name in self.held:
            return self.held[class_name]
        for name, identity in self.packages.items():
            if name in sys.modules and _packages_loaded.get(name, identity) != identity:
                raise InputError(f"{name} has changed since this worker imported it; restart it")
            _packages_loaded[name] = identity
        if class_name in self.pickles:
            return _unpickled(self.pickles[class_name])
        return import_served(class_name, self.sources)


def _with_helpers(
    class_name: str, sources: dict[str, Source], earlier: dict[str, Source]
) -> tuple[dict[str, Source], dict[str, str]]:
    """Import the class, and add the user's modules that it takes from anywhere on the path.

    Also returns the identities of the installed packages that they import.
    """
    before, path, packages = set(sys.modules), list(sys.path), dict[str, str]()
    try:
        with serving(earlier | sources):
            import_class(class_name)  # It may extend the path, or import by a computed name.
            loaded = {name for name in set(sys.modules) - before if not is_installed(name)}
            waiting, seen = sorted(loaded) + outside_imports(sources), set(sources)
            while waiting:
                name = waiting.pop()
                top, home = name.partition(".")[0], name not in seen and home_of(name)
                seen.add(name)
                if home and is_installed_file(str(home)):
                    packages[top] = packages.get(top) or package_identity(top)
                elif home and not (found := gather(name, [home])).keys() <= sources.keys():
                    sources = found | sources
                    waiting += outside_imports(found)
        for name in loaded & sources.keys():
            sys.modules.pop(name, None)  # Or the next run would not see it being imported.
    finally:
        sys.path[:] = path
    return sources, packages


def _maker(reduced: Any) -> Any:
    return reduced[0] if isinstance(reduced, tuple) else None


def _pickled_by_value(owner: type, modules: set[str]) -> bytes:
    import cloudpickle

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            if isinstance(value, types.CodeType):  # cloudpickle would drop the name of its file.
                return marshal.loads, (marshal.dumps(value),)
            reduced = super().reducer_override(value)
            if isinstance(value, type) and "skeleton" in getattr(_maker(reduced), "__name__", ""):
                # With its tracking id, every later pickle would load into the first class object.
                maker, (*arguments, _, extra), *rest = reduced
                return maker, (*arguments, None, extra), *rest
            return reduced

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
