"""The commands that describe pfflint: `rules`, `explain` and `schema`."""

import json

import click

from pfflint import schemas
from pfflint.cli.completion import complete_rules
from pfflint.cli.flags import plugin_option
from pfflint.config.validation import whole_schema
from pfflint.engine.registry import find_rule, load_causes, load_rules


@click.command()
@click.option("--format", type=click.Choice(["text", "json", "markdown"]), default="text", show_default=True)
@plugin_option
def rules(format: str, plugins: tuple[str, ...]) -> None:
    """List the rules and the causes."""
    from pfflint.report.manual import manual_as_markdown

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
        width = max(len(rule.name) for rule in all_rules)
        for rule in all_rules:
            print(f"{rule.code}  {rule.name:<{width}}  {rule.level:<7}  {rule.summary}")
        print("\nCauses, which can be selected and ignored as rules are:")
        for cause in load_causes(plugins).values():
            print(f"cause   {cause.name:<{width}}  {'':<7}  {cause.summary}")


@click.command()
@click.argument("rule", shell_complete=complete_rules)
@plugin_option
def explain(rule: str, plugins: tuple[str, ...]) -> None:
    """Explain a rule, given its name or code, or a cause."""
    from pfflint.report.manual import explain_cause, explain_rule

    all_rules = load_rules(plugins, ())
    causes = load_causes(plugins)
    if rule in causes and rule not in all_rules:
        print(f"{rule} (cause)\n\n{explain_cause(causes[rule])}", end="")
    else:
        print(explain_rule(find_rule(rule, all_rules, causes)), end="")


@click.command()
@click.argument("name", type=click.Choice(schemas.NAMES))
def schema(name: str) -> None:
    """Print the JSON Schema of a report, a configuration or a baseline."""
    print(whole_schema(name), end="")
