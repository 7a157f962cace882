"""manifest.json: what a result folder is, and how it was made."""

import dataclasses
import importlib.metadata
import json
import platform
from pathlib import Path
from typing import Any, Self, get_origin

from lbandit_cli.common.arguments import argument
from lbandit_cli.common.errors import InputError
from lbandit_cli.common.version import __version__
from lbandit_cli.config.experiment import NUMERICS_VERSION, Experiment, Job, digest_of
from lbandit_cli.plugins import kept_code

FORMAT_VERSION = 4
MANIFEST, CONFIG, STORE = "manifest.json", "config.yaml", "trials.sqlite"
_TRIALS = "trials.csv summary.csv curves.csv switches.csv failures.csv"
_OUTPUTS = {
    "regret": f"{_TRIALS} regret.png",
    "rates": "rates.csv exponents.csv gaps.csv failures.csv rates.png",
    "score": f"{_TRIALS} scores.csv safety.csv built_in.csv scorecard.png",
}


class NewerFormatError(InputError):
    pass


def _is_inside(name: str, folder: str) -> bool:
    parts = Path(name).parts
    return len(parts) > 1 and parts[0] == folder and ".." not in parts


def entry_name(label: str, job: Job) -> str:
    return digest_of((label, job.identity))[:16]


@dataclasses.dataclass
class Manifest:
    format_version: int
    results: str  # "regret" from run and sweep, "rates" or "score".
    name: str
    swept_keys: list[str]
    rows: dict[str, int]  # Of each table. Empty until the first run has ended.
    versions: dict[str, str]
    numerics_version: int
    data_sha256: dict[str, str]
    code_sha256: dict[str, str]
    family: str
    entries: list[str]  # A digest of each cell's learners, to tell an extension from a change.
    traces: dict[str, str]  # The digest of the job behind each trace.
    # Since format version 2:
    kind_numerics: dict[str, int] = dataclasses.field(default_factory=dict)
    optional_files: list[str] = dataclasses.field(default_factory=list)  # Those that it wrote.
    # Since format version 3:
    code_files: list[str] = dataclasses.field(default_factory=list)

    @classmethod
    def describing(cls, experiment: Experiment, results: str) -> Self:
        packages = {name: importlib.metadata.version(name) for name in ("numpy", "numba", "pandas")}
        entries = {entry_name(label, job) for _, label, job in experiment.entries()}
        jobs = experiment.distinct_jobs()
        optional = (
            {
                "hindsight.csv hindsight.png": any(job.recording.hindsight for job in jobs),
                "internals.csv": any(job.recording.record for job in jobs),
            }
            if results == "regret"
            else {}
        )
        optional["tuning.csv"] = any(cell.candidates for cell in experiment.cells)
        return cls(
            format_version=FORMAT_VERSION,
            results=results,
            name=experiment.name,
            swept_keys=experiment.swept_keys,
            rows={},
            versions={"lbandit": __version__, "python": platform.python_version()} | packages,
            numerics_version=NUMERICS_VERSION,
            data_sha256={path: table.file_sha256 for path, table in experiment.tables.values()},
            code_sha256=experiment.code.digests,
            family=experiment.family,
            entries=sorted(entries),
            traces={},
            kind_numerics={kind: n for job in jobs for kind, n in job.versions.items()},
            optional_files=" ".join(names for names in optional if optional[names]).split(),
            code_files=sorted(f"{kept_code.FOLDER}/{name}" for name in experiment.code.kept_files),
        )

    @classmethod
    def read(cls, folder: Path) -> Self:
        path = folder / MANIFEST
        try:
            content = json.loads(path.read_bytes())
            if content["format_version"] > FORMAT_VERSION:
                raise NewerFormatError(
                    f"{path} has format version {content['format_version']}, and this lbandit "
                    f"reads up to {FORMAT_VERSION}; upgrade lbandit"
                )
            if content["format_version"] == 1:
                content |= {"kind_numerics": {}, "optional_files": []}
            content.setdefault("code_files", [])
            for field in dataclasses.fields(cls):
                expected: Any = get_origin(field.type) or field.type
                if not isinstance(content[field.name], expected):
                    raise TypeError(field.name)
            return cls(**{field.name: content[field.name] for field in dataclasses.fields(cls)})
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{folder} is not a result folder: it has no {MANIFEST}") from None
        except NewerFormatError:
            raise
        except (OSError, ValueError, KeyError, TypeError) as error:
            mend = f"restore it, or run the config again with {argument('force', True)}"
            raise InputError(
                f"{path} is damaged ({type(error).__name__}: {error}); {mend}"
            ) from None

    def continues(self, old: "Manifest") -> bool:
        """Whether this only adds to the old experiment, or changes its seeds or grid values."""
        extends = set(old.entries) <= set(self.entries)
        return self.results == old.results and (extends or self.family == old.family)

    def outputs(self) -> list[str]:
        """The tables, figures and copies of code that a run writes."""
        return [
            *_OUTPUTS.get(self.results, "").split(),
            *(name for name in self.optional_files if Path(name).name == name),
            *(name for name in self.code_files if _is_inside(name, kept_code.FOLDER)),
        ]

    def figure_mark(self) -> str:
        """What a figure of this folder carries in its metadata."""
        return f"lbandit-{digest_of(self.name)[:12]}"

    def text(self) -> str:
        return json.dumps(dataclasses.asdict(self), indent=1) + "\n"
