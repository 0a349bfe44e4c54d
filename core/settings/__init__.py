"""One object that describes an analysis: its files and every choice."""

from typing import Self

from pydantic import model_validator

from .base import Choices, Source
from .data import DataSettings, NewDataSettings
from .delays import DelaySettings
from .explore import MapSettings, MoranSettings, RiskSettings
from .model import (
    BootstrapSettings,
    CompareSettings,
    ModelSettings,
    PeriodSettings,
    SimulationSettings,
)
from .view import ViewSettings
from .weights import WeightsSettings

__all__ = ["Settings", "Source", "new_study"]
FIRST_VIEW = MoranSettings(measure="automatic", sequential=True)
"""What Explore shows of a new study."""


class Settings(Choices):
    """The files of a study, and every choice about it."""

    data: DataSettings = DataSettings()
    """The files, and how they are read and prepared."""
    weights: WeightsSettings = WeightsSettings()
    """Which areas are neighbours, and how much each counts."""
    moran: MoranSettings = MoranSettings()
    """Which variable is explored, and how its clusters are tested."""
    maps: MapSettings = MapSettings()
    """How maps look."""
    model: ModelSettings = ModelSettings()
    """The methods and the form, and their tuning."""
    periods: PeriodSettings = PeriodSettings()
    """The table of effects by period."""
    bootstrap: BootstrapSettings = BootstrapSettings()
    """The bootstrap, which runs only on request."""
    compare: CompareSettings = CompareSettings()
    """How the models are scored and cross-validated."""
    new_data: NewDataSettings = NewDataSettings()
    """Curves to predict from. Each model then has predictions."""
    simulation: SimulationSettings = SimulationSettings()
    """The design of the Simulate page and of `curvemap simulate`."""
    risk: RiskSettings = RiskSettings()
    """The risk map."""
    delays: DelaySettings = DelaySettings()
    """Delayed effects on an outcome over time."""
    view: ViewSettings = ViewSettings()
    """The further steps to take, and what the dashboard shows."""

    @model_validator(mode="after")
    def _load_as_the_form_needs(self) -> Self:
        if self.data.counts != (needed := self.model.form == "counts"):
            self.__dict__["data"] = self.data.model_copy(update={"counts": needed})
        return self


def new_study(settings: Settings | None = None) -> Settings:
    """As the dashboard starts a study. Commands and the API start with the paper's choices."""
    settings = settings or Settings(weights=WeightsSettings(kind="automatic"))
    methods = (*ModelSettings().methods, "FGP", "RFGP")
    settings = settings.changed("model.methods", methods).changed("view.model", methods[-1])
    return settings.changed("moran", FIRST_VIEW).changed("view.export_explored", False)
