from confirm_app.management.commands.evaluate import Command


def test_the_technique_may_be_written_in_capitals():
    arguments = ["batch", "--standard", "aorc-2016", "--separation", "GC", "--ionization", "EI"]
    options = Command().create_parser("msconfirm", "evaluate").parse_args(arguments)
    assert (options.separation, options.ionization) == ("gc", "ei")
