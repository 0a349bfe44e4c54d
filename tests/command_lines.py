"""The settings that a command line gives."""

import argparse

from core.cli.flags import add_flags, analysis_of
from core.options import Options


def settings_of(words):
    """`words` start with the command's name."""
    parser = argparse.ArgumentParser()
    add_flags(parser, Options([]))
    return analysis_of(parser.parse_args(words[1:])).settings
