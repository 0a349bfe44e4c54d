"""Which files make the study, and how they are read and prepared."""

from .areas import AreaSettings
from .base import Choices


class DataSettings(Choices):
    areas: AreaSettings = AreaSettings()
    title: str = ""
    credit: str = ""
    simulated: bool = False
