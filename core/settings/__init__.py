"""One object that describes an analysis: its files and every choice."""

from typing import Self

from pydantic import model_validator

from .base import Choices, Source
from .data import DataSettings, NewDataSettings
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


class Settings(Choices):
    data: DataSettings = DataSettings()
    weights: WeightsSettings = WeightsSettings()
    moran: MoranSettings = MoranSettings()
    maps: MapSettings = MapSettings()
    model: ModelSettings = ModelSettings()
    periods: PeriodSettings = PeriodSettings()
    bootstrap: BootstrapSettings = BootstrapSettings()
    compare: CompareSettings = CompareSettings()
    new_data: NewDataSettings = NewDataSettings()
    simulation: SimulationSettings = SimulationSettings()
    risk: RiskSettings = RiskSettings()
    view: ViewSettings = ViewSettings()

    @model_validator(mode="after")
    def _load_as_the_form_needs(self) -> Self:
        if self.data.counts != (needed := self.model.form == "counts"):
            self.__dict__["data"] = self.data.model_copy(update={"counts": needed})
        return self


def new_study(settings: Settings | None = None) -> Settings:
    """As the dashboard starts a study. Commands and the API start with the paper's methods."""
    settings = settings or Settings()
    methods = (*ModelSettings().methods, "FGP", "RFGP")
    return settings.changed("model.methods", methods).changed("view.model", methods[-1])
