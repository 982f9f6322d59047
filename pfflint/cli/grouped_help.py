"""The help of `check`, whose many flags come in groups."""

import click

_GROUPS = {
    "Genomes": "genome genomes",
    "Fixes": "fix_to fix diff unsafe_fixes restore_from",
    "Reports": "format output report statistics max_per_rule quiet",
    "Rules": "select extend_select ignore plugins coordinates",
    "Failing": "strict exit_zero baseline no_baseline write_baseline",
    "Files": "exclude respect_gitignore stdin_filename config isolated hook",
}


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        records = {
            each.name: record for each in self.get_params(ctx) if (record := each.get_help_record(ctx))
        }
        groups = {title: [records.pop(name) for name in names.split()] for title, names in _GROUPS.items()}
        for title, own in {**groups, "Other": list(records.values())}.items():
            with formatter.section(title):
                formatter.write_dl(own)
