from dataclasses import fields

import pytest
import typer

from engine.problem.options import InstanceOptions
from explorer.cli.instance_flags import InstanceFlags
from explorer.cli.main import commands
from explorer.cli.options import INSTANCE

FLAGS = list(InstanceFlags._fields)


def test_every_instance_option_of_the_engine_has_a_flag():
    assert {field.name for field in fields(InstanceOptions)} <= set(FLAGS)


@pytest.mark.parametrize("name", ["solve", "check", "convert", "export"])
def test_a_command_that_reads_an_instance_shows_every_flag_in_one_panel(name):
    parameters = typer.main.get_command(commands).commands[name].params
    assert [each.name for each in parameters if each.rich_help_panel == INSTANCE] == FLAGS
