"""Own a result folder: lock it, check what it holds, and replace its files safely."""

import contextlib
import dataclasses
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from lbandit_cli.analysis.rows import Row
from lbandit_cli.common.arguments import argument
from lbandit_cli.common.atomic import partial_path, remove_together, replacing
from lbandit_cli.common.errors import InputError, listed
from lbandit_cli.common.files import system_path
from lbandit_cli.common.locks import has_locks
from lbandit_cli.common.notes import note
from lbandit_cli.config.differences import differences
from lbandit_cli.config.document import dump, read
from lbandit_cli.config.experiment import Experiment
from lbandit_cli.config.sweeps import varied_keys
from lbandit_cli.plugins import kept_code
from lbandit_cli.storage.csv_files import CsvWriter
from lbandit_cli.storage.manifest import (
    CONFIG,
    MANIFEST,
    STORE,
    Manifest,
    NewerFormatError,
    entry_name,
)
from lbandit_cli.storage.stale_figures import marked_figures, named_figures
from lbandit_cli.storage.store import TrialStore
from lbandit_cli.storage.traces import trace_names

TRACES = "traces"
_ELSEWHERE = f"choose another {argument('out')}"
# The workers of a run that was killed hold the lock until they notice.
_LOCK_SECONDS = 1.0
_MAY_CHANGE = (
    *("name", "seeds", "base_dir", "sweep"),
    *("tune", "tuning_seeds", "hindsight", "record", "average"),
)


class ResultFolder:
    """At every moment, the tables that are present describe the config.yaml that is present."""

    def __init__(self, path: Path, experiment: Experiment, results: str) -> None:
        self.path, self.experiment = path, experiment
        self.manifest = Manifest.describing(experiment, results)
        self._old: Manifest | None = None
        self._staged: dict[str, CsvWriter] = {}

    @contextlib.contextmanager
    def opened(self, *, force: bool, trace: bool = False) -> Iterator[TrialStore]:
        self._previous(force)  # A refusal writes nothing, not even the lock.
        with contextlib.ExitStack() as held:
            locks = self._lock(held)
            held.callback(self._abandon_staged)
            self._prepare(self._previous(force), force, trace)
            yield held.enter_context(contextlib.closing(TrialStore(self.path / STORE, locks=locks)))

    def _lock(self, held: contextlib.ExitStack) -> bool:
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            if has_locks(self.path):
                held.enter_context(FileLock(self.path / ".lock", timeout=_LOCK_SECONDS))
                return True
        except Timeout:
            mend = f"wait for it, or {_ELSEWHERE}"
            raise InputError(f"another lbandit process is using {self.path}; {mend}") from None
        except (PermissionError, FileExistsError, NotADirectoryError) as error:
            raise InputError(
                f"cannot write to {self.path}: {error.strerror}; {_ELSEWHERE}"
            ) from None
        note(
            f"the file system of {self.path} has no locks, so nothing stops a second process from "
            f"damaging this folder; give each job an {argument('out')} of its own"
        )
        return False

    def _abandon_staged(self) -> None:
        for name, writer in self._staged.items():
            writer.abandon()
            partial_path(self.path / name).unlink(missing_ok=True)

    def _previous(self, force: bool) -> Manifest | None:
        """The manifest of what is here, if this run may go on beside or over it."""
        old, ours = None, set[str]()
        if (self.path / MANIFEST).exists():
            try:
                old = Manifest.read(self.path)
                ours = {MANIFEST, CONFIG, STORE, *old.outputs()}
            except InputError as error:
                if isinstance(error, NewerFormatError) or not (
                    force and (self.path / STORE).exists()
                ):
                    raise
                return None
        needed = (CONFIG, STORE, *self.manifest.outputs())
        if foreign := [n for n in needed if n not in ours and os.path.lexists(self.path / n)]:
            raise InputError(
                f"{self.path} holds {listed(foreign)}, which lbandit did not write and will not "
                f"replace; {_ELSEWHERE}"
            )
        is_other = old and not force and not self.manifest.continues(old)
        if old and is_other and (changes := self._changes(old)):
            raise InputError(
                f"{self.path} holds the results of a different config or data file: "
                f"{changes}; {_ELSEWHERE}, or replace them with {argument('force', True)}"
            )
        return old

    def _changes(self, old: Manifest) -> str:
        """Empty if the configs agree, as when only a corrected kind has changed."""
        new = self.manifest
        if old.results != new.results:
            return f"they come from `{old.results.replace('regret', 'run` or `sweep')}`"
        try:
            before = read(self.path / CONFIG).data
        except InputError:
            return f"its {CONFIG} cannot be read"
        ignored = [*_MAY_CHANGE, *varied_keys(before), *varied_keys(self.experiment.resolved)]
        found = list(differences(before, self.experiment.resolved, ignored))
        for key in sorted(set(old.swept_keys) ^ set(new.swept_keys)):
            found.append(f"{key} (swept in only one of them)")
        changed = [f for f, sha in new.data_sha256.items() if old.data_sha256.get(f, sha) != sha]
        found = [*(f"the content of {file}" for file in changed), *found]
        return f"they differ in {listed(found, 4)}" if found else ""

    def _prepare(self, old: Manifest | None, force: bool, trace: bool) -> None:
        if old is None or force:
            stale = (old or self.manifest).outputs()
            stale += marked_figures(self.path, old) + named_figures(old) if old else []
            # The log goes first: beside a new database, it would bring old trials back.
            remove_together(self.path / name for name in (*stale, f"{STORE}-wal", STORE))
        self._prepare_traces(old, force, trace)
        if old is None or force:
            self._write(MANIFEST, self.manifest.text())
            self._write_config()
            return
        self._old = old
        self._say_what_resuming_means(old)
        # From here on the store holds records that an older lbandit would misread.
        current = dataclasses.replace(
            old, traces=self.manifest.traces, format_version=self.manifest.format_version
        )
        if current != old:
            self._write(MANIFEST, current.text())

    def _prepare_traces(self, old: Manifest | None, force: bool, trace: bool) -> None:
        wanted = {}
        if trace or (old and old.traces):
            wanted = {name: digest for name, _, _, digest in trace_names(self.experiment)}
        for name, digest in old.traces.items() if old else ():
            if Path(name).name == name and (force or wanted.get(name, digest) != digest):
                remove_together([self.trace_path(name)])
            else:
                self.manifest.traces[name] = digest
        if trace:
            (self.path / TRACES).mkdir(exist_ok=True)
            self.manifest.traces |= wanted

    def _say_what_resuming_means(self, old: Manifest) -> None:
        new = self.manifest
        edited = any(old.code_sha256.get(name, sha) != sha for name, sha in new.code_sha256.items())
        if edited or old.numerics_version != new.numerics_version:
            note("The code has changed, so the trials that used it are played anew.")
        played = set(old.entries)
        corrected = dict.fromkeys(
            kind
            for _, label, job in self.experiment.entries()
            for kind, version in job.versions.items()
            if entry_name(label, job) in played and old.kind_numerics.get(kind, 1) != version
        )
        if corrected:
            note(
                f"Since this folder was written, {listed(corrected)} has been corrected, so its "
                "trials are played anew; see docs/upgrading.md."
            )
            return
        trials = len(self.experiment.seeds) * sum(1 for _ in self.experiment.entries())
        if set(old.entries) - set(new.entries) or old.rows.get("trials.csv", 0) > trials:
            note(
                "The tables will leave out earlier trials that this config lacks. "
                "They stay stored, and come back when a config asks for them."
            )

    def trace_path(self, name: str) -> Path:
        return self.path / system_path(f"{TRACES}/{name}")

    def table(self, name: str, columns: Iterable[str], rows: Iterable[Row] = ()) -> CsvWriter:
        """A table that takes its place at `publish`."""
        self._staged[name] = writer = CsvWriter(partial_path(self.path / name), columns)
        for row in rows:
            writer.write(row)
        return writer

    def publish(self) -> None:
        rows = {name: writer.finish() for name, writer in self._staged.items()}
        new, stale = dataclasses.replace(self.manifest, rows=rows), self.manifest.outputs()
        if old := self._old:
            stale += old.outputs() + (named_figures(old) if old != new else [])
        remove_together((self.path / name for name in stale), keep_partials=True)
        self._write(MANIFEST, self.manifest.text())  # With no rows: unfinished.
        self._write_config()
        for name in rows:
            partial_path(self.path / name).replace(self.path / name)
        self._write(MANIFEST, new.text())

    def _write_config(self) -> None:
        for name, content in self.experiment.code.kept_files.items():
            path = self.path / kept_code.FOLDER / system_path(name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        self._write(CONFIG, self._config_text())

    def _config_text(self) -> str:
        experiment, config = self.experiment, dict(self.experiment.resolved)
        if experiment.tables or experiment.code.digests:
            base, here = experiment.base_dir.resolve(), self.path.resolve()
            # Inside one project the link is relative, so that the project can be moved.
            together = base.is_relative_to(Path.cwd()) and here.is_relative_to(Path.cwd())
            link = os.path.relpath(base, here) if together else base
            config["base_dir"] = os.fsencode(link).decode(errors="replace")
        return dump(config)

    def _write(self, name: str, text: str) -> None:
        with replacing(self.path / name) as partial, partial.open("wb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
