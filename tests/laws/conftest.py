import pytest

from lbandit_cli.api import execution
from lbandit_cli.experiment.survey import Survey
from lbandit_cli.experiment.trial import Payload, play_batch


class ThisProcess:
    """One process plays every experiment, so whatever one leaves behind meets the next."""

    slots, batch_seconds = 1, 1.0

    def __init__(self, experiment, *_):
        self.payload = Payload.of(experiment)
        self.survey = Survey(self.payload)

    def compile(self, jobs):
        """The sketches are built here too, so the laws see what they leave behind."""
        self.survey.new_classes(jobs)
        return iter(())

    def run(self, batches):
        for batch in batches:
            yield list(play_batch(batch, self.payload, lambda progress: None))

    def close(self):
        pass


@pytest.fixture(autouse=True)
def _without_workers(monkeypatch):
    monkeypatch.setattr(execution, "open_executor", ThisProcess)
