"""The built-in rules, one module for each family. They use pfflint as any plugin does."""
