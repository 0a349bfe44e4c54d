"""The settings that a command line gives."""

import argparse

from core.cli import data_flags, weights_flags
from core.settings import Settings


def settings_of(words):
    """`words` start with the command's name."""
    parser = argparse.ArgumentParser()
    data_flags.add_arguments(parser, needs_curves=False)
    weights_flags.add_arguments(parser)
    arguments = parser.parse_args(words[1:])
    data, weights = data_flags.data_settings(arguments), weights_flags.weights_settings(arguments)
    return Settings(data=data, weights=weights)
