"""The errors that are shown to users."""


class CurveMapError(Exception):
    """A problem the user can fix. The message is plain text: the cause, then the remedy."""


class ChoiceNeeded(CurveMapError):
    """The input can be read in several ways, and guessing could give a wrong number.

    `setting` is the dotted path in `Settings` that settles it. A page offers a control for it,
    and the command line names its flag.
    """

    def __init__(self, message: str, setting: str, options: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.setting = setting
        self.options = options
