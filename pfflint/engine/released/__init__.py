"""Earlier spellings of the rule API, which keep working. The manual shows the current ones.

- `rules` turns an old rule into a `RuleBody`, once, where it is defined.
- `findings` adapts what shows only while a rule runs: the old things that it may yield.
- `attributes` gives the public classes their old attributes, which is why it is imported here.
"""

from pfflint.engine.released import attributes  # noqa: F401
