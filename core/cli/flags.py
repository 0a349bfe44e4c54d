"""A command's options as argparse's flags, and back."""

import argparse

from ..analysis import Analysis
from ..options import Options
from ..options.wording import Flags

# The parser holds these defaults and a study's choices, and the settings the rest.
_PRESET = ("--summary", "--weights")


def add_flags(parser: argparse.ArgumentParser, options: Options) -> None:
    """Add the options, and `--json`."""
    for title, flags in options.groups.items():
        group = parser.add_argument_group(title)
        for flag in flags:
            default = f" Default: {flag.default_text}." if flag.default_text else ""
            action = group.add_argument(
                flag.name,
                action="store_true" if flag.is_switch else "append" if flag.repeats else "store",
                default=flag.default if flag.name in _PRESET else None,
                required=flag.keyword in options.required,
                help=(flag.help + default).replace("`", "").replace("%", "%%"),
            )
            action.metavar = flag.placeholder or None
            if flag.choices and flag not in options.own:
                action.choices = flag.choices
    parser.add_argument("--json", action="store_true", help="Print the results as JSON.")
    parser.set_defaults(options=options, words=Flags(options.flags))


def analysis_of(arguments: argparse.Namespace) -> Analysis:
    values = {keyword: getattr(arguments, keyword) for keyword in arguments.words.flags}
    settings, given = arguments.options.read(values, arguments.words)
    return Analysis(settings, workers=given.get("workers"))
