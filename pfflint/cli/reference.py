"""The commands that describe pfflint: `rules`, `explain` and `schema`."""

import json
import sys

import click

from pfflint import schemas
from pfflint.cli.completion import complete_rules
from pfflint.cli.console import choose_width
from pfflint.cli.flags import plugin_option
from pfflint.config.validation import whole_schema
from pfflint.engine.registry import find_rule, load_causes, load_rules


@click.command()
@click.option(
    "--format",
    type=click.Choice(["text", "json", "markdown"]),
    default="text",
    show_default=True,
    help="Choose the format of the list. markdown writes the whole manual of rules.",
)
@plugin_option
def rules(format: str, plugins: tuple[str, ...]) -> None:
    """List the rules and the causes.

    A rule is one check. A cause is one mistake that lies behind many findings, such as a defect of msyd.
    """
    from pfflint.report.manual import list_rules_and_causes, manual_as_markdown

    all_rules = load_rules(plugins, ()).values()
    if format == "markdown":
        print(manual_as_markdown(all_rules, load_causes(plugins).values()), end="")
    elif format == "json":
        entries = [
            {"code": rule.code, "name": rule.name, "level": rule.level, "summary": rule.summary}
            for rule in all_rules
        ]
        print(json.dumps(entries, indent=1))
    else:
        causes = load_causes(plugins).values()
        print(list_rules_and_causes(all_rules, causes, sys.stdout, choose_width(sys.stdout)), end="")


@click.command()
@click.argument("rule", shell_complete=complete_rules)
@plugin_option
def explain(rule: str, plugins: tuple[str, ...]) -> None:
    """Explain a rule or a cause that a report names.

    RULE is the name or the code of a rule, or the name of a cause. `pfflint rules` lists them all.
    """
    from pfflint.report.manual import explain_cause, explain_rule, fit_page

    all_rules = load_rules(plugins, ())
    causes = load_causes(plugins)
    if rule in causes and rule not in all_rules:
        page = f"{rule} (cause)\n\n{explain_cause(causes[rule])}"
    else:
        page = explain_rule(find_rule(rule, all_rules, causes))
    print(fit_page(page, sys.stdout, choose_width(sys.stdout)), end="")


@click.command()
@click.argument("name", type=click.Choice(schemas.NAMES))
def schema(name: str) -> None:
    """Print the JSON Schema of one of pfflint's files.

    A schema describes the keys of the JSON report, the configuration or the baseline.
    """
    print(whole_schema(name), end="")
