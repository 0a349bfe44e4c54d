"""A short `--help` for commands with many flags, and `--help-all` for the rest."""

import argparse
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class ShortHelp:
    """What a command's `--help` shows. A command has one as its module's `SHORT_HELP`."""

    flags: tuple[str, ...]
    examples: dict[str, str]
    """By what each does, the flags that follow the command's name."""


def add_help(parser: argparse.ArgumentParser, short: ShortHelp | None) -> None:
    """Add `--help` and `--help-all` to a parser that has its other flags already."""

    class Show(argparse.Action):
        def __call__(self, *_: Any, **__: Any) -> None:
            if short and "--help" in self.option_strings:
                print(_short_text(parser, short), end="")
            else:
                print(parser.format_help(), end="")
            parser.exit()

    options: dict[str, Any] = {"action": Show, "nargs": 0, "default": argparse.SUPPRESS}
    parser.add_argument("-h", "--help", help="Show the help.", **options)
    show_all = parser.add_argument("--help-all", help="List every flag.", **options)
    # argparse takes any unambiguous start of a flag, and these two flags start alike.
    for start in ("--he", "--hel"):
        parser._option_string_actions[start] = parser._option_string_actions["--help"]
    if short is None:
        show_all.help = argparse.SUPPRESS
        return
    # The usage is also printed above each mistake, where every flag would bury the message.
    needed = (f"{a.option_strings[0]} {a.metavar}" for a in parser._actions if a.required)
    parser.usage = f"%(prog)s {' '.join(needed)} [flags]"


def _short_text(parser: argparse.ArgumentParser, short: ShortHelp) -> str:
    actions = [parser._option_string_actions[flag] for flag in (*short.flags, "--help-all")]
    formatter = argparse.HelpFormatter(parser.prog)
    formatter.add_usage(parser.usage, [], [])
    formatter.add_text(parser.description)
    formatter.start_section("common flags")
    formatter.add_arguments(actions)
    formatter.end_section()
    # Each on one line, since shells differ in how a line is continued.
    examples = (f"  {aim}:\n    {parser.prog} {flags}\n" for aim, flags in short.examples.items())
    return f"{formatter.format_help()}\nexamples:\n" + "\n".join(examples)
