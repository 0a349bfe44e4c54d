"""A command's options as argparse's flags, and back."""

import argparse

from ..analysis import Analysis
from ..options import Options
from ..options.wording import Flags

# Releases had these defaults in the parser. The other flags leave theirs to the settings.
_PRESET = ("--summary", "--weights")


def add_flags(parser: argparse.ArgumentParser, options: Options) -> None:
    """Add the options, and `--json`."""
    for title, flags in options.groups.items():
        group = parser.add_argument_group(title)
        for flag in flags:
            default = f" Default: {flag.default_text}." if flag.default_text else ""
            action = "store_true" if flag.is_switch else "append" if flag.repeats else "store"
            takes = {"choices": flag.choices} if flag.choices else {"metavar": flag.metavar}
            group.add_argument(
                flag.name,
                action=action,
                default=flag.default if flag.name in _PRESET else None,
                required=flag.keyword in options.required,
                help=(flag.help + default).replace("`", "").replace("%", "%%"),
                **({} if flag.is_switch else takes),  # type: ignore[arg-type]
            )
    parser.add_argument("--json", action="store_true", help="Print the results as JSON.")
    parser.set_defaults(options=options, words=Flags(options.flags))


def analysis_of(arguments: argparse.Namespace) -> Analysis:
    values = {keyword: getattr(arguments, keyword) for keyword in arguments.words.flags}
    settings, given = arguments.options.read(values, arguments.words)
    return Analysis(settings, workers=given.get("workers"))
