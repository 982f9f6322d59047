"""The JSON Schemas of what pfflint writes and reads."""

import os

NAMES = ("report", "config", "baseline")


def schema_text(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), f"{name}.json"), encoding="utf-8") as stream:
        return stream.read()
