"""Own a result folder: lock it, check what it holds, and replace its files safely."""

import contextlib
import dataclasses
import os
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock, Timeout

from lbandit_cli.common.atomic import partial_path, replacing
from lbandit_cli.common.errors import InputError, listed
from lbandit_cli.common.files import system_path
from lbandit_cli.config.document import dump
from lbandit_cli.config.experiment import Experiment
from lbandit_cli.storage.csv_files import CsvWriter
from lbandit_cli.storage.manifest import MANIFEST, Manifest, NewerFormatError
from lbandit_cli.storage.store import TrialStore
from lbandit_cli.storage.traces import trace_names

CONFIG, STORE, TRACES = "config.yaml", "trials.sqlite", "traces"
_OUTPUTS = {
    "regret": (
        "trials.csv",
        "summary.csv",
        "curves.csv",
        "switches.csv",
        "failures.csv",
        "regret.png",
    ),
    "rates": ("rates.csv", "exponents.csv", "gaps.csv", "failures.csv", "rates.png"),
}
# The workers of a run that was killed hold the lock until they notice.
_LOCK_SECONDS = 1.0


class ResultFolder:
    """At every moment, the tables that are present describe the config.yaml that is present."""

    def __init__(self, path: Path, experiment: Experiment, results: str) -> None:
        self.path, self.experiment = path, experiment
        self.manifest = Manifest.describing(experiment, results)
        self.notes: list[str] = []
        self._staged: dict[str, CsvWriter] = {}

    @contextlib.contextmanager
    def opened(self, *, force: bool, trace: bool = False) -> Iterator[TrialStore]:
        self._previous(force)  # A refusal writes nothing, not even the lock.
        lock = FileLock(self.path / ".lock", timeout=_LOCK_SECONDS)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            mend = "wait for it, or choose another --out"
            raise InputError(f"another lbandit process is using {self.path}; {mend}") from None
        except (PermissionError, FileExistsError, NotADirectoryError) as error:
            mend = "choose another --out"
            raise InputError(f"cannot write to {self.path}: {error.strerror}; {mend}") from None
        try:
            self._prepare(self._previous(force), force, trace)
            with contextlib.closing(TrialStore(self.path / STORE)) as store:
                yield store
        finally:
            for name, writer in self._staged.items():
                writer.abandon()
                partial_path(self.path / name).unlink(missing_ok=True)
            lock.release()

    def _previous(self, force: bool) -> Manifest | None:
        """The manifest of what is here, if this run may go on beside or over it."""
        old, ours = None, set[str]()
        if (self.path / MANIFEST).exists():
            try:
                old = Manifest.read(self.path)
                ours = {MANIFEST, CONFIG, STORE, *_OUTPUTS.get(old.results, ())}
            except InputError as error:
                if isinstance(error, NewerFormatError) or not (
                    force and (self.path / STORE).exists()
                ):
                    raise
                return None
        needed = (CONFIG, STORE, *_OUTPUTS[self.manifest.results])
        if foreign := [n for n in needed if n not in ours and os.path.lexists(self.path / n)]:
            raise InputError(
                f"{self.path} holds {listed(foreign)}, which lbandit did not write and will not "
                "replace; choose another --out"
            )
        if old and not force and not self.manifest.continues(old):
            raise InputError(
                f"{self.path} holds the results of a different config or data file; "
                "choose another --out, or replace them with --force"
            )
        return old

    def _prepare(self, old: Manifest | None, force: bool, trace: bool) -> None:
        wanted = {}
        if trace or (old and old.traces):
            wanted = {name: job.digest for name, job, _ in trace_names(self.experiment)}
        for name, digest in old.traces.items() if old else ():
            if Path(name).name == name and (force or wanted.get(name, digest) != digest):
                self._remove(self.trace_path(name))
            else:
                self.manifest.traces[name] = digest
        if trace:
            (self.path / TRACES).mkdir(exist_ok=True)
            self.manifest.traces |= wanted

        if old and not force:
            if (old.code_sha256, old.numerics_version) != (
                self.manifest.code_sha256,
                self.manifest.numerics_version,
            ):
                self.notes.append(
                    "The code has changed, so the trials that used it are played anew."
                )
            trials = len(self.experiment.seeds) * sum(1 for _ in self.experiment.entries())
            dropped = set(old.entries) - set(self.manifest.entries)
            if dropped or old.rows.get("trials.csv", 0) > trials:
                self.notes.append(
                    "The tables will leave out earlier trials that this config lacks. "
                    "They stay stored, and come back when a config asks for them."
                )
            if self.manifest.traces != old.traces:
                self._write(MANIFEST, dataclasses.replace(old, traces=self.manifest.traces).text())
            return
        # The log goes first: beside a new database, it would bring old trials back.
        outputs = _OUTPUTS.get(old.results, ()) if old else _OUTPUTS[self.manifest.results]
        for name in (*outputs, f"{STORE}-wal", STORE):
            self._remove(self.path / name)
        self._write(MANIFEST, self.manifest.text())
        self._write(CONFIG, self._config_text())

    def trace_path(self, name: str) -> Path:
        return self.path / system_path(f"{TRACES}/{name}")

    def table(self, name: str, columns: list[str]) -> CsvWriter:
        """A table that takes its place at `publish`."""
        self._staged[name] = CsvWriter(partial_path(self.path / name), columns)
        return self._staged[name]

    def publish(self) -> None:
        rows = {name: writer.finish() for name, writer in self._staged.items()}
        self._write(MANIFEST, self.manifest.text())  # With no rows: unfinished.
        for name in _OUTPUTS[self.manifest.results]:
            (self.path / name).unlink(missing_ok=True)
        self._write(CONFIG, self._config_text())
        for name in rows:
            partial_path(self.path / name).replace(self.path / name)
        self._write(MANIFEST, dataclasses.replace(self.manifest, rows=rows).text())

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

    @staticmethod
    def _remove(path: Path) -> None:
        path.unlink(missing_ok=True)
        partial_path(path).unlink(missing_ok=True)
