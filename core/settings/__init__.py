"""One object that describes an analysis: its files and every choice."""

from .base import Choices, Source
from .data import DataSettings, NewDataSettings
from .explore import MapSettings, MoranSettings
from .model import BootstrapSettings, CompareSettings, ModelSettings, SimulationSettings
from .view import ViewSettings
from .weights import WeightsSettings

__all__ = ["Settings", "Source"]


class Settings(Choices):
    data: DataSettings = DataSettings()
    weights: WeightsSettings = WeightsSettings()
    moran: MoranSettings = MoranSettings()
    maps: MapSettings = MapSettings()
    model: ModelSettings = ModelSettings()
    bootstrap: BootstrapSettings = BootstrapSettings()
    compare: CompareSettings = CompareSettings()
    new_data: NewDataSettings = NewDataSettings()
    simulation: SimulationSettings = SimulationSettings()
    view: ViewSettings = ViewSettings()
